//! Reads a log, in whatever form, as batches of rows at rising times.
//!
//! `source` opens the bytes, a `Table` splits them into cells, `wide` or `long` picks out the
//! samples, and `rows` completes them. All of it runs on a thread of its own, beside monitoring.

mod batch;
mod cells;
mod date;
mod decimal;
mod delimited;
mod header;
mod jsonl;
mod layout;
mod lines;
mod long;
mod names;
mod number;
mod options;
mod parquet;
mod rows;
mod source;
mod split;
#[doc(hidden)]
pub mod spool;
mod style;
mod table;
#[doc(hidden)]
pub mod text;
mod time;
mod wide;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use anyhow::{Result, anyhow};
use indicatif::ProgressBar;

pub use batch::Batch;
pub use options::LogOptions;
pub use source::is_stdin;
pub use style::TimeStyle;
pub use time::{DAY, HOUR, MINUTE, SECOND};

use source::Source;
use table::Table;

/// How many batches the reader may be ahead.
const BATCHES_AHEAD: usize = 8;

/// What to read from a log.
#[derive(Clone)]
pub struct Request {
    pub signals: Vec<String>,
    /// Supplies the times if the log has none.
    pub period: Option<i64>,
    pub options: LogOptions,
    /// Rows are wanted as soon as they arrive.
    pub live: bool,
}

/// What reading yields.
pub enum Event {
    Rows(Batch),
    Warning(String),
    /// The name of the column that the times come from.
    TimeColumn(String),
}

/// `Ok(None)` marks the end, so that a reader that died cannot pass for one that finished.
type Message = Result<Option<Event>>;

/// The reading thread's end of the channel.
#[derive(Clone)]
struct Outbox(SyncSender<Message>);

impl Outbox {
    fn send(&self, event: Event) -> Result<()> {
        self.0
            .send(Ok(Some(event)))
            .map_err(|_| anyhow!("the rows are no longer wanted"))
    }

    fn warn(&self, warning: impl Into<String>) {
        // If no one listens, the next batch ends the reading.
        self.send(Event::Warning(warning.into())).ok();
    }
}

/// A log that is being read.
pub struct Log(Receiver<Message>);

impl Log {
    /// Starts to read `path`, or standard input for `-`. It adds the bytes read to `progress`.
    pub fn open(path: &Path, request: Request, progress: ProgressBar) -> Self {
        let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
        let path = PathBuf::from(path);
        thread::spawn(move || {
            let result = read(&path, &request, progress, &Outbox(sender.clone()));
            sender.send(result.map(|()| None)).ok();
        });
        Self(receiver)
    }

    /// The next event; `None` at the end of a log that had at least one row.
    pub fn next(&mut self) -> Result<Option<Event>> {
        self.0
            .recv()
            .map_err(|_| anyhow!("cannot read the log; the file may be damaged"))?
    }
}

fn read(path: &Path, request: &Request, progress: ProgressBar, outbox: &Outbox) -> Result<()> {
    let mut lines = match source::open(path, request.live, request.options.encoding, &progress)? {
        Source::Text(bytes) => lines::Lines::new(bytes),
        Source::Parquet(file) => {
            return read_table(parquet::Parquet::new(file, progress)?, request, outbox);
        }
    };
    if jsonl::detect(&mut lines)? {
        read_table(jsonl::JsonLines::new(lines)?, request, outbox)
    } else {
        let table = delimited::Delimited::new(lines, request, outbox.clone())?;
        read_table(table, request, outbox)
    }
}

fn read_table<T: Table>(mut table: T, request: &Request, outbox: &Outbox) -> Result<()> {
    let time = layout::time_column(table.columns(), request)?;
    if let Some(time) = time {
        outbox.send(Event::TimeColumn(table.columns()[time].clone()))?;
    }
    let mut cells = cells::Cells::new(&table, time, request, outbox);
    let mut rows = rows::Rows::new(&request.signals, T::RECORD, outbox.clone());
    let reading = match layout::long_columns(table.columns(), request, time)? {
        Some(columns) => long::read(&mut table, columns, &mut cells, &mut rows, request),
        None => wide::read(&mut table, &mut cells, &mut rows, request, outbox),
    };
    cells.finish();
    rows.finish(reading)
}

/// What a log is called in messages.
pub fn display_name(path: &Path) -> String {
    if is_stdin(path) {
        return "standard input".into();
    }
    crate::text::printable(&path.to_string_lossy()).into_owned()
}
