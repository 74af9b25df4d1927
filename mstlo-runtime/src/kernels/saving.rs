//! Saves a kernel by what it would give, and restores one by replaying inputs that give the same.
//!
//! So the bytes say nothing of how a kernel keeps its state. It need only take its first step at any
//! moment, and be right from `width` ticks later.

use alloc::vec::Vec;

use super::Kernel;
use crate::values::{
    lattice::Lattice,
    saving::{Field, Restored, ensure, read_value, write_value},
};

/// A kernel's `width`, and the moment of its last step.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub width: i64,
    pub now: i64,
}

impl Window {
    /// The oldest moment whose input can still matter.
    fn start(self) -> i64 {
        (self.now + 1 - self.width).max(0)
    }

    /// Steps `kernel` from `first` through `last` on the same inputs, and passes on each output.
    #[inline]
    fn hold<V: Copy, K: Kernel<V, ARITY>, const ARITY: usize>(
        self,
        kernel: &mut K,
        (first, last): (i64, i64),
        inputs: [V; ARITY],
        mut put: impl FnMut(i64, V),
    ) {
        let mut now = first;
        while now <= last {
            put(now, kernel.step(now, self.width, inputs));
            now = match K::EVERY_TICK {
                true => now + 1,
                false => kernel.due(now),
            };
        }
    }

    /// For each moment that can still matter, saves the output `width` ticks after it, were every
    /// later input `input`. They are saved as runs: a value, and for how many moments it lasts.
    ///
    /// Under `TOP`, those of a delay are its inputs, and those of a sliding minimum are the least
    /// input from each moment on.
    pub fn save<V: Lattice, const ARITY: usize>(
        self,
        kernel: &impl Kernel<V, ARITY>,
        input: V,
        bytes: &mut Vec<u8>,
    ) {
        let (mut kernel, inputs) = (kernel.clone(), [input; ARITY]);
        let (mut since, last) = (self.start() + self.width, self.now + self.width);
        self.hold(&mut kernel, (self.now + 1, since - 1), inputs, |_, _| {});
        let mut latest = None;
        self.hold(&mut kernel, (since, last), inputs, |now, output| {
            if latest != Some(output) {
                if latest.replace(output).is_some() {
                    (now - since).write(bytes);
                }
                write_value(output, bytes);
                since = now;
            }
        });
        (last + 1 - since).write(bytes);
    }

    /// Passes on the first and last moment of each saved run, and its value.
    #[inline]
    fn read_runs<V: Lattice>(
        self,
        bytes: &mut &[u8],
        mut put: impl FnMut((i64, i64), V),
    ) -> Restored {
        let mut first = self.start();
        while first <= self.now {
            let (value, moments) = (read_value(bytes)?, i64::read(bytes)?);
            ensure((1..=self.now + 1 - first).contains(&moments))?;
            put((first, first + moments - 1), value);
            first += moments;
        }
        Ok(())
    }

    /// A kernel with a slot for each tick ignores their old contents only from moment 0.
    fn clear<V, K: Kernel<V, ARITY>, const ARITY: usize>(self, kernel: &mut K) {
        if K::EVERY_TICK {
            *kernel = K::zeroed();
            kernel.start(self.width as usize);
        }
    }

    /// Restores a delay or a sliding minimum that has just been started.
    pub fn restore<V: Lattice>(
        self,
        kernel: &mut impl Kernel<V, 1>,
        bytes: &mut &[u8],
    ) -> Restored {
        self.clear(kernel);
        self.read_runs(bytes, |run, value| {
            self.hold(kernel, run, [value], |_, _| {});
        })
    }

    /// Saves the least and the greatest value that until can still have at each open tick.
    pub fn save_until<V: Lattice>(self, kernel: &impl Kernel<V, 2>, bytes: &mut Vec<u8>) {
        self.save(kernel, V::BOTTOM, bytes);
        self.save(kernel, V::TOP, bytes);
    }

    /// `greatest U least` has those same two values at each tick, and so acts the same.
    pub fn restore_until<V: Lattice>(
        self,
        kernel: &mut impl Kernel<V, 2>,
        bytes: &mut &[u8],
    ) -> Restored {
        self.clear(kernel);
        let mut least = Vec::new();
        self.read_runs(bytes, |run, value: V| least.push((run.1, value)))?;
        let mut index = 0;
        self.read_runs(bytes, |(mut first, last), greatest| {
            while first <= last {
                let (end, least) = least[index];
                self.hold(kernel, (first, last.min(end)), [greatest, least], |_, _| {});
                index += usize::from(end <= last);
                first = last.min(end) + 1;
            }
        })
    }

    /// Saves what a register would give for `inputs` at the next tick.
    pub fn save_register<V: Lattice, const ARITY: usize>(
        self,
        kernel: &impl Kernel<V, ARITY>,
        inputs: [V; ARITY],
        bytes: &mut Vec<u8>,
    ) {
        let output = kernel.clone().step(self.now + 1, self.width, inputs);
        write_value(output, bytes);
    }
}
