//! The samples of a data group as one run of bytes, though they are in many blocks, packed or not.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};
use std::mem;
use std::ops::RangeInclusive;
use std::thread::{self, JoinHandle};

use anyhow::{Result, bail, ensure};

use super::blocks::{Blocks, HEADER, header};
use crate::cells::binary::{Fields, interleave};
use crate::cells::decode;
use crate::input::RandomFile;
use crate::recordings::files::window::{Jump, Window};
use crate::text::quoted;

/// The format allows 4 MiB, but some writers pack more at once.
const MAX_UNPACKED: u64 = 256 << 20;
/// A packed block has its method, a parameter and two lengths before its bytes.
const PACKED_HEADER: u64 = HEADER + 24;
/// A smaller block is not worth a thread, and several larger ones would take too much memory.
const THREADED_SIZES: RangeInclusive<u64> = 128 << 10..=16 << 20;

/// The bytes of one block.
#[derive(Clone, Copy, Default)]
struct Fragment {
    /// How many bytes come before it in the run, and how many it adds.
    start: u64,
    size: u64,
    /// Where they are in the file.
    position: u64,
    /// The method and the packed size, if they are packed.
    packing: Option<(u8, u64)>,
    /// If they were transposed, the length of a row.
    columns: usize,
}

pub struct GroupBytes {
    file: RandomFile,
    fragments: Vec<Fragment>,
    pub length: u64,
    /// Where in the file the bytes stop short.
    pub cut_at: Option<u64>,
    /// So many fragments after the one that is read are unpacked meanwhile.
    pub ahead: usize,
    position: u64,
    /// The index of the fragment that was unpacked last, and its bytes, which may be transposed.
    unpacked: (Option<usize>, Vec<u8>),
    unpacking: HashMap<usize, JoinHandle<io::Result<Vec<u8>>>>,
}

/// The blocks that a link to samples stands for, in order; or why they cannot be read.
pub fn list_blocks(blocks: &mut Blocks, link: u64) -> Result<Result<Vec<u64>, String>> {
    if link == 0 || !blocks.file.has(link, HEADER) {
        return Ok(Ok(Vec::from_iter((link != 0).then_some(link))));
    }
    let first = match &header(blocks.file, link)?.0 {
        b"HL" => blocks.any(link)?.link(0),
        b"DL" => link,
        b"DT" | b"DV" | b"SD" | b"DZ" => return Ok(Ok(vec![link])),
        b"LD" => return Ok(Err("it is stored by columns, which is not read".into())),
        other => {
            let kind = quoted(&decode(other));
            let problem = format!("its samples are in a block of the unknown kind {kind}");
            return Ok(Err(problem));
        }
    };
    let lists = blocks.list(first, b"DL")?;
    let links = lists.iter().flat_map(|list| list.links.iter().skip(1));
    Ok(Ok(links.copied().filter(|&link| link != 0).collect()))
}

impl GroupBytes {
    /// If `is_open`, the length of the last block was never filled in.
    pub fn new(file: &RandomFile, positions: &[u64], is_open: bool) -> Result<Self> {
        let mut data = Self {
            file: file.clone(),
            fragments: Vec::new(),
            length: 0,
            cut_at: None,
            ahead: 0,
            position: 0,
            unpacked: Default::default(),
            unpacking: HashMap::new(),
        };
        for (index, &position) in positions.iter().enumerate() {
            if data.cut_at.is_none() {
                data.add(position, is_open && index + 1 == positions.len())?;
            }
        }
        Ok(data)
    }

    /// All the bytes of a file that has no blocks.
    pub fn whole(file: &RandomFile) -> Result<Self> {
        let mut data = Self::new(file, &[], false)?;
        data.fragments.push(Fragment::default());
        data.fragments[0].size = file.length;
        Ok(data)
    }

    fn add(&mut self, at: u64, is_open: bool) -> Result<()> {
        let (file, mut new) = (&self.file, Fragment::default());
        if !file.has(at, HEADER) {
            self.cut_at = Some(file.length);
            return Ok(());
        }
        let (kind, length, _) = header(file, at)?;
        (new.start, new.position) = (self.length, at + HEADER);
        match &kind {
            b"DZ" if !file.has(at, length.max(PACKED_HEADER)) => self.cut_at = Some(at),
            b"DZ" => {
                let header = file.slice(at + HEADER, PACKED_HEADER - HEADER)?;
                let (method, mut fields) = (header[2], Fields(&header[4..]));
                // The method's lowest bit says that the bytes were transposed first.
                new.columns = fields.u32().filter(|_| method % 2 == 1).unwrap_or(0) as usize;
                (new.position, new.size) = (at + PACKED_HEADER, fields.u64().unwrap_or(0));
                new.packing = fields.u64().map(|size| (method / 2, size));
                ensure!(
                    method <= 5,
                    "the block at byte {at} is compressed by the unknown method {method}"
                );
                ensure!(
                    new.size <= MAX_UNPACKED,
                    "the block at byte {at} unpacks to more than {} MiB",
                    MAX_UNPACKED >> 20
                );
            }
            b"DT" if is_open => new.size = open_size(file, new.position)?,
            b"DT" | b"DV" | b"SD" => {
                self.cut_at = (!file.has(at, length)).then_some(file.length);
                new.size = length.min(file.length - at) - HEADER;
            }
            _ => bail!("the file is damaged: the block at byte {at} holds no samples"),
        }
        self.fragments.extend((new.size > 0).then_some(new));
        self.length = new.start.saturating_add(new.size);
        Ok(())
    }

    /// Where in the file the byte at `offset` is, or its block if that is packed.
    pub fn place(&self, offset: u64) -> u64 {
        let fragment = self.fragments.iter().rfind(|it| it.start <= offset);
        fragment.map_or(self.cut_at.unwrap_or(0), |it| {
            it.position + it.packing.map_or(offset - it.start, |_| 0)
        })
    }

    fn unpack(&mut self, index: usize) -> io::Result<()> {
        let (_, mut spare) = mem::take(&mut self.unpacked);
        for (later, &fragment) in (index + 1..)
            .zip(&self.fragments[index + 1..])
            .take(self.ahead)
        {
            let is_worthwhile =
                fragment.packing.is_some() && THREADED_SIZES.contains(&fragment.size);
            if is_worthwhile && !self.unpacking.contains_key(&later) {
                let (file, buffer) = (self.file.clone(), mem::take(&mut spare));
                // If no thread starts, that fragment is unpacked when it is needed.
                let thread = thread::Builder::new().spawn(move || fragment.unpack(&file, buffer));
                self.unpacking.extend(thread.map(|thread| (later, thread)));
            }
        }
        let done = self.unpacking.remove(&index).and_then(|it| it.join().ok());
        let bytes = done.unwrap_or_else(|| self.fragments[index].unpack(&self.file, spare));
        let at = self.fragments[index].position - PACKED_HEADER;
        let damaged = format!("the file is damaged: the block at byte {at} cannot be unpacked");
        let bytes = bytes.map_err(|cause| io::Error::other(format!("{damaged}: {cause}")))?;
        self.unpacked = (Some(index), bytes);
        Ok(())
    }
}

impl Fragment {
    /// Its bytes, in `buffer` if that is large enough.
    fn unpack(self, file: &RandomFile, mut buffer: Vec<u8>) -> io::Result<Vec<u8>> {
        let (method, size) = self.packing.unwrap_or_default();
        let packed = file.at(self.position).take(size);
        let packed = BufReader::with_capacity(size.clamp(1, 256 << 10) as usize, packed);
        let mut source: Box<dyn Read> = match method {
            0 => Box::new(flate2::bufread::ZlibDecoder::new(packed)),
            1 => Box::new(zstd::Decoder::with_buffer(packed)?),
            _ => Box::new(lz4_flex::frame::FrameDecoder::new(packed)),
        };
        // Fresh zeros take no memory until they are written.
        if buffer.len() < self.size as usize {
            buffer = vec![0; self.size as usize];
        }
        buffer.truncate(self.size as usize);
        source.read_exact(&mut buffer)?;
        match source.read(&mut [0])? {
            0 => Ok(buffer),
            _ => Err(io::Error::other("its length is not the stated one")),
        }
    }
}

/// Reads from `offset` of what `bytes` were before their whole rows of `columns` were transposed.
fn read_rows(bytes: &[u8], columns: usize, offset: usize, out: &mut [u8]) -> io::Result<usize> {
    let rows = bytes.len().checked_div(columns).unwrap_or(0);
    if offset >= rows * columns {
        return (&bytes[offset..]).read(out);
    }
    let (row, place) = (offset / columns, offset % columns);
    if let (0, size @ 1..) = (place, (out.len() / columns).min(rows - row) * columns) {
        interleave(&bytes[..rows * columns], columns, row, &mut out[..size]);
        return Ok(size);
    }
    for (byte, place) in out.iter_mut().zip(place..columns) {
        *byte = bytes[place * rows + row];
    }
    Ok(out.len().min(columns - place))
}

/// A block that was never closed ends where another starts, or where the written bytes do.
fn open_size(file: &RandomFile, start: u64) -> Result<u64> {
    let mut window = Window::at(file, start.next_multiple_of(8));
    while let Some(word) = window.peek(8)? {
        if let [b'#', b'#', b'A'..=b'Z', b'A'..=b'Z', 0, 0, 0, 0] = word {
            return Ok(window.position() - start);
        }
        window.skip(8)?;
    }
    Ok(file.written_length()?.saturating_sub(start))
}

impl Read for GroupBytes {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let is_before = |it: &Fragment| it.start.saturating_add(it.size) <= self.position;
        let index = self.fragments.partition_point(is_before);
        let Some(&fragment) = self.fragments.get(index) else {
            return Ok(0);
        };
        let offset = self.position - fragment.start;
        let read = if fragment.packing.is_none() {
            let rest = self.file.at(fragment.position + offset);
            rest.take(fragment.size - offset).read(out)?
        } else {
            if self.unpacked.0 != Some(index) {
                self.unpack(index)?;
            }
            read_rows(&self.unpacked.1, fragment.columns, offset as usize, out)?
        };
        self.position += read as u64;
        Ok(read)
    }
}

impl Jump for GroupBytes {
    fn jump(&mut self, position: u64) {
        self.position = position;
    }
}
