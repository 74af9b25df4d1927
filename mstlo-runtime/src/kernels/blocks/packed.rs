//! How each type of value is laid out over a strip of rows.

use super::{COLUMN, InstructionSet, STRIP, WORDS, bits, floats, simd::vectorized};
use crate::values::{
    lattice::{Lattice, Number},
    storage::State,
};

/// How many rows of a column count, and the instructions to use on them.
type Extent = (usize, InstructionSet);

/// A column, or its negation. So `!` costs nothing until the column is read.
#[derive(Clone, Copy)]
pub struct Signed<'a, V: Packed> {
    pub(crate) column: &'a V::Column,
    pub(crate) is_negated: bool,
}

impl<'a, V: Packed> Signed<'a, V> {
    /// The values of `column`, or their negations.
    #[inline(always)]
    pub fn new(column: &'a V::Column, is_negated: bool) -> Self {
        Self { column, is_negated }
    }

    #[inline(always)]
    pub(crate) fn get(self, row: usize) -> V {
        V::get(self.column, row).flip(self.is_negated)
    }
}

impl Signed<'_, bool> {
    #[inline(always)]
    pub(crate) fn word(self, index: usize) -> u64 {
        bits::flip(self.column[index], self.is_negated)
    }
}

/// A value that has columns. Past the rows that count, a column holds anything.
pub trait Packed: Lattice {
    /// A value for each row of a strip.
    type Column: State + Copy;

    /// The value at a row.
    fn get(column: &Self::Column, row: usize) -> Self;

    /// Changes the value at a row.
    fn set(column: &mut Self::Column, row: usize, value: Self);

    /// Gives the first `rows` rows one value.
    fn fill(column: &mut Self::Column, rows: usize, value: Self);

    /// Fills a column for each of the values that `read` gives of a row, with the row's index.
    fn gather<R, const N: usize>(
        rows: &[R],
        columns: &mut [Self::Column; N],
        read: impl FnMut(usize, &R) -> [Self; N],
    );

    /// Writes the first rows as they are reported.
    fn unpack(set: InstructionSet, values: Signed<'_, Self>, out: &mut [Self]);

    /// Writes `p || q`, or its negation.
    fn or_each(
        extent: Extent,
        operands: [Signed<'_, Self>; 2],
        is_negated: bool,
        out: &mut Self::Column,
    );

    /// Writes `p S q`, negated if `p` is. It was `self` before these rows. Returns its last value.
    fn since_each(
        self,
        extent: Extent,
        operands: [Signed<'_, Self>; 2],
        out: &mut Self::Column,
    ) -> Self;
}

/// A number, whose column is a plain array.
pub trait Float: Number + Packed<Column = [Self; COLUMN]> {}

impl<N: Number> Float for N {}

impl<N: Number> Packed for N {
    type Column = [N; COLUMN];

    #[inline(always)]
    fn get(column: &[N; COLUMN], row: usize) -> N {
        column[row]
    }

    #[inline(always)]
    fn set(column: &mut [N; COLUMN], row: usize, value: N) {
        column[row] = value;
    }

    fn fill(column: &mut [N; COLUMN], rows: usize, value: N) {
        column[..rows].fill(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather<R, const COUNT: usize>(
        rows: &[R],
        columns: &mut [[N; COLUMN]; COUNT],
        mut read: impl FnMut(usize, &R) -> [N; COUNT],
    ) {
        for (index, row) in rows[..rows.len().min(STRIP)].iter().enumerate() {
            let values = read(index, row);
            for column in 0..COUNT {
                columns[column][index] = values[column];
            }
        }
    }

    #[inline]
    fn unpack(set: InstructionSet, Signed { column, is_negated }: Signed<'_, N>, out: &mut [N]) {
        vectorized!(
            set,
            floats::map(column, out, move |x| x.flip(is_negated).tidy())
        );
    }

    #[inline]
    fn or_each(
        (rows, set): Extent,
        [p, q]: [Signed<'_, N>; 2],
        is_negated: bool,
        out: &mut [N; COLUMN],
    ) {
        let (signs, p, q, out) = (
            [p.is_negated, q.is_negated],
            p.column,
            q.column,
            &mut out[..rows],
        );
        // With these apart, each loop has a bare minimum or maximum.
        match is_negated {
            true => vectorized!(
                set,
                floats::combine(p, q, out, move |p, q| p
                    .flip(!signs[0])
                    .and(q.flip(!signs[1])))
            ),
            false => vectorized!(
                set,
                floats::combine(p, q, out, move |p, q| p.flip(signs[0]).or(q.flip(signs[1])))
            ),
        }
    }

    #[inline]
    fn since_each(
        self,
        (rows, set): Extent,
        [p, q]: [Signed<'_, N>; 2],
        out: &mut [N; COLUMN],
    ) -> N {
        let (signs, out) = ([p.is_negated, q.is_negated], &mut out[..rows]);
        vectorized!(
            set,
            floats::since_by_chunks(self, [p.column, q.column], signs, out)
        )
    }
}

impl Packed for bool {
    type Column = [u64; WORDS];

    #[inline(always)]
    fn get(column: &[u64; WORDS], row: usize) -> bool {
        bits::at(column[row / 64], row % 64)
    }

    #[inline(always)]
    fn set(column: &mut [u64; WORDS], row: usize, value: bool) {
        let word = &mut column[row / 64];
        *word = *word & !(1 << (row % 64)) | u64::from(value) << (row % 64);
    }

    #[inline(never)]
    fn fill(column: &mut [u64; WORDS], rows: usize, value: bool) {
        for (index, word) in column.iter_mut().enumerate() {
            let filled = bits::first_rows(rows as i64 - 64 * index as i64);
            *word = if value {
                *word | filled
            } else {
                *word & !filled
            };
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather<R, const COUNT: usize>(
        rows: &[R],
        columns: &mut [[u64; WORDS]; COUNT],
        mut read: impl FnMut(usize, &R) -> [bool; COUNT],
    ) {
        for (index, rows) in rows.chunks(64).enumerate() {
            let mut words = [0; COUNT];
            for (offset, (row, bit)) in rows.iter().zip(&bits::BITS).enumerate() {
                let values = read(64 * index + offset, row);
                for column in 0..COUNT {
                    words[column] |= u64::from(values[column]).wrapping_neg() & bit;
                }
            }
            for column in 0..COUNT {
                columns[column][index] = words[column];
            }
        }
    }

    #[inline(never)]
    fn unpack(_: InstructionSet, values: Signed<'_, bool>, out: &mut [bool]) {
        bits::unpack(|index| values.word(index), out);
    }

    #[inline]
    fn or_each(_: Extent, [p, q]: [Signed<'_, bool>; 2], is_negated: bool, out: &mut [u64; WORDS]) {
        *out = core::array::from_fn(|index| bits::flip(p.word(index) | q.word(index), is_negated));
    }

    #[inline]
    fn since_each(
        self,
        (rows, _): Extent,
        [p, q]: [Signed<'_, bool>; 2],
        out: &mut [u64; WORDS],
    ) -> bool {
        let mut before = self;
        for (index, word) in out[..rows.div_ceil(64)].iter_mut().enumerate() {
            let holds = bits::since(p.word(index), q.word(index), before);
            (*word, before) = (bits::flip(holds, p.is_negated), bits::at(holds, 63));
        }
        Signed::new(out, p.is_negated).get(rows - 1)
    }
}
