//! SENTIL, through `update_packed`, with one monitor a property.

use std::{hint::black_box, ops::Range};

use ::sentil::StreamMonitor;
use mstlo::columns::{Evaluator, Options};

use crate::{
    Spec, Trace,
    engine::{Engine, Feed, Meaning, Sink},
};

struct Property {
    monitor: StreamMonitor,
    /// The trace's column for each of its variables.
    columns: Vec<usize>,
    /// Its verdicts carry no time; they are for the row this many nanoseconds earlier.
    horizon: i64,
}

struct Sentil(Vec<Property>);

pub fn engine(spec: Spec) -> Engine {
    let ours = Evaluator::new(&spec.parse(), &Options::default()).expect("the text also compiles");
    let horizon = move |index: usize| ours.dag().properties[index].horizon.expect("bounded");
    let build = move |trace: &Trace| {
        let property = |(index, formula): (usize, &&str)| {
            let monitor = StreamMonitor::new(&translate(formula)).expect("SENTIL parses it");
            let mut columns = vec![0; monitor.variable_count()];
            for (column, name) in trace.names.iter().enumerate() {
                if let Some(variable) = monitor.symbol_index(name) {
                    columns[variable] = column;
                }
            }
            Property {
                monitor,
                columns,
                horizon: horizon(index),
            }
        };
        Sentil(spec.formulas.iter().enumerate().map(property).collect())
    };
    Engine::new("sentil", build).meaning(Meaning::Sampled)
}

fn translate(formula: &str) -> String {
    let words = [
        ("G[", "always["),
        ("F[", "eventually["),
        ("U[", "until["),
        ("&&", "and"),
        ("->", "implies"),
    ];
    (words.iter()).fold(formula.into(), |text, (ours, its)| text.replace(ours, its))
}

impl Property {
    #[inline(always)]
    fn update(&mut self, index: usize, time: (f64, i64), values: &[f64], sink: &mut impl Sink) {
        let verdict = self.monitor.update_packed(time.0, values);
        if let Some(value) = verdict.expect("a valid row").concrete() {
            sink.take(index, time.1 - self.horizon, value);
        }
    }
}

impl Feed for Sentil {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let seconds = trace.seconds[rows.clone()].iter().copied();
        let times = seconds.zip(trace.nanos[rows.clone()].iter().copied());
        let width = trace.names.len();
        let cells = &trace.cells[rows.start * width..];
        if let ([property], 1) = (&mut self.0[..], width) {
            for (time, &x) in times.zip(cells) {
                property.update(0, time, &[black_box(x)], sink);
            }
            return;
        }
        let mut values = vec![0.0; width];
        for (time, row) in times.zip(cells.chunks_exact(width)) {
            for (index, property) in self.0.iter_mut().enumerate() {
                for (value, &column) in values.iter_mut().zip(&property.columns) {
                    *value = row[column];
                }
                property.update(index, time, &values[..property.columns.len()], sink);
            }
        }
    }
}
