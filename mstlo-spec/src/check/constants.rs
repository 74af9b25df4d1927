//! Finds the properties that no signal can change.

use std::collections::HashMap;

use super::Scope;
use crate::{
    ast::{Ast, Connective, ExprId, Op, Prefix, Temporal, Temporal2},
    dag::{BinaryOp, Comparison, UnaryOp},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    Varies,
    Number(f64),
    /// The Boolean value at every tick whose windows the trace covers.
    Truth(bool),
}

/// Finds constants by folding, and by operands that are the same or each other's negation.
pub(super) struct Constants<'a> {
    ast: &'a Ast,
    pub values: Vec<Value>,
    /// For each expression, the first that reads the same once `let`s are put in.
    pub same_as: Vec<ExprId>,
}

impl<'a> Constants<'a> {
    pub fn find(ast: &'a Ast, scope: &Scope) -> Self {
        let count = ast.exprs.len();
        let mut found = Self {
            ast,
            values: vec![Value::Varies; count],
            same_as: vec![0; count],
        };
        let mut firsts = HashMap::new();
        for &id in scope.used() {
            let expr = &ast.exprs[id];
            if let Some(value) = scope.definition(ast, id) {
                (found.values[id], found.same_as[id]) = (found.values[value], found.same_as[value]);
                continue;
            }
            let operands: Vec<ExprId> = expr.operands.iter().map(|&x| found.same_as[x]).collect();
            let pair = [0, 1].map(|index| operands.get(index).copied().unwrap_or(0));
            found.same_as[id] = *firsts.entry((&expr.op, operands)).or_insert(id);
            found.values[id] = found.fold(&expr.op, pair);
        }
        found
    }

    fn negates(&self, p: ExprId, q: ExprId) -> bool {
        let expr = &self.ast.exprs[p];
        expr.op == Op::Prefix(Prefix::Not) && self.same_as[expr.operands[0]] == q
    }

    fn fold(&self, op: &Op, [p, q]: [ExprId; 2]) -> Value {
        use Value::{Number, Truth, Varies};
        match (op, self.values[p], self.values[q]) {
            (Op::Number(bits), ..) => Number(f64::from_bits(*bits)),
            (Op::Truth(truth), ..) => Truth(*truth),
            (Op::Unary(op), Number(x), _) => Number(match op {
                UnaryOp::Neg => -x,
                UnaryOp::Abs => x.abs(),
                UnaryOp::Sqrt => x.sqrt(),
                _ => return Varies,
            }),
            (Op::Binary(op), Number(x), Number(y)) => Number(match op {
                BinaryOp::Add => x + y,
                BinaryOp::Sub => x - y,
                BinaryOp::Mul => x * y,
                BinaryOp::Div => x / y,
                BinaryOp::Pow => x.powf(y),
                BinaryOp::Min => x.min(y),
                BinaryOp::Max => x.max(y),
                _ => return Varies,
            }),
            (Op::Compare(comparison), ..) => self.compare(*comparison, p, q),
            (Op::Chain(comparison), before, _) => {
                let middle = self.same_as[self.ast.exprs[p].operands[1]];
                both(before, self.compare(*comparison, middle, q))
            }
            (Op::Connective(connective), ..) => self.connect(*connective, p, q),
            (Op::Prefix(Prefix::Not), value, _) => not(value),
            (Op::Prefix(Prefix::Rise | Prefix::Fall), Truth(_), _) => Truth(false),
            (Op::Prefix(Prefix::Next), value, _) => value,
            (Op::Temporal(Temporal::Globally | Temporal::Eventually, _), value, _) => value,
            // A past window that starts later than now is empty at the first row.
            (Op::Temporal(_, window), value, _) if window.start == 0 => value,
            (Op::Temporal(Temporal::Historically, _), Truth(true), _) => Truth(true),
            (Op::Temporal(Temporal::Once, _) | Op::Prefix(Prefix::Prev), Truth(false), _)
            | (Op::Temporal2(Temporal2::Until | Temporal2::Since, _), _, Truth(false)) => {
                Truth(false)
            }
            (Op::Temporal2(Temporal2::Until, _), Truth(true), Truth(true)) => Truth(true),
            _ => Varies,
        }
    }

    fn compare(&self, comparison: Comparison, l: ExprId, r: ExprId) -> Value {
        let (l, r) = match (self.values[l], self.values[r]) {
            (Value::Number(l), Value::Number(r)) => (l, r),
            _ if l == r => (0.0, 0.0),
            _ => return Value::Varies,
        };
        Value::Truth(match comparison {
            Comparison::Lt => l < r,
            Comparison::Le => l <= r,
            Comparison::Gt => l > r,
            Comparison::Ge => l >= r,
            Comparison::Eq => l == r,
            Comparison::Ne => l != r,
        })
    }

    fn connect(&self, connective: Connective, p: ExprId, q: ExprId) -> Value {
        let opposed = self.negates(p, q) || self.negates(q, p);
        let (l, r) = (self.values[p], self.values[q]);
        match connective {
            Connective::Xor => not(self.connect(Connective::Iff, p, q)),
            Connective::And | Connective::Iff if opposed => Value::Truth(false),
            Connective::Or if opposed => Value::Truth(true),
            Connective::Implies | Connective::Iff if p == q => Value::Truth(true),
            Connective::And => both(l, r),
            Connective::Or => not(both(not(l), not(r))),
            Connective::Implies => not(both(l, not(r))),
            Connective::Iff => both(not(both(l, not(r))), not(both(r, not(l)))),
        }
    }
}

fn not(value: Value) -> Value {
    match value {
        Value::Truth(truth) => Value::Truth(!truth),
        _ => Value::Varies,
    }
}

fn both(p: Value, q: Value) -> Value {
    match (p, q) {
        (Value::Truth(false), _) | (_, Value::Truth(false)) => Value::Truth(false),
        (Value::Truth(true), Value::Truth(true)) => Value::Truth(true),
        _ => Value::Varies,
    }
}
