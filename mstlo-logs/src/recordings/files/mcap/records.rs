//! Walks over an MCAP file's records, those in chunks included.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use anyhow::{Context as _, Result, anyhow, bail, ensure};

use crate::cells::binary::Fields;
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

/// How a file is laid out.
#[derive(Clone, Copy)]
pub struct McapLayout {
    length: u64,
    written_length: u64,
    /// `None` if the recorder never closed the file.
    footer: Option<Footer>,
}

/// Why records cannot be read on, before their end.
struct Broken(String);

impl From<io::Error> for Broken {
    fn from(error: io::Error) -> Self {
        Self(error.to_string())
    }
}

/// The outer error is the taker's, and the inner one the file's.
type Walked<T> = Result<Result<T, Broken>>;

macro_rules! or_broken {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Ok(Err(Broken::from(error))),
        }
    };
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

impl McapLayout {
    pub fn of(path: &Path) -> Result<Self> {
        let (mut window, length, written_length) = Window::open(path)?;
        let tail = FOOTER_SIZE + MCAP_MAGIC.len() as u64;
        let position = length.saturating_sub(tail);
        window.jump(position)?;
        let footer = window.peek(tail as usize)?.and_then(|tail| {
            let mut fields = Fields(tail);
            let is_footer = fields.u8()? == FOOTER && fields.u64()? == 20;
            let (summary_start, _, summary_crc) = (fields.u64()?, fields.u64()?, fields.u32()?);
            (is_footer && fields.0 == MCAP_MAGIC).then_some(Footer {
                position,
                summary_start,
                summary_crc,
            })
        });
        if let Some(Footer { summary_start, .. }) = footer {
            ensure!(
                summary_start <= position,
                "the file is damaged: its summary is said to start at byte {summary_start}, past \
                 the end of the file"
            );
        }
        Ok(Self {
            length,
            written_length,
            footer,
        })
    }

    /// Takes the records of the summary, if there is one.
    pub fn summary(&self, path: &Path, take: &mut Take) -> Result<()> {
        let Some(footer) = self.footer.filter(|footer| footer.summary_start > 0) else {
            return Ok(());
        };
        let mut window = Window::new(File::open(path)?);
        let covered = footer.summary_start..footer.position + FOOTER_SIZE - 4;
        verify(&mut window, covered, footer.summary_crc, "the summary")?;
        window.jump(footer.summary_start)?;
        let mut window = Window::new(window.take(footer.position - footer.summary_start));
        let walked = inner_records(&mut window, &[], take)?;
        walked.map_err(|Broken(cause)| anyhow!("the file's summary is damaged: {cause}"))
    }

    /// Takes the records of the data. Gives a warning if they stop short.
    pub fn data(&self, path: &Path, walk: &mut Walk) -> Result<Option<String>> {
        let mut window = Window::new(File::open(path)?);
        window.jump(MCAP_MAGIC.len() as u64)?;
        let data_end = self.footer.map(|footer| match footer.summary_start {
            0 => footer.position,
            start => start,
        });
        let end = data_end.unwrap_or(self.written_length);
        while window.position() < end {
            let position = window.position();
            walk.pace.reach(position)?;
            let Some((opcode, length)) = record_header(&mut window)? else {
                break;
            };
            let next = window.position().saturating_add(length);
            let is_whole = next <= end || (data_end.is_none() && next == self.length);
            let damaged = |cause: &str| anyhow!("the file is damaged at byte {position}: {cause}");
            if data_end.is_some() && !is_whole {
                let cause = format!("a record's length of {length} goes past the end of the file");
                return Err(damaged(&cause));
            }
            walk.chunks += u64::from(opcode == CHUNK);
            let walked = match opcode {
                CHUNK if walk.skipped.binary_search(&position).is_ok() => Ok(()),
                CHUNK if !is_whole => {
                    // What can still be unpacked counts, though its checksum cannot be tested.
                    let rest = end.saturating_sub(window.position());
                    chunk(&mut window, rest, false, walk)?.ok();
                    return Ok(Some(cut_off(end, self.length)));
                }
                _ if !is_whole => return Ok(Some(cut_off(position, self.length))),
                CHUNK => chunk(&mut window, length, true, walk)?,
                DATA_END if data_end.is_some_and(|end| next < end) => {
                    return Err(damaged("the data ends before its summary starts"));
                }
                DATA_END if length >= 4 => {
                    let crc = window.peek(4)?.and_then(|crc| Fields(crc).u32());
                    verify(&mut window, 0..position, crc.unwrap_or(0), "the data")?;
                    let is_closed = data_end.is_some();
                    let warning = "the recording is cut off after its last message";
                    return Ok((!is_closed).then(|| warning.into()));
                }
                0 if data_end.is_none() => return Ok(Some(cut_off(position, self.length))),
                _ => record(&mut window, opcode, length, walk.wanted, walk.take)?,
            };
            walked.map_err(|Broken(cause)| damaged(&cause))?;
            window.jump(next)?;
        }
        let position = window.position().min(self.length);
        Ok(data_end.is_none().then(|| cut_off(position, self.length)))
    }
}

/// A checksum of 0 is none.
fn verify(
    window: &mut Window<File>,
    range: std::ops::Range<u64>,
    stated: u32,
    what: &str,
) -> Result<()> {
    if stated != 0 {
        window.jump(range.start)?;
        let mut summed = Summed::new(window.take(range.end - range.start), stated);
        io::copy(&mut summed, &mut io::sink())?;
        if let Some(wrong) = summed.mismatch() {
            bail!("the file is damaged: {what} has {wrong}");
        }
    }
    Ok(())
}

#[inline]
fn record_header(window: &mut Window<impl Read>) -> io::Result<Option<(u8, u64)>> {
    let header = window.peek(RECORD_HEADER)?.and_then(|header| {
        let mut fields = Fields(header);
        Some((fields.u8()?, fields.u64()?))
    });
    if header.is_some() {
        window.consume(RECORD_HEADER);
    }
    Ok(header)
}

/// Takes a record other than a chunk, after its header.
#[inline]
fn record(
    window: &mut Window<impl Read>,
    opcode: u8,
    length: u64,
    wanted: &[bool],
    take: &mut Take,
) -> Walked<()> {
    let short = || Broken(format!("a record's length of {length} goes past the end"));
    match opcode {
        0 => return Ok(Err(Broken("a record has no type".into()))),
        MESSAGE if length < MESSAGE_HEADER as u64 => {
            return Ok(Err(Broken("a message is shorter than its header".into())));
        }
        MESSAGE => {
            let mut header = [0; MESSAGE_HEADER];
            let peeked = or_broken!(window.peek(MESSAGE_HEADER));
            header.copy_from_slice(or_broken!(peeked.ok_or_else(short)));
            let channel = u16::from_le_bytes([header[0], header[1]]);
            if wanted.get(usize::from(channel)) != Some(&true) {
                or_broken!(
                    or_broken!(window.skip(length))
                        .then_some(())
                        .ok_or_else(short)
                );
                return take(opcode, &header).map(Ok);
            }
        }
        SCHEMA | CHANNEL | CHUNK_INDEX | STATISTICS => {}
        _ => {
            return Ok(or_broken!(window.skip(length))
                .then_some(())
                .ok_or_else(short));
        }
    }
    if length > MAX_RECORD {
        let limit = MAX_RECORD >> 20;
        let cause = format!("a record's length of {length} is above the limit of {limit} MiB");
        return Ok(Err(Broken(cause)));
    }
    let body = or_broken!(window.peek(length as usize));
    take(opcode, or_broken!(body.ok_or_else(short)))?;
    window.consume(length as usize);
    Ok(Ok(()))
}

/// Takes all the records of a chunk or the summary.
fn inner_records(window: &mut Window<impl Read>, wanted: &[bool], take: &mut Take) -> Walked<()> {
    while let Some((opcode, length)) = or_broken!(record_header(window)) {
        or_broken!(record(window, opcode, length, wanted, take)?);
    }
    Ok(match or_broken!(window.peek(1)) {
        Some(_) => Err(Broken("the last record is incomplete".into())),
        None => Ok(()),
    })
}

/// Takes the records of a chunk, of which the file has `length` bytes.
fn chunk(window: &mut Window<File>, length: u64, is_whole: bool, walk: &mut Walk) -> Walked<()> {
    let peeked = length.min(256) as usize;
    let header = window.peek(peeked)?.and_then(|header| {
        let mut fields = Fields(header);
        fields.bytes(16)?;
        let header = (fields.u64()?, fields.u32()?, fields.text()?, fields.u64()?);
        Some((header, peeked - fields.0.len()))
    });
    let Some(((size, crc, compression, packed_size), header_size)) = header else {
        return Ok(Err(Broken("a chunk's header is incomplete".into())));
    };
    window.consume(header_size);
    let available = length - header_size as u64;
    if is_whole && packed_size > available {
        let cause = format!("a chunk's length of {packed_size} goes past the end of its record");
        return Ok(Err(Broken(cause)));
    }
    // Some recorders fill in the sizes only when the chunk is done.
    let (packed_size, limit) = match is_whole {
        true => (packed_size, size.saturating_add(1)),
        false => (available, u64::MAX),
    };
    let packed = window.take(packed_size);
    let unpacked: Box<dyn Read> = match compression.as_str() {
        "" => Box::new(packed),
        "zstd" => Box::new(zstd::Decoder::with_buffer(packed).context("cannot set up zstd")?),
        "lz4" => Box::new(lz4_flex::frame::FrameDecoder::new(packed)),
        other => bail!(
            "a chunk is compressed with {}, and only zstd and lz4 are read",
            quoted(other)
        ),
    };
    let mut summed = Summed::new(unpacked.take(limit), crc);
    let walked = inner_records(&mut Window::new(&mut summed), walk.wanted, walk.take);
    if !is_whole {
        return walked;
    }
    // Damage that the checksum shows is the cause of whatever else went wrong.
    let rest = io::copy(&mut summed, &mut io::sink());
    let cause = match (summed.failure.take(), rest, summed.mismatch()) {
        (Some(failure), ..) => format!("a chunk cannot be unpacked: {failure}"),
        (_, Ok(_), Some(wrong)) => format!("a chunk has {wrong}"),
        _ if summed.length != size => {
            format!("a chunk's length of {size} is not that of its content")
        }
        _ => return walked,
    };
    Ok(Err(Broken(cause)))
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
