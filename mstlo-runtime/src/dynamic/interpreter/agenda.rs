//! The cells of a large timed group, stepped from an agenda.

use alloc::{boxed::Box, vec, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::plan::{OpId, Output, Step};

use super::cell::Cell;
use crate::{
    kernels::{self, Flow, Moment},
    values::storage::Heap,
};

#[derive(Clone)]
pub(super) struct Agenda {
    due: kernels::Agenda<Heap>,
    users: Box<[Box<[OpId]>]>,
    outputs: Box<[Box<[Output]>]>,
    /// The outputs that the last pass changed, if it was quiet.
    pub(super) changed: Vec<Output>,
}

impl Agenda {
    pub(super) fn new(steps: &[Step], outputs: &[Output]) -> Self {
        let (mut users, mut own_outputs) = (vec![vec![]; steps.len()], vec![vec![]; steps.len()]);
        for (user, step) in steps.iter().enumerate() {
            step.op.inputs().for_each(|input| users[input].push(user));
        }
        outputs
            .iter()
            .for_each(|output| own_outputs[output.op].push(*output));
        let mut due = kernels::Agenda::zeroed();
        due.start(steps.len());
        Self {
            due,
            users: users.into_iter().map(Vec::into).collect(),
            outputs: own_outputs.into_iter().map(Vec::into).collect(),
            changed: Vec::with_capacity(outputs.len()),
        }
    }

    /// Runs a pass. It returns when the next is due.
    #[inline(never)]
    pub(super) fn eval<V: Flow>(
        &mut self,
        cells: &mut [Cell<V>],
        mut at: Moment,
        atoms: &[V],
        values: &mut [V],
    ) -> i64 {
        let is_quiet = at.is_quiet();
        self.changed.clear();
        self.due.pass(&mut at, &self.users, |index, own| {
            let before = values[index];
            cells[index].eval::<false>(own, atoms, values, |values, value| values[index] = value);
            let has_changed = values[index] != before;
            if has_changed && is_quiet {
                self.changed.extend_from_slice(&self.outputs[index]);
            }
            has_changed
        });
        at.due()
    }

    /// Makes every cell due at the moment `due`.
    pub(super) fn wake_all(&mut self, due: i64) {
        let mut at = Moment::new(due - 1, None, false);
        self.due.pass(&mut at, &self.users, |_, own| {
            own.wake_at(due);
            false
        });
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let users = self
            .users
            .iter()
            .map(|list| size_of_val(list) + size_of_val(&**list));
        let outputs = self
            .outputs
            .iter()
            .map(|list| size_of_val(list) + size_of_val(&**list));
        size_of::<Self>()
            + self.due.heap_bytes()
            + self.changed.capacity() * size_of::<Output>()
            + users.chain(outputs).sum::<usize>()
    }
}
