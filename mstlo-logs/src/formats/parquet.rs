//! Parquet, of which only the selected columns are decoded.

use std::fs::File;

use anyhow::{Context, Result, anyhow, bail, ensure};
use indicatif::ProgressBar;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{AsBytes, DataType};
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::style::TimeStyle;
use super::table::{Cell, Next, Table};
use crate::text::quoted;

const BATCH_ROWS: usize = 4096;
const DAMAGED: &str = "cannot read the Parquet file";
const UTC: TimeStyle = TimeStyle::Date { offset: Some(0) };
const LOCAL: TimeStyle = TimeStyle::Date { offset: None };

/// The rows of a Parquet file.
pub struct Parquet {
    file: SerializedFileReader<File>,
    names: Vec<String>,
    /// One for each name; `None` unless selected.
    columns: Vec<Option<Column>>,
    next_group: usize,
    left_in_group: usize,
    batch_len: usize,
    /// The current row's index in the batch, plus one.
    in_batch: usize,
    number: u64,
    progress: ProgressBar,
    bytes_per_row: f64,
}

/// What a column's stored integers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { scale: i32 },
    Half,
    Time { unit: i64, style: TimeStyle },
}

enum Value {
    Cell(Cell<'static>),
    Text(Vec<u8>),
}

struct Column {
    meaning: Meaning,
    /// The definition level of a value that is not null.
    defined: i16,
    reader: Option<ColumnReader>,
    batch: Vec<Value>,
}

impl Parquet {
    pub fn new(file: File, progress: ProgressBar) -> Result<Self> {
        let bytes = file.metadata().context(DAMAGED)?.len();
        let file = SerializedFileReader::new(file).context(DAMAGED)?;
        let metadata = file.metadata().file_metadata();
        let leaves = metadata.schema_descr().columns();
        Ok(Self {
            names: leaves.iter().map(|leaf| leaf.path().string()).collect(),
            columns: leaves.iter().map(|_| None).collect(),
            next_group: 0,
            left_in_group: 0,
            batch_len: 0,
            in_batch: 0,
            number: 0,
            progress,
            bytes_per_row: bytes as f64 / metadata.num_rows().max(1) as f64,
            file,
        })
    }

    /// Decodes the next rows; `false` at the end of the file.
    fn read_batch(&mut self) -> Result<bool> {
        while self.left_in_group == 0 {
            if self.next_group == self.file.num_row_groups() {
                return Ok(false);
            }
            let group = self.file.get_row_group(self.next_group)?;
            self.next_group += 1;
            self.left_in_group = group.metadata().num_rows().try_into()?;
            for (index, column) in self.columns.iter_mut().enumerate() {
                if let Some(column) = column {
                    column.reader = Some(group.get_column_reader(index)?);
                }
            }
        }
        self.batch_len = self.left_in_group.min(BATCH_ROWS);
        self.left_in_group -= self.batch_len;
        self.in_batch = 0;
        for column in self.columns.iter_mut().flatten() {
            column.read(self.batch_len)?;
        }
        self.progress
            .inc((self.batch_len as f64 * self.bytes_per_row) as u64);
        Ok(true)
    }
}

impl Table for Parquet {
    const RECORD: &'static str = "row";

    fn columns(&self) -> &[String] {
        &self.names
    }

    fn select(&mut self, columns: &[usize]) -> Result<()> {
        let metadata = self.file.metadata().file_metadata();
        for &index in columns {
            let leaf = metadata.schema_descr().column(index);
            let name = &self.names[index];
            if leaf.max_rep_level() > 0 {
                bail!("column {} holds lists, not single values", quoted(name));
            }
            self.columns[index] = Some(Column {
                meaning: pandas_duration(metadata, name).unwrap_or_else(|| meaning(&leaf)),
                defined: leaf.max_def_level(),
                reader: None,
                batch: Vec::new(),
            });
        }
        Ok(())
    }

    #[inline]
    fn next(&mut self) -> Result<Next> {
        if self.in_batch == self.batch_len {
            let number = self.number;
            let context = || format!("{DAMAGED} past row {number}");
            if !self.read_batch().with_context(context)? {
                return Ok(Next::End);
            }
        }
        self.in_batch += 1;
        self.number += 1;
        Ok(Next::Record)
    }

    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        let column = self.columns[column].as_ref();
        match column.map(|column| &column.batch[self.in_batch - 1]) {
            Some(Value::Cell(cell)) => *cell,
            Some(Value::Text(text)) => Cell::from_text(text),
            None => Cell::Empty,
        }
    }

    fn number(&self) -> u64 {
        self.number
    }

    /// Arrow writers other than pandas keep a duration's unit only in Arrow's own schema.
    fn may_hide_units(&self) -> bool {
        let notes = self.file.metadata().file_metadata().key_value_metadata();
        let has = |key| notes.is_some_and(|notes| notes.iter().any(|note| note.key == key));
        has("ARROW:schema") && !has("pandas")
    }
}

fn meaning(leaf: &ColumnDescriptor) -> Meaning {
    use ConvertedType as Old;
    let time = |unit, style| Meaning::Time { unit, style };
    let nanos = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1_000_000,
        TimeUnit::MICROS => 1_000,
        TimeUnit::NANOS => 1,
    };
    match (leaf.logical_type_ref(), leaf.converted_type()) {
        (Some(LogicalType::Timestamp(stamp)), _) => {
            let style = if stamp.is_adjusted_to_u_t_c {
                UTC
            } else {
                LOCAL
            };
            time(nanos(&stamp.unit), style)
        }
        (Some(LogicalType::Time(of_day)), _) => time(nanos(&of_day.unit), TimeStyle::Clock),
        (Some(LogicalType::Float16), _) => Meaning::Half,
        (_, Old::TIMESTAMP_MILLIS) => time(1_000_000, UTC),
        (_, Old::TIMESTAMP_MICROS) => time(1_000, UTC),
        (_, Old::TIME_MILLIS) => time(1_000_000, TimeStyle::Clock),
        (_, Old::TIME_MICROS) => time(1_000, TimeStyle::Clock),
        (_, Old::DATE) => time(super::time::DAY, LOCAL),
        (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Meaning::Unsigned,
        (_, Old::DECIMAL) => Meaning::Decimal {
            scale: leaf.type_scale(),
        },
        _ => Meaning::Plain,
    }
}

/// Parquet has no duration type: pandas writes bare integers, and their unit in a note of its own.
fn pandas_duration(metadata: &FileMetaData, name: &str) -> Option<Meaning> {
    let notes = metadata.key_value_metadata()?;
    let note = notes.iter().find(|note| note.key == "pandas")?;
    let note: serde_json::Value = serde_json::from_str(note.value.as_ref()?).ok()?;
    let columns = note["columns"].as_array()?;
    let column = columns.iter().find(|column| column["field_name"] == name)?;
    let unit = column["numpy_type"]
        .as_str()?
        .strip_prefix("timedelta64[")?;
    Some(Meaning::Time {
        unit: super::time::unit_nanos(unit.strip_suffix(']')?)?,
        style: TimeStyle::Seconds,
    })
}

impl Column {
    fn read(&mut self, rows: usize) -> Result<()> {
        let meaning = self.meaning;
        let float = |value| Value::Cell(Cell::Float(value));
        let mut reader = self.reader.take().ok_or(anyhow!("no row group is open"))?;
        match &mut reader {
            ColumnReader::BoolColumnReader(reader) => self.fill(reader, rows, |&flag| {
                Value::Cell(Cell::Integer(flag.into()))
            }),
            ColumnReader::Int32ColumnReader(reader) => {
                self.fill(reader, rows, |&n| match meaning {
                    Meaning::Unsigned => integer((n as u32).into(), meaning),
                    _ => integer(n.into(), meaning),
                })
            }
            ColumnReader::Int64ColumnReader(reader) => {
                self.fill(reader, rows, |&n| match meaning {
                    Meaning::Unsigned => integer((n as u64).into(), meaning),
                    _ => integer(n.into(), meaning),
                })
            }
            ColumnReader::Int96ColumnReader(reader) => self.fill(reader, rows, |stamp| {
                Value::Cell(Cell::Nanos(stamp.to_nanos(), LOCAL))
            }),
            // The shortest decimal is what the writer meant, and what its CSV would have held.
            ColumnReader::FloatColumnReader(reader) => self.fill(reader, rows, |&single| {
                let decimal = fast_float2::parse(zmij::Buffer::new().format(single));
                float(decimal.unwrap_or(single.into()))
            }),
            ColumnReader::DoubleColumnReader(reader) => self.fill(reader, rows, |&x| float(x)),
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.fill(reader, rows, |data| bytes(data.as_bytes(), meaning))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.fill(reader, rows, |data| bytes(data.as_bytes(), meaning))
            }
        }?;
        self.reader = Some(reader);
        Ok(())
    }

    fn fill<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
        convert: impl Fn(&T::T) -> Value,
    ) -> Result<()> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (read, ..) = reader.read_records(rows, Some(&mut levels), None, &mut values)?;
        ensure!(read == rows, "a column is shorter than its row group");
        // A column that allows no nulls has no levels.
        levels.resize(rows, self.defined);
        let mut values = values.iter();
        self.batch.clear();
        self.batch.extend(levels.iter().map(|&level| {
            let value = (level == self.defined).then(|| values.next()).flatten();
            value.map_or(Value::Cell(Cell::Empty), &convert)
        }));
        Ok(())
    }
}

fn integer(value: i128, meaning: Meaning) -> Value {
    let text = |text: String| Value::Text(text.into_bytes());
    match meaning {
        Meaning::Decimal { scale } => text(format!("{value}e{}", -i64::from(scale))),
        Meaning::Time { unit, style } => match (value * i128::from(unit)).try_into() {
            Ok(nanos) => Value::Cell(Cell::Nanos(nanos, style)),
            Err(_) => text("(a date outside the years 1678 to 2261)".into()),
        },
        _ => match value.try_into() {
            Ok(value) => Value::Cell(Cell::Integer(value)),
            Err(_) => text(value.to_string()),
        },
    }
}

fn bytes(data: &[u8], meaning: Meaning) -> Value {
    match (meaning, data) {
        (Meaning::Decimal { .. }, [first, rest @ ..]) if data.len() <= 16 => {
            let sign_extended = i128::from(*first as i8);
            let append = |high: i128, &low: &u8| (high << 8) | i128::from(low);
            integer(rest.iter().fold(sign_extended, append), meaning)
        }
        (Meaning::Decimal { .. }, _) => Value::Text("(a decimal of over 38 digits)".into()),
        (Meaning::Half, &[low, high]) => {
            Value::Cell(Cell::Float(half::f16::from_le_bytes([low, high]).to_f64()))
        }
        _ => Value::Text(data.to_vec()),
    }
}
