//! The columns that the interpreter computes a strip of rows in, and its steps over them.

use alloc::{vec, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::plan::{StripOp, StripStep, Wire};

use crate::{
    dynamic::interpreter::{cell::Cell, cells::Group, wires::Home},
    kernels::{
        Flow, Kernel,
        blocks::{Packed, Signed, Strip},
    },
};

/// A vector that lies across two cache lines is slow to store.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

#[derive(Clone)]
pub(super) struct Board<V: Packed>(Vec<Aligned<V::Column>>);

impl<V: Packed> Board<V> {
    pub fn new(columns: usize) -> Self {
        Self(vec![Aligned::zeroed(); columns])
    }

    #[inline]
    pub fn column(&mut self, index: usize) -> &mut V::Column {
        &mut self.0[index].0
    }

    /// The operands of a step, and the column of its result, which is none of theirs.
    #[inline(always)]
    fn split(&mut self, step: &StripStep) -> ([Signed<'_, V>; 2], &mut V::Column) {
        let (before, rest) = self.0.split_at_mut(step.out.column);
        let (out, after) = rest.split_at_mut(1);
        let (before, after) = (&*before, &*after);
        let read = |Wire { column, is_negated }| {
            let found = before
                .get(column)
                .unwrap_or_else(|| &after[column - before.len() - 1]);
            Signed::new(&found.0, is_negated)
        };
        ([read(step.inputs[0]), read(step.inputs[1])], &mut out[0].0)
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

impl<V: Flow + Packed> Board<V> {
    /// Runs `steps`, whose kernels have these `homes` in `group`, and passes each property's
    /// values to `put`.
    #[inline]
    pub fn run(
        &mut self,
        steps: &[StripStep],
        (group, homes): (&mut Group<V>, &[Home]),
        at: &mut Strip<'_, V>,
        mut put: impl FnMut(usize, Signed<'_, V>),
    ) {
        for step in steps {
            let (input, out) = (step.inputs[0], step.out);
            match step.op {
                StripOp::True => at.top(self.column(out.column)),
                StripOp::Or => {
                    let (inputs, column) = self.split(step);
                    at.or(inputs, out.is_negated, column);
                }
                StripOp::Before { start, fill } => {
                    if input.column != out.column {
                        self.0.copy_within(input.column..=input.column, out.column);
                    }
                    at.fill_before(start, fill, self.column(out.column));
                }
                StripOp::Run { index, width, .. } => {
                    let (inputs, column) = self.split(step);
                    run_kernel(group, homes[index], at, (width, inputs), column);
                }
                StripOp::Put(property) => {
                    put(
                        property,
                        Signed::new(self.column(input.column), input.is_negated),
                    );
                }
            }
        }
    }
}

#[inline(never)]
fn run_kernel<V: Flow + Packed>(
    group: &mut Group<V>,
    home: Home,
    at: &mut Strip<'_, V>,
    (width, [p, q]): (i64, [Signed<'_, V>; 2]),
    out: &mut V::Column,
) {
    let cell = match home {
        Home::Cell(index) => &mut group.cells[index],
        Home::Window(_) => unreachable!("strips need a period"),
        Home::Value(index) => {
            let last = group.values[index].since_each((at.rows, at.set), [p, q], out);
            return group.values[index..][..2].copy_from_slice(&[last, last.not()]);
        }
    };
    match cell {
        Cell::Delay(it) => it.kernel.step_strip(at, width, [p], out),
        Cell::All(it) | Cell::Any(it) => it.kernel.step_strip(at, width, [p], out),
        Cell::RealtimeAll(it) | Cell::RealtimeAny(it) => it.kernel.step_strip(at, width, [p], out),
        Cell::Until(it) => it.kernel.step_strip(at, width, [p, q], out),
        Cell::Since(it) => it.kernel.step_strip(at, width, [p, q], out),
        Cell::FirstUntil(it) => it.kernel.step_strip(at, width, [p, q], out),
        Cell::Latch(it) => it.kernel.step_strip(at, width, [p], out),
        Cell::TimedDelay(_) | Cell::TimedAll(_) | Cell::TimedAny(_) | Cell::TimedUntil(_) => {
            unreachable!("strips need a period")
        }
        Cell::Atom(_)
        | Cell::True
        | Cell::Atoms(_)
        | Cell::Junction(_)
        | Cell::Junctions(_)
        | Cell::Not(_)
        | Cell::And(..)
        | Cell::Or(..)
        | Cell::Before(..)
        | Cell::After(..) => unreachable!("it has no kernel"),
    }
}
