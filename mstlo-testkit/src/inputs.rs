//! Random traces that suit a spec.

use std::fmt;

use mstlo_runtime::Time;
use mstlo_spec::dag::{Dag, Signal, SignalKind, Timing};

use crate::Dice;

/// One call on an engine.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// `step`
    Row {
        /// The row's time.
        time: Time,
        /// In the DAG's order.
        signals: Vec<f64>,
        /// In the DAG's order.
        params: Vec<f64>,
    },
    /// `advance`
    Advance(Time),
    /// `open`
    Open {
        /// Whether to ask for only the oldest instant of each property.
        oldest_only: bool,
    },
    /// `finish`
    Finish,
    /// `reset`
    Reset,
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row {
                time,
                signals,
                params,
            } => write!(f, "step({}ns, {signals:?}, {params:?})", time.as_nanos()),
            Self::Advance(time) => write!(f, "advance({}ns)", time.as_nanos()),
            Self::Open { oldest_only } => write!(f, "open(oldest_only: {oldest_only})"),
            Self::Finish => f.write_str("finish()"),
            Self::Reset => f.write_str("reset()"),
        }
    }
}

/// Takes samples out of complete rows, so that signals arrive apart.
pub struct Held {
    reads_samples: bool,
    is_timed: bool,
    /// By signal. The others always have a sample, since their types have no NaN to stand for none.
    is_number: Vec<bool>,
    /// Those of the last row that was accepted.
    signals: Option<Vec<f64>>,
}

impl Held {
    /// For a trace of `dag`.
    pub fn new(dag: &Dag) -> Self {
        Self {
            reads_samples: dag.reads_samples(),
            is_timed: matches!(dag.timing, Timing::Timed { .. }),
            is_number: dag.signals.iter().map(is_number).collect(),
            signals: None,
        }
    }

    /// The input with the values that its signals then hold, and which have a sample. That depends
    /// only on the row's time, so it stays as a trace is shortened. With a period only a repeated
    /// value goes, since another could have a row refused and put the later ones off their ticks.
    pub fn partial(&self, input: &Input) -> (Input, Option<Vec<bool>>) {
        let mut input = input.clone();
        let (Input::Row { time, signals, .. }, Some(held), true) =
            (&mut input, &self.signals, self.reads_samples)
        else {
            return (input, None);
        };
        let mut dice = Dice::seeded(time.as_nanos() as u64);
        let keep = |((value, &held), &is_number): ((&mut f64, &f64), &bool)| {
            let is_sampled = !is_number || dice.one_in(2) || !self.is_timed && *value != held;
            *value = if is_sampled { *value } else { held };
            is_sampled
        };
        let sampled = signals
            .iter_mut()
            .zip(held)
            .zip(&self.is_number)
            .map(keep)
            .collect();
        (input, Some(sampled))
    }

    /// Takes note of a call that was made.
    pub fn note(&mut self, input: &Input, is_accepted: bool) {
        match input {
            Input::Row { signals, .. } if is_accepted => self.signals = Some(signals.clone()),
            Input::Reset => self.signals = None,
            _ => {}
        }
    }
}

/// What a random trace may contain. The default allows everything.
#[derive(Clone, Copy, Debug)]
pub struct TraceShape {
    /// The most rows.
    pub rows: i64,
    /// NaN, infinities, and times that an engine must refuse. Without them, only `0 / 0` in a
    /// predicate refuses a row.
    pub extremes: bool,
    /// A first row away from time 0, and clocked rows off their period.
    pub own_times: bool,
    /// `advance`, changes of params, and `finish` and `reset` before the end.
    pub interruptions: bool,
}

impl Default for TraceShape {
    fn default() -> Self {
        Self {
            rows: 50,
            extremes: true,
            own_times: true,
            interruptions: true,
        }
    }
}

/// Calls for an engine of `dag`, the last of which is `finish`.
pub fn random_inputs(dag: &Dag, dice: &mut Dice, shape: TraceShape) -> Vec<Input> {
    let gaps = Gaps::new(dag, dice, shape.own_times);
    let origins = [0, 0, -7, 1_786_021_286_000_000_000, i64::MIN + 1];
    let origin = if shape.own_times {
        dice.pick(&origins)
    } else {
        0
    };
    let extremes = shape.extremes && dice.one_in(3);
    let interruptions = shape.interruptions && dice.one_in(2);
    let open_one_in = dice.pick(&[1, 1, 5]);
    let styles: Vec<u64> = dag.signals.iter().map(|_| dice.below(6)).collect();
    let is_number = |&index: &usize| is_number(&dag.signals[index]);
    let numbers: Vec<usize> = (0..dag.signals.len()).filter(is_number).collect();
    let mut signals = vec![0.0; dag.signals.len()];
    let mut params: Vec<f64> = (dag.params.iter().map(|p| p.default.unwrap_or(0.0))).collect();

    let mut inputs = Vec::new();
    let mut now = origin;
    for _ in 0..dice.between(1, shape.rows) {
        for ((value, &style), signal) in signals.iter_mut().zip(&styles).zip(&dag.signals) {
            *value = match &signal.kind {
                SignalKind::Number => match signal.integer {
                    // An `f32` cannot tell the last two apart.
                    Some(integer) => {
                        let whole = dice.pick(&[0, 3, 1 << 24, (1 << 24) + 1]);
                        whole.min(*integer.range().end()) as f64
                    }
                    None => next_value(dice, style, *value),
                },
                SignalKind::Bool => dice.below(2) as f64,
                SignalKind::Text(texts) => dice.below(texts.len() as u64 + 1) as f64,
                SignalKind::State(states) => {
                    let index = dice.below(states.states.len() as u64);
                    states.states[index as usize].code.into()
                }
            };
        }
        if interruptions && dice.one_in(10) {
            params.fill(dice.between(-4, 4) as f64 / 2.0);
        }
        let row = |time, signals: &[f64]| Input::Row {
            time: Time::from_nanos(time),
            signals: signals.to_vec(),
            params: params.clone(),
        };
        let mut sent = signals.clone();
        if extremes && !numbers.is_empty() && dice.one_in(6) {
            let index = dice.pick(&numbers);
            if dice.one_in(4) {
                sent[index] = f64::NAN;
                inputs.push(row(now, &sent));
            }
            sent[index] = dice.pick(&[f64::INFINITY, f64::NEG_INFINITY, -0.0, 1e300]);
        }
        inputs.push(row(now, &sent));
        if extremes && shape.own_times && dice.one_in(12) {
            let near = Time::from_nanos(now + dice.between(-1, 1));
            inputs.push(match dice.one_in(3) {
                true => Input::Advance(near),
                false => row(near.as_nanos(), &signals),
            });
        }
        while interruptions && gaps.timed() && dice.one_in(5) {
            now += gaps.next(dice, 1);
            inputs.push(Input::Advance(Time::from_nanos(now)));
        }
        if dice.one_in(open_one_in) {
            inputs.extend([true, false].map(|oldest_only| Input::Open { oldest_only }));
        }
        now += gaps.next(dice, gaps.least);
        if interruptions && dice.one_in(60) {
            if dice.one_in(2) {
                let open = Input::Open { oldest_only: false };
                inputs.extend([Input::Finish, row(now, &signals), open, Input::Finish]);
            }
            inputs.push(Input::Reset);
            now = origin;
        }
    }
    inputs.push(Input::Finish);
    inputs
}

/// Whether a signal can be any number, NaN too.
fn is_number(signal: &Signal) -> bool {
    signal.kind == SignalKind::Number && signal.integer.is_none()
}

/// Halves give ties with each other and with thresholds; ramps fill deques.
fn next_value(dice: &mut Dice, style: u64, old: f64) -> f64 {
    let fresh = dice.between(-6, 6) as f64 / 2.0;
    match style {
        0 => fresh,
        1 => dice.between(-3_000, 3_000) as f64 / 1_000.0,
        2 => (old + dice.between(-1, 1) as f64 / 2.0).clamp(-3.0, 3.0),
        _ if dice.one_in(if style == 3 { 4 } else { 15 }) => fresh,
        3 => old,
        4 => old + 0.25,
        _ => old - 0.25,
    }
}

/// Gaps between rows that put window ends on rows, just beside them, and between them.
struct Gaps {
    period: Option<i64>,
    least: i64,
    unit: i64,
    reach: i64,
    style: u64,
}

impl Gaps {
    fn new(dag: &Dag, dice: &mut Dice, own_times: bool) -> Self {
        let bounds = dag.nodes.iter().filter_map(|node| node.bounds());
        let ends = bounds.flat_map(|b| [b.start, b.end.unwrap_or(0)]);
        let ends: Vec<i64> = ends.chain(dag.past_functions().map(|f| f.ticks)).collect();
        let reach = ends.iter().copied().max().unwrap_or(0).max(1);
        // The largest of the usual units that some bound is a multiple of.
        let unit = [250_000_000, 10_000_000]
            .into_iter()
            .find(|&unit| ends.iter().any(|&end| end > 0 && end % unit == 0))
            .unwrap_or(1 + reach / 40);
        let (period, least) = match dag.timing {
            Timing::Clocked { period } => (Some(period), 1),
            Timing::Timed { min_gap } => (None, min_gap.unwrap_or(1)),
        };
        let steady = period.is_some() && !own_times;
        Self {
            period,
            least,
            unit,
            reach,
            style: if steady { 0 } else { dice.below(5) },
        }
    }

    fn timed(&self) -> bool {
        self.period.is_none()
    }

    fn next(&self, dice: &mut Dice, least: i64) -> i64 {
        let gap = match (self.period, self.style) {
            (Some(period), 0..=2) => period,
            (Some(period), _) => period + dice.between(-period / 4, period / 4),
            (None, 0) => self.unit,
            _ if dice.one_in(25) => dice.between(self.reach, 3 * self.reach),
            (None, 1 | 2) => dice.between(1, 3) * self.unit,
            (None, 3) => dice.between(0, 2) * self.unit + dice.between(-1, 1),
            (None, _) => dice.between(1, 2 * self.unit),
        };
        gap.max(least)
    }
}
