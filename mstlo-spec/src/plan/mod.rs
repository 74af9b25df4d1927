//! How a DAG runs on a stream: which kernels it needs, how they connect and how much they hold.
//!
//! The code generator and the interpreter both follow a [`Plan`], so they differ only in when
//! they read it. `docs/architecture.md` explains the method.

mod changes;
mod deciders;
mod extent;
mod footprint;
mod ops;
mod pipeline;
mod rules;
mod strips;

pub use footprint::{Footprint, TooLarge};
pub use ops::{Group, Kernel, Op, OpId, Output, Pipeline, Step};
pub use rules::{Capacity, Decider, DeciderId, Deciders, Edge, Queue, Rule};
pub use strips::{StripOp, StripStep, Wire, strip_steps};

use crate::dag::{Dag, Node, NodeId, Timing};

/// Everything that the streaming engines need to know about a spec, beyond its predicates.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The largest formulas without a temporal operator. They are computed, and checked for NaN,
    /// before a row changes any state.
    pub atoms: Vec<NodeId>,
    /// The delayed semantics and RoSI. Its outputs are the properties.
    pub delayed: Pipeline,
    /// The eager semantics' formulas that do not look ahead. Its outputs are leaf deciders.
    pub leaves: Pipeline,
    /// The rest of the eager semantics.
    pub eager: Deciders,
    /// The longest finite horizon of a property, in ticks.
    pub horizon: i64,
    /// How many ticks past the frontier the delayed pipeline must run to settle every property.
    pub drain: i64,
    /// The most rows that can await a verdict; 0 if that has no bound.
    pub rows: usize,
}

impl Plan {
    /// Plans a DAG that was lowered for streaming.
    ///
    /// # Panics
    /// If an unbounded future operator is inside a temporal operator.
    pub fn new(dag: &Dag) -> Self {
        let classes = classify(dag);
        let atoms = find_atoms(dag, &classes);
        let (delayed, drain) = pipeline::delayed(dag, &classes, &atoms);
        let (leaves, eager) = deciders::plan(dag, &classes, &atoms);
        let horizons = dag.properties.iter().filter_map(|p| p.horizon);
        let horizon = horizons.max().unwrap_or(0);
        let rows = match dag.timing {
            Timing::Clocked { .. } => slots(horizon + 1),
            Timing::Timed { min_gap: Some(gap) } if horizon > 0 => slots(horizon / gap + 2),
            Timing::Timed { min_gap: Some(_) } => 1,
            Timing::Timed { min_gap: None } => 0,
        };
        Self {
            atoms,
            delayed,
            leaves,
            eager,
            horizon,
            drain,
            rows,
        }
    }

    /// The plan for a monitor of spans or alarms, in which no timed row awaits a verdict.
    #[must_use]
    pub fn for_spans(mut self, dag: &Dag) -> Self {
        if matches!(dag.timing, Timing::Timed { .. }) {
            self.rows = 0;
        }
        self
    }
}

/// What a formula depends on. Each class may have operands of the earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    /// The present row alone.
    Stateless,
    /// Earlier rows too.
    Past,
    /// Later rows too, up to a horizon.
    Future,
    /// All later rows. It is answered for the first row only.
    Endless,
}

fn classify(dag: &Dag) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::with_capacity(dag.nodes.len());
    for &node in &dag.nodes {
        let below = node.operands().map(|p| classes[p]).max();
        let below = below.unwrap_or(Class::Stateless);
        let own = match node.bounds() {
            None => Class::Stateless,
            Some(_) if !node.looks_ahead() => Class::Past,
            Some(bounds) if bounds.end.is_some() => Class::Future,
            Some(_) => Class::Endless,
        };
        assert!(
            own == Class::Stateless || below != Class::Endless,
            "lowering for a stream refuses nested unbounded operators"
        );
        classes.push(own.max(below));
    }
    classes
}

/// The nodes up to `class` that are a property or an operand of a node above `class`.
fn largest_within(dag: &Dag, classes: &[Class], class: Class) -> Vec<NodeId> {
    let above = (dag.nodes.iter().zip(classes)).filter(|&(_, &own)| own > class);
    let operands = above.flat_map(|(&node, _)| Node::operands(node));
    let roots = dag.properties.iter().map(|property| property.root);
    let mut found: Vec<NodeId> = operands.chain(roots).collect();
    found.retain(|&node| classes[node] <= class);
    found.sort_unstable();
    found.dedup();
    found
}

fn find_atoms(dag: &Dag, classes: &[Class]) -> Vec<NodeId> {
    largest_within(dag, classes, Class::Stateless)
}

/// A count as a capacity. One that does not fit is caught by the state limit.
fn slots(count: i64) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}
