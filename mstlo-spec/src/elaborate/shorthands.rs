//! Writes out arrays, ranges, sets and `lookup`, once their operands are expanded.

use std::{collections::HashMap, ops::Range, sync::Arc};

use super::output::{BYTES_PER_EXPRESSION, Output};
use crate::{
    Code,
    ast::{
        Aggregate, Connective, Declared, Expr, ExprId, Op, Shorthand, SignalType, names,
        print::excerpt,
    },
    dag::{BinaryOp, Comparison, Element},
    limits::MAX_NODES,
    text::{
        names::{did_you_mean, shown},
        source::Span,
    },
};

/// The declared arrays.
#[derive(Default)]
pub(super) struct Arrays {
    /// The indices of each; empty if its declaration has a mistake.
    indices: HashMap<Arc<str>, Range<usize>>,
    /// Each function of a whole array is written once, however many members of a family use it.
    aggregates: HashMap<(Aggregate, Arc<str>), ExprId>,
    /// The expressions that were taken as an array's name or a set's member, and may have no user.
    pub spent: Vec<ExprId>,
}

impl Arrays {
    /// Adds the elements of `array` to the signals. `indices` is its length or its range.
    pub fn declare(&mut self, out: &mut Output<'_>, array: &Declared<SignalType>, indices: ExprId) {
        let range = declared_indices(out, array, indices).unwrap_or_default();
        let elements = range.clone().map(|index| Declared {
            name: element_name(&array.name, index),
            span: array.span,
            doc: array.doc.clone(),
            value: SignalType {
                kind: array.value.kind.clone(),
                indices: None,
                element: Some(Element {
                    array: array.name.clone(),
                    first: range.start,
                    position: index - range.start,
                    len: range.len(),
                }),
            },
        });
        out.ast.signals.extend(elements);
        out.ast.arrays.push(Declared {
            name: array.name.clone(),
            span: array.span,
            doc: String::new(),
            value: range.clone(),
        });
        self.indices.entry(array.name.clone()).or_insert(range);
    }

    /// Notes the arrays among a pattern's arguments.
    pub fn pass(&mut self, out: &Output<'_>, arguments: &[ExprId]) {
        let is_array = |id: &&ExprId| matches!(&out.ast.exprs[**id].op, Op::Name(name) if self.indices.contains_key(name));
        self.spent.extend(arguments.iter().filter(is_array));
    }

    /// The name that `id` is, where an array belongs.
    fn name(&mut self, out: &mut Output<'_>, id: ExprId) -> Option<Arc<str>> {
        self.spent.push(id);
        let found = match &out.ast.exprs[id].op {
            Op::Name(name) => return Some(name.clone()),
            Op::Invalid => return None,
            _ => excerpt(&out.ast, id),
        };
        let error = Code::WrongType.with(format!("expected an array, found `{found}`"));
        let help = "give an array's name; a loop is written like `max(i in 0..96: abs(cell[i]))`";
        out.refuse(out.ast.exprs[id].span, error.help(help))
    }

    /// `array[index]`
    pub fn element(
        &mut self,
        out: &mut Output<'_>,
        [array, index]: [ExprId; 2],
        at: &Expr,
    ) -> Option<ExprId> {
        let name = self.name(out, array)?;
        let index = out.whole(index, "an index", at.span)?;
        let declared = self.indices.get(&name);
        let is_within = |index: &usize| declared.is_none_or(|all| all.contains(index));
        let Some(within) = usize::try_from(index).ok().filter(is_within) else {
            let help = match declared {
                Some(all) if all.is_empty() => return None,
                Some(all) => format!("its indices are {} to {}", all.start, all.end - 1),
                None => "an index is not negative".to_owned(),
            };
            let error = Code::BadIndex.with(format!("`{}` has no element {index}", shown(&name)));
            return out.refuse(at.span, error.help(help));
        };
        out.can_grow(name.len() / BYTES_PER_EXPRESSION, at.span)
            .then(|| out.leaf(Op::Name(element_name(&name, within)), at))
    }

    /// Each element of the array that `id` names, with its index.
    fn elements(&mut self, out: &mut Output<'_>, id: ExprId) -> Option<Vec<(i64, ExprId)>> {
        let (name, at) = (self.name(out, id)?, out.ast.exprs[id].clone());
        let Some(indices) = self.indices.get(&name).cloned() else {
            let written = shown(&name);
            let rule =
                format!("its length must be known, so declare it like `signal {written}[96];`");
            let help = did_you_mean(&name, names(&out.ast.arrays)).unwrap_or(rule);
            let error = Code::UnknownName.with(format!("`{written}` is not a declared array"));
            return out.refuse(at.span, error.help(help));
        };
        let work = indices.len() * (1 + name.len() / BYTES_PER_EXPRESSION);
        if indices.is_empty() || !out.can_grow(work, at.span) {
            return None;
        }
        let copy = |index| {
            (
                index as i64,
                out.leaf(Op::Name(element_name(&name, index)), &at),
            )
        };
        Some(indices.map(copy).collect())
    }

    /// What a loop's variable, at `variable`, stands for in turn. Each comes with its number in a
    /// range, its index in an array or its position in a set.
    pub fn members(
        &mut self,
        out: &mut Output<'_>,
        id: ExprId,
        variable: &Expr,
    ) -> Option<Vec<(i64, ExprId)>> {
        match out.ast.exprs[id].op {
            Op::Shorthand(Shorthand::Set) => {
                self.spent.extend(&out.ast.exprs[id].operands);
                Some((0..).zip(out.ast.exprs[id].operands.clone()).collect())
            }
            Op::Shorthand(Shorthand::Range { .. }) => {
                let (numbers, span) = (range(out, id)?, out.ast.exprs[id].span);
                let fits = is_within_limit(out, &numbers, 1, span);
                let number = |it: i64| (it, out.leaf(Op::number(it as f64), variable));
                fits.then(|| numbers.map(number).collect())
            }
            _ => self.elements(out, id),
        }
    }

    /// `max(array)` and its kin.
    pub fn aggregate(
        &mut self,
        out: &mut Output<'_>,
        aggregate: Aggregate,
        array: ExprId,
        at: &Expr,
    ) -> Option<ExprId> {
        let key = (aggregate, self.name(out, array)?);
        if let Some(&known) = self.aggregates.get(&key) {
            return Some(known);
        }
        let elements: Vec<ExprId> = self.elements(out, array)?.iter().map(|it| it.1).collect();
        let joined = join(out, aggregate, &elements, at);
        self.aggregates.insert(key, joined);
        Some(joined)
    }
}

fn element_name(array: &str, index: usize) -> Arc<str> {
    format!("{array}.{index}").into()
}

/// Whether the spec may grow by `work` expressions for each of `numbers`.
fn is_within_limit(out: &mut Output<'_>, numbers: &Range<i64>, work: usize, span: Span) -> bool {
    let count = usize::try_from(numbers.end.abs_diff(numbers.start)).unwrap_or(usize::MAX);
    let work = (count <= MAX_NODES).then(|| count * work);
    out.can_grow(work.unwrap_or(usize::MAX), span)
}

/// The numbers of a [`Shorthand::Range`].
fn range(out: &mut Output<'_>, id: ExprId) -> Option<Range<i64>> {
    let Expr {
        op, operands, span, ..
    } = out.ast.exprs[id].clone();
    let start = out.whole(operands[0], "the start of a range", span)?;
    let written_end = out.whole(operands[1], "the end of a range", span)?;
    let has_end = op == Op::Shorthand(Shorthand::Range { has_end: true });
    let end = written_end.saturating_add(has_end.into());
    if end <= start {
        let dots = if has_end { "..=" } else { ".." };
        let error = Code::BadIndex.with(format!("the range `{start}{dots}{written_end}` is empty"));
        let help = "`0..3` is 0, 1 and 2, and `0..=3` has 3 too";
        return out.refuse(span, error.help(help));
    }
    Some(start..end)
}

fn declared_indices(
    out: &mut Output<'_>,
    array: &Declared<SignalType>,
    id: ExprId,
) -> Option<Range<usize>> {
    let span = out.ast.exprs[id].span;
    let indices = match out.ast.exprs[id].op {
        Op::Shorthand(Shorthand::Range { .. }) => range(out, id)?,
        _ => 0..out.whole(id, "an array's length", span)?,
    };
    if indices.start < 0 || indices.is_empty() {
        let error = Code::BadIndex.with("an array needs an element, and has no negative index");
        let help = "declare it like `signal cell[96];` or `signal cell[1..=96];`";
        return out.refuse(span, error.help(help));
    }
    let work = 1 + (array.name.len() + array.doc.len()) / BYTES_PER_EXPRESSION;
    if !is_within_limit(out, &indices, work, span) {
        return None;
    }
    let indices = usize::try_from(indices.start).ok()?..usize::try_from(indices.end).ok()?;
    if out.ast.signals.len() + indices.len() > MAX_NODES {
        out.too_large(span);
        return None;
    }
    Some(indices)
}

/// One or more values, joined as `aggregate` says.
pub(super) fn join(
    out: &mut Output<'_>,
    aggregate: Aggregate,
    values: &[ExprId],
    at: &Expr,
) -> ExprId {
    let op = match aggregate {
        Aggregate::All => Op::Connective(Connective::And),
        Aggregate::Any => Op::Connective(Connective::Or),
        Aggregate::Sum | Aggregate::Mean => Op::Binary(BinaryOp::Add),
        Aggregate::Min => Op::Binary(BinaryOp::Min),
        Aggregate::Max => Op::Binary(BinaryOp::Max),
    };
    // Grouping cannot change a least or a greatest, and a processor works on both halves at once.
    if matches!(aggregate, Aggregate::Min | Aggregate::Max) && values.len() > 2 {
        let (left, right) = values.split_at(values.len().div_ceil(2));
        let halves = [left, right].map(|half| join(out, aggregate, half, at));
        return out.add(op, halves.into(), at);
    }
    let link = |all, &next| out.add(op.clone(), vec![all, next], at);
    let all = values[1..].iter().fold(values[0], link);
    if aggregate != Aggregate::Mean {
        return all;
    }
    let count = out.leaf(Op::number(values.len() as f64), at);
    out.add(Op::Binary(BinaryOp::Div), vec![all, count], at)
}

/// `x in set`
pub(super) fn membership(out: &mut Output<'_>, [x, set]: [ExprId; 2], at: &Expr) -> Option<ExprId> {
    let Expr {
        op, operands, span, ..
    } = out.ast.exprs[set].clone();
    if op != Op::Shorthand(Shorthand::Set) {
        let found = excerpt(&out.ast, set);
        let error = Code::WrongType.with(format!("expected a set, found `{found}`"));
        let help =
            "list the values, as in `gear in {1, 2, 3}`; between two bounds is `1 <= gear <= 3`";
        return out.refuse(span, error.help(help));
    }
    let equal = |&member| out.add(Op::Compare(Comparison::Eq), vec![x, member], at);
    let tests: Vec<ExprId> = operands.iter().map(equal).collect();
    Some(join(out, Aggregate::Any, &tests, at))
}

/// `lookup(x, pairs…)`
pub(super) fn lookup(
    out: &mut Output<'_>,
    x: ExprId,
    pairs: &[ExprId],
    at: &Expr,
) -> Option<ExprId> {
    let point = |&pair: &ExprId| [0, 1].map(|side| out.ast.exprs[pair].operands[side]);
    let points: Vec<[ExprId; 2]> = pairs.iter().map(point).collect();
    let mut last = f64::NEG_INFINITY;
    for &[key, _] in &points {
        let value = out.constant(key, "a point's first number")?.to_f64();
        let value = out.ast.rounded(value);
        if value <= last || value.is_infinite() {
            let error =
                Code::WrongArguments.with("the points' first numbers must be finite, and rise");
            let help = "write it like `lookup(x, 0: 10, 25: 40, 60: 15)`";
            return out.refuse(out.ast.exprs[key].span, error.help(help));
        }
        last = value;
    }
    Some(pieces(out, x, &points, 0..points.len() + 1, at))
}

/// Chooses among some pieces of a `lookup` by halving them. Piece `n` ends at point `n`.
fn pieces(
    out: &mut Output<'_>,
    x: ExprId,
    points: &[[ExprId; 2]],
    which: Range<usize>,
    at: &Expr,
) -> ExprId {
    if which.len() > 1 {
        let middle = which.start + which.len() / 2;
        let [key, _] = points[middle - 1];
        let is_below = out.add(Op::Compare(Comparison::Lt), vec![x, key], at);
        let [below, above] =
            [which.start..middle, middle..which.end].map(|half| pieces(out, x, points, half, at));
        return out.add(Op::If, vec![is_below, below, above], at);
    }
    let [x0, y0] = points[which.start.saturating_sub(1)];
    let Some(&[x1, y1]) = points.get(which.start).filter(|_| which.start > 0) else {
        return y0;
    };
    let mut binary = |op, left, right| out.add(Op::Binary(op), vec![left, right], at);
    let [along, width, rise] =
        [(x, x0), (x1, x0), (y1, y0)].map(|(a, b)| binary(BinaryOp::Sub, a, b));
    let share = binary(BinaryOp::Div, along, width);
    let gain = binary(BinaryOp::Mul, share, rise);
    binary(BinaryOp::Add, y0, gain)
}
