//! Turns each `example` block into a trace, or says why it is none.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{Binding, Scope};
use crate::{
    Code, Diagnostic,
    ast::{Ast, Cell, Declared, Expectation, Op, WrittenExample, names},
    dag::SignalKind,
    limits::MAX_NODES,
    nearest_name,
    text::{diagnostic::brief, duration::WithUnit, names::shown, report::Report, source::Span},
};

/// The most expressions and values that all examples together may visit.
const MAX_WORK: usize = 40 * MAX_NODES;

/// A trace in a spec, and what a property must make of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Example {
    /// Its name as written, without quotes.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// The name of the property, or of the family, that it is about.
    pub subject: String,
    /// The indices of those properties in the whole spec. A family fails if any member does.
    pub properties: Vec<usize>,
    /// What it says of them.
    pub expects: Expectation,
    /// The nanoseconds of its rows, which rise.
    pub times: Vec<i64>,
    /// One for each signal that those properties read, and for any other that it names.
    pub columns: Vec<ExampleColumn>,
    /// The line of its name in the spec's text, from 1.
    pub line: usize,
    pub(crate) span: Span,
}

/// One signal's values in an [`Example`], by row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExampleColumn {
    /// The signal's name.
    pub signal: String,
    /// Numbers, or the codes of states and texts. `None` is no sample.
    pub values: Arc<[Option<f64>]>,
    /// The same as a log would have them. An empty text is no sample.
    pub texts: Arc<[String]>,
}

struct Checker<'a> {
    ast: &'a Ast,
    scope: &'a Scope,
    /// The properties of each name that an example can be about.
    subjects: HashMap<&'a str, Vec<usize>>,
    /// Each signal, with the array that it is an element of.
    signals: HashMap<&'a str, Option<&'a str>>,
    work: usize,
}

pub(crate) fn check_examples(ast: &Ast, scope: &Scope, report: &mut Report) -> Vec<Example> {
    let Some(source) = ast.source.as_ref().filter(|_| !ast.examples.is_empty()) else {
        return Vec::new();
    };
    let mut subjects: HashMap<&str, Vec<usize>> = HashMap::new();
    for index in (0..ast.properties.len()).filter(|&index| !ast.is_measure(index)) {
        for name in ast.names_of(index) {
            subjects.entry(name).or_default().push(index);
        }
    }
    let read = scope.order.iter().filter_map(|&id| scope.signal(ast, id));
    let declared = ast.signals.iter();
    let declared = declared.map(|it| (&*it.name, it.value.element.as_ref().map(|it| &*it.array)));
    let signals = read.map(|name| (name, None)).chain(declared).collect();
    let mut checker = Checker {
        ast,
        scope,
        subjects,
        signals,
        work: 0,
    };
    let (mut examples, mut line, mut offset) = (Vec::new(), 1, 0);
    for written in &ast.examples {
        let passed = &source.text[offset..written.span.start];
        line += passed.matches('\n').count();
        offset += passed.len();
        match checker.example(written, line) {
            Ok(example) => examples.push(example),
            Err(error) => report.add(error),
        }
        if report.is_full() || checker.work > MAX_WORK {
            break;
        }
    }
    examples
}

fn bad<T>(span: Span, message: String, help: impl Into<String>) -> Result<T, Diagnostic> {
    Err(Code::BadExample.with(message).at(span).help(help))
}

fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>, or: &str) -> String {
    let mut known: Vec<&str> = known.collect();
    known.sort_unstable();
    nearest_name(name, known).map_or(or.to_owned(), |meant| {
        format!("did you mean `{}`?", brief(meant))
    })
}

impl<'a> Checker<'a> {
    fn example(
        &mut self,
        written: &'a Declared<WrittenExample>,
        line: usize,
    ) -> Result<Example, Diagnostic> {
        let subject = &written.value.subject;
        let Some(properties) = self.subjects.get(&*subject.name).cloned() else {
            let known = self.subjects.keys().copied();
            let help = did_you_mean(&subject.name, known, "name a property, or a family");
            let message = format!("there is no property `{}`", brief(&subject.name));
            return bad(subject.span, message, help);
        };
        let times = self.times(written)?;
        let mut lines: HashMap<&str, &Declared<Vec<Cell>>> = HashMap::new();
        let mut wanted: Vec<&str> = Vec::new();
        for line in &written.value.lines {
            self.check_line(line, times.len(), lines.insert(&line.name, line))?;
            if self.signals.contains_key(&*line.name) {
                wanted.push(&line.name);
            }
        }
        let mut read = self.signals_read(&properties);
        read.retain(|signal| !lines.contains_key(signal));
        let mut columns: Vec<ExampleColumn> = Vec::new();
        // An array's line stands for each element that has none of its own.
        let mut of_arrays: HashMap<&str, ExampleColumn> = HashMap::new();
        for signal in wanted.into_iter().chain(read) {
            let array = self.signals[signal].filter(|_| !lines.contains_key(signal));
            let Some(line) = lines.get(array.unwrap_or(signal)) else {
                let (name, property) = (shown(signal), brief(&subject.name));
                let help = format!("add a line such as `{name} 0 1 _;`, where `_` is no sample");
                let message =
                    format!("the example has no values for `{name}`, which `{property}` reads");
                return bad(written.span, message, help);
            };
            let is_shared = array
                .filter(|_| !matches!(self.scope.kinds.get(signal), Some(SignalKind::Text(_))));
            let column = match is_shared.and_then(|array| of_arrays.get(array)) {
                Some(column) => ExampleColumn {
                    signal: signal.to_owned(),
                    ..column.clone()
                },
                None => self.column(signal, &line.value)?,
            };
            of_arrays.extend(is_shared.map(|array| (array, column.clone())));
            columns.push(column);
            if self.work > MAX_WORK {
                let error = Code::TooLarge
                    .with("the examples, with their arrays written out, are past the size limit");
                return Err(error
                    .at(written.span)
                    .help("make each about one member of a family, or split the spec"));
            }
        }
        Ok(Example {
            name: written.name.to_string(),
            doc: written.doc.clone(),
            subject: subject.name.to_string(),
            properties,
            expects: subject.value,
            times,
            columns,
            line,
            span: written.span,
        })
    }

    fn times(&self, written: &Declared<WrittenExample>) -> Result<Vec<i64>, Diagnostic> {
        let [period, min_gap] = [self.ast.period, self.ast.min_gap].map(|it| Some(it?.0.nanos));
        let Some(line) = &written.value.times else {
            let rows = written.value.lines.first().map(|line| line.value.len());
            let last = rows.and_then(|rows| period?.checked_mul(rows as i64 - 1));
            let (Some(period), Some(last)) = (period, last) else {
                let help =
                    "add a line such as `time 0 1 2.5;`; only with a `period` can it be left out";
                return bad(written.span, "the example has no times".to_owned(), help);
            };
            return Ok((0..=last / period).map(|row| row * period).collect());
        };
        for pair in line.value.windows(2) {
            let (gap, span) = (pair[1].0 - pair[0].0, pair[1].1);
            let rule = match (period, min_gap) {
                _ if gap <= 0 => "times must rise".to_owned(),
                (Some(period), _) if gap != period => {
                    format!("rows are one period of {} apart", WithUnit(period))
                }
                (_, Some(least)) if gap < least => {
                    format!("`min_gap` keeps rows at least {} apart", WithUnit(least))
                }
                _ => continue,
            };
            let before = WithUnit(pair[0].0);
            let message = format!("a row cannot follow that of {before} at this time");
            return bad(span, message, rule);
        }
        Ok(line.value.iter().map(|time| time.0).collect())
    }

    fn check_line(
        &self,
        line: &Declared<Vec<Cell>>,
        rows: usize,
        earlier: Option<&Declared<Vec<Cell>>>,
    ) -> Result<(), Diagnostic> {
        let (name, given) = (shown(&line.name), line.value.len());
        if let Some(earlier) = earlier {
            let error = bad(
                line.span,
                format!("`{name}` has two lines"),
                "remove one of them",
            );
            return error.map_err(|error| error.related(earlier.span, "its first line"));
        }
        if !self.signals.contains_key(&*line.name) && !self.scope.arrays.contains(&line.name) {
            let known = self.signals.keys().copied().chain(names(&self.ast.arrays));
            let rule = "each line but `time` starts with a signal or an array";
            let help = did_you_mean(&line.name, known, rule);
            return bad(line.span, format!("the spec has no signal `{name}`"), help);
        }
        if given != rows {
            let message =
                format!("the example has {rows} rows, but `{name}` has values for {given}");
            let help = "give one for each row, and `_` where there is no sample";
            return bad(line.span, message, help);
        }
        Ok(())
    }

    fn signals_read(&mut self, properties: &[usize]) -> Vec<&'a str> {
        let (ast, scope) = (self.ast, self.scope);
        let roots = properties.iter().map(|&it| ast.properties[it].value);
        let mut pending = Vec::from_iter(roots.rev());
        let (mut seen, mut names, mut signals) = (HashSet::new(), HashSet::new(), Vec::new());
        while let Some(id) = pending.pop() {
            if seen.insert(id) && scope.bindings[id] != Binding::Invalid {
                pending.extend(scope.parts(ast, id).rev());
                signals.extend(scope.signal(ast, id).filter(|&name| names.insert(name)));
            }
        }
        self.work += seen.len();
        signals
    }

    fn column(&mut self, signal: &str, cells: &[Cell]) -> Result<ExampleColumn, Diagnostic> {
        let kind = self.scope.kinds.get(signal).unwrap_or(&SignalKind::Number);
        let integer = self.scope.integers.get(signal);
        self.work += cells.len();
        let read = |(op, span): &Cell| {
            let Some(op) = op else {
                return Ok((None, String::new()));
            };
            let value = match (op, kind) {
                (Op::Name(text) | Op::Text(text), SignalKind::Text(_)) => {
                    return Ok((kind.code(text), text.to_string()));
                }
                (_, SignalKind::Text(_)) => None,
                (Op::Number(bits), _) => Some(f64::from_bits(*bits)),
                (Op::Truth(truth), SignalKind::Number | SignalKind::Bool) => {
                    Some(f64::from(*truth))
                }
                (Op::State(owner, _), SignalKind::State(states)) if states.name != **owner => None,
                (Op::Name(name) | Op::Text(name) | Op::State(_, name), SignalKind::State(_)) => {
                    kind.code(name)
                }
                _ => None,
            };
            let fits = |&it: &f64| kind.accepts(it) && integer.is_none_or(|own| own.accepts(it));
            if let Some(value) = value.filter(fits) {
                let label = kind.label(value).map(str::to_owned);
                return Ok((Some(value), label.unwrap_or_else(|| value.to_string())));
            }
            let takes = match (kind, integer.map(|it| it.range().into_inner())) {
                (_, Some((least, most))) => format!("whole numbers from {least} to {most}"),
                (SignalKind::Number, _) => "plain numbers".to_owned(),
                (SignalKind::Bool, _) => "`true`, `false`, 1 and 0".to_owned(),
                (SignalKind::State(states), _) => {
                    format!("the states of `{}`", shown(&states.name))
                }
                (SignalKind::Text(_), _) => "texts in single quotes".to_owned(),
            };
            let (cell, signal) = (brief(self.ast.text_at(*span)), shown(signal));
            let message = format!("`{cell}` is not a value of `{signal}`");
            bad(*span, message, format!("it takes {takes}"))
        };
        let (values, texts): (Vec<_>, Vec<_>) = cells.iter().map(read).collect::<Result<_, _>>()?;
        Ok(ExampleColumn {
            signal: signal.to_owned(),
            values: values.into(),
            texts: texts.into(),
        })
    }
}
