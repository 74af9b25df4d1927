//! Ends a pipe at Ctrl-C or SIGTERM, so that the rows so far still get their result.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{fs, mem, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::output::patiently;

const CHUNK: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 4;
/// How often a silent pipe looks for a signal.
const POLL: Duration = Duration::from_millis(50);
/// How long a pipe is still read after the signal, for what was written before it.
const DRAIN: Duration = Duration::from_millis(100);
/// A longer line is passed on in parts.
const LONGEST_LINE: usize = 1 << 20;

/// The number of the signal that was caught, or 0.
#[derive(Clone)]
pub struct Stop(Arc<AtomicUsize>);

impl Stop {
    /// Catches the first signal. A second one ends the process at once.
    pub fn catch() -> io::Result<Self> {
        let (signal, was_caught) = (Arc::default(), Arc::new(AtomicBool::new(false)));
        for number in [SIGINT, SIGTERM].into_iter().filter(|&it| !is_ignored(it)) {
            flag::register_conditional_default(number, Arc::clone(&was_caught))?;
            flag::register(number, Arc::clone(&was_caught))?;
            flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
        Ok(Self(signal))
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// Ends the process by the signal, if one was caught, so that a shell sees why it ended.
    pub fn raise(&self) -> io::Result<()> {
        match self.0.load(Ordering::Relaxed) {
            0 => Ok(()),
            number => low_level::emulate_default_handler(number as i32),
        }
    }

    /// The bytes of the stream that `open` gives, up to the signal.
    pub fn reader<R: Read>(
        &self,
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
    ) -> impl Read + Send + 'static {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        // Opening a named pipe and reading it both block, and no signal wakes them.
        thread::spawn(move || {
            if let Err(error) = open().and_then(|stream| forward(stream, &sender)) {
                sender.send(Err(error)).ok();
            }
        });
        StoppableReader {
            stop: self.clone(),
            chunks,
            deadline: None,
            is_lines: None,
            ready: Cursor::default(),
            unfinished_line: Vec::new(),
        }
    }
}

/// A shell starts a background job with SIGINT ignored, and that must stay so. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn forward(mut stream: impl Read, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut chunk = vec![0; CHUNK];
    loop {
        match patiently(|| stream.read(&mut chunk)) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
            Ok(count) if count > 0 && sender.send(Ok(chunk[..count].to_vec())).is_ok() => {}
            Ok(_) => return Ok(()),
        }
    }
}

struct StoppableReader {
    stop: Stop,
    chunks: Receiver<io::Result<Vec<u8>>>,
    /// When reading ends, once the signal has come.
    deadline: Option<Instant>,
    /// Whether the stream is lines of text; `None` before its first bytes.
    is_lines: Option<bool>,
    ready: Cursor<Vec<u8>>,
    /// It is held back, since a row that the signal cuts could read `15` for `150`.
    unfinished_line: Vec<u8>,
}

impl StoppableReader {
    /// The next bytes to pass on, which may be none; `None` at the end.
    fn next_bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        if self.stop.has_come() {
            let deadline = self.deadline.get_or_insert_with(|| Instant::now() + DRAIN);
            if Instant::now() > *deadline {
                return Ok(None);
            }
        }
        let chunk = match self.chunks.recv_timeout(POLL) {
            Ok(chunk) => chunk?,
            Err(RecvTimeoutError::Timeout) => return Ok(Some(Vec::new())),
            Err(RecvTimeoutError::Disconnected) => {
                let last_line = mem::take(&mut self.unfinished_line);
                return Ok(Some(last_line).filter(|it| !it.is_empty() && !self.stop.has_come()));
            }
        };
        // Packed, binary and UTF-16 streams have low bytes, and a JSON array needs no line ends.
        let looks_like_lines = || chunk[0] != b'[' && chunk.iter().all(|&byte| byte >= b'\t');
        let is_lines = *self.is_lines.get_or_insert_with(looks_like_lines);
        let line_end = chunk.iter().rposition(|byte| b"\n\r".contains(byte));
        let passed = match line_end {
            _ if !is_lines || self.unfinished_line.len() > LONGEST_LINE => chunk.len(),
            Some(index) => index + 1,
            None => {
                self.unfinished_line.extend(chunk);
                return Ok(Some(Vec::new()));
            }
        };
        let mut bytes = mem::replace(&mut self.unfinished_line, chunk[passed..].to_vec());
        bytes.extend(&chunk[..passed]);
        Ok(Some(bytes))
    }
}

impl Read for StoppableReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            match self.next_bytes()? {
                Some(bytes) => self.ready = Cursor::new(bytes),
                None => return Ok(0),
            }
        }
        self.ready.read(buffer)
    }
}
