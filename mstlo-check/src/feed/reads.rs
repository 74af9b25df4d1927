//! What each property of a spec reads.

use std::collections::BTreeSet;

use mstlo_spec::dag::{BinaryOp, Dag, Term, TermId, UnaryOp};

use crate::subformulas::parts_where;

/// What one property reads. Each list rises.
pub struct PropertyInputs {
    pub signals: Vec<usize>,
    /// The signals that must have a value before it starts. `age` and `sampled` need none.
    pub values: Vec<usize>,
    /// The operands of its functions of the past that may be undefined, which refuses a row, and
    /// what it makes of such functions that may be undefined between rows, which draws a warning.
    pub fallible: Vec<TermId>,
}

/// For each property. The cost follows their own sizes, and not the spec's.
pub fn reads(dag: &Dag) -> Vec<PropertyInputs> {
    let mut reads_past = Vec::with_capacity(dag.terms.len());
    for term in &dag.terms {
        reads_past.push(term.remembers() || term.operands().any(|x| reads_past[x]));
    }
    let is_timed = dag.timing.period().is_none();
    Vec::from_iter(dag.properties.iter().map(|property| {
        let nodes = parts_where(dag, property.root, |_| true).into_iter();
        let mut waiting = Vec::from_iter(nodes.flat_map(|node| dag.nodes[node].terms()));
        let mut seen = BTreeSet::new();
        let [mut signals, mut values, mut fallible] = [const { BTreeSet::new() }; 3];
        while let Some(id) = waiting.pop() {
            let term = dag.terms[id];
            if !seen.insert(id) {
                continue;
            }
            waiting.extend(term.operands());
            signals.extend(term.signal());
            fallible.extend((is_timed && reads_past[id] && is_partial(dag, term)).then_some(id));
            match term.remembers() {
                true => fallible.extend(term.operands().filter(|&x| !is_always_defined(dag, x))),
                false => values.extend(term.signal()),
            }
        }
        let [signals, values, fallible] = [signals, values, fallible].map(Vec::from_iter);
        PropertyInputs {
            signals,
            values,
            fallible,
        }
    }))
}

/// Whether a term can be undefined though its operands are finite.
fn is_partial(dag: &Dag, term: Term) -> bool {
    use {BinaryOp as Two, UnaryOp as One};
    match term {
        Term::Binary(Two::Div, _, y) => !matches!(dag.terms[y], Term::Const(value) if value != 0.0),
        Term::Binary(op, ..) => matches!(op, Two::Rem | Two::Pow | Two::Bit),
        Term::Unary(op, _) => {
            matches!(op, One::Sqrt | One::Ln | One::Log10 | One::Asin | One::Acos)
        }
        Term::Const(_) | Term::Signal(_) | Term::Half(..) | Term::Param(_) | Term::If(..) => false,
        Term::Past(..) | Term::Since(..) | Term::Sampled(_) | Term::Age(_) => false,
    }
}

/// Whether a term is plainly defined wherever the signals are: an input, or a test of one.
fn is_always_defined(dag: &Dag, id: TermId) -> bool {
    let is_input = |x| dag.signal_behind(x).is_some();
    let is_finite = |x: TermId| matches!(dag.terms[x], Term::Const(value) if value.is_finite());
    match dag.terms[id] {
        Term::Binary(BinaryOp::Holds(_), x, y) => is_input(x) && is_finite(y),
        Term::Unary(UnaryOp::Not | UnaryOp::Abs | UnaryOp::Neg, x) => is_input(x),
        term => is_input(id) || term.operands().next().is_none(),
    }
}

impl crate::spec::Spec {
    /// For each property, the signals that must have a value before it starts, by their index in
    /// [`signals`](Self::signals).
    #[doc(hidden)]
    pub fn needed_signals(&self) -> Vec<Vec<usize>> {
        reads(&self.dag).into_iter().map(|it| it.values).collect()
    }
}
