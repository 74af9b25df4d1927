//! One formula's verdicts, from the update that decides them until they are handed on.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::sweep::runs::Run;
use crate::sweep::sink::{Formula, Sink};
use crate::sweep::stretches::{Stretch, gaps, intersection, touching, union};
use crate::sweep::timeline::{Timeline, overlap};
use crate::sweep::truths::{Program, Truths};

/// The ticks that one update adds to a trace.
pub struct Update<'a> {
    pub ticks: Stretch,
    /// Where each atom holds in them.
    pub atoms: &'a [Vec<Stretch>],
    /// It has all their rows.
    pub timeline: &'a Timeline,
    pub is_live: bool,
}

pub struct Verdicts {
    /// The formula's index in the route.
    index: usize,
    rows_only: bool,
    truncates: bool,
    /// The runs that are ready to be handed on, in order.
    pub ready: Vec<Run>,
    truths: Truths,
    /// The wanted ticks that are not yet in a run.
    wanted: Stretch,
    /// For false stretches that are not yet in a run, their start and when they were found.
    found: BTreeMap<i64, i64>,
    /// The last run was false.
    ends_false: bool,
}

impl Verdicts {
    pub fn new(
        index: usize,
        formula: &Formula,
        program: &Arc<Program>,
        timeline: &Timeline,
        truncates: bool,
    ) -> Self {
        Self {
            index,
            rows_only: formula.rows_only,
            truncates,
            ready: Vec::new(),
            truths: Truths::new(program, timeline.origin()),
            wanted: timeline.place(&formula.ticks),
            found: BTreeMap::new(),
            ends_false: false,
        }
    }

    /// The first tick that is still to be put in a run, if any is.
    pub fn first_wanted(&self) -> Option<i64> {
        (!self.wanted.is_empty()).then_some(self.wanted.start)
    }

    /// The ticks near which a later run can start or end, other than the newest.
    pub fn edges(&self) -> impl Iterator<Item = i64> {
        (self.truths.edges()).chain([self.wanted.start, self.wanted.end])
    }

    pub fn size(&self) -> usize {
        self.truths.size()
    }

    pub fn update(&mut self, update: &Update<'_>, sink: &mut dyn Sink) {
        if self.wanted.is_empty() {
            return;
        }
        let lists_more = sink.lists_more(self.index);
        let before = (lists_more || update.is_live).then(|| self.truths.clone());
        self.truths.extend(update.atoms, update.ticks.end);
        if let Some(before) = before {
            let not_yet_false = gaps(before.stretches(false), &self.wanted);
            let mut failures = intersection(self.truths.stretches(false), &not_yet_false);
            failures.retain(|ticks| self.counts(ticks, update.timeline));
            if update.is_live {
                self.raise_alarms(&failures, &before, update, sink);
            }
            if lists_more && !failures.is_empty() {
                let inputs = update.timeline.inputs(&update.ticks);
                self.find_inputs(before, &inputs, failures, update);
            }
        }
        let now = update.timeline.shown(update.ticks.end - 1);
        self.make_runs(self.truths.first_open(), &[], now);
        self.truths.forget(self.wanted.start);
    }

    /// Whether some of the ticks are judged.
    fn counts(&self, ticks: &Stretch, timeline: &Timeline) -> bool {
        !self.rows_only || !timeline.rows(ticks, 0).is_empty()
    }

    /// Tells of each of the new `failures` that touches no earlier one.
    fn raise_alarms(
        &self,
        failures: &[Stretch],
        before: &Truths,
        update: &Update<'_>,
        sink: &mut dyn Sink,
    ) {
        let timeline = update.timeline;
        for ticks in failures {
            let around = ticks.start.saturating_sub(1)..ticks.end.saturating_add(1);
            let known = touching(before.stretches(false), &overlap(&around, &self.wanted));
            let goes_on = self.ends_false && ticks.start == self.wanted.start;
            if !goes_on && !known.iter().any(|ticks| self.counts(ticks, timeline)) {
                let from = match self.rows_only {
                    true => timeline.extent(&timeline.rows(ticks, 0)).start,
                    false => ticks.start,
                };
                let now = timeline.shown(update.ticks.end - 1);
                sink.alarm(self.index, timeline.shown(from), now);
            }
        }
    }

    /// Notes which of the `inputs` first showed a part of each of the `failures`, by bisection.
    /// `before` has had none of them.
    fn find_inputs(
        &mut self,
        before: Truths,
        inputs: &[i64],
        failures: Vec<Stretch>,
        update: &Update<'_>,
    ) {
        if failures.is_empty() {
            return;
        }
        if let [only] = *inputs {
            let known_at = update.timeline.shown(only);
            return (self.found).extend(failures.iter().map(|ticks| (ticks.start, known_at)));
        }
        let (earlier, later) = inputs.split_at(inputs.len() / 2);
        let mut halfway = before.clone();
        halfway.extend(update.atoms, earlier[earlier.len() - 1] + 1);
        let (shown, hidden): (Vec<_>, Vec<_>) = failures.into_iter().partition(|ticks| {
            let mut known = touching(halfway.stretches(false), ticks).iter();
            known.any(|known| self.counts(&overlap(known, ticks), update.timeline))
        });
        self.find_inputs(before, earlier, shown, update);
        halfway.forget(hidden.first().map_or(i64::MAX, |ticks| ticks.start));
        self.find_inputs(halfway, later, hidden, update);
    }

    /// Makes runs of all other ticks of a trace that ends before `end`, at the time `now`.
    pub fn finish(&mut self, end: i64, now: i64) {
        let mut truncated = self.truths.clone();
        truncated.truncate();
        let pending = intersection(&self.truths.waiting(), truncated.stretches(false));
        if self.truncates {
            self.truths = truncated;
        }
        self.make_runs(end, &pending, now);
    }

    /// Makes runs of the wanted ticks before `end`. A failure was found by `now` at the latest.
    fn make_runs(&mut self, end: i64, pending: &[Stretch], now: i64) {
        let ticks = self.wanted.start..self.wanted.end.min(end);
        if ticks.is_empty() {
            return;
        }
        let [holds, fails] = [true, false].map(|it| touching(self.truths.stretches(it), &ticks));
        let open = gaps(&union(holds, fails), &ticks);
        let (pending, others) = (intersection(&open, pending), gaps(pending, &ticks));
        let mut kinds = [
            (holds, Some(true), false),
            (fails, Some(false), false),
            (&pending[..], None, true),
            (&intersection(&open, &others)[..], None, false),
        ];
        while let Some((set, holds, is_pending)) = (kinds.iter_mut())
            .find(|(set, ..)| set.first().is_some_and(|it| it.start <= self.wanted.start))
        {
            let (ticks, mut known_at) = (overlap(&set[0], &ticks), now);
            while let Some(found) = (self.found.first_entry()).filter(|it| *it.key() < ticks.end) {
                known_at = known_at.min(found.remove());
            }
            (*set, self.wanted.start) = (&set[1..], ticks.end);
            self.ends_false = *holds == Some(false);
            self.ready.push(Run {
                ticks,
                holds: *holds,
                is_pending: *is_pending,
                is_final: self.truncates,
                known_at,
            });
        }
    }
}
