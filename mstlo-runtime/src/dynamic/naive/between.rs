//! The moments between rows, found one at a time and by halving.

use alloc::{string::String, vec, vec::Vec};

use mstlo_spec::dag::{Dag, MOST_CROSSINGS, Moments, Motion, NodeId, Reads, Side, Term, Threshold};

use super::{
    past::{Earlier, Told},
    row::{Reading, Row, operate},
};
use crate::{StepError, Time, kernels::past::crossing::FIRST_LOOK};

/// The numbers and predicates of a trace at its latest moment.
#[derive(Clone, Debug)]
pub(super) struct Between {
    plan: Moments,
    terms: Vec<f64>,
    /// One for each predicate.
    pub readings: Vec<Reading>,
    /// The tick through which every moment has been found.
    covered: i64,
    /// Margins are sampled before only one row for each that is accepted.
    has_neared_row: bool,
    /// By reader: its latest moment.
    latest: Vec<i64>,
    /// By threshold: its truth there, and how often it was crossed since a moment of another kind.
    thresholds: Vec<(Option<bool>, u8)>,
    pub undefined: Option<StepError<String>>,
}

/// A spec, the nodes that are its predicates, and the time of its first row.
pub(super) type Context<'a> = (&'a Dag, &'a [NodeId], Time);

impl Between {
    pub fn new(dag: &Dag) -> Self {
        Self {
            plan: dag.moments(),
            terms: Vec::new(),
            readings: Vec::new(),
            covered: 0,
            has_neared_row: false,
            latest: Vec::new(),
            thresholds: Vec::new(),
            undefined: None,
        }
    }

    pub fn is_nested(&self) -> bool {
        self.plan.is_nested
    }

    pub fn heap_bytes(&self) -> usize {
        let plan = &self.plan;
        let sources = plan.readers.iter().map(|it| size_of_val(&*it.sources));
        let lists = [
            size_of_val(&*plan.motions),
            size_of_val(&*plan.readers),
            size_of_val(&*plan.thresholds),
            size_of_val(&*self.terms),
            self.readings.capacity() * size_of::<Reading>(),
            size_of_val(&*self.latest),
            size_of_val(&*self.thresholds),
        ];
        sources.chain(lists).sum()
    }

    pub fn take_row(&mut self, tick: i64, terms: Vec<f64>, readings: Vec<Reading>) {
        self.has_neared_row = false;
        self.latest = vec![tick; self.plan.readers.len()];
        let thresholds = self.plan.thresholds.iter();
        self.thresholds = thresholds.map(|it| (truth(it, &terms), 0)).collect();
        (self.covered, self.terms, self.readings) = (tick, terms, readings);
    }

    /// Goes on to the next moment, if there is one through `last`. `before_row` says that there is a
    /// row at the tick after that.
    pub fn next(
        &mut self,
        context: Context<'_>,
        earlier: &mut Earlier,
        last: i64,
        before_row: bool,
    ) -> Option<i64> {
        let (dag, readers) = (context.0, &self.plan.readers);
        let before_row = before_row && !self.has_neared_row;
        let mut dues: Vec<i64> = Vec::new();
        for reader in readers {
            let own = match reader.reads {
                Reads::Term(id) if dag.terms[id].remembers() => earlier.due(dag, id, self.covered),
                Reads::Term(_) | Reads::Node(_) => None,
            };
            let all = reader.sources.iter().map(|&it| dues[it]).chain(own);
            dues.push(all.min().unwrap_or(i64::MAX));
        }
        let due = dues.iter().copied().min()?;
        let before_jump = |reader: usize| {
            let tick = (dues[reader] - 1).min(if before_row { last } else { i64::MAX });
            (readers[reader].jumps && tick > self.covered).then_some(tick)
        };
        let mut crossings: Vec<Option<i64>> = Vec::new();
        for (index, reader) in readers.iter().enumerate() {
            let (through, limit) = (last.min(due).min(dues[index] - 1), dues[index] - 1);
            let search = |own| self.crossing(dag, earlier, own, self.latest[index], through, limit);
            crossings.extend(reader.thresholds.clone().map(search));
        }
        let candidates = (0..readers.len()).map(before_jump).chain(crossings.clone());
        let tick = candidates.flatten().fold(due, i64::min);
        if tick > last {
            self.covered = self.covered.max(last);
            self.has_neared_row |= before_row;
            return None;
        }
        let mut is_moment: Vec<bool> = Vec::new();
        for (index, reader) in readers.iter().enumerate() {
            let is_woken = dues[index] == tick || reader.sources.iter().any(|&it| is_moment[it]);
            for own in reader.thresholds.clone() {
                let count = &mut self.thresholds[own].1;
                *count = if is_woken {
                    0
                } else {
                    *count + u8::from(crossings[own] == Some(tick))
                };
            }
            is_moment.push(is_woken || crossings[reader.thresholds.clone()].contains(&Some(tick)));
        }
        let is_before_jump =
            Vec::from_iter((0..readers.len()).map(|it| before_jump(it) == Some(tick)));
        self.take_moment(context, earlier, tick, &is_moment, &is_before_jump);
        Some(tick)
    }

    /// The first tick, `through` some, at which a threshold has another truth than at the moment
    /// `latest`. Its reader has no other moment through `limit`.
    fn crossing(
        &self,
        dag: &Dag,
        earlier: &Earlier,
        index: usize,
        latest: i64,
        through: i64,
        limit: i64,
    ) -> Option<i64> {
        let (threshold, (before, count)) = (&self.plan.thresholds[index], self.thresholds[index]);
        if count == MOST_CROSSINGS || through <= self.covered {
            return None;
        }
        let differs = |tick| truth(threshold, &self.terms_at(dag, earlier, tick, &[]).0) != before;
        let (mut low, mut high) = (self.covered, through);
        if latest < threshold.monotone_from {
            let mut distance = FIRST_LOOK;
            (low, high) = (latest, limit.min(latest + distance));
            while high < through && !differs(high) {
                distance = distance.saturating_mul(2);
                (low, high) = (high, limit.min(latest.saturating_add(distance)));
            }
        }
        if !differs(high) {
            return None;
        }
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            *(if differs(middle) { &mut high } else { &mut low }) = middle;
        }
        (high <= through).then_some(high.max(self.covered + 1))
    }

    /// The value of every term at `tick`, and for each function whose moment it is, what it is told
    /// and whether an operand is undefined.
    fn terms_at(
        &self,
        dag: &Dag,
        earlier: &Earlier,
        tick: i64,
        is_moment: &[bool],
    ) -> (Vec<f64>, Vec<(usize, Told, bool)>) {
        let (mut values, mut news) = (self.terms.clone(), Vec::new());
        for (id, &term) in dag.terms.iter().enumerate() {
            let reader = self.plan.reader(Reads::Term(id));
            let is_own = reader.is_some_and(|it| is_moment.get(it) == Some(&true));
            let value = if self.plan.motions[id] == Motion::Steady {
                continue;
            } else if term.remembers() {
                let mut told = Told {
                    tick,
                    ..earlier.latest(id)
                };
                told.p &= matches!(term, Term::Since(..));
                if let Some(reader) = reader.filter(|_| is_own) {
                    // Its operands are read only at their own moments.
                    let is_read = self.plan.readers[reader]
                        .sources
                        .iter()
                        .any(|&it| is_moment[it]);
                    let mut operands = term.operands().filter(|_| is_read).map(|x| values[x]);
                    let [x, p] = [(); 2].map(|()| operands.next().filter(|it| !it.is_nan()));
                    (told.x, told.p) = (x.unwrap_or(told.x), p.map_or(told.p, |p| p == 1.0));
                    let is_undefined = is_read && term.operands().any(|x| values[x].is_nan());
                    news.push((id, told, is_undefined));
                }
                earlier.value(dag, id, told)
            } else if is_own || reader.is_none() {
                operate(dag, term, &values)
            } else {
                continue;
            };
            values[id] = dag.rounded(value);
        }
        (values, news)
    }

    fn take_moment(
        &mut self,
        (dag, predicates, origin): Context<'_>,
        earlier: &mut Earlier,
        tick: i64,
        is_moment: &[bool],
        is_before_jump: &[bool],
    ) {
        let (terms, news) = self.terms_at(dag, earlier, tick, is_moment);
        let time = Time::from_nanos(origin.as_nanos() + tick);
        for (id, told, is_undefined) in news {
            if is_undefined {
                let function = dag.describe_term(id);
                (self.undefined).get_or_insert(StepError::UndefinedOperand { function, time });
            }
            earlier.push(dag, id, told);
        }
        let row = Row {
            dag,
            earlier,
            tick,
            time,
        };
        let margins = row.margins(&terms);
        for (index, reader) in self.plan.readers.iter().enumerate() {
            if is_moment[index] {
                self.latest[index] = tick;
                for own in reader.thresholds.clone() {
                    self.thresholds[own].0 = truth(&self.plan.thresholds[own], &terms);
                }
            }
            let Reads::Node(node) = reader.reads else {
                continue;
            };
            let (margin, holds) = margins[node].expect("a predicate");
            let kept = &mut self.readings[predicates.partition_point(|&id| id < node)];
            if margin.is_nan() {
                let params = vec![0.0; dag.params.len()];
                if is_moment[index] && self.undefined.is_none() {
                    self.undefined = row.check_guards(&margins, &params).err();
                }
            } else if is_moment[index] || is_before_jump[index] && holds == kept.holds {
                *kept = Reading {
                    margin: dag.rounded(margin),
                    holds,
                };
            }
        }
        (self.covered, self.terms) = (tick, terms);
    }
}

/// `None` where it is undefined.
fn truth(threshold: &Threshold, terms: &[f64]) -> Option<bool> {
    let value = |side: Side| {
        side.term
            .map_or(0.0, |x| if side.is_negated { -terms[x] } else { terms[x] })
    };
    let [left, right] = threshold.sides.map(value);
    (!(left - right).is_nan()).then_some(left > right || !threshold.is_strict && left == right)
}
