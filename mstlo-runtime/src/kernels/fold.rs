//! Sliding folds of an associative operation: until, and the windows of `realtime` specs.

#[cfg(feature = "interpreter")]
mod saving;

use bytemuck::Zeroable;

use super::{
    Kernel, NEVER, Point,
    blocks::{Packed, Signed, Strip},
};
use crate::{
    Usage,
    values::ring::Ring,
    values::storage::{Slots, State, Storage},
};

/// A summary of a stretch of ticks.
pub trait Monoid: State + Copy {
    type Output;

    /// The summary of no ticks.
    const IDENTITY: Self;

    /// The summary of this stretch followed by `later`.
    fn then(self, later: Self) -> Self;

    fn output(self) -> Self::Output;
}

/// The least value of a stretch.
#[derive(Clone, Copy, Zeroable)]
pub struct Least<V>(V);

impl<V> From<[V; 1]> for Least<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from([value]: [V; 1]) -> Self {
        Self(value)
    }
}

impl<V: Point> Monoid for Least<V> {
    type Output = V;

    const IDENTITY: Self = Self(V::TOP);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn then(self, later: Self) -> Self {
        Self(self.0.and(later.0))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output(self) -> V {
        self.0
    }
}

/// What `p U q` needs to know of a stretch.
#[derive(Clone, Copy, PartialEq, Zeroable)]
pub struct UntilPair<V> {
    /// The least `p`.
    held: V,
    /// `p U q` at its first tick, looking no further than its last.
    reached: V,
}

impl<V> From<[V; 2]> for UntilPair<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from([held, reached]: [V; 2]) -> Self {
        Self { held, reached }
    }
}

impl<V: Point> Monoid for UntilPair<V> {
    type Output = V;

    const IDENTITY: Self = Self {
        held: V::TOP,
        reached: V::BOTTOM,
    };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn then(self, later: Self) -> Self {
        Self {
            held: self.held.and(later.held),
            reached: self.reached.or(self.held.and(later.reached)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output(self) -> V {
        self.reached
    }
}

/// A clocked sliding fold that does the same work at every tick.
///
/// Time is cut into blocks of `width / 2` ticks, so a window is a suffix of the block before last,
/// the whole last block and the start of this one. The slots hold two blocks. In one, each suffix
/// fold is read and then replaced by a new input. In the other, the last block's inputs turn into
/// suffix folds, from its end backwards, one a tick.
#[derive(Clone, Zeroable)]
pub struct BlockFold<M: Monoid, S: Storage> {
    slot: usize,
    /// The fold of this block so far.
    block: M,
    /// The fold of the last block and this one so far.
    recent: M,
    /// The fold of the part of the last block that has been turned.
    suffix: M,
    /// The previous tick's fold, which an odd width needs for its one extra tick.
    previous: M,
    slots: S::Of<M>,
}

impl<M: Monoid, S: Storage> BlockFold<M, S> {
    /// Moves on by `ticks`, which go no further than the end of this block.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self, ticks: usize, half: usize) {
        self.slot += ticks;
        if self.slot == half || self.slot == 2 * half {
            self.slot = if self.slot == half { half } else { 0 };
            (self.recent, self.block, self.suffix) = (self.block, M::IDENTITY, M::IDENTITY);
        }
    }
}

impl<M, S, V, const ARITY: usize> Kernel<V, ARITY> for BlockFold<M, S>
where
    M: Monoid<Output = V> + From<[V; ARITY]>,
    S: Storage,
{
    const EVERY_TICK: bool = true;

    fn start(&mut self, capacity: usize) {
        self.slots.reserve(capacity);
        self.slot = 0;
        [self.block, self.recent, self.suffix, self.previous] = [M::IDENTITY; 4];
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, inputs: [V; ARITY]) -> V {
        let input = M::from(inputs);
        let half = width as usize / 2;
        let mut fold = input;
        if half > 0 {
            let slots = &mut self.slots.filled_mut()[..2 * half];
            let slot = self.slot;
            let oldest = core::mem::replace(&mut slots[slot], input);
            let turning = &mut slots[2 * half - 1 - slot];
            self.suffix = turning.then(self.suffix);
            *turning = self.suffix;
            self.block = self.block.then(input);
            self.recent = self.recent.then(input);
            fold = if now < 2 * half as i64 {
                self.recent
            } else {
                oldest.then(self.recent)
            };
            self.pass(1, half);
        }
        if width % 2 == 1 {
            fold = core::mem::replace(&mut self.previous, fold).then(input);
        }
        fold.output()
    }

    /// The folds stay in registers as far as each block goes.
    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, V>,
        width: i64,
        inputs: [Signed<'_, V>; ARITY],
        out: &mut V::Column,
    ) where
        V: Packed,
    {
        let half = width as usize / 2;
        if half == 0 || at.now < 2 * half as i64 {
            return at.by_rows(self, width, inputs, out);
        }
        let mut first = 0;
        while first < at.rows {
            let (low, high) = self.slots.filled_mut()[..2 * half].split_at_mut(half);
            let (own, turning) = match self.slot.checked_sub(half) {
                None => (&mut low[self.slot..], &mut high[..half - self.slot]),
                Some(slot) => (&mut high[slot..], &mut low[..half - slot]),
            };
            let end = at.rows.min(first + own.len());
            let (mut block, mut recent) = (self.block, self.recent);
            let (mut suffix, mut previous) = (self.suffix, self.previous);
            for ((row, slot), turning) in (first..end).zip(own).zip(turning.iter_mut().rev()) {
                let input = M::from(inputs.map(|it| it.get(row)));
                suffix = turning.then(suffix);
                *turning = suffix;
                (block, recent) = (block.then(input), recent.then(input));
                let mut fold = core::mem::replace(slot, input).then(recent);
                if width % 2 == 1 {
                    fold = core::mem::replace(&mut previous, fold).then(input);
                }
                V::set(out, row, fold.output().flip(inputs[0].is_negated));
            }
            (self.block, self.recent, self.suffix, self.previous) =
                (block, recent, suffix, previous);
            self.pass(end - first, half);
            first = end;
        }
    }

    #[inline]
    fn fork(&mut self, other: &Self, _now: i64, width: i64, ticks: i64) {
        self.slots.reserve(width as usize);
        (self.slot, self.block, self.recent) = (other.slot, other.block, other.recent);
        (self.suffix, self.previous) = (other.suffix, other.previous);
        let (ours, theirs) = (self.slots.slots_mut(), other.slots.slots());
        let used = width as usize / 2 * 2;
        let end = self.slot + ticks.min(width) as usize;
        if end >= used {
            ours[..used].copy_from_slice(&theirs[..used]);
            return;
        }
        for touched in [self.slot..end, used - end..used - self.slot] {
            ours[touched.clone()].copy_from_slice(&theirs[touched]);
        }
    }

    fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += self.slots.heap_bytes();
        usage.elements += self.slots.slots().len();
    }
}

/// Timed until: a sliding fold of the stretches over which the operands stay the same.
///
/// A repeated pair folds to itself, so a stretch is one entry however long it is.
#[derive(Clone, Zeroable)]
pub struct TwoStacks<V: Point, S: Storage> {
    newest: UntilPair<V>,
    /// The fold of the folded entries.
    front: UntilPair<V>,
    /// When the first entry leaves.
    due: i64,
    /// The fold of the entries behind the folded ones.
    back: UntilPair<V>,
    /// How many entries at the front hold the fold from themselves to the last of them.
    folded: usize,
    /// The earlier stretches, and when each leaves the window.
    entries: Ring<(i64, UntilPair<V>), S>,
}

impl<V: Point, S: Storage> TwoStacks<V, S> {
    #[inline(never)]
    fn fold_entries(&mut self) {
        let mut suffix = UntilPair::IDENTITY;
        for index in (0..self.entries.len()).rev() {
            let pair = &mut self.entries.at_mut(index).1;
            suffix = pair.then(suffix);
            *pair = suffix;
        }
        (self.folded, self.back) = (self.entries.len(), UntilPair::IDENTITY);
    }
}

impl<V: Point, S: Storage> Kernel<V, 2> for TwoStacks<V, S> {
    fn start(&mut self, capacity: usize) {
        (self.newest, self.back) = (UntilPair::IDENTITY, UntilPair::IDENTITY);
        (self.front, self.due, self.folded) = (UntilPair::IDENTITY, NEVER, 0);
        self.entries.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, inputs: [V; 2]) -> V {
        if now == self.due {
            if self.folded == 0 {
                self.fold_entries();
            }
            self.folded -= 1;
            self.entries.drop_front();
            let (due, fold) = self.entries.front().unwrap_or((NEVER, UntilPair::IDENTITY));
            self.due = due;
            self.front = if self.folded > 0 {
                fold
            } else {
                UntilPair::IDENTITY
            };
        }
        let input = UntilPair::from(inputs);
        if input != self.newest {
            self.due = self.due.min(now + width);
            self.entries.push_back((now + width, self.newest));
            self.back = self.back.then(self.newest);
            self.newest = input;
        }
        self.front.then(self.back.then(input)).output()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, _now: i64) -> i64 {
        self.due
    }

    #[inline]
    fn fork(&mut self, other: &Self, now: i64, _width: i64, ticks: i64) {
        (self.newest, self.back) = (other.newest, other.back);
        (self.front, self.due) = (other.front, other.due);
        // Entries that stay are already summed up, unless the stacks are turned meanwhile.
        let leaving = other
            .entries
            .partition_point(|entry| entry.0 <= now + ticks);
        let needed = if leaving <= other.folded {
            leaving + 1
        } else {
            usize::MAX
        };
        self.entries.copy_front(&other.entries, needed);
        self.folded = other.folded.min(needed);
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.entries.add_usage(usage);
        usage.elements += 1;
    }
}
