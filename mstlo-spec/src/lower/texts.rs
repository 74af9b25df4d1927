//! The text that each formula of a DAG was written as.

use std::collections::HashMap;

use crate::{
    ast::{Ast, ExprId, Op, Shorthand},
    dag::{Dag, NodeId, Parts},
    text::source::Span,
};

/// A longer text is no help in a message, and those of a long chain would take quadratic space.
const LONGEST: usize = 200;

/// The text of each node that `dag` keeps when it is pruned, given what some expressions became.
pub(super) fn of_nodes(
    ast: &Ast,
    dag: &Dag,
    nodes: impl Iterator<Item = (ExprId, NodeId)>,
) -> Vec<Option<String>> {
    let (mut written, mut texts) = (written_texts(ast), vec![None; dag.nodes.len()]);
    for (id, node) in nodes {
        texts[node] = texts[node].take().or(written[id].take());
    }
    let texts = texts.into_iter().zip(Parts::of(dag, dag.roots()).nodes);
    Vec::from_iter(texts.filter_map(|(text, is_kept)| is_kept.then_some(text)))
}

/// By expression: its text, unless that would mislead, as that of a pattern or of a loop's body does.
fn written_texts(ast: &Ast) -> Vec<Option<String>> {
    let written = &ast.as_written().exprs;
    let mut is_in_loop = vec![false; ast.source.as_ref().map_or(0, |it| it.text.len()) + 1];
    for pair in written.iter().filter(|it| it.op.is_pair()) {
        if written[pair.operands[0]].op == Op::Shorthand(Shorthand::In) {
            is_in_loop[written[pair.operands[1]].span.range()].fill(true);
        }
    }
    // All that a shorthand is written out as has its span, and the whole comes last.
    let wholes: HashMap<Span, ExprId> = ast.exprs.iter().map(|it| it.span).zip(0..).collect();
    let texts = ast.exprs.iter().enumerate().map(|(id, expr)| {
        let text = ast.text_at(expr.span);
        let is_own = (1..=LONGEST).contains(&text.len())
            && expr.site.is_none()
            && wholes[&expr.span] == id
            && !is_in_loop[expr.span.start]
            && !["//", "/*", "#"].iter().any(|it| text.contains(it));
        is_own.then(|| Vec::from_iter(bare(text).lines().map(str::trim)).join(" "))
    });
    texts.collect()
}

/// Without any parentheses around all of it.
fn bare(mut text: &str) -> &str {
    while let Some(inside) = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
        let deepen = |depth: usize, character| match character {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            _ => Some(depth),
        };
        if inside.chars().try_fold(0, deepen) != Some(0) {
            break;
        }
        text = inside.trim();
    }
    text
}
