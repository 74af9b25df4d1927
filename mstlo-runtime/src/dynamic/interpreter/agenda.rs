//! Steps only the cells of a large timed group that are due, and those that they affect.
//!
//! Between two rows each of `n` windows can be due at a moment of its own, so a full pass at each
//! would cost `n²`.

use alloc::{boxed::Box, vec, vec::Vec};

use mstlo_spec::plan::{OpId, Output, Step};

use super::cell::Cell;
use crate::{
    kernels::Flow,
    kernels::{Moment, NEVER},
};

#[derive(Clone)]
pub(super) struct Agenda {
    /// A tournament tree: its second half is when each cell is due, and each parent the earlier.
    due: Box<[i64]>,
    users: Box<[Box<[OpId]>]>,
    outputs: Box<[Box<[Output]>]>,
    /// The outputs that the last pass changed.
    changed: Vec<Output>,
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
        Self {
            due: vec![NEVER; 2 * steps.len().next_power_of_two()].into(),
            users: users.into_iter().map(Vec::into).collect(),
            outputs: own_outputs.into_iter().map(Vec::into).collect(),
            changed: Vec::with_capacity(outputs.len()),
        }
    }

    /// Runs a pass. It returns when the next is due, and the outputs that it changed, unless it
    /// was a full pass.
    #[inline(never)]
    pub(super) fn eval<V: Flow>(
        &mut self,
        cells: &mut [Cell<V>],
        at: Moment,
        atoms: &[V],
        values: &mut [V],
    ) -> (i64, Option<&[Output]>) {
        let leaves = self.due.len() / 2;
        let mut step = |index: OpId| {
            let mut own = at;
            let value = cells[index].eval::<false>(&mut own, atoms, values);
            (
                own.due(),
                core::mem::replace(&mut values[index], value) != value,
            )
        };
        if !at.is_quiet() {
            for index in 0..self.users.len() {
                self.due[leaves + index] = step(index).0;
            }
            for parent in (1..leaves).rev() {
                self.due[parent] = self.due[2 * parent].min(self.due[2 * parent + 1]);
            }
            return (self.due[1], None);
        }
        self.changed.clear();
        while self.due[1] <= at.now() {
            // The leftmost, so that operands come before their users.
            let mut node = 1;
            while node < leaves {
                node = 2 * node + usize::from(self.due[2 * node] > at.now());
            }
            let index = node - leaves;
            let (due, has_changed) = step(index);
            schedule(&mut self.due, index, due);
            if has_changed {
                self.changed.extend_from_slice(&self.outputs[index]);
                (self.users[index].iter())
                    .for_each(|&user| schedule(&mut self.due, user, at.now()));
            }
        }
        (self.due[1], Some(&self.changed))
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
            + size_of_val(&*self.due)
            + self.changed.capacity() * size_of::<Output>()
            + users.chain(outputs).sum::<usize>()
    }
}

fn schedule(tree: &mut [i64], cell: OpId, due: i64) {
    let mut node = tree.len() / 2 + cell;
    tree[node] = due;
    while node > 1 {
        node /= 2;
        tree[node] = tree[2 * node].min(tree[2 * node + 1]);
    }
}
