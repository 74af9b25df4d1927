//! One row's numbers and predicates, straight from their definitions.

use alloc::{string::String, vec::Vec};

use mstlo_spec::dag::{BinaryOp, Comparison, Dag, Node, Term, TermId, UnaryOp};

use super::past::{Earlier, Told};
use crate::{
    StepError, Time,
    dynamic::{operations, row_engine::Given},
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub margin: f64,
    pub holds: bool,
}

pub(super) struct Row<'a> {
    pub dag: &'a Dag,
    pub earlier: &'a Earlier,
    pub tick: i64,
    pub time: Time,
}

type Refused = StepError<String>;

impl Row<'_> {
    /// The value of every term, and a reading for each node without operands.
    pub fn read(&self, row: Given<'_>) -> Result<(Vec<f64>, Vec<Reading>), Refused> {
        let (dag, params) = (self.dag, row.params);
        self.check_signals(row)?;
        let terms = self.terms(row)?;
        let margins = self.margins(&terms);
        if params.iter().any(|param| param.is_nan())
            || margins.iter().flatten().any(|it| it.0.is_nan())
        {
            self.check_guards(&margins, params)?;
        }
        let readings = margins
            .into_iter()
            .flatten()
            .map(|(margin, holds)| Reading {
                margin: if margin.is_nan() {
                    0.0
                } else {
                    dag.rounded(margin)
                },
                holds: holds && !margin.is_nan(),
            });
        Ok((terms, readings.collect()))
    }

    pub fn check_signals(&self, row: Given<'_>) -> Result<(), Refused> {
        let (dag, time) = (self.dag, self.time);
        let needs_value = dag.needs_value();
        let inputs = dag.signals.iter().zip(row.signals).enumerate();
        let inputs = inputs.filter(|&(index, _)| needs_value[index] || row.is_sampled(index));
        let mut inputs = inputs.map(|it| it.1).filter(|it| !it.0.is_derived);
        if let Some((signal, _)) = inputs.clone().find(|it| it.1.is_nan()) {
            return Err(StepError::NanSignal {
                signal: signal.name.clone(),
                time,
            });
        }
        if let Some((signal, _)) = inputs.find(|(it, value)| it.used && !it.accepts(**value)) {
            let (integer, signal) = (signal.integer, signal.name.clone());
            return Err(match integer {
                Some(_) => StepError::NotAnInteger { signal, time },
                None => StepError::NotAState { signal, time },
            });
        }
        Ok(())
    }

    /// By node: the margin and the truth of one without operands.
    pub fn margins(&self, terms: &[f64]) -> Vec<Option<(f64, bool)>> {
        let dag = self.dag;
        let boolean = |holds| (infinity(holds), holds);
        let margins = dag.nodes.iter().map(|&node| match node {
            Node::Const(holds) => Some(boolean(holds)),
            Node::Flag(x) if terms[x].is_nan() => Some((f64::NAN, false)),
            Node::Flag(x) => Some(boolean(terms[x] != 0.0)),
            Node::Compare(comparison, l, r) => Some(compare(comparison, terms[l], terms[r])),
            Node::Not(_)
            | Node::And(..)
            | Node::Or(..)
            | Node::Globally(..)
            | Node::Eventually(..)
            | Node::Historically(..)
            | Node::Once(..)
            | Node::Until(..)
            | Node::Since(..) => None,
        });
        margins.collect()
    }

    pub fn check_guards(
        &self,
        margins: &[Option<(f64, bool)>],
        params: &[f64],
    ) -> Result<(), Refused> {
        let (dag, time) = (self.dag, self.time);
        // A truth, `None` where other rows decide, or else the predicate that is undefined.
        let mut values: Vec<Result<Option<bool>, usize>> = Vec::new();
        for (id, &node) in dag.nodes.iter().enumerate() {
            let join = |settles: bool, p: usize, q: usize| match (values[p], values[q]) {
                (p, q) if p == Ok(Some(settles)) || q == Ok(Some(settles)) => Ok(Some(settles)),
                (p, q) => Ok(p?.and(q?)),
            };
            values.push(match (node, margins[id]) {
                (_, Some((margin, _))) if margin.is_nan() => Err(id),
                (_, Some((_, holds))) => Ok(Some(holds)),
                (Node::Not(p), _) => values[p].map(|truth| truth.map(|truth| !truth)),
                (Node::And(p, q), _) => join(false, p, q),
                (Node::Or(p, q), _) => join(true, p, q),
                (
                    Node::Const(_)
                    | Node::Flag(_)
                    | Node::Compare(..)
                    | Node::Globally(..)
                    | Node::Eventually(..)
                    | Node::Historically(..)
                    | Node::Once(..)
                    | Node::Until(..)
                    | Node::Since(..),
                    None,
                ) => Ok(None),
            });
        }
        let undefined = values
            .iter()
            .zip(dag.exposed())
            .find_map(|(value, exposed)| value.err().filter(|_| exposed));
        let unset = || {
            dag.guards()
                .params
                .into_iter()
                .find(|it| params[it.0].is_nan())
        };
        match undefined.or_else(|| Some(unset()?.1)) {
            Some(id) => Err(StepError::NanMargin {
                predicate: dag.describe(id),
                time,
            }),
            None => Ok(()),
        }
    }

    /// What the function `id` is told at a row whose terms have these `values`.
    pub fn told(&self, id: TermId, values: &[f64], row: Given<'_>) -> Told {
        let mut operands = self.dag.terms[id].operands().map(|x| values[x]);
        let x = operands.next().unwrap_or(0.0);
        let p = match self.dag.samples_of(id) {
            Some(signals) => signals.is_empty() || signals.iter().any(|&it| row.is_sampled(it)),
            None => operands.next() == Some(1.0),
        };
        Told {
            tick: self.tick,
            x,
            p,
        }
    }

    fn terms(&self, row: Given<'_>) -> Result<Vec<f64>, Refused> {
        let Given {
            signals, params, ..
        } = row;
        let dag = self.dag;
        let mut values: Vec<f64> = Vec::with_capacity(dag.terms.len());
        for (id, &term) in dag.terms.iter().enumerate() {
            let value = match term {
                Term::Const(value) => value,
                Term::Signal(index) => signals[index],
                Term::Half(index, half) => half.of(signals[index]),
                Term::Param(index) => params[index],
                Term::Unary(..) | Term::Binary(..) | Term::If(..) => operate(dag, term, &values),
                Term::Past(..) | Term::Since(..) if term.operands().any(|x| values[x].is_nan()) => {
                    return Err(StepError::UndefinedOperand {
                        function: dag.describe_term(id),
                        time: self.time,
                    });
                }
                Term::Past(..) | Term::Since(..) | Term::Sampled(_) | Term::Age(_) => {
                    self.earlier.value(dag, id, self.told(id, &values, row))
                }
            };
            // Rounding the `f64` result of `+ - * /` or `sqrt` gives exactly the `f32` result.
            values.push(dag.rounded(value));
        }
        Ok(values)
    }
}

/// A function of one, two or three `values`, before it is rounded.
pub(super) fn operate(dag: &Dag, term: Term, values: &[f64]) -> f64 {
    match term {
        Term::Unary(op, x) => unary(dag.single_precision, op, values[x]),
        Term::Binary(op, x, y) => binary(dag.single_precision, op, values[x], values[y]),
        Term::If(p, ..) if values[p].is_nan() => f64::NAN,
        Term::If(p, x, y) => values[if values[p] == 1.0 { x } else { y }],
        Term::Const(_)
        | Term::Signal(_)
        | Term::Half(..)
        | Term::Param(_)
        | Term::Past(..)
        | Term::Since(..)
        | Term::Sampled(_)
        | Term::Age(_) => unreachable!("no operation"),
    }
}

pub(super) fn infinity(holds: bool) -> f64 {
    if holds {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
    }
}

fn compare(comparison: Comparison, l: f64, r: f64) -> (f64, bool) {
    match comparison {
        Comparison::Lt => (r - l, l < r),
        Comparison::Le => (r - l, l <= r),
        Comparison::Gt => (l - r, l > r),
        Comparison::Ge => (l - r, l >= r),
        Comparison::Eq => (-(l - r).abs(), l == r),
        Comparison::Ne => ((l - r).abs(), l != r),
    }
}

/// Only what `libm` defines is shared with the other engines.
fn unary(single: bool, op: UnaryOp, x: f64) -> f64 {
    match op {
        _ if x.is_nan() => f64::NAN,
        UnaryOp::Neg => -x,
        UnaryOp::Abs => x.abs(),
        UnaryOp::Sqrt => x.sqrt(),
        UnaryOp::Floor => x.floor(),
        UnaryOp::Ceil => x.ceil(),
        UnaryOp::Round => x.round(),
        UnaryOp::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
        UnaryOp::Not => f64::from(x == 0.0),
        UnaryOp::Exp
        | UnaryOp::Ln
        | UnaryOp::Log10
        | UnaryOp::Sin
        | UnaryOp::Cos
        | UnaryOp::Tan
        | UnaryOp::Asin
        | UnaryOp::Acos
        | UnaryOp::Atan => operations::unary_in(single, op, x),
    }
}

fn binary(single: bool, op: BinaryOp, x: f64, y: f64) -> f64 {
    match op {
        BinaryOp::And if x == 0.0 || y == 0.0 => 0.0,
        BinaryOp::Or if x == 1.0 || y == 1.0 => 1.0,
        _ if x.is_nan() || y.is_nan() => f64::NAN,
        BinaryOp::And | BinaryOp::Or => x,
        BinaryOp::Holds(_) if (x - y).is_nan() => f64::NAN,
        BinaryOp::Holds(comparison) => f64::from(compare(comparison, x, y).1),
        BinaryOp::Add => x + y,
        BinaryOp::Sub => x - y,
        BinaryOp::Mul => x * y,
        BinaryOp::Div => x / y,
        // Of 0 and -0, the second is taken.
        BinaryOp::Min => {
            if x < y {
                x
            } else {
                y
            }
        }
        BinaryOp::Max => {
            if x > y {
                x
            } else {
                y
            }
        }
        BinaryOp::Rem | BinaryOp::Pow | BinaryOp::Atan2 | BinaryOp::Hypot | BinaryOp::Bit => {
            operations::binary_in(single, op, x, y)
        }
    }
}
