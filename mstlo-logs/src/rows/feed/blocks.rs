//! Feeds plain records many at a time.

use anyhow::Result;

use super::{Record, Shape, TableReader};
use crate::cells::Cell;
use crate::rows::builder::rising_steps;
use crate::rows::wide::SignalColumn;
use crate::table::plain::{Block, PlainColumns};

impl TableReader<'_, '_> {
    /// What to read of plain records, if the log can have any.
    fn plan(&self) -> Option<PlainColumns> {
        let (Shape::Wide(wide), [records]) = (&self.shape, &self.records[..]) else {
            return None;
        };
        let is_bare = wide.sources[0]
            .iter()
            .all(|source| self.values.takes_bare_numbers(source.signal));
        if !is_bare
            || !records.is_settled()
            || self.undecided.is_some()
            || self.layout.by.or(self.layout.day).is_some()
        {
            return None;
        }
        let numbers = &self.values.numbers;
        Some(PlainColumns {
            time: match &records.time {
                Some(time) => Some((time.source.column, time.plain(numbers)?)),
                None => None,
            },
            values: wide.sources[0]
                .iter()
                .map(|source| (source.column, numbers.settled_mark(source.column)))
                .collect(),
            constant: self.layout.device.zip(self.side_columns.device.watched()),
        })
    }

    /// Reads on for as long as the records are plain, and tells how many were.
    pub(super) fn read_blocks(&mut self, block: &mut Block) -> Result<usize> {
        let Some(plan) = self.plan() else {
            return Ok(0);
        };
        let signals = Vec::from_iter(self.shape.sources(0).iter().map(|source| source.signal));
        let mut count = 0;
        loop {
            block.reset(signals.len());
            self.table.read_plain(&plan, block)?;
            if block.times.is_empty() {
                return Ok(count);
            }
            count += block.times.len();
            self.records[0].pass(block.number + block.times.len() as u64 - 1);
            if plan.time.is_none() {
                for (time, number) in block.times.iter_mut().zip(block.number..) {
                    *time = self.tick(0, number)?;
                }
            }
            self.take_block(block, &signals)?;
        }
    }

    fn take_block(&mut self, block: &Block, signals: &[usize]) -> Result<()> {
        let mut is_allowed = true;
        for (&signal, column) in signals.iter().zip(&block.columns) {
            self.values.note_bare(signal, column);
            is_allowed &= self.values.allows(signal, column);
        }
        let (times, style) = (&block.times, self.written_style());
        let is_in_order = self.timeline.keeps(style)
            && self.timeline.last((0, 0)) <= Some(times[0])
            && times[rising_steps(times)..].is_sorted();
        let record = |row: usize| Record {
            time: times[row],
            number: block.number + row as u64,
            group: 0,
            series: 0,
        };
        if let Some(rows) = self.run.rows().filter(|_| is_in_order && is_allowed) {
            rows.extend(block, signals)?;
            let last = record(times.len() - 1);
            let placed =
                self.timeline
                    .place((0, 0), true, last.time, style, self.place(last.number));
            return placed
                .map(drop)
                .map_err(|cause| self.misplaced(last, cause));
        }
        for row in 0..times.len() {
            self.row.clear();
            self.row
                .extend(block.columns.iter().map(|column| column[row]));
            if !is_allowed {
                self.check_row(record(row).number)?;
            }
            self.take(record(row))?;
        }
        Ok(())
    }

    /// Reads the values of a plain record again, as their kinds ask.
    fn check_row(&mut self, number: u64) -> Result<()> {
        let place = self.place(number);
        for (value, &SignalColumn { signal, column, .. }) in
            self.row.iter_mut().zip(self.shape.sources(0))
        {
            let cell = match value.is_nan() {
                true if !self.cx.options.refuse_empty => continue,
                true => Cell::Empty,
                false => Cell::Float(*value),
            };
            let read = self.values.read(signal, column, cell, place);
            *value = read.map_err(|cause| self.table.cell_error_at(place, column, cause))?;
        }
        Ok(())
    }
}
