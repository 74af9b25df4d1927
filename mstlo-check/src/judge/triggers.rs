//! Counts how often the left side of an implication held, and times the answers.

use std::ops::Range;

use anyhow::Result;
use mstlo_spec::dag::{Bounds, Node, NodeId};

use super::ledger::Ledger;
use super::response_times::{self, ResponseTimes};
use crate::outcome::PropertyOutcome;
use crate::spec::Spec;
use crate::sweep::{Conditions, Points, replace_from};

/// A property's outermost implication.
#[derive(Clone, Default)]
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
}

#[derive(Clone, Default)]
struct Tally {
    implication: Implication,
    max_listed: usize,
    /// The index of the left side among the conditions.
    left: usize,
    /// The stretches in which it holds that wait for the property's verdicts.
    unjudged: Vec<Range<i64>>,
    /// Their stated starts, as long as more triggers are listed.
    unjudged_starts: Vec<i64>,
    /// The tick after the last stretch that was counted, which the next batch may continue.
    counted_until: Option<i64>,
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
    holds: Vec<Range<i64>>,
    /// The first tick of each trigger that has no answer yet.
    waiting: Vec<i64>,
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
                    holds: Vec::new(),
                    waiting: Vec::new(),
                    times: ResponseTimes::default(),
                }),
                _ => None,
            };
            Some(Tally {
                implication: implication.clone(),
                left: condition(left),
                answers,
                ..Tally::default()
            })
        }));
        (!tallies.is_empty()).then(|| Self {
            conditions: Conditions::new(spec, &roots),
            tallies,
        })
    }

    /// Sets how many triggers are listed. So many response times are too, unless they are `plotted`.
    pub fn list(&mut self, most: usize, plotted: bool) {
        let times = if plotted { usize::MAX } else { most };
        for tally in &mut self.tallies {
            tally.max_listed = most;
            if let Some(answers) = &mut tally.answers {
                answers.times.max_listed = times.min(response_times::MAX_LISTED);
            }
        }
    }

    /// Takes the points that the `ledgers` have just been given.
    pub fn add(&mut self, points: Points<'_>, ledgers: &[Ledger]) -> Result<()> {
        if self.conditions.add(points)? {
            let mut wanted = i64::MAX;
            for tally in &mut self.tallies {
                let judged = ledgers[tally.implication.property].judged_until();
                wanted = wanted.min(tally.update(&self.conditions, judged, ledgers));
            }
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
            let outcome = &mut outcomes[tally.implication.property];
            if outcome.error.is_some() {
                continue;
            }
            tally.update(&self.conditions, i64::MAX, ledgers);
            (outcome.triggers, outcome.trigger_starts) = (Some(tally.count), tally.starts);
            outcome.response = tally.answers.map(|it| {
                (it.times).summary(it.waiting.len() as u64, it.window.end, spec.nanos(1))
            });
        }
    }
}

impl Tally {
    /// Takes the newest values of the left side. The property has had its verdicts before the tick
    /// `judged`. It gives the first tick at which a trigger may yet be found.
    fn update(&mut self, conditions: &Conditions, judged: i64, ledgers: &[Ledger]) -> i64 {
        let (ledger, max_listed) = (&ledgers[self.implication.ledger], self.max_listed);
        let (timeline, (ticks, holds)) = (conditions.timeline(), conditions.news(self.left));
        let wanted = timeline.place(&self.implication.ticks);
        let new = ticks.start.max(wanted.start)..ticks.end.min(wanted.end);
        if !new.is_empty() {
            replace_from(&mut self.unjudged, holds, &new);
        }
        let is_listing = self.starts.len() < max_listed;
        if is_listing {
            let added = &self.unjudged[self.unjudged_starts.len()..];
            (self.unjudged_starts).extend(added.iter().map(|it| timeline.shown(it.start)));
        }

        let is_decided = |it: &Range<i64>| {
            it.start < judged && ledger.decides_some(&(it.start..it.end.min(judged)))
        };
        let is_over = |it: &Range<i64>| it.end <= judged && it.end < ticks.end;
        let mut settled = self.unjudged.partition_point(is_over);
        settled += usize::from(self.unjudged.get(settled).is_some_and(is_decided));
        if let Some(last) = settled.checked_sub(1) {
            // A stretch that the end of a batch cut in two is one trigger.
            let until = self.counted_until.replace(self.unjudged[last].end);
            let first = usize::from(until == Some(self.unjudged[0].start));
            let stretches = &self.unjudged[first..settled];
            let triggers = || stretches.iter().filter(|it| is_decided(it));
            self.count += triggers().count() as u64;
            if let Some(answers) = &mut self.answers {
                answers.waiting.reserve(stretches.len());
                answers.waiting.extend(triggers().map(|it| it.start));
            }
            if is_listing {
                let starts = self.unjudged_starts[first..].iter().zip(stretches);
                let starts = starts.filter(|it| is_decided(it.1)).map(|it| *it.0);
                self.starts
                    .extend(starts.take(max_listed - self.starts.len()));
                drop_first(&mut self.unjudged_starts, settled);
            }
            drop_first(&mut self.unjudged, settled);
        }
        let goes_on = new.end < wanted.end;
        let next = if goes_on { new.end } else { i64::MAX };
        if let Some(answers) = &mut self.answers {
            let next_trigger = self.unjudged.first().map_or(next, |it| it.start);
            answers.update(conditions, next_trigger);
        }
        next
    }
}

impl Answers {
    /// Takes the newest values of `q`. No trigger that is still to come starts before the tick `next`.
    fn update(&mut self, conditions: &Conditions, next: i64) {
        let (ticks, holds) = conditions.news(self.condition);
        if !ticks.is_empty() {
            replace_from(&mut self.holds, holds, &ticks);
        }
        let (mut rest, mut answered) = (&self.holds[..], 0);
        for &start in &self.waiting {
            let earliest = start.saturating_add(self.window.start);
            rest = ending_after(rest, earliest);
            let Some(answer) = rest.first() else { break };
            self.times.add(answer.start.max(earliest) - start);
            answered += 1;
        }
        rest = ending_after(rest, next.saturating_add(self.window.start));
        let passed = self.holds.len() - rest.len();
        drop_first(&mut self.holds, passed);
        drop_first(&mut self.waiting, answered);
    }
}

/// The `stretches` that end after `tick`, which are mostly all but a few. It counts four at a time,
/// as a branch on each would be mispredicted.
#[inline]
fn ending_after(mut stretches: &[Range<i64>], tick: i64) -> &[Range<i64>] {
    while let Some(four) = stretches.first_chunk::<4>() {
        let passed: usize = four.iter().map(|it| usize::from(it.end <= tick)).sum();
        stretches = &stretches[passed..];
        if passed < 4 {
            return stretches;
        }
    }
    &stretches[stretches.partition_point(|it| it.end <= tick)..]
}

/// Also frees their room, or a spec of many properties would keep that of a batch for each.
fn drop_first<T>(items: &mut Vec<T>, count: usize) {
    if count > 0 {
        *items = items.split_off(count);
    }
}
