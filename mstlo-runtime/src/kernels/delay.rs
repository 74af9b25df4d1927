//! Delay lines. Their output means nothing before moment `width`.

use bytemuck::Zeroable;

use super::{
    Kernel, NEVER, Point,
    blocks::{COLUMN, Float, Signed, Strip, WORDS, bits, floats},
};
use crate::{
    Usage,
    values::ring::Ring,
    values::storage::{Slots, Storage},
};

#[cfg_attr(not(debug_assertions), inline(always))]
fn next_slot(slot: usize, width: i64) -> usize {
    if slot + 1 == width as usize {
        0
    } else {
        slot + 1
    }
}

/// A clocked delay with a slot for each tick.
#[derive(Clone, Zeroable)]
pub struct SlotDelay<V: Point, S: Storage> {
    oldest: usize,
    slots: S::Of<V>,
}

impl<V: Float, S: Storage> Kernel<V, 1> for SlotDelay<V, S> {
    const EVERY_TICK: bool = true;

    fn start(&mut self, capacity: usize) {
        self.slots.reserve(capacity);
        self.oldest = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, _now: i64, width: i64, [input]: [V; 1]) -> V {
        let slot = self.oldest;
        self.oldest = next_slot(slot, width);
        core::mem::replace(&mut self.slots.filled_mut()[slot], input)
    }

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, V>,
        width: i64,
        [x]: [Signed<'_, V>; 1],
        out: &mut [V; COLUMN],
    ) {
        let slots = &mut self.slots.filled_mut()[..width as usize];
        let (x, out) = ((&x.column[..at.rows], x.is_negated), &mut out[..at.rows]);
        self.oldest = floats::delay(slots, self.oldest, x, out);
    }

    #[inline]
    fn fork(&mut self, other: &Self, _now: i64, width: i64, ticks: i64) {
        self.start(width as usize);
        let count = ticks.min(width) as usize;
        let (newer, older) = other.slots.slots().split_at(other.oldest);
        let (first, second) = self.slots.slots_mut()[..count].split_at_mut(count.min(older.len()));
        first.copy_from_slice(&older[..first.len()]);
        second.copy_from_slice(&newer[..second.len()]);
    }

    fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += self.slots.heap_bytes();
        usage.elements += self.slots.slots().len();
    }
}

/// A clocked delay with a bit for each tick.
#[derive(Clone, Zeroable)]
pub struct BitDelay<S: Storage> {
    oldest: usize,
    words: S::Bits,
}

impl<S: Storage> BitDelay<S> {
    /// Flips the bit that went in `age` steps ago, for an age from 1 to `width`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn flip(&mut self, age: i64, width: i64) {
        let slot = self.oldest as i64 - age;
        let slot = (if slot < 0 { slot + width } else { slot }) as usize;
        self.words.filled_mut()[slot / 32] ^= 1 << (slot % 32);
    }

    /// Steps `rows` times, from 1 to 64, with the inputs and the outputs as the bits of a word.
    #[inline]
    pub(super) fn step_word(&mut self, width: i64, rows: i64, inputs: u64) -> u64 {
        step_word(
            self.words.filled_mut(),
            &mut self.oldest,
            width,
            rows,
            inputs,
        )
    }
}

/// [`BitDelay::step_word`], for any storage.
#[inline]
fn step_word(words: &mut [u32], oldest: &mut usize, width: i64, rows: i64, inputs: u64) -> u64 {
    // Only the last `width` inputs stay in the line, and the others pass it.
    let staying = rows.min(width);
    let (mut outputs, mut row) = (inputs << 1 << (staying - 1), 0);
    let inputs = inputs >> (rows - staying);
    while row < staying {
        let (word, bit) = (&mut words[*oldest / 32], *oldest % 32);
        let count = (staying - row)
            .min(width - *oldest as i64)
            .min(32 - bit as i64);
        let mask = u32::MAX >> (32 - count) << bit;
        outputs |= u64::from((*word & mask) >> bit) << row;
        *word = *word & !mask | ((inputs >> row) as u32) << bit & mask;
        *oldest = next_slot(*oldest + count as usize - 1, width);
        row += count;
    }
    outputs & bits::first_rows(rows)
}

impl<S: Storage> Kernel<bool, 1> for BitDelay<S> {
    const EVERY_TICK: bool = true;

    fn start(&mut self, capacity: usize) {
        self.words.reserve(capacity.div_ceil(32));
        self.oldest = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, _now: i64, width: i64, [input]: [bool; 1]) -> bool {
        let slot = self.oldest;
        self.oldest = next_slot(slot, width);
        let word = &mut self.words.filled_mut()[slot / 32];
        let output = (*word >> (slot % 32)) & 1 == 1;
        *word ^= u32::from(output != input) << (slot % 32);
        output
    }

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, bool>,
        width: i64,
        [x]: [Signed<'_, bool>; 1],
        out: &mut [u64; WORDS],
    ) {
        for (index, _, rows) in at.words() {
            out[index] = bits::flip(self.step_word(width, rows, x.word(index)), x.is_negated);
        }
    }

    fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += self.words.heap_bytes();
        usage.elements += self.words.slots().len();
    }
}

/// A timed delay: a queue of changes.
#[derive(Clone, Zeroable)]
pub struct ChangeDelay<V: Point, S: Storage> {
    input: V,
    output: V,
    /// When the front change comes out.
    due: i64,
    /// When each change comes out, and the new value.
    changes: Ring<(i64, V), S>,
}

impl<V: Point, S: Storage> Kernel<V, 1> for ChangeDelay<V, S> {
    fn start(&mut self, capacity: usize) {
        (self.input, self.output, self.due) = (V::BOTTOM, V::BOTTOM, NEVER);
        self.changes.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [input]: [V; 1]) -> V {
        if now == self.due {
            self.output = self.changes.pop_front().1;
            self.due = self.changes.front().map_or(NEVER, |change| change.0);
        }
        if input != self.input {
            self.input = input;
            self.due = self.due.min(now + width);
            self.changes.push_back((now + width, input));
        }
        self.output
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, _now: i64) -> i64 {
        self.due
    }

    #[inline]
    fn fork(&mut self, other: &Self, now: i64, _width: i64, ticks: i64) {
        (self.input, self.output, self.due) = (other.input, other.output, other.due);
        let leaving = other
            .changes
            .partition_point(|change| change.0 <= now + ticks);
        self.changes.copy_front(&other.changes, leaving + 1);
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.changes.add_usage(usage);
    }
}
