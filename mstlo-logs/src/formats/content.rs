//! Opens a log in the format that its first bytes show, after unpacking it.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use anyhow::{Context as _, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::delimited::Delimited;
use super::influx::{self, Influx};
use super::json_array::{Elements, Outline};
use super::jsonl::{self, JsonLines};
use super::lines::Lines;
use super::lists::with_elements;
use super::streams::{Bounded, Bytes, CHUNK, Gunzip, OnDisk, Pipe, Raw, Transcoded, read_waiting};
use crate::context::Context;
use crate::input::{Input, Origin};
use crate::recordings::{self, Storage};
use crate::spool::FAILED;
use crate::table::{Format, Table};

/// Formats that people mistake for a log we read, by their first bytes.
#[rustfmt::skip]
const UNREADABLE: [(&[u8], &str); 15] = [
    (b"PAR1", "Parquet, which needs the feature `parquet-files`"),
    (b"PK\x03\x04", "a zip archive, or a workbook, which needs the feature `xlsx`"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"),
    (b"\x1F\x8B", "compressed twice; unpack it first"),
    (b"\xD0\xCF\x11\xE0", "an old or encrypted Excel workbook; save it as .xlsx or CSV"),
    (b"\xFD7zX", "compressed with xz; unpack it first"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\x89HDF", "an HDF5 file; export it as CSV or Parquet"),
    (b"ARROW1", "an Arrow file; save it as Parquet"),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
    (b"#ROSBAG V2.0\n", "a ROS 1 bag, which is not read; `rosbags-convert` makes a ROS 2 bag of it"),
    (b"LOGG\x90\0", "a BLF file, which is not read; python-can's `can_logconvert` makes ASC of it"),
    (b"MATLAB 5.0 MAT", "a MAT-file of version 5, and only Modelica's, of version 4, are read; export it as CSV"),
    (b"MATLAB 7.3 MAT", "a MAT-file of version 7.3, and only Modelica's, of version 4, are read; export it as CSV"),
];

/// A log whose format is known.
pub enum Opened {
    Table(Box<dyn Table>),
    Recording(OnDisk),
    /// A recording that is read as it arrives.
    LiveRecording(Bytes),
}

/// Opens a log. Only a `live` one reports pauses.
pub fn open(input: Input, live: bool, cx: &Context) -> Result<Opened> {
    let opened = match input.origin {
        Origin::Path(path) if path.is_dir() => match recordings::is_recording_folder(&path) {
            true => Opened::Recording(OnDisk::InPlace(path)),
            false => bail!("this is a folder; name the logs in it"),
        },
        Origin::Path(path) => {
            let file = File::open(&path).context("cannot open the log")?;
            open_bytes(Box::new(file), path.is_file().then_some(path), live, cx)?
        }
        Origin::Reader(reader) => open_bytes(reader, None, live, cx)?,
        #[cfg(feature = "arrow")]
        Origin::Arrow(reader) => Opened::Table(super::in_memory::open(reader)?),
    };
    Ok(match opened {
        Opened::Table(table) => Opened::Table(with_elements(table, cx)),
        recording => recording,
    })
}

/// `file` is where `input` can be read again.
fn open_bytes(
    input: Box<dyn Read + Send>,
    mut file: Option<PathBuf>,
    live: bool,
    cx: &Context,
) -> Result<Opened> {
    let packed = Arc::new(AtomicU64::new(0));
    let raw = Raw {
        input,
        count: Arc::clone(&packed),
        progress: cx.request.progress.clone(),
    };
    let has_magic = |start: &[u8]| {
        (start.len() >= 16 || (start.len() >= 4 && start.contains(&b'\n')))
            && !Storage::needs_more(start)
    };
    let bytes: Bytes = if live {
        Box::new(Pipe::new(raw))
    } else {
        Box::new(raw)
    };
    let (mut start, mut bytes) = peek(bytes, has_magic)?;
    let unpacked: Result<Bytes, Bytes> = match start[..] {
        [0x1F, 0x8B, ..] => Ok(Box::new(Gunzip::new(bytes))),
        // A frame of data, or one of notes before it.
        #[cfg(feature = "zstd")]
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            Ok(Box::new(zstd::Decoder::new(bytes)?))
        }
        _ => Err(bytes),
    };
    match unpacked {
        Ok(input) => {
            file = None;
            let bounded = Bounded {
                input,
                packed,
                unpacked: 0,
            };
            (start, bytes) = peek(Box::new(bounded), has_magic)?;
        }
        Err(plain) => bytes = plain,
    }
    let storage = Storage::of(&start);
    let on_disk = |bytes| file.map_or_else(|| copy(bytes, cx), |path| Ok(OnDisk::InPlace(path)));
    match start[..] {
        #[cfg(feature = "parquet-files")]
        [b'P', b'A', b'R', b'1', ..] => {
            return super::parquet::open(on_disk(bytes)?, cx).map(Opened::Table);
        }
        #[cfg(feature = "xlsx")]
        [b'P', b'K', 3, 4, ..] => {
            let (sheet, text) = super::workbook::sheet_as_text(on_disk(bytes)?.path(), cx)?;
            let table = Delimited::new(Lines::new(Box::new(text)), Some(&sheet), cx)?;
            return Ok(Opened::Table(Box::new(table)));
        }
        _ if live && storage == Some(Storage::Can) => return Ok(Opened::LiveRecording(bytes)),
        _ if storage.is_some() => return on_disk(bytes).map(Opened::Recording),
        _ => {}
    }
    if let Some((_, what)) = UNREADABLE.iter().find(|it| start.starts_with(it.0)) {
        bail!("this is {what}");
    }
    let marked = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
    let wide = match start[..] {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    if let Some(encoding) = marked.or(cx.options.text_encoding()?).or(wide) {
        bytes = Box::new(Transcoded::new(bytes, encoding));
    }
    open_text(bytes, cx).map(Opened::Table)
}

/// `bytes` are UTF-8, or in a code page that extends ASCII.
fn open_text(bytes: Bytes, cx: &Context) -> Result<Box<dyn Table>> {
    let (start, bytes) = peek(bytes, |it| it.len() > CHUNK || Outline::is_shown_by(it))?;
    let outline = Outline::of(&start);
    let mut lines = Lines::new(match outline {
        Some(outline) => Box::new(Elements::new(bytes, outline)),
        None => bytes,
    });
    let array = Format::new("a JSON array", "element");
    let json = match outline {
        Some(Outline::ArrayOfArrays) => {
            return Ok(Box::new(Delimited::new(lines, None, cx)?.called(array)));
        }
        Some(Outline::ArrayOfObjects) => Some(array),
        Some(Outline::Objects) => Some(Format::new("JSON objects", "object")),
        None => jsonl::detect(&mut lines, cx)?.then(|| Format::new("JSON Lines", "line")),
    };
    Ok(if let Some(format) = json {
        Box::new(JsonLines::new(lines, format, cx)?)
    } else if cx.options.header.is_none()
        && let Some(delimiter) = influx::detect(&mut lines)?
    {
        Box::new(Influx::new(lines, delimiter, cx)?)
    } else {
        Box::new(Delimited::new(lines, None, cx)?)
    })
}

/// The first bytes, and the whole stream again.
fn peek(mut bytes: Bytes, is_enough: impl Fn(&[u8]) -> bool) -> Result<(Vec<u8>, Bytes)> {
    let (mut start, mut more) = (Vec::new(), [0; 16]);
    while !is_enough(&start) {
        match read_waiting(&mut bytes, &mut more)
            .context("cannot read the log; it may be damaged or cut short")?
        {
            0 => break,
            count => start.extend(&more[..count]),
        }
    }
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

fn copy(mut bytes: Bytes, cx: &Context) -> Result<OnDisk> {
    let mut file = tempfile::NamedTempFile::new().context(FAILED)?;
    let mut chunk = vec![0; CHUNK];
    loop {
        cx.outbox.check()?;
        match read_waiting(&mut bytes, &mut chunk) {
            Ok(0) => return Ok(OnDisk::Copied(file.into_temp_path())),
            Ok(count) => file.write_all(&chunk[..count]).context(FAILED)?,
            Err(error) if error.kind() == ErrorKind::QuotaExceeded => return Err(error.into()),
            Err(error) => return Err(error).context("cannot read the log"),
        }
    }
}
