//! Judges the properties of a spec on one trace.

mod codes;
mod ledger;
mod past;
mod probes;
mod question;
#[cfg(test)]
mod tests;
mod vacuity;

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::{Batch, TimeStyle};
use mstlo_spec::dag::Node;

pub use self::codes::CODES;
use self::ledger::{Ending, Ledger};
use self::past::Past;
use self::question::{Scope, ask};
use self::vacuity::{Vacuity, Watchlist, empty_window};
use crate::options::{At, Options};
use crate::outcome::{PropertyOutcome, Status};
use crate::render::prose;
use crate::shifts;
use crate::spec::Spec;
use crate::subformulas::Builder;
use crate::sweep::{Detail, Pace, Piece, Route, Sink, Sweep};

/// All that can be worked out before a trace is read.
#[derive(Clone)]
pub struct Brief {
    route: Arc<Route>,
    scopes: Vec<Scope>,
    watchlist: Arc<Watchlist>,
    /// It has seen no row, unless a judge owns it.
    past: Option<Past>,
}

impl Brief {
    /// It fails if the spec's windows pass its state limit.
    pub fn new(spec: &Spec, options: &Options, pace: Pace) -> Result<Self> {
        Self::with_lead(spec, options, pace, 0)
    }

    fn with_lead(spec: &Spec, options: &Options, pace: Pace, lead: i64) -> Result<Self> {
        let mut dag = Builder::new(spec.flat.clone());
        let (properties, horizons) = (spec.dag.properties.iter(), spec.dag.horizons());
        let (formulas, scopes): (Vec<_>, Vec<_>) = properties
            .map(|property| ask(spec, options, &mut dag, property, &horizons, lead))
            .unzip();
        let route = Route::new(spec, &dag.dag, formulas, Detail::Lowest, pace)?;
        // Its warnings come at the end, so it need not keep up with a live log.
        let pace = if pace == Pace::Live { Pace::Bulk } else { pace };
        let skips = |&scope: &Scope| scope == Scope::FirstRow && options.at != At::Start;
        let skipped = Vec::from_iter(
            scopes
                .iter()
                .map(|it| skips(it).then_some(lead + 1..i64::MAX)),
        );
        Ok(Self {
            watchlist: Arc::new(Watchlist::new(spec, dag, &route.formulas, &skipped, pace)?),
            route: Arc::new(route),
            scopes,
            past: Past::new(spec)?,
        })
    }
}

/// The judging of one trace.
pub struct Judge<'a> {
    sweep: Sweep,
    books: Books<'a>,
    vacuity: Vacuity,
    brief: Brief,
    /// The stated time of the first row, and the end of its tick.
    first_row: Range<i64>,
}

struct Books<'a> {
    spec: &'a Spec,
    options: &'a Options,
    style: TimeStyle,
    /// One for each property.
    ledgers: Vec<Ledger>,
}

impl Sink for Books<'_> {
    #[inline]
    fn take(&mut self, formula: usize, piece: &Piece) {
        self.ledgers[formula].take(piece);
    }

    #[inline]
    fn needs_known_at(&self, formula: usize, piece: &Piece, may_go_on: bool) -> bool {
        self.ledgers[formula].needs_known_at(piece, may_go_on)
    }

    fn lists_more(&self, formula: usize) -> bool {
        self.ledgers[formula].lists_more()
    }

    fn alarm(&mut self, formula: usize, from: i64, now: i64) {
        if let Some(on_alarm) = &self.options.on_alarm {
            let name = &self.spec.dag.properties[formula].name;
            on_alarm(prose::alarm(name, from, now, self.style));
        }
    }
}

impl<'a> Judge<'a> {
    /// A judge of the trace whose rows start with those of `first`, which it is still to be given.
    pub fn new(
        spec: &'a Spec,
        options: &'a Options,
        brief: &Brief,
        max_listed: usize,
        first: &Batch,
    ) -> Result<Self> {
        let is_everywhere = |&scope: &Scope| scope == Scope::Everywhere;
        let brief = match shifts::lead(first) {
            lead @ 1.. if !brief.scopes.iter().all(is_everywhere) => {
                Brief::with_lead(spec, options, brief.route.pace, lead)?
            }
            _ => brief.clone(),
        };
        let ledger = |&scope: &Scope| Ledger::new(scope, options, max_listed);
        let start = first.stated_time(0);
        Ok(Self {
            sweep: Sweep::new(&brief.route)?,
            books: Books {
                spec,
                options,
                style: first.style,
                ledgers: brief.scopes.iter().map(ledger).collect(),
            },
            vacuity: Vacuity::new(&brief.watchlist)?,
            first_row: start..start.saturating_add(spec.nanos(1)),
            brief,
        })
    }

    /// Takes the rows of a batch, of which there are some, and adds the columns of the functions of
    /// the past to it.
    pub fn add(&mut self, batch: &mut Batch) -> Result<()> {
        if let Some(past) = &mut self.brief.past {
            past.extend(batch, &self.books.spec.params)?;
        }
        self.sweep.add(batch, &mut self.books)?;
        self.vacuity.add(batch)
    }

    /// Holds the last row through `time`.
    pub fn advance(&mut self, time: i64) -> Result<()> {
        self.sweep.advance(time, &mut self.books)?;
        self.vacuity.advance(time)
    }

    /// Each property's outcome.
    pub fn finish(mut self) -> Result<Vec<PropertyOutcome>> {
        self.sweep.finish(&mut self.books)?;
        self.vacuity.finish()?;
        let Books { spec, ledgers, .. } = self.books;
        let outcomes = ledgers.into_iter().enumerate().map(|(index, mut ledger)| {
            let (property, ticks) = (
                &spec.dag.properties[index],
                &self.brief.route.formulas[index].ticks,
            );
            let mut outcome = ledger.finish(&Ending {
                first_row: self.first_row.clone(),
                wanted_ticks: ticks.end.abs_diff(ticks.start),
                truncates: spec.truncates,
            });
            outcome.name.clone_from(&property.name);
            let is_violated = outcome.status == Status::Violated;
            let mut untested = self.vacuity.untested(index, &ledger, is_violated);
            if outcome.status == Status::Holds && !ledger.has_ticks() {
                untested.push(empty_window(&spec.dag, property.root));
            }
            let is_always = matches!(spec.dag.nodes[property.root], Node::Globally(..));
            outcome.tested = untested.is_empty() && (ledger.has_decided() || is_always);
            let warnings = untested
                .into_iter()
                .chain(self.vacuity.first_row_warning(index));
            warnings.for_each(|warning| outcome.warn(warning));
            outcome
        });
        Ok(outcomes.collect())
    }
}
