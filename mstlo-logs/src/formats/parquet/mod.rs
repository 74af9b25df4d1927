//! Parquet, of which only the selected columns are decoded, each share of them on its own thread.
//!
//! The `parquet` crate would be a quarter of the command's build, mostly for writing.

// `footer` lists the columns, by way of `thrift` and `arrow_types`. A `reader` takes a column's `pages`,
// undoes their `encodings`, and gives cells by the column's type in `types`.
mod arrow_types;
mod encodings;
mod footer;
mod pages;
mod reader;
mod thrift;
mod types;

use std::fs::File;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use anyhow::{Context as _, Result, ensure};

use self::footer::{Footer, StoredColumn};
use self::pages::Pages;
use self::reader::ColumnReader;
use super::batches::{BatchReader, Slice};
use super::content::OnDisk;
use crate::context::Context;
use crate::request::Progress;
use crate::table::PREVIEW_ROWS;
use crate::table::column::{Column, Data, Leaf, LeafKind};
use crate::text::quoted;

const MAX_THREADS: usize = 4;

/// How many cells are decoded at a time.
const BATCH_CELLS: usize = 48 << 10;

/// The batches of a Parquet file.
pub struct Parquet {
    file: Arc<Stored>,
    /// Those of the file, and then any index that is only in its metadata.
    leaves: Vec<Leaf>,
    index: Option<RangeIndex>,
    shares: Option<Vec<Receiver<Result<Vec<Column>>>>>,
    rows_read: u64,
    progress: Option<Progress>,
    bytes_per_row: f64,
}

struct Stored {
    place: OnDisk,
    rows: u64,
    /// One for each of the file's leaves, unless that cannot be read.
    columns: Vec<Option<StoredColumn>>,
}

/// An evenly spaced index, which pandas does not write as a column.
struct RangeIndex {
    name: String,
    start: i64,
    step: i64,
}

impl Parquet {
    pub fn new(place: OnDisk, cx: &Context) -> Result<Self> {
        let file = File::open(place.path())?;
        let Footer {
            mut leaves,
            columns,
            rows,
            pandas,
        } = Footer::read(&file).context("cannot read the Parquet file")?;
        let index = pandas.and_then(|note| range_index(&note, rows));
        let index = index.filter(|index| leaves.iter().all(|leaf| leaf.name != index.name));
        leaves.extend(index.iter().map(|index| Leaf {
            name: index.name.clone(),
            kind: Ok(LeafKind::Other),
        }));
        let progress = cx.request.progress.clone();
        Ok(Self {
            bytes_per_row: file.metadata()?.len() as f64 / rows.max(1) as f64,
            progress: progress.filter(|_| matches!(place, OnDisk::InPlace(_))),
            file: Arc::new(Stored {
                place,
                rows,
                columns,
            }),
            leaves,
            index,
            shares: None,
            rows_read: 0,
        })
    }

    fn start(&self, stored: &[usize], batch: usize) -> Result<Vec<Receiver<Result<Vec<Column>>>>> {
        let start = |share: &[usize]| {
            let (sender, batches) = mpsc::sync_channel(4);
            let (file, share) = (Arc::clone(&self.file), share.to_vec());
            thread::Builder::new().spawn(move || {
                if let Err(error) = file.send(&share, batch, &sender) {
                    sender.send(Err(error)).ok();
                }
            })?;
            Ok(batches)
        };
        let shares = stored.chunks(stored.len().div_ceil(MAX_THREADS).max(1));
        shares.map(start).collect()
    }

    fn counts(&self, rows: usize) -> Option<Column> {
        let RangeIndex { start, step, .. } = *self.index.as_ref()?;
        let rows = (self.rows_read..).take(rows);
        let count = |row: u64| start.saturating_add((row as i64).saturating_mul(step));
        Some(Data::Integers(rows.map(count).collect()).into())
    }
}

impl Stored {
    /// Sends all the rows of some columns, `batch` at a time.
    fn send(
        &self,
        columns: &[usize],
        batch: usize,
        sender: &SyncSender<Result<Vec<Column>>>,
    ) -> Result<()> {
        let mut pages = Pages::open(self.place.path())?;
        let stored = columns
            .iter()
            .filter_map(|&column| self.columns[column].as_ref());
        let mut readers = Vec::from_iter(stored.map(ColumnReader::new));
        for first in (0..self.rows).step_by(batch) {
            let rows = (self.rows - first).min(batch as u64);
            let read = |reader: &mut ColumnReader| {
                let cells = reader.next(rows as usize, &mut pages).and_then(|cells| {
                    let has_surplus = first + rows == self.rows && reader.has_rows();
                    ensure!(!has_surplus, "it should have {} rows", self.rows);
                    Ok(cells)
                });
                cells.with_context(|| format!("column {}", quoted(&reader.column.name)))
            };
            let cells = readers.iter_mut().map(read).collect::<Result<_>>()?;
            if sender.send(Ok(cells)).is_err() {
                break;
            }
        }
        Ok(())
    }
}

impl BatchReader for Parquet {
    fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    fn peek(&mut self, column: usize) -> Option<Slice> {
        let rows = self.file.rows.min(PREVIEW_ROWS as u64) as usize;
        let cells = match self.file.columns.get(column) {
            None => self.counts(rows)?,
            Some(stored) => {
                let mut pages = Pages::open(self.file.place.path()).ok()?;
                ColumnReader::new(stored.as_ref()?)
                    .next(rows, &mut pages)
                    .ok()?
            }
        };
        Some((rows, vec![cells]))
    }

    fn next(&mut self, columns: &[usize]) -> Result<Option<Slice>> {
        let stored = &columns[..columns.partition_point(|&it| it < self.file.columns.len())];
        let batch = (BATCH_CELLS / stored.len().max(1)).max(1024);
        let rows @ 1.. = (self.file.rows - self.rows_read).min(batch as u64) as usize else {
            return Ok(None);
        };
        if self.shares.is_none() {
            self.shares = Some(self.start(stored, batch)?);
        }
        let mut cells = Vec::new();
        for share in self.shares.iter().flatten() {
            cells.extend(share.recv().context("the file is damaged")??);
        }
        if stored.len() < columns.len() {
            cells.extend(self.counts(rows));
        }
        self.rows_read += rows as u64;
        if let Some(progress) = &self.progress {
            progress((rows as f64 * self.bytes_per_row) as u64);
        }
        Ok(Some((rows, cells)))
    }
}

/// The index that pandas' note describes, for a table of so many rows.
fn range_index(note: &[u8], table_rows: u64) -> Option<RangeIndex> {
    let note: serde_json::Value = serde_json::from_slice(note).ok()?;
    let index = note["index_columns"]
        .as_array()?
        .iter()
        .find(|index| index["kind"] == "range")?;
    let (start, stop, step) = (
        index["start"].as_i64()?,
        index["stop"].as_i64()?,
        index["step"].as_i64()?,
    );
    // A program that drops rows may leave the note as it was.
    let rows = stop
        .checked_sub(start)?
        .checked_sub(step.signum())?
        .checked_div(step)?
        .checked_add(1)?;
    let name = index["name"]
        .as_str()
        .filter(|_| rows == table_rows as i64)?;
    Some(RangeIndex {
        name: name.into(),
        start,
        step,
    })
}
