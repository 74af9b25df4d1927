//! Clocked Boolean until, in a bit a tick.

use bytemuck::Zeroable;

use super::{Kernel, delay::BitDelay};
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

impl<S: Storage> Kernel<bool, 2> for BitUntil<S> {
    const EVERY_TICK: bool = true;

    fn start(&mut self, capacity: usize) {
        (self.waiting, self.newest, self.output) = (0, false, false);
        self.toggles.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [p, q]: [bool; 2]) -> bool {
        if q & (self.waiting > 0) {
            if self.waiting > width {
                self.output = true;
            } else {
                self.toggles.flip(self.waiting, width);
            }
            self.newest = true;
        }
        let toggle = self.toggles.step(now, width, [q != self.newest]);
        self.output ^= toggle & (now >= width);
        self.newest = q;
        self.waiting = if p & !q { self.waiting + 1 } else { 0 };
        self.output
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.toggles.add_usage(usage);
    }
}
