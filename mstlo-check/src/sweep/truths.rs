//! Where a formula is known to be true and to be false, however its operators nest.
//!
//! Each operator works out its ticks anew from its oldest undecided one, and its operands keep only
//! what that needs. They keep it as stretches, so a long wait in which nothing changes costs nothing.

use std::collections::HashMap;
use std::ops::Not;
use std::sync::Arc;

use mstlo_spec::dag::{Bounds, Dag, Node, NodeId};

use super::stretches::{Stretch, chain, gaps, intersection, replace_from, touching, union};
use crate::subformulas::EVER;

/// An operator's value, or the negation of that.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Operand {
    index: usize,
    is_negated: bool,
}

/// Every program starts with `true`.
const ALWAYS: Operand = Operand {
    index: 0,
    is_negated: false,
};

impl Not for Operand {
    type Output = Self;

    fn not(mut self) -> Self {
        self.is_negated ^= true;
        self
    }
}

#[derive(Clone, Copy)]
enum Operator {
    True,
    /// A formula without a temporal operator, by its index among those given.
    Atom(usize),
    And(Operand, Operand),
    Until(Bounds, Operand, Operand),
    /// One that has no far bound has no near one either.
    Since(Bounds, Operand, Operand),
}

impl Operator {
    fn operands(self) -> Option<[Operand; 2]> {
        match self {
            Self::True | Self::Atom(_) => None,
            Self::And(p, q) | Self::Until(_, p, q) | Self::Since(_, p, q) => Some([p, q]),
        }
    }

    /// The first tick of its operands that its values from `tick` on depend on.
    fn first_read(self, tick: i64) -> i64 {
        match self {
            Self::Since(Bounds { end: Some(far), .. }, ..) => tick.saturating_sub(far),
            Self::True | Self::Atom(_) | Self::And(..) | Self::Until(..) | Self::Since(..) => tick,
        }
    }
}

/// A formula, written with the few operators here.
pub struct Program {
    /// Operands come first.
    operators: Vec<Operator>,
    root: Operand,
}

impl Program {
    /// The formula `root`. `atom` gives the index of a node that has no temporal operator.
    pub fn new(dag: &Dag, root: NodeId, mut atom: impl FnMut(NodeId) -> Option<usize>) -> Self {
        let mut program = Self {
            operators: vec![Operator::True],
            root: ALWAYS,
        };
        let (mut done, mut waiting) = (HashMap::new(), vec![root]);
        while let Some(id) = waiting.pop() {
            let node = dag.nodes[id];
            if done.contains_key(&id) {
                continue;
            } else if let Some(index) = atom(id) {
                done.insert(id, program.add(Operator::Atom(index)));
            } else if let Some(operand) = node.operands().find(|p| !done.contains_key(p)) {
                waiting.extend([id, operand]);
            } else {
                done.insert(id, program.translate(node, |p| done[&p]));
            }
        }
        program.root = done[&root];
        program
    }

    /// The index of the atom that is all of the formula, if one is.
    pub fn as_atom(&self) -> Option<usize> {
        match self.operators[self.root.index] {
            Operator::Atom(atom) if !self.root.is_negated => Some(atom),
            _ => None,
        }
    }

    fn translate(&mut self, node: Node, of: impl Fn(NodeId) -> Operand) -> Operand {
        match node {
            Node::Not(p) => !of(p),
            Node::And(p, q) => self.add(Operator::And(of(p), of(q))),
            Node::Or(p, q) => !self.add(Operator::And(!of(p), !of(q))),
            Node::Globally(bounds, p) => !self.add(Operator::Until(bounds, ALWAYS, !of(p))),
            Node::Eventually(bounds, p) => self.add(Operator::Until(bounds, ALWAYS, of(p))),
            Node::Until(bounds, p, q) => self.add(Operator::Until(bounds, of(p), of(q))),
            Node::Historically(bounds, p) => !self.since(bounds, ALWAYS, !of(p)),
            Node::Once(bounds, p) => self.since(bounds, ALWAYS, of(p)),
            Node::Since(bounds, p, q) => self.since(bounds, of(p), of(q)),
            Node::Const(_) | Node::Compare(..) | Node::Flag(_) => unreachable!("it is an atom"),
        }
    }

    fn since(&mut self, bounds: Bounds, p: Operand, q: Operand) -> Operand {
        let (None, Some((lead_in, jump))) = (bounds.end, bounds.split_start()) else {
            return self.add(Operator::Since(bounds, p, q));
        };
        let whole = self.add(Operator::Since(EVER, p, q));
        let held = !self.add(Operator::Since(lead_in, ALWAYS, !p));
        let then = self.add(Operator::Since(jump, ALWAYS, whole));
        self.add(Operator::And(held, then))
    }

    fn add(&mut self, operator: Operator) -> Operand {
        self.operators.push(operator);
        Operand {
            index: self.operators.len() - 1,
            is_negated: false,
        }
    }
}

/// What is known of one operator.
#[derive(Clone)]
struct Known {
    holds: Vec<Stretch>,
    fails: Vec<Stretch>,
    /// The oldest undecided tick, or the end.
    first_open: i64,
}

impl Known {
    /// Moves `first_open` past the ticks that are now decided.
    fn settle(&mut self) {
        let ticks = self.first_open..i64::MAX;
        let mut sets = [&self.holds, &self.fails].map(|set| touching(set, &ticks));
        while let Some(set) =
            (sets.iter_mut()).find(|set| set.first().is_some_and(|it| it.start <= self.first_open))
        {
            (self.first_open, *set) = (set[0].end, &set[1..]);
        }
    }
}

/// What is known of a formula on one trace.
#[derive(Clone)]
pub struct Truths {
    program: Arc<Program>,
    /// For each operator.
    known: Vec<Known>,
    /// The ticks of the trace so far.
    trace: Stretch,
}

impl Truths {
    /// For a trace whose first tick is `origin`.
    pub fn new(program: &Arc<Program>, origin: i64) -> Self {
        let nothing = Known {
            holds: Vec::new(),
            fails: Vec::new(),
            first_open: origin,
        };
        Self {
            program: program.clone(),
            known: vec![nothing; program.operators.len()],
            trace: origin..origin,
        }
    }

    /// The stretches in which the formula is known to have `value`.
    pub fn stretches(&self, value: bool) -> &[Stretch] {
        self.of(self.program.root, value)
    }

    /// The formula's oldest undecided tick, or the end of the trace so far.
    pub fn first_open(&self) -> i64 {
        self.known[self.program.root.index].first_open
    }

    fn of(&self, operand: Operand, value: bool) -> &[Stretch] {
        let known = &self.known[operand.index];
        match value != operand.is_negated {
            true => &known.holds,
            false => &known.fails,
        }
    }

    /// Takes the trace up to the tick `end`, given where each atom holds in its new ticks.
    pub fn extend(&mut self, atoms: &[Vec<Stretch>], end: i64) {
        self.trace.end = end;
        self.decide(atoms, i64::MAX);
    }

    /// Decides every tick, by cutting the windows at the end of the trace.
    pub fn truncate(&mut self) {
        self.decide(&[], self.trace.end);
    }

    /// Anything may happen from the end of the trace until `limit`.
    fn decide(&mut self, atoms: &[Vec<Stretch>], limit: i64) {
        for index in 0..self.known.len() {
            let ticks = self.known[index].first_open..self.trace.end;
            if !ticks.is_empty() {
                let [holds, fails] = self.evaluate(index, atoms, &ticks, limit);
                let known = &mut self.known[index];
                replace_from(&mut known.holds, &holds, &ticks);
                replace_from(&mut known.fails, &fails, &ticks);
                known.settle();
            }
        }
    }

    /// Where an operator holds and fails. Only what lies in `ticks` counts.
    fn evaluate(
        &self,
        index: usize,
        atoms: &[Vec<Stretch>],
        ticks: &Stretch,
        limit: i64,
    ) -> [Vec<Stretch>; 2] {
        let operator = self.program.operators[index];
        let read = operator.first_read(ticks.start).max(self.trace.start)..limit;
        let sure = |operand, value| touching(self.of(operand, value), &read);
        let (is_past, bounds, p, q) = match operator {
            Operator::True => return [vec![ticks.clone()], Vec::new()],
            Operator::Atom(atom) => {
                let holds = touching(&atoms[atom], ticks);
                return [holds.to_vec(), gaps(holds, ticks)];
            }
            Operator::And(p, q) => {
                let holds = intersection(sure(p, true), sure(q, true));
                return [holds, union(sure(p, false), sure(q, false))];
            }
            // Of `F` without a bound, only the last tick at which its operand can hold matters.
            Operator::Until(Bounds { start, end: None }, ALWAYS, q) => {
                let holds = sure(q, true)
                    .last()
                    .map(|it| i64::MIN..it.end.saturating_sub(start));
                let never = sure(q, false).last().filter(|it| it.end == limit);
                let fails_from = never.map_or(limit, |it| it.start).saturating_sub(start);
                let fails = (limit != i64::MAX).then_some(fails_from..i64::MAX);
                return [holds, fails].map(Vec::from_iter);
            }
            Operator::Until(bounds, p, q) => (false, bounds, p, q),
            Operator::Since(bounds, p, q) => (true, bounds, p, q),
        };
        // Without a bound, its own value at the tick before stands for all that is forgotten.
        let before = ticks.start.saturating_sub(1)..ticks.start;
        let is_carried = is_past
            && bounds.end.is_none()
            && !touching(&self.known[index].holds, &before).is_empty();
        let apply = |p: &[Stretch], q: &[Stretch]| match is_carried {
            true => chain(is_past, bounds, p, &union(std::slice::from_ref(&before), q)),
            false => chain(is_past, bounds, p, q),
        };
        let possible = |operand| gaps(sure(operand, false), &read);
        let fails = gaps(&apply(&possible(p), &possible(q)), ticks);
        [apply(sure(p, true), sure(q, true)), fails]
    }

    /// Forgets all but what later ticks depend on, and the formula's own values from `wanted` on.
    pub fn forget(&mut self, wanted: i64) {
        let own = self.known.iter().map(|it| it.first_open.saturating_sub(1));
        let mut needed = Vec::from_iter(own);
        needed[self.program.root.index] = needed[self.program.root.index].min(wanted);
        for (operator, known) in self.program.operators.iter().zip(&self.known) {
            for operand in operator.operands().into_iter().flatten() {
                let first = operator.first_read(known.first_open);
                needed[operand.index] = needed[operand.index].min(first);
            }
        }
        for (known, first) in self.known.iter_mut().zip(needed) {
            for set in [&mut known.holds, &mut known.fails] {
                set.drain(..set.partition_point(|it| it.end <= first));
            }
        }
    }

    /// The undecided ticks of the formula that wait on an operator without a bound.
    pub fn waiting(&self) -> Vec<Stretch> {
        let mut waiting: Vec<Vec<Stretch>> = Vec::new();
        for (&operator, known) in self.program.operators.iter().zip(&self.known) {
            let open = gaps(
                &union(&known.holds, &known.fails),
                &(known.first_open..self.trace.end),
            );
            let through = |is_past, bounds: Bounds, p: Operand, q: Operand| {
                let all = [self.trace.clone()];
                let of_p = chain(
                    is_past,
                    Bounds { start: 0, ..bounds },
                    &all,
                    &waiting[p.index],
                );
                union(&of_p, &chain(is_past, bounds, &all, &waiting[q.index]))
            };
            let causes = match operator {
                Operator::True | Operator::Atom(_) => Vec::new(),
                Operator::And(p, q) => union(&waiting[p.index], &waiting[q.index]),
                Operator::Until(Bounds { end: None, .. }, ..) => open.clone(),
                Operator::Until(bounds, p, q) => through(false, bounds, p, q),
                Operator::Since(bounds, p, q) => through(true, bounds, p, q),
            };
            waiting.push(intersection(&open, &causes));
        }
        waiting.swap_remove(self.program.root.index)
    }

    /// The ends of every stretch that it keeps.
    pub fn edges(&self) -> impl Iterator<Item = i64> {
        let sets = self.known.iter().flat_map(|it| [&it.holds, &it.fails]);
        sets.flatten().flat_map(|it| [it.start, it.end])
    }

    /// How many stretches it keeps.
    pub fn size(&self) -> usize {
        let sizes = self.known.iter().map(|it| it.holds.len() + it.fails.len());
        sizes.sum()
    }
}
