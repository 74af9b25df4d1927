//! What is asked of each property: which formula is judged, and where.

use mstlo_spec::dag::{Node, Property};

use crate::options::{At, Options};
use crate::shifts::{from_start, window_from_start};
use crate::spec::Spec;
use crate::subformulas::Builder;
use crate::sweep::{ALWAYS, FIRST_TICK, Formula};

/// How a formula's values make up a property's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// They are the property's own.
    Everywhere,
    /// Its one value is the property's at the first row.
    FirstRow,
    /// The property is `G` of it at the first row, and its ticks are that window.
    Window,
}

/// Where a property is judged, given each node's horizon.
pub fn scope(
    spec: &Spec,
    options: &Options,
    property: &Property,
    horizons: &[Option<i64>],
) -> Scope {
    let trigger = spec.dag.as_implication(property.root).map(|(left, _)| left);
    let is_everywhere = property.horizon.is_some()
        || trigger.is_some_and(|left| horizons[left].is_some())
        || (options.unbounded_everywhere && spec.truncates);
    match spec.dag.nodes[property.root] {
        _ if is_everywhere && options.at != At::Start => Scope::Everywhere,
        Node::Globally(..) => Scope::Window,
        _ => Scope::FirstRow,
    }
}

/// The formula to evaluate for a property, on a trace whose first row lies `lead` ticks before
/// its stated time.
pub fn ask(
    options: &Options,
    dag: &mut Builder,
    property: &Property,
    scope: Scope,
    lead: i64,
) -> Formula {
    let (node, ticks) = match (scope, dag.node(property.root)) {
        (Scope::Everywhere, _) => (property.root, ALWAYS),
        (Scope::Window, Node::Globally(bounds, p)) => {
            let window = window_from_start(bounds, lead);
            let end = window.end.map_or(ALWAYS.end, |last| last + 1);
            (p, window.start..end)
        }
        _ => (from_start(dag, property, lead), FIRST_TICK),
    };
    Formula {
        node,
        ticks,
        rows_only: scope == Scope::Everywhere && options.at == At::Rows,
        property: property.name.clone(),
    }
}
