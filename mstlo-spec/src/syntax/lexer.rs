//! Text to tokens, without regard to their neighbours. Every word that is not reserved is a name
//! here; `context` finds those that are operators or keywords.

use std::collections::HashMap;

use super::token::{Kind, Token, reserved};
use crate::{
    Code, Diagnostic,
    ast::{Prefix, Temporal},
    dag::Comparison,
    text::{
        report::Report,
        source::Span,
        words::{number_length, suffix_length, word_length},
    },
};

/// Doc comments, by the offset of the token after them.
pub(super) type Docs = HashMap<usize, String>;

pub(super) struct Lexed<'a> {
    pub tokens: Vec<Token>,
    pub docs: Docs,
    /// The lines of the `//!` comments, each with its comment's offset.
    pub spec_doc: Vec<(usize, &'a str)>,
}

pub(super) fn tokenize<'a>(text: &'a str, report: &mut Report) -> Lexed<'a> {
    let mut lexer = Lexer {
        text,
        at: 0,
        doc: Vec::new(),
        spec_doc: Vec::new(),
        report,
    };
    let (mut tokens, mut docs) = (Vec::new(), Docs::new());
    while let Some(first) = lexer.skip_to_token() {
        let start = lexer.at;
        if !lexer.doc.is_empty() {
            let doc = std::mem::take(&mut lexer.doc).join("\n");
            docs.insert(start, doc.trim().to_owned());
        }
        let kind = lexer.token(first);
        let span = Span::new(start, lexer.at);
        tokens.push(Token { kind, span });
    }
    Lexed {
        tokens,
        docs,
        spec_doc: lexer.spec_doc,
    }
}

struct Lexer<'a, 'r> {
    text: &'a str,
    at: usize,
    /// The lines of doc comment since the last token.
    doc: Vec<&'a str>,
    spec_doc: Vec<(usize, &'a str)>,
    report: &'r mut Report,
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Takes `length` bytes that are a mistake.
    fn refuse(&mut self, length: usize, error: Diagnostic) {
        self.report
            .add(error.at(Span::new(self.at, self.at + length)));
        self.at += length;
    }

    /// Passes white space and comments, and returns the next character.
    fn skip_to_token(&mut self) -> Option<char> {
        loop {
            let rest = self.rest();
            let first = rest.chars().next()?;
            if first.is_whitespace() || first == '\u{feff}' {
                self.at += first.len_utf8();
            } else if first == '#' || rest.starts_with("//") {
                let line = rest.lines().next().unwrap_or(rest);
                if let Some(doc) = line.strip_prefix("///").filter(|doc| !doc.starts_with('/')) {
                    self.doc.push(doc_line(doc));
                } else if let Some(doc) = line.strip_prefix("//!") {
                    self.spec_doc.push((self.at, doc_line(doc)));
                }
                self.at += line.len();
            } else if rest.starts_with("/*") {
                self.block_comment();
            } else {
                return Some(first);
            }
        }
    }

    /// Block comments nest, as Rust's do.
    fn block_comment(&mut self) {
        let rest = self.rest();
        let (mut depth, mut length) = (1_usize, 2);
        while depth > 0 {
            match &rest.as_bytes()[length..] {
                [b'/', b'*', ..] => (depth, length) = (depth + 1, length + 2),
                [b'*', b'/', ..] => (depth, length) = (depth - 1, length + 2),
                [_, ..] => length += 1,
                [] => {
                    let error = Code::Syntax.with("this comment is never closed");
                    self.refuse(2, error.help("end it with `*/`"));
                    self.at = self.text.len();
                    return;
                }
            }
        }
        let inside = rest[2..length - 2].strip_prefix('*');
        if let Some(doc) = inside.filter(|doc| !doc.is_empty() && !doc.starts_with('*')) {
            self.doc.extend(doc.split('\n').map(doc_line));
        } else if let Some(doc) = rest[2..length - 2].strip_prefix('!') {
            self.spec_doc
                .extend(doc.split('\n').map(|line| (self.at, doc_line(line))));
        }
        self.at += length;
    }

    fn token(&mut self, first: char) -> Kind {
        let rest = self.rest();
        if let digits @ 1.. = number_length(rest) {
            self.at += digits + suffix_length(&rest[digits..]);
            Kind::Number
        } else if let length @ 1.. = word_length(rest) {
            self.at += length;
            reserved(&rest[..length]).unwrap_or(Kind::Name)
        } else if first == '"' {
            self.quoted(Kind::Name)
        } else if first == '\'' {
            self.quoted(Kind::Text)
        } else if first == '$' {
            self.variable()
        } else if let Some((spelling, kind, meant)) = misspelt_operator(rest) {
            let error = Code::Syntax.with(format!("`{spelling}` is not an operator"));
            self.refuse(spelling.len(), error.help(format!("write {meant}")));
            kind
        } else if let Some((length, kind)) = operator(rest, first) {
            self.at += length;
            kind
        } else {
            self.refuse(first.len_utf8(), stray_character(first));
            Kind::Invalid
        }
    }

    fn quoted(&mut self, kind: Kind) -> Kind {
        let rest = self.rest();
        let (quote, what) = match kind {
            Kind::Text => ('\'', "text"),
            _ => ('"', "name"),
        };
        let mut escaped = false;
        let mut length = rest.len();
        for (index, byte) in rest.bytes().enumerate().skip(1) {
            match byte {
                b'\n' => {
                    length = index;
                    break;
                }
                _ if char::from(byte) == quote && !escaped => {
                    self.at += index + 1;
                    return kind;
                }
                _ => escaped = byte == b'\\' && !escaped,
            }
        }
        // The statement's `;` is left, so that the next one is still read.
        let length = rest[..length].trim_end().trim_end_matches(';').len();
        let error = Code::Syntax.with(format!("this {what} has no closing quote"));
        self.refuse(
            length,
            error.help(format!("end it with `{quote}` on the same line")),
        );
        Kind::Invalid
    }

    fn variable(&mut self) -> Kind {
        let name = &self.rest()[1..];
        if name.starts_with('"') {
            self.at += 1;
            self.quoted(Kind::Variable)
        } else if let length @ 1.. = word_length(name) {
            self.at += 1 + length;
            Kind::Variable
        } else {
            let error = Code::Syntax.with("`$` needs a name right after it");
            self.refuse(1, error.help("a variable is written like `$limit`"));
            Kind::Invalid
        }
    }
}

fn doc_line(line: &str) -> &str {
    line.strip_prefix(' ').unwrap_or(line).trim_end()
}

fn operator(text: &str, first: char) -> Option<(usize, Kind)> {
    let long = match text.as_bytes() {
        [b'<', b'-', b'>', ..] => return Some((3, Kind::Iff)),
        [b'.', b'.', b'=', ..] => return Some((3, Kind::Range(true))),
        [b'.', b'.', ..] => Some(Kind::Range(false)),
        [b'-', b'>', ..] => Some(Kind::Implies),
        [b':', b':', ..] => Some(Kind::Path),
        [b'|', b'|', ..] => Some(Kind::Or),
        [b'&', b'&', ..] => Some(Kind::And),
        [b'<', b'=', ..] => Some(Kind::Compare(Comparison::Le)),
        [b'>', b'=', ..] => Some(Kind::Compare(Comparison::Ge)),
        [b'=', b'=', ..] => Some(Kind::Compare(Comparison::Eq)),
        [b'!', b'=', ..] => Some(Kind::Compare(Comparison::Ne)),
        _ => None,
    };
    if let Some(kind) = long {
        return Some((2, kind));
    }
    let kind = match first {
        '↔' => Kind::Iff,
        '→' => Kind::Implies,
        '∨' => Kind::Or,
        '∧' => Kind::And,
        '!' | '¬' => Kind::Prefix(Prefix::Not),
        '□' => Kind::Temporal(Temporal::Globally),
        '◇' | '◊' => Kind::Temporal(Temporal::Eventually),
        '<' => Kind::Compare(Comparison::Lt),
        '≤' => Kind::Compare(Comparison::Le),
        '>' => Kind::Compare(Comparison::Gt),
        '≥' => Kind::Compare(Comparison::Ge),
        '≠' => Kind::Compare(Comparison::Ne),
        '∞' => Kind::Number,
        '+' => Kind::Plus,
        '-' | '−' => Kind::Minus,
        '*' => Kind::Star,
        '/' => Kind::Slash,
        '%' => Kind::Percent,
        '^' => Kind::Caret,
        '{' => Kind::OpenBrace,
        '}' => Kind::CloseBrace,
        '(' => Kind::OpenParen,
        ')' => Kind::CloseParen,
        '[' => Kind::OpenWindow,
        ']' => Kind::CloseWindow,
        ',' => Kind::Comma,
        ':' => Kind::Colon,
        '=' => Kind::Assign,
        ';' => Kind::Semicolon,
        _ => return None,
    };
    Some((first.len_utf8(), kind))
}

/// Another language's operator, the token to carry on with, and what to write.
fn misspelt_operator(text: &str) -> Option<(&'static str, Kind, &'static str)> {
    const NOT_EQUAL: Kind = Kind::Compare(Comparison::Ne);
    Some(match text.as_bytes() {
        [b'&', b'&', ..] | [b'|', b'|', ..] => return None,
        [b'&', ..] => ("&", Kind::And, "`&&` or `and`"),
        [b'|', ..] => ("|", Kind::Or, "`||` or `or`; an absolute value is `abs(x)`"),
        [b'<', b'=', b'>', ..] => ("<=>", Kind::Iff, "`<->` or `iff`"),
        [b'=', b'=', b'>', ..] => ("==>", Kind::Implies, "`->` or `implies`"),
        [b'=', b'=', b'=', ..] => ("===", Kind::Compare(Comparison::Eq), "`==`"),
        [b'!', b'=', b'=', ..] => ("!==", NOT_EQUAL, "`!=`"),
        [b'=', b'>', ..] => (
            "=>",
            Kind::Invalid,
            "`->` for implication, or `>=` to compare",
        ),
        [b'=', b'<', ..] => ("=<", Kind::Compare(Comparison::Le), "`<=`"),
        [b'<', b'>', ..] => (
            "<>",
            Kind::Invalid,
            "`!=` to compare, or `F` for eventually",
        ),
        [b'~', b'=', ..] => ("~=", NOT_EQUAL, "`!=`"),
        [b'~', ..] => ("~", Kind::Prefix(Prefix::Not), "`!` or `not`"),
        [b'*', b'*', ..] => ("**", Kind::Caret, "`^` for a power"),
        _ => return None,
    })
}

fn stray_character(character: char) -> Diagnostic {
    let help = match character {
        '‘' | '’' | '“' | '”' | '`' => {
            "use plain quotes: double for a name, as in `\"engine speed\"`, and single for a text, as in `'AUTO'`"
        }
        '–' | '—' => "write the minus sign `-`",
        _ => "a name with such a character goes in double quotes: `\"load %\"`",
    };
    let shown = match character {
        '\\' => character.to_string(),
        _ => character.escape_debug().to_string(),
    };
    Code::Syntax
        .with(format!("unexpected character `{shown}`"))
        .help(help)
}
