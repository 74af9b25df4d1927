//! Refuses a sample before it is queued, if it alone makes a margin NaN, as -1 does in `sqrt(x)`.

use alloc::{
    boxed::Box,
    collections::{BTreeMap, BTreeSet},
    string::String,
    vec,
    vec::Vec,
};

use mstlo_spec::dag::{Comparison, Dag, Node, Property, Term, TermId};

use crate::{
    DelayedQualitative, Time,
    dynamic::interpreter,
    dynamic::row_engine::{Refusable, RowEngine},
};

/// For each signal, an engine over the predicates that read only it. Empty if none has any.
#[derive(Clone, Default)]
pub(super) struct Screen(Box<[Option<Box<dyn RowEngine<bool>>>]>);

type Predicate = (Comparison, TermId, TermId);

/// What a term depends on.
#[derive(Clone, Copy, PartialEq)]
enum Reads {
    Nothing,
    Signal(usize),
    More,
}

impl Reads {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, only) | (only, Self::Nothing) => only,
            _ if self == other => self,
            _ => Self::More,
        }
    }
}

impl Screen {
    pub fn new(dag: &Dag) -> Self {
        let predicates = predicates_of_one_signal(dag);
        if predicates.is_empty() {
            return Self::default();
        }
        let engine = |signal| {
            let dag = extract(dag, signal, predicates.get(&signal)?);
            let engine = interpreter::build::<DelayedQualitative>(&dag, usize::MAX);
            Some(engine.expect("predicates hold no state"))
        };
        Self((0..dag.signals.len()).map(engine).collect())
    }

    #[inline]
    pub fn check(&mut self, signal: usize, value: f64, time: Time) -> Refusable {
        match self.0.get_mut(signal) {
            Some(Some(engine)) => engine.check_values(time, &[value], &[]),
            _ => Ok(()),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        let engines = self.0.iter().flatten();
        size_of_val(&*self.0) + engines.map(|e| e.usage().heap_bytes).sum::<usize>()
    }
}

/// Leaves out comparisons of a signal with a finite number, whose margin is never NaN.
fn predicates_of_one_signal(dag: &Dag) -> BTreeMap<usize, Vec<Predicate>> {
    let mut reads: Vec<Reads> = Vec::with_capacity(dag.terms.len());
    for term in &dag.terms {
        reads.push(match *term {
            Term::Const(_) => Reads::Nothing,
            Term::Signal(signal) => Reads::Signal(signal),
            Term::Param(_) => Reads::More,
            Term::Unary(_, x) => reads[x],
            Term::Binary(_, x, y) => reads[x].and(reads[y]),
        });
    }
    let mut predicates = BTreeMap::<usize, Vec<Predicate>>::new();
    for node in &dag.nodes {
        let Node::Compare(comparison, l, r) = *node else {
            continue;
        };
        match (dag.terms[l], dag.terms[r], reads[l].and(reads[r])) {
            (Term::Signal(_), Term::Const(c), _) | (Term::Const(c), Term::Signal(_), _)
                if c.is_finite() => {}
            (.., Reads::Signal(signal)) => {
                (predicates.entry(signal).or_default()).push((comparison, l, r));
            }
            _ => {}
        }
    }
    predicates
}

/// A DAG over `signal` alone, with a property for each predicate.
fn extract(dag: &Dag, signal: usize, predicates: &[Predicate]) -> Dag {
    let mut kept = BTreeSet::new();
    let mut unvisited: Vec<TermId> = predicates.iter().flat_map(|&(_, l, r)| [l, r]).collect();
    while let Some(term) = unvisited.pop() {
        match (kept.insert(term), dag.terms[term]) {
            (true, Term::Unary(_, x)) => unvisited.push(x),
            (true, Term::Binary(_, x, y)) => unvisited.extend([x, y]),
            _ => {}
        }
    }
    let kept: Vec<TermId> = kept.into_iter().collect();
    let new = |old: TermId| kept.partition_point(|&term| term < old);
    let term = |&old: &TermId| match dag.terms[old] {
        Term::Signal(_) => Term::Signal(0),
        Term::Unary(op, x) => Term::Unary(op, new(x)),
        Term::Binary(op, x, y) => Term::Binary(op, new(x), new(y)),
        constant => constant,
    };
    let node = |&(comparison, l, r): &Predicate| Node::Compare(comparison, new(l), new(r));
    let property = |root| Property {
        name: String::new(),
        doc: String::new(),
        text: String::new(),
        root,
        horizon: Some(0),
    };
    Dag {
        single_precision: dag.single_precision,
        signals: vec![dag.signals[signal].clone()],
        terms: kept.iter().map(term).collect(),
        nodes: predicates.iter().map(node).collect(),
        properties: (0..predicates.len()).map(property).collect(),
        ..Dag::default()
    }
}
