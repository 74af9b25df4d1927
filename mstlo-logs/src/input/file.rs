//! Files that are read in any order.

// Each format uses some of this.
#![cfg_attr(not(feature = "formats"), allow(dead_code))]

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

/// A run of zeros this long at the end of a file was never written.
const UNWRITTEN_RUN: u64 = 512;

/// A file, up to the length that it had when it was opened. Each clone reads from its own position.
#[derive(Clone)]
pub struct RandomFile {
    file: Arc<File>,
    pub position: u64,
    pub length: u64,
}

impl RandomFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::new(File::open(path)?)
    }

    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self {
            length: file.metadata()?.len(),
            file: Arc::new(file),
            position: 0,
        })
    }

    pub fn at(&self, position: u64) -> Self {
        let mut reader = self.clone();
        reader.position = position;
        reader
    }

    pub fn has(&self, position: u64, length: u64) -> bool {
        position.saturating_add(length) <= self.length
    }

    /// Makes `bytes` these of the file. Nothing is allocated unless it has them.
    pub fn load(&self, position: u64, length: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        if !self.has(position, length) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        bytes.resize(length as usize, 0);
        self.at(position).read_exact(bytes)
    }

    pub fn slice(&self, position: u64, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.load(position, length, &mut bytes).map(|()| bytes)
    }

    /// Up to `length` bytes from its start.
    pub fn head(&self, length: u64) -> io::Result<Vec<u8>> {
        self.slice(0, length.min(self.length))
    }

    /// Its length without the zeros that a loss of power leaves at its end.
    pub fn written_length(&self) -> io::Result<u64> {
        let (mut written, mut last) = (self.length, None);
        while written > 0 && last.is_none() {
            let start = written.saturating_sub(16 << 10);
            let block = self.slice(start, written - start)?;
            last = block.iter().rposition(|&byte| byte != 0);
            written = start + last.map_or(0, |last| last as u64 + 1);
        }
        let is_whole = self.length - written < UNWRITTEN_RUN;
        Ok(if is_whole { self.length } else { written })
    }
}

impl Read for RandomFile {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let position = self.position.min(self.length);
        let size = (self.length - position).min(out.len() as u64) as usize;
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(&*self.file, &mut out[..size], position)?;
        #[cfg(windows)]
        let read =
            std::os::windows::fs::FileExt::seek_read(&*self.file, &mut out[..size], position)?;
        self.position += read as u64;
        Ok(read)
    }
}
