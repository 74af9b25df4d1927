//! rosbag2's SQLite files. SQLite repairs them and lists their topics, and `pages` reads the messages.

mod pages;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use rusqlite::{Connection, OpenFlags};
use tempfile::TempDir;

use self::pages::Pages;
use super::catalog::{Catalog, Schema};
use super::recording::{Interest, Messages, Pace, Visit, warn_cut_off};
use crate::context::Context;
use crate::input::RandomFile;

/// The files in which SQLite keeps what a crash interrupted.
const JOURNALS: [&str; 2] = ["-wal", "-journal"];
const COPY_FAILED: &str = "cannot make a temporary copy (TMPDIR names its folder)";

#[derive(Default)]
pub struct Sqlite {
    path: PathBuf,
    /// Holds the copy of a file that has to be repaired. The user's is never written to.
    copy: Option<TempDir>,
    /// The length of a file that is cut off.
    cut_length: Option<u64>,
    /// The first page of the messages.
    root: u32,
    /// Each identifier in the file, in order, and its topic.
    topics: Vec<(i64, usize)>,
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Sqlite {
    pub fn open(path: &Path, catalog: &mut Catalog) -> Result<Self> {
        let (mut bag, file) = (Self::default(), RandomFile::open(path)?);
        bag.path = path.into();
        let has_content = |it: &&str| {
            with_suffix(path, it)
                .metadata()
                .is_ok_and(|it| it.len() > 0)
        };
        let journals = Vec::from_iter(JOURNALS.into_iter().filter(has_content));
        let mut damaged = "cannot read the bag's topics";
        if !journals.is_empty() {
            bag.work_on_copy(u64::MAX, &journals).context(COPY_FAILED)?;
        } else if let pages @ Pages { is_cut: true, .. } = Pages::new(file.clone())? {
            // SQLite would read the missing part of a page as zeros.
            bag.work_on_copy(pages.length(), &[]).context(COPY_FAILED)?;
            bag.cut_length = Some(file.length);
            damaged = "the recording is cut off before its list of topics";
        }
        bag.list_topics(catalog).context(damaged)?;
        if bag.cut_length.is_none() {
            bag.root = bag
                .find_messages()
                .context("cannot read the bag's messages")?;
        }
        Ok(bag)
    }

    fn work_on_copy(&mut self, length: u64, journals: &[&str]) -> Result<()> {
        let folder = TempDir::new()?;
        let copy = folder.path().join("bag.db3");
        for suffix in [""].iter().chain(journals) {
            let mut original = File::open(with_suffix(&self.path, suffix))?.take(length);
            io::copy(
                &mut original,
                &mut File::create(with_suffix(&copy, suffix))?,
            )?;
        }
        (self.path, self.copy) = (copy, Some(folder));
        Ok(())
    }

    fn connect(&self) -> Result<Connection> {
        if self.copy.is_some() {
            let connection = Connection::open(&self.path)?;
            // This also lets SQLite open a file that is shorter than it says.
            connection.pragma_update(None, "writable_schema", self.cut_length.is_some())?;
            return Ok(connection);
        }
        // Without `immutable`, SQLite may put files beside the bag.
        let path = std::path::absolute(&self.path)?;
        let bytes = path.as_os_str().as_encoded_bytes().iter();
        let escaped: String = bytes.map(|byte| format!("%{byte:02x}")).collect();
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        let address = format!("file:{escaped}?immutable=1");
        Ok(Connection::open_with_flags(address, flags)?)
    }

    /// The first page of a table that has the messages as rosbag2 lays them out.
    fn find_messages(&mut self) -> Result<u32> {
        let (mut connection, mut table) = (self.connect()?, "messages");
        let usual = ["id", "topic_id", "timestamp", "data"];
        let is_usual = (connection.prepare("SELECT rowid, * FROM messages"))
            .is_ok_and(|it| it.column_names().skip(1).eq(usual));
        if !is_usual {
            if self.copy.is_none() {
                self.work_on_copy(u64::MAX, &[]).context(COPY_FAILED)?;
            }
            (connection, table) = (self.connect()?, "usual_messages");
            connection.execute_batch(
                "CREATE TABLE usual_messages AS \
                 SELECT NULL, topic_id, timestamp, data FROM messages NOT INDEXED",
            )?;
        }
        if self.copy.is_some() {
            // This moves what a journal holds into the file.
            connection.pragma_update(None, "journal_mode", "DELETE")?;
        }
        root_page(&connection, table)?.context("their table is missing")
    }

    fn list_topics(&mut self, catalog: &mut Catalog) -> Result<()> {
        let (connection, is_cut) = (self.connect()?, self.cut_length.is_some());
        let has_table = |name| root_page(&connection, name).map(|page| page.is_some());
        ensure!(
            has_table("topics")? && has_table("messages")?,
            "this SQLite file has no tables `topics` and `messages`, so it is no ROS 2 bag"
        );
        let query = "SELECT 1 FROM schema WHERE ros_distro = 'rosbags'";
        // Older bags lack the table, or the column.
        let is_converted = || connection.prepare(query)?.exists([]);
        catalog.has_signed_bytes = has_table("schema")? && is_converted() == Ok(true);
        let mut schemas = HashMap::new();
        if has_table("message_definitions")? {
            let query = "SELECT topic_type, encoding, encoded_message_definition \
                FROM message_definitions";
            let mut statement = connection.prepare(query)?;
            let mut rows = statement.query([])?;
            // Those of topics that came late may be lost with the end of the file.
            while let Some(row) = rows.next().or_else(|it| is_cut.then_some(None).ok_or(it))? {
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
        for row in statement.query_map([], |row| <(i64, String, String, String)>::try_from(row))? {
            let (id, topic, name, encoding) = row?;
            let schema = schemas.entry(name.clone()).or_default();
            schema.name = name;
            self.topics
                .push((id, catalog.topic(&topic, &encoding, schema)));
        }
        Ok(())
    }
}

/// `None` unless there is such a table. A view of that name could be any computation.
fn root_page(connection: &Connection, name: &str) -> Result<Option<u32>> {
    let query = "SELECT max(rootpage) FROM sqlite_master WHERE type = 'table' AND name = ?";
    Ok(connection.query_row(query, [name], |row| row.get(0))?)
}

impl Messages for Sqlite {
    fn scan(&self, interest: &Interest, context: &Context, visit: &mut Visit) -> Result<()> {
        let wanted = self.topics.iter().filter(|it| interest.contents[it.1]);
        let wanted = Vec::from_iter(wanted.map(|&(id, _)| id));
        let take = |id, time, bytes: &[u8]| {
            let Ok(index) = self.topics.binary_search_by_key(&id, |&(id, _)| id) else {
                bail!("the file is damaged: a message is of topic {id}, which is not declared");
            };
            visit(self.topics[index].1, time, bytes)
        };
        let file = RandomFile::open(&self.path)?;
        self.cut_length
            .inspect(|&length| warn_cut_off(context, file.length, length));
        let mut pages = Pages::new(file)?;
        pages.is_cut = self.cut_length.is_some();
        pages.messages(
            self.root.into(),
            &wanted,
            &mut Pace::new(context, true),
            take,
        )
    }
}
