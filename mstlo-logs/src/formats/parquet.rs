//! Parquet, of which only the selected columns are decoded, each share of them on its own thread.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use arrow_array::RecordBatchReader;
use arrow_schema::{DataType, Field, FieldRef, Schema, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Type as Physical;

use super::batches::{BatchReader, Slice, decode};
use super::content::OnDisk;
use super::streams::MAX_EXPANSION;
use crate::arrow::{Column, Leaf, leaves};
use crate::context::Context;
use crate::request::Progress;
use crate::table::PREVIEW_ROWS;
use crate::text::quoted;

const DAMAGED: &str = "cannot read the Parquet file";
const MAX_THREADS: usize = 4;

/// How many cells are decoded at a time.
const BATCH_CELLS: usize = 64 << 10;

/// Past this size, a column of a row group may unpack to [`MAX_EXPANSION`] times its packed size.
const ANY_EXPANSION_UP_TO: u64 = 256 << 20;

/// The batches of a Parquet file.
pub struct Parquet {
    file: Arc<Stored>,
    /// Those of the file, and then any index that is only in its metadata.
    leaves: Vec<Leaf>,
    index: Option<RangeIndex>,
    shares: Option<Vec<Receiver<Result<Option<Slice>>>>>,
    rows_read: i64,
    progress: Option<Progress>,
    bytes_per_row: f64,
}

struct Stored {
    place: OnDisk,
    metadata: ArrowReaderMetadata,
    /// The same with INT96 dates in microseconds, if there are any: in nanoseconds they wrap round.
    coarse: Option<ArrowReaderMetadata>,
    /// For each of Arrow's leaves, the first of Parquet's. A list may have several.
    stored_at: Vec<usize>,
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
        let metadata =
            ArrowReaderMetadata::load(&file, ArrowReaderOptions::new()).context(DAMAGED)?;
        let mut leaves = leaves(metadata.schema().fields());
        let starts = leaves.iter().scan(0, |next, leaf| {
            Some(std::mem::replace(next, *next + width(&leaf.data_type)))
        });
        let stored_at = starts.collect();
        let index = range_index(&metadata)
            .filter(|index| leaves.iter().all(|leaf| leaf.name != index.name));
        leaves.extend(index.iter().map(|index| Leaf {
            name: index.name.clone(),
            data_type: DataType::Int64,
            path: Vec::new(),
        }));
        let rows = metadata.metadata().file_metadata().num_rows();
        Ok(Self {
            bytes_per_row: file.metadata()?.len() as f64 / rows.max(1) as f64,
            progress: cx
                .request
                .progress
                .clone()
                .filter(|_| matches!(place, OnDisk::InPlace(_))),
            file: Arc::new(Stored {
                place,
                coarse: coarse(&metadata).context(DAMAGED)?,
                metadata,
                stored_at,
            }),
            leaves,
            index,
            shares: None,
            rows_read: 0,
        })
    }

    fn start(&self, stored: &[usize]) -> Result<Vec<Receiver<Result<Option<Slice>>>>> {
        let rows = (BATCH_CELLS / stored.len().max(1)).max(1024);
        let mut shares: Vec<_> = stored
            .chunks(stored.len().div_ceil(MAX_THREADS).max(1))
            .collect();
        // With no column, the rows are still counted.
        shares.resize(shares.len().max(1), &[]);
        let start = |share: &[usize]| {
            let mut reader = ColumnReader::new(&self.file, share, rows)?;
            let (sender, slices) = mpsc::sync_channel(4);
            let file = Arc::clone(&self.file);
            thread::Builder::new().spawn(move || {
                let _kept = file;
                loop {
                    let slice = reader.next();
                    let is_last = !matches!(slice, Ok(Some(_)));
                    if sender.send(slice).is_err() || is_last {
                        break;
                    }
                }
            })?;
            Ok(slices)
        };
        shares.into_iter().map(start).collect()
    }

    fn counts(&self, rows: usize) -> Option<Column> {
        let RangeIndex { start, step, .. } = *self.index.as_ref()?;
        let rows = self.rows_read..self.rows_read + rows as i64;
        Some(Column::counting(
            rows.map(|row| start.saturating_add(row.saturating_mul(step))),
        ))
    }
}

impl BatchReader for Parquet {
    fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    fn peek(&mut self, column: usize) -> Option<Slice> {
        if column == self.file.stored_at.len() {
            return Some((PREVIEW_ROWS, vec![self.counts(PREVIEW_ROWS)?]));
        }
        ColumnReader::new(&self.file, &[column], PREVIEW_ROWS)
            .ok()?
            .next()
            .ok()?
    }

    fn next(&mut self, columns: &[usize]) -> Result<Option<Slice>> {
        let stored =
            &columns[..columns.partition_point(|&column| column < self.file.stored_at.len())];
        if self.shares.is_none() {
            self.shares = Some(self.start(stored)?);
        }
        let (mut rows, mut cells) = (None, Vec::new());
        for share in self.shares.iter().flatten() {
            let (count, more) = share
                .recv()
                .context("the file is damaged")??
                .unwrap_or_default();
            ensure!(
                *rows.get_or_insert(count) == count,
                "its columns differ in length"
            );
            cells.extend(more);
        }
        let Some(rows @ 1..) = rows else {
            let groups = self.file.metadata.metadata().row_groups().iter();
            let stated = groups.fold(0_i64, |rows, group| rows.saturating_add(group.num_rows()));
            ensure!(self.rows_read == stated, "it should have {stated} rows");
            self.shares = Some(Vec::new());
            return Ok(None);
        };
        cells.extend(self.counts(rows).filter(|_| stored.len() < columns.len()));
        self.rows_read += rows as i64;
        if let Some(progress) = &self.progress {
            progress((rows as f64 * self.bytes_per_row) as u64);
        }
        Ok(Some((rows, cells)))
    }
}

/// Reads some columns of a file.
struct ColumnReader {
    batches: ParquetRecordBatchReader,
    leaves: Vec<Leaf>,
    /// The same columns with their INT96 dates in microseconds, if they have any.
    coarse: Option<ParquetRecordBatchReader>,
}

impl ColumnReader {
    fn new(file: &Stored, columns: &[usize], rows: usize) -> Result<Self> {
        let schema = file.metadata.parquet_schema();
        let stored: Vec<_> = columns
            .iter()
            .map(|&column| file.stored_at[column])
            .collect();
        ensure!(
            stored.iter().all(|&index| index < schema.num_columns()),
            "its schema is damaged"
        );
        for group in file.metadata.metadata().row_groups() {
            for chunk in stored
                .iter()
                .filter_map(|&index| group.columns().get(index))
            {
                let most = chunk
                    .compressed_size()
                    .unsigned_abs()
                    .saturating_mul(MAX_EXPANSION);
                if chunk.uncompressed_size().unsigned_abs() > most.max(ANY_EXPANSION_UP_TO) {
                    bail!(
                        "column {} unpacks to over {MAX_EXPANSION} times its size, as a decompression \
                         bomb does; if you trust it, save it with smaller row groups",
                        quoted(&chunk.column_path().string())
                    );
                }
            }
        }
        let open = |metadata: &ArrowReaderMetadata| -> Result<_> {
            let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
                File::open(file.place.path())?,
                metadata.clone(),
            );
            let mask = ProjectionMask::leaves(schema, stored.iter().copied());
            Ok(builder
                .with_projection(mask)
                .with_batch_size(rows)
                .build()?)
        };
        let has_int96 = stored
            .iter()
            .any(|&index| schema.column(index).physical_type() == Physical::INT96);
        let batches = open(&file.metadata)?;
        let leaves = leaves(batches.schema().fields());
        ensure!(leaves.len() == columns.len(), "its schema is damaged");
        Ok(Self {
            leaves,
            batches,
            coarse: file
                .coarse
                .as_ref()
                .filter(|_| has_int96)
                .map(open)
                .transpose()?,
        })
    }

    fn next(&mut self) -> Result<Option<Slice>> {
        // The library panics on some damaged pages.
        catch_unwind(AssertUnwindSafe(|| self.decode()))
            .unwrap_or_else(|_| Err(anyhow!("a page is damaged")))
    }

    fn decode(&mut self) -> Result<Option<Slice>> {
        let Some(batch) = self.batches.next().transpose()? else {
            return Ok(None);
        };
        let coarse = self.coarse.as_mut().and_then(Iterator::next).transpose()?;
        let column = |leaf| {
            let column = decode(leaf, &batch)?;
            let Some(coarse) = &coarse else {
                return Ok(column);
            };
            let mut checked = decode(leaf, coarse)?;
            checked.refine(&column);
            Ok(checked)
        };
        Ok(Some((
            batch.num_rows(),
            self.leaves.iter().map(column).collect::<Result<_>>()?,
        )))
    }
}

/// How many of Parquet's columns a type takes.
fn width(data_type: &DataType) -> usize {
    use DataType::{FixedSizeList, LargeList, LargeListView, List, ListView, Map, Struct};
    match data_type {
        Struct(fields) => fields.iter().map(|field| width(field.data_type())).sum(),
        List(item)
        | LargeList(item)
        | ListView(item)
        | LargeListView(item)
        | FixedSizeList(item, _)
        | Map(item, _) => width(item.data_type()),
        _ => 1,
    }
}

fn coarse(metadata: &ArrowReaderMetadata) -> Result<Option<ArrowReaderMetadata>> {
    fn coarsened(field: &FieldRef, is_int96: &[bool], next: &mut usize) -> Field {
        let first = *next;
        let data_type = match field.data_type() {
            DataType::Struct(fields) => DataType::Struct(
                fields
                    .iter()
                    .map(|field| coarsened(field, is_int96, next))
                    .collect(),
            ),
            DataType::Timestamp(TimeUnit::Nanosecond, zone)
                if is_int96.get(first) == Some(&true) =>
            {
                DataType::Timestamp(TimeUnit::Microsecond, zone.clone())
            }
            other => other.clone(),
        };
        *next = first + width(&data_type);
        Field::clone(field).with_data_type(data_type)
    }
    let stored = metadata.parquet_schema().columns().iter();
    let is_int96: Vec<_> = stored
        .map(|column| column.physical_type() == Physical::INT96)
        .collect();
    if !is_int96.contains(&true) {
        return Ok(None);
    }
    let mut next = 0;
    let fields = metadata
        .schema()
        .fields()
        .iter()
        .map(|field| coarsened(field, &is_int96, &mut next));
    let options =
        ArrowReaderOptions::new().with_schema(Arc::new(Schema::new(Vec::from_iter(fields))));
    Ok(Some(ArrowReaderMetadata::try_new(
        Arc::clone(metadata.metadata()),
        options,
    )?))
}

fn range_index(metadata: &ArrowReaderMetadata) -> Option<RangeIndex> {
    let file = metadata.metadata().file_metadata();
    let note = file
        .key_value_metadata()?
        .iter()
        .find(|note| note.key == "pandas")?;
    let note: serde_json::Value = serde_json::from_str(note.value.as_ref()?).ok()?;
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
        + 1;
    let name = index["name"].as_str().filter(|_| rows == file.num_rows())?;
    Some(RangeIndex {
        name: name.into(),
        start,
        step,
    })
}
