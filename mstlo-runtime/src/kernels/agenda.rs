//! Steps only those operators of a large timed group that are due, and those that they affect.
//!
//! Between two rows each of `n` windows can be due at a moment of its own, so a full pass at each
//! would cost `n²`.

use bytemuck::Zeroable;

use super::{Moment, NEVER};
use crate::values::storage::{Slots, Storage};

const NONE: usize = usize::MAX;

/// A step of a generated group, as a row of a table.
pub struct Task {
    /// Which of the group's pieces of code computes it.
    pub kind: usize,
    /// Its atom, or its kernel among those of its type.
    pub slot: usize,
    /// The width of its kernel, or the start or lag of its gate.
    pub ticks: i64,
    /// The steps that it reads.
    pub inputs: [usize; 2],
    /// The steps that read it.
    pub users: &'static [usize],
    /// The properties or leaves whose value it is.
    pub targets: &'static [usize],
}

impl AsRef<[usize]> for Task {
    #[inline]
    fn as_ref(&self) -> &[usize] {
        self.users
    }
}

/// When each step of a group is due. For `n` steps, rounded up to a power of two, `S` has room for
/// `2 * n` values and `n` bits.
#[derive(Clone, Zeroable)]
pub struct Agenda<S: Storage> {
    /// A tournament tree: its second half is when each step is due, and each parent the earlier.
    due: S::Of<i64>,
    /// The steps whose operands have changed in this pass.
    stale: S::Bits,
}

impl<S: Storage> Agenda<S> {
    /// Makes room for a group of `steps` steps.
    pub fn start(&mut self, steps: usize) {
        self.due.reserve(2 * steps.next_power_of_two());
        self.due.slots_mut().fill(NEVER);
        self.stale.reserve(steps.div_ceil(32));
    }

    /// Runs a pass. `users` lists, for each step, the later ones that read it. `step` runs one, and
    /// says whether its value has changed.
    #[inline]
    pub fn pass(
        &mut self,
        at: &mut Moment,
        users: &[impl AsRef<[usize]>],
        mut step: impl FnMut(usize, &mut Moment) -> bool,
    ) {
        let (tree, stale) = (self.due.filled_mut(), self.stale.filled_mut());
        let (leaves, now) = (tree.len() / 2, at.now());
        if !at.is_quiet() {
            for (index, due) in tree[leaves..][..users.len()].iter_mut().enumerate() {
                let mut own = *at;
                step(index, &mut own);
                *due = own.due();
            }
            for parent in (1..leaves).rev() {
                tree[parent] = tree[2 * parent].min(tree[2 * parent + 1]);
            }
            return at.wake_at(tree[1]);
        }
        // In rising order, so that operands come before their users.
        let (mut next_due, mut stale_count) = (first_due(tree, now), 0);
        let mut index = next_due;
        while index != NONE {
            let (word, bit) = (index / 32, 1 << (index % 32));
            stale_count -= usize::from(stale[word] & bit != 0);
            stale[word] &= !bit;
            let mut own = *at;
            if step(index, &mut own) {
                for &user in users[index].as_ref() {
                    let (word, bit) = (user / 32, 1 << (user % 32));
                    stale_count += usize::from(stale[word] & bit == 0);
                    stale[word] |= bit;
                }
            }
            schedule(tree, leaves + index, own.due());
            if index == next_due {
                next_due = first_due(tree, now);
            }
            index = match stale_count {
                0 => next_due,
                _ => next_due.min(first_set(stale, word)),
            };
        }
        at.wake_at(tree[1]);
    }

    /// The bytes that it has allocated.
    pub fn heap_bytes(&self) -> usize {
        self.due.heap_bytes() + self.stale.heap_bytes()
    }
}

/// The first step that is due by `now`.
#[inline]
fn first_due(tree: &[i64], now: i64) -> usize {
    if tree[1] > now {
        return NONE;
    }
    let (leaves, mut node) = (tree.len() / 2, 1);
    while node < leaves {
        node = 2 * node + usize::from(tree[2 * node] > now);
    }
    node - leaves
}

/// The first bit that is set, from the word `word` on. There must be one.
#[inline]
fn first_set(bits: &[u32], mut word: usize) -> usize {
    while bits[word] == 0 {
        word += 1;
    }
    32 * word + bits[word].trailing_zeros() as usize
}

#[inline]
fn schedule(tree: &mut [i64], mut node: usize, mut due: i64) {
    if core::mem::replace(&mut tree[node], due) == due {
        return;
    }
    while node > 1 {
        due = due.min(tree[node ^ 1]);
        node /= 2;
        tree[node] = due;
    }
}
