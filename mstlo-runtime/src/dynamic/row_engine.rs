//! What `StlMonitor` needs from the engine behind it.

use alloc::{string::String, vec::Vec};

use crate::{StepError, Time, Usage, Verdict};

/// An engine that takes whole rows: generated code, the interpreter or the naive reference.
///
/// `signals` and `params` are in the DAG's order. Verdicts are appended to `out`, each
/// property's in time order. A call that fails changes nothing.
pub trait RowEngine<V>: Send {
    /// Whether `step` would accept these values. It does not check the time.
    fn check_values(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable;

    /// Takes a row. For RoSI it reports only the instants that become final.
    fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        out: &mut Vec<Verdict<V>>,
    ) -> Refusable;

    /// Moves the frontier without a row. It does nothing before the first row or at the frontier.
    fn advance(&mut self, time: Time, out: &mut Vec<Verdict<V>>) -> Refusable;

    /// Settles the open instants, with every window cut at the frontier. A second call does
    /// nothing.
    fn finish(&mut self, out: &mut Vec<Verdict<V>>);

    /// Forgets the trace.
    fn reset(&mut self);

    /// RoSI's open intervals: all, or the oldest of each property. Other semantics have none.
    fn open(&mut self, oldest_only: bool, out: &mut Vec<Verdict<V>>);

    /// What the engine holds. Its own size counts as heap, since it lives in a box.
    fn usage(&self) -> Usage;
}

/// The result of giving an engine input.
pub type Refusable = Result<(), StepError<String>>;
