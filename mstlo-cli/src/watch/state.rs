//! The SQLite file that keeps a watch, and its place in the log, from one start to the next.

use std::path::Path;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use mstlo_logs::display_name;
use mstlo_watch::{Changes, Watch};
use rusqlite::{Connection, ErrorCode, OptionalExtension, params};

use super::source::Place;

/// `mstw`, which tells the file from other databases.
const APPLICATION: i32 = 0x6D73_7477;
const VERSION: i32 = 1;

/// `parts` has what all keys share, and the place in the log. The key of messages without one is
/// the row that is not `named`.
const TABLES: &str = "
    CREATE TABLE parts (name TEXT PRIMARY KEY, value NOT NULL);
    CREATE TABLE keys (named INTEGER, name TEXT, state BLOB NOT NULL, PRIMARY KEY (named, name));";

/// An open state. No other process can open it meanwhile.
pub struct StateFile {
    name: String,
    /// It is `None` while `writer` has it.
    database: Option<Database>,
    /// A large fleet takes seconds to write, and its messages must not wait for that.
    writer: Option<JoinHandle<Result<Database>>>,
    /// The place in the log that was last saved.
    pub place: Place,
}

struct Database {
    connection: Connection,
    /// What the file has now, so that only changes are written.
    shared: Vec<u8>,
    place: Place,
}

impl StateFile {
    /// Opens or makes the file, and gives the watch in it, if it has one.
    pub fn open(path: &Path) -> Result<(Self, Option<Watch>)> {
        let name = display_name(path);
        let opened = Database::open(path).map_err(worded);
        let (database, watch) =
            opened.with_context(|| format!("cannot open the state in {name}"))?;
        let own = Self {
            name,
            place: database.place.clone(),
            database: Some(database),
            writer: None,
        };
        Ok((own, watch))
    }

    /// Starts to write what has changed, all or nothing, once the last write has ended.
    pub fn start_saving(&mut self, watch: &mut Watch, place: Place) -> Result<()> {
        self.wait()?;
        let mut database = self.database.take().context("an earlier write failed")?;
        let changes = watch.take_changes()?;
        self.place = place.clone();
        let write = move || database.write(changes, place).map(|()| database);
        self.writer = Some(thread::spawn(write));
        Ok(())
    }

    pub fn is_saving(&self) -> bool {
        self.writer.as_ref().is_some_and(|it| !it.is_finished())
    }

    /// Waits until the last write is on the disk.
    pub fn wait(&mut self) -> Result<()> {
        if let Some(writer) = self.writer.take() {
            let written = writer
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            let written = written.map_err(worded);
            self.database =
                Some(written.with_context(|| format!("cannot write the state to {}", self.name))?);
        }
        Ok(())
    }
}

/// Leaves out the source of an error of SQLite, which says the same again.
fn worded(error: anyhow::Error) -> anyhow::Error {
    let own = error.downcast_ref::<rusqlite::Error>();
    match own.and_then(rusqlite::Error::sqlite_error_code) {
        Some(ErrorCode::DatabaseBusy) => anyhow!("another process has it open"),
        Some(_) => anyhow!("{error}"),
        None => error,
    }
}

impl Database {
    fn open(path: &Path) -> Result<(Self, Option<Watch>)> {
        let database = Connection::open(path)?;
        database.busy_timeout(Duration::ZERO)?;
        database.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")?;
        let number = |query: &str| database.query_row(query, [], |row| row.get::<_, i32>(0));
        let is_new = match number("PRAGMA application_id")? {
            APPLICATION => false,
            0 if number("SELECT count(*) FROM sqlite_schema")? == 0 => true,
            _ => bail!("it is the database of another program"),
        };
        ensure!(
            number("PRAGMA user_version")? <= VERSION,
            "a newer mstlo wrote it"
        );
        database.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")?;
        if is_new {
            database.execute_batch(&format!(
                "BEGIN; {TABLES} PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {VERSION}; COMMIT"
            ))?;
        }
        const PART: &str = "SELECT value FROM parts WHERE name = ?";
        let bytes = |name| {
            database
                .query_row(PART, [name], |row| row.get::<_, Vec<u8>>(0))
                .optional()
        };
        let records = database
            .query_row(PART, ["records"], |row| row.get::<_, i64>(0))
            .optional()?;
        let place = Place {
            head: bytes("head")?.unwrap_or_default(),
            records: records.unwrap_or(0).try_into()?,
        };
        let shared = bytes("shared")?;
        let keys = database
            .prepare("SELECT state FROM keys")?
            .query_map([], |row| row.get::<_, Vec<u8>>(0))?
            .collect::<Result<Vec<_>, _>>()?;
        let watch = shared
            .as_ref()
            .map(|shared| Watch::restore_parts(shared, keys))
            .transpose()?;
        Ok((
            Self {
                connection: database,
                shared: shared.unwrap_or_default(),
                place,
            },
            watch,
        ))
    }

    fn write(&mut self, changes: Changes, place: Place) -> Result<()> {
        let transaction = self.connection.transaction()?;
        const PART: &str = "INSERT OR REPLACE INTO parts VALUES (?, ?)";
        if changes.shared != self.shared {
            transaction.execute(PART, params!["shared", changes.shared])?;
        }
        if place.head != self.place.head {
            transaction.execute(PART, params!["head", place.head])?;
        }
        if place.records != self.place.records {
            transaction.execute(PART, params!["records", i64::try_from(place.records)?])?;
        }
        {
            let mut write = transaction.prepare("INSERT INTO keys VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET state = excluded.state")?;
            let mut delete =
                transaction.prepare("DELETE FROM keys WHERE named = ? AND name = ?")?;
            for (key, state) in &changes.keys {
                let (named, name) = (key.is_some(), key.as_deref().unwrap_or_default());
                match state {
                    Some(state) => write.execute(params![named, name, state])?,
                    None => delete.execute(params![named, name])?,
                };
            }
        }
        transaction.commit()?;
        (self.shared, self.place) = (changes.shared, place);
        Ok(())
    }
}
