//! What the functions of the past need of a trace, and of memory.

use std::collections::{BTreeSet, HashSet};

use super::{Dag, Motion, Node, NodeId, PastOp, Reads, Signal, SignalKind, Term, TermId, Timing};

/// One function of the past in a DAG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastFunction {
    /// Its own term.
    pub term: TermId,
    /// The ticks of its window; 1 if that has no fixed length.
    pub ticks: i64,
}

impl Dag {
    /// The functions of the past, each after those that it reads.
    pub fn past_functions(&self) -> impl Iterator<Item = PastFunction> {
        let terms = self.terms.iter().enumerate();
        terms.filter(|it| it.1.remembers()).map(|(term, &it)| {
            let ticks = match it {
                Term::Past(_, _, ticks) => ticks,
                _ => 1,
            };
            PastFunction { term, ticks }
        })
    }

    /// The most entries that each function holds; 0 if it needs none, or if that has no bound.
    pub fn past_capacities(&self) -> Vec<usize> {
        let capacities: Vec<i64> = match self.timing {
            Timing::Clocked { .. } => {
                let ticks = |it: PastFunction| it.ticks * i64::from(has_queue(self.terms[it.term]));
                self.past_functions().map(ticks).collect()
            }
            Timing::Timed { min_gap: None } => self.past_functions().map(|_| 0).collect(),
            Timing::Timed { min_gap: Some(gap) } => {
                let moments = self.moments();
                let counts = moments.counts(self, gap);
                let reader = |it: PastFunction| moments.reader(Reads::Term(it.term));
                let readers = self.past_functions().map(reader);
                readers.map(|it| it.map_or(0, |it| counts[it].1)).collect()
            }
        };
        let slots = |count| usize::try_from(count).unwrap_or(usize::MAX);
        capacities.into_iter().map(slots).collect()
    }

    /// The signals whose samples a function is told of, or `None` if it heeds no samples. A
    /// `previous` that reads no signal has an empty list, and steps at every row.
    pub fn samples_of(&self, function: TermId) -> Option<Vec<usize>> {
        match self.terms[function] {
            Term::Sampled(signal) | Term::Age(signal) => return Some(vec![signal]),
            term if self.heeds_samples(term) => {}
            _ => return None,
        }
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![function]);
        while let Some(term) = waiting.pop() {
            waiting.extend(self.terms[term].operands().filter(|&x| seen.insert(x)));
        }
        let signals = seen.into_iter().filter_map(|x| self.terms[x].signal());
        Some(BTreeSet::from_iter(signals).into_iter().collect())
    }

    fn heeds_samples(&self, term: Term) -> bool {
        let is_previous = matches!(term, Term::Past(PastOp::Previous | PastOp::HasPrevious, ..));
        matches!(term, Term::Sampled(_) | Term::Age(_))
            || is_previous && matches!(self.timing, Timing::Timed { .. })
    }

    /// Whether it can matter which signals of a row have a sample.
    pub fn reads_samples(&self) -> bool {
        self.terms.iter().any(|&term| self.heeds_samples(term))
    }

    /// By signal: whether a property reads its value, and not only its `age` or `sampled`.
    pub fn needs_value(&self) -> Vec<bool> {
        let mut is_needed = vec![false; self.signals.len()];
        for term in &self.terms {
            if let Term::Signal(signal) | Term::Half(signal, _) = *term {
                is_needed[signal] = true;
            }
        }
        is_needed
    }

    /// Whether a row's numbers depend on earlier rows.
    pub fn has_past_functions(&self) -> bool {
        self.past_functions().next().is_some()
    }

    /// The same DAG with a further signal in place of each function of the past, and then of each of
    /// [`Self::held_sides`]. Every index stays the same. Given a row for each moment, it has the same
    /// values at every instant.
    #[must_use]
    pub fn without_past(&self) -> Self {
        let mut dag = self.clone();
        let mut names = HashSet::<String>::from_iter(self.signals.iter().map(|it| it.name.clone()));
        let mut derive = |signals: &mut Vec<Signal>, term: TermId| {
            let same = self.signal_behind(term).map(|it| signals[it].kind.clone());
            let mut name = self.describe_term(term);
            while !names.insert(name.clone()) {
                name.push(' ');
            }
            signals.push(Signal {
                name,
                used: true,
                kind: same.unwrap_or(SignalKind::Number),
                is_derived: true,
                ..Signal::default()
            });
            Term::Signal(signals.len() - 1)
        };
        for PastFunction { term, .. } in self.past_functions() {
            dag.terms[term] = derive(&mut dag.signals, term);
        }
        for (node, term) in self.held_sides() {
            let side = |x| if x == term { dag.terms.len() } else { x };
            dag.nodes[node] = match dag.nodes[node] {
                Node::Compare(op, x, y) => Node::Compare(op, side(x), side(y)),
                _ => Node::Flag(side(term)),
            };
            dag.terms.push(derive(&mut dag.signals, term));
        }
        dag
    }

    /// The numbers that move and that a predicate reads, each after that predicate. It holds them
    /// from one of its own moments to the next.
    pub fn held_sides(&self) -> Vec<(NodeId, TermId)> {
        let motions = self.motions();
        let nodes = self.nodes.iter().enumerate();
        let mut sides =
            Vec::from_iter(nodes.flat_map(|(id, node)| node.terms().map(move |x| (id, x))));
        sides.retain(|&(_, x)| motions[x] != Motion::Steady);
        sides.dedup();
        sides
    }

    /// How far the functions of the past look back, in ticks: one step for each level of their
    /// nesting, the outermost first.
    ///
    /// To find the first row that some row's numbers depend on, go for each step to the last row
    /// that is at least so many ticks earlier. Between uneven rows that is more than their sum.
    /// A step of `i64::MAX` has no bound. Nor has `previous`, where rows are not complete.
    pub fn look_back(&self) -> Vec<i64> {
        let mut steps: Vec<i64> = Vec::new();
        let mut depths: Vec<usize> = Vec::with_capacity(self.terms.len());
        for &term in &self.terms {
            let mut depth = term.operands().map(|x| depths[x]).max().unwrap_or(0);
            let ticks = match term {
                Term::Past(_, _, ticks) => Some(ticks),
                Term::Since(..) | Term::Age(_) => Some(i64::MAX),
                Term::Const(_) | Term::Signal(_) | Term::Half(..) | Term::Param(_) => None,
                Term::Unary(..) | Term::Binary(..) | Term::If(..) | Term::Sampled(_) => None,
            };
            if let Some(ticks) = ticks {
                depth += 1;
                steps.resize(steps.len().max(depth), 0);
                steps[depth - 1] = steps[depth - 1].max(ticks);
            }
            depths.push(depth);
        }
        steps.reverse();
        steps
    }

    /// The signal whose values a term has: itself, or an earlier value of it.
    pub fn signal_behind(&self, mut term: TermId) -> Option<usize> {
        loop {
            match self.terms[term] {
                Term::Signal(signal) => return Some(signal),
                Term::Past(PastOp::Previous | PastOp::Ago, x, _)
                | Term::Since(PastOp::Ago, x, _) => term = x,
                _ => return None,
            }
        }
    }
}

/// Whether a function's state grows with its window.
fn has_queue(term: Term) -> bool {
    use PastOp::{Changed, HasPrevious, Previous};
    matches!(term, Term::Past(op, ..) if !matches!(op, Previous | HasPrevious | Changed))
}
