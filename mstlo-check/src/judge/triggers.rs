//! Counts how often the left side of an implication held, and times the answers.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::Result;
use mstlo_spec::dag::{Bounds, Node, NodeId};

use super::ledger::Ledger;
use super::response_times::ResponseTimes;
use crate::outcome::PropertyOutcome;
use crate::spec::Spec;
use crate::sweep::{Conditions, Points};

/// A property's outermost implication.
pub struct Implication {
    pub property: usize,
    pub node: NodeId,
    /// Where it is judged, in ticks from the first row.
    pub ticks: Range<i64>,
    /// The ledger that knows where it is undecided.
    pub ledger: usize,
}

/// The triggers of some implications over one trace. Clone a new one for each trace.
#[derive(Clone)]
pub struct Triggers {
    conditions: Conditions,
    tallies: Vec<Tally>,
    pub max_listed: usize,
}

#[derive(Clone)]
struct Tally {
    property: usize,
    ledger: usize,
    ticks: Range<i64>,
    /// The index of the left side among the conditions.
    left: usize,
    /// The stretches in which it holds that wait for the property's verdicts, and their stated starts.
    unjudged: VecDeque<(Range<i64>, i64)>,
    /// The tick after the last trigger.
    last_end: Option<i64>,
    count: u64,
    starts: Vec<i64>,
    answers: Option<Answers>,
}

/// The `q` of `p -> F[a, b] q`.
#[derive(Clone)]
struct Answers {
    /// The index of `q` among the conditions.
    condition: usize,
    window: Bounds,
    /// Where it holds, as far as a trigger may still need that.
    holds: VecDeque<Range<i64>>,
    /// The first tick of each trigger that has no answer yet.
    waiting: VecDeque<i64>,
    times: ResponseTimes,
}

impl Triggers {
    /// `None` if there is no implication.
    pub fn new(spec: &Spec, implications: &[Implication]) -> Option<Self> {
        let mut roots = Vec::new();
        let mut condition = |node: NodeId| {
            roots.iter().position(|&it| it == node).unwrap_or_else(|| {
                roots.push(node);
                roots.len() - 1
            })
        };
        let tallies = Vec::from_iter(implications.iter().filter_map(|implication| {
            let (left, right) = spec.dag.as_implication(implication.node)?;
            let answers = match spec.dag.nodes[right] {
                Node::Eventually(window, answer) => Some(Answers {
                    condition: condition(answer),
                    window,
                    holds: VecDeque::new(),
                    waiting: VecDeque::new(),
                    times: ResponseTimes::default(),
                }),
                _ => None,
            };
            Some(Tally {
                property: implication.property,
                ledger: implication.ledger,
                ticks: implication.ticks.clone(),
                left: condition(left),
                unjudged: VecDeque::new(),
                last_end: None,
                count: 0,
                starts: Vec::new(),
                answers,
            })
        }));
        (!tallies.is_empty()).then(|| Self {
            conditions: Conditions::new(spec, &roots),
            tallies,
            max_listed: 0,
        })
    }

    /// Takes the points that the `ledgers` have just been given.
    pub fn add(&mut self, points: Points<'_>, ledgers: &[Ledger]) -> Result<()> {
        if self.conditions.add(points)? {
            let tallies = self.tallies.iter_mut();
            let wanted = tallies.map(|tally| {
                let judged = ledgers[tally.property].judged_until();
                tally.update(
                    &self.conditions,
                    judged,
                    &ledgers[tally.ledger],
                    self.max_listed,
                )
            });
            let wanted = wanted.min().unwrap_or(i64::MAX);
            self.conditions.forget(wanted);
        }
        Ok(())
    }

    /// Ends the trace at the time `frontier`, and fills in the `outcomes` of the properties.
    pub fn finish(
        mut self,
        spec: &Spec,
        frontier: i64,
        ledgers: &[Ledger],
        outcomes: &mut [PropertyOutcome],
    ) {
        (self.conditions).finish(frontier, spec.period().is_none(), spec.truncates);
        for mut tally in self.tallies {
            let outcome = &mut outcomes[tally.property];
            if outcome.error.is_some() {
                continue;
            }
            tally.update(
                &self.conditions,
                i64::MAX,
                &ledgers[tally.ledger],
                self.max_listed,
            );
            (outcome.triggers, outcome.trigger_starts) = (Some(tally.count), tally.starts);
            outcome.response = tally.answers.map(|it| {
                (it.times).summary(it.waiting.len() as u64, it.window.end, spec.nanos(1))
            });
        }
    }
}

impl Tally {
    /// Takes the news. The property has had its verdicts before the tick `judged`, and `ledger`
    /// knows which are undecided. It gives the first tick at which a trigger may yet be found.
    fn update(
        &mut self,
        conditions: &Conditions,
        judged: i64,
        ledger: &Ledger,
        max_listed: usize,
    ) -> i64 {
        let (timeline, (ticks, holds)) = (conditions.timeline(), conditions.news(self.left));
        let wanted = timeline.place(&self.ticks);
        let (first, end) = (ticks.start.max(wanted.start), ticks.end.min(wanted.end));
        let new = holds.iter().map(|it| it.start.max(first)..it.end.min(end));
        let new = new.filter(|ticks| !ticks.is_empty());
        (self.unjudged).extend(new.map(|it| (it.clone(), timeline.shown(it.start))));

        while let Some((ticks, start)) = self.unjudged.front().filter(|it| it.0.start < judged) {
            if ledger.decides_some(&(ticks.start..ticks.end.min(judged))) {
                // A stretch that the end of a batch cut in two is one trigger.
                if self.last_end.replace(ticks.end) != Some(ticks.start) {
                    self.count += 1;
                    self.starts
                        .extend((self.starts.len() < max_listed).then_some(*start));
                    self.answers
                        .iter_mut()
                        .for_each(|it| it.waiting.push_back(ticks.start));
                }
            } else if ticks.end > judged {
                break;
            } else if self.last_end == Some(ticks.start) {
                self.last_end = Some(ticks.end);
            } else if let Some((next, _)) =
                self.unjudged.get(1).filter(|it| it.0.start == ticks.end)
            {
                self.unjudged[1] = (ticks.start..next.end, *start);
            }
            self.unjudged.pop_front();
        }
        let next = if end < wanted.end { end } else { i64::MAX };
        if let Some(answers) = &mut self.answers {
            answers.update(
                conditions,
                self.unjudged.front().map_or(next, |it| it.0.start),
            );
        }
        next
    }
}

impl Answers {
    /// Takes the news. No trigger that is still to come starts before the tick `next`.
    fn update(&mut self, conditions: &Conditions, next: i64) {
        let (ticks, holds) = conditions.news(self.condition);
        (self.holds).extend(holds.iter().map(|it| it.start..it.end.min(ticks.end)));
        loop {
            let start = self.waiting.front().copied();
            let earliest = start.unwrap_or(next).saturating_add(self.window.start);
            while self.holds.front().is_some_and(|it| it.end <= earliest) {
                self.holds.pop_front();
            }
            let Some((start, answer)) = start.zip(self.holds.front()) else {
                return;
            };
            self.times.add(answer.start.max(earliest) - start);
            self.waiting.pop_front();
        }
    }
}
