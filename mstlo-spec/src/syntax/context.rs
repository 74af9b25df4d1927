//! Splits tokens into statements, and settles those whose meaning depends on their neighbours.
//!
//! Where the neighbours show a common mistake, it is reported and repaired, so that the rest of
//! the statement is still checked.

use super::token::{Kind, STATEMENTS, Token, infix, reserved};
use crate::{
    Code, Diagnostic,
    ast::{Temporal, Temporal2},
    dag::Comparison,
    limits::MAX_NESTING,
    text::{
        diagnostic::{brief, too_deep},
        duration::is_unit,
        report::Report,
        source::Span,
    },
};

pub(super) struct Statements<'a> {
    pub text: &'a str,
    /// The tokens not yet read.
    pub rest: &'a [Token],
    /// Whether they are in the braces of a `use`.
    pub is_in_use: bool,
}

/// What the tokens so far in a statement leave open.
#[derive(Default)]
struct Open {
    parentheses: usize,
    braces: usize,
    indices: usize,
    /// In a window, how many parentheses are around it.
    window: Option<usize>,
    /// Whether the statement's `=` has been passed.
    is_value: bool,
}

impl Statements<'_> {
    fn text_of(&self, token: Token) -> &str {
        &self.text[token.span.range()]
    }

    fn take(&mut self) -> Option<Token> {
        let (first, rest) = self.rest.split_first()?;
        self.rest = rest;
        Some(*first)
    }

    fn peek(&self, ahead: usize) -> Option<Kind> {
        self.rest.get(ahead).map(|token| token.kind)
    }

    fn keyword(&self, token: Token) -> Option<Kind> {
        let word = self.text_of(token);
        let statement = STATEMENTS.iter().find(|(keyword, ..)| *keyword == word);
        statement.map(|&(_, kind, _)| kind)
    }

    /// All the tokens, as one formula.
    pub fn formula(&mut self, report: &mut Report) -> Vec<Token> {
        let mut tokens = vec![Token {
            kind: Kind::StartOfFormula,
            span: Span::default(),
        }];
        if self.rest.len() > 1 && self.at_statement(tokens[0]) {
            let error = Code::Syntax
                .with("expected a formula, found a statement")
                .at(self.rest[0].span);
            report.add(error.help("give only the formula here, or read the text as a spec"));
            tokens.push(Token {
                kind: Kind::Invalid,
                ..self.rest[0]
            });
            return tokens;
        }
        let mut open = Open::default();
        while let Some(token) = self.take() {
            let kind = self.settle(token, &tokens, &mut open, report);
            tokens.push(Token { kind, ..token });
        }
        tokens
    }

    /// The next statement, without its `;`.
    pub fn statement(&mut self, report: &mut Report) -> Option<Vec<Token>> {
        let first = std::iter::from_fn(|| self.take()).find(|t| t.kind != Kind::Semicolon)?;
        let keyword = self.keyword(first);
        let mut tokens = vec![Token {
            kind: keyword.unwrap_or(first.kind),
            ..first
        }];
        if keyword == Some(Kind::Example) {
            return Some(self.example(tokens));
        } else if self.is_in_use && first.kind == Kind::CloseBrace {
            return Some(tokens);
        }
        let mut open = Open::default();
        loop {
            let last = tokens[tokens.len() - 1];
            let is_whole = last.kind.ends_operand() || last.kind == Kind::Realtime;
            let ends_in_brace = matches!(
                (keyword, last.kind),
                (Some(Kind::Enum), Kind::CloseBrace) | (Some(Kind::Use), Kind::OpenBrace)
            );
            let ends_file =
                self.is_in_use && open.braces == 0 && self.peek(0) == Some(Kind::CloseBrace);
            if ends_in_brace || self.peek(0) == Some(Kind::Semicolon) {
                return Some(tokens);
            } else if self.rest.is_empty() || ends_file || self.at_statement(last) {
                if is_whole && keyword.is_some() {
                    let error = Code::Syntax.with("this statement does not end with `;`");
                    let help = format!("add `;` after `{}`", brief(self.text_of(last)));
                    report.add(error.at(last.span).help(help));
                }
                return Some(tokens);
            }
            let token = self.take()?;
            match token.kind {
                Kind::OpenBrace => open.braces += 1,
                Kind::CloseBrace => open.braces = open.braces.saturating_sub(1),
                _ => {}
            }
            let kind = match keyword {
                Some(_) => self.settle(token, &tokens, &mut open, report),
                None => token.kind,
            };
            tokens.push(Token { kind, ..token });
        }
    }

    /// Adds the rest of an example, whose words are all names, to its keyword.
    fn example(&mut self, mut tokens: Vec<Token>) -> Vec<Token> {
        let mut is_in_braces = false;
        // An example has no `=`, so one ahead shows that its `}` is missing.
        while self.peek(2) != Some(Kind::Assign) || self.keyword(self.rest[0]).is_none() {
            match self.take() {
                Some(token) if is_in_braces || token.kind != Kind::Semicolon => {
                    tokens.push(token);
                    is_in_braces |= token.kind == Kind::OpenBrace;
                    if token.kind == Kind::CloseBrace {
                        break;
                    }
                }
                _ => break,
            }
        }
        tokens
    }

    /// Whether the token so far ahead is one of `words`.
    fn is_ahead(&self, ahead: usize, words: &[&str]) -> bool {
        (self.rest.get(ahead)).is_some_and(|&token| words.contains(&self.text_of(token)))
    }

    /// Whether the `[` just taken holds one expression, and so is no window.
    fn is_index(&self) -> bool {
        let mut depth = 0_usize;
        for token in self.rest {
            match token.kind {
                Kind::OpenParen => depth += 1,
                Kind::CloseParen => depth = depth.saturating_sub(1),
                Kind::Comma | Kind::Colon if depth == 0 => return false,
                Kind::OpenWindow | Kind::CloseWindow | Kind::Semicolon => break,
                _ => {}
            }
        }
        true
    }

    /// Whether the tokens ahead can only be the start of another statement.
    fn at_statement(&self, last: Token) -> bool {
        let Some(keyword) = self.keyword(self.rest[0]) else {
            return false;
        };
        match keyword {
            Kind::Let if pattern_name(&self.rest[1..]).is_some() => true,
            Kind::Enum => self.peek(1) == Some(Kind::Name) && self.peek(2) == Some(Kind::OpenBrace),
            Kind::Property | Kind::Measure
                if self.is_ahead(2, &["for"]) && self.is_ahead(4, &["in"]) =>
            {
                last.kind.ends_operand()
            }
            Kind::Use => (self.rest.get(1)).is_some_and(|&it| self.text_of(it).starts_with('"')),
            Kind::Example => last.kind.ends_operand() && self.is_ahead(2, &["holds", "fails"]),
            _ if keyword.defines() => {
                self.peek(1) == Some(Kind::Name) && self.peek(2) == Some(Kind::Assign)
            }
            Kind::Period | Kind::MinGap => self.peek(1) == Some(Kind::Number),
            Kind::Signal | Kind::NumberSetting => {
                self.peek(1) == Some(Kind::Name) && infix(self.text_of(self.rest[1])).is_none()
            }
            Kind::Realtime => last.kind.ends_operand(),
            _ => false,
        }
    }

    /// What `token` is, after the tokens `before` it in its statement.
    fn settle(&self, token: Token, before: &[Token], open: &mut Open, report: &mut Report) -> Kind {
        let (keyword, last) = (before[0].kind, before[before.len() - 1]);
        let is_arguments = keyword == Kind::Let && !open.is_value && open.parentheses == 1;
        let is_declared_name = match last.kind {
            Kind::Signal | Kind::Enum | Kind::For => true,
            Kind::Comma if open.indices > 0 => false,
            Kind::Comma | Kind::OpenBrace if matches!(keyword, Kind::Signal | Kind::Enum) => true,
            Kind::Comma | Kind::OpenParen => is_arguments,
            _ => keyword.defines() && before.len() == 1,
        };
        if is_declared_name {
            return self.declared_name(token, last.kind, report);
        }
        let is_time = open.window.is_some() || matches!(keyword, Kind::Period | Kind::MinGap);
        match token.kind {
            Kind::Name
                if matches!(keyword, Kind::Property | Kind::Measure)
                    && before.len() == 2
                    && self.text_of(token) == "for" =>
            {
                Kind::For
            }
            Kind::Temporal2(Temporal2::Since)
                if matches!(last.kind, Kind::Comma | Kind::OpenParen)
                    && self.text_of(token) == "since"
                    && !matches!(
                        self.peek(0),
                        Some(Kind::Compare(_) | Kind::Comma | Kind::CloseParen)
                    ) =>
            {
                Kind::SinceWindow
            }
            Kind::Number if is_time => Kind::Bound,
            Kind::Name if last.kind == Kind::Bound => Kind::Unit,
            Kind::Name if last.kind == Kind::Number && is_unit(self.text_of(token)) => Kind::Unit,
            Kind::Name if last.kind != Kind::Path => self.word(token, last, report),
            Kind::Assign if keyword.defines() && !open.is_value => {
                open.is_value = true;
                token.kind
            }
            Kind::Assign if open.is_value || keyword == Kind::StartOfFormula => {
                let error = Code::Syntax.with("`=` does not compare");
                report.add(error.at(token.span).help("write `==`"));
                Kind::Compare(Comparison::Eq)
            }
            Kind::OpenWindow if last.kind == Kind::Name && self.is_index() => {
                open.indices += 1;
                Kind::OpenIndex
            }
            Kind::CloseWindow if open.indices > 0 => {
                open.indices -= 1;
                Kind::CloseIndex
            }
            Kind::Range(_) if open.window.is_some() => {
                let error =
                    Code::Syntax.with(format!("`{}` is not an operator", self.text_of(token)));
                report.add(error.at(token.span).help("write a window as `[a, b]`"));
                Kind::Comma
            }
            Kind::OpenWindow => {
                open.window = Some(open.parentheses);
                token.kind
            }
            Kind::Colon if open.window.is_some() => Kind::Comma,
            Kind::CloseWindow => {
                open.window = None;
                token.kind
            }
            Kind::OpenParen => {
                open.parentheses += 1;
                if open.parentheses == MAX_NESTING + 1 {
                    report.add(too_deep().at(token.span));
                    // One message is enough, however often the limit is crossed.
                    open.parentheses = usize::MAX / 2;
                    return Kind::Invalid;
                }
                token.kind
            }
            Kind::CloseParen if open.window == Some(open.parentheses) => {
                open.window = None;
                // No instant is at infinity, so `[0, inf)` and `[0, inf]` are the same window.
                match self.text_of(last) {
                    "inf" | "∞" => Kind::CloseWindow,
                    _ => Kind::CloseHalfOpen,
                }
            }
            Kind::CloseParen => {
                open.parentheses = open.parentheses.saturating_sub(1);
                token.kind
            }
            kind => kind,
        }
    }

    /// A name that is declared right after a token of the kind `last`.
    fn declared_name(&self, token: Token, last: Kind, report: &mut Report) -> Kind {
        let word = self.text_of(token);
        if token.kind == Kind::Variable && last == Kind::Param {
            let error = Code::Syntax.with("a param is declared without its `$`");
            report.add(
                error
                    .at(token.span)
                    .help(format!("write `param {}`", brief(&word[1..]))),
            );
        } else if reserved(word).is_none() {
            return token.kind;
        } else if !matches!(last, Kind::Param | Kind::Property | Kind::Measure) {
            report.add(reserved_word(word).at(token.span));
        }
        Kind::Name
    }

    /// A word, or a quoted name, in a formula.
    fn word(&self, token: Token, last: Token, report: &mut Report) -> Kind {
        let word = self.text_of(token);
        if let Some(operator) = infix(word).filter(|_| last.kind.ends_operand()) {
            return operator;
        }
        let temporal = match word {
            "G" => Temporal::Globally,
            "F" => Temporal::Eventually,
            "H" => Temporal::Historically,
            "O" => Temporal::Once,
            _ if self.peek(0) == Some(Kind::OpenParen) => {
                return Kind::Function;
            }
            _ => return Kind::Name,
        };
        match self.rest.first() {
            Some(next) if matches!(next.kind, Kind::OpenWindow | Kind::OpenParen) => {}
            Some(&next) if self.is_operand_after_letter(next, token) => {
                let error = Code::Syntax.with(format!("`{word}` needs a window or parentheses"));
                let help = format!(
                    "write `{word}[0, 5] …` for the next 5 s, or `{word} (…)` for all time"
                );
                let help = match temporal {
                    Temporal::Globally | Temporal::Eventually => help,
                    Temporal::Historically | Temporal::Once => help.replace("next", "last"),
                };
                report.add(error.at(token.span).help(help));
            }
            _ => return Kind::Name,
        }
        Kind::Temporal(temporal)
    }

    /// Whether `next` shows that the letter before it was meant as an operator.
    fn is_operand_after_letter(&self, next: Token, letter: Token) -> bool {
        let is_infix =
            infix(self.text_of(next)).is_some() && !matches!(self.peek(1), Some(Kind::Compare(_)));
        next.kind.only_starts_operand() && !is_infix && !self.at_statement(letter)
    }
}

/// The name of a pattern, if the tokens after a `let` start like `name(a, b) =`.
pub(super) fn pattern_name(tokens: &[Token]) -> Option<Span> {
    let [name, open, rest @ ..] = tokens else {
        return None;
    };
    let kinds = rest.iter().map(|token| token.kind);
    let after = kinds.skip_while(|kind| matches!(kind, Kind::Name | Kind::Comma));
    let is_pattern = (name.kind, open.kind) == (Kind::Name, Kind::OpenParen)
        && after.take(2).eq([Kind::CloseParen, Kind::Assign]);
    is_pattern.then_some(name.span)
}

pub(super) fn reserved_word(word: &str) -> Diagnostic {
    Code::Syntax
        .with(format!("`{word}` is a word of the language, not a name"))
        .help(format!(
            "to use it as a name, write it in double quotes: `\"{word}\"`"
        ))
}
