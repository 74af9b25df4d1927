//! A generated monitor as a `RowEngine`, so that it takes the tests of every other engine.

use mstlo::{RobustnessInterval, prelude::*};
use mstlo_runtime::{
    Usage,
    row_engine::{Refusable, RowEngine},
};

pub type Engine<S> = Box<dyn RowEngine<<S as Semantics>::Value>>;

/// One compiled spec, in every semantics.
pub struct Subject {
    pub text: &'static str,
    /// Whether it is driven by `tick`, which takes no times.
    pub is_ticked: bool,
    pub robustness: Engine<DelayedQuantitative>,
    pub boolean: Engine<DelayedQualitative>,
    pub eager: Engine<EagerQualitative>,
    pub rosi: Engine<Rosi>,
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
    Step(Time, &'a [f64], &'a [f64]),
    Advance(Time),
    Open { oldest_only: bool },
    Finish,
    Reset,
}

type Run<V> = dyn FnMut(Call<'_>, &mut Vec<Verdict<V>>) -> Result<(), StepError> + Send;

pub struct Adapter<V> {
    pub run: Box<Run<V>>,
    /// Generated code has no `check_values`; its `step` must still refuse the same rows.
    pub checker: Engine<DelayedQualitative>,
}

impl<V> Adapter<V> {
    fn call(&mut self, call: Call<'_>, out: &mut Vec<Verdict<V>>) -> Refusable {
        (self.run)(call, out).map_err(|error| error.map_name(String::from))
    }
}

impl<V> RowEngine<V> for Adapter<V> {
    fn check_values(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.checker.check_values(time, signals, params)
    }

    fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        out: &mut Vec<Verdict<V>>,
    ) -> Refusable {
        self.call(Call::Step(time, signals, params), out)
    }

    fn advance(&mut self, time: Time, out: &mut Vec<Verdict<V>>) -> Refusable {
        self.call(Call::Advance(time), out)
    }

    fn finish(&mut self, out: &mut Vec<Verdict<V>>) {
        self.call(Call::Finish, out).unwrap();
    }

    fn reset(&mut self) {
        self.call(Call::Reset, &mut Vec::new()).unwrap();
    }

    fn open(&mut self, oldest_only: bool, out: &mut Vec<Verdict<V>>) {
        self.call(Call::Open { oldest_only }, out).unwrap();
    }

    fn nominal(&mut self, _out: &mut Vec<Verdict<f64>>) {
        unimplemented!("the comparisons do not ask")
    }

    fn boxed_clone(&self) -> Box<dyn RowEngine<V>> {
        unimplemented!("the comparisons do not ask")
    }

    fn usage(&self) -> Usage {
        unimplemented!("the comparisons do not ask")
    }
}

pub fn checker(text: &str) -> Engine<DelayedQualitative> {
    let dag = mstlo_testkit::lower(text);
    Box::new(mstlo_runtime::naive::NaiveEngine::<DelayedQualitative>::new(&dag))
}

/// Defines a list that the build script wrote: its modules, and a function for its subjects.
macro_rules! subjects {
    ($list:ident: $(($module:ident, $name:literal, $input:ident, $params:tt, $text:literal),)*) => {
        $(mstlo::include_spec!($name);)*

        fn $list() -> Vec<Subject> {
            vec![$(Subject {
                text: $text,
                is_ticked: stringify!($input) == "ticked",
                robustness: engine!($module, $input, $params, $text, DelayedQuantitative),
                boolean: engine!($module, $input, $params, $text, DelayedQualitative),
                eager: engine!($module, $input, $params, $text, EagerQualitative),
                rosi: engine!($module, $input, $params, $text, Rosi),
            }),*]
        }
    };
}

macro_rules! engine {
    ($module:ident, $input:ident, [$($param:ident),*], $text:literal, $semantics:ident) => {{
        let mut monitor = engine!(@new $input, $module, $semantics);
        Box::new(Adapter {
            checker: checker($text),
            run: Box::new(move |call, out| {
                let report = |verdict: Verdict<_, $module::Property>| {
                    let Verdict { property, time, value } = verdict;
                    out.push(Verdict { property: property as usize, time, value: Widen::widen(value) });
                };
                match call {
                    Call::Step(_time, signals, _params) => {
                        let mut _params = _params.iter();
                        $(monitor.params.$param = *_params.next().unwrap() as _;)*
                        let row = $module::Row::from_array(std::array::from_fn(|i| signals[i] as _));
                        return engine!(@step $input, monitor, _time, row, report);
                    }
                    Call::Advance(time) => return engine!(@advance $input, monitor, time, report),
                    Call::Open { oldest_only: _oldest } => engine!(@open $semantics, monitor, _oldest, report),
                    Call::Finish => monitor.finish(report),
                    Call::Reset => monitor.reset(),
                }
                Ok(())
            }),
        })
    }};
    (@new stamped, $module:ident, $semantics:ident) => { $module::StampedMonitor::<$semantics>::boxed() };
    (@new $input:ident, $module:ident, $semantics:ident) => { $module::Monitor::<$semantics>::boxed() };
    (@step ticked, $monitor:ident, $time:ident, $row:ident, $report:ident) => { $monitor.tick($row, $report) };
    (@step $input:ident, $monitor:ident, $time:ident, $row:ident, $report:ident) => { $monitor.step($time, $row, $report) };
    (@advance timed, $monitor:ident, $time:ident, $report:ident) => { $monitor.advance($time, $report) };
    (@advance $input:ident, $monitor:ident, $time:ident, $report:ident) => { Err(StepError::AdvanceWhenClocked { time: $time }) };
    (@open Rosi, $monitor:ident, $oldest:ident, $report:ident) => {
        if $oldest { $monitor.oldest_open($report) } else { $monitor.open($report) }
    };
    (@open $semantics:ident, $monitor:ident, $oldest:ident, $report:ident) => { () };
}

pub(crate) use {engine, subjects};
