//! A checked AST to the hash-consed DAG.

use std::collections::HashMap;

use crate::{
    Diagnostic, Options,
    ast::{Ast, Connective, ExprId, Op, Prefix, Temporal, Temporal2},
    check::{Binding, Scope, timing},
    dag::{
        BinaryOp, Bounds, Dag, Let, Named, Node, NodeId, Param, Property, Signal, Term, TermId,
        Timing, UnaryOp,
    },
    limits::MAX_NODES,
    print::{Extent, print},
};

const ONE_TICK: Bounds = Bounds {
    start: 1,
    end: Some(1),
};

/// What an expression became.
#[derive(Clone, Copy)]
enum Lowered {
    Term(TermId),
    Node(NodeId),
    /// Only its user knows whether it is a number or a formula.
    Signal(usize),
}

/// A [`Term`] that can be hashed.
#[derive(PartialEq, Eq, Hash)]
enum TermKey {
    Const(u64),
    Signal(usize),
    Param(usize),
    Unary(UnaryOp, TermId),
    Binary(BinaryOp, TermId, TermId),
}

#[derive(Default)]
struct Lowering<'a> {
    dag: Dag,
    tick: i64,
    until_closed: bool,
    signals: HashMap<&'a str, usize>,
    params: HashMap<&'a str, usize>,
    terms: HashMap<TermKey, TermId>,
    nodes: HashMap<Node, NodeId>,
    /// By node.
    horizons: Vec<Option<i64>>,
    /// By expression; `None` for those that no property uses.
    lowered: Vec<Option<Lowered>>,
}

/// Needs an AST that has passed every check under these options.
pub(crate) fn lower(ast: &Ast, scope: &Scope, options: &Options) -> Result<Dag, Diagnostic> {
    let timing = timing(ast, options);
    let mut lowering = Lowering {
        dag: Dag {
            timing,
            single_precision: matches!(ast.single_precision, Some((true, _))),
            realtime: ast.realtime.is_some(),
            ..Dag::default()
        },
        tick: match timing {
            Timing::Clocked { period } => period,
            Timing::Timed { .. } => 1,
        },
        until_closed: options.until_closed || ast.until_closed.is_some(),
        lowered: vec![None; ast.exprs.len()],
        ..Lowering::default()
    };
    lowering.number_inputs(ast, scope);
    for &id in scope.used() {
        lowering.lowered[id] = match scope.definition(ast, id) {
            Some(value) => lowering.lowered[value],
            None => Some(lowering.expression(ast, id)),
        };
        lowering
            .check_size()
            .map_err(|error| ast.blame(id, error))?;
    }
    lowering.name_roots(ast);
    lowering.check_size()?;
    Ok(lowering.dag)
}

impl<'a> Lowering<'a> {
    fn check_size(&self) -> Result<(), Diagnostic> {
        if self.dag.nodes.len().max(self.dag.terms.len()) <= MAX_NODES {
            return Ok(());
        }
        Err(
            Diagnostic::error("the spec grows past the limit of 100,000 nodes")
                .help("split it into several specs"),
        )
    }

    fn rounded(&self, value: f64) -> f64 {
        if self.dag.single_precision {
            f64::from(value as f32)
        } else {
            value
        }
    }

    /// Lists the declared signals and params, then the others in the order of the text.
    fn number_inputs(&mut self, ast: &'a Ast, scope: &Scope) {
        for signal in &ast.signals {
            self.add_signal(&signal.name, &signal.doc);
        }
        for param in &ast.params {
            self.add_param(&param.name, &param.doc, Some(self.rounded(param.value)));
        }
        let mut used = scope.used().to_vec();
        used.sort_unstable();
        for id in used {
            match &ast.exprs[id].op {
                Op::Name(name) if scope.bindings[id] == Binding::Signal => {
                    let signal = self.add_signal(name, "");
                    self.dag.signals[signal].used = true;
                }
                Op::Variable(name) => self.add_param(name, "", None),
                _ => {}
            }
        }
    }

    fn add_signal(&mut self, name: &'a str, doc: &str) -> usize {
        *self.signals.entry(name).or_insert_with(|| {
            self.dag.signals.push(Signal {
                name: name.to_owned(),
                doc: doc.to_owned(),
                used: false,
            });
            self.dag.signals.len() - 1
        })
    }

    fn add_param(&mut self, name: &'a str, doc: &str, default: Option<f64>) {
        self.params.entry(name).or_insert_with(|| {
            self.dag.params.push(Param {
                name: name.to_owned(),
                doc: doc.to_owned(),
                default,
            });
            self.dag.params.len() - 1
        });
    }

    fn name_roots(&mut self, ast: &Ast) {
        // Only combinators share operands, which can make the text of a small DAG huge.
        let bytes = if ast.source.is_some() {
            Extent::WHOLE.bytes
        } else {
            1 << 16
        };
        for property in &ast.properties {
            let root = self.as_node(property.value);
            self.dag.properties.push(Property {
                name: property.name.to_string(),
                doc: property.doc.clone(),
                text: print(
                    ast,
                    property.value,
                    Extent {
                        bytes,
                        ..Extent::WHOLE
                    },
                ),
                root,
                horizon: self.horizons[root],
            });
        }
        for definition in &ast.lets {
            let value = match self.lowered[definition.value] {
                None => continue,
                Some(Lowered::Term(term)) => Named::Number(term),
                Some(Lowered::Node(node)) => Named::Formula(node),
                Some(Lowered::Signal(signal)) => match self.terms.get(&TermKey::Signal(signal)) {
                    Some(&term) => Named::Number(term),
                    None => Named::Formula(self.node(Node::NonZero(signal))),
                },
            };
            self.dag.lets.push(Let {
                name: definition.name.to_string(),
                value,
            });
        }
    }

    fn term(&mut self, term: Term) -> TermId {
        let key = match term {
            Term::Const(value) => TermKey::Const(value.to_bits()),
            Term::Signal(signal) => TermKey::Signal(signal),
            Term::Param(param) => TermKey::Param(param),
            Term::Unary(op, x) => TermKey::Unary(op, x),
            Term::Binary(op, x, y) => TermKey::Binary(op, x, y),
        };
        *self.terms.entry(key).or_insert_with(|| {
            self.dag.terms.push(term);
            self.dag.terms.len() - 1
        })
    }

    fn node(&mut self, node: Node) -> NodeId {
        *self.nodes.entry(node).or_insert_with(|| {
            let below = node
                .operands()
                .try_fold(0, |most, p| Some(self.horizons[p]?.max(most)));
            let own = node
                .bounds()
                .filter(|_| node.looks_ahead())
                .map_or(Some(0), |b| b.end);
            self.horizons
                .push(below.zip(own).map(|(below, own)| below + own));
            self.dag.nodes.push(node);
            self.dag.nodes.len() - 1
        })
    }

    fn as_term(&mut self, id: ExprId) -> TermId {
        match self.lowered[id] {
            Some(Lowered::Term(term)) => term,
            Some(Lowered::Signal(signal)) => self.term(Term::Signal(signal)),
            _ => unreachable!("the checks leave a number here"),
        }
    }

    fn as_node(&mut self, id: ExprId) -> NodeId {
        match self.lowered[id] {
            Some(Lowered::Node(node)) => node,
            Some(Lowered::Signal(signal)) => self.node(Node::NonZero(signal)),
            _ => unreachable!("the checks leave a formula here"),
        }
    }

    fn expression(&mut self, ast: &Ast, id: ExprId) -> Lowered {
        let [first, second] = ast.exprs[id].operands;
        let term = match &ast.exprs[id].op {
            Op::Name(name) => return Lowered::Signal(self.signals[&**name]),
            Op::Number(bits) => Term::Const(self.rounded(f64::from_bits(*bits))),
            Op::Variable(name) => Term::Param(self.params[&**name]),
            Op::Unary(op) => Term::Unary(*op, self.as_term(first)),
            Op::Binary(op) => Term::Binary(*op, self.as_term(first), self.as_term(second)),
            _ => {
                let node = self.formula(ast, id);
                return Lowered::Node(self.node(node));
            }
        };
        Lowered::Term(self.term(term))
    }

    fn formula(&mut self, ast: &Ast, id: ExprId) -> Node {
        let [first, second] = ast.exprs[id].operands;
        match ast.exprs[id].op {
            Op::Truth(truth) => Node::Const(truth),
            Op::Compare(op) => Node::Compare(op, self.as_term(first), self.as_term(second)),
            Op::Chain(op) => {
                let middle = self.as_term(ast.exprs[first].operands[1]);
                let link = Node::Compare(op, middle, self.as_term(second));
                Node::And(self.as_node(first), self.node(link))
            }
            Op::Connective(connective) => {
                let (p, q) = (self.as_node(first), self.as_node(second));
                self.connective(connective, p, q)
            }
            Op::Prefix(prefix) => {
                let p = self.as_node(first);
                self.prefix(prefix, p)
            }
            Op::Temporal(op, window) => {
                let (bounds, p) = (window.ticks(self.tick), self.as_node(first));
                match op {
                    Temporal::Globally => Node::Globally(bounds, p),
                    Temporal::Eventually => Node::Eventually(bounds, p),
                    Temporal::Historically => Node::Historically(bounds, p),
                    Temporal::Once => Node::Once(bounds, p),
                }
            }
            Op::Temporal2(op, window) => {
                let (p, mut q) = (self.as_node(first), self.as_node(second));
                if self.until_closed {
                    q = self.node(Node::And(p, q));
                }
                match op {
                    Temporal2::Until => Node::Until(window.ticks(self.tick), p, q),
                    Temporal2::Since => Node::Since(window.ticks(self.tick), p, q),
                }
            }
            _ => unreachable!("numbers are terms, and a spec with a mistake is not lowered"),
        }
    }

    fn connective(&mut self, connective: Connective, p: NodeId, q: NodeId) -> Node {
        match connective {
            Connective::And => Node::And(p, q),
            Connective::Or => Node::Or(p, q),
            Connective::Implies => Node::Or(self.node(Node::Not(p)), q),
            Connective::Iff => {
                let forward = self.connective(Connective::Implies, p, q);
                let backward = self.connective(Connective::Implies, q, p);
                Node::And(self.node(forward), self.node(backward))
            }
        }
    }

    fn prefix(&mut self, prefix: Prefix, p: NodeId) -> Node {
        match prefix {
            Prefix::Not => Node::Not(p),
            Prefix::Next => Node::Eventually(ONE_TICK, p),
            Prefix::Prev => Node::Once(ONE_TICK, p),
            Prefix::Rise | Prefix::Fall => {
                let not_p = self.node(Node::Not(p));
                let (now, before) = if prefix == Prefix::Rise {
                    (p, not_p)
                } else {
                    (not_p, p)
                };
                Node::And(now, self.node(Node::Once(ONE_TICK, before)))
            }
        }
    }
}
