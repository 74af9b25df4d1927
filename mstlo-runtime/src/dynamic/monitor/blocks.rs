//! Many rows in one update, from a slice for each signal.

use alloc::vec::Vec;
use core::fmt;

use super::{StlMonitor, UpdateError};
use crate::{Semantics, StepError, Time};

/// What [`StlMonitor::update_columns`] reports: each property's final verdicts, as arrays.
pub struct ColumnOutput<'a, V> {
    buffers: &'a Buffers<V>,
    rows: usize,
    errors: &'a [UpdateError],
}

impl<'a, V> ColumnOutput<'a, V> {
    /// The values of a property, by its index, in the order that `update_row` reports them.
    ///
    /// # Panics
    ///
    /// If there is no such property.
    pub fn values(&self, property: usize) -> &'a [V] {
        &self.buffers.properties[property].1
    }

    /// The time of each of those values, in nanoseconds.
    ///
    /// # Panics
    ///
    /// If there is no such property.
    pub fn nanos(&self, property: usize) -> &'a [i64] {
        &self.buffers.properties[property].0
    }

    /// How many rows were taken, which is also the index of one that was refused.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Why the update stopped before its last row was taken, if it did.
    pub fn refusal(&self) -> Option<&'a UpdateError> {
        self.errors.iter().find(|error| is_refusal(error))
    }

    /// That refusal, and each [`UpdateError::RowDropped`], which does not stop the update.
    pub fn errors(&self) -> &'a [UpdateError] {
        self.errors
    }
}

impl<V> fmt::Debug for ColumnOutput<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ColumnOutput")
            .field("rows", &self.rows)
            .field("errors", &self.errors)
            .finish_non_exhaustive()
    }
}

fn is_refusal(error: &UpdateError) -> bool {
    !matches!(error, UpdateError::RowDropped(_))
}

/// The arrays of the newest update by columns. They are empty until there is one.
pub(super) struct Buffers<V> {
    properties: Vec<(Vec<i64>, Vec<V>)>,
    row: Vec<f64>,
}

impl<V> Buffers<V> {
    pub const EMPTY: Self = Self {
        properties: Vec::new(),
        row: Vec::new(),
    };

    pub fn heap_bytes(&self) -> usize {
        let bytes = |(nanos, values): &(Vec<i64>, Vec<V>)| {
            nanos.capacity() * size_of::<i64>() + values.capacity() * size_of::<V>()
        };
        size_of_val(&*self.properties)
            + self.properties.iter().map(bytes).sum::<usize>()
            + size_of_val(&*self.row)
    }
}

impl<S: Semantics> StlMonitor<S> {
    /// Takes many rows, as [`update_row`](Self::update_row) would, from a column for each of the
    /// [`signals`](Self::signals). With a period and a delayed semantics it is many times faster.
    ///
    /// `nanos` has the rows' times. With a period it may be `None`: each row then comes a period
    /// after the last, and the first at 0. The update stops at the first row that is refused.
    pub fn update_columns(
        &mut self,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
    ) -> ColumnOutput<'_, S::Value> {
        self.begin();
        let properties = &mut self.columns.properties;
        properties.resize_with(self.properties.all().len(), Default::default);
        for (nanos, values) in properties {
            nanos.clear();
            values.clear();
        }
        self.move_finals();
        let rows = self.count_rows(nanos, columns).unwrap_or_else(|error| {
            self.intake.refuse(error);
            0
        });
        let mut taken = 0;
        while taken < rows && self.take_one(nanos, columns, taken) {
            taken += 1;
        }
        ColumnOutput {
            buffers: &self.columns,
            rows: taken,
            errors: &self.intake.errors,
        }
    }

    fn count_rows(&self, nanos: Option<&[i64]>, columns: &[&[f64]]) -> Result<usize, UpdateError> {
        let rows = match (nanos, columns.first()) {
            (Some(nanos), _) => nanos.len(),
            (None, Some(column)) if self.intake.period.is_some() => column.len(),
            (None, _) => return Err(UpdateError::NoTimes),
        };
        if columns.len() != self.signals().len() {
            let first = nanos
                .and_then(<[i64]>::first)
                .copied()
                .map(Time::from_nanos);
            return Err(UpdateError::RowLength {
                time: first.or(self.next_time().ok()).unwrap_or_default(),
                found: columns.len(),
                signals: self.signals().to_vec(),
            });
        }
        match columns.iter().position(|column| column.len() != rows) {
            Some(odd) => Err(UpdateError::ColumnLength {
                signal: self.signals()[odd].clone(),
                found: columns[odd].len(),
                rows,
            }),
            None => Ok(rows),
        }
    }

    /// A period after all input so far.
    fn next_time(&self) -> Result<Time, UpdateError> {
        let newest = self.frontier().max(self.intake.synchronizer.newest_time());
        let (Some(time), Some(period)) = (newest, self.intake.period) else {
            return Ok(Time::ZERO);
        };
        let next = time.as_nanos().checked_add(period.as_nanos());
        (next.map(Time::from_nanos)).ok_or_else(|| StepError::TimeOverflow { time }.into())
    }

    /// Gives one row as `update_row` does, and returns whether it was taken.
    fn take_one(&mut self, nanos: Option<&[i64]>, columns: &[&[f64]], row: usize) -> bool {
        let known_errors = self.intake.errors.len();
        match nanos.map_or_else(|| self.next_time(), |it| Ok(Time::from_nanos(it[row]))) {
            Ok(time) => {
                self.columns.row.clear();
                (self.columns.row).extend(columns.iter().map(|column| column[row]));
                self.intake.row(time, &self.columns.row);
            }
            Err(error) => self.intake.refuse(error),
        }
        self.move_finals();
        !self.intake.errors[known_errors..].iter().any(is_refusal)
    }

    fn move_finals(&mut self) {
        let finals = &mut self.intake.stepper.finals;
        if finals.len() > 1 && !self.intake.is_in_order {
            finals.sort_by_key(|verdict| verdict.time);
        }
        for verdict in finals.drain(..) {
            let (nanos, values) = &mut self.columns.properties[verdict.property];
            nanos.push(verdict.time.as_nanos());
            values.push(verdict.value);
        }
    }
}
