//! The linked blocks of an MDF 4 file.

use std::collections::HashSet;

use anyhow::{Context as _, Result, ensure};

use crate::cells::binary::{Fields, until_zero};
use crate::cells::decode;
use crate::input::RandomFile;
use crate::text::quoted;

/// An identifier, a length and a count of links.
pub const HEADER: u64 = 24;
/// The most that a block may take, unless it holds samples.
const MAX_BLOCK: u64 = 16 << 20;

/// A block that holds no samples.
pub struct MdfBlock {
    pub position: u64,
    pub kind: [u8; 2],
    pub links: Vec<u64>,
    pub data: Vec<u8>,
}

impl MdfBlock {
    /// A link that the block lacks leads nowhere.
    pub fn link(&self, index: usize) -> u64 {
        self.links.get(index).copied().unwrap_or(0)
    }

    /// Reads the fields after the links.
    pub fn parse<'a, T>(&'a self, read: impl FnOnce(&mut Fields<'a>) -> Option<T>) -> Result<T> {
        let at = self.position;
        read(&mut Fields(&self.data)).with_context(|| {
            format!("the file is damaged at byte {at}: a block ends before its fields do")
        })
    }
}

fn require(file: &RandomFile, position: u64, length: u64) -> Result<Vec<u8>> {
    ensure!(
        file.has(position, length),
        "the file is cut off or damaged: it has {} bytes, and needs the block at byte {position}",
        file.length
    );
    Ok(file.slice(position, length)?)
}

/// The kind, length and number of links of the block at `position`.
pub fn header(file: &RandomFile, position: u64) -> Result<([u8; 2], u64, u64)> {
    let header = require(file, position, HEADER)?;
    let mut fields = Fields(&header[8..]);
    let (length, links) = (fields.u64().unwrap_or(0), fields.u64().unwrap_or(0));
    ensure!(
        header.starts_with(b"##") && length >= HEADER && links <= (length - HEADER) / 8,
        "the file is damaged: there is no block at byte {position}"
    );
    Ok(([header[2], header[3]], length, links))
}

pub struct Blocks<'a> {
    pub file: &'a RandomFile,
    /// How many more bytes may be read. Blocks may be shared, so a small file could cost much.
    allowance: u64,
}

impl<'a> Blocks<'a> {
    pub fn new(file: &'a RandomFile) -> Self {
        let allowance = file.length.saturating_mul(16).saturating_add(64 << 20);
        Self { file, allowance }
    }

    pub fn any(&mut self, position: u64) -> Result<MdfBlock> {
        let (kind, length, links) = header(self.file, position)?;
        ensure!(
            length <= MAX_BLOCK.min(self.allowance),
            "the file is damaged: the block at byte {position} is too large, or linked too often"
        );
        self.allowance -= length;
        let mut data = require(self.file, position + HEADER, length - HEADER)?;
        let links = data[..links as usize * 8].as_chunks().0.iter();
        let links = Vec::from_iter(links.copied().map(u64::from_le_bytes));
        data.drain(..links.len() * 8);
        Ok(MdfBlock {
            position,
            kind,
            links,
            data,
        })
    }

    pub fn get(&mut self, position: u64, kind: &[u8; 2]) -> Result<MdfBlock> {
        let block = self.any(position)?;
        ensure!(
            block.kind == *kind,
            "the file is damaged: the block at byte {position} is {}, and not {}",
            quoted(&decode(&block.kind)),
            quoted(&decode(kind))
        );
        Ok(block)
    }

    /// The blocks from `position` on, of which each links to the next.
    pub fn list(&mut self, mut position: u64, kind: &[u8; 2]) -> Result<Vec<MdfBlock>> {
        let (mut blocks, mut seen) = (Vec::new(), HashSet::new());
        while position != 0 {
            ensure!(
                seen.insert(position),
                "the file is damaged: the block at byte {position} follows itself"
            );
            let block = self.get(position, kind)?;
            position = block.link(0);
            blocks.push(block);
        }
        Ok(blocks)
    }

    /// The text that a link leads to, which is empty if it leads nowhere.
    pub fn text(&mut self, position: u64) -> Result<String> {
        if position == 0 {
            return Ok(String::new());
        }
        Ok(decode(until_zero(&self.any(position)?.data)).into_owned())
    }
}
