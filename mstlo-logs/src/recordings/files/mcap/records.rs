//! Walks over an MCAP file's records, those in chunks included.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};

use self::Stop::{Broken, Refused};
use crate::cells::binary::Fields;
use crate::input::RandomFile;
use crate::recordings::files::recording::{MAX_RECORD, Pace, cut_off};
use crate::recordings::files::storage::MCAP_MAGIC;
use crate::recordings::files::window::Window;
use crate::text::quoted;

const FOOTER: u8 = 0x02;
pub const SCHEMA: u8 = 0x03;
pub const CHANNEL: u8 = 0x04;
pub const MESSAGE: u8 = 0x05;
const CHUNK: u8 = 0x06;
pub const CHUNK_INDEX: u8 = 0x08;
pub const STATISTICS: u8 = 0x0b;
const DATA_END: u8 = 0x0f;

/// An opcode and a length.
pub const RECORD_HEADER: usize = 9;
/// A channel, a sequence number and two times.
const MESSAGE_HEADER: usize = 22;
const FOOTER_SIZE: u64 = RECORD_HEADER as u64 + 20;

/// Takes a record's opcode and body. Of a message that is not wanted it gets only the header.
pub type Take<'a> = dyn FnMut(u8, &[u8]) -> Result<()> + 'a;

/// What the end of a finished file says.
#[derive(Clone, Copy)]
struct Footer {
    position: u64,
    summary_start: u64,
    summary_crc: u32,
}

/// A file, and what its end says.
pub struct McapFile {
    pub file: RandomFile,
    /// `None` if the recorder never closed the file.
    footer: Option<Footer>,
}

/// Why records cannot be read on, before their end.
enum Stop {
    /// The file is at fault, in this way.
    Broken(String),
    Refused(anyhow::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Broken(error.to_string())
    }
}

impl Stop {
    /// `damaged` says where the file is.
    fn into_error(self, damaged: &str) -> anyhow::Error {
        match self {
            Self::Broken(cause) => anyhow!("{damaged}: {cause}"),
            Self::Refused(error) => error,
        }
    }
}

/// One pass over the data.
pub struct Walk<'a, 'b> {
    /// By channel, whether its messages are wanted whole.
    pub wanted: &'a [bool],
    /// The positions of chunks to pass over, in order.
    pub skipped: &'a [u64],
    /// How many chunks were met.
    pub chunks: u64,
    pub pace: Pace<'a>,
    pub take: &'a mut Take<'b>,
}

impl McapFile {
    pub fn new(file: RandomFile) -> Result<Self> {
        let position = (file.length).saturating_sub(FOOTER_SIZE + MCAP_MAGIC.len() as u64);
        let footer = |mut fields: Fields| {
            let is_footer = fields.u8()? == FOOTER && fields.u64()? == 20;
            let (summary_start, summary_crc) = (fields.u64()?, fields.skip(8)?.u32()?);
            (is_footer && fields.0 == MCAP_MAGIC).then_some(Footer {
                position,
                summary_start,
                summary_crc,
            })
        };
        let footer = footer(Fields(&file.slice(position, file.length - position)?));
        let start = footer.map_or(0, |footer| footer.summary_start);
        ensure!(
            start <= position,
            "the file is damaged: its summary is said to start at byte {start}, past the end of the file"
        );
        Ok(Self { file, footer })
    }

    /// Takes the records of the summary, if there is one.
    pub fn summary(&self, take: &mut Take) -> Result<()> {
        let Some(footer) = self.footer.filter(|footer| footer.summary_start > 0) else {
            return Ok(());
        };
        let (start, end) = (footer.summary_start, footer.position);
        self.verify(
            start..end + FOOTER_SIZE - 4,
            footer.summary_crc,
            "the summary",
        )?;
        let walked = inner_records(self.file.at(start).take(end - start), &[], take);
        walked.map_err(|stop| stop.into_error("the file's summary is damaged"))
    }

    /// Takes the records of the data. Gives a warning if they stop short.
    pub fn data(&self, walk: &mut Walk) -> Result<Option<String>> {
        let mut window = Window::at(&self.file, MCAP_MAGIC.len() as u64);
        let data_end = self.footer.map(|footer| match footer.summary_start {
            0 => footer.position,
            start => start,
        });
        let end = data_end.map_or_else(|| self.file.written_length(), Ok)?;
        let (is_closed, file_length) = (data_end.is_some(), self.file.length);
        while window.position() < end {
            let position = window.position();
            walk.pace.reach(position)?;
            let Some((opcode, length)) = record_header(&mut window)? else {
                break;
            };
            let next = window.position().saturating_add(length);
            let is_whole = next <= end || (!is_closed && next == file_length);
            walk.chunks += u64::from(opcode == CHUNK);
            let walked = match opcode {
                _ if is_closed && !is_whole => Err(Broken(format!(
                    "a record's length of {length} goes past the end of the file"
                ))),
                CHUNK if walk.skipped.binary_search(&position).is_ok() => Ok(()),
                CHUNK if !is_whole => {
                    // What can still be unpacked counts, though its checksum cannot be tested.
                    let rest = end.saturating_sub(window.position());
                    return match chunk(&mut window, rest, false, walk) {
                        Err(Refused(error)) => Err(error),
                        Ok(()) | Err(Broken(_)) => Ok(Some(cut_off(end, file_length))),
                    };
                }
                _ if !is_whole || (opcode == 0 && !is_closed) => {
                    return Ok(Some(cut_off(position, file_length)));
                }
                CHUNK => chunk(&mut window, length, true, walk),
                DATA_END if is_closed && next < end => {
                    Err(Broken("the data ends before its summary starts".into()))
                }
                DATA_END if length >= 4 => {
                    let crc = window.peek(4)?.and_then(|crc| Fields(crc).u32());
                    self.verify(0..position, crc.unwrap_or(0), "the data")?;
                    let warning = "the recording is cut off after its last message";
                    return Ok((!is_closed).then(|| warning.into()));
                }
                _ => record(&mut window, opcode, length, walk.wanted, walk.take),
            };
            walked
                .map_err(|it| it.into_error(&format!("the file is damaged at byte {position}")))?;
            window.jump(next);
        }
        Ok((!is_closed).then(|| cut_off(window.position().min(file_length), file_length)))
    }

    /// A checksum of 0 is none.
    fn verify(&self, range: Range<u64>, stated: u32, what: &str) -> Result<()> {
        if stated != 0 {
            let bytes = Window::at(&self.file, range.start).take(range.end - range.start);
            let mut summed = Summed::new(bytes, stated);
            io::copy(&mut summed, &mut io::sink())?;
            if let Some(wrong) = summed.mismatch() {
                bail!("the file is damaged: {what} has {wrong}");
            }
        }
        Ok(())
    }
}

#[inline]
fn record_header(window: &mut Window<impl Read>) -> io::Result<Option<(u8, u64)>> {
    let header = window.peek(RECORD_HEADER)?;
    let header = header.and_then(|it| Some((it[0], Fields(&it[1..]).u64()?)));
    Ok(header.inspect(|_| window.consume(RECORD_HEADER)))
}

/// Takes a record other than a chunk, after its header.
#[inline]
fn record(
    window: &mut Window<impl Read>,
    opcode: u8,
    length: u64,
    wanted: &[bool],
    take: &mut Take,
) -> Result<(), Stop> {
    let short = || Broken(format!("a record's length of {length} goes past the end"));
    match opcode {
        0 => return Err(Broken("a record has no type".into())),
        MESSAGE if length < MESSAGE_HEADER as u64 => {
            return Err(Broken("a message is shorter than its header".into()));
        }
        MESSAGE => {
            let mut header = [0; MESSAGE_HEADER];
            header.copy_from_slice(window.peek(MESSAGE_HEADER)?.ok_or_else(short)?);
            let channel = u16::from_le_bytes([header[0], header[1]]);
            if wanted.get(usize::from(channel)) != Some(&true) {
                window.skip(length)?.then_some(()).ok_or_else(short)?;
                return take(opcode, &header).map_err(Refused);
            }
        }
        SCHEMA | CHANNEL | CHUNK_INDEX | STATISTICS => {}
        _ => return window.skip(length)?.then_some(()).ok_or_else(short),
    }
    if length > MAX_RECORD {
        let limit = MAX_RECORD >> 20;
        let cause = format!("a record's length of {length} is above the limit of {limit} MiB");
        return Err(Broken(cause));
    }
    take(opcode, window.peek(length as usize)?.ok_or_else(short)?).map_err(Refused)?;
    window.consume(length as usize);
    Ok(())
}

/// Takes all the records of a chunk or the summary.
fn inner_records(bytes: impl Read, wanted: &[bool], take: &mut Take) -> Result<(), Stop> {
    let window = &mut Window::new(bytes);
    while let Some((opcode, length)) = record_header(window)? {
        record(window, opcode, length, wanted, take)?;
    }
    match window.peek(1)? {
        Some(_) => Err(Broken("the last record is incomplete".into())),
        None => Ok(()),
    }
}

/// Takes the records of a chunk, of which the file has `length` bytes.
fn chunk(
    window: &mut Window<RandomFile>,
    length: u64,
    is_whole: bool,
    walk: &mut Walk,
) -> Result<(), Stop> {
    let peeked = length.min(256) as usize;
    let header = window.peek(peeked)?.map(Fields).and_then(|mut it| {
        let header = (it.skip(16)?.u64()?, it.u32()?, it.text()?, it.u64()?);
        Some((header, peeked - it.0.len()))
    });
    let Some(((size, crc, compression, packed_size), header_size)) = header else {
        return Err(Broken("a chunk's header is incomplete".into()));
    };
    window.consume(header_size);
    let available = length - header_size as u64;
    if is_whole && packed_size > available {
        let cause = format!("a chunk's length of {packed_size} goes past the end of its record");
        return Err(Broken(cause));
    }
    // Some recorders fill in the sizes only when the chunk is done.
    let (packed_size, limit) = match is_whole {
        true => (packed_size, size.saturating_add(1)),
        false => (available, u64::MAX),
    };
    let packed = window.take(packed_size);
    let unpacked: Box<dyn Read> = match compression.as_str() {
        "" => Box::new(packed),
        "zstd" => Box::new(zstd::Decoder::with_buffer(packed).map_err(|it| Refused(it.into()))?),
        "lz4" => Box::new(lz4_flex::frame::FrameDecoder::new(packed)),
        other => {
            let other = quoted(other);
            let cause =
                anyhow!("a chunk is compressed with {other}, and only zstd and lz4 are read");
            return Err(Refused(cause));
        }
    };
    let mut summed = Summed::new(unpacked.take(limit), crc);
    let walked = inner_records(&mut summed, walk.wanted, walk.take);
    if !is_whole {
        return walked;
    }
    // Damage that the checksum shows is the cause of whatever else went wrong.
    let rest = io::copy(&mut summed, &mut io::sink());
    Err(Broken(
        match (summed.failure.take(), rest, summed.mismatch()) {
            (Some(failure), ..) => format!("a chunk cannot be unpacked: {failure}"),
            (_, Ok(_), Some(wrong)) => format!("a chunk has {wrong}"),
            _ if summed.length == size => return walked,
            _ => format!("a chunk's length of {size} is not that of its content"),
        },
    ))
}

/// Sums the bytes that are read through it.
struct Summed<R> {
    source: R,
    stated: u32,
    hasher: crc32fast::Hasher,
    length: u64,
    /// The first error. Nothing is read after it.
    failure: Option<String>,
}

impl<R> Summed<R> {
    fn new(source: R, stated: u32) -> Self {
        Self {
            source,
            stated,
            hasher: crc32fast::Hasher::new(),
            length: 0,
            failure: None,
        }
    }

    fn mismatch(&self) -> Option<String> {
        let (stated, found) = (self.stated, self.hasher.clone().finalize());
        (stated != 0 && stated != found)
            .then(|| format!("a wrong checksum ({found:08x}, where {stated:08x} is stated)"))
    }
}

impl<R: Read> Read for Summed<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.clone()));
        }
        let read = self.source.read(out);
        let read = read.inspect_err(|error| self.failure = Some(error.to_string()))?;
        if self.stated != 0 {
            self.hasher.update(&out[..read]);
        }
        self.length += read as u64;
        Ok(read)
    }
}
