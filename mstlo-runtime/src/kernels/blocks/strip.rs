//! One pass over a clocked pipeline's steps, for many rows.

use super::{InstructionSet, Packed};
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

    /// `!p`
    #[inline]
    pub fn not(&self, p: &V::Column, out: &mut V::Column) {
        V::not_each((self.rows, self.set), p, out);
    }

    /// `p && q`
    #[inline]
    pub fn and(&self, p: &V::Column, q: &V::Column, out: &mut V::Column) {
        V::and_each((self.rows, self.set), [p, q], out);
    }

    /// `p || q`
    #[inline]
    pub fn or(&self, p: &V::Column, q: &V::Column, out: &mut V::Column) {
        V::or_each((self.rows, self.set), [p, q], out);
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

    /// Steps `kernel` at each row, with its inputs and its output passed through `flip`.
    #[inline]
    pub(crate) fn by_rows<const ARITY: usize>(
        &self,
        kernel: &mut impl Kernel<V, ARITY>,
        (width, flip): (i64, impl Fn(V) -> V),
        inputs: [&V::Column; ARITY],
        out: &mut V::Column,
    ) {
        for row in 0..self.rows {
            let inputs = inputs.map(|column| flip(V::get(column, row)));
            let output = kernel.step(self.now + row as i64, width, inputs);
            V::set(out, row, flip(output));
        }
    }
}
