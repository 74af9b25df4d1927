//! Where a formula that does not look ahead enters the eager semantics.

use bytemuck::Zeroable;

use super::{Track, Update};
use crate::values::storage::Storage;

/// Turns the changes of a Boolean pipeline's output into runs.
#[derive(Clone, Zeroable)]
pub struct Leaf {
    value: bool,
}

impl Leaf {
    /// Gives a clocked formula's one new tick its value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tick(&self, track: &mut Track<impl Storage, impl Storage>, now: i64, value: bool) {
        track.clear();
        track.open.skip_to(now);
        track.extend(now, value);
    }

    /// Notes that a timed formula has `value` from tick `now` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&mut self, track: &mut Track<impl Storage, impl Storage>, now: i64, value: bool) {
        if value != self.value {
            track.extend(now - 1, self.value);
            self.value = value;
        }
    }

    /// Decides the rest of the update.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update(&self, track: &mut Track<impl Storage, impl Storage>, update: Update) {
        track.extend(update.frontier, self.value);
    }
}
