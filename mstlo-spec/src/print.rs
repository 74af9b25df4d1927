//! Expressions as text that parses back to them.

use std::fmt::Write;

use crate::{
    Window,
    ast::{Ast, Connective, ExprId, Op, Prefix, Temporal, Temporal2},
    dag::{BinaryOp, Comparison, UnaryOp},
    names::{Written, WrittenVariable},
};

/// Anything that holds expressions by index.
pub(crate) trait Expressions {
    fn get(&self, id: ExprId) -> (Op, [ExprId; 2]);
}

impl Expressions for Ast {
    fn get(&self, id: ExprId) -> (Op, [ExprId; 2]) {
        (self.exprs[id].op.clone(), self.exprs[id].operands)
    }
}

/// How tightly an operator holds its operands, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Iff,
    Implies,
    Or,
    And,
    Until,
    Prefix,
    Compare,
    Sum,
    Product,
    Sign,
    Primary,
}

fn binding(op: &Op) -> Binding {
    match op {
        _ if is_function(op) => Binding::Primary,
        Op::Connective(Connective::Iff) => Binding::Iff,
        Op::Connective(Connective::Implies) => Binding::Implies,
        Op::Connective(Connective::Or) => Binding::Or,
        Op::Connective(Connective::And) => Binding::And,
        Op::Temporal2(..) => Binding::Until,
        Op::Prefix(_) | Op::Temporal(..) => Binding::Prefix,
        Op::Compare(_) | Op::Chain(_) => Binding::Compare,
        Op::Binary(BinaryOp::Add | BinaryOp::Sub) => Binding::Sum,
        Op::Binary(_) => Binding::Product,
        Op::Unary(_) => Binding::Sign,
        Op::Invalid | Op::Number(_) | Op::Truth(_) | Op::Name(_) | Op::Variable(_) => {
            Binding::Primary
        }
    }
}

fn is_function(op: &Op) -> bool {
    matches!(
        op,
        Op::Unary(UnaryOp::Abs | UnaryOp::Sqrt)
            | Op::Binary(BinaryOp::Min | BinaryOp::Max)
            | Op::Prefix(Prefix::Rise | Prefix::Fall)
    )
}

/// Whether operand `index` is `min(a, b)` within `min(a, b, c)`, or likewise for `max`.
fn shares_call(user: &Op, index: usize, operand: &Op) -> bool {
    index == 0 && user == operand && matches!(user, Op::Binary(BinaryOp::Min | BinaryOp::Max))
}

/// Whether operand `index` is printed in parentheses: where it must be, and under temporal
/// operators and `!`, where few readers know the precedence.
fn is_parenthesised(user: &Op, index: usize, operand: &Op) -> bool {
    let (outer, inner) = (binding(user), binding(operand));
    match outer {
        Binding::Primary => false,
        Binding::Prefix if user.window() == Some(Window::UNBOUNDED) => true,
        Binding::Prefix => inner != Binding::Prefix && inner != Binding::Primary,
        Binding::Until => inner != Binding::Primary,
        Binding::Compare => inner <= outer && !(index == 0 && matches!(user, Op::Chain(_))),
        Binding::Implies => inner < outer || (inner == outer && index == 0),
        _ => inner < outer || (inner == outer && index == 1),
    }
}

/// Whether operand `index` is one level of nesting below its user. Printed text never has more
/// parentheses around an operand than it has such levels.
pub(crate) fn nests(user: &Op, index: usize, operand: &Op) -> bool {
    let always = matches!(
        binding(user),
        Binding::Until | Binding::Prefix | Binding::Sign | Binding::Primary
    );
    (always && !shares_call(user, index, operand)) || is_parenthesised(user, index, operand)
}

/// The operator's usual spelling; empty for an expression with no operands.
pub(crate) fn symbol(op: &Op) -> &'static str {
    match op {
        Op::Invalid | Op::Number(_) | Op::Truth(_) | Op::Name(_) | Op::Variable(_) => "",
        Op::Unary(UnaryOp::Neg) | Op::Binary(BinaryOp::Sub) => "-",
        Op::Unary(UnaryOp::Abs) => "abs",
        Op::Unary(UnaryOp::Sqrt) => "sqrt",
        Op::Binary(BinaryOp::Add) => "+",
        Op::Binary(BinaryOp::Mul) => "*",
        Op::Binary(BinaryOp::Div) => "/",
        Op::Binary(BinaryOp::Min) => "min",
        Op::Binary(BinaryOp::Max) => "max",
        Op::Compare(comparison) | Op::Chain(comparison) => match comparison {
            Comparison::Lt => "<",
            Comparison::Le => "<=",
            Comparison::Gt => ">",
            Comparison::Ge => ">=",
            Comparison::Eq => "==",
            Comparison::Ne => "!=",
        },
        Op::Connective(Connective::And) => "&&",
        Op::Connective(Connective::Or) => "||",
        Op::Connective(Connective::Implies) => "->",
        Op::Connective(Connective::Iff) => "<->",
        Op::Prefix(Prefix::Not) => "!",
        Op::Prefix(Prefix::Next) => "next",
        Op::Prefix(Prefix::Prev) => "prev",
        Op::Prefix(Prefix::Rise) => "rise",
        Op::Prefix(Prefix::Fall) => "fall",
        Op::Temporal(Temporal::Globally, _) => "G",
        Op::Temporal(Temporal::Eventually, _) => "F",
        Op::Temporal(Temporal::Historically, _) => "H",
        Op::Temporal(Temporal::Once, _) => "O",
        Op::Temporal2(Temporal2::Until, _) => "U",
        Op::Temporal2(Temporal2::Since, _) => "S",
    }
}

/// An operator with its window, or all of an expression with no operands.
pub(crate) fn head(op: &Op) -> String {
    match op {
        Op::Invalid => "…".to_owned(),
        Op::Number(bits) => match f64::from_bits(*bits) {
            value if value == 0.0 || (1e-6..1e16).contains(&value.abs()) => value.to_string(),
            value => format!("{value:e}"),
        },
        Op::Truth(truth) => truth.to_string(),
        Op::Name(name) => Written(name).to_string(),
        Op::Variable(name) => WrittenVariable(name).to_string(),
        _ => match op.window() {
            Some(window) if window != Window::UNBOUNDED => format!("{}{window}", symbol(op)),
            _ => symbol(op).to_owned(),
        },
    }
}

/// Where printing gives up and writes `…`. Shared operands can make text exponentially long.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub bytes: usize,
    pub depth: usize,
}

impl Extent {
    /// More than any text within the size limit grows to.
    pub const WHOLE: Self = Self {
        bytes: 4 * crate::limits::MAX_TEXT_BYTES,
        depth: usize::MAX,
    };
}

/// Enough of an expression to recognise it in a message.
pub(crate) fn excerpt(expressions: &impl Expressions, root: ExprId) -> String {
    print(
        expressions,
        root,
        Extent {
            bytes: 60,
            depth: 8,
        },
    )
}

enum Piece {
    Text(&'static str),
    Infix(Op),
    Expr {
        id: ExprId,
        depth: usize,
        in_call: bool,
    },
}

pub(crate) fn print(expressions: &impl Expressions, root: ExprId, extent: Extent) -> String {
    let mut text = String::new();
    let mut pending = vec![Piece::Expr {
        id: root,
        depth: 0,
        in_call: false,
    }];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(fixed) => text.push_str(fixed),
            Piece::Infix(op) => write!(text, " {} ", head(&op)).expect("a String takes any text"),
            Piece::Expr { depth, .. } if depth > extent.depth => text.push('…'),
            Piece::Expr { id, depth, in_call } => {
                let (op, operands) = expressions.get(id);
                if is_function(&op) && !in_call {
                    text.push_str(symbol(&op));
                    text.push('(');
                    pending.push(Piece::Text(")"));
                } else if op.arity() < 2 {
                    text.push_str(&head(&op));
                    if binding(&op) == Binding::Prefix && op != Op::Prefix(Prefix::Not) {
                        text.push(' ');
                    }
                }
                for index in (0..op.arity()).rev() {
                    let id = operands[index];
                    let operand = expressions.get(id).0;
                    let in_call = shares_call(&op, index, &operand);
                    let inner = Piece::Expr {
                        id,
                        depth: depth + 1,
                        in_call,
                    };
                    if is_parenthesised(&op, index, &operand) {
                        pending.extend([Piece::Text(")"), inner, Piece::Text("(")]);
                    } else {
                        pending.push(inner);
                    }
                    if index == 1 && is_function(&op) {
                        pending.push(Piece::Text(", "));
                    } else if index == 1 {
                        pending.push(Piece::Infix(op.clone()));
                    }
                }
            }
        }
        if text.len() > extent.bytes {
            let end = (0..=extent.bytes).rfind(|&end| text.is_char_boundary(end));
            text.truncate(end.unwrap_or(0));
            text.push('…');
            break;
        }
    }
    text
}
