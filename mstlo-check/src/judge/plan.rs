//! What is worked out for a cohort before it has a row.

use std::sync::Arc;

use anyhow::Result;
use mstlo_spec::dag::{Node, Property};

use super::headroom::Headroom;
use super::past::Past;
use super::question::{Scope, ask, scope};
use super::screen::Screen;
use super::triggers::{Implication, Triggers};
use super::vacuity::VacuityPlan;
use crate::options::{At, Options};
use crate::spec::Spec;
use crate::subformulas::Builder;
use crate::sweep::{ALWAYS, Detail, Formula, Pace, Route};

/// All that can be worked out before a cohort has a row. A judge takes a clone for its trace.
#[derive(Clone)]
pub struct CohortPlan {
    /// Its first formulas are those of the properties. Then come those of headrooms, and last the
    /// implications that only have to say where they are undecided.
    pub route: Arc<Route>,
    /// For each formula.
    pub scopes: Vec<Scope>,
    /// For each property, the formula whose worst margin is its headroom; empty if none is wanted.
    pub headrooms: Vec<usize>,
    pub vacuity: Arc<VacuityPlan>,
    pub screen: Option<Arc<Screen>>,
    pub past: Option<Past>,
    pub triggers: Option<Triggers>,
}

impl CohortPlan {
    /// For traces whose first row lies `lead` ticks before its stated time. It fails if the spec's
    /// windows pass its state limit.
    pub fn new(
        spec: &Spec,
        options: &Options,
        pace: Pace,
        verdicts_only: bool,
        lead: i64,
    ) -> Result<Self> {
        let (mut dag, horizons) = (Builder::new(spec.flat.clone()), spec.dag.horizons());
        let (properties, count) = (&spec.dag.properties, spec.dag.properties.len());
        let (mut scopes, mut formulas) = (Vec::new(), Vec::new());
        for property in properties {
            let scope = scope(spec, options, property, &horizons);
            formulas.push(ask(options, &mut dag, property, scope, lead));
            scopes.push(scope);
        }
        let (mut headroom, mut headrooms) = (Headroom::default(), Vec::new());
        let detailed = || properties.iter().enumerate().filter(|_| !verdicts_only);
        for (index, property) in detailed() {
            let root = headroom.of(&mut dag, property.root);
            if root == property.root {
                headrooms.push(index);
            } else {
                headrooms.push(formulas.len());
                let rewritten = Property {
                    root,
                    ..property.clone()
                };
                formulas.push(ask(options, &mut dag, &rewritten, scopes[index], lead));
                scopes.push(scopes[index]);
            }
        }
        let (mut details, mut implications) = (vec![Detail::Lowest; count], Vec::new());
        details.resize(formulas.len(), Detail::Worst);
        for (index, property) in detailed() {
            let (node, window) = match spec.dag.nodes[property.root] {
                Node::Globally(window, p) => (p, Some(window)),
                _ => (property.root, None),
            };
            if spec.dag.as_implication(node).is_none() {
                continue;
            }
            let (mut ticks, mut ledger) = (formulas[index].ticks.clone(), index);
            if let (Some(window), Scope::Everywhere) = (window, scopes[index]) {
                (ticks, ledger) = (window.start..ALWAYS.end, formulas.len());
                formulas.push(Formula {
                    node,
                    rows_only: false,
                    ..formulas[index].clone()
                });
                scopes.push(Scope::Everywhere);
            }
            implications.push(Implication {
                property: index,
                node,
                ticks,
                ledger,
            });
        }
        details.resize(formulas.len(), Detail::Undecided);
        let route = match Route::with_details(spec, &dag.dag, formulas, details, pace) {
            // The verdicts alone may fit.
            Err(_) if !verdicts_only => return Self::new(spec, options, pace, true, lead),
            route => route?,
        };

        // Its warnings come at the end, so it need not keep up with a live log.
        let pace = if pace == Pace::Live { Pace::Bulk } else { pace };
        let skips = |scope| scope == Scope::FirstRow && options.at != At::Start;
        let skipped = |property: usize| skips(scopes[property]).then_some(lead + 1..ALWAYS.end);
        let vacuity = VacuityPlan::new(spec, dag, &route.formulas[..count], skipped, pace)?;
        Ok(Self {
            vacuity: Arc::new(vacuity),
            route: Arc::new(route),
            scopes,
            headrooms,
            screen: Screen::new(&spec.flat).map(Arc::new),
            past: Past::new(spec)?,
            triggers: Triggers::new(spec, &implications),
        })
    }
}
