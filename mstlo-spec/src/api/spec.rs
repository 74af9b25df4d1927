//! A checked spec.

use std::{
    fmt,
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

use crate::{
    Code, Diagnostics, Example, Formula, Options,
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
    pub(super) ast: Arc<Ast>,
    /// An error only for a formula made by combinators, which nothing has checked before.
    pub(super) scope: Result<Arc<Scope>, Diagnostics>,
    pub(super) examples: Arc<[Example]>,
    /// The indices of the properties that count.
    pub(super) properties: Arc<[usize]>,
    /// Those of the measures that do.
    pub(super) measures: Arc<[usize]>,
    /// The patterns of each call of `only` that chose them.
    pub(super) patterns: Vec<Vec<String>>,
}

impl Spec {
    /// Reads a spec from its text. The path of a `use` in it starts at the current folder.
    ///
    /// # Errors
    ///
    /// Every mistake in the text that does not depend on how the spec is run.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::from_text(text, &[Path::new("")], false)
    }

    /// Reads a `.stl` file, in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// The file cannot be read, or has mistakes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let path = path.as_ref();
        Self::from_file(path, &path.display().to_string(), false)
    }

    /// A spec of one property, named `formula`.
    pub fn from_formula(formula: impl std::borrow::Borrow<Formula>) -> Self {
        let ast = formula.borrow().ast();
        let mut report = Report::default();
        let scope = Arc::new(check::check(&ast, &mut report));
        let scope = report.into_result(ast.source.as_ref()).map(|()| scope);
        Self::new(ast, scope, Vec::new())
    }

    /// [`parse`](Self::parse), with the further checks for a spec that becomes a Rust module.
    #[doc(hidden)]
    pub fn parse_for_codegen(text: &str) -> Result<Self, Diagnostics> {
        Self::parse_for_codegen_in(text, &[Path::new("")])
    }

    /// The same, where a `use` is looked for in each of one or more `folders`.
    #[doc(hidden)]
    pub fn parse_for_codegen_in(text: &str, folders: &[&Path]) -> Result<Self, Diagnostics> {
        Self::from_text(text, folders, true)
    }

    /// [`load`](Self::load), likewise. Messages call the file `name`.
    #[doc(hidden)]
    pub fn load_for_codegen(path: &Path, name: &str) -> Result<Self, Diagnostics> {
        Self::from_file(path, name, true)
    }

    fn from_text(text: &str, folders: &[&Path], for_codegen: bool) -> Result<Self, Diagnostics> {
        let source = syntax::add_used_files(Source::new(None, text)?, None, folders)?;
        Self::from_source(&source, for_codegen)
    }

    fn from_file(path: &Path, name: &str, for_codegen: bool) -> Result<Self, Diagnostics> {
        let folder = path.parent().unwrap_or(path);
        let source = syntax::add_used_files(Source::load(path, name)?, Some(path), &[folder])?;
        Self::from_source(&source, for_codegen)
    }

    pub(super) fn from_source(
        source: &Arc<Source>,
        for_codegen: bool,
    ) -> Result<Self, Diagnostics> {
        let mut report = Report::default();
        let ast = syntax::parse(source, Goal::Spec, &mut report);
        let ast = elaborate(ast, &mut report);
        if report.is_empty() && (0..ast.properties.len()).all(|it| ast.is_measure(it)) {
            let name = source.name.as_ref();
            let name = name.map_or("the spec".to_owned(), |name| format!("`{name}`"));
            let error = Code::NoProperty.with(format!("{name} has no property"));
            report.add(error.help("add one, such as `property safe = G[0, 5] speed < 120;`"));
        }
        let scope = check::check(&ast, &mut report);
        // An example of a property with a mistake would only add another.
        let examples = match report.is_empty() {
            true => check::check_examples(&ast, &scope, &mut report),
            false => Vec::new(),
        };
        if for_codegen {
            check::check_for_codegen(&ast, &scope, &mut report);
            check::check_timing(&ast, &scope, &Options::default(), &mut report);
        }
        report.into_result(Some(source))?;
        Ok(Self::new(Arc::new(ast), Ok(Arc::new(scope)), examples))
    }

    fn new(ast: Arc<Ast>, scope: Result<Arc<Scope>, Diagnostics>, examples: Vec<Example>) -> Self {
        let (measures, properties): (Vec<_>, Vec<_>) =
            (0..ast.properties.len()).partition(|&it| ast.is_measure(it));
        Self {
            properties: properties.into(),
            measures: measures.into(),
            ast,
            scope,
            examples: examples.into(),
            patterns: Vec::new(),
        }
    }

    pub(super) fn scope(&self) -> Result<&Scope, Diagnostics> {
        self.scope.as_deref().map_err(Clone::clone)
    }

    /// The names of the properties, as declared. A family has one for each member: `cool[0]`.
    pub fn property_names(&self) -> impl ExactSizeIterator<Item = &str> {
        (self.properties.iter()).map(|&index| &*self.ast.properties[index].name)
    }

    /// A spec whose properties are this one's, followed by its `measure`s, if it has any.
    ///
    /// The root of a measure is `counted && x > 0`, where `counted` is a flag. So its robustness is `x` at
    /// the ticks that are measured, and `-inf` at all others.
    #[doc(hidden)]
    pub fn with_measures(&self) -> Option<Self> {
        (!self.measures.is_empty()).then(|| Self {
            properties: [&self.properties[..], &self.measures].concat().into(),
            measures: Arc::default(),
            ..self.clone()
        })
    }

    /// Its `example` blocks.
    pub fn examples(&self) -> &[Example] {
        &self.examples
    }

    /// The files that were read for its `use` statements, and for theirs.
    pub fn used_files(&self) -> &[PathBuf] {
        (self.ast.source.as_ref()).map_or(&[], |source| &source.used_paths)
    }

    /// The text of its `//!` comments.
    pub fn doc(&self) -> &str {
        &self.ast.doc
    }

    /// The text that it was read from, followed by that of any used files, so that parsing it
    /// reads no file. `None` for a formula made by combinators.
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
        match &self.scope {
            Ok(scope) => check::notes(&self.ast, scope),
            Err(_) => Diagnostics::default(),
        }
    }

    /// The DAG that engines run.
    ///
    /// # Errors
    ///
    /// The mistakes that depend on the options, such as `next` without a period, and any limit
    /// that the spec exceeds.
    #[doc(hidden)]
    pub fn lower(&self, options: &Options) -> Result<Dag, Diagnostics> {
        Ok(self.lower_and_name(options, false)?.0)
    }

    /// [`lower`](Self::lower), and by node the text that it was first written as. A node has none if
    /// it is a signal alone, was made by lowering, is inside a pattern or a loop, or is very long.
    #[doc(hidden)]
    pub fn lower_with_texts(
        &self,
        options: &Options,
    ) -> Result<(Dag, Vec<Option<String>>), Diagnostics> {
        self.lower_and_name(options, true)
    }

    fn lower_and_name(
        &self,
        options: &Options,
        with_texts: bool,
    ) -> Result<(Dag, Vec<Option<String>>), Diagnostics> {
        let whole = self.scope()?;
        let is_part = self.properties.len() < self.ast.properties.len();
        let part = is_part.then(|| whole.of_properties(&self.ast, &self.properties));
        let scope = part.as_ref().unwrap_or(whole);
        let source = &self.ast.source;
        let mut report = Report::default();
        check::check_timing(&self.ast, scope, options, &mut report);
        report.into_result(source.as_ref())?;
        let (mut dag, texts) = lower(&self.ast, scope, &self.properties, options, with_texts)
            .map_err(|error| Diagnostics::new(source.clone(), vec![error]))?;
        if !self.patterns.is_empty() {
            dag.drop_unused_signals();
        }
        Ok((dag, texts))
    }

    /// An error at the name of one of its examples.
    #[doc(hidden)]
    pub fn error_at_example(&self, example: &Example, message: impl fmt::Display) -> Diagnostics {
        let mut error = Code::BadExample.with(message.to_string());
        error.span = self.examples.contains(example).then_some(example.span);
        Diagnostics::new(self.ast.source.clone(), vec![error])
    }

    /// The error for a property, by its index, whose state is too large.
    #[doc(hidden)]
    pub fn error_at_property(&self, property: usize, message: impl fmt::Display) -> Diagnostics {
        let mut error = Code::TooLarge
            .with(message.to_string())
            .help("shorten its windows, or use a longer `period` or `min_gap`");
        error.span = (self.properties.get(property)).map(|&index| self.ast.properties[index].span);
        Diagnostics::new(self.ast.source.clone(), vec![error])
    }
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
