//! Whether a row at which some predicate is undefined is refused.

use alloc::{boxed::Box, vec, vec::Vec};

use mstlo_spec::dag::{self, Dag, Node, Role};

use super::logic::Logic;
use crate::values::guards::Shown;

#[derive(Clone, Copy)]
enum Step {
    /// With its place among the formulas.
    Predicate(Logic, usize),
    Not(usize),
    And(usize, usize),
    Or(usize, usize),
    Temporal,
}

#[derive(Clone)]
pub(super) struct Guards {
    /// The predicates that nothing can guard, each with its place among the formulas.
    unguarded: Box<[(Logic, usize)]>,
    steps: Box<[Step]>,
    /// The steps that must not be undefined.
    exposed: Box<[usize]>,
    shown: Box<[Shown<usize>]>,
}

impl Guards {
    /// `formulas` has the step and the place of each node without a temporal operator.
    pub fn new(dag: &Dag, guards: &dag::Guards, formulas: &[Option<(Logic, usize)>]) -> Self {
        let index = |node| guards.needed.partition_point(|&earlier| earlier < node);
        let step = |&id: &usize| match (dag.nodes[id], formulas[id]) {
            (Node::Not(p), _) => Step::Not(index(p)),
            (Node::And(p, q), _) => Step::And(index(p), index(q)),
            (Node::Or(p, q), _) => Step::Or(index(p), index(q)),
            (_, Some((logic, place))) => Step::Predicate(logic, place),
            (_, None) => Step::Temporal,
        };
        let unguarded = formulas
            .iter()
            .zip(&guards.roles)
            .filter(|it| *it.1 == Role::Unguarded);
        let unguarded: Vec<_> = unguarded.filter_map(|it| *it.0).collect();
        Self {
            unguarded: unguarded.into(),
            steps: guards.needed.iter().map(step).collect(),
            exposed: guards.exposed.iter().copied().map(index).collect(),
            shown: vec![Shown::Open; guards.needed.len()].into(),
        }
    }

    /// The place of an undefined predicate that nothing can guard.
    pub fn unguarded(&self, numbers: &[f64]) -> Option<usize> {
        let found = self
            .unguarded
            .iter()
            .find(|(logic, _)| logic.compare(numbers).0.is_nan());
        found.map(|&(_, place)| place)
    }

    /// The place of an undefined predicate that no guard covers at this row.
    pub fn uncovered(&mut self, numbers: &[f64]) -> Option<usize> {
        let shown = &mut *self.shown;
        for (index, &step) in self.steps.iter().enumerate() {
            shown[index] = match step {
                Step::Predicate(logic, place) => {
                    let (margin, holds) = logic.compare(numbers);
                    Shown::of(margin.is_nan(), holds, place)
                }
                Step::Not(p) => shown[p].negated(),
                Step::And(p, q) => shown[p].and(shown[q]),
                Step::Or(p, q) => shown[p].or(shown[q]),
                Step::Temporal => Shown::Open,
            };
        }
        self.exposed.iter().find_map(|&index| match shown[index] {
            Shown::Undefined(place) => Some(place),
            _ => None,
        })
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.unguarded)
            + size_of_val(&*self.steps)
            + size_of_val(&*self.exposed)
            + size_of_val(&*self.shown)
    }
}
