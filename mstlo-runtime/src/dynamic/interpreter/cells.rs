//! The interpreter's pipeline: groups of cells, and the passes over them.

use alloc::{boxed::Box, vec, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::plan::Output;

use super::{
    agenda::Agenda,
    cell::Cell,
    compiled::Eval,
    wires::{Part, Source},
    wiring::{self, Stepping, Wiring},
};
use crate::{
    RobustnessInterval, Usage,
    kernels::{Flow, Moment},
};

/// How a group's cells are stepped.
#[derive(Clone)]
enum Pass<V: Flow> {
    Loop,
    Compiled(Eval<V>),
    Agenda(Box<Agenda>),
}

#[derive(Clone)]
struct Group<V: Flow> {
    cells: Box<[Cell<V>]>,
    values: Box<[V]>,
    pass: Pass<V>,
    outputs: Box<[Output]>,
    registers: usize,
}

/// A pipeline and its state. It is made at the first start.
#[derive(Clone, Zeroable)]
pub(super) struct Cells<V: Flow>(Option<Box<[Group<V>]>>);

impl<V: Flow> Cells<V> {
    fn groups(&self) -> &[Group<V>] {
        self.0.as_deref().unwrap_or_default()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn groups_mut(&mut self) -> &mut [Group<V>] {
        self.0.as_deref_mut().unwrap_or_default()
    }

    pub(super) fn start(&mut self, wiring: &Wiring, compiled: Option<Eval<V>>) {
        let make = |group: &wiring::Group| Group {
            cells: group
                .parts
                .iter()
                .map(|part| Cell::new(part, wiring))
                .collect(),
            values: vec![V::BOTTOM; group.values].into(),
            outputs: group.outputs.clone(),
            registers: group.registers,
            pass: match (group.stepping, compiled) {
                (Stepping::Fused, _) => Pass::Loop,
                (Stepping::AsPlanned, Some(eval)) => Pass::Compiled(eval),
                (Stepping::AsPlanned, None) => {
                    let steps: Vec<_> = group.parts.iter().filter_map(Part::step).collect();
                    Pass::Agenda(Box::new(Agenda::new(&steps, &group.outputs)))
                }
            },
        };
        let groups = (self.0).get_or_insert_with(|| wiring.groups.iter().map(make).collect());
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
        let Group {
            cells,
            values,
            pass,
            outputs,
            ..
        } = &mut self.groups_mut()[group];
        let (values, mut changed) = (&mut **values, &**outputs);
        match pass {
            Pass::Compiled(eval) if !CLOCKED => *at = eval(group, cells, *at, atoms, values),
            Pass::Agenda(agenda) if !CLOCKED => {
                let (due, only) = agenda.eval(cells, *at, atoms, values);
                at.wake_at(due);
                changed = only.unwrap_or(changed);
            }
            _ => {
                let mut place = 0;
                for cell in cells {
                    cell.eval::<CLOCKED>(at, atoms, values, |values, value| {
                        values.as_chunks_mut().0[place] = [value, value.not()];
                        place += 1;
                    });
                }
            }
        }
        if is_lone {
            return put(0, Source::of(outputs[0].op).read(values, atoms));
        }
        for output in changed {
            put(output.target, Source::of(output.op).read(values, atoms));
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
