//! The functions of the past, straight from their definitions.

use alloc::{collections::BTreeMap, vec::Vec};

use mstlo_spec::dag::{Dag, PastOp, Term, TermId, Timing};

/// What a function is told at a tick. It holds until the function is told again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Told {
    pub tick: i64,
    /// Its operand.
    pub x: f64,
    /// Whether its window starts anew, or for one that heeds samples, whether there is one.
    pub p: bool,
}

/// What the functions of the past were told, as far back as it can still matter.
#[derive(Clone, Debug, Default)]
pub(super) struct Earlier {
    told: BTreeMap<TermId, Vec<Told>>,
    /// By signal, in nanoseconds; empty if all are 0.
    pub first_ages: Vec<i64>,
}

impl Earlier {
    /// The value of the function `id`, were it told `now`.
    pub fn value(&self, dag: &Dag, id: TermId, now: Told) -> f64 {
        let earlier = self.told.get(&id).into_iter().flatten().copied();
        let told: Vec<Told> = earlier
            .filter(|it| it.tick < now.tick)
            .chain([now])
            .collect();
        let latest = told.iter().rposition(|it| it.p);
        let value = match dag.terms[id] {
            Term::Past(op, _, ticks) => over_window(op, Some(ticks), dag.timing, &told),
            Term::Since(op, ..) => {
                // The condition held until the tick before the function was next told.
                let ticks = |at: usize| told.get(at + 1).map_or(0, |next| now.tick - next.tick + 1);
                over_window(op, latest.map(ticks), dag.timing, &told)
            }
            Term::Sampled(_) => f64::from(now.p),
            Term::Age(signal) => {
                let first = self.first_ages.get(signal).copied().unwrap_or(0);
                let (from, age) = latest.map_or((0, first), |at| (told[at].tick, 0));
                ((now.tick - from) * dag.timing.tick()).saturating_add(age) as f64 / 1e9
            }
            Term::Const(_)
            | Term::Signal(_)
            | Term::Half(..)
            | Term::Param(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If(..) => unreachable!("no function of the past"),
        };
        value + 0.0
    }

    pub fn push(&mut self, dag: &Dag, id: TermId, now: Told) {
        let told = self.told.entry(id).or_default();
        told.push(now);
        let oldest_needed = match dag.terms[id] {
            Term::Past(PastOp::Previous | PastOp::HasPrevious, ..) => {
                samples(dag.timing, told).nth_back(1).unwrap_or(0)
            }
            Term::Past(_, _, ticks) => {
                let passed = told.partition_point(|it| it.tick <= now.tick - ticks);
                passed.saturating_sub(1)
            }
            Term::Since(..) | Term::Sampled(_) | Term::Age(_) => {
                told.iter().rposition(|it| it.p).unwrap_or(0)
            }
            Term::Const(_)
            | Term::Signal(_)
            | Term::Half(..)
            | Term::Param(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If(..) => unreachable!("only a function of the past is told"),
        };
        told.drain(..oldest_needed);
    }

    /// What the function `id` was last told.
    pub fn latest(&self, id: TermId) -> Told {
        *self.told[&id].last().expect("it has had a row")
    }

    /// The first tick after `now` at which the window of the function `id` fills, a change leaves
    /// it or an event ends.
    pub fn due(&self, dag: &Dag, id: TermId, now: i64) -> Option<i64> {
        let told = &self.told[&id];
        let where_true = |holds: fn(&Told) -> bool| {
            told.iter()
                .filter(|it| holds(it))
                .map(|it| it.tick)
                .collect()
        };
        let changes = told
            .windows(2)
            .filter(|it| it[0].x != it[1].x)
            .map(|it| it[1].tick);
        let (causes, delay): (Vec<i64>, i64) = match dag.terms[id] {
            Term::Past(PastOp::Events, _, ticks) => (where_true(|it| it.x == 1.0), ticks),
            Term::Past(PastOp::Changed, ..) => (changes.collect(), 1),
            Term::Past(_, _, ticks) => (changes.chain([0]).collect(), ticks),
            Term::Sampled(_) => (where_true(|it| it.p), 1),
            Term::Since(..)
            | Term::Age(_)
            | Term::Const(_)
            | Term::Signal(_)
            | Term::Half(..)
            | Term::Param(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If(..) => return None,
        };
        let ticks = causes.into_iter().map(|tick| tick.saturating_add(delay));
        ticks.filter(|&tick| tick > now).min()
    }

    /// The bytes of what is kept, and of what is allocated.
    pub fn bytes(&self) -> (usize, usize) {
        let bytes = |count: fn(&Vec<Told>) -> usize| {
            self.told.values().map(count).sum::<usize>() * size_of::<Told>()
        };
        (bytes(Vec::len), bytes(Vec::capacity))
    }
}

/// The places at which `previous` steps.
fn samples(timing: Timing, told: &[Told]) -> impl DoubleEndedIterator<Item = usize> {
    let is_clocked = matches!(timing, Timing::Clocked { .. });
    (0..told.len()).filter(move |&at| is_clocked || told[at].p || told[at].tick == 0)
}

/// A function at the last of `told`, over a window of so many `ticks`, or else the whole trace.
fn over_window(op: PastOp, ticks: Option<i64>, timing: Timing, told: &[Told]) -> f64 {
    let Told { tick: now, x, .. } = told[told.len() - 1];
    let start = ticks.map_or(-1, |ticks| now.saturating_sub(ticks));
    let held = &told[told
        .partition_point(|it| it.tick <= start)
        .saturating_sub(1)..];
    let values = held.iter().map(|it| it.x);
    let after_start = held.iter().filter(|it| it.tick > start);
    // The values over the stretch of `moving_mean`, each with its ticks.
    let weighted: Vec<(f64, i64)> = match timing {
        Timing::Clocked { .. } => after_start.clone().map(|it| (it.x, 1)).collect(),
        Timing::Timed { .. } => (held.windows(2))
            .map(|it| (it[0].x, it[1].tick - it[0].tick.max(start)))
            .collect(),
    };
    let seconds = |ticks: i64| (ticks * timing.tick()) as f64 / 1e9;
    let previous = || samples(timing, told).nth_back(1);
    match op {
        PastOp::Previous => told[previous().unwrap_or(0)].x,
        PastOp::HasPrevious => f64::from(previous().is_some()),
        PastOp::Changed => f64::from(x != held[0].x),
        PastOp::Ago => held[0].x,
        PastOp::Min => values.fold(x, f64::min),
        PastOp::Max => values.fold(x, f64::max),
        PastOp::Mean => mean(&weighted).unwrap_or(x),
        PastOp::Integral => {
            // A power of two scales exactly, and keeps the sum from overflowing.
            let scale = 2_f64.powi(-63);
            let area = |&(x, ticks): &(f64, i64)| x * ((ticks * timing.tick()) as f64 * scale);
            weighted.iter().map(area).sum::<f64>() / (1e9 * scale)
        }
        PastOp::Duration => seconds(
            weighted
                .iter()
                .filter(|it| it.0 == 1.0)
                .map(|it| it.1)
                .sum(),
        ),
        PastOp::Count => held
            .windows(2)
            .filter(|it| (it[0].x, it[1].x) == (0.0, 1.0))
            .count() as f64,
        PastOp::Events => after_start.filter(|it| it.x == 1.0).count() as f64,
        PastOp::Elapsed => seconds(ticks.unwrap_or(now)),
    }
}

fn mean(weighted: &[(f64, i64)]) -> Option<f64> {
    let first = weighted.first()?.0;
    if weighted.iter().all(|it| it.0 == first) {
        return Some(first);
    }
    let total: i64 = weighted.iter().map(|it| it.1).sum();
    // A power of two scales exactly, and keeps the sum from overflowing.
    let scale = total.unsigned_abs().next_power_of_two() as f64;
    let sum: f64 = weighted
        .iter()
        .map(|&(value, ticks)| value * (ticks as f64 / scale))
        .sum();
    Some(sum / (total as f64 / scale))
}
