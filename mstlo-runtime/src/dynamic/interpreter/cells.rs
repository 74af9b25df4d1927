//! The interpreter's pipeline: groups of cells, and the passes over them.

use alloc::{boxed::Box, vec, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::plan::Output;

use super::{
    agenda::Agenda,
    cell::{Cell, StepCells},
    compiled::Eval,
    wires::{CellPlan, ValueIndex},
    wiring::{self, Stepping, Wiring},
};
use crate::{
    RobustnessInterval, Usage,
    kernels::{Flow, Moment, NEVER, TimedWindow},
    values::storage::Heap,
};

/// How a group's cells are stepped.
#[derive(Clone)]
pub(super) enum Pass<V: Flow> {
    /// There are none: each output is an atom.
    Empty,
    Loop,
    Compiled(Eval<V>),
    Agenda(Box<Agenda>),
}

#[derive(Clone)]
pub(super) struct Group<V: Flow> {
    pub(super) cells: Box<[Cell<V>]>,
    pub(super) values: Box<[V]>,
    pub(super) pass: Pass<V>,
    /// What replaces that up to the frontier, if the cells follow a pattern.
    pattern: Option<StepCells<V>>,
    pub(super) outputs: Box<[Output]>,
    registers: usize,
    realtime: bool,
}

impl<V: Flow> Group<V> {
    /// Replaces the block folds that it need not have by deques, which take strips faster. It must
    /// then be started.
    pub(super) fn prefer_deques(&mut self) {
        for cell in self.cells.iter_mut().filter(|_| !self.realtime) {
            if let Cell::RealtimeAll(wired) = cell {
                *cell = Cell::All(wired.with_other_kernel());
            } else if let Cell::RealtimeAny(wired) = cell {
                *cell = Cell::Any(wired.with_other_kernel());
            }
        }
        if let ([only], Some(_)) = (&*self.cells, self.pattern) {
            self.pattern = only.step_alone();
        }
    }

    /// Runs a pass. A pattern's value is returned, and the others are left in `values`.
    ///
    /// The loops over cells are calls, so that drivers share them and do not hold their kernels.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass<const CLOCKED: bool>(
        &mut self,
        index: usize,
        at: &mut Moment,
        atoms: &[V],
    ) -> Option<V> {
        if let (Some(step), false) = (self.pattern, at.is_past_frontier()) {
            let (value, due) = step(&mut self.cells, at.now(), atoms);
            at.wake_at(due);
            return Some(value);
        }
        let due = match &mut self.pass {
            Pass::Empty => NEVER,
            Pass::Compiled(eval) if !CLOCKED => {
                let mut own = *at;
                eval(index, &mut self.cells, &mut own, atoms, &mut self.values);
                own.due()
            }
            Pass::Agenda(agenda) if !CLOCKED => {
                agenda.eval(&mut self.cells, *at, atoms, &mut self.values)
            }
            _ if at.is_past_frontier() => self.loop_past_frontier::<CLOCKED>(*at, atoms),
            _ => self.loop_to_frontier::<CLOCKED>(at.now(), atoms),
        };
        at.wake_at(due);
        None
    }

    /// It returns when it is next due, which nothing asks of a clocked group.
    #[inline(never)]
    fn loop_to_frontier<const CLOCKED: bool>(&mut self, now: i64, atoms: &[V]) -> i64 {
        let due = self.step_cells::<CLOCKED>(Moment::new(now, None, false), atoms);
        if CLOCKED { now + 1 } else { due }
    }

    #[inline(never)]
    fn loop_past_frontier<const CLOCKED: bool>(&mut self, at: Moment, atoms: &[V]) -> i64 {
        self.step_cells::<CLOCKED>(at, atoms)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step_cells<const CLOCKED: bool>(&mut self, mut at: Moment, atoms: &[V]) -> i64 {
        let (values, mut place) = (&mut *self.values, 0);
        for cell in &mut self.cells {
            cell.eval::<CLOCKED>(&mut at, atoms, values, |values, value| {
                values.as_chunks_mut().0[place] = [value, value.not()];
                place += 1;
            });
        }
        at.due()
    }
}

/// A pipeline and its state. It is made at the first start.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Cells<V: Flow> {
    groups: Option<Box<[Group<V>]>>,
    /// The kernel at [`Home::Window`](super::wires::Home::Window), if there is one.
    pub(super) window: TimedWindow<V, Heap>,
}

impl<V: Flow> Cells<V> {
    pub(super) fn groups(&self) -> &[Group<V>] {
        self.groups.as_deref().unwrap_or_default()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn groups_mut(&mut self) -> &mut [Group<V>] {
        self.groups.as_deref_mut().unwrap_or_default()
    }

    pub(super) fn start(&mut self, wiring: &Wiring, compiled: Option<Eval<V>>) {
        let make = |group: &wiring::Group| {
            let parts = group.parts.iter();
            let cells: Box<[_]> = parts
                .map(|part| Cell::new(part, wiring.clocked, wiring.folds_blocks))
                .collect();
            Group {
                values: vec![V::BOTTOM; group.values].into(),
                outputs: group.outputs.clone(),
                registers: group.registers,
                realtime: wiring.realtime,
                pass: match (group.stepping, compiled) {
                    (Stepping::Fused, _) if cells.is_empty() => Pass::Empty,
                    (Stepping::Fused, _) => Pass::Loop,
                    (Stepping::AsPlanned, Some(eval)) => Pass::Compiled(eval),
                    (Stepping::AsPlanned, None) => {
                        let steps: Vec<_> = group.parts.iter().filter_map(CellPlan::step).collect();
                        Pass::Agenda(Box::new(Agenda::new(&steps, &group.outputs)))
                    }
                },
                // Intervals are stepped only past the frontier, so they need no such functions.
                pattern: match const { size_of::<V>() <= size_of::<f64>() } {
                    true => group.pattern.and_then(|pattern| pattern.code(&cells)),
                    false => None,
                },
                cells,
            }
        };
        let groups = (self.groups).get_or_insert_with(|| wiring.groups.iter().map(make).collect());
        for (group, planned) in groups.iter_mut().zip(&wiring.groups) {
            group.values.fill(V::BOTTOM);
            for (cell, part) in group.cells.iter_mut().zip(&planned.parts) {
                cell.start(part.step().map_or(0, |step| step.capacity));
            }
        }
    }

    /// `is_lone` says that the only output is that of property 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn eval<const CLOCKED: bool>(
        &mut self,
        group: usize,
        is_lone: bool,
        at: &mut Moment,
        atoms: &[V],
        mut put: impl FnMut(usize, V),
    ) {
        let own = &mut self.groups_mut()[group];
        let returned = own.pass::<CLOCKED>(group, at, atoms);
        let read = |values: &[V], output: &Output| ValueIndex::of(output.op).read(values, atoms);
        if is_lone {
            return put(
                0,
                returned.unwrap_or_else(|| read(&own.values, &own.outputs[0])),
            );
        }
        if let Some(value) = returned {
            own.values[own.outputs[0].op] = value;
        }
        let changed = match &own.pass {
            Pass::Agenda(agenda) if !CLOCKED && at.is_quiet() => &*agenda.changed,
            _ => &*own.outputs,
        };
        let values = &*own.values;
        for output in changed {
            put(output.target, read(values, output));
        }
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += size_of_val(self.groups());
        for group in self.groups() {
            usage.heap_bytes += size_of_val(&*group.cells) + size_of_val(&*group.values);
            usage.heap_bytes += size_of_val(&*group.outputs);
            if let Pass::Agenda(agenda) = &group.pass {
                usage.heap_bytes += agenda.heap_bytes();
            }
            usage.elements += group.registers;
            group.cells.iter().for_each(|cell| cell.add_usage(usage));
        }
    }
}

impl Cells<RobustnessInterval> {
    pub(super) fn fork(&mut self, exact: &Cells<f64>, now: i64, ticks: i64) {
        for (ours, theirs) in self.groups_mut().iter_mut().zip(exact.groups()) {
            // A junction's value is its state.
            for (ends, &exact) in ours.values.iter_mut().zip(&theirs.values) {
                *ends = RobustnessInterval::between(exact, exact);
            }
            for (ends, exact) in ours.cells.iter_mut().zip(&theirs.cells) {
                ends.fork(exact, now, ticks);
            }
        }
    }
}
