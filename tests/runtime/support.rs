//! Short ways to build monitors and read their output.

use mstlo::{Form, Output, StlMonitorBuilder, prelude::*};
use mstlo_runtime::{interpreter, row_engine::RowEngine};
use mstlo_spec::dag::Dag;
use mstlo_testkit::{
    Dice, Input, SpecShape, Timing, TraceShape, lower, random_inputs, random_response_spec,
    random_spec, random_spec_from,
};

pub const SECOND: i64 = 1_000_000_000;
pub const YEAR: i64 = 365 * 24 * 3600 * SECOND;
pub const INF: f64 = f64::INFINITY;

pub fn secs(seconds: i64) -> Time {
    Time::from_nanos(seconds * SECOND)
}

/// `text` is a spec if it has a statement, and otherwise a formula.
pub fn builder<S: Semantics>(text: &str) -> StlMonitorBuilder<S> {
    let builder = StlMonitor::builder().semantics(S::default());
    if text.contains(';') {
        builder.spec(Spec::parse(text).unwrap())
    } else {
        builder.formula(parse_stl(text).unwrap())
    }
}

pub fn monitor<S: Semantics>(text: &str) -> StlMonitor<S> {
    builder(text).build().unwrap()
}

pub fn interpreter<S: Semantics>(dag: &Dag) -> Box<dyn RowEngine<S::Value>> {
    interpreter::build::<S>(dag, 1 << 30).unwrap()
}

pub fn interpreter_as<S: Semantics, F: Form<S::Value>>(
    dag: &Dag,
) -> Box<dyn RowEngine<S::Value, F>> {
    interpreter::build_as::<S, F>(dag, 1 << 30).unwrap()
}

/// A random spec: of any operators, of requests and replies, or of many properties that share parts.
pub fn varied_spec(seed: u64) -> String {
    let dice = &mut Dice::seeded(seed);
    match seed % 16 {
        0..4 => {
            let timing = dice.pick(&[Timing::Timed, Timing::MinGap, Timing::Clocked]);
            random_response_spec(dice, timing)
        }
        4 => {
            let shape = SpecShape {
                properties: 40,
                depth: 2,
                ..SpecShape::default()
            };
            random_spec_from(dice, shape)
        }
        _ => random_spec(seed),
    }
}

/// Properties that share a window are one group, and a large group is stepped from an agenda.
pub fn large_connected_spec(dice: &mut Dice) -> String {
    let shape = SpecShape {
        timing: Some(Timing::Timed),
        properties: 40,
        depth: 2,
        ..SpecShape::default()
    };
    let tie = |line: &str| match line.starts_with("property") {
        true => (line.replacen("= ", "= H[0, 2ns] x > -2 && (", 1)).replace(';', ");\n"),
        false => format!("{line}\n"),
    };
    random_spec_from(dice, shape).lines().map(tie).collect()
}

/// A random spec, and calls that make one trace of it and finish that.
pub fn one_trace(seed: u64) -> (String, Dag, Vec<Input>) {
    let text = varied_spec(seed);
    let dag = lower(&text);
    let mut inputs = random_inputs(&dag, &mut Dice::seeded(!seed), TraceShape::default());
    let end = inputs
        .iter()
        .position(|input| matches!(input, Input::Finish | Input::Reset));
    inputs.splice(end.unwrap().., [Input::Finish]);
    (text, dag, inputs)
}

/// The times and values of an output that must have no error.
#[track_caller]
pub fn accepted<V: Copy>(output: Output<'_, V>) -> Vec<(Time, V)> {
    assert_eq!(output.error(), None);
    let verdicts = output.verdicts().iter();
    verdicts.map(|v| (v.time, v.value)).collect()
}

/// By property, and then by time.
pub fn sorted<V>(mut verdicts: Vec<Verdict<V>>) -> Vec<Verdict<V>> {
    verdicts.sort_by_key(|verdict| (verdict.property, verdict.time));
    verdicts
}
