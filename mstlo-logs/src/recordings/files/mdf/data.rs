//! The samples of a data group as one run of bytes, though they are in many blocks, packed or not.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::thread;

use anyhow::{Result, bail, ensure};

use super::blocks::{Blocks, HEADER};
use crate::cells::binary::{Fields, interleave};
use crate::cells::decode;
use crate::recordings::files::window::Window;
use crate::text::quoted;

/// The format allows 4 MiB, but some writers pack more at once.
const MAX_UNPACKED: u64 = 256 << 20;
/// A packed block has its method, a parameter and two lengths before its bytes.
const PACKED_HEADER: u64 = HEADER + 24;

/// The bytes of one block.
#[derive(Clone, Copy)]
struct Fragment {
    /// How many bytes come before it in the run, and how many it adds.
    start: u64,
    size: u64,
    /// Where they are in the file.
    position: u64,
    packing: Option<Packing>,
}

#[derive(Clone, Copy)]
struct Packing {
    /// Its lowest bit says that the bytes were transposed first.
    method: u8,
    columns: usize,
    size: u64,
}

pub struct GroupBytes<'a> {
    file: &'a File,
    fragments: Vec<Fragment>,
    pub length: u64,
    /// Where in the file the bytes stop short.
    pub cut_at: Option<u64>,
    position: u64,
    /// The fragments that were unpacked last.
    unpacked: [Unpacked; 2],
}

/// A packed fragment's bytes, and buffers that are kept for the next.
#[derive(Default)]
struct Unpacked {
    index: Option<usize>,
    /// Why it has no bytes.
    problem: Option<io::Error>,
    packed: Vec<u8>,
    transposed: Vec<u8>,
    bytes: Vec<u8>,
}

/// The blocks that a link to samples stands for, in order; or why they cannot be read.
pub fn list_blocks(blocks: &mut Blocks, link: u64) -> Result<Result<Vec<u64>, String>> {
    if link == 0 || !blocks.has(link, HEADER) {
        return Ok(Ok(Vec::from_iter((link != 0).then_some(link))));
    }
    let first = match &blocks.header(link)?.0 {
        b"HL" => blocks.any(link)?.link(0),
        b"DL" => link,
        b"DT" | b"DV" | b"SD" | b"DZ" => return Ok(Ok(vec![link])),
        b"LD" => return Ok(Err("it is stored by columns, which is not read".into())),
        other => {
            let kind = quoted(&decode(other));
            return Ok(Err(format!(
                "its samples are in a block of the unknown kind {kind}"
            )));
        }
    };
    let lists = blocks.list(first, b"DL")?;
    let links = lists.iter().flat_map(|list| list.links.iter().skip(1));
    Ok(Ok(links.copied().filter(|&link| link != 0).collect()))
}

impl<'a> GroupBytes<'a> {
    /// If `is_open`, the length of the last block was never filled in.
    pub fn new(blocks: &'a Blocks, positions: &[u64], is_open: bool) -> Result<Self> {
        let mut data = Self {
            file: &blocks.file,
            fragments: Vec::new(),
            length: 0,
            cut_at: None,
            position: 0,
            unpacked: Default::default(),
        };
        for (index, &position) in positions.iter().enumerate() {
            let is_open = is_open && index + 1 == positions.len();
            data.add(blocks, position, is_open)?;
            if data.cut_at.is_some() {
                break;
            }
        }
        Ok(data)
    }

    fn add(&mut self, blocks: &Blocks, at: u64, is_open: bool) -> Result<()> {
        if !blocks.has(at, HEADER) {
            self.cut_at = Some(blocks.length);
            return Ok(());
        }
        let (kind, length, _) = blocks.header(at)?;
        let (position, size, packing) = match &kind {
            b"DZ" if !blocks.has(at, length.max(PACKED_HEADER)) => {
                self.cut_at = Some(at);
                return Ok(());
            }
            b"DZ" => {
                let header = blocks.bytes(at + HEADER, PACKED_HEADER - HEADER)?;
                let (method, mut fields) = (header[2], Fields(&header[4..]));
                let columns = fields.u32().unwrap_or(0) as usize;
                let (unpacked, size) = (fields.u64().unwrap_or(0), fields.u64().unwrap_or(0));
                ensure!(
                    method <= 5,
                    "the block at byte {at} is compressed by the unknown method {method}"
                );
                ensure!(
                    unpacked <= MAX_UNPACKED,
                    "the block at byte {at} unpacks to more than {} MiB",
                    MAX_UNPACKED >> 20
                );
                (
                    at + PACKED_HEADER,
                    unpacked,
                    Some(Packing {
                        method,
                        columns,
                        size,
                    }),
                )
            }
            b"DT" if is_open => (at + HEADER, open_size(blocks, at + HEADER)?, None),
            b"DT" | b"DV" | b"SD" => {
                self.cut_at = (!blocks.has(at, length)).then_some(blocks.length);
                (at + HEADER, length.min(blocks.length - at) - HEADER, None)
            }
            _ => bail!("the file is damaged: the block at byte {at} holds no samples"),
        };
        let start = self.length;
        self.fragments.push(Fragment {
            start,
            size,
            position,
            packing,
        });
        self.length = start.saturating_add(size);
        Ok(())
    }

    /// Where in the file the byte at `offset` is, or its block if that is packed.
    pub fn place(&self, offset: u64) -> u64 {
        let fragment = self.fragments.iter().rfind(|it| it.start <= offset);
        fragment.map_or(0, |it| {
            it.position + it.packing.map_or(offset - it.start, |_| 0)
        })
    }

    /// Unpacks a fragment. If they are read in turn, another thread does the next meanwhile.
    fn unpack(&mut self, index: usize) -> io::Result<()> {
        let is_in_turn = self
            .unpacked
            .iter()
            .any(|it| it.index.is_some_and(|last| last + 1 == index));
        let mut jobs = Vec::new();
        for (slot, index) in self
            .unpacked
            .iter_mut()
            .zip(index..)
            .take(1 + usize::from(is_in_turn))
        {
            let Some(&Fragment {
                size,
                position,
                packing: Some(packing),
                ..
            }) = self.fragments.get(index)
            else {
                break;
            };
            slot.index = None;
            slot.packed.clear();
            self.file.seek(SeekFrom::Start(position))?;
            self.file.take(packing.size).read_to_end(&mut slot.packed)?;
            jobs.push(move || {
                (slot.problem, slot.index) = (slot.fill(packing, size as usize).err(), Some(index))
            });
        }
        thread::scope(|scope| {
            // If no thread starts, that fragment is unpacked when it is needed.
            for job in jobs.drain(1..) {
                thread::Builder::new().spawn_scoped(scope, job).ok();
            }
            jobs.into_iter().for_each(|mut job| job());
        });
        Ok(())
    }
}

impl Unpacked {
    fn fill(&mut self, packing: Packing, size: usize) -> io::Result<()> {
        let packed = &self.packed[..];
        let mut source: Box<dyn Read> = match packing.method / 2 {
            0 => Box::new(flate2::bufread::ZlibDecoder::new(packed)),
            1 => Box::new(zstd::Decoder::with_buffer(packed)?),
            _ => Box::new(lz4_flex::frame::FrameDecoder::new(packed)),
        };
        let rows = size
            .checked_div(packing.columns)
            .filter(|_| packing.method % 2 == 1);
        let whole = rows.unwrap_or(0) * packing.columns;
        for (buffer, size) in [(&mut self.transposed, whole), (&mut self.bytes, size)] {
            // Fresh zeros take no memory until they are written.
            if buffer.len() < size {
                *buffer = vec![0; size];
            }
            buffer.truncate(size);
        }
        source.read_exact(&mut self.transposed)?;
        source.read_exact(&mut self.bytes[whole..])?;
        if source.read(&mut [0])? > 0 {
            return Err(io::Error::other("its length is not the stated one"));
        }
        if whole > 0 {
            interleave(&self.transposed, packing.columns, &mut self.bytes[..whole]);
        }
        Ok(())
    }
}

/// A block that was never closed ends where another starts, or where the written bytes do.
fn open_size(blocks: &Blocks, start: u64) -> Result<u64> {
    (&blocks.file).rewind()?;
    let mut window = Window::new(&blocks.file);
    let end = window.written_length(blocks.length)?;
    window.jump(start.next_multiple_of(8))?;
    while let Some(word) = window.peek(8)? {
        if let [b'#', b'#', b'A'..=b'Z', b'A'..=b'Z', 0, 0, 0, 0] = word {
            return Ok(window.position() - start);
        }
        window.skip(8)?;
    }
    Ok(end.saturating_sub(start))
}

impl Read for GroupBytes<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let is_before = |it: &Fragment| it.start.saturating_add(it.size) <= self.position;
        let index = self.fragments.partition_point(is_before);
        let Some(&fragment) = self.fragments.get(index) else {
            return Ok(0);
        };
        let offset = self.position - fragment.start;
        let read = match fragment.packing {
            None => {
                self.file
                    .seek(SeekFrom::Start(fragment.position + offset))?;
                self.file.take(fragment.size - offset).read(out)?
            }
            Some(_) => {
                let found = self.unpacked.iter().position(|it| it.index == Some(index));
                found.is_none().then(|| self.unpack(index)).transpose()?;
                let Unpacked { problem, bytes, .. } = &self.unpacked[found.unwrap_or(0)];
                if let Some(cause) = problem {
                    let at = fragment.position - PACKED_HEADER;
                    let message = format!(
                        "the file is damaged: the block at byte {at} cannot be unpacked: {cause}"
                    );
                    return Err(io::Error::other(message));
                }
                (&bytes[offset as usize..]).read(out)?
            }
        };
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for GroupBytes<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Start(position) = to else {
            return Err(io::ErrorKind::Unsupported.into());
        };
        self.position = position;
        Ok(position)
    }
}
