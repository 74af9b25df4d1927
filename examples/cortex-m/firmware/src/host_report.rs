//! The host's report, read by semihosting.

use core::fmt;

use semihosting::{
    fs::File,
    io::{self, Read},
};

/// Writing to it fails at the first byte that the host did not write too.
pub struct HostReport {
    file: File,
    line: u32,
}

impl HostReport {
    /// Opens `host.txt`, in the folder where QEMU runs.
    pub fn open() -> io::Result<Self> {
        let file = File::open(c"host.txt")?;
        Ok(Self { file, line: 1 })
    }

    /// The line that the comparison has reached.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// Whether the host wrote no more.
    pub fn is_at_end(&mut self) -> bool {
        matches!(self.file.read(&mut [0]), Ok(0))
    }
}

impl fmt::Write for HostReport {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for ours in text.bytes() {
            let mut theirs = [0];
            if self.file.read_exact(&mut theirs).is_err() || theirs != [ours] {
                return Err(fmt::Error);
            }
            self.line += u32::from(ours == b'\n');
        }
        Ok(())
    }
}
