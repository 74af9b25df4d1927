//! What formulas and numbers are made of: parsed text, joined by combinators.
//!
//! Parts are shared, so that cloning or combining one costs the same whatever its size.

use std::{collections::HashMap, fmt, sync::Arc};

use crate::{
    ast::{
        Ast, Expr, ExprId, Op,
        print::{Extent, print},
    },
    text::source::Span,
};

#[derive(Clone)]
pub(crate) enum Part {
    /// An AST of one property.
    Parsed(Arc<Ast>),
    Combined(Arc<Combined>),
}

pub(crate) struct Combined {
    pub op: Op,
    operands: Vec<Part>,
}

/// The default would recurse once for each link of a long chain.
impl Drop for Combined {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.operands);
        while let Some(part) = orphans.pop() {
            if let Part::Combined(shared) = part
                && let Some(mut last) = Arc::into_inner(shared)
            {
                orphans.append(&mut last.operands);
            }
        }
    }
}

impl Part {
    pub fn new(op: Op, operands: impl Into<Vec<Self>>) -> Self {
        Self::Combined(Arc::new(Combined {
            op,
            operands: operands.into(),
        }))
    }

    /// An AST whose one property is this part.
    pub fn ast(&self) -> Arc<Ast> {
        if let Self::Parsed(ast) = self {
            return ast.clone();
        }
        let mut flat = Flattener::default();
        let root = flat.add(self);
        flat.ast.set_formula(root);
        Arc::new(flat.ast)
    }

    fn address(&self) -> *const () {
        match self {
            Self::Parsed(ast) => Arc::as_ptr(ast).cast(),
            Self::Combined(combined) => Arc::as_ptr(combined).cast(),
        }
    }
}

/// Copies parts into one AST, where equal expressions get the same index.
#[derive(Default)]
struct Flattener {
    ast: Ast,
    by_content: HashMap<(Op, Vec<ExprId>), ExprId>,
    by_address: HashMap<*const (), ExprId>,
}

impl Flattener {
    fn add(&mut self, root: &Part) -> ExprId {
        let mut pending = vec![(root, false)];
        while let Some((part, has_operands)) = pending.pop() {
            let id = match part {
                _ if self.by_address.contains_key(&part.address()) => continue,
                Part::Parsed(ast) => self.add_parsed(ast),
                Part::Combined(combined) if has_operands => {
                    let operands = combined
                        .operands
                        .iter()
                        .map(|p| self.by_address[&p.address()]);
                    self.intern(&combined.op, operands.collect())
                }
                Part::Combined(combined) => {
                    pending.push((part, true));
                    pending.extend(combined.operands.iter().rev().map(|p| (p, false)));
                    continue;
                }
            };
            self.by_address.insert(part.address(), id);
        }
        self.by_address[&root.address()]
    }

    fn add_parsed(&mut self, ast: &Ast) -> ExprId {
        let mut ids: Vec<ExprId> = Vec::with_capacity(ast.exprs.len());
        for expr in &ast.exprs {
            let operands = expr.operands.iter().map(|&operand| ids[operand]).collect();
            ids.push(self.intern(&expr.op, operands));
        }
        ids[ast.properties[0].value]
    }

    fn intern(&mut self, op: &Op, operands: Vec<ExprId>) -> ExprId {
        *self
            .by_content
            .entry((op.clone(), operands))
            .or_insert_with_key(|(op, operands)| {
                let span = Span::default();
                self.ast
                    .exprs
                    .push(Expr::new(op.clone(), operands.clone(), span, span));
                self.ast.exprs.len() - 1
            })
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        let mut flat = Flattener::default();
        self.address() == other.address() || flat.add(self) == flat.add(other)
    }
}

impl Eq for Part {}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ast = self.ast();
        f.pad(&print(&*ast, ast.properties[0].value, Extent::WHOLE))
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
