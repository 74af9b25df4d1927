//! Clocked Boolean until, in a bit a tick.

use bytemuck::Zeroable;

use super::{
    Kernel,
    blocks::{Signed, Strip, WORDS, bits},
    delay::BitDelay,
};
use crate::{Usage, values::storage::Storage};

/// `p U[0, width] q`, `width` ticks ago.
///
/// Ticks that wait for `q` enter a delay line as false. The line holds only whether each tick
/// differs from the one before, so when `q` comes, one flipped bit makes the whole wait true.
#[derive(Clone, Zeroable)]
pub struct BitUntil<S: Storage> {
    /// How many of the latest ticks have had `p` without `q`.
    waiting: i64,
    newest: bool,
    output: bool,
    toggles: BitDelay<S>,
}

impl<S: Storage> BitUntil<S> {
    /// Makes the ticks that wait true, of which there must be some.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_wait(&mut self, width: i64) {
        if self.waiting > width {
            self.output = true;
        } else {
            self.toggles.flip(self.waiting, width);
        }
        self.newest = true;
    }

    /// Steps from 1 to 64 `rows`, none of which makes an earlier wait true.
    #[inline]
    fn step_word(&mut self, now: i64, width: i64, rows: i64, [p, q]: [u64; 2]) -> u64 {
        let all = bits::first_rows(rows);
        // With the rows reversed, until is since.
        let (last_p, last_q) = (p.reverse_bits(), (q & all).reverse_bits());
        let holds =
            (bits::since(last_p, last_q, false) & bits::prolong(last_q, width)).reverse_bits();
        let toggles = holds ^ (holds << 1 | u64::from(self.newest));
        let toggles = self.toggles.step_word(width, rows, toggles) & !bits::first_rows(width - now);
        let outputs = bits::parity(toggles) ^ u64::from(self.output).wrapping_neg();
        let last = rows as usize - 1;
        (self.newest, self.output) = (bits::at(holds, last), bits::at(outputs, last));
        self.waiting = match (!p | q) & all {
            0 => self.waiting + rows,
            ends => i64::from(ends.leading_zeros()) - (64 - rows),
        };
        outputs & all
    }
}

impl<S: Storage> Kernel<bool, 2> for BitUntil<S> {
    const EVERY_TICK: bool = true;

    fn start(&mut self, capacity: usize) {
        (self.waiting, self.newest, self.output) = (0, false, false);
        self.toggles.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [p, q]: [bool; 2]) -> bool {
        if q & (self.waiting > 0) {
            self.end_wait(width);
        }
        let toggle = self.toggles.step(now, width, [q != self.newest]);
        self.output ^= toggle & (now >= width);
        self.newest = q;
        self.waiting = if p & !q { self.waiting + 1 } else { 0 };
        self.output
    }

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, bool>,
        width: i64,
        [p, q]: [Signed<'_, bool>; 2],
        out: &mut [u64; WORDS],
    ) {
        let is_negated = p.is_negated;
        for (index, now, rows) in at.words() {
            let (p, q) = (p.word(index), q.word(index));
            let (mut first, mut outputs) = (0, 0);
            let wait_ends = i64::from((!p | q).trailing_zeros());
            if self.waiting > 0 && wait_ends < rows && bits::at(q, wait_ends as usize) {
                // Those that come out before the wait ends are false.
                if wait_ends > 0 && self.waiting + wait_ends > width {
                    (first, outputs) = (wait_ends, self.step_word(now, width, wait_ends, [p, q]));
                }
                self.end_wait(width);
            }
            let rest = self.step_word(now + first, width, rows - first, [p >> first, q >> first]);
            out[index] = bits::flip(outputs | rest << first, is_negated);
        }
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.toggles.add_usage(usage);
    }
}
