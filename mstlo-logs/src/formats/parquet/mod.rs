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

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use anyhow::{Context as _, Result, ensure};

use self::footer::Footer;
use self::pages::Pages;
use self::reader::ColumnReader;
use super::batches::{BatchReader, Batches, Slice};
use super::streams::OnDisk;
use crate::context::Context;
use crate::input::RandomFile;
use crate::request::Progress;
use crate::table::column::{Column, Data, Leaf, LeafKind};
use crate::table::{PREVIEW_ROWS, Table};
use crate::text::quoted;

const MAX_THREADS: usize = 4;

/// How many cells are decoded at a time.
const BATCH_CELLS: usize = 48 << 10;

/// The batches of a Parquet file.
struct Parquet {
    place: OnDisk,
    file: RandomFile,
    footer: Arc<Footer>,
    /// An index that is only in the metadata, and is the last leaf.
    index: Option<RangeIndex>,
    shares: Option<Vec<Receiver<Result<Vec<Column>>>>>,
    rows_read: u64,
    progress: Option<Progress>,
}

/// An evenly spaced index, which pandas does not write as a column.
struct RangeIndex {
    name: String,
    start: i64,
    step: i64,
}

pub fn open(place: OnDisk, cx: &Context) -> Result<Box<dyn Table>> {
    let file = RandomFile::open(place.path())?;
    let mut footer = Footer::read(&file).context("cannot read the Parquet file")?;
    let index = (footer.pandas.as_ref()).and_then(|note| range_index(note, footer.rows));
    let index = index.filter(|index| footer.leaves.iter().all(|it| it.name != index.name));
    footer.leaves.extend(index.iter().map(|index| Leaf {
        name: index.name.clone(),
        kind: Ok(LeafKind::Other),
    }));
    let parquet = Parquet {
        place,
        file,
        footer: Arc::new(footer),
        index,
        shares: None,
        rows_read: 0,
        progress: cx.request.progress.clone(),
    };
    Ok(Box::new(Batches::new("Parquet", Box::new(parquet))))
}

impl Parquet {
    fn start(&self, stored: &[usize], batch: usize) -> Result<Vec<Receiver<Result<Vec<Column>>>>> {
        let start = |share: &[usize]| {
            let (sender, batches) = mpsc::sync_channel(4);
            let (footer, share) = (Arc::clone(&self.footer), share.to_vec());
            let pages = Pages::new(&self.file);
            thread::Builder::new().spawn(move || {
                if let Err(error) = footer.send(pages, &share, batch, &sender) {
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

impl Footer {
    /// Sends all the rows of some columns, `batch` at a time.
    fn send(
        &self,
        mut pages: Pages,
        columns: &[usize],
        batch: usize,
        sender: &SyncSender<Result<Vec<Column>>>,
    ) -> Result<()> {
        let stored = columns.iter().flat_map(|&column| &self.columns[column]);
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
        &self.footer.leaves
    }

    fn peek(&mut self, column: usize) -> Option<Slice> {
        let rows = self.footer.rows.min(PREVIEW_ROWS as u64) as usize;
        let cells = match self.footer.columns.get(column) {
            None => self.counts(rows)?,
            Some(stored) => {
                let mut reader = ColumnReader::new(stored.as_ref()?);
                reader.next(rows, &mut Pages::new(&self.file)).ok()?
            }
        };
        Some((rows, vec![cells]))
    }

    fn next(&mut self, columns: &[usize]) -> Result<Option<Slice>> {
        let stored = &columns[..columns.partition_point(|&it| it < self.footer.columns.len())];
        let batch = (BATCH_CELLS / stored.len().max(1)).max(1024);
        let rows @ 1.. = (self.footer.rows - self.rows_read).min(batch as u64) as usize else {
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
        // The bytes of a copy were counted as it was made.
        if let (Some(progress), OnDisk::InPlace(_)) = (&self.progress, &self.place) {
            progress((rows as f64 * self.file.length as f64 / self.footer.rows as f64) as u64);
        }
        Ok(Some((rows, cells)))
    }
}

/// The index that pandas' note describes, for a table of so many rows.
fn range_index(note: &[u8], table_rows: u64) -> Option<RangeIndex> {
    let note: serde_json::Value = serde_json::from_slice(note).ok()?;
    let indices = note["index_columns"].as_array()?;
    let index = indices.iter().find(|index| index["kind"] == "range")?;
    let part = |name| index[name].as_i64();
    let (start, step, name) = (
        part("start")?,
        part("step")?,
        index["name"].as_str()?.into(),
    );
    // A program that drops rows may leave the note as it was.
    let span = i128::from(part("stop")?) - i128::from(start) - i128::from(step.signum());
    let is_current = span.checked_div(step.into())? + 1 == table_rows.into();
    is_current.then_some(RangeIndex { name, start, step })
}
