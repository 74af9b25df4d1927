//! The steps that a pipeline is made of.

use crate::dag::NodeId;

/// An index into [`Group::steps`].
pub type OpId = usize;

/// The steps of one evaluation.
#[derive(Clone, Debug, Default)]
pub struct Pipeline {
    /// Parts that share no state. In timed mode each wakes only for its own changes.
    pub groups: Vec<Group>,
}

/// Steps that run together, operands first.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// The steps.
    pub steps: Vec<Step>,
    /// The values that leave the group.
    pub outputs: Vec<Output>,
}

/// A value that leaves a pipeline.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// The property or leaf that it is for.
    pub target: usize,
    /// The step that yields it.
    pub op: OpId,
}

/// An operation, and the room that it needs.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// What it does.
    pub op: Op,
    /// The formula that it was made for.
    pub node: NodeId,
    /// The most entries that its kernel holds; 0 if it holds none, or that has no bound.
    pub capacity: usize,
}

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Reads an atom.
    Atom(usize),
    /// Always true.
    True,
    /// Negation.
    Not(OpId),
    /// The lesser value.
    And(OpId, OpId),
    /// The greater value.
    Or(OpId, OpId),
    /// Hides the ticks before the first row.
    Before {
        /// The value.
        input: OpId,
        /// The first moment at which the input shows.
        start: i64,
        /// What shows until then.
        fill: bool,
    },
    /// Hides the ticks past the frontier, when the pipeline runs on without rows.
    After {
        /// The value.
        input: OpId,
        /// The input's lag.
        lag: i64,
        /// What shows in their place when windows are cut.
        fill: bool,
    },
    /// Runs a kernel with state.
    Run {
        /// The kernel.
        kernel: Kernel,
        /// Its width in ticks, where it has one.
        width: i64,
        /// Its operands; a kernel with one has it twice.
        inputs: [OpId; 2],
    },
}

/// An operation with state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    /// The input, `width` ticks ago.
    Delay,
    /// The least input of the last `width + 1` ticks.
    All,
    /// The greatest input of the last `width + 1` ticks.
    Any,
    /// `p U[0, width] q`, `width` ticks ago.
    Until,
    /// `p S q` without bounds.
    Since,
    /// `p U q` without bounds, for the first tick, so far.
    FirstUntil,
    /// The input at moment `width`.
    Latch,
}

impl Kernel {
    /// How many operands it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Delay | Self::All | Self::Any | Self::Latch => 1,
            Self::Until | Self::Since | Self::FirstUntil => 2,
        }
    }

    /// Whether its state grows with its width.
    pub fn has_storage(self) -> bool {
        matches!(self, Self::Delay | Self::All | Self::Any | Self::Until)
    }
}

impl Op {
    /// The steps that it reads.
    pub fn inputs(mut self) -> impl Iterator<Item = OpId> {
        let mut inputs: Vec<OpId> = self.inputs_mut().map(|input| *input).collect();
        inputs.dedup();
        inputs.into_iter()
    }

    /// The steps that it reads, to be renumbered.
    pub fn inputs_mut(&mut self) -> impl Iterator<Item = &mut OpId> {
        let inputs = match self {
            Self::Atom(_) | Self::True => [None, None],
            Self::Not(input) | Self::Before { input, .. } | Self::After { input, .. } => {
                [Some(input), None]
            }
            Self::And(p, q) | Self::Or(p, q) | Self::Run { inputs: [p, q], .. } => {
                [Some(p), Some(q)]
            }
        };
        inputs.into_iter().flatten()
    }
}
