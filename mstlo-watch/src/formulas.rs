//! The formulas that are evaluated for one property: the one that is judged, and its causes.

use std::collections::HashMap;

use mstlo_spec::dag::{
    Bounds, Dag, MAX_REACH, Node, NodeId, Property, Signal, SignalKind, Term, TermId, Timing,
};

/// The most parts of a formula that are looked at for the causes of a failure.
const MAX_PARTS: usize = 400;

/// One property, on its own.
pub(crate) struct Formulas {
    /// Its first property is the formula that is judged. If there are several causes, each has one
    /// more, which is false where the first is false for that cause.
    ///
    /// It is numbered in the order of the formula, so that it is the same in any spec. All its
    /// signals are plain numbers.
    pub dag: Dag,
    /// The positions of its signals and its params in the whole spec.
    pub signals: Vec<usize>,
    pub params: Vec<usize>,
    /// The text of each cause.
    pub causes: Vec<String>,
    /// The ticks after its start at which the formula is judged.
    pub ticks: Bounds,
    /// How many ticks it looks ahead, if that has a bound.
    pub horizon: Option<i64>,
}

impl Formulas {
    /// `horizons` and `texts` are those of the spec's nodes. It judges what a check of a log would.
    ///
    /// # Errors
    ///
    /// Why the property cannot be watched.
    pub fn new(
        spec: &Dag,
        horizons: &[Option<i64>],
        texts: &[Option<String>],
        property: &Property,
    ) -> Result<Self, &'static str> {
        let (everywhere, first_row) = (
            Bounds {
                start: 0,
                end: None,
            },
            Bounds::between(0, 0),
        );
        let trigger = spec.as_implication(property.root).map(|(left, _)| left);
        let is_everywhere =
            property.horizon.is_some() || trigger.is_some_and(|it| horizons[it].is_some());
        let (root, ticks) = match spec.nodes[property.root] {
            _ if is_everywhere => (property.root, everywhere),
            Node::Globally(bounds, p) => (p, bounds),
            _ => (property.root, first_row),
        };
        let nodes = operands_first([root], |id| spec.nodes[id].operands().collect());
        let mut formulas = Self::copy(spec, &nodes, ticks);
        formulas.horizon = horizons[root];
        let dag = &mut formulas.dag;
        let own_root = dag.nodes.len() - 1;
        let mut causes = causes(dag, own_root, &mut { MAX_PARTS });
        if causes.len() == 1 {
            causes[0].probe = own_root;
        }
        let text = |cause: &Cause| {
            let written = texts[nodes[cause.part]].clone();
            written.unwrap_or_else(|| spec.describe(nodes[cause.part]))
        };
        formulas.causes = causes.iter().map(text).collect();
        for signal in &mut dag.signals {
            signal.kind = SignalKind::Number;
        }
        let steps_at_every_row = |term| dag.samples_of(term).is_some_and(|it| it.is_empty());
        if (0..dag.terms.len()).any(steps_at_every_row) {
            return Err(
                "a `previous` of no signal steps at every row of a log, and a watch has no such rows",
            );
        }
        if !dag.has_past_functions() {
            // A clocked engine has room for every tick of a window, and takes every tick in turn. A
            // timed one whose nanoseconds are the ticks has the same operators.
            dag.timing = Timing::Timed { min_gap: None };
        }
        if horizons[root].is_none() && (ticks != first_row || has_nested_unbounded(dag)) {
            bound_every_window(dag)?;
        }
        let probes = causes
            .iter()
            .map(|it| it.probe)
            .filter(|_| causes.len() > 1);
        let roots: Vec<NodeId> = [own_root].into_iter().chain(probes).collect();
        let own_horizons = dag.horizons();
        let properties = roots.iter().enumerate().map(|(index, &root)| Property {
            name: index.to_string(),
            doc: String::new(),
            text: String::new(),
            root,
            horizon: own_horizons[root],
            is_guarded: index > 0,
        });
        dag.properties = properties.collect();
        dag.prune();
        Ok(formulas)
    }

    /// These nodes alone, in this order.
    fn copy(spec: &Dag, nodes: &[NodeId], ticks: Bounds) -> Self {
        let predicates = nodes.iter().flat_map(|&id| spec.nodes[id].terms());
        let terms = operands_first(predicates, |id| spec.terms[id].operands().collect());
        let (new_node, new_term) = (positions(nodes), positions(&terms));
        let (mut signals, mut params) = (Numbering::default(), Numbering::default());
        let copy_term = |&id: &TermId| match spec.terms[id] {
            Term::Const(value) => Term::Const(value),
            Term::Signal(it) => Term::Signal(signals.of(it)),
            Term::Half(it, half) => Term::Half(signals.of(it), half),
            Term::Sampled(it) => Term::Sampled(signals.of(it)),
            Term::Age(it) => Term::Age(signals.of(it)),
            Term::Param(it) => Term::Param(params.of(it)),
            Term::Unary(op, x) => Term::Unary(op, new_term[&x]),
            Term::Binary(op, x, y) => Term::Binary(op, new_term[&x], new_term[&y]),
            Term::If(p, x, y) => Term::If(new_term[&p], new_term[&x], new_term[&y]),
            Term::Past(op, x, window) => Term::Past(op, new_term[&x], window),
            Term::Since(op, x, p) => Term::Since(op, new_term[&x], new_term[&p]),
        };
        let terms = terms.iter().map(copy_term).collect();
        let copy_signal = |&it: &usize| Signal {
            doc: String::new(),
            ..spec.signals[it].clone()
        };
        let is_implication = |&own: &NodeId| spec.as_implication(nodes[own]).is_some();
        let copy_node =
            |&id: &NodeId| spec.nodes[id].renumbered(|x| new_term[&x], |p| new_node[&p]);
        let dag = Dag {
            timing: spec.timing,
            single_precision: spec.single_precision,
            signals: signals.old.iter().map(copy_signal).collect(),
            params: params
                .old
                .iter()
                .map(|&it| spec.params[it].clone())
                .collect(),
            terms,
            nodes: nodes.iter().map(copy_node).collect(),
            implications: (0..nodes.len()).filter(is_implication).collect(),
            ..Dag::default()
        };
        Self {
            dag,
            signals: signals.old,
            params: params.old,
            causes: Vec::new(),
            ticks,
            horizon: None,
        }
    }
}

/// Numbers things in the order in which they are first seen.
#[derive(Default)]
struct Numbering {
    old: Vec<usize>,
    new: HashMap<usize, usize>,
}

impl Numbering {
    fn of(&mut self, old: usize) -> usize {
        *self.new.entry(old).or_insert_with(|| {
            self.old.push(old);
            self.old.len() - 1
        })
    }
}

fn positions(ids: &[usize]) -> HashMap<usize, usize> {
    ids.iter().copied().zip(0..).collect()
}

/// All that `roots` reach, from left to right, each once and after its operands.
fn operands_first(
    roots: impl IntoIterator<Item = usize>,
    operands: impl Fn(usize) -> Vec<usize>,
) -> Vec<usize> {
    let mut order = Numbering::default();
    for root in roots {
        let mut path = vec![root];
        while let Some(&id) = path.last() {
            match operands(id)
                .into_iter()
                .find(|it| !order.new.contains_key(it))
            {
                Some(operand) => path.push(operand),
                None => {
                    order.of(id);
                    path.pop();
                }
            }
        }
    }
    order.old
}

/// A part of a formula that it can fail by.
struct Cause {
    part: NodeId,
    /// The formula, with nothing but this part to fail by.
    probe: NodeId,
}

/// `->`, `G` and `H` all distribute over `&&`, so a formula is false just where some probe is.
fn causes(dag: &mut Dag, id: NodeId, budget: &mut usize) -> Vec<Cause> {
    *budget = budget.saturating_sub(1);
    let node = dag.nodes[id];
    let inner = match node {
        _ if *budget == 0 => None,
        Node::And(p, q) if !is_one_operator(dag, p, q) => {
            let mut both = causes(dag, p, budget);
            both.extend(causes(dag, q, budget));
            return both;
        }
        Node::Globally(_, p) | Node::Historically(_, p) => Some(p),
        _ => dag.as_implication(id).map(|(_, right)| right),
    };
    let Some(inner) = inner else {
        return vec![Cause {
            part: id,
            probe: id,
        }];
    };
    let mut found = causes(dag, inner, budget);
    for cause in &mut found {
        let operand = |p| if p == inner { cause.probe } else { p };
        dag.nodes.push(node.renumbered(|x| x, operand));
        cause.probe = dag.nodes.len() - 1;
    }
    found
}

/// Whether `p && q` is what `rise`, `fall` or `<->` was lowered to.
fn is_one_operator(dag: &Dag, p: NodeId, q: NodeId) -> bool {
    let is_edge = matches!(dag.nodes[q], Node::Once(bounds, _) if bounds == Bounds::between(1, 1));
    let converse = dag.as_implication(q).map(|(left, right)| (right, left));
    is_edge || (converse.is_some() && dag.as_implication(p) == converse)
}

fn has_nested_unbounded(dag: &Dag) -> bool {
    let horizons = dag.horizons();
    let mut temporal = dag.nodes.iter().filter(|node| node.bounds().is_some());
    temporal.any(|node| node.operands().any(|p| horizons[p].is_none()))
}

/// Engines answer an unbounded future operator for the first row only. With a window of years in its
/// place they answer it at every instant, in memory that follows the instants still undecided.
fn bound_every_window(dag: &mut Dag) -> Result<(), &'static str> {
    const YEAR: i64 = 365 * 24 * 3600 * 1_000_000_000;
    if matches!(dag.timing, Timing::Clocked { .. }) {
        return Err(
            "with a period and a function of the past, its unbounded future operator needs a bound",
        );
    }
    let is_unbounded =
        |node: &Node| node.looks_ahead() && node.bounds().is_some_and(|it| it.end.is_none());
    let mut depths: Vec<i64> = Vec::new();
    for node in &dag.nodes {
        let below = node.operands().map(|p| depths[p]).max().unwrap_or(0);
        depths.push(below + i64::from(is_unbounded(node)));
    }
    let width = (MAX_REACH - dag.reach()) / depths.into_iter().max().unwrap_or(1).max(1);
    if width < 9 * YEAR {
        return Err("its unbounded future operators are nested too deeply");
    }
    let unbounded = dag.nodes.iter_mut().filter(|node| is_unbounded(node));
    for bounds in unbounded.filter_map(Node::bounds_mut) {
        bounds.end = Some(bounds.start + width);
    }
    Ok(())
}
