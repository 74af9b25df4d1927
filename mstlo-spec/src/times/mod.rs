//! Times and indices that are written as expressions, computed exactly.

mod quantity;

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::Arc,
};

use crate::{
    Code, Diagnostic, Window,
    ast::{
        Ast, ExprId, Lookback, Op,
        print::{excerpt, symbol},
        window::negative_bound,
    },
    dag::{BinaryOp, UnaryOp},
    text::{
        diagnostic::brief,
        duration::{self, AsBound},
        report::Report,
        words::number_length,
    },
};
pub(crate) use quantity::Quantity;

/// Why an expression is no constant: the part of it that is not, and that part's user.
#[derive(Clone, Copy)]
struct Obstacle {
    user: ExprId,
    part: ExprId,
}

/// Computes the constant expressions of one AST, whose patterns are expanded.
#[derive(Default)]
pub(crate) struct Times {
    lets: HashMap<Arc<str>, ExprId>,
    values: HashMap<ExprId, Result<Quantity, Obstacle>>,
    /// Whether `%` and `floor` count as no constants.
    skips_rounding: bool,
}

impl Times {
    pub fn new(ast: &Ast) -> Self {
        let lets = ast.lets.iter().rev();
        Self {
            lets: lets.map(|it| (it.name.clone(), it.value.root)).collect(),
            ..Self::default()
        }
    }

    /// For [`Self::folded`]. A product of a time and a rounded number stays a number of seconds,
    /// which unlike a time can be compared with a signal.
    pub fn for_folding(ast: &Ast) -> Self {
        Self {
            skips_rounding: true,
            ..Self::new(ast)
        }
    }

    /// Makes `name` stand for an expression, unless it stands for one already.
    pub fn define(&mut self, name: &Arc<str>, id: ExprId) {
        self.lets.entry(name.clone()).or_insert(id);
    }

    /// The value of a constant expression, or else the part of it that has none.
    pub fn constant(&mut self, ast: &Ast, id: ExprId) -> Result<Quantity, ExprId> {
        self.value(ast, id).map_err(|obstacle| obstacle.part)
    }

    /// What the expression `id` is made of, through `let`s.
    pub fn parts(&self, ast: &Ast, id: ExprId) -> Vec<ExprId> {
        match &ast.exprs[id].op {
            Op::Name(name) => self.lets.get(name).copied().into_iter().collect(),
            Op::Unary(UnaryOp::Neg | UnaryOp::Floor) | Op::Binary(_) => {
                ast.exprs[id].operands.clone()
            }
            _ => Vec::new(),
        }
    }

    fn value(&mut self, ast: &Ast, root: ExprId) -> Result<Quantity, Obstacle> {
        let mut pending = vec![(root, false)];
        while let Some((id, has_parts)) = pending.pop() {
            if has_parts {
                let value = self.compute(ast, id);
                self.values.insert(id, value);
            } else if let Entry::Vacant(value) = self.values.entry(id) {
                // What a `let` that leads back to itself finds.
                value.insert(Err(Obstacle { user: id, part: id }));
                pending.push((id, true));
                pending.extend(self.parts(ast, id).into_iter().map(|part| (part, false)));
            }
        }
        self.values[&root]
    }

    fn compute(&self, ast: &Ast, id: ExprId) -> Result<Quantity, Obstacle> {
        let parts = self.parts(ast, id).into_iter().map(|part| {
            self.values[&part].map_err(|obstacle| match obstacle.user == obstacle.part {
                true => Obstacle {
                    user: id,
                    ..obstacle
                },
                false => obstacle,
            })
        });
        let parts: Vec<Quantity> = parts.collect::<Result<_, _>>()?;
        let expr = &ast.exprs[id];
        let value = match (&expr.op, &parts[..]) {
            (Op::Number(bits), _) => {
                Quantity::number(f64::from_bits(*bits), ast.text_at(expr.head))
            }
            (Op::Time(nanos), _) => Some(Quantity::time(*nanos)),
            (Op::Name(_), &[value]) => Some(value),
            (Op::Unary(UnaryOp::Floor) | Op::Binary(BinaryOp::Rem), _) if self.skips_rounding => {
                None
            }
            (Op::Unary(UnaryOp::Floor), &[value]) => value.floor(),
            (Op::Unary(_), &[value]) => value.negated(),
            (Op::Binary(op), &[left, right]) => left.combine(*op, right),
            _ => None,
        };
        value.ok_or(Obstacle { user: id, part: id })
    }

    /// The literal for arithmetic on times alone, so that it is as exact in a comparison as in a
    /// window.
    pub fn folded(&mut self, ast: &Ast, id: ExprId) -> Option<Op> {
        let is_time = |&x: &ExprId| self.value(ast, x).is_ok_and(Quantity::is_time);
        if !matches!(ast.exprs[id].op, Op::Binary(_)) || !ast.exprs[id].operands.iter().any(is_time)
        {
            return None;
        }
        let value = self
            .value(ast, id)
            .ok()
            .filter(|value| !value.is_negative())?;
        match value.is_time() {
            false => Some(Op::number(value.to_f64())),
            true => value.nanos().filter(|it| it.1).map(|it| Op::Time(it.0)),
        }
    }

    /// Nanoseconds, or `None` for `inf`. The error is `None` if it has been reported.
    fn time(
        &mut self,
        ast: &Ast,
        user: ExprId,
        id: ExprId,
        negative: impl FnOnce() -> Diagnostic,
    ) -> Result<Option<i64>, Option<Diagnostic>> {
        let expr = &ast.exprs[id];
        let nanos = match expr.op {
            Op::Number(bits) if f64::from_bits(bits).is_sign_negative() => Err(negative()),
            // Seconds, of however many digits.
            Op::Number(_) if number_length(ast.text_at(expr.head)) > 0 => {
                duration::nanos(ast.text_at(expr.head), "")
            }
            _ => match self.value(ast, id) {
                Ok(Quantity::Infinite) => return Ok(None),
                Ok(value) if value.is_negative() => Err(negative()),
                Ok(value) => duration::whole_nanos(value.nanos(), &excerpt(ast, id)),
                Err(Obstacle { part, .. }) if ast.exprs[part].op == Op::Invalid => {
                    return Err(None);
                }
                Err(Obstacle { user: own, part }) => {
                    let user = if own == part { user } else { own };
                    return Err(Some(ast.blame_operand(user, part, not_a_time(ast, part))));
                }
            },
        };
        nanos
            .map(Some)
            .map_err(|error| Some(ast.blame_operand(user, id, error)))
    }

    /// The time of the statement `keyword`, which is `period` or `min_gap`.
    pub fn spacing(&mut self, ast: &Ast, keyword: &str, id: ExprId, report: &mut Report) -> i64 {
        let out_of_range = || {
            Code::BadTime
                .with(format!("`{keyword}` must be finite and more than zero"))
                .help(format!("write it like `{keyword} 10ms;`"))
        };
        let nanos = self.time(ast, id, id, out_of_range).and_then(|nanos| {
            let nanos = nanos.filter(|&nanos| nanos > 0);
            nanos.ok_or_else(|| Some(ast.blame_operand(id, id, out_of_range())))
        });
        // Every window holds a tick of 1 ns.
        or_report(nanos, report).unwrap_or(1)
    }

    /// Gives an [`Op::Untimed`] its times, and returns the expressions that they were.
    pub fn settle(&mut self, ast: &mut Ast, id: ExprId, report: &mut Report) -> Vec<ExprId> {
        let Op::Untimed { op, is_half_open } = ast.exprs[id].op.clone() else {
            return Vec::new();
        };
        let own = ast.exprs[id].operands.len() - if op.window().is_some() { 2 } else { 1 };
        let times = ast.exprs[id].operands[own..].to_vec();
        let mut window = |times: &[ExprId]| {
            let window = self.window(ast, id, [times[0], times[1]], is_half_open, report);
            window.unwrap_or(Window::HARMLESS)
        };
        ast.exprs[id].op = match *op {
            Op::Temporal(op, _) => Op::Temporal(op, window(&times)),
            Op::Temporal2(op, _) => Op::Temporal2(op, window(&times)),
            Op::Past(past, _) if past.takes_any_window() && ast.exprs[times[0]].op == Op::Since => {
                ast.exprs[id].op = Op::Past(past, Lookback::Since);
                return Vec::new();
            }
            Op::Past(past, _) => {
                let lookback = match self.time(ast, id, times[0], || empty_past(&op)) {
                    Ok(Some(nanos @ 1..)) => Ok(Lookback::Nanos(nanos)),
                    Ok(None) if past.takes_any_window() => Ok(Lookback::Ever),
                    Ok(_) => Err(Some(ast.blame_operand(id, times[0], empty_past(&op)))),
                    Err(error) => Err(error),
                };
                or_report(lookback, report).map_or(Op::Invalid, |it| Op::Past(past, it))
            }
            _ => unreachable!("nothing else has times"),
        };
        let is_valid = ast.exprs[id].op != Op::Invalid;
        ast.exprs[id]
            .operands
            .truncate(if is_valid { own } else { 0 });
        times
    }

    fn window(
        &mut self,
        ast: &Ast,
        user: ExprId,
        bounds: [ExprId; 2],
        is_half_open: bool,
        report: &mut Report,
    ) -> Option<Window> {
        let [start, end] =
            bounds.map(|id| or_report(self.time(ast, user, id, negative_bound), report));
        let window = match (start?, end?) {
            (None, _) => Err(Code::BadTime
                .with("a window cannot start at `inf`")
                .help("only its end may be infinite: `[0, inf]`")),
            (Some(start), Some(end)) if is_half_open && start == end => {
                let bound = AsBound(start);
                Err(Code::BadTime
                    .with(format!("the window `[{bound}, {bound})` is empty"))
                    .help("`)` leaves out the end, which must then be later than the start"))
            }
            (Some(start), end) => Window::checked(start, end).map(|window| Window {
                end: end.map(|end| end - i64::from(is_half_open)),
                ..window
            }),
        };
        let blamed = window.map_err(|error| {
            let mut error = ast.blame(user, error);
            let head = ast.exprs[user].head;
            let bracket = ast.text_at(head).find('[').unwrap_or(0);
            error.span = error.span.map(|span| span.from(bracket));
            Some(error)
        });
        or_report(blamed, report)
    }
}

fn or_report<T>(result: Result<T, Option<Diagnostic>>, report: &mut Report) -> Option<T> {
    result
        .map_err(|error| error.map(|error| report.add(error)))
        .ok()
}

/// The error for a function of the past whose window holds nothing, or must have an end.
pub(crate) fn empty_past(op: &Op) -> Diagnostic {
    let name = symbol(op);
    let finite = match op {
        Op::Past(past, _) if past.takes_any_window() => "",
        _ => "finite and ",
    };
    let error = Code::BadTime.with(format!(
        "the time of `{name}` must be {finite}more than zero"
    ));
    error.help(format!(
        "it says how far to look back, as in `{name}(…, 2s)`"
    ))
}

fn not_a_time(ast: &Ast, id: ExprId) -> Diagnostic {
    let help = match ast.exprs[id].op {
        Op::Name(_) | Op::Variable(_) => {
            "times are fixed with the spec: write a literal such as `20ms`, or name one with `const`"
        }
        Op::Since => "this needs a fixed time; the value at a condition is `held(x, p)`",
        _ => "a time is a sum or a multiple of finite times, such as `2 * deadline + 100ms`",
    };
    Code::BadTime
        .with(format!("`{}` is not a time", brief(&excerpt(ast, id))))
        .help(help)
}
