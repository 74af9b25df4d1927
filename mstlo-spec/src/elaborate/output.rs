//! The AST that expansion writes, and the limit on its growth.

use std::collections::{HashMap, hash_map::Entry};

use crate::{
    Code, Diagnostic,
    ast::{Ast, Expr, ExprId, Op, print::excerpt},
    limits::MAX_NODES,
    text::{report::Report, source::Span},
    times::{Quantity, Times},
};

/// The most work that patterns, loops and arrays may take together, counted in expressions.
const MAX_WORK: usize = 6 * MAX_NODES;

/// Copying so many bytes of a name or a comment counts as one expression.
pub(super) const BYTES_PER_EXPRESSION: usize = 64;

pub(super) struct Output<'a> {
    pub ast: Ast,
    pub report: &'a mut Report,
    /// Knows the `const`s that have been written.
    pub constants: Times,
    /// The expressions whose values were needed.
    pub computed: Vec<ExprId>,
    /// The outermost use of a pattern that is being written out.
    site: Option<Span>,
    /// The expressions of that use. Equal parts of it are shared, so patterns that each use the
    /// last one twice need not double.
    shared: HashMap<(Op, Vec<ExprId>), ExprId>,
    work: usize,
}

impl<'a> Output<'a> {
    pub fn new(ast: Ast, report: &'a mut Report) -> Self {
        Self {
            ast,
            report,
            constants: Times::default(),
            computed: Vec::new(),
            site: None,
            shared: HashMap::new(),
            work: 0,
        }
    }

    /// Starts or ends the outermost use of a pattern.
    pub fn set_site(&mut self, site: Option<Span>) {
        (self.site, self.shared) = (site, HashMap::new());
    }

    /// Adds an expression with the place of `at`.
    pub fn add(&mut self, op: Op, operands: Vec<ExprId>, at: &Expr) -> ExprId {
        let new = self.ast.exprs.len();
        if self.site.is_some() {
            match self.shared.entry((op.clone(), operands.clone())) {
                Entry::Occupied(first) => return *first.get(),
                Entry::Vacant(first) => first.insert(new),
            };
        }
        self.ast.exprs.push(Expr {
            op,
            operands,
            site: self.site,
            ..*at
        });
        new
    }

    /// Adds an expression without operands.
    pub fn leaf(&mut self, op: Op, at: &Expr) -> ExprId {
        self.add(op, Vec::new(), at)
    }

    /// Stands for a mistake that has been reported, or for a value that is not known.
    pub fn invalid(&mut self, at: &Expr) -> ExprId {
        self.leaf(Op::Invalid, at)
    }

    /// Reports a mistake, and gives no value.
    pub fn refuse<T>(&mut self, span: Span, error: Diagnostic) -> Option<T> {
        self.report.add(match self.site {
            Some(site) if site != span => error.at(span).related(site, "in this use of a pattern"),
            _ => error.at(span),
        });
        None
    }

    /// Whether `work` more expressions are within the limit. If not, it blames the text at `span`.
    pub fn can_grow(&mut self, work: usize, span: Span) -> bool {
        let was_within = self.work <= MAX_WORK;
        self.work = self.work.saturating_add(work);
        if was_within && self.work > MAX_WORK {
            self.too_large(span);
        }
        self.work <= MAX_WORK
    }

    /// Reports that the text at `span` makes the spec too large, and stops all further growth.
    pub fn too_large(&mut self, span: Span) {
        let (message, help) = match self.site {
            Some(_) => ("patterns make", "use fewer patterns inside one another"),
            None => (
                "this makes",
                "arrays, loops and families are written out; split it into several specs",
            ),
        };
        let error = Code::TooLarge.with(format!(
            "{message} the spec grow past the limit of 100,000 nodes"
        ));
        self.report
            .add(error.at(self.site.unwrap_or(span)).help(help));
        self.work = usize::MAX;
    }

    /// The value of an expression that must be constant, being `what`.
    pub fn constant(&mut self, id: ExprId, what: &str) -> Option<Quantity> {
        self.computed.push(id);
        let part = match self.constants.constant(&self.ast, id) {
            Ok(value) => return Some(value),
            Err(part) => part,
        };
        if self.ast.exprs[part].op == Op::Invalid {
            return None;
        }
        let text = excerpt(&self.ast, part);
        let error =
            Code::NotConstant.with(format!("{what} must be a constant, but `{text}` is not"));
        let help = "it is computed from literals, `const`s and loop variables, by `+ - * / %`, `min`, `max` and `floor`";
        self.refuse(self.ast.exprs[part].span, error.help(help))
    }

    /// Likewise for a whole number. A mistake is shown at `span`.
    pub fn whole(&mut self, id: ExprId, what: &str, span: Span) -> Option<i64> {
        let value = self.constant(id, what)?;
        value.whole().or_else(|| {
            let (number, unit) = (value.to_f64(), if value.is_time() { "s" } else { "" });
            let error = Code::BadIndex.with(format!(
                "{what} must be a whole number, but is {number}{unit}"
            ));
            self.refuse(span, error.help("`floor(x)` rounds a number down"))
        })
    }
}
