//! Puts records of 64-bit words aside, on disk once they are many.

use std::io::{BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result};
use tempfile::SpooledTempFile;

const IN_MEMORY: usize = 256 << 10;
pub(crate) const FAILED: &str = "cannot use a temporary file (TMPDIR names their folder)";

/// Records that are all written before any is read.
pub struct Spool(BufWriter<SpooledTempFile>);

/// Reads a [`Spool`] in order.
pub struct SpoolReader<'a>(BufReader<&'a mut SpooledTempFile>);

impl Default for Spool {
    fn default() -> Self {
        Self::new()
    }
}

impl Spool {
    pub fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(IN_MEMORY)))
    }

    #[inline]
    pub fn push(&mut self, words: &[u64]) -> Result<()> {
        let write = |word: &u64| self.0.write_all(&word.to_ne_bytes());
        words.iter().try_for_each(write).context(FAILED)
    }

    /// A reader at the first record.
    pub fn reader(&mut self) -> Result<SpoolReader<'_>> {
        self.0.seek(SeekFrom::Start(0)).context(FAILED)?;
        Ok(SpoolReader(BufReader::new(self.0.get_mut())))
    }
}

impl SpoolReader<'_> {
    /// Fills `words` with the next record; `false` after the last.
    #[inline]
    pub fn next(&mut self, words: &mut [u64]) -> Result<bool> {
        if self.0.fill_buf().context(FAILED)?.is_empty() {
            return Ok(false);
        }
        for word in words {
            let mut bytes = [0; 8];
            self.0.read_exact(&mut bytes).context(FAILED)?;
            *word = u64::from_ne_bytes(bytes);
        }
        Ok(true)
    }
}
