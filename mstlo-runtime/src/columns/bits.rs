//! Clocked satisfaction: 64 rows to a word, from the lowest bit. The bits past the last row are 0.

use alloc::vec::Vec;
use core::ops::Range;

use mstlo_spec::dag::Bounds;

use super::{
    algebra::{Algebra, Direction, Extremum, cut_to_tile},
    pool::{Array, Pool},
};
use crate::dynamic::arrays::{self, Predicate};
use crate::kernels::blocks::{
    InstructionSet,
    bits::{at, since, unpack},
};

pub(super) struct Bits {
    set: InstructionSet,
    rows: usize,
    pool: Pool<u64>,
}

impl Bits {
    pub fn new(set: InstructionSet) -> Self {
        Self {
            set,
            rows: 0,
            pool: Pool::default(),
        }
    }

    fn take(&mut self) -> Array<u64> {
        self.pool.take(self.rows.div_ceil(64))
    }

    fn clear_tail(&self, words: &mut [u64]) {
        words[words.len() - 1] &= u64::MAX >> (words.len() * 64 - self.rows);
    }

    fn collect(&mut self, words: impl Iterator<Item = u64>) -> Array<u64> {
        let mut out = self.take();
        for (slot, word) in out.iter_mut().zip(words) {
            *slot = word;
        }
        self.clear_tail(&mut out);
        out
    }

    /// `F` or `O`: in one pass if the tile cuts every window, and else by doubling the width.
    fn any(&mut self, direction: Direction, bounds: Bounds, p: &[u64]) -> Array<u64> {
        let (start, width) = cut_to_tile(bounds, self.rows);
        let mut out = self.take();
        out.fill(0);
        add_shifted(&mut out, p, direction, start);
        if start + width == self.rows {
            spread(&mut out, direction);
        } else {
            let (mut narrower, mut covered) = (self.take(), 1);
            while covered < width {
                let by = covered.min(width - covered);
                narrower.copy_from_slice(&out);
                add_shifted(&mut out, &narrower, direction, by);
                covered += by;
            }
            self.pool.give(narrower);
        }
        self.clear_tail(&mut out);
        out
    }
}

impl Algebra for Bits {
    type Signal = Array<u64>;
    type Value = bool;

    fn begin(&mut self, rows: Range<usize>) {
        self.rows = rows.len();
    }

    fn predicate(&mut self, predicate: Predicate<'_>) -> (Array<u64>, bool) {
        let mut out = self.take();
        let nan = arrays::truth(self.set, predicate, self.rows, &mut out);
        self.clear_tail(&mut out);
        (out, nan)
    }

    fn not(&mut self, p: &Array<u64>) -> Array<u64> {
        self.collect(p.iter().map(|p| !p))
    }

    fn combine(&mut self, extremum: Extremum, p: &Array<u64>, q: &Array<u64>) -> Array<u64> {
        let pairs = p.iter().zip(q.iter());
        match extremum {
            Extremum::Min => self.collect(pairs.map(|(p, q)| p & q)),
            Extremum::Max => self.collect(pairs.map(|(p, q)| p | q)),
        }
    }

    fn window(
        &mut self,
        direction: Direction,
        extremum: Extremum,
        bounds: Bounds,
        p: &Array<u64>,
    ) -> Array<u64> {
        if extremum == Extremum::Max {
            return self.any(direction, bounds, p);
        }
        let fails = self.not(p);
        let ever_fails = self.any(direction, bounds, &fails);
        let out = self.not(&ever_fails);
        self.recycle(fails);
        self.recycle(ever_fails);
        out
    }

    fn chain(&mut self, direction: Direction, p: &Array<u64>, q: &Array<u64>) -> Array<u64> {
        let mut out = self.take();
        let words = out.iter_mut().zip(&p[..]).zip(&q[..]);
        let mut carry = false;
        match direction {
            Direction::Past => {
                for ((word, &p), &q) in words {
                    *word = since(p, q, carry);
                    carry = at(*word, 63);
                }
            }
            Direction::Future => {
                for ((word, &p), &q) in words.rev() {
                    *word = since(p.reverse_bits(), q.reverse_bits(), carry).reverse_bits();
                    carry = at(*word, 0);
                }
            }
        }
        out
    }

    fn append(&self, p: &Array<u64>, rows: Range<usize>, out: &mut Vec<bool>) {
        let filled = out.len();
        out.resize(filled + rows.len(), false);
        unpack(
            |index| word_from(p, rows.start + 64 * index),
            &mut out[filled..],
        );
    }

    fn size(p: &Array<u64>) -> usize {
        p.len() * 64
    }

    fn recycle(&mut self, p: Array<u64>) {
        self.pool.give(p);
    }
}

/// The 64 rows from `row` on, which are false past the end.
#[inline]
fn word_from(p: &[u64], row: usize) -> u64 {
    let word = |index: usize| p.get(index).copied().unwrap_or(0);
    straddle(word(row / 64), word(row / 64 + 1), row % 64)
}

/// The 64 bits of two neighbouring words from bit `from` on, which is less than 64.
#[inline]
fn straddle(low: u64, high: u64, from: usize) -> u64 {
    // In two steps, as a shift by 64 would overflow.
    (low >> from) | (high << 1 << (63 - from))
}

/// Sets each row of `out` at which `p`, of the same length, is true `by` rows later or earlier.
fn add_shifted(out: &mut [u64], p: &[u64], direction: Direction, by: usize) {
    let (words, bits) = (by / 64, by % 64);
    let Some(last) = p.len().checked_sub(words + 1) else {
        return;
    };
    match direction {
        Direction::Future => {
            let p = &p[words..];
            for ((word, &low), &high) in out.iter_mut().zip(p).zip(&p[1..]) {
                *word |= straddle(low, high, bits);
            }
            out[last] |= p[last] >> bits;
        }
        Direction::Past => {
            out[words] |= p[0] << bits;
            for ((word, &low), &high) in out[words + 1..].iter_mut().zip(p).zip(&p[1..]) {
                *word |= (high << bits) | (low >> 1 >> (63 - bits));
            }
        }
    }
}

/// Sets each row from which a true one lies in `direction`.
fn spread(words: &mut [u64], direction: Direction) {
    match direction {
        Direction::Future => {
            if let Some(last) = words.iter().rposition(|&word| word != 0) {
                words[last] = u64::MAX >> words[last].leading_zeros();
                words[..last].fill(u64::MAX);
            }
        }
        Direction::Past => {
            if let Some(first) = words.iter().position(|&word| word != 0) {
                words[first] = u64::MAX << words[first].trailing_zeros();
                words[first + 1..].fill(u64::MAX);
            }
        }
    }
}
