//! Turns a file or a pipe into UTF-8 bytes, or into a Parquet file.

use std::fs::File;
use std::io::{self, BufRead, Cursor, ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use encoding_rs::{CoderResult, Decoder, Encoding, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use indicatif::ProgressBar;

const CHUNK: usize = 64 << 10;

/// After this long without input, a live row is taken to be complete.
const SILENCE: Duration = Duration::from_millis(100);

/// Formats that people mistake for a log we read, by their first bytes.
const UNREADABLE: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a workbook; save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"),
    (b"\xFD7zX", "compressed with xz; unpack it first"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\x89HDF", "an HDF5 file; export it as CSV or Parquet"),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
];

/// A stream of bytes. A live one reports a [`Pause`] as an error, and can be read again after it.
pub type Bytes = Box<dyn Read>;

/// An opened log.
pub enum Source {
    /// Text, as UTF-8 or in a code page that extends ASCII.
    Text(Bytes),
    /// A Parquet file.
    Parquet(File),
}

/// A live pipe has nothing to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    /// For the moment.
    Brief,
    /// And has had nothing for [`SILENCE`].
    Long,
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

/// Whether `path` stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Opens a log, telling its format by its content. Only a `live` one reports pauses.
pub fn open(
    path: &Path,
    live: bool,
    encoding: Option<&'static Encoding>,
    progress: &ProgressBar,
) -> Result<Source> {
    let raw: Box<dyn Read + Send> = if is_stdin(path) {
        Box::new(io::stdin())
    } else if path.is_dir() {
        bail!("this is a folder; name the logs in it");
    } else {
        Box::new(File::open(path).context("cannot open the log")?)
    };
    let raw = progress.wrap_read(raw);
    let (mut start, mut bytes) = peek(if live {
        Box::new(Pipe::new(raw))
    } else {
        Box::new(raw)
    })?;
    let compressed = start.starts_with(b"\x1F\x8B");
    if compressed {
        (start, bytes) = peek(Box::new(MultiGzDecoder::new(bytes)))?;
    }
    if start == b"PAR1" {
        let in_place = !compressed && !is_stdin(path) && path.is_file();
        let file = if in_place {
            File::open(path)
        } else {
            spool(bytes)
        };
        return Ok(Source::Parquet(file.context("cannot read the log")?));
    }
    if let Some((_, what)) = UNREADABLE.iter().find(|(magic, _)| start == *magic) {
        bail!("this is {what}");
    }
    let marked = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
    let wide = match start[..] {
        [1..=255, 0, _, 0] => Some(UTF_16LE),
        [0, 1..=255, 0, _] => Some(UTF_16BE),
        _ => None,
    };
    Ok(Source::Text(match marked.or(encoding).or(wide) {
        Some(encoding) => Box::new(Transcoded::new(bytes, encoding)),
        None => bytes,
    }))
}

/// Reads, waiting through pauses.
fn read_waiting(bytes: &mut Bytes, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match bytes.read(buffer) {
            Err(error) if Pause::of(&error).is_some() => {}
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// The first four bytes, and the whole stream again.
fn peek(mut bytes: Bytes) -> Result<(Vec<u8>, Bytes)> {
    let mut start = vec![0; 4];
    let mut filled = 0;
    while filled < start.len() {
        match read_waiting(&mut bytes, &mut start[filled..]).context("cannot read the log")? {
            0 => break,
            count => filled += count,
        }
    }
    start.truncate(filled);
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

/// Copies a stream to a temporary file, since Parquet is read from its end.
fn spool(mut bytes: Bytes) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    let mut chunk = vec![0; CHUNK];
    loop {
        match read_waiting(&mut bytes, &mut chunk)? {
            0 => return Ok(file),
            count => io::Write::write_all(&mut file, &chunk[..count])?,
        }
    }
}

/// Reads a blocking stream on another thread, to notice when it pauses.
struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    reported: Option<Pause>,
}

impl Pipe {
    fn new(mut input: impl Read + Send + 'static) -> Self {
        let (sender, chunks) = mpsc::sync_channel(4);
        thread::spawn(move || {
            let mut buffer = vec![0; CHUNK];
            loop {
                let chunk = match input.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    // Standard input may have been left non-blocking by another program.
                    Err(error) if error.kind() == ErrorKind::WouldBlock => {
                        thread::sleep(Duration::from_millis(1));
                        continue;
                    }
                    result => result.map(|count| buffer[..count].to_vec()),
                };
                // A real time-out must not pass for a pause.
                if sender.send(chunk.map_err(io::Error::other)).is_err() {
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
                Some(Pause::Brief) => match self.chunks.recv_timeout(SILENCE) {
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
struct Transcoded {
    input: Bytes,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    encoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl Transcoded {
    fn new(input: Bytes, encoding: &'static Encoding) -> Self {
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
