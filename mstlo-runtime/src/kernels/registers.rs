//! Unbounded operators, in constant memory.
//!
//! Stepping one again with the same inputs changes nothing, so each serves both kinds of time.

use bytemuck::Zeroable;

use super::{
    Kernel, Point,
    blocks::{Packed, Signed, Strip},
    fold::{Monoid, UntilPair},
};

/// `p S q`.
///
/// Each has a word to itself. As neighbouring bytes, Boolean ones made a spec of thirty properties
/// four times slower on an AMD EPYC.
#[derive(Clone, Zeroable)]
#[repr(align(8))]
pub struct Since<V>(V);

impl<V: Point> Kernel<V, 2> for Since<V> {
    fn start(&mut self, _capacity: usize) {
        self.0 = V::BOTTOM;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, _now: i64, _width: i64, [p, q]: [V; 2]) -> V {
        self.0 = q.or(p.and(self.0));
        self.0
    }

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, V>,
        _width: i64,
        inputs: [Signed<'_, V>; 2],
        out: &mut V::Column,
    ) where
        V: Packed,
    {
        self.0 = self.0.since_each((at.rows, at.set), inputs, out);
    }
}

/// `p U q` for the first tick, so far.
#[derive(Clone, Zeroable)]
pub struct FirstUntil<V>(UntilPair<V>);

impl<V: Point> Kernel<V, 2> for FirstUntil<V> {
    fn start(&mut self, _capacity: usize) {
        self.0 = UntilPair::IDENTITY;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, _now: i64, _width: i64, inputs: [V; 2]) -> V {
        self.0 = self.0.then(inputs.into());
        self.0.output()
    }
}

/// The input at moment `width`.
#[derive(Clone, Zeroable)]
pub struct Latch<V>(V);

impl<V: Point> Kernel<V, 1> for Latch<V> {
    fn start(&mut self, _capacity: usize) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [input]: [V; 1]) -> V {
        if now <= width {
            self.0 = input;
        }
        self.0
    }

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, V>,
        width: i64,
        inputs: [Signed<'_, V>; 1],
        out: &mut V::Column,
    ) where
        V: Packed,
    {
        match at.now > width {
            true => V::fill(out, at.rows, self.0.flip(inputs[0].is_negated)),
            false => at.by_rows(self, width, inputs, out),
        }
    }
}
