//! A spec as written to one with no patterns, arrays or loops, and with every time known.

mod calls;
mod expand;
mod output;
mod shorthands;
mod walk;

use crate::{
    ast::{Ast, Expr, ExprId, Op},
    text::report::Report,
    times::Times,
};

pub(crate) fn elaborate(written: Ast, report: &mut Report) -> Ast {
    let is_plain = |expr: &Expr| match expr.op {
        Op::Untimed { .. } | Op::Time(_) | Op::Call(_) | Op::Shorthand(_) | Op::When => false,
        // A call with a mistake keeps its arguments.
        Op::Invalid => expr.operands.is_empty(),
        _ => true,
    };
    let mut spacings = written.period.iter().chain(&written.min_gap);
    if written.patterns.is_empty()
        && written.signals.iter().all(|it| it.value.indices.is_none())
        && written.exprs.iter().all(is_plain)
        && spacings.all(|(spacing, _)| spacing.written.is_none())
    {
        return written;
    }
    let (mut ast, computed) = expand::expand(&written, report);
    ast.written = Some(Box::new(written));
    put_measures_last(&mut ast);
    compute_times(&mut ast, computed, report);
    ast
}

/// A property then has the same index here as in the DAG, which has no measures.
fn put_measures_last(ast: &mut Ast) {
    let mut all = Vec::from_iter(ast.properties.drain(..).zip(ast.origins.drain(..)));
    all.sort_by_key(|(property, _)| ast.exprs[property.value].op == Op::When);
    (ast.properties, ast.origins) = all.into_iter().unzip();
}

/// `computed` has the expressions whose values were needed so far.
fn compute_times(ast: &mut Ast, mut computed: Vec<ExprId>, report: &mut Report) {
    let mut times = Times::new(ast);
    let settings = [("period", ast.period), ("min_gap", ast.min_gap)];
    [ast.period, ast.min_gap] = settings.map(|(keyword, setting)| {
        let (mut spacing, span) = setting?;
        if let Some(id) = spacing.written.take() {
            spacing.nanos = times.spacing(ast, keyword, id, report);
            computed.push(id);
        }
        Some((spacing, span))
    });
    for id in 0..ast.exprs.len() {
        computed.extend(times.settle(ast, id, report));
    }
    let mut times = Times::for_folding(ast);
    let folded = (0..ast.exprs.len()).filter_map(|id| Some((id, times.folded(ast, id)?)));
    let folded: Vec<_> = folded.collect();
    computed.extend(folded.iter().map(|&(id, _)| id));

    let mut is_seen = vec![false; ast.exprs.len()];
    while let Some(id) = computed.pop() {
        if !std::mem::replace(&mut is_seen[id], true) {
            computed.extend(times.parts(ast, id));
            if let Op::Name(name) = &ast.exprs[id].op {
                ast.consumed.insert(name.clone());
            }
        }
    }
    for (id, op) in folded {
        ast.exprs[id].op = op;
        ast.exprs[id].operands.clear();
    }
}
