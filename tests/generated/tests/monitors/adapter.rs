//! A generated monitor behind `TakesRows`, so that it takes the tests of every other engine.

use std::any::Any;

use mstlo::{Alarms, Form, RobustnessInterval, Rows, prelude::*};
use mstlo_runtime::row_engine::{Arrays, Given, GivenColumns, Refusable, TakesRows};

pub type Boxed<S, F = Rows> = Box<dyn TakesRows<<S as Semantics>::Value, F>>;

/// One compiled spec, in every semantics.
pub struct Subject {
    pub text: &'static str,
    /// Whether it is driven by `tick`, which takes no times.
    pub is_ticked: bool,
    pub robustness: Boxed<DelayedQuantitative>,
    pub boolean: Boxed<DelayedQualitative>,
    pub eager: Boxed<EagerQualitative>,
    pub rosi: Boxed<Rosi>,
}

/// One compiled spec, in every form that shows each instant.
pub struct SpanSubject {
    pub text: &'static str,
    pub is_ticked: bool,
    pub robustness: Boxed<DelayedQuantitative, Spans>,
    pub boolean: Boxed<DelayedQualitative, Spans>,
    pub eager: Boxed<EagerQualitative, Spans>,
    pub alarms: Boxed<EagerQualitative, Alarms>,
}

/// A verdict's value as the other engines have it.
pub trait Widen {
    type Wide;
    fn widen(self) -> Self::Wide;
}

macro_rules! widen {
    ($($narrow:ty => $wide:ty),*) => {$(
        impl Widen for $narrow {
            type Wide = $wide;
            fn widen(self) -> $wide {
                self.into()
            }
        }
    )*};
}
widen!(bool => bool, f32 => f64, f64 => f64);

impl<N: Into<f64>> Widen for RobustnessInterval<N> {
    type Wide = RobustnessInterval;
    fn widen(self) -> RobustnessInterval {
        RobustnessInterval {
            lower: self.lower.into(),
            upper: self.upper.into(),
        }
    }
}

pub enum Call<'a> {
    Step(Time, &'a [f64], Option<&'a [bool]>, &'a [f64]),
    /// It sets how many rows were taken.
    Block(&'a GivenColumns<'a>, &'a mut usize),
    TakeUndefined,
    Advance(Time),
    Open {
        oldest_only: bool,
    },
    Nominal(&'a mut Vec<Verdict<f64>>),
    Finish,
    Reset,
}

type Run<T> = dyn FnMut(Call<'_>, &mut Vec<T>) -> Result<(), StepError> + Send;

pub struct Adapter<T> {
    pub run: Box<Run<T>>,
    /// Generated code has no `check_values`; its `step` must still refuse the same rows.
    pub checker: Boxed<DelayedQualitative>,
}

impl<T> Adapter<T> {
    fn call(&mut self, call: Call<'_>, out: &mut Vec<T>) -> Refusable {
        (self.run)(call, out).map_err(|error| error.map_name(String::from))
    }
}

impl<V: Copy + 'static, F: Form<V, Item<usize>: 'static>> TakesRows<V, F>
    for Adapter<F::Item<usize>>
{
    fn check_row(&mut self, row: Given<'_>) -> Refusable {
        self.checker.check_row(row)
    }

    fn step_row(&mut self, row: Given<'_>, out: &mut Vec<F::Item<usize>>) -> Refusable {
        self.call(
            Call::Step(row.time, row.signals, row.sampled, row.params),
            out,
        )?;
        // Functions of the past remember the row.
        self.checker.step_row(row, &mut Vec::new())
    }

    fn step_columns(&mut self, given: &GivenColumns<'_>, out: &mut Arrays<V>) -> usize {
        let (mut items, mut taken) = (Vec::new(), 0);
        self.call(Call::Block(given, &mut taken), &mut items)
            .unwrap();
        let verdicts: &Vec<Verdict<V>> = (&items as &dyn Any).downcast_ref().unwrap();
        out.extend(verdicts);
        for row in given.rows.clone().take(taken) {
            let time = Time::from_nanos(given.nanos.unwrap()[row]);
            (self
                .checker
                .step(time, &row_of(given, row), given.params, &mut Vec::new()))
            .unwrap();
        }
        taken
    }

    fn take_undefined(&mut self) -> Option<StepError<String>> {
        self.call(Call::TakeUndefined, &mut Vec::new()).err()
    }

    fn advance(&mut self, time: Time, out: &mut Vec<F::Item<usize>>) -> Refusable {
        self.call(Call::Advance(time), out)
    }

    fn finish(&mut self, out: &mut Vec<F::Item<usize>>) {
        self.call(Call::Finish, out).unwrap();
    }

    fn reset(&mut self) {
        self.checker.reset();
        self.call(Call::Reset, &mut Vec::new()).unwrap();
    }

    fn open(&mut self, oldest_only: bool, out: &mut Vec<F::Item<usize>>) {
        self.call(Call::Open { oldest_only }, out).unwrap();
    }

    fn nominal(&mut self, out: &mut Vec<Verdict<f64>>) {
        self.call(Call::Nominal(out), &mut Vec::new()).unwrap();
    }
}

pub fn row_of(given: &GivenColumns<'_>, row: usize) -> Vec<f64> {
    given.signals.iter().map(|column| column[row]).collect()
}

/// A row with NaN for each signal that has no sample. `None` if it is complete, or has a NaN to be
/// refused.
pub fn with_gaps(signals: &[f64], sampled: Option<&[bool]>) -> Option<Vec<f64>> {
    let sampled = sampled.filter(|_| !signals.iter().any(|value| value.is_nan()))?;
    let value = |(&value, &is_sampled)| if is_sampled { value } else { f64::NAN };
    Some(signals.iter().zip(sampled).map(value).collect())
}

pub fn checker(text: &str) -> Boxed<DelayedQualitative> {
    let dag = mstlo_testkit::lower(text);
    mstlo_runtime::interpreter::build::<DelayedQualitative>(&dag, usize::MAX).unwrap()
}

/// Defines a list that the build script wrote: its modules, and a function for its subjects.
macro_rules! subjects {
    ($list:ident: $(($module:ident, $name:literal, $input:ident, $params:tt, $text:literal),)*) => {
        $(mstlo::include_spec!($name);)*

        fn $list() -> Vec<Subject> {
            vec![$(Subject {
                text: $text,
                is_ticked: stringify!($input) == "ticked",
                robustness: engine!($module, $input, $params, $text, DelayedQuantitative, Rows),
                boolean: engine!($module, $input, $params, $text, DelayedQualitative, Rows),
                eager: engine!($module, $input, $params, $text, EagerQualitative, Rows),
                rosi: engine!($module, $input, $params, $text, Rosi, Rows),
            }),*]
        }
    };
}

/// Like `subjects`, for spans and alarms.
macro_rules! span_subjects {
    ($list:ident: $(($module:ident, $name:literal, $input:ident, $params:tt, $text:literal),)*) => {
        $(mstlo::include_spec!($name);)*

        fn $list() -> Vec<SpanSubject> {
            vec![$(SpanSubject {
                text: $text,
                is_ticked: stringify!($input) == "ticked",
                robustness: engine!($module, $input, $params, $text, DelayedQuantitative, Spans),
                boolean: engine!($module, $input, $params, $text, DelayedQualitative, Spans),
                eager: engine!($module, $input, $params, $text, EagerQualitative, Spans),
                alarms: engine!($module, $input, $params, $text, EagerQualitative, Alarms),
            }),*]
        }
    };
}

/// A callback that appends to `$out` what the other engines would.
macro_rules! append {
    (Rows, $module:ident, $out:ident) => {
        |Verdict {
             property,
             time,
             value,
         }: Verdict<_, $module::Property>| {
            $out.push(Verdict {
                property: property as usize,
                time,
                value: Widen::widen(value),
            })
        }
    };
    (Spans, $module:ident, $out:ident) => {
        |mstlo::Span {
             property,
             start,
             end,
             value,
         }: mstlo::Span<_, $module::Property>| {
            $out.push(mstlo::Span {
                property: property as usize,
                start,
                end,
                value: Widen::widen(value),
            })
        }
    };
    (Alarms, $module:ident, $out:ident) => {
        |mstlo::Alarm {
             property,
             kind,
             start,
             end,
         }: mstlo::Alarm<$module::Property>| {
            $out.push(mstlo::Alarm {
                property: property as usize,
                kind,
                start,
                end,
            })
        }
    };
}

macro_rules! engine {
    ($module:ident, $input:ident, [$row:ident: $($param:ident),*; $rows:ident], $text:literal, $semantics:ident, $form:ident) => {{
        let mut monitor = engine!(@new $input, $module, $semantics, $form, $rows);
        Box::new(Adapter {
            checker: checker($text),
            run: Box::new(move |call, out| {
                let report = append!($form, $module, out);
                let row = |signals: &[f64]| engine!(@row $row, $module, std::array::from_fn(|i| signals[i] as _));
                if let Call::Step(.., _params @ [_, ..]) | Call::Block(&mstlo_runtime::row_engine::GivenColumns { params: _params @ [_, ..], .. }, _) = call {
                    let mut _params = _params.iter();
                    $(monitor.params.$param = *_params.next().unwrap() as _;)*
                }
                match call {
                    Call::Block(_given, _taken) => engine!(@block $input, $semantics, $form, ($module, monitor, _given, _taken, row, report)),
                    Call::Step(_time, signals, _sampled, _) => {
                        engine!(@partial $rows, $input, monitor, _time, with_gaps(signals, _sampled).map(|it| row(&it)), report);
                        return engine!(@step $input, monitor, _time, row(signals), report);
                    }
                    Call::TakeUndefined => return engine!(@undefined $input, monitor),
                    Call::Advance(time) => return engine!(@advance $input, monitor, time, report),
                    Call::Open { oldest_only: _oldest } => engine!(@open $semantics, monitor, _oldest, report),
                    Call::Nominal(_points) => engine!(@nominal $semantics, $module, monitor, _points),
                    Call::Finish => monitor.finish(report),
                    Call::Reset => monitor.reset(),
                }
                Ok(())
            }),
        })
    }};
    (@block ticked, DelayedQuantitative, Rows, $rest:tt) => { engine!(@tick_block $rest) };
    (@block ticked, DelayedQualitative, Rows, $rest:tt) => { engine!(@tick_block $rest) };
    (@block $($other:tt)*) => { () };
    (@tick_block ($module:ident, $monitor:ident, $given:ident, $taken:ident, $row:ident, $report:ident)) => {{
        let rows = Vec::from_iter($given.rows.clone().map(|index| $row(&row_of($given, index))));
        let mut block = $module::Block::boxed();
        block.use_instruction_set($given.set);
        *$taken = $monitor.tick_block(&rows, &mut block).map_or_else(|error| error.row, |()| rows.len());
        $module::Property::ALL.into_iter().flat_map(|it| block.verdicts(it)).for_each($report);
    }};
    (@row numbers, $module:ident, $values:expr) => { $module::Row::from_array($values) };
    (@row states, $module:ident, $values:expr) => { $module::Row::try_from_array($values).unwrap() };
    (@new stamped, $module:ident, $semantics:ident, $form:ident, $rows:ident) => {
        $module::StampedMonitor::<$semantics, mstlo::$form, mstlo::$rows>::boxed()
    };
    (@new $input:ident, $module:ident, $semantics:ident, $form:ident, $rows:ident) => {
        $module::Monitor::<$semantics, mstlo::$form, mstlo::$rows>::boxed()
    };
    (@partial CompleteRows, $($rest:tt)*) => {};
    (@partial PartialRows, $input:ident, $monitor:ident, $time:ident, $row:expr, $report:ident) => {
        if let Some(row) = $row {
            return engine!(@step_partial $input, $monitor, $time, row, $report);
        }
    };
    (@step_partial ticked, $monitor:ident, $time:ident, $row:ident, $report:ident) => { $monitor.tick_partial($row, $report) };
    (@step_partial $input:ident, $monitor:ident, $time:ident, $row:ident, $report:ident) => { $monitor.step_partial($time, $row, $report) };
    (@undefined timed, $monitor:ident) => { $monitor.take_undefined().map_or(Ok(()), Err) };
    (@undefined $input:ident, $monitor:ident) => { Ok(()) };
    (@step ticked, $monitor:ident, $time:ident, $row:expr, $report:ident) => { $monitor.tick($row, $report) };
    (@step $input:ident, $monitor:ident, $time:ident, $row:expr, $report:ident) => { $monitor.step($time, $row, $report) };
    (@advance timed, $monitor:ident, $time:ident, $report:ident) => { $monitor.advance($time, $report) };
    (@advance $input:ident, $monitor:ident, $time:ident, $report:ident) => { Err(StepError::AdvanceWhenClocked { time: $time }) };
    (@nominal Rosi, $module:ident, $monitor:ident, $out:ident) => { $monitor.nominal(append!(Rows, $module, $out)) };
    (@nominal $semantics:ident, $module:ident, $monitor:ident, $out:ident) => { () };
    (@open Rosi, $monitor:ident, $oldest:ident, $report:ident) => {
        if $oldest { $monitor.oldest_open($report) } else { $monitor.open($report) }
    };
    (@open $semantics:ident, $monitor:ident, $oldest:ident, $report:ident) => { () };
}

pub(crate) use {append, engine, span_subjects, subjects};
