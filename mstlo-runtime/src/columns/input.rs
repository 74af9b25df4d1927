//! A trace as borrowed columns, and its checks against a spec.

use alloc::{
    borrow::{Cow, ToOwned},
    collections::{BTreeMap, BTreeSet},
    string::String,
    vec::Vec,
};
use core::fmt;

use mstlo_spec::dag::{Dag, Timing};

use super::{Error, InstructionSet, seconds::extend_nanos};
use crate::{
    StepError, Time,
    dynamic::{arrays::has_gaps_within, row_engine::Given},
    values::clock,
};

/// A trace, as one borrowed column a signal, with the values of the spec's `$variables`.
#[derive(Clone, Default)]
pub struct Input<'a> {
    columns: Vec<Column<'a>>,
    sampled: Vec<(&'a str, &'a [bool])>,
    first_ages: Vec<(&'a str, i64)>,
    params: Vec<(&'a str, f64)>,
    times: Option<Times<'a>>,
    cancel: Option<Cancel<'a>>,
    history: usize,
}

type Column<'a> = (&'a str, &'a [f64]);
type Cancel<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone, Copy)]
enum Times<'a> {
    Nanos(&'a [i64]),
    Seconds(&'a [f64]),
}

impl<'a> Input<'a> {
    /// No columns and no times.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a signal's values, in place of any given before. The spec need not read it.
    pub fn column(mut self, signal: &'a str, values: &'a [f64]) -> Self {
        self.columns.push((signal, values));
        self
    }

    /// Says at which rows a signal has a sample; by default, at all. At the others its column must
    /// repeat the value that it holds. Only `previous`, `age` and `sampled` can tell.
    pub fn sampled(mut self, signal: &'a str, rows: &'a [bool]) -> Self {
        self.sampled.push((signal, rows));
        self
    }

    /// Says how many nanoseconds old a signal is at the first row, if it has no sample there.
    #[doc(hidden)]
    pub fn first_age(mut self, signal: &'a str, nanos: i64) -> Self {
        self.first_ages.push((signal, nanos));
        self
    }

    /// Gives the rows' times in nanoseconds. With a period they are optional, and only checked.
    pub fn nanos(mut self, times: &'a [i64]) -> Self {
        self.times = Some(Times::Nanos(times));
        self
    }

    /// Gives the rows' times in seconds, which round as in [`Time::from_secs_f64`].
    pub fn seconds(mut self, times: &'a [f64]) -> Self {
        self.times = Some(Times::Seconds(times));
        self
    }

    /// Sets a `$variable` for the whole trace. The name goes without the `$`.
    pub fn param(mut self, name: &'a str, value: f64) -> Self {
        self.params.push((name, value));
        self
    }

    /// Stops with [`Error::Cancelled`] once `cancelled` returns true. It is called on the
    /// evaluating thread, after every few million values computed.
    pub fn cancel_when(mut self, cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        self.cancel = Some(cancelled);
        self
    }

    /// Says that the first `rows` rows are there only for the functions of the past to look back
    /// on. Their own values lack earlier rows, so none of them is refused for its values.
    #[doc(hidden)]
    pub fn history(mut self, rows: usize) -> Self {
        self.history = rows;
        self
    }

    /// Puts the input in the DAG's order. The values and the order of times are checked later.
    pub(super) fn bind(&self, dag: &Dag) -> Result<Trace<'a>, Error> {
        let columns = self.last_columns();
        let signals = signals(dag, &columns)?;
        let params = self.params(dag)?;
        let times = self.times.map(Times::into_nanos).transpose()?;
        let rows = match (&times, dag.timing) {
            (Some(times), _) => times.len(),
            (None, Timing::Clocked { .. }) => columns.first().map_or(0, |(_, x)| x.len()),
            (None, Timing::Timed { .. }) => return Err(Error::MissingTimes),
        };
        let lengths = columns.iter().map(|(name, x)| (name, x.len()));
        let mut lengths = lengths.chain(self.sampled.iter().map(|(name, x)| (name, x.len())));
        if let Some((name, length)) = lengths.find(|&(_, length)| length != rows) {
            return Err(Error::WrongLength {
                column: (*name).to_owned(),
                length,
                rows,
            });
        }
        Ok(Trace {
            rows,
            signals,
            sampled: by_signal(dag, &self.sampled),
            first_ages: by_signal(dag, &self.first_ages),
            params,
            times,
            cancel: self.cancel,
            history: self.history,
        })
    }

    /// The columns in their order, without those that a later one replaces.
    fn last_columns(&self) -> Cow<'_, [Column<'a>]> {
        if self.columns.len() < 2 {
            return Cow::Borrowed(&self.columns);
        }
        let mut names = BTreeSet::new();
        let last = self.columns.iter().rev().filter(|it| names.insert(it.0));
        let mut columns: Vec<_> = last.copied().collect();
        columns.reverse();
        Cow::Owned(columns)
    }

    fn params(&self, dag: &Dag) -> Result<Vec<f64>, Error> {
        let mut values: Vec<_> = dag.params.iter().map(|param| param.default).collect();
        let names = || dag.params.iter().map(|param| param.name.as_str());
        for &(name, value) in &self.params {
            let Some(index) = names().position(|known| known == name) else {
                return Err(Error::UnknownParam {
                    name: name.to_owned(),
                    nearest: nearest(name, names()),
                });
            };
            values[index] = Some(value);
        }
        let checked = |(value, name): (Option<f64>, &str)| match value {
            None => Err(Error::UnsetParam { name: name.into() }),
            Some(value) if value.is_nan() => Err(Error::NanParam { name: name.into() }),
            Some(value) => Ok(value),
        };
        values.into_iter().zip(names()).map(checked).collect()
    }
}

/// The column of each signal of `dag`.
fn signals<'a>(dag: &Dag, columns: &[Column<'a>]) -> Result<Vec<&'a [f64]>, Error> {
    let is_signal = |name: &str| dag.signals.iter().any(|signal| signal.name == name);
    let (mut signals, mut by_name) = (Vec::with_capacity(dag.signals.len()), None);
    for (place, signal) in dag.signals.iter().enumerate() {
        let in_place = columns.get(place).filter(|it| it.0 == signal.name);
        let values = in_place.map(|it| it.1).or_else(|| {
            let by_name = by_name.get_or_insert_with(|| BTreeMap::from_iter(columns.to_vec()));
            by_name.get(&*signal.name).copied()
        });
        match values {
            Some(values) => signals.push(values),
            None if !signal.used => signals.push(&[]),
            None => {
                let names = columns.iter().map(|&(name, _)| name);
                return Err(Error::MissingColumn {
                    signal: signal.name.clone(),
                    nearest: nearest(&signal.name, names.filter(|name| !is_signal(name))),
                });
            }
        }
    }
    Ok(signals)
}

/// The last that was given for each signal of `dag`; empty if nothing was for any.
fn by_signal<T: Copy>(dag: &Dag, given: &[(&str, T)]) -> Vec<Option<T>> {
    if given.is_empty() || !dag.reads_samples() {
        return Vec::new();
    }
    let given = BTreeMap::from_iter(given.iter().copied());
    let signals = dag.signals.iter();
    signals.map(|it| given.get(&*it.name).copied()).collect()
}

fn nearest<'n>(name: &str, known: impl Iterator<Item = &'n str>) -> Option<String> {
    mstlo_spec::nearest_name(name, known).map(String::from)
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lengths = self.columns.iter().map(|(name, x)| (name, x.len()));
        f.debug_struct("Input")
            .field("columns", &lengths.collect::<Vec<_>>())
            .field("params", &self.params)
            .finish_non_exhaustive()
    }
}

impl<'a> Times<'a> {
    fn into_nanos(self) -> Result<Cow<'a, [i64]>, Error> {
        match self {
            Self::Nanos(times) => Ok(Cow::Borrowed(times)),
            Self::Seconds(times) => {
                let mut nanos = Vec::with_capacity(times.len());
                extend_nanos(&mut nanos, times);
                let row = nanos.len();
                match times.get(row) {
                    Some(&seconds) => Err(Error::InvalidSeconds { row, seconds }),
                    None => Ok(Cow::Owned(nanos)),
                }
            }
        }
    }
}

/// An input in the order of a DAG's signals and params.
pub(super) struct Trace<'a> {
    pub rows: usize,
    /// A signal that no property reads may be empty.
    pub signals: Vec<&'a [f64]>,
    /// By signal, or empty.
    pub sampled: Vec<Option<&'a [bool]>>,
    /// Likewise.
    pub first_ages: Vec<Option<i64>>,
    pub params: Vec<f64>,
    pub times: Option<Cow<'a, [i64]>>,
    pub cancel: Option<Cancel<'a>>,
    /// How many rows at the start are not to be refused.
    pub history: usize,
}

impl<'a> Trace<'a> {
    /// `None` for whatever [`Input::bind`] refuses, or if there is no used signal.
    pub fn in_order(
        dag: &Dag,
        signals: Vec<&'a [f64]>,
        seconds: Option<&'a [f64]>,
        params: Vec<f64>,
    ) -> Option<Self> {
        let used = dag.signals.iter().zip(&signals).filter(|(it, _)| it.used);
        let mut lengths = used.map(|(_, values)| values.len());
        let rows = lengths.next()?;
        let has_times = match seconds {
            Some(seconds) => seconds.len() == rows,
            None => matches!(dag.timing, Timing::Clocked { .. }),
        };
        let is_whole = signals.len() == dag.signals.len() && params.len() == dag.params.len();
        let has_nan = params.iter().any(|value| value.is_nan());
        if !has_times || !is_whole || has_nan || lengths.any(|length| length != rows) {
            return None;
        }
        let times = seconds.map(|seconds| Times::Seconds(seconds).into_nanos());
        Some(Self {
            rows,
            signals,
            sampled: Vec::new(),
            first_ages: Vec::new(),
            params,
            times: times.transpose().ok()?,
            cancel: None,
            history: 0,
        })
    }

    /// Where a signal has a sample; `None` if it has one at every row.
    pub fn samples(&self, signal: usize) -> Option<&'a [bool]> {
        *self.sampled.get(signal)?
    }

    pub fn first_age(&self, signal: usize) -> i64 {
        self.first_ages.get(signal).copied().flatten().unwrap_or(0)
    }

    /// A row as the interpreter takes it, written to `room`.
    pub fn row<'r>(
        &'r self,
        dag: &Dag,
        row: usize,
        room: &'r mut (Vec<f64>, Vec<bool>),
    ) -> Given<'r> {
        let (signals, sampled) = room;
        let columns = dag.signals.iter().zip(&self.signals);
        signals.clear();
        signals.extend(columns.map(|(signal, values)| if signal.used { values[row] } else { 0.0 }));
        sampled.clear();
        sampled.extend(
            self.sampled
                .iter()
                .map(|it| it.is_none_or(|rows| rows[row])),
        );
        Given {
            time: self.time(row, dag.timing),
            signals,
            sampled: (!sampled.is_empty()).then_some(sampled),
            params: &self.params,
        }
    }

    /// The time of a row, for an error message.
    pub fn time(&self, row: usize, timing: Timing) -> Time {
        Time::from_nanos(match (&self.times, timing) {
            (Some(times), _) => times[row],
            (None, Timing::Clocked { period }) => period.saturating_mul(row as i64),
            (None, Timing::Timed { .. }) => unreachable!("a timed trace has times"),
        })
    }

    /// Refuses the first time that a streaming monitor would.
    pub fn check_times(
        &self,
        set: InstructionSet,
        timing: Timing,
        reach: i64,
    ) -> Result<(), Error> {
        let Some(times @ [first, .., last]) = self.times.as_deref() else {
            return Ok(());
        };
        let longest = clock::max_span(reach).unsigned_abs();
        let gaps = match timing {
            Timing::Clocked { period } => clock::gaps(period),
            Timing::Timed { min_gap } => min_gap.unwrap_or(1)..=i64::MAX,
        };
        if last.abs_diff(*first) <= longest && has_gaps_within(set, times, gaps) {
            return Ok(());
        }
        let check = |previous: Time, time: Time| match timing {
            Timing::Clocked { period } => clock::check_period(time, previous, period),
            Timing::Timed { .. } if time <= previous => Err(StepError::TimeNotRising {
                time,
                frontier: previous,
            }),
            Timing::Timed { .. } if time.as_nanos().abs_diff(*first) > longest => {
                Err(StepError::TimeOverflow { time })
            }
            Timing::Timed { min_gap: Some(gap) } if time.as_nanos() - previous.as_nanos() < gap => {
                Err(StepError::TooClose {
                    time,
                    previous,
                    min_gap: Time::from_nanos(gap),
                })
            }
            Timing::Timed { .. } => Ok(()),
        };
        for (row, pair) in (1..).zip(times.windows(2)) {
            check(Time::from_nanos(pair[0]), Time::from_nanos(pair[1]))
                .map_err(|reason| Error::Refused { row, reason })?;
        }
        Ok(())
    }
}
