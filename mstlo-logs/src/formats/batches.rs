//! The rows of a table that comes by columns, in batches.

use anyhow::{Context, Result, bail, ensure};

use crate::cells::Cell;
use crate::table::column::{Column, Leaf, LeafKind};
use crate::table::plain::{Block, PlainColumns};
use crate::table::{Format, Next, Preview, Table};
use crate::text::quoted;
use crate::times::zone;

/// How many columns a preview has.
const PREVIEW_COLUMNS: usize = 64;

/// Some rows: how many, and the cells of each column that was asked for.
pub type Slice = (usize, Vec<Column>);

/// Where batches come from.
pub trait BatchReader {
    fn leaves(&self) -> &[Leaf];

    /// Some first rows of a column, without moving on.
    fn peek(&mut self, column: usize) -> Option<Slice>;

    /// The next rows of `columns`, which are the same each time.
    fn next(&mut self, columns: &[usize]) -> Result<Option<Slice>>;
}

/// A table of batches.
pub struct Batches {
    batches: Box<dyn BatchReader>,
    format: Format,
    names: Vec<String>,
    selected: Vec<usize>,
    /// One for each name; `None` unless selected.
    columns: Vec<Option<Column>>,
    rows: usize,
    /// The current row's index in the slice, plus one.
    passed: usize,
    number: u64,
}

impl Batches {
    pub fn new(name: &str, batches: Box<dyn BatchReader>) -> Self {
        let leaves = batches.leaves();
        Self {
            format: Format::new(name, "row"),
            names: leaves.iter().map(|leaf| leaf.name.clone()).collect(),
            selected: Vec::new(),
            columns: leaves.iter().map(|_| None).collect(),
            rows: 0,
            passed: 0,
            number: 0,
            batches,
        }
    }

    /// Makes sure of a next row; `false` at the end.
    fn fill(&mut self) -> Result<bool> {
        while self.passed == self.rows {
            let next = self.batches.next(&self.selected);
            let failed = || {
                format!(
                    "cannot read the {} table past row {}",
                    self.format.name, self.number
                )
            };
            let Some((rows, columns)) = next.with_context(failed)? else {
                return Ok(false);
            };
            (self.rows, self.passed) = (rows, 0);
            for (&index, column) in self.selected.iter().zip(columns) {
                self.columns[index] = Some(column);
            }
        }
        Ok(true)
    }
}

impl Table for Batches {
    fn format(&self) -> &Format {
        &self.format
    }

    fn columns(&self) -> &[String] {
        &self.names
    }

    fn preview(&mut self, thorough: bool) -> Preview {
        let shown = 0..self.columns.len().min(PREVIEW_COLUMNS);
        let peek = |index: usize| {
            let kind = self.batches.leaves()[index].kind.as_ref();
            kind.is_ok_and(|kind| thorough || !matches!(kind, LeafKind::FloatsOrLists))
                .then(|| self.batches.peek(index))
                .flatten()
        };
        let slices: Vec<_> = shown.map(peek).collect();
        let rows = slices.iter().flatten().map(|(rows, _)| *rows).min();
        let mut preview = Preview::default();
        for row in 0..rows.unwrap_or(0) {
            preview.push(slices.iter().map(|slice| {
                slice
                    .as_ref()
                    .map_or(Cell::Empty, |(_, only)| only[0].cell(row))
            }));
        }
        for (index, (leaf, slice)) in self.batches.leaves().iter().zip(&slices).enumerate() {
            match (&leaf.kind, slice) {
                (Ok(LeafKind::Durations), _) => preview.durations.push(index),
                (Ok(LeafKind::Instants(name)), Some((rows, only))) => {
                    let is_day = |row, zone: &_| match only[0].cell(row) {
                        Cell::Nanos(nanos, _) => zone::day_starting_at(nanos, zone).is_some(),
                        cell => cell.is_empty(),
                    };
                    let zone = zone::named(name)
                        .ok()
                        .filter(|zone| (0..*rows).all(|row| is_day(row, zone)));
                    preview.day_zones.extend(zone.map(|zone| (index, zone)));
                }
                _ => {}
            }
        }
        preview
    }

    fn is_readable(&self, column: usize) -> bool {
        self.batches.leaves()[column].kind.is_ok()
    }

    fn select(&mut self, columns: &[usize]) -> Result<()> {
        for &column in columns {
            if let Err(cause) = &self.batches.leaves()[column].kind {
                bail!("column {} {cause}", quoted(&self.names[column]));
            }
        }
        ensure!(
            self.number == 0,
            "the columns of this table cannot change while it is read"
        );
        self.selected = columns.into();
        self.selected.sort_unstable();
        self.selected.dedup();
        Ok(())
    }

    fn next(&mut self) -> Result<Next> {
        if !self.fill()? {
            return Ok(Next::End);
        }
        self.passed += 1;
        self.number += 1;
        Ok(Next::Record)
    }

    fn read_plain(&mut self, plan: &PlainColumns, block: &mut Block) -> Result<()> {
        if !self.fill()? {
            return Ok(());
        }
        let column = |index: usize| {
            self.columns[index]
                .as_ref()
                .context("a column was not selected")
        };
        let (start, mut end) = (self.passed, self.rows);
        if let Some((index, text)) = &plan.constant {
            let labels = column(*index)?;
            let whole = std::str::from_utf8(text)
                .ok()
                .and_then(|text| text.parse().ok());
            let is_same = |&row: &usize| match labels.cell(row) {
                Cell::Text(label) => label == text,
                Cell::Integer(label) => Some(label) == whole,
                _ => false,
            };
            end = start + (start..end).take_while(is_same).count();
        }
        for (&(index, _), values) in plan.values.iter().zip(&mut block.columns) {
            column(index)?.plain_values(start..end, values);
            end = start + values.len();
        }
        match &plan.time {
            Some((index, form)) => column(*index)?.plain_times(start..end, form, &mut block.times),
            None => block.times.resize(end - start, 0),
        }
        block.truncate(block.times.len());
        block.number = self.number + 1;
        self.passed += block.times.len();
        self.number += block.times.len() as u64;
        Ok(())
    }

    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        self.columns[column]
            .as_ref()
            .map_or(Cell::Empty, |column| column.cell(self.passed - 1))
    }

    fn number(&self) -> u64 {
        self.number
    }
}
