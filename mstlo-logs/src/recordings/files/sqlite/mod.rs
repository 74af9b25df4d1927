//! rosbag2's SQLite files.

mod salvage;

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use tempfile::TempDir;

use self::salvage::Pages;
use super::catalog::{Catalog, Schema};
use super::recording::{Interest, Messages, Pace, Visit, warn_cut_off};
use super::window::{Window, head};
use crate::context::Context;
use crate::text::count;

/// The files in which SQLite keeps what a crash interrupted.
const JOURNALS: [&str; 2] = ["-wal", "-journal"];
const COPY_FAILED: &str = "cannot make a temporary copy (TMPDIR names its folder)";

pub struct Sqlite {
    path: PathBuf,
    /// Holds the copy of a file that has to be repaired. The user's is never written to.
    copy: Option<TempDir>,
    length: u64,
    /// What is left of a file that was cut off.
    remains: Option<Pages>,
    /// Each identifier in the file, in order, and its topic.
    topics: Vec<(i64, usize)>,
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The whole pages, if the file has fewer than it says or its last are unwritten.
fn remains(path: &Path, length: u64) -> Result<Option<Pages>> {
    let header = head(path, 32)?;
    ensure!(header.len() == 32, "the recording is cut off in its header");
    let page = match u16::from_be_bytes([header[16], header[17]]) {
        1 => 1 << 16,
        size @ 512.. => u64::from(size),
        size => bail!("the file is damaged: its pages are said to have {size} bytes"),
    };
    let pages = u32::from_be_bytes([header[28], header[29], header[30], header[31]]);
    let is_short = length < u64::from(pages) * page || !length.is_multiple_of(page);
    let written = Window::new(File::open(path)?).written_length(length)?;
    // A large message may end in zeros, but a page of them has at least a pointer at its start,
    // unless it is the message's last.
    let is_unwritten = length - written > 2 * page;
    let whole = if is_unwritten { written } else { length };
    Ok((is_short || is_unwritten).then_some(Pages {
        size: page as usize,
        usable: page as usize - usize::from(header[20]),
        count: whole / page,
    }))
}

impl Sqlite {
    pub fn open(path: &Path, catalog: &mut Catalog) -> Result<Self> {
        let length = fs::metadata(path)?.len();
        let has_content = |suffix: &&str| {
            fs::metadata(with_suffix(path, suffix)).is_ok_and(|journal| journal.len() > 0)
        };
        let journals: Vec<_> = JOURNALS.into_iter().filter(has_content).collect();
        let mut bag = Self {
            path: path.into(),
            copy: None,
            length,
            remains: if journals.is_empty() {
                remains(path, length)?
            } else {
                None
            },
            topics: Vec::new(),
        };
        if bag.remains.is_some() || !journals.is_empty() {
            bag.work_on_copy(&journals).context(COPY_FAILED)?;
        }
        let damaged = match bag.remains {
            Some(_) => "the recording is cut off before its list of topics",
            None => "cannot read the bag's topics",
        };
        bag.topics = topics(
            &bag.connect().context(damaged)?,
            bag.remains.is_some(),
            catalog,
        )
        .context(damaged)?;
        Ok(bag)
    }

    fn work_on_copy(&mut self, journals: &[&str]) -> Result<()> {
        let folder = TempDir::new()?;
        let copy = folder.path().join("bag.db3");
        let copy_file = |suffix: &str, length: u64| {
            let mut original = File::open(with_suffix(&self.path, suffix))?.take(length);
            io::copy(
                &mut original,
                &mut File::create(with_suffix(&copy, suffix))?,
            )
        };
        // SQLite would read the missing part of a page as zeros.
        copy_file("", self.remains.map_or(u64::MAX, Pages::length))?;
        for journal in journals {
            copy_file(journal, u64::MAX)?;
        }
        (self.path, self.copy) = (copy, Some(folder));
        Ok(())
    }

    fn connect(&self) -> Result<Connection> {
        let connection = if self.copy.is_some() {
            Connection::open(&self.path)?
        } else {
            // Without `immutable`, SQLite may put files beside the bag.
            let path = std::path::absolute(&self.path)?;
            let bytes = path.as_os_str().as_encoded_bytes().iter();
            let escaped: String = bytes.map(|byte| format!("%{byte:02x}")).collect();
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
                | OpenFlags::SQLITE_OPEN_URI
                | OpenFlags::SQLITE_OPEN_NO_MUTEX;
            Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?
        };
        if self.remains.is_some() {
            // This also lets SQLite open a file that is shorter than it says.
            connection.pragma_update(None, "writable_schema", true)?;
        }
        Ok(connection)
    }
}

/// A view of that name could be any computation.
fn has_table(connection: &Connection, name: &str) -> Result<bool> {
    let query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?";
    Ok(connection.prepare(query)?.exists([name])?)
}

fn topics(
    connection: &Connection,
    is_cut: bool,
    catalog: &mut Catalog,
) -> Result<Vec<(i64, usize)>> {
    ensure!(
        has_table(connection, "topics")? && has_table(connection, "messages")?,
        "this SQLite file has no tables `topics` and `messages`, so it is no ROS 2 bag"
    );
    let query = "SELECT 1 FROM schema WHERE ros_distro = 'rosbags'";
    // Older bags lack the table, or the column.
    let is_converted = || connection.prepare(query)?.exists([]);
    catalog.has_signed_bytes = has_table(connection, "schema")? && is_converted() == Ok(true);
    let mut schemas = HashMap::new();
    if has_table(connection, "message_definitions")? {
        let query =
            "SELECT topic_type, encoding, encoded_message_definition FROM message_definitions";
        let mut statement = connection.prepare(query)?;
        let mut rows = statement.query([])?;
        // Those of topics that came late may be lost with the end of the file.
        while let Some(row) = rows
            .next()
            .or_else(|error| is_cut.then_some(None).ok_or(error))?
        {
            let schema = Schema {
                name: row.get(0)?,
                encoding: row.get(1)?,
                text: String::from_utf8_lossy(row.get_ref(2)?.as_bytes()?).into_owned(),
            };
            schemas.insert(schema.name.clone(), schema);
        }
    }
    let query = "SELECT id, name, type, serialization_format FROM topics ORDER BY id";
    let mut statement = connection.prepare(query)?;
    let topics = statement.query_map([], |row| {
        let (topic, name, encoding): (String, String, String) =
            (row.get(1)?, row.get(2)?, row.get(3)?);
        let schema = schemas.entry(name.clone()).or_insert(Schema {
            name,
            ..Schema::default()
        });
        Ok((row.get(0)?, catalog.topic(&topic, &encoding, schema)))
    })?;
    Ok(topics.collect::<Result<_, _>>()?)
}

impl Sqlite {
    /// Takes the topic and time of each message, and the bytes of those that are wanted.
    fn query(
        &self,
        wanted: &[i64],
        pace: &mut Pace,
        mut take: impl FnMut(i64, i64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let connection = self.connect()?;
        let wanted: Vec<_> = wanted.iter().map(i64::to_string).collect();
        // In the table's own order, which needs no index.
        let mut statement = connection.prepare(&format!(
            "SELECT topic_id, timestamp, CASE WHEN topic_id IN ({}) THEN data ELSE length(data) END \
             FROM messages NOT INDEXED",
            wanted.join(",")
        ))?;
        let mut rows = statement.query([])?;
        let (mut position, mut read) = (0_u64, 0);
        let damaged = |read| format!("the file is damaged after {}", count(read, "message"));
        while let Some(row) = rows
            .next()
            .map_err(|error| anyhow!("{}: {error}", damaged(read)))?
        {
            let (ValueRef::Integer(id), ValueRef::Integer(time)) =
                (row.get_ref(0)?, row.get_ref(1)?)
            else {
                bail!("{}: the next has no topic or no time", damaged(read));
            };
            let (bytes, size) = match row.get_ref(2)? {
                ValueRef::Blob(bytes) => (bytes, bytes.len() as u64),
                other => (&[][..], other.as_i64().map_or(0, i64::unsigned_abs)),
            };
            take(id, time, bytes)?;
            read += 1;
            // About what a row and its index entry take.
            position = position.saturating_add(size + 32);
            pace.reach(position.min(self.length))?;
        }
        Ok(())
    }
}

impl Messages for Sqlite {
    fn scan(&self, interest: &Interest, context: &Context, visit: &mut Visit) -> Result<()> {
        let wanted = self
            .topics
            .iter()
            .filter(|&&(_, topic)| interest.contents[topic]);
        let wanted: Vec<_> = wanted.map(|&(id, _)| id).collect();
        let take = |id, time, bytes: &[u8]| {
            let Ok(index) = self.topics.binary_search_by_key(&id, |&(id, _)| id) else {
                bail!("the file is damaged: a message is of topic {id}, which is not declared");
            };
            visit(self.topics[index].1, time, bytes)
        };
        let mut pace = Pace::new(context, true);
        let Some(pages) = self.remains else {
            return self.query(&wanted, &mut pace, take);
        };
        warn_cut_off(context, pages.length(), self.length);
        pages.messages(&self.path, &wanted, &mut pace, take)
    }
}
