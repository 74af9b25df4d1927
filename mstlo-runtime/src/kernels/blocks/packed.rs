//! How each type of value is laid out over a strip of rows.

use super::{
    InstructionSet, STRIP, WORDS, bits, floats,
    simd::vectorized,
    sliding::{Max, Min},
};
use crate::values::{
    lattice::{Lattice, Number},
    storage::State,
};

/// How many rows of a column count, and the instructions to use on them.
type Extent = (usize, InstructionSet);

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
    fn unpack(set: InstructionSet, column: &Self::Column, out: &mut [Self]);

    /// `!p`
    fn not_each(extent: Extent, p: &Self::Column, out: &mut Self::Column);

    /// `p && q`
    fn and_each(extent: Extent, operands: [&Self::Column; 2], out: &mut Self::Column);

    /// `p || q`
    fn or_each(extent: Extent, operands: [&Self::Column; 2], out: &mut Self::Column);

    /// `p S q`, which was `self` before these rows. Returns its last value.
    fn since_each(
        self,
        extent: Extent,
        operands: [&Self::Column; 2],
        out: &mut Self::Column,
    ) -> Self;
}

/// A number, whose column is a plain array.
pub trait Float: Number + Packed<Column = [Self; STRIP]> {}

impl<N: Number> Float for N {}

impl<N: Number> Packed for N {
    type Column = [N; STRIP];

    #[inline(always)]
    fn get(column: &[N; STRIP], row: usize) -> N {
        column[row]
    }

    #[inline(always)]
    fn set(column: &mut [N; STRIP], row: usize, value: N) {
        column[row] = value;
    }

    fn fill(column: &mut [N; STRIP], rows: usize, value: N) {
        column[..rows].fill(value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather<R, const COUNT: usize>(
        rows: &[R],
        columns: &mut [[N; STRIP]; COUNT],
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
    fn unpack(set: InstructionSet, column: &[N; STRIP], out: &mut [N]) {
        vectorized!(set, floats::map(column, out, N::tidy));
    }

    #[inline]
    fn not_each((rows, set): Extent, p: &[N; STRIP], out: &mut [N; STRIP]) {
        vectorized!(set, floats::map(p, &mut out[..rows], N::not));
    }

    #[inline]
    fn and_each((rows, set): Extent, [p, q]: [&[N; STRIP]; 2], out: &mut [N; STRIP]) {
        vectorized!(set, floats::combine::<N, Min>(p, q, &mut out[..rows]));
    }

    #[inline]
    fn or_each((rows, set): Extent, [p, q]: [&[N; STRIP]; 2], out: &mut [N; STRIP]) {
        vectorized!(set, floats::combine::<N, Max>(p, q, &mut out[..rows]));
    }

    #[inline]
    fn since_each(self, (rows, set): Extent, [p, q]: [&[N; STRIP]; 2], out: &mut [N; STRIP]) -> N {
        vectorized!(set, floats::since_by_chunks(self, [p, q], &mut out[..rows]))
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

    #[inline]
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

    #[inline]
    fn unpack(_: InstructionSet, column: &[u64; WORDS], out: &mut [bool]) {
        bits::unpack(|index| column[index], out);
    }

    #[inline]
    fn not_each(_: Extent, p: &[u64; WORDS], out: &mut [u64; WORDS]) {
        *out = p.map(|p| !p);
    }

    #[inline]
    fn and_each(_: Extent, [p, q]: [&[u64; WORDS]; 2], out: &mut [u64; WORDS]) {
        *out = core::array::from_fn(|index| p[index] & q[index]);
    }

    #[inline]
    fn or_each(_: Extent, [p, q]: [&[u64; WORDS]; 2], out: &mut [u64; WORDS]) {
        *out = core::array::from_fn(|index| p[index] | q[index]);
    }

    #[inline]
    fn since_each(
        self,
        (rows, _): Extent,
        [p, q]: [&[u64; WORDS]; 2],
        out: &mut [u64; WORDS],
    ) -> bool {
        let mut before = self;
        for index in 0..rows.div_ceil(64) {
            out[index] = bits::since(p[index], q[index], before);
            before = bits::at(out[index], 63);
        }
        Self::get(out, rows - 1)
    }
}
