//! Streams of bytes: live ones, unpacked ones and recoded ones.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::Duration;

use encoding_rs::{CoderResult, Decoder, Encoding};
use flate2::bufread::GzDecoder;
use tempfile::TempPath;

use crate::request::Progress;
use crate::table::{LONG_PAUSE, Pause};

pub const CHUNK: usize = 64 << 10;

/// Past this size, a log may unpack to at most [`MAX_EXPANSION`] times its packed size.
pub const ANY_EXPANSION_UP_TO: u64 = 64 << 20;
pub const MAX_EXPANSION: u64 = 250;

/// A stream of bytes. A live one reports a [`Pause`] as an error, and can be read again after it.
pub type Bytes = Box<dyn Read>;

/// A log that can be read in any order.
pub enum OnDisk {
    InPlace(PathBuf),
    Copied(TempPath),
}

impl OnDisk {
    pub fn path(&self) -> &Path {
        match self {
            Self::InPlace(path) => path,
            Self::Copied(path) => path,
        }
    }
}

impl Pause {
    /// The pause that an error from [`Bytes`] stands for.
    pub fn of(error: &io::Error) -> Option<Self> {
        match error.kind() {
            ErrorKind::WouldBlock => Some(Self::Brief),
            ErrorKind::TimedOut => Some(Self::Long),
            _ => None,
        }
    }
}

/// Reads, waiting through pauses.
pub fn read_waiting(bytes: &mut Bytes, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match bytes.read(buffer) {
            Err(error) if Pause::of(&error).is_some() => {}
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// The bytes as they come from the system, counted.
pub struct Raw {
    pub input: Box<dyn Read + Send>,
    pub count: Arc<AtomicU64>,
    pub progress: Option<Progress>,
}

impl Read for Raw {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut nap = Duration::from_micros(200);
        let count = loop {
            match self.input.read(buffer) {
                // Standard input may have been left non-blocking by another program.
                Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(nap),
                // A real time-out must not pass for a pause.
                Err(error) if error.kind() == ErrorKind::TimedOut => {
                    return Err(io::Error::other(error));
                }
                result => break result?,
            }
            nap = (2 * nap).min(Duration::from_millis(20));
        };
        self.count.fetch_add(count as u64, Relaxed);
        if let Some(progress) = &self.progress {
            progress(count as u64);
        }
        Ok(count)
    }
}

/// Unpacked bytes, which fail once they are out of all proportion to the packed ones.
pub struct Bounded {
    pub input: Bytes,
    pub packed: Arc<AtomicU64>,
    pub unpacked: u64,
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.unpacked += count as u64;
        if self.unpacked > ANY_EXPANSION_UP_TO.max(self.packed.load(Relaxed) * MAX_EXPANSION) {
            let cause = format!(
                "the log unpacks to over {MAX_EXPANSION} times its size, as a decompression bomb \
                 does; if you trust it, unpack it first"
            );
            return Err(io::Error::new(ErrorKind::QuotaExceeded, cause));
        }
        Ok(count)
    }
}

/// Gzip members end to end, and the zeros that tapes and memory cards pad them with.
pub struct Gunzip(Option<GzDecoder<BufReader<Bytes>>>);

impl Gunzip {
    pub fn new(input: Bytes) -> Self {
        Self(Some(GzDecoder::new(BufReader::with_capacity(CHUNK, input))))
    }
}

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                0 if rest.is_empty() => self.0 = None,
                0 => self.0 = self.0.take().map(|old| GzDecoder::new(old.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

/// Reads a blocking stream on another thread, to notice when it pauses.
pub struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    reported: Option<Pause>,
}

impl Pipe {
    pub fn new(mut input: impl Read + Send + 'static) -> Self {
        let (sender, chunks) = mpsc::sync_channel(4);
        thread::spawn(move || {
            let mut buffer = vec![0; CHUNK];
            loop {
                let chunk = match input.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    result => result.map(|count| buffer[..count].to_vec()),
                };
                if sender.send(chunk).is_err() {
                    return;
                }
            }
        });
        Self {
            chunks,
            chunk: Cursor::default(),
            reported: None,
        }
    }

    fn report(&mut self, pause: Pause, kind: ErrorKind) -> io::Result<usize> {
        self.reported = Some(pause);
        Err(kind.into())
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.fill_buf()?.is_empty() {
            let next = match self.reported {
                None => match self.chunks.try_recv() {
                    Err(TryRecvError::Empty) => {
                        return self.report(Pause::Brief, ErrorKind::WouldBlock);
                    }
                    result => result.ok(),
                },
                Some(Pause::Brief) => match self.chunks.recv_timeout(LONG_PAUSE) {
                    Err(RecvTimeoutError::Timeout) => {
                        return self.report(Pause::Long, ErrorKind::TimedOut);
                    }
                    result => result.ok(),
                },
                Some(Pause::Long) => self.chunks.recv().ok(),
            };
            self.reported = None;
            self.chunk = Cursor::new(next.transpose()?.unwrap_or_default());
        }
        self.chunk.read(buffer)
    }
}

/// Decodes to UTF-8, and drops a byte-order mark.
pub struct Transcoded {
    input: Bytes,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    encoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl Transcoded {
    pub fn new(input: Bytes, encoding: &'static Encoding) -> Self {
        Self {
            input,
            decoder: Some(encoding.new_decoder()),
            encoded: vec![0; CHUNK],
            decoded: Cursor::default(),
        }
    }
}

impl Read for Transcoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            let Some(decoder) = &mut self.decoder else {
                break;
            };
            let count = self.input.read(&mut self.encoded)?;
            let room = decoder.max_utf8_buffer_length(count);
            let mut text = vec![0; room.ok_or(ErrorKind::OutOfMemory)?];
            let (result, _, written, _) =
                decoder.decode_to_utf8(&self.encoded[..count], &mut text, count == 0);
            debug_assert_eq!(result, CoderResult::InputEmpty);
            text.truncate(written);
            self.decoded = Cursor::new(text);
            if count == 0 {
                self.decoder = None;
            }
        }
        self.decoded.read(buffer)
    }
}
