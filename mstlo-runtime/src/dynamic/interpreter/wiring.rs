//! A pipeline's plan, as the interpreter makes its cells from it.

use alloc::boxed::Box;

use mstlo_spec::{
    dag::{Dag, Timing},
    plan::{self, Footprint, Kernel, Op, Output, Plan},
};

use super::{
    fusing::fuse,
    patterns::Pattern,
    wires::{CellPlan, Gate, Gates, Home},
};
use crate::dynamic::fast_paths::{FastPath, FastPaths};

/// In a smaller group, a full pass is quicker than keeping an agenda.
const FEWEST_CELLS: usize = 64;

/// A block fold is stepped at every tick past the frontier, where a deque skips ahead. So `finish`
/// is quicker with a deque if the horizon is longer than this, and RoSI's `open` always is.
const LONGEST_FOLD: i64 = 1 << 14;

/// How a group's cells are stepped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stepping {
    /// One after another, as [`fuse`] lays them out.
    Fused,
    /// By generated code or an agenda, which need a cell for each step of the plan.
    AsPlanned,
}

/// What a group's cells are made from.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) stepping: Stepping,
    pub(super) pattern: Option<Pattern>,
    pub(super) parts: Box<[CellPlan]>,
    pub(super) values: usize,
    /// How many of the values are an operator's state.
    pub(super) registers: usize,
    pub(super) outputs: Box<[Output]>,
    /// For each step of the plan that runs a kernel.
    pub(super) homes: Box<[Home]>,
}

/// A timed `G` or `F` over an atom.
#[derive(Clone, Copy, Default)]
pub(super) struct OnlyWindow {
    pub(super) is_all: bool,
    pub(super) gate: Gate,
    pub(super) width: i64,
    pub(super) capacity: usize,
}

#[derive(Clone)]
pub(super) struct Wiring {
    pub(super) groups: Box<[Group]>,
    pub(super) clocked: bool,
    /// Whether clocked windows are block folds, which have no branch that depends on the data.
    pub(super) folds_blocks: bool,
    /// Whether they must be, as the spec asks for bounded work a tick.
    pub(super) realtime: bool,
}

impl Wiring {
    pub(super) fn new(
        plan: &Plan,
        dag: &Dag,
        footprint: Footprint,
        is_compiled: bool,
        paths: FastPaths,
    ) -> Self {
        let pipeline = match footprint {
            Footprint::Eager => &plan.leaves,
            Footprint::Robustness | Footprint::Boolean | Footprint::Intervals => &plan.delayed,
        };
        let clocked = matches!(dag.timing, Timing::Clocked { .. });
        let wire = |group: &plan::Group| {
            let is_large = !clocked && group.steps.len() >= FEWEST_CELLS;
            let needs_plan = is_large && (is_compiled || paths.allow(FastPath::Agenda));
            let fused = (!needs_plan).then(|| fuse(group, paths.allow(FastPath::Fusing)));
            let pattern = fused.as_ref().and_then(|it| Pattern::of(it, clocked));
            let pattern = pattern.filter(|_| paths.allow(FastPath::Patterns));
            // Generated code gains only where there is a loop to replace.
            if let Some(fused) =
                fused.filter(|it| !is_compiled || pattern.is_some() || it.parts.is_empty())
            {
                return Group {
                    stepping: Stepping::Fused,
                    pattern,
                    parts: fused.parts.into(),
                    values: fused.values,
                    registers: fused.registers,
                    outputs: fused.outputs.into(),
                    homes: fused.homes.into(),
                };
            }
            Group {
                stepping: Stepping::AsPlanned,
                pattern: None,
                parts: group
                    .steps
                    .iter()
                    .map(|&step| CellPlan::Step(step, Gates::default()))
                    .collect(),
                values: group.steps.len(),
                registers: 0,
                outputs: group.outputs[..].into(),
                homes: (0..group.steps.len())
                    .filter(|&step| matches!(group.steps[step].op, Op::Run { .. }))
                    .map(Home::Cell)
                    .collect(),
            }
        };
        Self {
            groups: pipeline.groups.iter().map(wire).collect(),
            clocked,
            realtime: dag.realtime,
            folds_blocks: dag.realtime
                || (footprint == Footprint::Robustness
                    && paths.allow(FastPath::BlockFolds)
                    && plan.drain <= LONGEST_FOLD),
        }
    }

    /// If all that it has is a timed window over an atom, takes that out of its group.
    pub(super) fn take_only_window(&mut self) -> Option<OnlyWindow> {
        let [group] = &mut *self.groups else {
            return None;
        };
        let (false, Some(Pattern::Kernel), [CellPlan::Step(step, gates)]) =
            (self.clocked, group.pattern, &*group.parts)
        else {
            return None;
        };
        let Op::Run {
            kernel: kernel @ (Kernel::All | Kernel::Any),
            width,
            ..
        } = step.op
        else {
            return None;
        };
        let window = OnlyWindow {
            is_all: kernel == Kernel::All,
            gate: gates.operands[0],
            width,
            capacity: step.capacity,
        };
        (group.parts, group.pattern, group.homes) =
            (Box::default(), None, [Home::Window(width)].into());
        Some(window)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let bytes = |group: &Group| {
            let batches: usize = group.parts.iter().map(CellPlan::heap_bytes).sum();
            size_of_val(&*group.parts)
                + 2 * batches
                + size_of_val(&*group.outputs)
                + size_of_val(&*group.homes)
        };
        size_of_val(&*self.groups) + self.groups.iter().map(bytes).sum::<usize>()
    }
}
