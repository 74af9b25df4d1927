//! Reads an `example` block. Its cells are separated only by spaces, so the grammar of expressions
//! would misread `1 -2`.

use super::{
    builder::Builder,
    literal,
    token::{Kind, Token, reserved},
};
use crate::{
    Code, Diagnostic,
    ast::{Cell, Declared, Expectation, Op, WrittenExample},
    text::{diagnostic::brief, duration::is_unit, source::Span},
};

const HELP: &str =
    "an example is written like `example late fails safe at 1s { time 0 1 2; speed 80 130 _; }`";

impl Builder<'_> {
    pub(super) fn example(&mut self, tokens: &[Token]) {
        // Text that is no token has been reported.
        if tokens.iter().any(|token| token.kind == Kind::Invalid) {
            return;
        }
        let mut reader = Reader {
            text: self.text,
            tokens,
            at: 1,
        };
        match reader.example() {
            Ok(example) => {
                let example = self.declared(tokens[0].span, tokens[1].span, example);
                self.ast.examples.extend(example);
            }
            Err(error) => self.report.add(error),
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// The index of the next token.
    at: usize,
}

impl<'a> Reader<'a> {
    /// The text of the next token; empty at the end.
    fn peek(&self) -> &'a str {
        (self.tokens.get(self.at)).map_or("", |token| &self.text[token.span.range()])
    }

    fn peek_kind(&self) -> Option<Kind> {
        self.tokens.get(self.at).map(|token| token.kind)
    }

    fn take_word(&mut self, word: &str) -> bool {
        let is_there = self.peek() == word;
        self.at += usize::from(is_there);
        is_there
    }

    /// From the token with the index `start` through the last that was taken.
    fn since(&self, start: usize) -> Span {
        self.tokens[start].span.to(self.tokens[self.at - 1].span)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let last = self.tokens[self.at - 1].span;
        let (message, span) = match self.tokens.get(self.at) {
            Some(found) => (format!(", found `{}`", brief(self.peek())), found.span),
            None => (
                format!(" after `{}`", brief(&self.text[last.range()])),
                last,
            ),
        };
        Code::Syntax
            .with(format!("expected {what}{message}"))
            .at(span)
            .help(HELP)
    }

    /// Takes the next token, and gives its text to `read`.
    fn read<T>(
        &mut self,
        read: impl FnOnce(&str) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let value = read(self.peek());
        self.at += 1;
        value.map_err(|error| error.at(self.since(self.at - 1)))
    }

    fn name(&mut self, what: &str) -> Result<String, Diagnostic> {
        if self.peek_kind() != Some(Kind::Name) && reserved(self.peek()).is_none() {
            return Err(self.expected(what));
        }
        self.read(literal::name)
    }

    /// A name, and what is in any brackets after it.
    fn indexed_name(&mut self, what: &str) -> Result<(String, Option<String>), Diagnostic> {
        let name = self.name(what)?;
        if !self.take_word("[") {
            return Ok((name, None));
        }
        let sign = if self.take_word("-") { "-" } else { "" };
        let index = match self.peek_kind() {
            Some(Kind::Number) => self.read(|digits| Ok(format!("{sign}{digits}")))?,
            Some(Kind::Text) => self.read(literal::text)?,
            _ => self.name("an index")?,
        };
        match self.take_word("]") {
            true => Ok((name, Some(index))),
            false => Err(self.expected("`]`")),
        }
    }

    fn declared<T>(&self, start: usize, name: String) -> impl FnOnce(T) -> Declared<T> + use<T> {
        let span = self.since(start);
        move |value| Declared {
            name: name.into(),
            span,
            doc: String::new(),
            value,
        }
    }

    fn example(&mut self) -> Result<WrittenExample, Diagnostic> {
        self.name("a name")?;
        let holds = self.take_word("holds");
        if !holds && !self.take_word("fails") {
            return Err(self.expected("`holds` or `fails`"));
        }
        let name = match self.indexed_name("a property")? {
            (family, Some(member)) => format!("{family}[{member}]"),
            (name, None) => name,
        };
        let subject = self.declared(3, name);
        let subject = subject(match holds {
            true => Expectation::Holds,
            false if self.take_word("at") => Expectation::Fails {
                at: Some(self.instant()?),
            },
            false => Expectation::Fails { at: None },
        });
        if !self.take_word("{") {
            return Err(self.expected("`{`"));
        }
        let (mut times, mut lines) = (None, Vec::new());
        while !self.take_word("}") {
            let start = self.at;
            if times.is_none() && self.take_word("time") {
                let line = self.declared(start, "time".to_owned());
                times = Some(line(self.cells(Self::time)?));
                continue;
            }
            let name = match self.indexed_name("a signal or `}`")? {
                (array, Some(index)) => format!("{array}.{index}"),
                (name, None) => name,
            };
            let line = self.declared(start, name);
            let cells: Vec<Cell> = self.cells(Self::cell)?;
            lines.push(line(cells));
        }
        Ok(WrittenExample {
            span: self.since(0),
            subject,
            times,
            lines,
        })
    }

    /// The rest of a line. The last line needs no `;`.
    fn cells<T>(
        &mut self,
        cell: fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<(T, Span)>, Diagnostic> {
        let mut cells = Vec::new();
        while cells.is_empty() || !(self.take_word(";") || self.peek() == "}") {
            let start = self.at;
            cells.push((cell(self)?, self.since(start)));
        }
        Ok(cells)
    }

    /// The time after `at`, which may be a sum such as `3s + 1ns`.
    fn instant(&mut self) -> Result<i64, Diagnostic> {
        let mut sum = self.time()?;
        while self.take_word("+") {
            sum = sum.saturating_add(self.time()?);
        }
        Ok(sum)
    }

    fn time(&mut self) -> Result<i64, Diagnostic> {
        if self.peek_kind() != Some(Kind::Number) {
            return Err(self.expected("a time"));
        }
        let start = self.at;
        self.at += 1;
        self.at += usize::from(self.peek_kind() == Some(Kind::Name) && is_unit(self.peek()));
        let span = self.since(start);
        let nanos = crate::parse_duration(&self.text[span.range()]);
        nanos.map_err(|errors| errors.iter().next().expect("an error").clone().at(span))
    }

    fn cell(&mut self) -> Result<Option<Op>, Diagnostic> {
        if self.take_word("_") {
            return Ok(None);
        }
        let is_negative = self.peek_kind() == Some(Kind::Minus);
        self.at += usize::from(is_negative);
        Ok(Some(match self.peek_kind() {
            Some(Kind::Number) => match self.read(|text| literal::quantity(text, None, false))? {
                Op::Number(bits) if is_negative => Op::number(-f64::from_bits(bits)),
                other => other,
            },
            _ if is_negative => return Err(self.expected("a number")),
            Some(Kind::Truth(truth)) => self.read(|_| Ok(Op::Truth(truth)))?,
            Some(Kind::Text) => Op::Text(self.read(literal::text)?.into()),
            _ => {
                let name = self.name("a value, or `_` for none")?.into();
                match self.take_word("::") {
                    true => Op::State(name, self.name("a state")?.into()),
                    false => Op::Name(name),
                }
            }
        }))
    }
}
