//! What `StlMonitor` needs from the engine behind it.

use alloc::{boxed::Box, string::String, vec::Vec};

pub use super::blocks::{Arrays, GivenColumns};
use crate::{Form, Rows, StepError, Time, Usage, Verdict, values::saving::StateError};

const NOT_SAVED: &str = "only the incremental algorithm can be saved";

/// An engine that takes whole rows: generated code, the interpreter or the naive reference.
///
/// `signals` and `params` are in the DAG's order. What the form `F` reports is appended to `out`,
/// each property's in time order. A call that fails changes nothing, with one exception. Where the
/// operand of a function of the past moves between rows, a row's numbers depend on the moments
/// before it. So a row that is refused for them has acted as `advance` to the tick before, and
/// `check_row` looks only at its signals.
pub trait TakesRows<V, F: Form<V> = Rows>: Send {
    /// Whether `step_row` would accept these values. It does not check the time.
    fn check_row(&mut self, row: Given<'_>) -> Refusable;

    /// Takes a row. For RoSI it reports only the instants that become final.
    fn step_row(&mut self, row: Given<'_>, out: &mut Vec<F::Item<usize>>) -> Refusable;

    /// [`Self::check_row`] for a complete row.
    fn check_values(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.check_row(Given::complete(time, signals, params))
    }

    /// Takes a complete row.
    fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        out: &mut Vec<F::Item<usize>>,
    ) -> Refusable {
        self.step_row(Given::complete(time, signals, params), out)
    }

    /// Whether [`Self::try_step`] can take a row. The spec then has no params, and its values do
    /// not depend on which signals have a sample.
    fn has_try_step(&self) -> bool {
        false
    }

    /// A quicker `step`, for an engine that [has it](Self::has_try_step). If it returns false it
    /// has changed nothing, and the row is for `step_row` to take or refuse.
    fn try_step(&mut self, _time: Time, _signals: &[f64], _out: &mut Vec<F::Item<usize>>) -> bool {
        false
    }

    /// Whether it also has [`Self::try_sample`].
    fn has_try_sample(&self) -> bool {
        false
    }

    /// [`Self::try_step`] for the only signal. Its value stays in a register, so a kernel's branch
    /// that was guessed wrongly is found out sooner.
    fn try_sample(&mut self, _time: Time, _value: f64, _out: &mut Vec<F::Item<usize>>) -> bool {
        false
    }

    /// Takes some leading rows of a block at once, and returns how many. The next is for `step_row`
    /// to take or refuse. Only an engine with a period takes any, unless it is eager or reports alarms.
    /// It reports each row, whatever its form.
    fn step_columns(&mut self, _rows: &GivenColumns<'_>, _out: &mut Arrays<V>) -> usize {
        0
    }

    /// The first number that was undefined between rows since the last call. What reads it has kept
    /// its value.
    fn take_undefined(&mut self) -> Option<StepError<String>>;

    /// Moves the frontier without a row. It does nothing before the first row or at the frontier.
    fn advance(&mut self, time: Time, out: &mut Vec<F::Item<usize>>) -> Refusable;

    /// Settles the open instants, with every window cut at the frontier. A second call does
    /// nothing.
    fn finish(&mut self, out: &mut Vec<F::Item<usize>>);

    /// Forgets the trace.
    fn reset(&mut self);

    /// RoSI's open intervals: all, or the oldest of each property. Other semantics have none.
    fn open(&mut self, oldest_only: bool, out: &mut Vec<F::Item<usize>>);

    /// RoSI's nominal robustness: what `finish` would give each open row. Other semantics have none.
    fn nominal(&mut self, out: &mut Vec<Verdict<f64>>);
}

/// An engine that a monitor can own: it can also be cloned, measured and saved.
pub trait RowEngine<V, F: Form<V> = Rows>: TakesRows<V, F> {
    /// Says, before the first row, how many nanoseconds old each signal is at that row if it has no
    /// sample there. `reset` forgets it.
    fn set_first_ages(&mut self, ages: &[i64]);

    /// Whether what any number of steps append is already in the order of one update's output.
    fn steps_in_order(&self) -> bool {
        false
    }

    /// Reports each alarm that is raised, as unresolved. Other forms have none.
    fn raised(&self, out: &mut Vec<F::Item<usize>>);

    /// A hash of the meaning of each part that is saved. State fits any engine of the same semantics
    /// and form that has the same names, however its DAG is numbered.
    fn state_names(&self) -> &[u64] {
        &[]
    }

    /// Adds its state to `bytes`, with no header or checksum. What `take_undefined` would give
    /// is left out. Only the interpreter can be saved.
    fn save(&self, _bytes: &mut Vec<u8>) -> Result<(), StateError> {
        Err(StateError::new(NOT_SAVED))
    }

    /// Takes what [`Self::save`] added from the start of `bytes`, in place of its own state. After an
    /// error it has been reset.
    fn restore(&mut self, _bytes: &mut &[u8]) -> Result<(), StateError> {
        Err(StateError::new(NOT_SAVED))
    }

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
pub struct Given<'a> {
    /// When it is.
    pub time: Time,
    /// A signal without a sample brings the value that it holds, which is ignored if it needs none.
    pub signals: &'a [f64],
    /// Which signals have a sample; `None` if all do.
    pub sampled: Option<&'a [bool]>,
    /// The params' values at that time.
    pub params: &'a [f64],
}

impl<'a> Given<'a> {
    /// A row with a sample of every signal.
    #[inline]
    pub fn complete(time: Time, signals: &'a [f64], params: &'a [f64]) -> Self {
        Self {
            time,
            signals,
            sampled: None,
            params,
        }
    }

    pub(crate) fn is_sampled(&self, signal: usize) -> bool {
        self.sampled.is_none_or(|flags| flags[signal])
    }
}
