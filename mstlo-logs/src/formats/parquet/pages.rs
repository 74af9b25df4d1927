//! Finds the pages of a column, checks them and unpacks them.

use std::io::{Cursor, Read};

use anyhow::{Context as _, Result, bail, ensure};
use brotli_decompressor::{BrotliResult, brotli_decode};

use super::thrift::Struct;
use crate::cells::binary::Fields;
use crate::formats::streams::MAX_EXPANSION;
use crate::input::RandomFile;

pub const DAMAGED: &str = "a page is damaged";
const NOT_UNPACKED: &str = "a page cannot be unpacked";
const ZSTD: u8 = 6;

/// Past this size, a column of a row group may unpack to [`MAX_EXPANSION`] times its packed size.
const ANY_EXPANSION_UP_TO: u64 = 256 << 20;

/// The pages that one column has in one row group, as far as they are still to be read.
#[derive(Clone, Copy, Default)]
pub struct Chunk {
    position: u64,
    packed_size: u64,
    unpacked_size: u64,
    /// The most that this may be.
    allowance: u64,
    codec: u8,
    /// Why it cannot be read.
    problem: Option<&'static str>,
    /// Its values and nulls, and its empty lists.
    pub entries: u64,
}

impl Chunk {
    pub fn of(column: &Struct) -> Option<Self> {
        let details = column.part(3)?;
        let first_data: u64 = details.number(9)?;
        // Some writers give 0 where there is no dictionary.
        let dictionary = details.number(11).filter(|&it| 0 < it && it < first_data);
        let packed_size: u64 = details.number(7)?;
        let problem = match (column.bytes(1), column.part(8)) {
            (Some([_, ..]), _) => Some("its values are in another file"),
            (_, Some(_)) => Some("it is encrypted"),
            _ => None,
        };
        Some(Self {
            position: dictionary.unwrap_or(first_data),
            packed_size,
            allowance: packed_size
                .saturating_mul(MAX_EXPANSION)
                .max(ANY_EXPANSION_UP_TO),
            unpacked_size: details.number(6)?,
            codec: details.number(4)?,
            problem,
            entries: details.number(5)?,
        })
    }
}

/// What the header of a page says.
pub struct PageHeader {
    pub kind: PageKind,
    pub entries: usize,
    pub encoding: u8,
    /// The most bytes that its values may take once they are decoded.
    pub allowance: usize,
}

/// Repetition levels come first, then definition levels, and then values.
pub enum PageKind {
    Dictionary,
    /// With the encoding of each kind of levels.
    Version1([u8; 2]),
    /// With the bytes of each kind of levels, which are never compressed.
    Version2([usize; 2]),
}

/// One thread's reader of a file.
pub struct Pages {
    file: RandomFile,
    packed: Vec<u8>,
    zstd: zstd::bulk::Decompressor<'static>,
}

impl Pages {
    pub fn new(file: &RandomFile) -> Self {
        Self {
            file: file.clone(),
            packed: Vec::new(),
            zstd: Default::default(),
        }
    }

    /// Takes the next page from `chunk`, and unpacks it to `page`. `None` is one of another use.
    pub fn next(&mut self, chunk: &mut Chunk, page: &mut Vec<u8>) -> Result<Option<PageHeader>> {
        chunk.problem.map_or(Ok(()), |problem| bail!(problem))?;
        let is_there = self.file.has(chunk.position, chunk.packed_size);
        ensure!(is_there, "it goes past the end of the file");
        let allowance = chunk.allowance;
        ensure!(
            chunk.unpacked_size <= allowance,
            "it unpacks to over {MAX_EXPANSION} times its size, as a decompression bomb does; if you \
             trust it, save it with smaller row groups"
        );
        // Nothing says how long a header is, and its statistics may be long texts.
        let mut start = self
            .file
            .slice(chunk.position, chunk.packed_size.min(256))?;
        while Struct::take(&mut Fields(&start)).is_none() {
            let size = start.len() as u64;
            ensure!(size < chunk.packed_size, DAMAGED);
            start = self
                .file
                .slice(chunk.position, chunk.packed_size.min(size * 16))?;
        }
        let mut rest = Fields(&start);
        let header = Struct::take(&mut rest).context(DAMAGED)?;
        let header_size = (start.len() - rest.0.len()) as u64;
        let unpacked: usize = header.number(2).context(DAMAGED)?;
        let packed: u64 = header.number(3).context(DAMAGED)?;
        let whole = header_size + packed;
        ensure!(
            whole <= chunk.packed_size && unpacked as u64 <= allowance,
            DAMAGED
        );
        let body = &mut self.packed;
        self.file.load(chunk.position + header_size, packed, body)?;
        let is_intact = |sum: i64| crc32fast::hash(body) == sum as u32;
        ensure!(
            header.number(4).is_none_or(is_intact),
            "a page has a wrong checksum"
        );
        chunk.position += whole;
        chunk.packed_size -= whole;
        if header.number(1) == Some(1) {
            return Ok(None);
        }

        let (details, is_compressed) = page_header(&header, allowance as usize).context(DAMAGED)?;

        if chunk.codec == 0 || !is_compressed {
            std::mem::swap(body, page);
            return Ok(Some(details));
        }
        let levels = match details.kind {
            PageKind::Version2([repetition, definition]) => repetition.saturating_add(definition),
            PageKind::Dictionary | PageKind::Version1(_) => 0,
        };
        ensure!(levels <= body.len().min(unpacked), DAMAGED);
        let (levels, from) = body.split_at(levels);
        if chunk.codec == ZSTD && unpacked > levels.len() {
            // This writes to memory that need not be cleared first.
            levels.clone_into(page);
            page.reserve(unpacked - levels.len());
            let mut to = Cursor::new(page);
            to.set_position(levels.len() as u64);
            let size = self.zstd.decompress_to_buffer(from, &mut to).ok();
            ensure!(size == Some(unpacked - levels.len()), NOT_UNPACKED);
            return Ok(Some(details));
        }
        page.resize(unpacked, 0);
        page[..levels.len()].copy_from_slice(levels);
        let to = &mut page[levels.len()..];
        let size = match chunk.codec {
            _ if to.is_empty() => Some(0),
            1 => snap::raw::Decoder::new().decompress(from, to).ok(),
            2 => fill(&mut flate2::bufread::MultiGzDecoder::new(from), to),
            4 => {
                let outcome = brotli_decode(from, to);
                matches!(outcome.result, BrotliResult::ResultSuccess)
                    .then_some(outcome.decoded_size)
            }
            // Writers have taken this codec for three different things.
            5 => hadoop_lz4(from, to)
                .or_else(|| fill(&mut lz4_flex::frame::FrameDecoder::new(from), to))
                .or_else(|| lz4_flex::block::decompress_into(from, to).ok()),
            7 => lz4_flex::block::decompress_into(from, to).ok(),
            _ => bail!("it is compressed with LZO or an unknown codec, which is not read"),
        };
        ensure!(size == Some(to.len()), NOT_UNPACKED);
        Ok(Some(details))
    }
}

/// A page's header, and whether its values are compressed if the chunk is.
fn page_header(header: &Struct, allowance: usize) -> Option<(PageHeader, bool)> {
    let (details, kind, encoding) = match header.number(1)? {
        0 => {
            let details = header.part(5)?;
            let kind = PageKind::Version1([details.number(4)?, details.number(3)?]);
            (details, kind, 2)
        }
        2 => (header.part(7)?, PageKind::Dictionary, 2),
        3 => {
            let details = header.part(8)?;
            let kind = PageKind::Version2([details.number(6)?, details.number(5)?]);
            (details, kind, 4)
        }
        _ => return None,
    };
    let header = PageHeader {
        kind,
        entries: details.number(1)?,
        encoding: details.number(encoding)?,
        allowance,
    };
    Some((header, details.number(7) != Some(0)))
}

/// Reads all of `from`, if that is just enough for `to`.
fn fill(from: &mut dyn Read, to: &mut [u8]) -> Option<usize> {
    from.read_exact(to).ok()?;
    (from.read(&mut [0]).ok()? == 0).then_some(to.len())
}

/// Blocks that each follow their two sizes.
fn hadoop_lz4(from: &[u8], to: &mut [u8]) -> Option<usize> {
    let (mut from, mut filled) = (Fields(from), 0);
    while !from.0.is_empty() {
        let [unpacked, packed] = [from.array()?, from.array()?].map(u32::from_be_bytes);
        let part = to.get_mut(filled..)?.get_mut(..unpacked as usize)?;
        let size = lz4_flex::block::decompress_into(from.bytes(packed as usize)?, part).ok()?;
        filled += Some(size).filter(|&size| size == part.len())?;
    }
    Some(filled)
}
