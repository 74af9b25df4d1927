//! Where some formulas hold, with no margins and no count of rows.

use std::sync::Arc;

use anyhow::Result;
use mstlo_spec::dag::NodeId;

use super::atoms::Atoms;
use super::route::lenient;
use super::sink::Points;
use super::stretches::{Stretch, touching};
use super::timeline::Timeline;
use super::truths::{Program, Truths};
use crate::spec::Spec;

/// Some formulas over one trace. Clone a new one for each trace.
#[derive(Clone)]
pub struct Conditions {
    atoms: Atoms,
    programs: Vec<Arc<Program>>,
    /// For each formula, from the first row on.
    conditions: Vec<Condition>,
    timeline: Timeline,
}

#[derive(Clone)]
struct Condition {
    source: Source,
    /// The ticks that it has newly settled.
    news: Stretch,
}

#[derive(Clone)]
enum Source {
    /// It is the atom with this index, as most are.
    Atom(usize),
    Temporal(Truths),
}

impl Conditions {
    /// For the formulas `roots` of the spec's flat DAG.
    pub fn new(spec: &Spec, roots: &[NodeId]) -> Self {
        let (atoms, programs) = Atoms::of(&lenient(spec, &spec.flat), roots, &spec.params);
        Self {
            atoms,
            programs,
            conditions: Vec::new(),
            timeline: Timeline::new(spec.period()),
        }
    }

    /// Takes more points, and says whether there is [`news`](Self::news).
    pub fn add(&mut self, points: Points<'_>) -> Result<bool> {
        self.timeline.add(points.rows);
        self.atoms.add(points)?;
        if self.conditions.is_empty() {
            let origin = self.timeline.origin();
            let start = |program: &Arc<Program>| Condition {
                source: match program.as_atom() {
                    Some(atom) => Source::Atom(atom),
                    None => Source::Temporal(Truths::new(program, origin)),
                },
                news: origin..origin,
            };
            self.conditions = self.programs.iter().map(start).collect();
        }
        let sizes = self.conditions.iter().map(|it| match &it.source {
            Source::Atom(_) => 0,
            Source::Temporal(truths) => truths.size(),
        });
        // An update costs as much as is kept, so it waits for as many points.
        let is_due = self.atoms.points >= sizes.sum();
        if is_due {
            self.update();
        }
        Ok(is_due)
    }

    fn update(&mut self) {
        for Condition { source, news } in &mut self.conditions {
            news.end = self.atoms.ticks().end;
            if let Source::Temporal(truths) = source {
                truths.extend(&self.atoms.holds, news.end);
                news.end = truths.first_open();
            }
        }
    }

    /// Ends the trace at the time `frontier`. All that is left is then news, decided or not.
    pub fn finish(&mut self, frontier: i64, is_timed: bool, truncates: bool) {
        if is_timed {
            self.atoms.hold_until(frontier.saturating_add(1));
        }
        self.update();
        for Condition { source, news } in &mut self.conditions {
            if let Source::Temporal(truths) = source
                && truncates
            {
                truths.truncate();
            }
            news.end = i64::MAX;
        }
    }

    /// The ticks that a formula has newly settled, and the stretches of them in which it holds.
    /// The first and the last of those may reach outside.
    pub fn news(&self, formula: usize) -> (Stretch, &[Stretch]) {
        let Condition { source, news } = &self.conditions[formula];
        let holds = match source {
            Source::Atom(atom) => &self.atoms.holds[*atom],
            Source::Temporal(truths) => touching(truths.stretches(true), news),
        };
        (news.clone(), holds)
    }

    /// It has the rows of the news.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// Forgets the news, and the rows before the tick `wanted`.
    pub fn forget(&mut self, wanted: i64) {
        self.atoms.clear();
        for Condition { source, news } in &mut self.conditions {
            news.start = news.end;
            if let Source::Temporal(truths) = source {
                truths.forget(news.end);
            }
        }
        self.timeline
            .drop_first(self.timeline.axis().rank(wanted, 0));
    }
}
