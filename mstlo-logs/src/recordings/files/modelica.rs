//! The results of Dymola and OpenModelica: matrices in a MAT-file of version 4.

use std::collections::HashMap;

use anyhow::{Context as _, Result, bail, ensure};

use super::channels::{Channels, ListedChannel, MessageBlock, Order, Picks, Sink};
use super::recording::{Pace, Recording, Topic, warn_cut_off};
use crate::cells::binary::{Fields, until_zero};
use crate::cells::decode;
use crate::context::Context;
use crate::input::RandomFile;
use crate::recordings::number::{BitField, Number, NumberColumn, NumberKind, all_nanos};

/// A type, two sizes, a flag for complex numbers and the length of the name.
const HEADER: u64 = 20;
/// How many bytes of results are read at once.
const BLOCK: usize = 256 << 10;
const MAX_VARIABLES: usize = 1 << 24;
const DAMAGED: &str = "the list of variables is damaged";
const CUT: &str = "the recording is cut off before its results";
const NO_COLUMN: &str = "the file has no column for it";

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
    /// The name and layout of the matrix at `position`, if one starts there.
    fn at(file: &RandomFile, position: u64) -> Option<(String, Self)> {
        let header = file.slice(position, HEADER).ok()?;
        let mut fields = Fields(&header);
        let (kind, rows, columns) = (fields.u32()?, fields.u32()?, fields.u32()?);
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
        let name = file.slice(position + HEADER, name_length.into()).ok()?;
        let matrix = Self {
            position: position + HEADER + u64::from(name_length),
            size,
            kind,
            rows: rows as usize,
            columns: columns as usize,
            is_by_rows: false,
        };
        Some((decode(until_zero(&name)).into_owned(), matrix))
    }

    fn transposed(mut self) -> Self {
        (self.rows, self.columns, self.is_by_rows) = (self.columns, self.rows, !self.is_by_rows);
        self
    }

    fn end(&self) -> u64 {
        let count = (self.rows as u64).saturating_mul(self.columns as u64);
        self.position
            .saturating_add(count.saturating_mul(self.size as u64))
    }

    /// Its numbers, by row and column.
    fn load(self, file: &RandomFile) -> Result<impl Fn(usize, usize) -> f64> {
        ensure!(self.end() <= file.length, CUT);
        let bytes = file.slice(self.position, self.end() - self.position)?;
        Ok(move |row, column| {
            let field = BitField::bytes(self.index(row, column) * self.size, self.size, self.kind);
            field.read(&bytes).map_or(f64::NAN, Number::float)
        })
    }

    /// The text of each row.
    fn texts(self, file: &RandomFile) -> Result<Vec<String>> {
        ensure!(self.columns > 0 && self.rows <= MAX_VARIABLES, DAMAGED);
        let letter = self.load(file)?;
        let text = |row| {
            let letters = Vec::from_iter((0..self.columns).map(|at| letter(row, at) as u8));
            decode(until_zero(&letters)).trim().to_owned()
        };
        Ok((0..self.rows).map(text).collect())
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

struct Results {
    file: RandomFile,
    /// Its first column is the time.
    data: Matrix,
    is_cut: bool,
    variables: Vec<Result<Variable, String>>,
}

pub fn open(file: RandomFile) -> Result<Recording> {
    let (mut matrices, mut end) = (HashMap::new(), 0);
    while let Some((name, matrix)) = Matrix::at(&file, end) {
        end = matrix.end();
        matrices.insert(name, matrix);
    }
    let class = matrices
        .get("Aclass")
        .context("the recording is cut off in its header");
    let class = class?.texts(&file)?;
    let (names, data) = match &class[..] {
        [kind, version, ..] if kind == "Atrajectory" && version == "1.0" => ("names", "data"),
        [kind, version, ..] if kind == "Atrajectory" && version == "1.1" => ("name", "data_2"),
        _ => bail!("this MAT-file holds no trajectory of version 1.0 or 1.1"),
    };
    let is_transposed = class.get(3).is_some_and(|layout| layout == "binTrans");
    let get = |name: &str| match matrices.get(name) {
        Some(&it) => Ok(if is_transposed { it.transposed() } else { it }),
        None => bail!("the recording is cut off or damaged: it has no matrix `{name}`"),
    };
    let (is_old, names, mut data) = (data == "data", get(names)?.texts(&file)?, get(data)?);
    let columns = data.columns;
    ensure!(
        (1..=MAX_VARIABLES).contains(&columns),
        "the results have {columns} columns"
    );
    // A simulator counts the rows when it closes the file.
    let is_cut = data.end() == end && end != file.length;
    if is_cut && data.is_by_rows {
        data.rows = ((file.length - data.position) / (columns * data.size) as u64).try_into()?;
    }
    let in_data = |column: usize, is_negated| {
        let mut up_to_it = data;
        up_to_it.columns = column + 1;
        match column < columns {
            true if up_to_it.end() > file.length => Err("the file is cut off before its values")?,
            true => Ok(Variable::Column(column, is_negated)),
            false => Err(NO_COLUMN.into()),
        }
    };
    let variables = match is_old {
        true => (0..names.len()).map(|it| in_data(it, false)).collect(),
        false => variables(&file, get("dataInfo")?, get("data_1")?, &in_data)?,
    };
    ensure!(variables.len() == names.len(), DAMAGED);
    let channels = std::iter::zip(names, &variables).map(|(name, it)| ListedChannel::new(name, it));
    let topics = vec![Topic::of_channels("results", channels.collect())];
    let results = Results {
        file,
        data,
        is_cut,
        variables,
    };
    Ok(Recording::of_channels(
        "Modelica results",
        "time",
        topics,
        results,
    ))
}

/// Each row of `info` gives a variable's matrix, and its column from 1, negative for an alias
/// that is negated.
fn variables(
    file: &RandomFile,
    info: Matrix,
    parameters: Matrix,
    in_data: &dyn Fn(usize, bool) -> Result<Variable, String>,
) -> Result<Vec<Result<Variable, String>>> {
    ensure!(info.columns >= 2, DAMAGED);
    let (places, values) = (info.load(file)?, parameters.load(file)?);
    let variable = |row| {
        let [matrix, place] = [0, 1].map(|at| places(row, at) as i32);
        let column = place.unsigned_abs().checked_sub(1).ok_or(NO_COLUMN)? as usize;
        match matrix {
            0 | 2 => in_data(column, place < 0),
            1 if column < parameters.columns && parameters.rows > 0 => {
                let [first, last] = [0, parameters.rows - 1].map(|row| values(row, column));
                match first.to_bits() == last.to_bits() {
                    true => Ok(Variable::Parameter(if place < 0 { -first } else { first })),
                    false => Err("it is stored as a parameter, but changes".into()),
                }
            }
            1 => Err(NO_COLUMN.into()),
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
        let (file, data, picks) = (&self.file, self.data, &picks.by_topic[0]);
        let picked = picks.iter().flat_map(|it| &self.variables[it.channel]);
        let stride = data.index(1, 0) * data.size;
        let block = match data.is_by_rows {
            true => (BLOCK / stride).max(1),
            false => MessageBlock::usual_length(picks.len()),
        };
        let (mut bytes, mut pace, mut last) = (Vec::new(), Pace::new(context, true), 0);
        for first in (0..data.rows).step_by(block) {
            let rows = block.min(data.rows - first);
            let place = |it| data.position + data.index(first, it) as u64 * data.size as u64;
            pace.reach(place(0))?;
            let mut loaded = None;
            let mut read = |&variable: &Variable| -> Result<_> {
                let (column, is_negated) = match variable {
                    Variable::Column(column, is_negated) => (column, is_negated),
                    Variable::Parameter(value) => return Ok(NumberColumn::Real(vec![value; rows])),
                };
                // Rows are loaded whole, for all their columns.
                let from = place(if data.is_by_rows { 0 } else { column });
                if loaded.replace(from) != Some(from) {
                    ensure!(file.has(from, (rows * stride) as u64), CUT);
                    file.load(from, (rows * stride) as u64, &mut bytes)?;
                }
                let field = BitField::bytes((place(column) - from) as usize, data.size, data.kind);
                let values = field.read_all(&bytes, stride);
                Ok(if is_negated {
                    values.map(|it| -it)
                } else {
                    values
                })
            };
            let (mut times, in_range) = all_nanos(&read(&Variable::Column(0, false))?.floats());
            let columns = picked.clone().map(read).collect::<Result<_>>()?;
            // A loss of power leaves zeros.
            let is_lost = |&time: &i64| std::mem::replace(&mut last, time) > 0 && time == 0;
            let lost = self.is_cut.then(|| times.iter().position(is_lost));
            times.truncate(lost.flatten().unwrap_or(rows));
            sink.messages(MessageBlock::new(0, times, picks, columns))?;
            if lost.flatten().is_some() {
                break;
            }
            in_range?;
        }
        if self.is_cut {
            warn_cut_off(context, data.end().min(file.length), file.length);
        }
        Ok(())
    }
}
