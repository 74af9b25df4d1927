//! What `StlMonitor` needs from the engine behind it.

use alloc::{boxed::Box, string::String, vec::Vec};

use crate::{Form, Rows, StepError, Time, Usage, Verdict};

/// An engine that takes whole rows: generated code, the interpreter or the naive reference.
///
/// `signals` and `params` are in the DAG's order. What the form `F` reports is appended to `out`,
/// each property's in time order. A call that fails changes nothing, with one exception. Where the
/// operand of a function of the past moves between rows, a row's numbers depend on the moments
/// before it. So a row that is refused for them has acted as `advance` to the tick before, and
/// `check_with` looks only at its signals.
pub trait RowEngine<V, F: Form<V> = Rows>: Send {
    /// Whether `step_with` would accept these values. It does not check the time.
    fn check_with(
        &mut self,
        time: Time,
        signals: &[f64],
        sampled: Option<&[bool]>,
        params: &[f64],
    ) -> Refusable;

    /// [`Self::check_with`] for a complete row.
    fn check_values(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.check_with(time, signals, None, params)
    }

    /// Takes a row. For RoSI it reports only the instants that become final.
    ///
    /// `sampled` says which signals have a sample, and `None` that all do. The others bring the
    /// values that they hold, which are ignored for a signal that needs none.
    fn step_with(
        &mut self,
        time: Time,
        signals: &[f64],
        sampled: Option<&[bool]>,
        params: &[f64],
        out: &mut Vec<F::Item<usize>>,
    ) -> Refusable;

    /// Takes a complete row.
    fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        out: &mut Vec<F::Item<usize>>,
    ) -> Refusable {
        self.step_with(time, signals, None, params, out)
    }

    /// Says, before the first row, how many nanoseconds old each signal is at that row if it has no
    /// sample there. `reset` forgets it.
    fn set_first_ages(&mut self, ages: &[i64]);

    /// The first number that was undefined between rows since the last call. What reads it has kept
    /// its value.
    fn take_undefined(&mut self) -> Option<StepError<String>>;

    /// Whether what any number of steps append is already in the order of one update's output.
    fn steps_in_order(&self) -> bool {
        false
    }

    /// Moves the frontier without a row. It does nothing before the first row or at the frontier.
    fn advance(&mut self, time: Time, out: &mut Vec<F::Item<usize>>) -> Refusable;

    /// Settles the open instants, with every window cut at the frontier. A second call does
    /// nothing.
    fn finish(&mut self, out: &mut Vec<F::Item<usize>>);

    /// Reports each alarm that is raised, as unresolved. Other forms have none.
    fn raised(&self, out: &mut Vec<F::Item<usize>>);

    /// Forgets the trace.
    fn reset(&mut self);

    /// RoSI's open intervals: all, or the oldest of each property. Other semantics have none.
    fn open(&mut self, oldest_only: bool, out: &mut Vec<F::Item<usize>>);

    /// RoSI's nominal robustness: what `finish` would give each open row. Other semantics have none.
    fn nominal(&mut self, out: &mut Vec<Verdict<f64>>);

    /// An independent engine in the same state.
    fn boxed_clone(&self) -> Box<dyn RowEngine<V, F>>;

    /// What the engine holds. Its own size counts as heap, since it lives in a box.
    fn usage(&self) -> Usage;
}

impl<V: 'static, F: Form<V>> Clone for Box<dyn RowEngine<V, F>> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// The result of giving an engine input.
pub type Refusable = Result<(), StepError<String>>;

/// What a row brings.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub time: Time,
    pub signals: &'a [f64],
    pub sampled: Option<&'a [bool]>,
    pub params: &'a [f64],
}

impl Given<'_> {
    pub fn is_sampled(&self, signal: usize) -> bool {
        self.sampled.is_none_or(|flags| flags[signal])
    }
}
