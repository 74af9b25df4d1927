//! Clocked satisfaction: 64 rows to a word, from the lowest bit. The bits past the last row are 0.

use alloc::vec::Vec;
use core::ops::Range;

use mstlo_spec::dag::Bounds;

use super::{
    algebra::{Algebra, Direction, Extremum, Predicate, cut_to_tile},
    numbers,
    pool::{Array, Pool},
    simd::InstructionSet,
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

    fn collect(&mut self, word_at: impl Fn(usize) -> u64) -> Array<u64> {
        let mut out = self.take();
        for (index, word) in out.iter_mut().enumerate() {
            *word = word_at(index);
        }
        self.clear_tail(&mut out);
        out
    }

    /// `F` or `O`, by doubling the width.
    fn any(&mut self, direction: Direction, bounds: Bounds, p: &[u64]) -> Array<u64> {
        let (start, width) = cut_to_tile(bounds, self.rows);
        let mut out = self.collect(|index| shifted(p, index, direction, start));
        let mut covered = 1;
        while covered < width {
            let by = covered.min(width - covered);
            let wider = self.collect(|index| out[index] | shifted(&out, index, direction, by));
            self.pool.give(core::mem::replace(&mut out, wider));
            covered += by;
        }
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
        let nan = numbers::truth(self.set, predicate, &mut out);
        self.clear_tail(&mut out);
        (out, nan)
    }

    fn not(&mut self, p: &Array<u64>) -> Array<u64> {
        let p = &p[..];
        self.collect(|index| !p[index])
    }

    fn combine(&mut self, extremum: Extremum, p: &Array<u64>, q: &Array<u64>) -> Array<u64> {
        let (p, q) = (&p[..], &q[..]);
        match extremum {
            Extremum::Min => self.collect(|index| p[index] & q[index]),
            Extremum::Max => self.collect(|index| p[index] | q[index]),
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
                    *word = since(p, q, &mut carry);
                }
            }
            Direction::Future => {
                for ((word, &p), &q) in words.rev() {
                    *word = since(p.reverse_bits(), q.reverse_bits(), &mut carry).reverse_bits();
                }
            }
        }
        out
    }

    fn append(&self, p: &Array<u64>, rows: Range<usize>, out: &mut Vec<bool>) {
        let filled = out.len();
        out.resize(filled + rows.len(), false);
        for (index, chunk) in out[filled..].chunks_mut(64).enumerate() {
            let bytes = shifted(p, index, Direction::Future, rows.start).to_le_bytes();
            let unpacked = bytes.map(|byte| UNPACKED[usize::from(byte)]);
            chunk.copy_from_slice(&unpacked.as_flattened()[..chunk.len()]);
        }
    }

    fn size(p: &Array<u64>) -> usize {
        p.len() * 64
    }

    fn recycle(&mut self, p: Array<u64>) {
        self.pool.give(p);
    }
}

/// The bits of each byte, lowest first.
static UNPACKED: [[bool; 8]; 256] = {
    let mut table = [[false; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        table[index / 8][index % 8] = (index / 8) >> (index % 8) & 1 == 1;
        index += 1;
    }
    table
};

/// The word at `index` of the signal that `p` is `by` rows later or earlier, and false outside.
#[inline]
fn shifted(p: &[u64], index: usize, direction: Direction, by: usize) -> u64 {
    let word = |index: usize| p.get(index).copied().unwrap_or(0);
    let (words, bits) = (by / 64, by % 64);
    // The neighbour moves in two steps, as a shift by 64 would overflow.
    match direction {
        Direction::Future => {
            let at = index + words;
            (word(at) >> bits) | (word(at + 1) << 1 << (63 - bits))
        }
        Direction::Past => {
            let at = index.wrapping_sub(words);
            (word(at) << bits) | (word(at.wrapping_sub(1)) >> 1 >> (63 - bits))
        }
    }
}

/// 64 rows of `p S q`. It is the carry of an addition in which `q` generates and `p` propagates.
#[inline]
fn since(p: u64, q: u64, carry: &mut bool) -> u64 {
    let sum = (p | q).wrapping_add(q).wrapping_add(u64::from(*carry));
    let carried_in = sum ^ (p | q) ^ q;
    let word = q | (p & carried_in);
    *carry = word >> 63 == 1;
    word
}
