//! MCAP files. See <https://mcap.dev/spec>.
//!
//! The records are split here, as the `mcap` crate needs three macro crates and a C library to build.

mod records;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};

use self::records::{
    CHANNEL, CHUNK_INDEX, MESSAGE, McapFile, RECORD_HEADER, SCHEMA, STATISTICS, Walk,
};
use super::catalog::{Catalog, Schema};
use super::recording::{Interest, Messages, Pace, Visit};
use super::storage::MCAP_MAGIC;
use crate::cells::binary::Fields;
use crate::context::Context;
use crate::input::RandomFile;
use crate::rows::Extent;

const INCOMPLETE: &str = "the file is damaged: a record ends before its fields do";

pub struct Mcap {
    /// A bag may have more files than can be open at once.
    path: PathBuf,
    /// A recorder may still be adding to it.
    length: u64,

    /// The topic of each channel.
    topics: Vec<Option<usize>>,
    indexed_chunks: u64,
}

/// A file's schemas and channels.
#[derive(Default)]
struct McapDeclarations {
    schemas: HashMap<u16, Schema>,
    /// Each one's schema, topic and encoding.
    channels: BTreeMap<u16, (u16, String, String)>,
    stated_channels: Option<u32>,
    indexed_chunks: u64,
}

impl McapDeclarations {
    fn take(&mut self, opcode: u8, body: &[u8]) -> Option<()> {
        let mut fields = Fields(body);
        match opcode {
            SCHEMA => {
                let id = fields.u16()?;
                let schema = Schema {
                    name: fields.text()?,
                    encoding: fields.text()?,
                    text: fields.text()?,
                };
                self.schemas.entry(id).or_insert(schema);
            }
            CHANNEL => {
                let id = fields.u16()?;
                let channel = (fields.u16()?, fields.text()?, fields.text()?);
                self.channels.entry(id).or_insert(channel);
            }
            CHUNK_INDEX => self.indexed_chunks += 1,
            STATISTICS => self.stated_channels = Some(fields.skip(10)?.u32()?),
            _ => {}
        }
        Some(())
    }

    /// A summary need not repeat them all.
    fn is_complete(&self) -> bool {
        let mut schemas = self.channels.values().map(|(schema, ..)| schema);
        !self.channels.is_empty()
            && self.stated_channels == Some(self.channels.len() as u32)
            && schemas.all(|id| *id == 0 || self.schemas.contains_key(id))
    }
}

impl Mcap {
    pub fn open(path: &Path, catalog: &mut Catalog, context: &Context) -> Result<Self> {
        let file = McapFile::new(RandomFile::open(path)?)?;
        let mut declared = McapDeclarations::default();
        file.summary(&mut |opcode, body| declared.take(opcode, body).context(INCOMPLETE))?;
        if !declared.is_complete() {
            let mut walk = Walk {
                wanted: &[],
                skipped: &[],
                chunks: 0,
                pace: Pace::new(context, false),
                take: &mut |opcode, body| declared.take(opcode, body).context(INCOMPLETE),
            };
            file.data(&mut walk)?;
        }
        catalog.has_signed_bytes =
            writer(&file.file.head(256)?).is_some_and(|it| it.starts_with("rosbags"));
        let (mut topics, unknown) = (Vec::new(), Schema::default());
        for (&id, (schema, name, encoding)) in &declared.channels {
            let schema = declared.schemas.get(schema).unwrap_or(&unknown);
            topics.resize(id.into(), None);
            topics.push(Some(catalog.topic(name, encoding, schema)));
        }
        Ok(Self {
            path: path.into(),
            length: file.file.length,
            topics,
            indexed_chunks: declared.indexed_chunks,
        })
    }

    /// Visits the first and last time of each chunk that the index shows to have no wanted
    /// message, and gives the positions of those chunks.
    fn pass_over_chunks(
        &self,
        file: &McapFile,
        wanted: &[bool],
        visit: &mut Visit,
    ) -> Result<Vec<u64>> {
        let take = |body: &[u8]| {
            let mut fields = Fields(body);
            let (start, end, position) = (fields.u64()?, fields.u64()?, fields.u64()?);
            let entries = fields.skip(8)?.counted()?.chunks_exact(10);
            let mut channels = entries.filter_map(|entry| Fields(entry).u16().map(usize::from));
            let is_needless = channels.clone().all(|id| wanted.get(id) == Some(&false));
            let first = channels.next().filter(|_| is_needless);
            let topic = first.and_then(|id| self.topics[id]);
            Some((nanos(start), nanos(end), position, topic))
        };
        let mut chunks = Vec::new();
        file.summary(&mut |opcode, body| {
            if opcode == CHUNK_INDEX {
                chunks.push(take(body).context(INCOMPLETE)?);
            }
            Ok(())
        })?;
        chunks.sort_unstable();
        // After a long gap, it takes every time to tell the strays.
        let is_short = |from: i64, to: i64| to - from <= Extent::LONG_GAP;
        if !chunks.iter().all(|chunk| is_short(chunk.0, chunk.1))
            || !chunks.windows(2).all(|pair| is_short(pair[0].1, pair[1].0))
        {
            return Ok(Vec::new());
        }
        let mut positions = Vec::new();
        for (start, end, position, topic) in chunks {
            if let Some(topic) = topic {
                visit(topic, start, &[])?;
                visit(topic, end, &[])?;
                positions.push(position);
            }
        }
        positions.sort_unstable();
        Ok(positions)
    }
}

/// The library that the header names, after the profile.
fn writer(start: &[u8]) -> Option<String> {
    let mut header = Fields(start.get(MCAP_MAGIC.len() + RECORD_HEADER..)?);
    header.counted().and_then(|_| header.text())
}

fn nanos(time: u64) -> i64 {
    time.try_into().unwrap_or(i64::MAX)
}

impl Messages for Mcap {
    fn scan(&self, interest: &Interest, context: &Context, visit: &mut Visit) -> Result<()> {
        let mut file = RandomFile::open(&self.path)?;
        file.length = self.length;
        let file = McapFile::new(file)?;
        let is_wanted = |topic: &Option<usize>| topic.is_some_and(|topic| interest.contents[topic]);
        let wanted: Vec<_> = self.topics.iter().map(is_wanted).collect();
        let skipped = match interest.is_census {
            true => Vec::new(),
            false => self.pass_over_chunks(&file, &wanted, visit)?,
        };
        let mut take = |opcode, body: &[u8]| {
            if opcode != MESSAGE {
                return Ok(());
            }
            let mut fields = Fields(body);
            let header = (fields.u16(), fields.u32(), fields.u64(), fields.u64());
            let (Some(channel), _, Some(log_time), _) = header else {
                bail!(INCOMPLETE);
            };
            let Some(&Some(topic)) = self.topics.get(usize::from(channel)) else {
                bail!(
                    "the file is damaged: a message is on channel {channel}, which is not declared"
                );
            };
            visit(topic, nanos(log_time), fields.0)
        };
        let mut walk = Walk {
            wanted: &wanted,
            skipped: &skipped,
            chunks: 0,
            pace: Pace::new(context, true),
            take: &mut take,
        };
        if let Some(warning) = file.data(&mut walk)? {
            context.warn_as("cut-off", warning);
        }
        // No checksum covers a chunk's own opcode, and unknown records are passed over.
        let (found, listed) = (walk.chunks, self.indexed_chunks);
        ensure!(
            found >= listed,
            "the file is damaged: it has {found} of the {listed} chunks that its index lists"
        );
        Ok(())
    }
}
