//! What a program may change in a spec that it has loaded: its constants, and which properties count.

use std::{collections::BTreeMap, sync::Arc};

use super::spec::Spec;
use crate::{
    Code, Diagnostic, Diagnostics, Example,
    ast::Op,
    check::Sort,
    limits::MAX_TEXT_BYTES,
    nearest_name, syntax,
    text::{
        diagnostic::brief,
        source::{Source, Span},
    },
};

impl Spec {
    /// The names of its `const`s, those of used files too.
    pub fn const_names(&self) -> impl Iterator<Item = &str> {
        let consts = self.ast.lets.iter().filter(|it| it.value.is_const);
        consts.map(|it| &*it.name)
    }

    /// Whether `name` is that of a `const`, and of no `param` or other `$variable`.
    pub fn has_const(&self, name: &str) -> bool {
        let is_variable = |op: &Op| matches!(op, Op::Variable(own) if &**own == name);
        self.const_names().any(|own| own == name)
            && self.ast.params.iter().all(|it| &*it.name != name)
            && !self.ast.exprs.iter().any(|expr| is_variable(&expr.op))
    }

    /// The spec as if some `const`s had other values, each a literal such as `3s` or `-1.5`. For a
    /// `const` that is a time, a plain number counts seconds. The examples are left out if they no
    /// longer fit its arrays or its period.
    ///
    /// ```
    /// let spec = mstlo_spec::Spec::parse("const limit = 2s; property p = F[0, limit] ack;")?;
    /// let patient = spec.with_consts([("limit", "3")])?;
    /// assert_eq!(patient.text(), Some("const limit = 3s; property p = F[0, limit] ack;"));
    /// # Ok::<(), mstlo_spec::Diagnostics>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A name is no `const`, a value is no literal, or the spec has a mistake with these values.
    pub fn with_consts(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self, Diagnostics> {
        // By where they start, so that the last value for a name stands.
        let mut edits: BTreeMap<usize, (Span, String)> = BTreeMap::new();
        for (name, value) in values {
            let (span, text) = self.edit(name.as_ref(), value.as_ref().trim())?;
            edits.insert(span.start, (span, text));
        }
        let Some(source) = self.ast.source.as_deref().filter(|_| !edits.is_empty()) else {
            return Ok(self.clone());
        };
        let changed = read_edited(source, &edits).or_else(|errors| {
            if errors.iter().any(|error| error.code != Code::BadExample) {
                return Err(errors);
            }
            for span in self.ast.examples.iter().map(|it| it.value.span) {
                let lines = source.text[span.range()].matches('\n').collect();
                edits.insert(span.start, (span, lines));
            }
            read_edited(source, &edits)
        })?;
        (self.patterns.iter()).try_fold(changed, |spec, patterns| spec.only(patterns))
    }

    /// Where the value of the const `name` is, and what to write there.
    fn edit(&self, name: &str, value: &str) -> Result<(Span, String), Diagnostics> {
        let (const_name, given) = (brief(name), brief(value));
        let mut lets = self.ast.lets.iter();
        let Some(index) = lets.position(|it| it.value.is_const && &*it.name == name) else {
            let error = Code::UnknownName.with(format!("the spec has no const `{const_name}`"));
            return Err(with_nearest(error, name, self.const_names()).into());
        };
        let refuse = |message, help| Err(Code::BadNumber.with(message).help(help).into());
        if !syntax::is_literal(value) || value.eq_ignore_ascii_case("nan") {
            let message = format!("`{given}` is not a value for the const `{const_name}`");
            return refuse(message, "write a number or a time, such as `36.5` or `3s`");
        }
        let sort = self.scope()?.sorts[self.ast.lets[index].value.root];
        let number = value.parse::<f64>();
        let is_word = number.is_err() && value.starts_with(char::is_alphabetic);
        if is_word && matches!(sort, Sort::Time | Sort::Number) {
            let message =
                format!("the const `{const_name}` is a number or a time, and `{given}` is not");
            return refuse(message, "write one such as `36.5` or `3s`");
        }
        let is_seconds = sort == Sort::Time && number.is_ok_and(f64::is_finite);
        let unit = if is_seconds { "s" } else { "" };
        let written = self.ast.as_written();
        let span = written.exprs[written.lets[index].value.root].span;
        Ok((span, format!("{value}{unit}")))
    }

    /// The spec with only the properties and measures that match one of `patterns`, and only their signals. A
    /// pattern is the name of a property or of a family, in which `*` stands for any text. With no
    /// patterns, all are kept. The [text](Self::text) stays whole.
    ///
    /// ```
    /// let spec = mstlo_spec::Spec::parse("property cool for i in 0..2 = t[i] < 60; property slow = v < 9;")?;
    /// let cool = spec.only(["cool"])?;
    /// assert_eq!(cool.property_names().collect::<Vec<_>>(), ["cool[0]", "cool[1]"]);
    /// # Ok::<(), mstlo_spec::Diagnostics>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A pattern matches no property.
    pub fn only(
        &self,
        patterns: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Diagnostics> {
        let patterns = Vec::from_iter(patterns.into_iter().map(|it| it.as_ref().to_owned()));
        if patterns.is_empty() {
            return Ok(self.clone());
        }
        let names = |index: usize| self.ast.names_of(index);
        let is_match = |pattern: &str, index| names(index).any(|name| matches(pattern, name));
        let all = self.properties.iter().chain(&*self.measures).copied();
        let is_idle = |pattern: &&String| !all.clone().any(|index| is_match(pattern, index));
        if let Some(idle) = patterns.iter().find(is_idle) {
            let error = Code::UnknownName.with(format!("no property matches `{}`", brief(idle)));
            return Err(with_nearest(error, idle, all.flat_map(names)).into());
        }
        let kept = |all: &[usize]| {
            let all = all.iter().copied();
            all.filter(|&index| patterns.iter().any(|it| is_match(it, index)))
                .collect()
        };
        let mut spec = Self {
            properties: kept(&self.properties),
            measures: kept(&self.measures),
            ..self.clone()
        };
        if spec.properties.is_empty() {
            let error = Code::NoProperty.with("only measures match, and no property");
            return Err(error.help("choose a property as well").into());
        }
        spec.patterns.push(patterns);
        Ok(spec)
    }

    /// The patterns of each call of [`only`](Self::only) that it came from.
    #[doc(hidden)]
    pub fn patterns(&self) -> &[Vec<String>] {
        &self.patterns
    }

    /// The spec with only the properties that one of its examples is about.
    #[must_use]
    pub fn for_example(&self, example: &Example) -> Self {
        Self {
            properties: example.properties.as_slice().into(),
            measures: Arc::default(),
            patterns: vec![vec![example.subject.clone()]],
            ..self.clone()
        }
    }
}

fn with_nearest<'a>(
    error: Diagnostic,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let help = nearest_name(name, known).map(|it| format!("did you mean `{}`?", brief(it)));
    Diagnostic { help, ..error }
}

fn read_edited(
    source: &Source,
    edits: &BTreeMap<usize, (Span, String)>,
) -> Result<Spec, Diagnostics> {
    let mut source = source.clone();
    for (span, text) in edits.values().rev() {
        source.replace(*span, text);
    }
    if source.text.len() > MAX_TEXT_BYTES {
        return Err(Code::TooLarge
            .with("with these values, the text is longer than the limit of 1 MiB")
            .into());
    }
    Spec::from_source(&Arc::new(source), false)
}

/// Whether `name` is `pattern`, with any text for each `*`.
fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == name;
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(start).and_then(|it| it.strip_suffix(end));
    let after = |text, part: &str| str::split_once(text, part).map(|it| it.1);
    inside.is_some_and(|inside| middle.split('*').try_fold(inside, after).is_some())
}
