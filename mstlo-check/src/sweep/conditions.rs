//! Where some formulas hold, with no margins and no count of rows.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use mstlo_spec::dag::NodeId;

use super::atoms::Atoms;
use super::piece::Points;
use super::route::lenient;
use super::stretches::touching;
use super::timeline::Timeline;
use super::truths::{Program, Truths};
use crate::spec::Spec;

/// Some formulas over one trace. Clone a new one for each trace.
#[derive(Clone)]
pub struct Conditions {
    atoms: Atoms,
    programs: Vec<Arc<Program>>,
    /// For each formula from the first row on, what is known, and the ticks of its news.
    known: Vec<(Truths, Range<i64>)>,
    timeline: Timeline,
}

impl Conditions {
    /// For the formulas `roots` of the spec's flat DAG.
    pub fn new(spec: &Spec, roots: &[NodeId]) -> Self {
        let (atoms, programs) = Atoms::of(&lenient(spec, &spec.flat), roots, &spec.params);
        Self {
            atoms,
            programs,
            known: Vec::new(),
            timeline: Timeline::new(spec.period()),
        }
    }

    /// Takes more points, and says whether there is [`news`](Self::news).
    pub fn add(&mut self, points: Points<'_>) -> Result<bool> {
        self.timeline.add(points.rows);
        self.atoms.add(points)?;
        if self.known.is_empty() {
            let origin = self.timeline.origin();
            let start = |program| (Truths::new(program, origin), origin..origin);
            self.known = self.programs.iter().map(start).collect();
        }
        // An update costs as much as is kept, so it waits for as many points.
        let is_due = self.atoms.points >= self.known.iter().map(|it| it.0.size()).sum();
        if is_due {
            self.update();
        }
        Ok(is_due)
    }

    fn update(&mut self) {
        for (truths, news) in &mut self.known {
            truths.extend(&self.atoms.holds, self.atoms.ticks().end);
            news.end = truths.first_open();
        }
        self.atoms.clear();
    }

    /// Ends the trace at the time `frontier`. All that is left is then news, decided or not.
    pub fn finish(&mut self, frontier: i64, is_timed: bool, truncates: bool) {
        if is_timed {
            self.atoms.hold_until(frontier.saturating_add(1));
        }
        self.update();
        for (truths, news) in &mut self.known {
            if truncates {
                truths.truncate();
            }
            news.end = i64::MAX;
        }
    }

    /// The ticks that a formula has newly settled, and the stretches of them in which it holds.
    /// The first and the last of those may reach outside.
    pub fn news(&self, formula: usize) -> (Range<i64>, &[Range<i64>]) {
        let (truths, ticks) = &self.known[formula];
        (ticks.clone(), touching(truths.stretches(true), ticks))
    }

    /// It has the rows of the news.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// Forgets the news, and the rows before the tick `wanted`.
    pub fn forget(&mut self, wanted: i64) {
        for (truths, news) in &mut self.known {
            news.start = news.end;
            truths.forget(news.end);
        }
        self.timeline
            .drop_first(self.timeline.axis().rank(wanted, 0));
    }
}
