//! Words for a token that the grammar cannot take.

use super::{
    context::reserved_word,
    spelling::meant_operator,
    token::{Kind, STATEMENTS, Token, reserved},
};
use crate::{
    Code, Diagnostic,
    ast::Prefix,
    nearest_name,
    text::{diagnostic::brief, duration::meant_unit, words::is_word},
};

const WINDOW_HELP: &str = "a window is two times, such as `[0, 5]`, `[10ms, 1.5s]` or `[2, inf]`";

/// Explains why a statement or formula cannot go on with `tokens[at]`, or end if there is none.
pub(super) fn explain(text: &str, tokens: &[Token], at: usize) -> Diagnostic {
    let place = Place {
        text,
        before: &tokens[..at],
        found: tokens.get(at).copied(),
    };
    if at == 0 {
        return place.unknown_statement(tokens[0]);
    }
    let keyword = tokens[0].kind;
    let is_value = keyword.defines() && tokens[..at].iter().any(|token| token.kind == Kind::Assign);
    let in_formula = keyword == Kind::StartOfFormula || is_value;
    let is_found = |is_kind: fn(Kind) -> bool| place.found.is_some_and(|it| is_kind(it.kind));
    let error = if !in_formula && tokens.get(2).is_some_and(|it| it.kind == Kind::For) {
        place.unexpected("a family is written like `property cool for i in 0..96 = cell[i] < 4.2;`")
    } else if !in_formula && place.is_open(Kind::OpenIndex, Kind::CloseIndex) {
        place.unexpected("an array is declared like `signal cell[96];` or `signal cell[1..=96];`")
    } else if !in_formula {
        place.in_statement(keyword)
    } else if let Some(open) = place.open_window() {
        place.in_window(open)
    } else if place.is_open(Kind::OpenIndex, Kind::CloseIndex) {
        place.unexpected("an element is written like `cell[3]` or `cell[i + 1]`")
    } else if place.is_open(Kind::OpenBrace, Kind::CloseBrace) || place.last().kind == Kind::In {
        place.unexpected("a set is written like `gear in {1, 2, 3}`")
    } else if is_found(|kind| matches!(kind, Kind::OpenBrace | Kind::CloseBrace)) {
        Code::Syntax
            .with("braces belong only after `in`, and in an `enum` or an `example`")
            .help("group with `(` and `)`")
    } else if is_found(|kind| matches!(kind, Kind::Range(_))) {
        Code::Syntax
            .with("a range belongs only after `in`")
            .help("write it like `all(i in 0..96: cell[i] < 4.2)`")
    } else if keyword == Kind::Measure
        && place.found.is_none()
        && place.last().kind.ends_operand()
        && place.unclosed().is_none()
    {
        place.expected("`when`").help(
            "say at which instants it is taken, as in `measure peak = amps when fall(motor);`",
        )
    } else if place.last().kind == Kind::Path {
        place
            .expected("a state")
            .help("a state is written like `Mode::Auto`")
    } else if place.last().kind.ends_operand() {
        place.after_operand()
    } else {
        place.before_operand()
    };
    match error.span {
        Some(_) => error,
        None => error.at(place.found.unwrap_or(place.last()).span),
    }
}

struct Place<'a> {
    text: &'a str,
    before: &'a [Token],
    found: Option<Token>,
}

impl Place<'_> {
    fn last(&self) -> Token {
        self.before[self.before.len() - 1]
    }

    fn text_of(&self, token: Token) -> String {
        brief(&self.text[token.span.range()])
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let mut message = format!("expected {what}");
        if self.last().kind != Kind::StartOfFormula {
            message += &format!(" after `{}`", self.text_of(self.last()));
        }
        if let Some(found) = self.found {
            message += &format!(", found `{}`", self.text_of(found));
        }
        Code::Syntax.with(message)
    }

    /// For a place where many things could come next.
    fn unexpected(&self, help: &str) -> Diagnostic {
        let last = self.text_of(self.last());
        let message = match self.found {
            Some(found) => format!("unexpected `{}` after `{last}`", self.text_of(found)),
            None => format!("expected more after `{last}`"),
        };
        Code::Syntax.with(message).help(help)
    }

    /// Whether a bracket of this kind is not yet closed.
    fn is_open(&self, open: Kind, close: Kind) -> bool {
        let count = |kind| self.before.iter().filter(|it| it.kind == kind).count();
        count(open) > count(close)
    }

    fn open_window(&self) -> Option<Token> {
        let brackets = [Kind::OpenWindow, Kind::CloseWindow, Kind::CloseHalfOpen];
        let last = self.before.iter().rfind(|it| brackets.contains(&it.kind));
        last.copied().filter(|token| token.kind == Kind::OpenWindow)
    }

    /// The index of the innermost `(` that is still open.
    fn unclosed(&self) -> Option<usize> {
        let (open, close) = (Kind::OpenParen, Kind::CloseParen);
        let mut closed = 0_usize;
        self.before.iter().rposition(|token| {
            let is_unclosed = token.kind == open && closed == 0;
            closed += usize::from(token.kind == close);
            closed = closed.saturating_sub(usize::from(token.kind == open));
            is_unclosed
        })
    }

    fn unknown_statement(&self, first: Token) -> Diagnostic {
        let word = self.text_of(first);
        let help = match nearest_name(&word, STATEMENTS.iter().map(|&(keyword, ..)| keyword)) {
            Some(keyword) => format!("did you mean `{keyword}`?"),
            None => "in a spec, a formula needs a name: `property safe = …;`".to_owned(),
        };
        Code::Syntax
            .with(format!("expected a statement, found `{word}`"))
            .at(first.span)
            .help(help)
    }

    fn in_statement(&self, keyword: Kind) -> Diagnostic {
        let is_first = self.before.len() == 1;
        let what = match keyword {
            Kind::Signal if is_first || self.last().kind == Kind::Comma => "a name",
            Kind::Signal if self.last().kind == Kind::Colon => {
                "`bool`, an integer type or the name of an `enum`"
            }
            Kind::Signal => "`,` or `;`",
            Kind::Enum => match self.last().kind {
                Kind::Enum | Kind::OpenBrace | Kind::Comma => "a name",
                Kind::Assign | Kind::Minus => "a whole number",
                _ if self.before.len() == 2 => "`{`",
                _ => "`,` or `}`",
            },
            Kind::Let if self.unclosed().is_some() => {
                let after_name = self.last().kind == Kind::Name;
                let what = if after_name { "`,` or `)`" } else { "a name" };
                let help = "a pattern is written like `let within(x, lo, hi) = lo <= x <= hi;`";
                return self.expected(what).help(help);
            }
            _ if keyword.defines() && is_first => "a name",
            _ if keyword.defines() => "`=`",
            Kind::Period | Kind::MinGap if !self.last().kind.ends_operand() => "a time",
            Kind::Use if is_first => "a path in double quotes",
            Kind::UntilSetting if is_first => "`closed`",
            Kind::NumberSetting if is_first => "`f32` or `f64`",
            _ => "`;`",
        };
        let example = STATEMENTS.iter().find(|&&(_, kind, _)| kind == keyword);
        let example = example.map_or("", |&(.., example)| example);
        self.expected(what)
            .help(format!("the statement is written like `{example}`"))
    }

    fn in_window(&self, open: Token) -> Diagnostic {
        let Some(found) = self.found else {
            return Code::Syntax
                .with("this `[` is never closed")
                .at(open.span)
                .help(WINDOW_HELP);
        };
        Code::Syntax
            .with(format!("unexpected `{}` in a window", self.text_of(found)))
            .help(WINDOW_HELP)
    }

    fn after_operand(&self) -> Diagnostic {
        let open = self.unclosed();
        let Some(found) = self.found else {
            let error = Code::Syntax
                .with("this `(` is never closed")
                .help("add the `)` that ends it");
            return error.at(open.map_or(self.last(), |open| self.before[open]).span);
        };
        let outer = open.map(|open| self.before[open - 1].kind);
        let follows_temporal = matches!(outer, Some(Kind::Temporal(_) | Kind::Temporal2(_)));
        match found.kind {
            Kind::CloseParen => Code::Syntax
                .with("this `)` closes nothing")
                .help("remove it, or add a `(`"),
            Kind::Comma | Kind::Colon if follows_temporal => Code::Syntax
                .with("a window is written in square brackets")
                .help(WINDOW_HELP),
            Kind::OpenWindow if self.last().kind == Kind::Name => self.window_after_name(),
            Kind::OpenWindow if self.last().kind == Kind::CloseIndex => Code::Syntax
                .with("an array has only one index")
                .help("compute it, as in `cell[12 * row + column]`"),
            _ => self.expected("an operator").help(self.operator_help(found)),
        }
    }

    fn window_after_name(&self) -> Diagnostic {
        let name = self.text_of(self.last());
        let help = match meant_operator(&name) {
            Some(operator) => format!("did you mean `{operator}`?"),
            None => "`G`, `F`, `H` and `O` take a window before a formula; \
                     `U`, `S`, `W` and `R`, between two"
                .to_owned(),
        };
        Code::Syntax
            .with(format!("`{name}` takes no window here"))
            .at(self.last().span)
            .help(help)
    }

    /// What may have been meant by `found` right after an operand.
    fn operator_help(&self, found: Token) -> String {
        let (last, word) = (self.text_of(self.last()), self.text_of(found));
        let operators = (meant_operator(&last), meant_operator(&word));
        match (self.last().kind, found.kind, operators) {
            (_, Kind::Semicolon, _) => {
                "a lone formula has no `;`; statements belong in a spec".to_owned()
            }
            (_, Kind::Name | Kind::Function, (_, Some(meant))) => {
                format!("did you mean `{meant}`?")
            }
            (Kind::Name, _, (Some(meant), _)) => format!("did you mean `{meant}` for `{last}`?"),
            (Kind::Number, Kind::Name, _) if meant_unit(&word).is_some() => {
                "a time is written like `20ms`, `5s`, `2min`, `1h` or `3d`".to_owned()
            }
            (Kind::Name, Kind::Name, _) if is_word(&last) && is_word(&word) => {
                format!("a name with a space goes in double quotes: `\"{last} {word}\"`")
            }
            _ => "join formulas with `&&`, `||` or `->`, \
                  and numbers with `*`, `+` or a comparison"
                .to_owned(),
        }
    }

    fn before_operand(&self) -> Diagnostic {
        let last = self.last();
        let wants_number = matches!(
            last.kind,
            Kind::Compare(_)
                | Kind::Plus
                | Kind::Minus
                | Kind::Star
                | Kind::Slash
                | Kind::Percent
                | Kind::Caret
        );
        let is_keyword = |token: Token| reserved(&self.text[token.span.range()]).is_some();
        let error = self.expected(if wants_number || self.before[0].kind == Kind::Param {
            "a number"
        } else {
            "a formula"
        });
        match self.found {
            Some(found) if is_keyword(last) && matches!(found.kind, Kind::Compare(_)) => {
                reserved_word(&self.text_of(last)).at(last.span)
            }
            Some(found) if wants_number && found.kind == Kind::Prefix(Prefix::Prev) => {
                error.help("`prev` takes a formula; a number at the row before is `previous(x)`")
            }
            _ if last.kind == Kind::Percent => {
                error.help("`%` is the remainder, as in `x % 10`; a percentage is a plain number")
            }
            Some(found) if is_keyword(found) => error.help(format!(
                "a signal of this name is written in double quotes: `\"{}\"`",
                self.text_of(found)
            )),
            Some(found) if found.kind == Kind::OpenWindow => {
                error.help("a window comes right after `G`, `F`, `H`, `O`, `U`, `S`, `W` or `R`")
            }
            Some(found) if wants_number && found.kind.only_starts_operand() => error
                .help("numbers are compared, and formulas joined with `&&`, `||`, `->` or `<->`"),
            _ if wants_number => error.help("write a literal, a signal or a `$variable`"),
            _ => error.help("a formula is written like `speed < 120` or `G[0, 5] (speed < 120)`"),
        }
    }
}
