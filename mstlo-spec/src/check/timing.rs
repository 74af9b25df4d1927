//! The checks that depend on what a tick is, and on whether the whole trace is at hand.

use super::Scope;
use crate::{
    Code, Diagnostic, Options, Window,
    ast::{
        Ast, ExprId, Lookback, Op, Prefix,
        print::{head, symbol},
    },
    dag::{MAX_REACH, Timing},
    text::{duration::WithUnit, report::Report},
};

/// What a tick is. A period among the options replaces the spec's `period` or `min_gap`.
pub(crate) fn timing(ast: &Ast, options: &Options) -> Timing {
    let [period, min_gap] = [ast.period, ast.min_gap].map(|it| Some(it?.0.nanos));
    match options.period.or(period) {
        Some(period) => Timing::Clocked { period },
        None => Timing::Timed { min_gap },
    }
}

/// What an expression passes up to its users.
#[derive(Clone, Copy, Default)]
struct Below {
    /// The nanoseconds that finite bounds add up to along one path. This is checked before there is
    /// a DAG, so that its [reaches](crate::dag::Reach) cannot overflow.
    reach: i64,
    /// An unbounded future operator that no temporal operator is around yet.
    unbounded: Option<ExprId>,
}

pub(crate) fn check_timing(ast: &Ast, scope: &Scope, options: &Options, report: &mut Report) {
    let period = timing(ast, options).period();
    if let Some(period @ ..=0) = period {
        let error = format!("the period must be more than zero, but is {period} ns");
        return report.add(Code::BadTime.with(error));
    }
    if let (None, Some(((), span))) = (period, ast.realtime) {
        let error = Code::NeedsPeriod.with("`realtime` needs a period").at(span);
        report.add(error.help("add a statement such as `period 10ms;`"));
    }
    let tick = period.unwrap_or(1);
    let mut summaries = vec![Below::default(); ast.exprs.len()];
    for &id in scope.used() {
        let expr = &ast.exprs[id];
        let mut below = Below::default();
        for operand in scope.parts(ast, id) {
            below.reach = below.reach.max(summaries[operand].reach);
            below.unbounded = below.unbounded.or(summaries[operand].unbounded);
        }
        if let Op::Past(_, Lookback::Nanos(nanos)) = expr.op {
            if nanos % tick != 0 {
                report.add_with(|| ast.blame(id, between_ticks(&expr.op, nanos, tick)));
            } else if nanos > MAX_REACH {
                report.add_with(|| ast.blame(id, too_far()));
            }
        }
        let own_reach = match (&expr.op, expr.op.window()) {
            (_, Some(window)) => {
                let ticks = window.ticks(tick);
                if ticks.end.is_some_and(|end| end < ticks.start) {
                    report.add_with(|| ast.blame(id, no_tick(window, tick)));
                }
                Some(ticks.end.unwrap_or(ticks.start).saturating_mul(tick))
            }
            (Op::Prefix(Prefix::Next | Prefix::Prev), _) => {
                if period.is_none() {
                    report.add_with(|| ast.blame(id, no_period(&expr.op)));
                }
                Some(tick)
            }
            (Op::Prefix(Prefix::Rise | Prefix::Fall), _) => Some(tick),
            _ => None,
        };
        if let Some(own_reach) = own_reach {
            below.reach = below.reach.saturating_add(own_reach);
            if below.reach > MAX_REACH {
                report.add_with(|| ast.blame(id, too_far()));
                below.reach = 0;
            }
            if let Some(inner) = below.unbounded.take().filter(|_| !options.whole_trace) {
                report.add_with(|| nested_unbounded(ast, inner, id));
            }
            if expr.op.is_unbounded_future() {
                below.unbounded = Some(id);
            }
        }
        summaries[id] = below;
    }
}

fn no_tick(window: Window, period: i64) -> Diagnostic {
    let before = window.start / period * period;
    let wider = Window {
        start: before,
        end: Some(before.saturating_add(period)),
    };
    let message = format!(
        "the window `{window}` holds no tick of the period {}",
        WithUnit(period)
    );
    Code::BadTime.with(message).help(format!(
        "include a multiple of the period, as `{wider}` does"
    ))
}

fn between_ticks(op: &Op, nanos: i64, period: i64) -> Diagnostic {
    let (name, time) = (symbol(op), WithUnit(nanos));
    let longer = WithUnit((nanos - nanos % period).saturating_add(period));
    Code::BadTime
        .with(format!(
            "the time of `{name}`, {time}, is not a multiple of the period {}",
            WithUnit(period)
        ))
        .help(format!("the next multiple is `{longer}`"))
}

fn no_period(op: &Op) -> Diagnostic {
    let window = if *op == Op::Prefix(Prefix::Next) {
        "F[1, 1]"
    } else {
        "O[1, 1]"
    };
    Code::NeedsPeriod.with(format!("`{}` needs a period", symbol(op))).help(format!(
        "give one, as in `period 10ms;`, or say how far to look, as in `{window}`; a number at the row before is `previous(x)`"
    ))
}

fn too_far() -> Diagnostic {
    Code::BadTime
        .with("the windows here add up to more than 73 years")
        .help("shorten them; for a window with no end, write `inf`")
}

fn nested_unbounded(ast: &Ast, inner: ExprId, outer: ExprId) -> Diagnostic {
    let name = symbol(&ast.exprs[inner].op);
    let message = format!(
        "an unbounded `{name}` inside `{}` cannot be monitored online",
        head(&ast.exprs[outer].op)
    );
    let error = Code::NestedUnbounded.with(message)
        .related(ast.exprs[outer].head, "it is inside this operator")
        .help(format!(
            "give it a deadline, as in `{name}[0, 10]`, or evaluate a whole trace with its end truncated"
        ));
    ast.blame(inner, error)
}
