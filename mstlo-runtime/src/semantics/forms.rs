//! The three forms of output, each a view of the runs of ticks that a driver settles.

use core::fmt::{self, Debug, Display};

use bytemuck::Zeroable;

use super::drivers::{AtRows, EveryTick, ReportedTicks, Run};
use crate::{
    Alarm, AlarmKind, Span, Time, Verdict,
    kernels::Point,
    values::lattice::Lattice,
    values::storage::{Slots, State, Storage},
};

/// How a monitor reports values of type `V`: as [`Rows`], [`Spans`] or [`Alarms`].
#[diagnostic::on_unimplemented(
    message = "values of type `{V}` cannot be reported as `{Self}`",
    note = "`Alarms` need a Boolean semantics, and `Rosi` reports only `Rows`"
)]
pub trait Form<V>: Copy + Debug + Default + Send + Sync + 'static {
    /// What is reported of a property that is named by a `P`.
    type Item<P>;

    /// The ticks that it needs the values of.
    #[doc(hidden)]
    type ReportedTicks: ReportedTicks;

    /// What it remembers, given room for a value for each property.
    #[doc(hidden)]
    type Memory<S: Storage>: State;

    /// Forgets the trace.
    #[doc(hidden)]
    fn start<S: Storage>(_memory: &mut Self::Memory<S>, _properties: usize) {}

    /// Takes a property's value over `run`.
    #[doc(hidden)]
    fn take<S: Storage>(
        memory: &mut Self::Memory<S>,
        settled: (usize, Run, V),
        clock: &Clock<impl Fn(i64) -> Time>,
        report: impl FnMut(Self::Item<usize>),
    );

    /// Reports what is left when the trace has ended.
    #[doc(hidden)]
    fn finish<S: Storage>(_memory: &Self::Memory<S>, _report: impl FnMut(Self::Item<usize>)) {}

    /// The bytes that `memory` has allocated.
    #[doc(hidden)]
    fn heap_bytes<S: Storage>(_memory: &Self::Memory<S>) -> usize {
        0
    }

    /// The same item, with its property named another way.
    #[doc(hidden)]
    fn rename<P>(item: Self::Item<usize>, name: impl FnOnce(usize) -> P) -> Self::Item<P>;

    /// The position of its property.
    #[doc(hidden)]
    fn property(item: &Self::Item<usize>) -> usize;

    /// Orders the items of several calls as those of one update, and returns how many are left.
    #[doc(hidden)]
    fn tidy(items: &mut [Self::Item<usize>], period: Option<Time>) -> usize;

    /// Prints all but the property.
    #[doc(hidden)]
    fn print(item: &Self::Item<usize>, f: &mut fmt::Formatter<'_>) -> fmt::Result
    where
        V: Display;
}

/// Translates ticks into times.
pub struct Clock<T> {
    pub(super) time_of: T,
    /// How long a tick lasts, in nanoseconds.
    tick: i64,
}

impl<T: Fn(i64) -> Time> Clock<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(tick: i64, time_of: T) -> Self {
        Self { time_of, tick }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&self, run: Run) -> Time {
        (self.time_of)(run.first)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(&self, run: Run) -> Time {
        let last = (self.time_of)(run.last);
        Time::from_nanos(last.as_nanos().saturating_add(self.tick))
    }
}

/// A [`Verdict`] at the time of each row. What happens between rows does not show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rows;

/// A [`Span`] for each stretch of one value, so that every instant is reported once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spans;

/// [`Spans`] for RoSI too, which a check reads once, at the end of its log. Monitors do not offer it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IntervalSpans;

/// An [`Alarm`] when a property starts to fail, at any instant, and one when it has recovered.
///
/// The first failure that is decided raises the alarm, and those that are decided while it is raised
/// join it. It clears when the instant after its latest failure, and all before, are decided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alarms;

impl<V> Form<V> for Rows {
    type Item<P> = Verdict<V, P>;
    type ReportedTicks = AtRows;
    type Memory<S: Storage> = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<S: Storage>(
        (): &mut (),
        (property, run, value): (usize, Run, V),
        clock: &Clock<impl Fn(i64) -> Time>,
        mut report: impl FnMut(Verdict<V>),
    ) {
        let time = clock.start(run);
        report(Verdict {
            property,
            time,
            value,
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rename<P>(item: Verdict<V>, name: impl FnOnce(usize) -> P) -> Verdict<V, P> {
        Verdict {
            property: name(item.property),
            time: item.time,
            value: item.value,
        }
    }

    fn property(item: &Verdict<V>) -> usize {
        item.property
    }

    #[inline]
    fn tidy(items: &mut [Verdict<V>], _period: Option<Time>) -> usize {
        items.sort_unstable_by_key(|verdict| (verdict.time, verdict.property));
        items.len()
    }

    fn print(item: &Verdict<V>, f: &mut fmt::Formatter<'_>) -> fmt::Result
    where
        V: Display,
    {
        write!(f, "t={}: {}", item.time, item.value)
    }
}

macro_rules! spans {
    ($form:ty, $values:path) => {
        impl<V: $values> Form<V> for $form {
            type Item<P> = Span<V, P>;
            type ReportedTicks = EveryTick;
            type Memory<S: Storage> = ();

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn take<S: Storage>(
                (): &mut (),
                (property, run, value): (usize, Run, V),
                clock: &Clock<impl Fn(i64) -> Time>,
                mut report: impl FnMut(Span<V>),
            ) {
                let (start, end) = (clock.start(run), clock.end(run));
                report(Span {
                    property,
                    start,
                    end,
                    value,
                });
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn rename<P>(item: Span<V>, name: impl FnOnce(usize) -> P) -> Span<V, P> {
                Span {
                    property: name(item.property),
                    start: item.start,
                    end: item.end,
                    value: item.value,
                }
            }

            fn property(item: &Span<V>) -> usize {
                item.property
            }

            fn tidy(items: &mut [Span<V>], period: Option<Time>) -> usize {
                items.sort_unstable_by_key(|span| (span.property, span.start));
                let mut kept = 0;
                for index in 0..items.len() {
                    let span = items[index];
                    if kept == 0 || !items[kept - 1].absorb(&span, period) {
                        items[kept] = span;
                        kept += 1;
                    }
                }
                items[..kept].sort_unstable_by_key(|span| (span.start, span.property));
                kept
            }

            fn print(item: &Span<V>, f: &mut fmt::Formatter<'_>) -> fmt::Result
            where
                V: Display,
            {
                write!(f, "t={}..{}: {}", item.start, item.end, item.value)
            }
        }
    };
}

spans!(Spans, Point);
spans!(IntervalSpans, Lattice);

/// The failures of one property since its alarm was raised.
#[derive(Clone, Copy, Zeroable)]
pub struct Failures {
    pub(super) start: Time,
    pub(super) end: Time,
    /// The tick after the latest; 0 while no alarm is raised.
    pub(super) next_tick: i64,
}

impl Failures {
    fn are_raised(&self) -> bool {
        self.next_tick != 0
    }

    fn alarm(&self, property: usize, kind: AlarmKind) -> Alarm {
        Alarm {
            property,
            kind,
            start: self.start,
            end: self.end,
        }
    }
}

impl Form<bool> for Alarms {
    type Item<P> = Alarm<P>;
    type ReportedTicks = EveryTick;
    type Memory<S: Storage> = S::Of<Failures>;

    fn start<S: Storage>(memory: &mut S::Of<Failures>, properties: usize) {
        memory.reserve(properties);
        memory.slots_mut().fill(Failures::zeroed());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<S: Storage>(
        memory: &mut S::Of<Failures>,
        (property, run, holds): (usize, Run, bool),
        clock: &Clock<impl Fn(i64) -> Time>,
        mut report: impl FnMut(Alarm),
    ) {
        let failures = &mut memory.filled_mut()[property];
        if !holds {
            let (start, end, next_tick) = (clock.start(run), clock.end(run), run.last + 1);
            if failures.are_raised() {
                failures.start = failures.start.min(start);
                failures.end = failures.end.max(end);
                failures.next_tick = failures.next_tick.max(next_tick);
            } else {
                *failures = Failures {
                    start,
                    end,
                    next_tick,
                };
                report(failures.alarm(property, AlarmKind::Raised));
            }
        }
        if failures.are_raised() && run.unreported > failures.next_tick {
            failures.next_tick = 0;
            report(failures.alarm(property, AlarmKind::Cleared));
        }
    }

    fn finish<S: Storage>(memory: &S::Of<Failures>, mut report: impl FnMut(Alarm)) {
        for (property, failures) in memory.slots().iter().enumerate() {
            if failures.are_raised() {
                report(failures.alarm(property, AlarmKind::Unresolved));
            }
        }
    }

    fn heap_bytes<S: Storage>(memory: &S::Of<Failures>) -> usize {
        memory.heap_bytes()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rename<P>(item: Alarm, name: impl FnOnce(usize) -> P) -> Alarm<P> {
        Alarm {
            property: name(item.property),
            kind: item.kind,
            start: item.start,
            end: item.end,
        }
    }

    fn property(item: &Alarm) -> usize {
        item.property
    }

    /// By property. Each one's alarms are apart and in time order, and one is raised first.
    fn tidy(items: &mut [Alarm], _period: Option<Time>) -> usize {
        items.sort_unstable_by_key(|alarm| (alarm.property, alarm.end, alarm.kind as u8));
        items.len()
    }

    fn print(item: &Alarm, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{item}")
    }
}
