//! Exact tests of 32-bit integers under `f32`, on their upper and lower 16 bits.

use super::graph::Graph;
use crate::dag::{BinaryOp, Comparison, Half, Node, Term, TermId};

/// What a high half counts.
const HIGH_UNIT: f64 = 65_536.0;

/// The high half of a number, and the low one.
pub(super) type Halves = [TermId; 2];

impl Graph {
    pub fn halves_of_signal(&mut self, signal: usize) -> Halves {
        [Half::High, Half::Low].map(|half| self.term(Term::Half(signal, half)))
    }

    pub fn halves_of_constant(&mut self, value: f64) -> Halves {
        let high = (value / HIGH_UNIT).floor();
        let low = if value.is_finite() {
            value - high * HIGH_UNIT
        } else {
            0.0
        };
        [high, low].map(|half| self.constant(half))
    }

    fn binary(&mut self, op: BinaryOp, x: TermId, y: TermId) -> TermId {
        self.term(Term::Binary(op, x, y))
    }

    fn scaled(&mut self, high: TermId) -> TermId {
        let unit = self.constant(HIGH_UNIT);
        self.binary(BinaryOp::Mul, high, unit)
    }

    /// Only the last sum of the difference rounds, which changes neither its sign nor a zero.
    pub fn compare_halves(&mut self, op: Comparison, x: Halves, y: Halves) -> Node {
        let [high, low] = [0, 1].map(|half| self.binary(BinaryOp::Sub, x[half], y[half]));
        let high = self.scaled(high);
        let difference = self.binary(BinaryOp::Add, high, low);
        Node::Compare(op, difference, self.constant(0.0))
    }

    pub fn bit_of_halves(&mut self, [high, low]: Halves, place: TermId) -> TermId {
        let high = self.scaled(high);
        let [high, low] = [high, low].map(|half| self.binary(BinaryOp::Bit, half, place));
        match self.dag.terms[place] {
            Term::Const(place) if place < 16.0 => low,
            Term::Const(_) => high,
            // The scaled high half has zeros where the low one has its bits, and the reverse.
            _ => self.binary(BinaryOp::Or, high, low),
        }
    }

    pub fn changed_halves(&mut self, halves: Halves) -> TermId {
        let [high, low] = halves.map(|half| self.changed(half));
        self.binary(BinaryOp::Or, high, low)
    }
}
