//! One pass over a clocked pipeline's steps, for many rows.

use super::{InstructionSet, Packed, Signed};
use crate::kernels::Kernel;

/// The columns that a kernel may overwrite while it works.
pub type Spare<V> = [<V as Packed>::Column; 2];

/// The rows that a pipeline is evaluated at: from 1 to [`STRIP`](super::STRIP) of them, all at or
/// before the frontier.
pub struct Strip<'a, V: Packed> {
    /// The tick of the first.
    pub(crate) now: i64,
    pub(crate) rows: usize,
    pub(crate) set: InstructionSet,
    pub(crate) spare: &'a mut Spare<V>,
}

impl<V: Packed> Strip<'_, V> {
    /// `true` at every row.
    #[inline]
    pub fn top(&self, out: &mut V::Column) {
        V::fill(out, self.rows, V::TOP);
    }

    /// Writes `p || q`, or its negation.
    #[inline]
    pub fn or(&self, operands: [Signed<'_, V>; 2], is_negated: bool, out: &mut V::Column) {
        V::or_each((self.rows, self.set), operands, is_negated, out);
    }

    /// Puts `fill` in the rows of `column` that are before the moment `start`.
    #[inline]
    pub fn fill_before(&self, start: i64, fill: bool, column: &mut V::Column) {
        if self.now < start {
            V::fill(column, self.rows_before(start), V::of(fill));
        }
    }

    /// How many of the rows are before `moment`.
    #[inline(always)]
    pub(crate) fn rows_before(&self, moment: i64) -> usize {
        (moment - self.now).clamp(0, self.rows as i64) as usize
    }

    /// For each 64 rows: their index, their first tick and how many they are.
    #[inline(always)]
    pub(crate) fn words(&self) -> impl Iterator<Item = (usize, i64, i64)> + use<V> {
        let (now, rows) = (self.now, self.rows);
        (0..rows.div_ceil(64)).map(move |index| {
            let first = 64 * index;
            (index, now + first as i64, (rows - first).min(64) as i64)
        })
    }

    /// [`Kernel::step_strip`], by a step at each row.
    #[inline]
    pub(crate) fn by_rows<const ARITY: usize>(
        &self,
        kernel: &mut impl Kernel<V, ARITY>,
        width: i64,
        inputs: [Signed<'_, V>; ARITY],
        out: &mut V::Column,
    ) {
        for row in 0..self.rows {
            let output = kernel.step(self.now + row as i64, width, inputs.map(|it| it.get(row)));
            V::set(out, row, output.flip(inputs[0].is_negated));
        }
    }
}
