//! One error, warning or note, with its place in the text.

use std::ops::Range;

use crate::{Code, limits::MAX_NESTING, text::source::Span};

/// Whether a diagnostic stops the spec from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The spec is refused.
    Error,
    /// The spec works, but may not say what was meant.
    Warning,
}

/// One mistake.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub(crate) code: Code,
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
    pub(crate) help: Option<String>,
    /// Another place that explains this one.
    pub(crate) related: Option<Box<(Span, String)>>,
}

impl Code {
    /// A diagnostic of this kind, with no place yet.
    pub fn with(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code: self,
            message: message.into(),
            span: None,
            help: None,
            related: None,
        }
    }
}

impl Diagnostic {
    /// An error with no place in any text.
    pub fn error(message: impl Into<String>) -> Self {
        Code::Other.with(message)
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.span = Some(span);
        self
    }

    /// Adds what to write instead.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related = Some(Box::new((span, label.into())));
        self
    }

    /// Error or warning. A [note](Self::is_note) counts as a warning here.
    pub fn severity(&self) -> Severity {
        match self.code.level() {
            "error" => Severity::Error,
            _ => Severity::Warning,
        }
    }

    /// Whether it is only a remark, which never fails a build or a check.
    pub fn is_note(&self) -> bool {
        self.code.level() == "note"
    }

    /// The stable name of its kind, such as `unknown-name`.
    pub fn code(&self) -> &'static str {
        self.code.name()
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to write instead.
    pub fn help_text(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The offending bytes of [`Diagnostics::text`](crate::Diagnostics::text).
    pub fn range(&self) -> Option<Range<usize>> {
        self.span.map(Span::range)
    }

    /// Another place that explains this one, and how.
    #[doc(hidden)]
    pub fn related_place(&self) -> Option<(Range<usize>, &str)> {
        let (span, label) = self.related.as_deref()?;
        Some((span.range(), label))
    }
}

/// A user's text, cut to a length that suits a message and kept on one line.
pub(crate) fn brief(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut short = String::new();
    for (index, character) in text.chars().enumerate() {
        if index == LONGEST {
            short.push('…');
            break;
        } else if character.is_whitespace() {
            if !short.ends_with(' ') {
                short.push(' ');
            }
        } else if character.is_control() || turns_text(character) {
            short.extend(character.escape_debug());
        } else {
            short.push(character);
        }
    }
    short
}

/// Whether this is a bidirectional control, which reorders the text around it.
fn turns_text(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn empty_name() -> Diagnostic {
    Code::Syntax
        .with("a name cannot be empty")
        .help("write it like `\"engine speed\"`")
}

pub(crate) fn empty_text() -> Diagnostic {
    Code::Syntax
        .with("a text cannot be empty")
        .help("an empty cell of a log is no sample, so it never equals anything")
}

pub(crate) fn too_deep() -> Diagnostic {
    Code::TooLarge
        .with(format!("nesting is deeper than the limit of {MAX_NESTING}"))
        .help("name inner parts with `let`; a flat chain such as `a && b && c` is not nesting")
}
