//! Where an undefined comparison refuses its row, and where another may guard it.

use super::{BinaryOp, Dag, Node, NodeId, Parts, Term, TermId};

/// How engines find the rows to refuse. They look for these in turn: a NaN signal, a signal with no
/// state's code, a NaN param if it [can be hidden](Self::can_hide_nan), an undefined operand of a
/// function of the past, and an undefined predicate that nothing can guard. If a guarded predicate
/// is then undefined, they look for a NaN param, and for an exposed node that is undefined.
///
/// Otherwise an undefined predicate has the margin 0, which its guard overrides.
#[derive(Clone, Debug)]
pub struct Guards {
    /// By node.
    pub roles: Vec<Role>,
    /// The exposed nodes that a guarded predicate can leave undefined.
    pub exposed: Vec<NodeId>,
    /// Those, the guarded predicates, and what they are made of down to temporal operators.
    pub needed: Vec<NodeId>,
    /// Each param that is read, with the first predicate that reads it.
    pub params: Vec<(usize, NodeId)>,
    /// Whether an input can be NaN, though no predicate is.
    pub can_hide_nan: bool,
}

/// What becomes of a row at which a node, as a predicate, is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is no predicate, or one that is defined wherever the signals are.
    Safe,
    /// It is refused.
    Unguarded,
    /// That depends on the formulas around it.
    Guarded,
}

impl Dag {
    /// Which undefined values refuse a row.
    pub fn guards(&self) -> Guards {
        use BinaryOp::{And, Or};
        let unguarded = self.unguarded();
        let role = |(&node, unguarded): (&Node, bool)| match self.can_be_undefined(node) {
            false => Role::Safe,
            true if unguarded => Role::Unguarded,
            true => Role::Guarded,
        };
        let roles: Vec<Role> = self.nodes.iter().zip(unguarded).map(role).collect();
        let mut needed: Vec<bool> = roles.iter().map(|&role| role == Role::Guarded).collect();
        let nodes = || self.nodes.iter().enumerate();
        let connectives = || nodes().filter(|it| it.1.bounds().is_none());
        for (id, node) in connectives() {
            needed[id] |= node.operands().any(|p| needed[p]);
        }
        let is_exposed = self.exposed();
        let exposed: Vec<NodeId> = (0..needed.len())
            .filter(|&id| needed[id] && is_exposed[id])
            .collect();
        needed = roles.iter().map(|&role| role == Role::Guarded).collect();
        exposed.iter().for_each(|&id| needed[id] = true);
        for (id, node) in connectives().rev() {
            node.operands().for_each(|p| needed[p] |= needed[id]);
        }
        let hides = |term: &Term| matches!(term, Term::If(..) | Term::Binary(And | Or, ..));
        Guards {
            roles,
            exposed,
            needed: (0..needed.len()).filter(|&id| needed[id]).collect(),
            params: self.first_readers(),
            can_hide_nan: self.terms.iter().any(hides),
        }
    }

    fn can_be_undefined(&self, node: Node) -> bool {
        let is_input = |x: TermId| {
            self.signal_behind(x)
                .is_some_and(|it| !self.signals[it].is_derived)
        };
        let is_finite =
            |x: TermId| matches!(self.terms[x], Term::Const(value) if value.is_finite());
        let can_differ_by_nan =
            |x, y| !(is_input(x) && is_finite(y) || is_finite(x) && is_input(y));
        match node {
            Node::Compare(_, x, y) => can_differ_by_nan(x, y),
            Node::Flag(flag) => match self.terms[flag] {
                Term::Binary(BinaryOp::Holds(_), x, y) => can_differ_by_nan(x, y),
                _ => !is_input(flag),
            },
            Node::Const(_) | Node::Not(_) | Node::And(..) | Node::Or(..) => false,
            Node::Globally(..) | Node::Eventually(..) | Node::Until(..) => false,
            Node::Historically(..) | Node::Once(..) | Node::Since(..) => false,
        }
    }

    /// By term: the first predicate that reads it, or `NodeId::MAX`.
    pub(crate) fn term_readers(&self) -> Vec<NodeId> {
        let mut readers = vec![NodeId::MAX; self.terms.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            node.terms().for_each(|x| readers[x] = id);
        }
        for (id, term) in self.terms.iter().enumerate().rev() {
            term.operands()
                .for_each(|x| readers[x] = readers[x].min(readers[id]));
        }
        readers
    }

    fn first_readers(&self) -> Vec<(usize, NodeId)> {
        let readers = self.terms.iter().zip(self.term_readers());
        let params = readers.filter_map(|(&term, reader)| match term {
            Term::Param(param) if reader != NodeId::MAX => Some((param, reader)),
            _ => None,
        });
        params.collect()
    }

    /// By node: whether a row at which it is undefined is refused, as it is a property or the
    /// operand of a temporal operator in one. A guarded property refuses no row.
    pub fn exposed(&self) -> Vec<bool> {
        let mut exposed = vec![false; self.nodes.len()];
        let roots = (self.properties.iter().filter(|p| !p.is_guarded)).map(|p| p.root);
        let parts = self.nodes.iter().zip(Parts::of(self, roots.clone()).nodes);
        let temporal = parts.filter(|(node, is_part)| *is_part && node.bounds().is_some());
        (temporal.flat_map(|(node, _)| node.operands()))
            .chain(roots)
            .for_each(|node| exposed[node] = true);
        exposed
    }

    /// By node: whether it is exposed, or nothing can guard it on some way to a node that is.
    pub(super) fn unguarded(&self) -> Vec<bool> {
        let [truth, falsity] = self.decidable();
        let mut unguarded = self.exposed();
        for (id, &node) in self.nodes.iter().enumerate().rev() {
            match node {
                _ if !unguarded[id] => {}
                Node::Not(p) => unguarded[p] = true,
                Node::And(p, q) => {
                    unguarded[p] |= !falsity[q];
                    unguarded[q] |= !falsity[p];
                }
                Node::Or(p, q) => {
                    unguarded[p] |= !truth[q];
                    unguarded[q] |= !truth[p];
                }
                Node::Const(_) | Node::Compare(..) | Node::Flag(_) => {}
                Node::Globally(..) | Node::Eventually(..) | Node::Until(..) => {}
                Node::Historically(..) | Node::Once(..) | Node::Since(..) => {}
            }
        }
        unguarded
    }

    /// By node: whether the present row alone can show it to be true, and to be false.
    fn decidable(&self) -> [Vec<bool>; 2] {
        let (mut truth, mut falsity) = (Vec::<bool>::new(), Vec::<bool>::new());
        for &node in &self.nodes {
            let (can_hold, can_fail) = match node {
                Node::Const(_) | Node::Compare(..) | Node::Flag(_) => (true, true),
                Node::Not(p) => (falsity[p], truth[p]),
                Node::And(p, q) => (truth[p] && truth[q], falsity[p] || falsity[q]),
                Node::Or(p, q) => (truth[p] || truth[q], falsity[p] && falsity[q]),
                Node::Globally(..) | Node::Eventually(..) | Node::Until(..) => (false, false),
                Node::Historically(..) | Node::Once(..) | Node::Since(..) => (false, false),
            };
            truth.push(can_hold);
            falsity.push(can_fail);
        }
        [truth, falsity]
    }
}
