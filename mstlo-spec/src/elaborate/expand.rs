//! Writes patterns out where they are used.

use std::collections::HashMap;

use super::calls;
use crate::{
    Diagnostic,
    ast::{Ast, Expr, ExprId, Op},
    limits::MAX_NODES,
    text::{report::Report, source::Span},
};

/// The most expressions that all expansions together may copy.
const MAX_COPIED: usize = 4 * MAX_NODES;

/// A pattern and its arguments.
type Instance = (usize, Vec<ExprId>);

/// A pattern that is being copied.
struct Frame {
    instance: Instance,
    /// The copies so far of its expressions.
    copies: Vec<ExprId>,
}

struct Expander<'a> {
    written: &'a Ast,
    calls: HashMap<ExprId, usize>,
    /// For each name in a pattern that is one of its arguments, which.
    arguments: HashMap<ExprId, usize>,
    ast: Ast,
    copied: usize,
}

/// A copy of `written` in which no [`Op::Call`] is left.
pub(super) fn expand(written: &Ast, report: &mut Report) -> Ast {
    let mut expander = Expander {
        written,
        calls: calls::resolve(written, report),
        arguments: find_arguments(written),
        ast: Ast {
            exprs: Vec::new(),
            ..written.clone()
        },
        copied: 0,
    };
    let mut is_in_pattern = vec![false; written.exprs.len()];
    for pattern in &written.patterns {
        is_in_pattern[pattern.value.body.clone()].fill(true);
    }
    let mut new = vec![0; written.exprs.len()];
    for id in (0..new.len()).filter(|&id| !is_in_pattern[id]) {
        let expr = &written.exprs[id];
        let operands = expr.operands.iter().map(|&x| new[x]).collect();
        new[id] = match expander.calls.get(&id) {
            Some(&pattern) => expander.write_out((pattern, operands), expr, report),
            None => expander.copy(id, operands, None),
        };
    }
    for pattern in &written.patterns {
        if !expander.ast.consumed.contains(&pattern.name) {
            for id in pattern.value.body.clone() {
                let operands = written.exprs[id].operands.iter().map(|&x| new[x]).collect();
                new[id] = expander.copy(id, operands, None);
            }
            expander.ast.trials.push(new[pattern.value.body.end - 1]);
        }
    }
    let mut ast = expander.ast;
    let spacings = ast.period.iter_mut().chain(&mut ast.min_gap);
    (ast.lets
        .iter_mut()
        .map(|definition| &mut definition.value.root))
    .chain(
        ast.properties
            .iter_mut()
            .map(|property| &mut property.value),
    )
    .chain(spacings.filter_map(|(spacing, _)| spacing.written.as_mut()))
    .for_each(|root| *root = new[*root]);
    ast
}

fn find_arguments(ast: &Ast) -> HashMap<ExprId, usize> {
    let mut found = HashMap::new();
    for pattern in &ast.patterns {
        let arguments = pattern.value.arguments.iter().enumerate();
        let by_name: HashMap<_, _> = arguments.map(|(index, it)| (&it.name, index)).collect();
        for id in pattern.value.body.clone() {
            if let Op::Name(name) = &ast.exprs[id].op {
                found.extend(by_name.get(name).map(|&index| (id, index)));
            }
        }
    }
    found
}

impl Expander<'_> {
    /// Adds a written expression with new operands. An argument, or a use of a pattern, that comes
    /// here has no value.
    fn copy(&mut self, id: ExprId, operands: Vec<ExprId>, site: Option<Span>) -> ExprId {
        let expr = &self.written.exprs[id];
        if self.arguments.contains_key(&id) || matches!(expr.op, Op::Call(_)) {
            return self.invalid(expr);
        }
        self.ast.exprs.push(Expr {
            op: expr.op.clone(),
            operands,
            site,
            ..*expr
        });
        self.ast.exprs.len() - 1
    }

    fn invalid(&mut self, at: &Expr) -> ExprId {
        self.ast
            .exprs
            .push(Expr::new(Op::Invalid, Vec::new(), at.span, at.head));
        self.ast.exprs.len() - 1
    }

    /// Expands one use outside any pattern. Equal parts of it are shared, so patterns that each use
    /// the last one twice need not double.
    fn write_out(&mut self, instance: Instance, call: &Expr, report: &mut Report) -> ExprId {
        let mut instances: HashMap<Instance, ExprId> = HashMap::new();
        let mut shared: HashMap<(&Op, Vec<ExprId>), ExprId> = HashMap::new();
        let mut frames = vec![Frame {
            instance,
            copies: Vec::new(),
        }];
        let written = self.written;
        while let Some(frame) = frames.last_mut() {
            let pattern = &written.patterns[frame.instance.0];
            let body = &pattern.value.body;
            let id = body.start + frame.copies.len();
            if id == body.end {
                self.ast.consumed.insert(pattern.name.clone());
                let value = frame.copies[body.len() - 1];
                instances.insert(std::mem::take(&mut frame.instance), value);
                frames.pop();
                match frames.last_mut() {
                    Some(user) => user.copies.push(value),
                    None => return value,
                }
                continue;
            }
            self.copied += 1;
            if self.copied > MAX_COPIED {
                if self.copied == MAX_COPIED + 1 {
                    let error = Diagnostic::error(
                        "patterns make the spec grow past the limit of 100,000 nodes",
                    );
                    report.add(
                        error
                            .at(call.head)
                            .help("use fewer patterns inside one another"),
                    );
                }
                break;
            }
            let expr = &written.exprs[id];
            let operands = expr.operands.iter().map(|&x| frame.copies[x - body.start]);
            let operands: Vec<ExprId> = operands.collect();
            if let Some(&index) = self.arguments.get(&id) {
                frame.copies.push(frame.instance.1[index]);
            } else if let Some(&used) = self.calls.get(&id) {
                let instance = (used, operands);
                match instances.get(&instance) {
                    Some(&value) => frame.copies.push(value),
                    None => frames.push(Frame {
                        instance,
                        copies: Vec::new(),
                    }),
                }
            } else {
                let copy = shared.entry((&expr.op, operands));
                let copy =
                    copy.or_insert_with_key(|key| self.copy(id, key.1.clone(), Some(call.head)));
                frame.copies.push(*copy);
            }
        }
        self.invalid(call)
    }
}
