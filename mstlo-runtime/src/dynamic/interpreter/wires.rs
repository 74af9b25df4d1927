//! What connects the interpreter's cells.

use alloc::boxed::Box;

use mstlo_spec::plan::{OpId, Step};

use crate::values::lattice::Lattice;

/// Where a cell reads a value: its index among the group's values, or the complement of an atom's.
#[derive(Clone, Copy)]
pub struct Source(OpId);

impl Source {
    pub(super) fn of(operand: OpId) -> Self {
        Self(operand)
    }

    /// The bounds check is what tells the two kinds apart.
    #[inline(always)]
    pub(super) fn read<V: Copy>(self, values: &[V], atoms: &[V]) -> V {
        match values.get(self.0) {
            Some(value) => *value,
            None => atoms[!self.0],
        }
    }
}

/// The lag and fill of a kernel's operand past the frontier.
pub(super) type Gate = Option<(i64, bool)>;

/// `a && b || c`, of three of a group's values. One that reads its own last value is a `S`.
#[derive(Clone, Copy)]
pub struct Junction(pub(super) [usize; 3]);

impl Junction {
    #[inline(always)]
    pub(super) fn read<V: Lattice>(self, values: &[V]) -> V {
        let [a, b, c] = self.0;
        values[a].and(values[b]).or(values[c])
    }
}

/// What a cell is made from.
#[derive(Clone)]
pub(super) enum Part {
    /// A step of the plan, whose operands are [`Source`]s.
    Step(Step, [Gate; 2]),
    /// Connectives, which need no dispatch between them.
    Junctions(Box<[Junction]>),
}

impl Part {
    pub(super) fn step(&self) -> Option<Step> {
        match self {
            Self::Step(step, _) => Some(*step),
            Self::Junctions(_) => None,
        }
    }

    pub(super) fn junctions(&self) -> &[Junction] {
        match self {
            Self::Step(..) => &[],
            Self::Junctions(junctions) => junctions,
        }
    }
}
