//! Expressions as text that parses back to them.

use std::borrow::Cow;

use crate::{
    Window,
    ast::{
        Aggregate, Ast, Connective, ExprId, Lookback, Member, Op, Prefix, Shorthand, Temporal,
        Temporal2,
    },
    dag::{BinaryOp, Comparison, UnaryOp},
    text::{
        duration::WithUnit,
        names::{Written, WrittenText, WrittenVariable},
    },
};

/// Anything that holds expressions by index.
pub(crate) trait Expressions {
    fn get(&self, id: ExprId) -> (Op, Vec<ExprId>);
}

impl Expressions for Ast {
    fn get(&self, id: ExprId) -> (Op, Vec<ExprId>) {
        (self.exprs[id].op.clone(), self.exprs[id].operands.clone())
    }
}

/// A family's formula, with the value that its variable has in one member.
struct Substituted<'a>(&'a Ast, &'a Member);

impl Expressions for Substituted<'_> {
    fn get(&self, id: ExprId) -> (Op, Vec<ExprId>) {
        match self.0.get(id) {
            (Op::Name(name), none) if name == self.1.variable => {
                (Op::Verbatim(self.1.value.clone()), none)
            }
            other => other,
        }
    }
}

/// The formula of a property, by its index, as it was written.
pub(crate) fn property_text(ast: &Ast, property: usize) -> String {
    let mut extent = Extent::WHOLE;
    if ast.source.is_none() {
        // Only combinators share operands, which can make the text of a small DAG huge.
        extent.bytes = 1 << 16;
    }
    let Some(origin) = ast.origins.get(property) else {
        return print(ast, ast.properties[property].value, extent);
    };
    let written = ast.as_written();
    match &origin.member {
        Some(member) => print(&Substituted(written, member), origin.formula, extent),
        None => print(written, origin.formula, extent),
    }
}

/// An expression as text that can stand wherever a name can.
pub(crate) fn as_operand(ast: &Ast, id: ExprId) -> String {
    let text = print(ast, id, Extent::WHOLE);
    match binding(&ast.exprs[id].op) {
        Binding::Primary => text,
        _ => format!("({text})"),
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
    Power,
    Primary,
}

fn binding(op: &Op) -> Binding {
    match op.bare() {
        _ if is_function(op) => Binding::Primary,
        Op::Connective(Connective::Iff | Connective::Xor) => Binding::Iff,
        Op::Connective(Connective::Implies) => Binding::Implies,
        Op::Connective(Connective::Or) => Binding::Or,
        Op::Connective(Connective::And) => Binding::And,
        Op::Temporal2(..) => Binding::Until,
        Op::Prefix(_) | Op::Temporal(..) => Binding::Prefix,
        Op::Compare(_) | Op::Chain(_) | Op::Shorthand(Shorthand::In) => Binding::Compare,
        Op::Binary(BinaryOp::Add | BinaryOp::Sub) => Binding::Sum,
        Op::Binary(BinaryOp::Pow) => Binding::Power,
        Op::Binary(_) => Binding::Product,
        Op::Unary(_) => Binding::Sign,
        Op::Number(bits) if f64::from_bits(*bits).is_sign_negative() => Binding::Sign,
        _ => Binding::Primary,
    }
}

fn is_function(op: &Op) -> bool {
    match op.bare() {
        Op::Unary(op) => *op != UnaryOp::Neg,
        Op::Binary(_) => symbol(op).starts_with(char::is_alphabetic),
        Op::Prefix(prefix) => matches!(prefix, Prefix::Rise | Prefix::Fall),
        Op::If | Op::Past(..) | Op::Call(_) => true,
        Op::Shorthand(_) => punctuation(op).is_none(),
        _ => false,
    }
}

/// What is written before, between and after the operands of an operator that has no name.
fn punctuation(op: &Op) -> Option<[&'static str; 3]> {
    Some(match op {
        Op::Since => ["since ", "", ""],
        Op::When => ["", " when ", ""],
        Op::Shorthand(Shorthand::Index) => ["", "[", "]"],
        Op::Shorthand(Shorthand::In) => ["", " in ", ""],
        Op::Shorthand(Shorthand::Set) => ["{", ", ", "}"],
        Op::Shorthand(Shorthand::Range { has_end: false }) => ["", "..", ""],
        Op::Shorthand(Shorthand::Range { has_end: true }) => ["", "..=", ""],
        Op::Shorthand(Shorthand::Pair) => ["", ": ", ""],
        _ => return None,
    })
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
        Binding::Power if index == 0 => inner <= outer,
        Binding::Power => inner < Binding::Sign,
        Binding::Implies => inner < outer || (inner == outer && index == 0),
        _ => inner < outer || (inner == outer && index == 1),
    }
}

/// Whether operand `index` is one level of nesting below its user. Printed text never has more
/// parentheses around an operand than it has such levels.
pub(crate) fn nests(user: &Op, index: usize, operand: &Op) -> bool {
    let always = matches!(
        binding(user),
        Binding::Until | Binding::Prefix | Binding::Sign | Binding::Power | Binding::Primary
    );
    (always && !shares_call(user, index, operand)) || is_parenthesised(user, index, operand)
}

/// The operator's usual spelling; empty for an expression with no operands.
pub(crate) fn symbol(op: &Op) -> &'static str {
    match op {
        Op::Invalid
        | Op::Number(_)
        | Op::Truth(_)
        | Op::Time(_)
        | Op::Text(_)
        | Op::Name(_)
        | Op::State(..)
        | Op::Verbatim(_)
        | Op::Variable(_)
        | Op::Call(_) => "",
        Op::Untimed { op, .. } => symbol(op),
        Op::Unary(op) => unary_symbol(*op),
        Op::Binary(op) => binary_symbol(*op),
        Op::If => "if",
        Op::Shorthand(Shorthand::Lookup) => "lookup",
        Op::Shorthand(Shorthand::Aggregate(aggregate)) => match aggregate {
            Aggregate::All => "all",
            Aggregate::Any => "any",
            Aggregate::Sum => "sum",
            Aggregate::Mean => "mean",
            Aggregate::Min => "min",
            Aggregate::Max => "max",
        },
        Op::Shorthand(_) => punctuation(op).map_or("", |[_, between, _]| between.trim()),
        Op::Past(past, _) => past.name(),
        Op::Since => "since",
        Op::When => "when",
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
        Op::Connective(Connective::Xor) => "xor",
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
        Op::Temporal2(Temporal2::WeakUntil, _) => "W",
        Op::Temporal2(Temporal2::Release, _) => "R",
    }
}

fn unary_symbol(op: UnaryOp) -> &'static str {
    match op {
        UnaryOp::Neg => "-",
        UnaryOp::Not => "!",
        UnaryOp::Abs => "abs",
        UnaryOp::Sqrt => "sqrt",
        UnaryOp::Exp => "exp",
        UnaryOp::Ln => "ln",
        UnaryOp::Log10 => "log10",
        UnaryOp::Sin => "sin",
        UnaryOp::Cos => "cos",
        UnaryOp::Tan => "tan",
        UnaryOp::Asin => "asin",
        UnaryOp::Acos => "acos",
        UnaryOp::Atan => "atan",
        UnaryOp::Floor => "floor",
        UnaryOp::Ceil => "ceil",
        UnaryOp::Round => "round",
        UnaryOp::Sign => "sign",
    }
}

fn binary_symbol(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul => "*",
        BinaryOp::Div => "/",
        BinaryOp::Rem => "%",
        BinaryOp::Pow => "^",
        BinaryOp::Min => "min",
        BinaryOp::Max => "max",
        BinaryOp::Atan2 => "atan2",
        BinaryOp::Hypot => "hypot",
        BinaryOp::Bit => "bit",
        BinaryOp::Holds(comparison) => symbol(&Op::Compare(comparison)),
        BinaryOp::And => "&&",
        BinaryOp::Or => "||",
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
        Op::Time(nanos) => WithUnit(*nanos).to_string(),
        Op::Text(text) => WrittenText(text).to_string(),
        Op::Name(name) | Op::Call(name) => Written(name).to_string(),
        Op::State(owner, state) => format!("{}::{}", Written(owner), Written(state)),
        Op::Verbatim(text) => text.to_string(),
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
    let (bytes, depth) = (60, 8);
    print(expressions, root, Extent { bytes, depth })
}

enum Piece {
    Text(Cow<'static, str>),
    Expr {
        id: ExprId,
        depth: usize,
        in_call: bool,
    },
}

/// An expression as its own text and its operands, in order.
fn pieces(expressions: &impl Expressions, id: ExprId, depth: usize, in_call: bool) -> Vec<Piece> {
    let (op, operands) = expressions.get(id);
    // The bounds of a window that is still to be computed are the last two operands.
    let has_bounds = op.window().is_none() && op.bare().window().is_some();
    let (operands, times) = operands.split_at(operands.len() - 2 * usize::from(has_bounds));
    let text = |text: &'static str| Piece::Text(text.into());
    let inner = |id, in_call| Piece::Expr {
        id,
        depth: depth + 1,
        in_call,
    };
    let operand = |index: usize| {
        let own = expressions.get(operands[index]).0;
        let inner = inner(operands[index], shares_call(&op, index, &own));
        match is_parenthesised(&op, index, &own) {
            true => vec![text("("), inner, text(")")],
            false => vec![inner],
        }
    };
    let list = |[before, between, after]: [&'static str; 3]| {
        let separators = std::iter::once(before).chain(std::iter::repeat(between));
        let mut pieces = Vec::new();
        for (index, separator) in (0..operands.len()).zip(separators) {
            pieces.push(text(separator));
            pieces.extend(operand(index));
        }
        pieces.push(text(after));
        pieces
    };
    if let Some(punctuation) = punctuation(&op) {
        return list(punctuation);
    }
    let mut own = vec![Piece::Text(head(&op).into())];
    if let (&[start, end], Op::Untimed { is_half_open, .. }) = (times, &op) {
        let close = if *is_half_open { ")" } else { "]" };
        let [start, end] = [start, end].map(|bound| inner(bound, false));
        own.extend([text("["), start, text(", "), end, text(close)]);
    }
    match operands.len() {
        _ if in_call => return list(["", ", ", ""]),
        _ if is_function(&op) => {
            own.push(text("("));
            own.extend(list(["", ", ", ""]));
            match op {
                Op::Past(_, Lookback::Nanos(nanos)) => {
                    own.push(Piece::Text(format!(", {}", WithUnit(nanos)).into()))
                }
                Op::Past(_, Lookback::Ever) => own.push(text(", inf")),
                _ => {}
            }
            own.push(text(")"));
        }
        count if count == 0 || op == Op::Invalid => {}
        1 => {
            if binding(&op) == Binding::Prefix && op != Op::Prefix(Prefix::Not) {
                own.push(text(" "));
            }
            own.extend(operand(0));
        }
        _ => {
            let is_tight = binding(&op) == Binding::Power;
            let space = if is_tight { "" } else { " " };
            own.splice(..0, operand(0).into_iter().chain([text(space)]));
            own.push(text(space));
            own.extend(operand(1));
        }
    }
    own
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
            Piece::Text(fixed) => text.push_str(&fixed),
            Piece::Expr { depth, .. } if depth > extent.depth => text.push('…'),
            Piece::Expr { id, depth, in_call } => {
                pending.extend(pieces(expressions, id, depth, in_call).into_iter().rev());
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
