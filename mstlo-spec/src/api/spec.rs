//! A checked spec.

use std::{fmt, path::Path, str::FromStr, sync::Arc};

use crate::{
    Diagnostic, Diagnostics, Formula, Options,
    ast::Ast,
    check::{self, Scope},
    dag::Dag,
    elaborate::elaborate,
    lower::lower,
    syntax::{self, Goal},
    text::{report::Report, source::Source},
};

/// Named properties, with the signals, params, `let`s and settings that they share.
///
/// ```
/// let spec = mstlo_spec::Spec::parse("period 1s; property slow = G[0, 5] speed < 120;")?;
/// assert_eq!(spec.property_names().collect::<Vec<_>>(), ["slow"]);
/// # Ok::<(), mstlo_spec::Diagnostics>(())
/// ```
#[derive(Clone)]
pub struct Spec {
    ast: Arc<Ast>,
    /// An error only for a formula made by combinators, which nothing has checked before.
    scope: Result<Arc<Scope>, Diagnostics>,
}

impl Spec {
    /// Reads a spec from its text.
    ///
    /// # Errors
    ///
    /// Every mistake in the text that does not depend on how the spec is run.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::from_source(&Source::new(None, text)?, |_, _, _| ())
    }

    /// Reads a `.stl` file, in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// The file cannot be read, or has mistakes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let path = path.as_ref();
        Self::from_source(
            &Source::load(path, &path.display().to_string())?,
            |_, _, _| (),
        )
    }

    /// A spec of one property, named `formula`.
    pub fn from_formula(formula: impl std::borrow::Borrow<Formula>) -> Self {
        let ast = formula.borrow().ast();
        let mut report = Report::default();
        let scope = Arc::new(check::check(&ast, &mut report));
        let scope = report.into_result(ast.source.as_ref()).map(|()| scope);
        Self { ast, scope }
    }

    /// [`parse`](Self::parse), with the further checks for a spec that becomes a Rust module.
    #[doc(hidden)]
    pub fn parse_for_codegen(text: &str) -> Result<Self, Diagnostics> {
        Self::from_source(&Source::new(None, text)?, check_for_codegen)
    }

    /// [`load`](Self::load), likewise. Messages call the file `name`.
    #[doc(hidden)]
    pub fn load_for_codegen(path: &Path, name: &str) -> Result<Self, Diagnostics> {
        Self::from_source(&Source::load(path, name)?, check_for_codegen)
    }

    fn from_source(
        source: &Arc<Source>,
        further_checks: fn(&Ast, &Scope, &mut Report),
    ) -> Result<Self, Diagnostics> {
        let mut report = Report::default();
        let ast = syntax::parse(source, Goal::Spec, &mut report);
        let ast = elaborate(ast, &mut report);
        if report.is_empty() && ast.properties.is_empty() {
            let name = source
                .name
                .as_ref()
                .map_or("the spec".to_owned(), |name| format!("`{name}`"));
            let error = Diagnostic::error(format!("{name} has no property"));
            report.add(error.help("add one, such as `property safe = G[0, 5] speed < 120;`"));
        }
        let scope = check::check(&ast, &mut report);
        further_checks(&ast, &scope, &mut report);
        report.into_result(Some(source))?;
        Ok(Self {
            ast: Arc::new(ast),
            scope: Ok(Arc::new(scope)),
        })
    }

    /// The names of the properties, as declared.
    pub fn property_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ast.properties.iter().map(|property| &*property.name)
    }

    /// The text of its `//!` comments.
    pub fn doc(&self) -> &str {
        &self.ast.doc
    }

    /// The text that it was read from; `None` for a formula made by combinators.
    pub fn text(&self) -> Option<&str> {
        self.ast.source.as_ref().map(|source| source.text.as_str())
    }

    /// What is allowed but unlikely to be meant: an unused `let` or `param`, a constant property.
    pub fn warnings(&self) -> Diagnostics {
        match &self.scope {
            Ok(scope) => check::warnings(&self.ast, scope),
            Err(_) => Diagnostics::default(),
        }
    }

    /// What is read as documented but often meant otherwise, such as `prev(x) > y`. These are to
    /// be shown like warnings, and never denied.
    pub fn notes(&self) -> Diagnostics {
        Diagnostics::new(self.ast.source.clone(), self.ast.notes.clone())
    }

    /// The DAG that engines run.
    ///
    /// # Errors
    ///
    /// The mistakes that depend on the options, such as `next` without a period, and any limit
    /// that the spec exceeds.
    #[doc(hidden)]
    pub fn lower(&self, options: &Options) -> Result<Dag, Diagnostics> {
        let scope = self.scope.as_ref().map_err(Clone::clone)?;
        let source = &self.ast.source;
        let mut report = Report::default();
        check::check_timing(&self.ast, scope, options, &mut report);
        report.into_result(source.as_ref())?;
        lower(&self.ast, scope, options)
            .map_err(|error| Diagnostics::new(source.clone(), vec![error]))
    }

    /// The error for a property, by its index, whose state is too large.
    #[doc(hidden)]
    pub fn error_at_property(&self, property: usize, message: impl fmt::Display) -> Diagnostics {
        let mut error = Diagnostic::error(message.to_string())
            .help("shorten its windows, or use a longer `period` or `min_gap`");
        error.span = self
            .ast
            .properties
            .get(property)
            .map(|property| property.span);
        Diagnostics::new(self.ast.source.clone(), vec![error])
    }
}

fn check_for_codegen(ast: &Ast, scope: &Scope, report: &mut Report) {
    check::check_for_codegen(ast, scope, report);
    check::check_timing(ast, scope, &Options::default(), report);
}

impl FromStr for Spec {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Self::parse(text)
    }
}

impl From<Formula> for Spec {
    fn from(formula: Formula) -> Self {
        Self::from_formula(formula)
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let properties: Vec<_> = self.property_names().collect();
        f.debug_struct("Spec")
            .field("properties", &properties)
            .finish_non_exhaustive()
    }
}
