//! A checked AST to the hash-consed DAG.

mod graph;
mod halves;
mod past;
mod texts;

use std::collections::{HashMap, HashSet};

use crate::{
    Code, Diagnostic, Options,
    ast::{Ast, ExprId, Op, Prefix, Temporal, print::property_text},
    check::{Precision, Scope, Sort, precisions, timing},
    dag::{
        BinaryOp, Comparison, Dag, Element, Let, Named, Node, NodeId, Param, Property, Signal,
        Term, TermId,
    },
    limits::MAX_NODES,
    text::duration::seconds,
};
use graph::Graph;
use halves::Halves;

/// What an expression became.
#[derive(Clone, Copy)]
enum Lowered {
    Term(TermId),
    Node(NodeId),
    /// Only its user knows whether it is a number or a formula.
    Signal(usize),
}

struct Lowering<'a> {
    ast: &'a Ast,
    scope: &'a Scope,
    graph: Graph,
    signals: HashMap<&'a str, usize>,
    params: HashMap<&'a str, usize>,
    /// The signals that are read as numbers.
    numbers: HashSet<usize>,
    /// By expression; `None` for states and texts, and for what no property uses.
    lowered: Vec<Option<Lowered>>,
    /// By expression: whether it is an event.
    events: Vec<bool>,
    precisions: Option<Vec<Precision>>,
    /// The halves of each expression that is [`Precision::Wide`].
    wide: HashMap<ExprId, Halves>,
}

/// The DAG of some `properties`, which `scope` counts as used, and if `with_texts`, the text that
/// each of its nodes was written as.
///
/// Needs an AST that has passed every check under these options.
pub(crate) fn lower(
    ast: &Ast,
    scope: &Scope,
    properties: &[usize],
    options: &Options,
    with_texts: bool,
) -> Result<(Dag, Vec<Option<String>>), Diagnostic> {
    let dag = Dag {
        timing: timing(ast, options),
        single_precision: ast.is_single(),
        realtime: ast.realtime.is_some(),
        enums: scope.enums.clone(),
        ..Dag::default()
    };
    let mut lowering = Lowering {
        ast,
        scope,
        graph: Graph::new(dag, options.until_closed || ast.until_closed.is_some()),
        signals: HashMap::new(),
        params: HashMap::new(),
        numbers: HashSet::new(),
        lowered: vec![None; ast.exprs.len()],
        events: vec![false; ast.exprs.len()],
        precisions: precisions(ast, scope),
        wide: HashMap::new(),
    };
    lowering.number_inputs();
    for &id in scope.used() {
        lowering.lowered[id] = match scope.definition(ast, id) {
            Some(value) => lowering.lowered[value],
            None if matches!(scope.sorts[id], Sort::Label(_)) => None,
            None => Some(lowering.expression(id)),
        };
        lowering.events[id] = lowering.is_event(id);
        if lowering.precision(id) == Precision::Wide && scope.value(id) == id {
            let halves = lowering.split(id);
            lowering.wide.insert(id, halves);
        }
        lowering
            .check_size()
            .map_err(|error| ast.blame(id, error))?;
    }
    lowering.name_roots(properties);
    lowering.check_size()?;
    let mut dag = lowering.graph.dag;
    let nodes = scope
        .used()
        .iter()
        .filter_map(|&id| match lowering.lowered[id]? {
            Lowered::Node(node) => Some((id, node)),
            Lowered::Term(_) | Lowered::Signal(_) => None,
        });
    let texts = with_texts.then(|| texts::of_nodes(ast, &dag, nodes));
    // Conditions leave their nodes behind.
    dag.prune();
    Ok((dag, texts.unwrap_or_default()))
}

impl<'a> Lowering<'a> {
    fn check_size(&self) -> Result<(), Diagnostic> {
        if self.graph.dag.nodes.len().max(self.graph.dag.terms.len()) <= MAX_NODES {
            return Ok(());
        }
        Err(Code::TooLarge
            .with("the spec grows past the limit of 100,000 nodes")
            .help("split it into several specs"))
    }

    /// Lists the declared signals and params, then the others in the order of the text.
    fn number_inputs(&mut self) {
        let (ast, scope) = (self.ast, self.scope);
        for signal in &ast.signals {
            self.add_signal(&signal.name, &signal.doc, signal.value.element.clone());
        }
        for param in &ast.params {
            self.add_param(&param.name, &param.doc, Some(ast.rounded(param.value)));
        }
        let mut used = scope.used().to_vec();
        used.sort_unstable();
        for id in used {
            if let Some(name) = scope.signal(ast, id) {
                self.add_signal(name, "", None);
            } else if let Op::Variable(name) = &ast.exprs[id].op {
                self.add_param(name, "", None);
            }
        }
    }

    fn add_signal(&mut self, name: &'a str, doc: &str, element: Option<Element>) {
        self.signals.entry(name).or_insert_with(|| {
            self.graph.dag.signals.push(Signal {
                name: name.to_owned(),
                doc: doc.to_owned(),
                kind: self.scope.kinds.get(name).cloned().unwrap_or_default(),
                integer: self.scope.integers.get(name).copied(),
                element,
                ..Signal::default()
            });
            self.graph.dag.signals.len() - 1
        });
    }

    fn add_param(&mut self, name: &'a str, doc: &str, default: Option<f64>) {
        self.params.entry(name).or_insert_with(|| {
            self.graph.dag.params.push(Param {
                name: name.to_owned(),
                doc: doc.to_owned(),
                default,
            });
            self.graph.dag.params.len() - 1
        });
    }

    fn name_roots(&mut self, properties: &[usize]) {
        let ast = self.ast;
        let values = properties.iter().map(|&index| ast.properties[index].value);
        let roots = Vec::from_iter(values.map(|id| self.as_node(id)));
        let horizons = self.graph.dag.horizons();
        for (&index, root) in properties.iter().zip(roots) {
            self.graph.dag.properties.push(Property {
                name: ast.properties[index].name.to_string(),
                doc: ast.properties[index].doc.clone(),
                text: property_text(ast, index),
                root,
                horizon: horizons[root],
                is_guarded: false,
            });
        }
        for definition in ast.lets.iter().filter(|it| !it.value.is_const) {
            let id = definition.value.root;
            let value = match self.lowered[id] {
                None => continue,
                Some(Lowered::Term(term)) => Named::Number(term),
                Some(Lowered::Signal(signal)) if self.numbers.contains(&signal) => {
                    Named::Number(self.as_term(id))
                }
                Some(_) => Named::Formula(self.as_node(id)),
            };
            let name = definition.name.to_string();
            self.graph.dag.lets.push(Let { name, value });
        }
    }

    fn as_term(&mut self, id: ExprId) -> TermId {
        match self.lowered[id] {
            Some(Lowered::Term(term)) => term,
            Some(Lowered::Signal(signal)) => {
                self.numbers.insert(signal);
                self.graph.term(Term::Signal(signal))
            }
            _ => unreachable!("the checks leave a number here"),
        }
    }

    fn as_node(&mut self, id: ExprId) -> NodeId {
        let flag = match self.lowered[id] {
            Some(Lowered::Node(node)) => return node,
            Some(Lowered::Signal(signal)) => self.graph.term(Term::Signal(signal)),
            Some(Lowered::Term(term)) => term,
            None => unreachable!("the checks leave a formula here"),
        };
        self.graph.node(Node::Flag(flag))
    }

    /// Operand `index` of a function.
    fn argument(&mut self, id: ExprId, index: usize) -> TermId {
        let expr = &self.ast.exprs[id];
        if !expr.op.takes_formula(index) {
            return self.as_term(expr.operands[index]);
        }
        let node = self.as_node(expr.operands[index]);
        self.graph.condition(node)
    }

    fn expression(&mut self, id: ExprId) -> Lowered {
        let operands = &self.ast.exprs[id].operands;
        let term = match self.ast.exprs[id].op {
            Op::Name(ref name) => return Lowered::Signal(self.signals[&**name]),
            Op::Number(bits) => return Lowered::Term(self.graph.constant(f64::from_bits(bits))),
            Op::Time(nanos) => return Lowered::Term(self.graph.constant(seconds(nanos))),
            Op::Variable(ref name) => Term::Param(self.params[&**name]),
            Op::Unary(op) => Term::Unary(op, self.argument(id, 0)),
            Op::Binary(BinaryOp::Bit) if self.precision(operands[0]) == Precision::Wide => {
                let (x, place) = (self.halves(operands[0]), self.argument(id, 1));
                return Lowered::Term(self.graph.bit_of_halves(x, place));
            }
            Op::Binary(op) => Term::Binary(op, self.argument(id, 0), self.argument(id, 1)),
            Op::If => {
                let [p, x, y] = [0, 1, 2].map(|index| self.argument(id, index));
                Term::If(p, x, y)
            }
            Op::Past(past, lookback) => return self.past(id, past, lookback),
            Op::Since => return Lowered::Term(self.argument(id, 0)),
            Op::Connective(connective) => {
                let [p, q] = [0, 1].map(|side| self.as_node(operands[side]));
                return Lowered::Node(self.graph.connective(connective, p, q));
            }
            _ => {
                let node = self.formula(id);
                return Lowered::Node(self.graph.node(node));
            }
        };
        Lowered::Term(self.graph.term(term))
    }

    fn compare(&mut self, op: Comparison, x: ExprId, y: ExprId) -> Node {
        if !Precision::needs_halves([x, y].map(|side| self.precision(side))) {
            return Node::Compare(op, self.as_term(x), self.as_term(y));
        }
        let [x, y] = [x, y].map(|side| self.halves(side));
        self.graph.compare_halves(op, x, y)
    }

    fn formula(&mut self, id: ExprId) -> Node {
        let (exprs, tick) = (&self.ast.exprs, self.graph.dag.timing.tick());
        match (&exprs[id].op, &exprs[id].operands[..]) {
            (&Op::Truth(truth), _) => Node::Const(truth),
            (&Op::Compare(op), &[x, y]) => {
                let Some(codes) = self.scope.tests.get(&id) else {
                    return self.compare(op, x, y);
                };
                let [x, y] = [(x, codes[0]), (y, codes[1])].map(|(side, code)| match code {
                    Some(code) => self.graph.constant(code),
                    None => self.as_term(side),
                });
                Node::Flag(self.graph.term(Term::Binary(BinaryOp::Holds(op), x, y)))
            }
            (&Op::Chain(op), &[before, last]) => {
                let link = self.compare(op, self.ast.left_side(id), last);
                Node::And(self.as_node(before), self.graph.node(link))
            }
            (Op::When, &[x, p]) => {
                let mut counted = self.as_node(p);
                if !self.events[p] {
                    let edge = self.graph.prefix(Prefix::Rise, counted);
                    counted = self.graph.node(edge);
                }
                let counted = Node::Flag(self.graph.condition(counted));
                let value =
                    Node::Compare(Comparison::Gt, self.as_term(x), self.graph.constant(0.0));
                Node::And(self.graph.node(counted), self.graph.node(value))
            }
            (&Op::Prefix(prefix), &[p]) => {
                let p = self.as_node(p);
                self.graph.prefix(prefix, p)
            }
            (&Op::Temporal(op, window), &[p]) => {
                let (bounds, p) = (window.ticks(tick), self.as_node(p));
                match op {
                    Temporal::Globally => Node::Globally(bounds, p),
                    Temporal::Eventually => Node::Eventually(bounds, p),
                    Temporal::Historically => Node::Historically(bounds, p),
                    Temporal::Once => Node::Once(bounds, p),
                }
            }
            (&Op::Temporal2(op, window), &[p, q]) => {
                let (p, q) = (self.as_node(p), self.as_node(q));
                self.graph.temporal2(op, window.ticks(tick), p, q)
            }
            _ => unreachable!("numbers are terms, and a spec with a mistake is not lowered"),
        }
    }
}
