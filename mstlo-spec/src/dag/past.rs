//! What the functions of the past need of a trace, and of memory.

use super::{Dag, PastOp, Signal, SignalKind, Term, TermId, Timing};

/// One function of the past in a DAG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastFunction {
    /// Its own term.
    pub term: TermId,
    /// Which function.
    pub op: PastOp,
    /// What it remembers.
    pub operand: TermId,
    /// The ticks of its window.
    pub ticks: i64,
    /// The most entries that it holds; 0 if it needs none, or if that has no bound.
    pub capacity: usize,
}

impl Dag {
    /// The functions of the past, each after those that it reads.
    pub fn past_functions(&self) -> impl Iterator<Item = PastFunction> {
        self.terms.iter().enumerate().filter_map(|(term, &it)| {
            let Term::Past(op, operand, ticks) = it else {
                return None;
            };
            let capacity = match self.timing {
                _ if op == PastOp::Previous => 0,
                Timing::Clocked { .. } => ticks,
                Timing::Timed { min_gap } => min_gap.map_or(0, |gap| ticks / gap + 2),
            };
            Some(PastFunction {
                term,
                op,
                operand,
                ticks,
                capacity: usize::try_from(capacity).unwrap_or(usize::MAX),
            })
        })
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
    pub fn look_back(&self) -> Vec<i64> {
        let mut steps: Vec<i64> = Vec::new();
        let mut depths: Vec<usize> = Vec::with_capacity(self.terms.len());
        for &term in &self.terms {
            let mut depth = term.operands().map(|x| depths[x]).max().unwrap_or(0);
            if let Term::Past(_, _, ticks) = term {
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
                Term::Past(PastOp::Previous | PastOp::Ago, x, _) => term = x,
                _ => return None,
            }
        }
    }
}
