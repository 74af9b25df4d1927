//! One pass over a pipeline's steps.

use super::{Kernel, NEVER};
use crate::values::lattice::Lattice;

/// The moment that a pipeline is evaluated at. It collects when the next pass is due.
#[derive(Clone, Copy)]
pub struct Moment {
    now: i64,
    /// The frontier, when the pipeline runs on past it.
    frontier: Option<i64>,
    /// Whether intervals too see nothing past the frontier, rather than unknown values.
    is_cut: bool,
    due: i64,
    /// Kept apart from `due`, so that in generated code it is a constant.
    every_tick: bool,
    is_quiet: bool,
}

impl Moment {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(now: i64, frontier: Option<i64>, is_quiet: bool) -> Self {
        Self {
            now,
            frontier,
            is_cut: false,
            due: NEVER,
            every_tick: false,
            is_quiet,
        }
    }

    /// Whether the pass is only for the kernels that are due: the atoms are those of the last pass,
    /// and outputs that stay the same need not be reported.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_quiet(&self) -> bool {
        self.is_quiet
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn cut_windows(&mut self, is_cut: bool) {
        self.is_cut = is_cut;
    }

    /// Whether the pipeline is running on past the frontier.
    #[cfg(feature = "interpreter")]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_past_frontier(&self) -> bool {
        self.frontier.is_some()
    }

    /// The tick on the pipeline's clock.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn now(&self) -> i64 {
        self.now
    }

    /// The next moment at which a value can change while the atoms stay.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn due(&self) -> i64 {
        if self.every_tick {
            self.now + 1
        } else {
            self.due
        }
    }

    /// Steps a kernel.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run<V, K: Kernel<V, ARITY>, const ARITY: usize>(
        &mut self,
        kernel: &mut K,
        width: i64,
        inputs: [V; ARITY],
    ) -> V {
        let output = kernel.step(self.now, width, inputs);
        self.wake_at(kernel.due(self.now));
        self.every_tick |= K::EVERY_TICK;
        output
    }

    /// Steps a sliding minimum as a sliding maximum.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_negated<V: Lattice>(
        &mut self,
        kernel: &mut impl Kernel<V, 1>,
        width: i64,
        [input]: [V; 1],
    ) -> V {
        self.run(kernel, width, [input.not()]).not()
    }

    /// `fill` before the moment `start`, and then `input`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn before<V: Lattice>(&mut self, start: i64, fill: bool, input: V) -> V {
        if self.now >= start {
            return input;
        }
        self.wake_at(start);
        V::of(fill)
    }

    /// `input`, which has lag `lag`, as long as it is about a tick up to the frontier.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn after<V: Lattice>(&mut self, lag: i64, fill: bool, input: V) -> V {
        match self.frontier {
            Some(frontier) if self.now > frontier + lag => {
                return if self.is_cut {
                    V::of(fill)
                } else {
                    V::past_frontier(fill)
                };
            }
            Some(frontier) => self.wake_at(frontier + lag + 1),
            None => {}
        }
        input
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn wake_at(&mut self, due: i64) {
        if due < self.due {
            self.due = due;
        }
    }
}
