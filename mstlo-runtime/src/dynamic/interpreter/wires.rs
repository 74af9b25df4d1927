//! What connects the interpreter's cells.

use alloc::boxed::Box;

use mstlo_spec::plan::{OpId, Step};

use crate::values::lattice::Lattice;

/// Where a cell reads a value: its index among the group's values, or the complement of an atom's.
#[derive(Clone, Copy)]
pub struct ValueIndex(pub(super) OpId);

impl ValueIndex {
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

/// The gates that are built into a kernel's cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Gates {
    pub(super) operands: [Gate; 2],
    /// The first moment at which a delay's output shows, and what shows until then.
    pub(super) opening: (i64, bool),
}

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

/// Where a group keeps the state of one of the plan's kernels.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Cell(usize),
    /// The value of a junction that reads itself, which comes before its negation.
    Value(usize),
    /// Beside the groups, for the only kernel of a pipeline, which is a timed window of this width.
    Window(i64),
}

/// What a cell is made from.
#[derive(Clone)]
pub(super) enum CellPlan {
    /// A step of the plan, whose operands are [`ValueIndex`]s.
    Step(Step, Gates),
    /// The atoms that junctions read.
    Atoms(Box<[usize]>),
    /// Connectives, which need no dispatch between them.
    Junctions(Box<[Junction]>),
}

impl CellPlan {
    pub(super) fn step(&self) -> Option<Step> {
        match self {
            Self::Step(step, _) => Some(*step),
            _ => None,
        }
    }

    /// What it has allocated, and so has its cell.
    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Self::Step(..) => 0,
            Self::Atoms(atoms) => size_of_val(&**atoms),
            Self::Junctions(junctions) => size_of_val(&**junctions),
        }
    }
}
