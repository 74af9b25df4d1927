//! Our column path, and a copy of the column to hold it against.

use std::ops::Range;

use mstlo::columns::{Evaluator, Input, Options};

use crate::{
    Spec, Trace,
    engine::{Engine, Feed, Meaning, Sink},
};

struct Columns {
    evaluator: Evaluator,
    timed: bool,
    boolean: bool,
}

/// With the spec's period if the trace is evenly spaced, and else with its times.
pub fn robustness(spec: Spec) -> Engine {
    engine(spec, false)
}

pub fn boolean(spec: Spec) -> Engine {
    engine(spec, true)
}

fn engine(spec: Spec, boolean: bool) -> Engine {
    Engine::new("columns", move |trace| {
        let timed = !trace.is_even();
        let options = Options {
            period: (!timed).then(|| spec.period()),
            ..Options::default()
        };
        Columns {
            evaluator: Evaluator::new(&spec.parse(), &options).expect("the text also compiles"),
            timed,
            boolean,
        }
    })
}

pub(crate) fn input(trace: &Trace, rows: Range<usize>) -> Input<'_> {
    let columns = trace.names.iter().zip(&trace.columns);
    columns.fold(Input::new(), |input, (name, values)| {
        input.column(name, &values[rows.clone()])
    })
}

impl Feed for Columns {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let nanos = &trace.nanos[rows.clone()];
        let mut input = input(trace, rows);
        if self.timed {
            input = input.nanos(nanos);
        }
        if self.boolean {
            let result = self.evaluator.satisfaction(&input).expect("a valid trace");
            for (property, series) in result.properties.iter().enumerate() {
                sink.take_array(property, nanos, &series.values);
            }
        } else {
            let result = self.evaluator.robustness(&input).expect("a valid trace");
            for (property, series) in result.properties.iter().enumerate() {
                sink.take_array(property, nanos, &series.values);
            }
        }
    }
}

struct Copying;

/// Copies the column to a new array, as the column path also returns a new one.
pub fn copy() -> Engine {
    Engine::new("copy", |_| Copying).meaning(Meaning::None)
}

impl Feed for Copying {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let copy = trace.columns[0][rows.clone()].to_vec();
        sink.take_array(0, &trace.nanos[rows], &copy);
    }
}
