//! The rows of a tile that may have to be refused. Few are, so the interpreter judges them.

use alloc::vec::Vec;
use core::ops::Range;

use mstlo_spec::dag::Dag;

use super::{Error, input::Trace};
use crate::dynamic::interpreter::atoms::Atoms;

pub(super) struct RowsToCheck {
    /// The first row that has not been checked. Before it, a tile's numbers may lack the rows that
    /// their functions of the past need.
    unchecked: usize,
    /// By row of the tile; empty while there is none.
    is_doubtful: Vec<bool>,
    judge: Option<Atoms<bool>>,
}

impl RowsToCheck {
    pub fn from_row(unchecked: usize) -> Self {
        Self {
            unchecked,
            is_doubtful: Vec::new(),
            judge: None,
        }
    }

    /// Notes the rows, of the `rows` in the tile, that `is_doubtful` picks. Returns whether any is.
    pub fn note(&mut self, rows: usize, is_doubtful: impl Fn(usize) -> bool) -> bool {
        let Some(first) = (0..rows).find(|&row| is_doubtful(row)) else {
            return false;
        };
        self.is_doubtful.resize(rows, false);
        (first..rows).for_each(|row| self.is_doubtful[row] |= is_doubtful(row));
        true
    }

    /// Refuses the first row that a monitor would. `past` gives the value of a function of the
    /// past, by its index, at a row of the tile.
    pub fn check(
        &mut self,
        dag: &Dag,
        trace: &Trace,
        tile: Range<usize>,
        past: impl Fn(usize, usize) -> f64,
    ) -> Result<(), Error> {
        let rows = tile.clone().zip(self.is_doubtful.drain(..));
        let mut room = Default::default();
        for (row, _) in rows.filter(|&(row, is_doubtful)| is_doubtful && row >= self.unchecked) {
            let judge = self
                .judge
                .get_or_insert_with(|| Atoms::new(dag, &[], None, 0));
            let past = |index| past(index, row - tile.start);
            (judge.check_with(trace.row(dag, row, &mut room), past))
                .map_err(|reason| Error::Refused { row, reason })?;
        }
        self.unchecked = self.unchecked.max(tile.end);
        Ok(())
    }
}
