//! What the functions of the past need of a trace, and of memory.

use std::collections::BTreeSet;

use super::{Dag, PastOp, Signal, SignalKind, Term, TermId, Timing};

/// One function of the past in a DAG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastFunction {
    /// Its own term.
    pub term: TermId,
    /// What it remembers. `age` and `sampled` have no operand.
    pub operand: Option<TermId>,
    /// The condition that starts its window anew, if it has one.
    pub restart: Option<TermId>,
    /// The ticks of its window; 1 if that has no fixed length.
    pub ticks: i64,
    /// The most entries that it holds; 0 if it needs none, or if that has no bound.
    pub capacity: usize,
}

impl Dag {
    /// The functions of the past, each after those that it reads.
    pub fn past_functions(&self) -> impl Iterator<Item = PastFunction> {
        self.terms.iter().enumerate().filter_map(|(term, &it)| {
            let (operand, restart, ticks) = match it {
                Term::Past(_, x, ticks) => (Some(x), None, ticks),
                Term::Since(_, x, p) => (Some(x), Some(p), 1),
                Term::Sampled(_) | Term::Age(_) => (None, None, 1),
                Term::Const(_) | Term::Signal(_) | Term::Half(..) | Term::Param(_) => return None,
                Term::Unary(..) | Term::Binary(..) | Term::If(..) => return None,
            };
            let capacity = match self.timing {
                _ if !has_queue(it) => 0,
                Timing::Clocked { .. } => ticks,
                Timing::Timed { min_gap } => min_gap.map_or(0, |gap| ticks / gap + 2),
            };
            Some(PastFunction {
                term,
                operand,
                restart,
                ticks,
                capacity: usize::try_from(capacity).unwrap_or(usize::MAX),
            })
        })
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

    /// By node: whether it reads a function of the past that can change between rows.
    pub fn moving_nodes(&self) -> Vec<bool> {
        let mut terms: Vec<bool> = Vec::with_capacity(self.terms.len());
        for &term in &self.terms {
            let below = term.operands().any(|x| terms[x]);
            terms.push(match term {
                Term::Past(PastOp::Previous | PastOp::HasPrevious, ..) => false,
                _ => below || term.remembers(),
            });
        }
        let is_timed = matches!(self.timing, Timing::Timed { .. });
        let mut nodes: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let moves = node.terms().any(|x| terms[x]) || node.operands().any(|p| nodes[p]);
            nodes.push(is_timed && moves);
        }
        nodes
    }

    /// Whether some function of the past can change between rows.
    pub fn moves_between_rows(&self) -> bool {
        self.moving_nodes().contains(&true)
    }

    /// Whether a row's numbers depend on earlier rows.
    pub fn has_past_functions(&self) -> bool {
        self.past_functions().next().is_some()
    }

    /// The same DAG with a further signal in place of each function of the past, in their order.
    /// Every index stays the same.
    #[must_use]
    pub fn without_past(&self) -> Self {
        let mut dag = self.clone();
        for PastFunction { term, .. } in self.past_functions() {
            let same = self
                .signal_behind(term)
                .map(|signal| self.signals[signal].kind.clone());
            dag.terms[term] = Term::Signal(dag.signals.len());
            let mut name = self.describe_term(term);
            while dag.signals.iter().any(|signal| signal.name == name) {
                name.push(' ');
            }
            dag.signals.push(Signal {
                name,
                doc: String::new(),
                used: true,
                kind: same.unwrap_or(SignalKind::Number),
                is_derived: true,
                ..Signal::default()
            });
        }
        dag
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
                _ => None,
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
