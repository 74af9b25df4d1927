//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use mstlo_logs::text::printable;
use mstlo_spec::Diagnostics;

const FIRST_WAIT: Duration = Duration::from_micros(100);
const LONGEST_WAIT: Duration = Duration::from_millis(20);

/// A writer that waits for a full pipe, even if another program left it non-blocking.
struct Patient<W>(W);

/// Tries again for as long as a non-blocking stream is not ready.
pub fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let mut wait = FIRST_WAIT;
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(wait),
            result => return result,
        }
        wait = LONGEST_WAIT.min(2 * wait);
    }
}

impl<W: Write> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        patiently(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        patiently(|| self.0.flush())
    }
}

/// Standard output, which must be flushed.
pub fn stdout() -> impl Write {
    BufWriter::with_capacity(64 << 10, Patient(io::stdout()))
}

/// Writes all of `text` to standard output.
pub fn print(text: &str) -> Result<()> {
    let mut out = stdout();
    ignoring_closed_pipe(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// Writes lines to standard error, with no control that a terminal would obey.
/// Unlike `eprintln!`, it does not panic if that is closed.
pub fn tell(message: impl Display) {
    let message = message.to_string();
    let text = String::from_iter(message.split('\n').map(|line| printable(line) + "\n"));
    Patient(io::stderr()).write_all(text.as_bytes()).ok();
}

/// Writes an error to standard error. One in a spec has its own form, with an excerpt.
pub fn tell_error(error: &anyhow::Error) {
    match error.downcast_ref::<Diagnostics>() {
        Some(diagnostics) => {
            tell(diagnostics);
            if error.chain().len() > 1 {
                tell(format_args!("error: {error}"));
            }
        }
        None => tell(format_args!("error: {error:#}")),
    }
}

/// The result of writing to standard output, whose reader may leave when it has seen enough.
pub fn ignoring_closed_pipe(result: io::Result<()>) -> Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}
