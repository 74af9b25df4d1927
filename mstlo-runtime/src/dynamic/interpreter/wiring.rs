//! A pipeline's plan, as the interpreter makes its cells from it.

use alloc::{boxed::Box, vec::Vec};

use mstlo_spec::{
    dag::{Dag, Timing},
    plan::{self, Op, OpId, Output, Pipeline, Step},
};

/// In a smaller group, a full pass is quicker than keeping an agenda.
const FEWEST_CELLS: usize = 64;

/// Where a cell reads a value: an earlier cell's index, or the complement of an atom's.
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

/// How a group's cells are stepped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stepping {
    /// One after another. Cells read atoms directly, and kernels have their gates built in.
    Fused,
    /// By generated code or an agenda, which need a cell for each step of the plan.
    AsPlanned,
}

/// A group, whose operands are [`Source`]s.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) stepping: Stepping,
    pub(super) steps: Box<[Step]>,
    pub(super) gates: Box<[[Gate; 2]]>,
    pub(super) outputs: Box<[Output]>,
}

#[derive(Clone)]
pub(super) struct Wiring {
    pub(super) groups: Box<[Group]>,
    pub(super) clocked: bool,
    pub(super) realtime: bool,
}

impl Wiring {
    pub(super) fn new(pipeline: &Pipeline, dag: &Dag, is_compiled: bool) -> Self {
        let clocked = matches!(dag.timing, Timing::Clocked { .. });
        let wire = |group: &plan::Group| {
            if !is_compiled && (clocked || group.steps.len() < FEWEST_CELLS) {
                return fused(group);
            }
            Group {
                stepping: Stepping::AsPlanned,
                steps: group.steps[..].into(),
                gates: group.steps.iter().map(|_| [None; 2]).collect(),
                outputs: group.outputs[..].into(),
            }
        };
        Self {
            groups: pipeline.groups.iter().map(wire).collect(),
            clocked,
            realtime: dag.realtime,
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let bytes = |group: &Group| {
            size_of_val(&*group.steps) + size_of_val(&*group.gates) + size_of_val(&*group.outputs)
        };
        size_of_val(&*self.groups) + self.groups.iter().map(bytes).sum::<usize>()
    }
}

/// Leaves out the steps that only pass a value on while rows come: most of a small formula's.
fn fused(group: &plan::Group) -> Group {
    // A gate needs a cell of its own only where something other than a kernel reads it.
    let mut needs_cell = alloc::vec![false; group.steps.len()];
    let others = group
        .steps
        .iter()
        .filter(|step| !matches!(step.op, Op::Run { .. }));
    let outputs = group.outputs.iter().map(|output| output.op);
    (others.flat_map(|step| step.op.inputs()).chain(outputs)).for_each(|op| needs_cell[op] = true);

    let (mut steps, mut gates) = (Vec::new(), Vec::new());
    let mut sources: Vec<(OpId, Gate)> = Vec::new();
    for (mut step, needs_cell) in group.steps.iter().copied().zip(needs_cell) {
        let source = match step.op {
            Op::Atom(atom) => (!atom, None),
            Op::After { input, lag, fill } if !needs_cell => (sources[input].0, Some((lag, fill))),
            _ => {
                let mut own_gates = [None; 2];
                for (input, gate) in step.op.inputs_mut().zip(&mut own_gates) {
                    (*input, *gate) = sources[*input];
                }
                steps.push(step);
                gates.push(own_gates);
                (steps.len() - 1, None)
            }
        };
        sources.push(source);
    }
    let output = |&Output { target, op }: &Output| Output {
        target,
        op: sources[op].0,
    };
    Group {
        stepping: Stepping::Fused,
        steps: steps.into(),
        gates: gates.into(),
        outputs: group.outputs.iter().map(output).collect(),
    }
}
