//! Refuses a sample before it is queued, if it alone makes a margin NaN, as -1 does in `sqrt(x)`.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};

use mstlo_spec::dag::{Dag, NodeId, Role, Term};

use crate::{
    DelayedQualitative, Time,
    dynamic::interpreter,
    dynamic::row_engine::{Refusable, RowEngine},
};

/// For each signal, an engine over the unguarded predicates that read only it. Empty if none has
/// any, and none has states or an integer type.
#[derive(Clone, Default)]
pub(super) struct SampleCheck(Box<[Option<Box<dyn RowEngine<bool>>>]>);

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

impl SampleCheck {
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

fn predicates_of_one_signal(dag: &Dag) -> BTreeMap<usize, Vec<NodeId>> {
    let mut reads: Vec<Reads> = Vec::with_capacity(dag.terms.len());
    for &term in &dag.terms {
        reads.push(match term {
            Term::Signal(signal) => Reads::Signal(signal),
            Term::Param(_) => Reads::More,
            _ if term.remembers() => Reads::More,
            _ => term
                .operands()
                .map(|x| reads[x])
                .fold(Reads::Nothing, Reads::and),
        });
    }
    let typed = (0..dag.signals.len()).filter(|&signal| {
        let signal = &dag.signals[signal];
        signal.is_labelled() || (signal.used && signal.integer.is_some())
    });
    let mut predicates: BTreeMap<_, Vec<NodeId>> =
        typed.map(|signal| (signal, Vec::new())).collect();
    for (id, role) in dag.guards().roles.into_iter().enumerate() {
        let own = dag.nodes[id]
            .terms()
            .map(|x| reads[x])
            .fold(Reads::Nothing, Reads::and);
        if let (Role::Unguarded, Reads::Signal(signal)) = (role, own) {
            predicates.entry(signal).or_default().push(id);
        }
    }
    predicates
}

/// A DAG over `signal` alone, with a property for each predicate.
fn extract(dag: &Dag, signal: usize, predicates: &[NodeId]) -> Dag {
    let mut part = dag.with_roots(predicates);
    part.signals[signal].used = true;
    part.drop_unused_signals();
    part.params.clear();
    part
}
