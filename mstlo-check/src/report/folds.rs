//! Finds each `min`, `max`, `all` and `any` over an array, which lowering has written out.

use std::collections::HashSet;

use mstlo_spec::dag::{BinaryOp, Dag, Node, NodeId, Term, TermId};

use crate::subformulas::parts_where;

/// How many of these a property has explained.
const MAX_FOLDS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FoldKind {
    Min,
    Max,
    All,
    Any,
}

impl FoldKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::All => "all",
            Self::Any => "any",
        }
    }

    /// Whether its lowest operand decides it, and not its highest.
    pub fn takes_lowest(self) -> bool {
        matches!(self, Self::Min | Self::All)
    }
}

/// One `min`, `max`, `all` or `any`.
pub struct Fold {
    pub kind: FoldKind,
    /// The formula that it is, or the comparison that it is in.
    pub within: NodeId,
    pub operands: Operands,
}

pub enum Operands {
    Formulas(Vec<NodeId>),
    /// Numbers, or the conditions of a function.
    Terms {
        whole: TermId,
        parts: Vec<TermId>,
        /// The functions of the past that it is in, the outermost first, each with its operand
        /// that leads to it.
        functions: Vec<(TermId, TermId)>,
    },
}

/// `cell[3]`, for the signal `cell.3`.
pub fn element_name(signal: &str) -> Option<String> {
    let (array, index) = signal.rsplit_once('.')?;
    (index.parse::<u32>().is_ok()).then(|| format!("{array}[{index}]"))
}

/// The leaves of a tree of one operator, from left to right.
fn leaves(root: usize, split: impl Fn(usize) -> Option<(usize, usize)>) -> Vec<usize> {
    let (mut found, mut waiting, mut seen) = (Vec::new(), vec![root], HashSet::new());
    while let Some(next) = waiting.pop() {
        match split(next) {
            _ if !seen.insert(next) => {}
            Some((left, right)) => waiting.extend([right, left]),
            None => found.push(next),
        }
    }
    found
}

/// Whether `operands` are those of a fold, given which read an element.
fn is_fold(kind: FoldKind, operands: &[usize], reads_element: &[bool]) -> bool {
    // Two formulas about elements are more often a plain `&&` than an `all`.
    let is_enough = operands.len() > 2 || matches!(kind, FoldKind::Min | FoldKind::Max);
    is_enough && operands.iter().all(|&it| reads_element[it])
}

/// The outermost folds in a formula whose operands each read an element.
pub fn folds(dag: &Dag, root: NodeId) -> Vec<Fold> {
    let mut in_term: Vec<bool> = Vec::with_capacity(dag.terms.len());
    for term in &dag.terms {
        let is_element = |it: usize| element_name(&dag.signals[it].name).is_some();
        in_term.push(term.signal().is_some_and(is_element) || term.operands().any(|x| in_term[x]));
    }
    let mut in_node: Vec<bool> = Vec::with_capacity(dag.nodes.len());
    for node in &dag.nodes {
        in_node.push(node.terms().any(|x| in_term[x]) || node.operands().any(|p| in_node[p]));
    }
    let (mut folds, mut is_inside) = (Vec::new(), vec![false; dag.nodes.len()]);
    for within in parts_where(dag, root, |_| true).into_iter().rev() {
        if !in_node[within] || folds.len() == MAX_FOLDS {
            continue;
        }
        let fold = (!is_inside[within])
            .then(|| of_formulas(dag, within, &in_node))
            .flatten();
        match is_inside[within] || fold.is_some() {
            true => (dag.nodes[within].operands()).for_each(|p| is_inside[p] = true),
            false => add_of_terms(dag, within, &in_term, &mut folds),
        }
        folds.extend(fold);
    }
    folds
}

/// The `all` or `any` that the formula `within` is.
fn of_formulas(dag: &Dag, within: NodeId, reads_element: &[bool]) -> Option<Fold> {
    let split = |id: NodeId| match dag.nodes[id] {
        Node::And(p, q) => Some((FoldKind::All, (p, q))),
        Node::Or(p, q) => Some((FoldKind::Any, (p, q))),
        _ => None,
    };
    let kind = split(within)?.0;
    let operands = leaves(within, |id| Some(split(id).filter(|it| it.0 == kind)?.1));
    is_fold(kind, &operands, reads_element).then_some(Fold {
        kind,
        within,
        operands: Operands::Formulas(operands),
    })
}

/// Adds the folds among the numbers of the comparison `within`.
fn add_of_terms(dag: &Dag, within: NodeId, reads_element: &[bool], folds: &mut Vec<Fold>) {
    let split = |id: TermId| match dag.terms[id] {
        Term::Binary(BinaryOp::Min, x, y) => Some((FoldKind::Min, (x, y))),
        Term::Binary(BinaryOp::Max, x, y) => Some((FoldKind::Max, (x, y))),
        Term::Binary(BinaryOp::And, x, y) => Some((FoldKind::All, (x, y))),
        Term::Binary(BinaryOp::Or, x, y) => Some((FoldKind::Any, (x, y))),
        _ => None,
    };
    let mut waiting = Vec::from_iter(dag.nodes[within].terms().map(|x| (x, Vec::new())));
    let mut seen = HashSet::new();
    while let Some((whole, functions)) = waiting.pop().filter(|_| folds.len() < MAX_FOLDS) {
        // `rate` reads its operand both now and earlier, and each has its own element.
        let innermost = functions.last().copied();
        if !reads_element[whole] || !seen.insert((whole, innermost)) {
            continue;
        }
        if let Some((kind, _)) = split(whole) {
            let parts = leaves(whole, |id| Some(split(id).filter(|it| it.0 == kind)?.1));
            if is_fold(kind, &parts, reads_element) {
                let operands = Operands::Terms {
                    whole,
                    parts,
                    functions,
                };
                folds.push(Fold {
                    kind,
                    within,
                    operands,
                });
                continue;
            }
        }
        let term = dag.terms[whole];
        waiting.extend(term.operands().map(|operand| {
            let function = term.remembers().then_some((whole, operand));
            (operand, [&functions, function.as_slice()].concat())
        }));
    }
}
