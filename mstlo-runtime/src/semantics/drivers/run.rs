//! What a driver reports: runs of ticks with one value, at every tick or at rows alone.

use bytemuck::Zeroable;

use crate::values::storage::{Inline, State, Storage};

/// Ticks at which a property has one value.
#[derive(Clone, Copy)]
pub struct Run {
    pub(crate) first: i64,
    pub(crate) last: i64,
    /// If every tick is reported: the property's first that has not been, by this run or before.
    pub(crate) unreported: i64,
}

impl Run {
    /// `first..=last`, when all earlier ticks have been reported.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn in_order(first: i64, last: i64) -> Self {
        Self {
            first,
            last,
            unreported: last + 1,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(tick: i64) -> Self {
        Self::in_order(tick, tick)
    }
}

/// Receives a property, a run, and the value there.
pub trait Emit<V>: FnMut(usize, Run, V) {}

impl<V, F: FnMut(usize, Run, V)> Emit<V> for F {}

/// Which ticks a driver reports.
pub trait ReportedTicks: State {
    /// Whether it is all of them, in runs as long as an update allows. Else each row is a run.
    const EVERY_TICK: bool;

    /// `S` if it reports rows, else no room.
    type ForRows<S: Storage>: Storage;
    /// `S` if it reports every tick, else no room.
    type ForTicks<S: Storage>: Storage;
}

/// The ticks of rows.
#[derive(Clone, Zeroable)]
pub struct AtRows;

/// All ticks.
#[derive(Clone, Zeroable)]
pub struct EveryTick;

impl ReportedTicks for AtRows {
    const EVERY_TICK: bool = false;
    type ForRows<S: Storage> = S;
    type ForTicks<S: Storage> = Inline<0>;
}

impl ReportedTicks for EveryTick {
    const EVERY_TICK: bool = true;
    type ForRows<S: Storage> = Inline<0>;
    type ForTicks<S: Storage> = S;
}
