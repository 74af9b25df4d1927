//! Many rows in one update, from a slice for each signal.

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};
use core::{fmt, ops::Range};

use super::{StlMonitor, UpdateError};
use crate::{
    Form, InstructionSet, Rows, Semantics, SemanticsKind, StepError, Time,
    dynamic::row_engine::{Arrays, GivenColumns},
};

/// What [`StlMonitor::update_columns`] reports: each property's final verdicts, as arrays.
pub struct ColumnOutput<'a, V> {
    arrays: &'a Arrays<V>,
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
        self.arrays.values(property)
    }

    /// The time of each of those values, in nanoseconds.
    ///
    /// # Panics
    ///
    /// If there is no such property.
    pub fn nanos(&self, property: usize) -> &'a [i64] {
        self.arrays.nanos(property)
    }

    /// The first of those times. Under a period, it spares writing out the others.
    ///
    /// # Panics
    ///
    /// If there is no such property.
    #[inline]
    pub fn first_time(&self, property: usize) -> Option<Time> {
        self.arrays.first_nanos(property).map(Time::from_nanos)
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

/// The rows whose verdicts are gathered before they are sorted into arrays.
const AT_ONCE: usize = 256;

fn is_refusal(error: &UpdateError) -> bool {
    !matches!(error, UpdateError::RowDropped(_))
}

/// The arrays of the newest update by columns, and room for one of its rows.
pub(super) struct Buffers<V> {
    arrays: Arrays<V>,
    row: Vec<f64>,
}

impl<V> Buffers<V> {
    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.arrays.heap_bytes() + size_of_val(&*self.row)
    }

    #[inline]
    fn load(&mut self, columns: &[&[f64]], row: usize) -> &[f64] {
        for (value, column) in self.row.iter_mut().zip(columns) {
            *value = column[row];
        }
        &self.row
    }
}

impl<S: Semantics> StlMonitor<S> {
    /// Takes many rows, as [`update_row`](Self::update_row) would, from a column for each of the
    /// [`signals`](Self::signals). With a period it is many times faster, unless it is eager.
    ///
    /// `nanos` has the rows' times. With a period it may be `None`: each row then comes a period
    /// after the last, and the first at 0. The update stops at the first row that is refused.
    pub fn update_columns(
        &mut self,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
    ) -> ColumnOutput<'_, S::Value> {
        self.begin();
        let mut buffers = self.columns.take().unwrap_or_else(|| self.new_buffers());
        buffers.arrays.clear();
        self.move_finals(&mut buffers.arrays);
        let rows = self.count_rows(nanos, columns).unwrap_or_else(|error| {
            self.intake.refuse(error);
            0
        });
        let mut taken = 0;
        while taken < rows {
            taken += self.take_many(nanos, columns, taken..rows, &mut buffers);
            if let Some(nanos) = nanos.filter(|_| {
                self.intake.period.is_none() || S::KIND == SemanticsKind::EagerQualitative
            }) {
                taken += self.take_directly(nanos, columns, taken..rows, &mut buffers);
            }
            if taken == rows || !self.take_one(nanos, columns, taken, &mut buffers) {
                break;
            }
            taken += 1;
        }
        ColumnOutput {
            arrays: &self.columns.insert(buffers).arrays,
            rows: taken,
            errors: &self.intake.errors,
        }
    }

    #[cold]
    fn new_buffers(&self) -> Box<Buffers<S::Value>> {
        let are_in_step =
            self.intake.period.is_some() && S::KIND != SemanticsKind::EagerQualitative;
        let mut first_with = BTreeMap::new();
        let times_of =
            (self.horizons.iter().enumerate()).map(|(property, horizon)| match are_in_step {
                true => *first_with.entry(horizon).or_insert(property),
                false => property,
            });
        Box::new(Buffers {
            arrays: Arrays::new(times_of),
            row: vec![0.0; self.signals().len()],
        })
    }

    #[inline]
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

    /// Offers `rows` to the engine as a block, and returns how many it took.
    fn take_many(
        &mut self,
        nanos: Option<&[i64]>,
        signals: &[&[f64]],
        rows: Range<usize>,
        buffers: &mut Buffers<S::Value>,
    ) -> usize {
        let intake = &mut self.intake;
        let (Some(period), 0) = (intake.period, intake.synchronizer.queued()) else {
            return 0;
        };
        intake.read_params();
        let stepper = &mut intake.stepper;
        let Some(params) = stepper.params.settled() else {
            return 0;
        };
        let (first, set) = (rows.start, InstructionSet::widest());
        let given = GivenColumns {
            nanos,
            signals,
            rows,
            params,
            set,
        };
        let count = stepper.engine.step_columns(&given, &mut buffers.arrays);
        // The first row of a trace is never taken in a block.
        if let (Some(frontier), 1..) = (stepper.frontier, count) {
            let last = first + count - 1;
            let even = || frontier.as_nanos() + count as i64 * period.as_nanos();
            let time = Time::from_nanos(nanos.map_or_else(even, |nanos| nanos[last]));
            intake.note_row(time, buffers.load(signals, last));
        }
        count
    }

    /// Gives the engine the leading `rows` that need nothing else, and returns how many they are.
    fn take_directly(
        &mut self,
        nanos: &[i64],
        columns: &[&[f64]],
        rows: Range<usize>,
        buffers: &mut Buffers<S::Value>,
    ) -> usize {
        let (intake, mut row) = (&mut self.intake, rows.start);
        while row < rows.end
            && intake.try_row(Time::from_nanos(nanos[row]), buffers.load(columns, row))
        {
            row += 1;
            if row % AT_ONCE == 0 {
                buffers.arrays.extend(&intake.stepper.finals);
                intake.stepper.finals.clear();
            }
        }
        // The engine reports each property's verdicts of a row in order.
        buffers.arrays.extend(&intake.stepper.finals);
        intake.stepper.finals.clear();
        row - rows.start
    }

    /// Gives one row as `update_row` does, and returns whether it was taken.
    fn take_one(
        &mut self,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
        row: usize,
        buffers: &mut Buffers<S::Value>,
    ) -> bool {
        let known_errors = self.intake.errors.len();
        match nanos.map_or_else(|| self.next_time(), |it| Ok(Time::from_nanos(it[row]))) {
            Ok(time) => self.intake.row(time, buffers.load(columns, row)),
            Err(error) => self.intake.refuse(error),
        }
        self.move_finals(&mut buffers.arrays);
        !self.intake.errors[known_errors..].iter().any(is_refusal)
    }

    #[inline]
    fn move_finals(&mut self, arrays: &mut Arrays<S::Value>) {
        let finals = &mut self.intake.stepper.finals;
        if finals.is_empty() {
            return;
        }
        if finals.len() > 1 && !self.intake.is_in_order {
            Rows::tidy(finals, None);
        }
        arrays.extend(finals);
        finals.clear();
    }
}
