//! The results of Dymola and OpenModelica: matrices in a MAT-file of version 4.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};

use super::channels::{Channels, ListedChannel, MessageBlock, Order, Picks, Sink};
use super::number::{BitField, Number, NumberColumn, NumberKind, all_nanos};
use super::recording::{Pace, Reader, Recording, Topic, warn_cut_off};
use crate::cells::binary::{Fields, until_zero};
use crate::cells::decode;
use crate::context::Context;

/// A type, two sizes, a flag for complex numbers and the length of the name.
const HEADER: u64 = 20;
/// How many bytes of results are read at once.
const BLOCK: usize = 256 << 10;
const MAX_VARIABLES: usize = 1 << 24;

/// A matrix as the simulator means it, whichever way it is stored.
#[derive(Clone, Copy)]
struct Matrix {
    /// Where its numbers start.
    position: u64,
    /// The bytes of one.
    size: usize,
    kind: NumberKind,
    rows: usize,
    columns: usize,
    /// The numbers of a row are together, and not those of a column.
    is_by_rows: bool,
}

impl Matrix {
    fn transposed(self) -> Self {
        Self {
            rows: self.columns,
            columns: self.rows,
            is_by_rows: !self.is_by_rows,
            ..self
        }
    }

    fn end(&self) -> u64 {
        let count = (self.rows as u64).saturating_mul(self.columns as u64);
        self.position
            .saturating_add(count.saturating_mul(self.size as u64))
    }

    /// The number at `index` in some of its bytes.
    #[inline]
    fn number(&self, bytes: &[u8], index: usize) -> f64 {
        let field = BitField::bytes(index * self.size, self.size, self.kind);
        field.read(bytes).map_or(f64::NAN, Number::float)
    }

    fn index(&self, row: usize, column: usize) -> usize {
        match self.is_by_rows {
            true => row * self.columns + column,
            false => column * self.rows + row,
        }
    }
}

#[derive(Clone, Copy)]
enum Variable {
    Parameter(f64),
    /// A column of the results, and whether it is negated.
    Column(usize, bool),
}

struct MatFile {
    file: File,
    length: u64,
}

impl MatFile {
    fn read(&self, position: u64, length: usize, bytes: &mut Vec<u8>) -> Result<()> {
        let is_there = position.saturating_add(length as u64) <= self.length;
        ensure!(is_there, "the recording is cut off before its results");
        bytes.resize(length, 0);
        (&self.file).seek(SeekFrom::Start(position))?;
        Ok((&self.file).read_exact(bytes)?)
    }

    fn bytes(&self, matrix: &Matrix) -> Result<Vec<u8>> {
        let (length, mut bytes) = ((matrix.end() - matrix.position).try_into()?, Vec::new());
        self.read(matrix.position, length, &mut bytes)?;
        Ok(bytes)
    }

    /// The name and layout of the matrix at `position`, if one starts there.
    fn matrix(&self, position: u64) -> Option<(String, Matrix)> {
        let mut bytes = Vec::new();
        self.read(position, HEADER as usize, &mut bytes).ok()?;
        let mut fields = Fields(&bytes);
        let (kind, rows, columns) = (
            fields.u32()?,
            fields.u32()? as usize,
            fields.u32()? as usize,
        );
        let (0, name_length @ 2..=64) = (fields.u32()?, fields.u32()?) else {
            return None;
        };
        let (size, kind) = match kind & !1 {
            0 => (8, NumberKind::Float),
            10 => (4, NumberKind::Float),
            20 => (4, NumberKind::Signed),
            30 => (2, NumberKind::Signed),
            40 => (2, NumberKind::Unsigned),
            50 => (1, NumberKind::Unsigned),
            _ => return None,
        };
        self.read(position + HEADER, name_length as usize, &mut bytes)
            .ok()?;
        let position = position + HEADER + u64::from(name_length);
        let matrix = Matrix {
            position,
            size,
            kind,
            rows,
            columns,
            is_by_rows: false,
        };
        Some((decode(until_zero(&bytes)).into_owned(), matrix))
    }

    /// The text of each row.
    fn texts(&self, matrix: &Matrix) -> Result<Vec<String>> {
        ensure!(
            matrix.columns > 0 && matrix.rows <= MAX_VARIABLES,
            "the list of variables is damaged"
        );
        let bytes = self.bytes(matrix)?;
        let text = |row| {
            let letters =
                (0..matrix.columns).map(|at| matrix.number(&bytes, matrix.index(row, at)) as u8);
            decode(until_zero(&Vec::from_iter(letters)))
                .trim()
                .to_owned()
        };
        Ok((0..matrix.rows).map(text).collect())
    }
}

struct Results {
    mat: MatFile,
    /// Its first column is the time.
    data: Matrix,
    is_cut: bool,
    variables: Vec<Result<Variable, String>>,
}

pub fn open(path: &Path) -> Result<Recording> {
    let file = File::open(path)?;
    let mat = MatFile {
        length: file.metadata()?.len(),
        file,
    };
    let (mut matrices, mut end) = (HashMap::new(), 0);
    while let Some((name, matrix)) = mat.matrix(end) {
        end = matrix.end();
        matrices.insert(name, matrix);
    }
    let class = matrices
        .get("Aclass")
        .context("the recording is cut off in its header")?;
    let class = mat.texts(class)?;
    let (names, data) = match &class[..] {
        [kind, version, ..] if kind == "Atrajectory" && version == "1.0" => ("names", "data"),
        [kind, version, ..] if kind == "Atrajectory" && version == "1.1" => ("name", "data_2"),
        _ => bail!("this MAT-file holds no trajectory of version 1.0 or 1.1"),
    };
    let is_transposed = class.get(3).is_some_and(|layout| layout == "binTrans");
    let get = |name: &str| {
        let found = matrices
            .get(name)
            .map(|it| if is_transposed { it.transposed() } else { *it });
        found.with_context(|| {
            format!("the recording is cut off or damaged: it has no matrix `{name}`")
        })
    };
    let (is_old, names, mut data) = (data == "data", mat.texts(&get(names)?)?, get(data)?);
    ensure!(
        (1..=MAX_VARIABLES).contains(&data.columns),
        "the results have {} columns",
        data.columns
    );
    // A simulator counts the rows when it closes the file.
    let is_cut = data.end() == end && end != mat.length;
    if is_cut && data.is_by_rows {
        data.rows =
            ((mat.length - data.position) / (data.columns * data.size) as u64).try_into()?;
    }
    let in_data = |column: usize, is_negated| {
        let columns = Matrix {
            columns: column + 1,
            ..data
        };
        match column < data.columns {
            true if columns.end() > mat.length => {
                Err("the file is cut off before its values".into())
            }
            true => Ok(Variable::Column(column, is_negated)),
            false => Err("the file has no column for it".to_owned()),
        }
    };
    let variables = match is_old {
        true => (0..names.len())
            .map(|column| in_data(column, false))
            .collect(),
        false => variables(&mat, &get("dataInfo")?, &get("data_1")?, &in_data)?,
    };
    ensure!(
        variables.len() == names.len(),
        "the list of variables is damaged"
    );
    let channels = names
        .into_iter()
        .zip(&variables)
        .map(|(name, it)| ListedChannel::new(name, it));
    let topics = vec![Topic::of_channels("results", channels.collect())];
    let results = Results {
        mat,
        data,
        is_cut,
        variables,
    };
    let reader = Reader::Channels(Box::new(results));
    Ok(Recording::new("Modelica results", "time", topics, reader))
}

/// Each row of `info` gives a variable's matrix, and its column from 1, negative for an alias
/// that is negated.
fn variables(
    mat: &MatFile,
    info: &Matrix,
    parameters: &Matrix,
    in_data: &dyn Fn(usize, bool) -> Result<Variable, String>,
) -> Result<Vec<Result<Variable, String>>> {
    ensure!(info.columns >= 2, "the list of variables is damaged");
    let (places, values) = (mat.bytes(info)?, mat.bytes(parameters)?);
    let variable = |row| {
        let [matrix, place] = [0, 1].map(|at| info.number(&places, info.index(row, at)) as i32);
        let column = (place.unsigned_abs() as usize)
            .checked_sub(1)
            .ok_or("the file has no column for it")?;
        match matrix {
            0 | 2 => in_data(column, place < 0),
            1 if column < parameters.columns && parameters.rows > 0 => {
                let [first, last] = [0, parameters.rows - 1]
                    .map(|row| parameters.number(&values, parameters.index(row, column)));
                match first.to_bits() == last.to_bits() {
                    true => Ok(Variable::Parameter(if place < 0 { -first } else { first })),
                    false => Err("it is stored as a parameter, but changes".into()),
                }
            }
            1 => Err("the file has no column for it".into()),
            _ => Err(format!(
                "it is in the matrix `data_{matrix}`, which is not read"
            )),
        }
    };
    Ok((0..info.rows).map(variable).collect())
}

impl Channels for Results {
    fn order(&self) -> Order {
        Order::Steps
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (data, picks) = (self.data, &picks.by_topic[0]);
        let picked = picks
            .iter()
            .flat_map(|pick| self.variables[pick.channel].clone());
        let variables = Vec::from_iter(picked);
        let block = match data.is_by_rows {
            true => (BLOCK / (data.columns * data.size)).max(1),
            false => MessageBlock::usual_length(picks.len()),
        };
        let (mut bytes, mut pace, mut last) = (Vec::new(), Pace::new(context, true), 0);
        for first in (0..data.rows).step_by(block) {
            let rows = block.min(data.rows - first);
            let place =
                |column| data.position + data.index(first, column) as u64 * data.size as u64;
            let stride = data.index(1, 0) * data.size;
            pace.reach(place(0))?;
            if data.is_by_rows {
                self.mat.read(place(0), rows * stride, &mut bytes)?;
            }
            let mut read = |variable: Variable| -> Result<_> {
                let (column, is_negated) = match variable {
                    Variable::Column(column, is_negated) => (column, is_negated),
                    Variable::Parameter(value) => return Ok(NumberColumn::Real(vec![value; rows])),
                };
                if !data.is_by_rows {
                    self.mat.read(place(column), rows * stride, &mut bytes)?;
                }
                let start = if data.is_by_rows {
                    column * data.size
                } else {
                    0
                };
                let values =
                    BitField::bytes(start, data.size, data.kind).read_all(&bytes, stride, rows);
                Ok(if is_negated {
                    values.map(|value| -value)
                } else {
                    values
                })
            };
            let (times, in_range) = all_nanos(&read(Variable::Column(0, false))?.floats());
            let columns = &variables
                .iter()
                .copied()
                .map(read)
                .collect::<Result<Vec<_>>>()?;
            // A loss of power leaves zeros.
            let is_lost = |&time: &i64| std::mem::replace(&mut last, time) > 0 && time == 0;
            let lost = self
                .is_cut
                .then(|| times.iter().position(is_lost))
                .flatten();
            let times = &times[..lost.unwrap_or(times.len())];
            sink.messages(&MessageBlock {
                topic: 0,
                times,
                picks,
                columns,
            })?;
            if lost.is_some() {
                break;
            }
            in_range?;
        }
        if self.is_cut {
            warn_cut_off(context, data.end().min(self.mat.length), self.mat.length);
        }
        Ok(())
    }
}
