//! Names each part of a program by a hash of what it means.
//!
//! State is saved in the order of these names, so it does not depend on how a DAG is numbered. The
//! names are saved too, so state never reaches a part that means something else. A name must
//! therefore never change; `tests/compat` has saved state with every operator.

use alloc::vec::Vec;
use core::fmt::{self, Write};

use mstlo_spec::{
    dag::{Dag, Node, NodeId, Term},
    plan::{Deciders, Edge, Group, Kernel, Op, Rule},
};

use crate::values::saving::mix;

struct Hasher(u64);

impl Write for Hasher {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = text.bytes().map(u64::from).fold(self.0, mix);
        Ok(())
    }
}

/// The name of an operator, given as text, over these operands and numbers.
pub(crate) fn name(operator: impl fmt::Display, operands: impl IntoIterator<Item = u64>) -> u64 {
    let mut hasher = Hasher(!0);
    write!(hasher, "{operator};").expect("hashing cannot fail");
    operands.into_iter().fold(hasher.0, mix)
}

/// The names of a DAG's numbers and formulas.
pub(crate) struct Meanings {
    pub terms: Vec<u64>,
    pub nodes: Vec<u64>,
}

impl Meanings {
    pub fn new(dag: &Dag) -> Self {
        let (mut terms, mut nodes) = (Vec::new(), Vec::new());
        for &term in &dag.terms {
            let below = term.operands().map(|x| terms[x]);
            let signal = |index: usize| [name(&dag.signals[index].name, [])];
            terms.push(match term {
                Term::Const(value) => name("number", [value.to_bits()]),
                Term::Signal(it) => name("signal", signal(it)),
                Term::Half(it, half) => name(format_args!("{half:?} half"), signal(it)),
                Term::Sampled(it) => name("sampled", signal(it)),
                Term::Age(it) => name("age", signal(it)),
                Term::Param(it) => name("param", [name(&dag.params[it].name, [])]),
                Term::Unary(op, _) => name(format_args!("{op:?}"), below),
                Term::Binary(op, ..) => name(format_args!("{op:?}"), below),
                Term::If(..) => name("if", below),
                Term::Past(op, _, ticks) => name(format_args!("{op:?} over {ticks}"), below),
                Term::Since(op, ..) => name(format_args!("{op:?} since"), below),
            });
        }
        for &node in &dag.nodes {
            let bounds = node.bounds().map(|it| [it.start, it.end.unwrap_or(-1)]);
            let below = (bounds.into_iter().flatten().map(|ticks| ticks as u64))
                .chain(node.terms().map(|x| terms[x]))
                .chain(node.operands().map(|p| nodes[p]));
            nodes.push(match node {
                Node::Const(truth) => name(truth, []),
                Node::Compare(op, ..) => name(format_args!("{op:?}"), below),
                Node::Flag(_) => name("flag", below),
                Node::Not(_) => name("!", below),
                Node::And(..) => name("&&", below),
                Node::Or(..) => name("||", below),
                Node::Globally(..) => name("G", below),
                Node::Eventually(..) => name("F", below),
                Node::Historically(..) => name("H", below),
                Node::Once(..) => name("O", below),
                Node::Until(..) => name("U", below),
                Node::Since(..) => name("S", below),
            });
        }
        Self { terms, nodes }
    }

    /// The name of each step of a pipeline's group, whose atoms are these nodes.
    pub fn of_steps(&self, group: &Group, atoms: &[NodeId]) -> Vec<u64> {
        let mut names: Vec<u64> = Vec::new();
        for step in &group.steps {
            names.push(match step.op {
                Op::Atom(atom) => self.nodes[atoms[atom]],
                Op::True => name(true, []),
                Op::Not(p) => name("!", [names[p]]),
                Op::And(p, q) => name("&&", [names[p], names[q]]),
                Op::Or(p, q) => name("||", [names[p], names[q]]),
                Op::Before { input, start, fill } => {
                    name("from", [names[input], start as u64, fill.into()])
                }
                // It changes nothing until the trace has ended.
                Op::After { input, .. } => names[input],
                Op::Run {
                    kernel,
                    width,
                    inputs: [p, q],
                } => name(kernel_name(kernel), [width as u64, names[p], names[q]]),
            });
        }
        names
    }

    /// The name of each eager decider. Rules that only take a shorter way share their name.
    pub fn of_deciders(&self, plan: &Deciders) -> Vec<u64> {
        let mut names: Vec<u64> = Vec::new();
        for decider in &plan.deciders {
            let of = |edge: Edge| match edge.negated {
                true => name("!", [names[edge.decider]]),
                false => names[edge.decider],
            };
            names.push(match decider.rule {
                Rule::Leaf => self.nodes[decider.node],
                Rule::Both(p, q) | Rule::Awaiting(p, q) => {
                    name("both", [of(p).min(of(q)), of(p).max(of(q))])
                }
                Rule::Ahead(start, end, p) | Rule::AheadInOrder(start, end, p) => {
                    name("ahead", [start as u64, end as u64, of(p)])
                }
                Rule::Response(start, end, p, q) => {
                    name("response", [start as u64, end as u64, of(p), of(q)])
                }
                Rule::Behind(width, p) => name("behind", [width as u64, of(p)]),
                Rule::Shift(by, p) => name("shift", [by as u64, of(p)]),
                Rule::LeafUntil(width, p, q) => name("leaf until", [width as u64, of(p), of(q)]),
                Rule::Chain {
                    past,
                    operands: [p, q, _],
                    ..
                } => name("chain", [past.into(), of(p), of(q)]),
                Rule::First(p) => name("first", [of(p)]),
            });
        }
        names
    }
}

fn kernel_name(kernel: Kernel) -> &'static str {
    match kernel {
        Kernel::Delay => "delay",
        Kernel::All => "all",
        Kernel::Any => "any",
        Kernel::Until => "until",
        Kernel::Since => "since",
        Kernel::FirstUntil => "first until",
        Kernel::Latch => "latch",
    }
}
