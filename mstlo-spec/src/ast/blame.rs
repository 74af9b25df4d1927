//! Where to show a mistake in an expression.

use crate::{
    Diagnostic,
    ast::{Ast, ExprId, print::excerpt},
};

impl Ast {
    /// Puts `diagnostic` at an expression's operator, or names the expression if there is no text.
    pub fn blame(&self, id: ExprId, mut diagnostic: Diagnostic) -> Diagnostic {
        if self.source.is_some() {
            return self.with_use(id, diagnostic.at(self.exprs[id].head));
        }
        diagnostic.message += &format!(", in `{}`", excerpt(self, id));
        diagnostic
    }

    /// Puts `diagnostic` at all of an operand that does not suit its user. If that is an argument of
    /// a pattern, it also shows where the pattern needs it.
    pub fn blame_operand(&self, user: ExprId, id: ExprId, diagnostic: Diagnostic) -> Diagnostic {
        let (user, operand) = (&self.exprs[user], &self.exprs[id]);
        let diagnostic = diagnostic.at(operand.span);
        match (user.site, operand.site) {
            (Some(_), None) => diagnostic.related(user.head, "the pattern needs it here"),
            _ => self.with_use(id, diagnostic),
        }
    }

    fn with_use(&self, id: ExprId, diagnostic: Diagnostic) -> Diagnostic {
        match self.exprs[id].site {
            Some(site) => diagnostic.related(site, "in this use of a pattern"),
            None => diagnostic,
        }
    }
}
