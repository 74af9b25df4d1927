//! The tokens that the lexer gives the grammar.

use crate::{
    ast::{Prefix, Temporal, Temporal2},
    dag::Comparison,
    text::{source::Span, words::is_reserved},
};

/// A token's text is its span of the source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Comes before a lone formula, where a statement has its keyword.
    StartOfFormula,
    /// Text that is no token, and has been reported.
    Invalid,
    /// Digits and any unit right after them, or `inf`.
    Number,
    /// A number that stands where a time belongs.
    Bound,
    /// A word after a number.
    Unit,
    /// In single quotes.
    Text,
    /// A word, or text in double quotes.
    Name,
    /// A word before `(`.
    Function,
    Variable,
    Truth(bool),
    Iff,
    Xor,
    Implies,
    Or,
    And,
    Temporal2(Temporal2),
    Temporal(Temporal),
    Prefix(Prefix),
    Compare(Comparison),
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Caret,
    OpenParen,
    CloseParen,
    OpenWindow,
    CloseWindow,
    /// `)` at the end of a window.
    CloseHalfOpen,
    /// `[` after an array's name.
    OpenIndex,
    CloseIndex,
    /// `..`, or `..=`, which includes the end.
    Range(bool),
    In,
    For,
    When,
    /// `since` at the start of an argument.
    SinceWindow,
    OpenBrace,
    CloseBrace,
    /// `,`, or `:` in a window.
    Comma,
    Colon,
    /// `::`
    Path,
    Assign,
    Semicolon,
    Signal,
    Param,
    Let,
    Const,
    Enum,
    Property,
    Measure,
    Period,
    MinGap,
    UntilSetting,
    NumberSetting,
    Realtime,
    Use,
    Example,
}

/// The keywords of statements, each with an example. Elsewhere these words are names.
pub(super) const STATEMENTS: [(&str, Kind, &str); 14] = [
    ("signal", Kind::Signal, "signal speed, gear;"),
    ("param", Kind::Param, "param limit = 120;"),
    ("let", Kind::Let, "let fast = speed > 100;"),
    ("const", Kind::Const, "const deadline = 2s;"),
    ("enum", Kind::Enum, "enum Mode { Idle, Auto, Manual = 7 };"),
    (
        "property",
        Kind::Property,
        "property safe = G[0, 5] speed < 120;",
    ),
    (
        "measure",
        Kind::Measure,
        "measure peak = moving_max(amps, 1s) when fall(motor);",
    ),
    ("period", Kind::Period, "period 10ms;"),
    ("min_gap", Kind::MinGap, "min_gap 10ms;"),
    ("until", Kind::UntilSetting, "until closed;"),
    ("number", Kind::NumberSetting, "number f32;"),
    ("realtime", Kind::Realtime, "realtime;"),
    ("use", Kind::Use, "use \"limits.stl\";"),
    (
        "example",
        Kind::Example,
        "example calm holds safe { time 0 1 2; speed 80 90 85; }",
    ),
];

impl Kind {
    pub fn ends_operand(self) -> bool {
        matches!(
            self,
            Self::Number
                | Self::Bound
                | Self::Unit
                | Self::Text
                | Self::Name
                | Self::Variable
                | Self::Truth(_)
                | Self::CloseParen
                | Self::CloseIndex
                | Self::CloseBrace
        )
    }

    /// Whether an operand can start with this, and nothing else can.
    pub fn only_starts_operand(self) -> bool {
        matches!(
            self,
            Self::Number
                | Self::Name
                | Self::Text
                | Self::Function
                | Self::Variable
                | Self::Truth(_)
                | Self::Temporal(_)
                | Self::Prefix(_)
        )
    }

    /// Whether a name and `=` come after this keyword.
    pub fn defines(self) -> bool {
        matches!(
            self,
            Self::Param | Self::Let | Self::Const | Self::Property | Self::Measure
        )
    }
}

/// What a word means wherever it stands.
pub(super) fn reserved(word: &str) -> Option<Kind> {
    if !is_reserved(word) {
        return None;
    }
    Some(match word {
        "true" => Kind::Truth(true),
        "false" => Kind::Truth(false),
        "inf" => Kind::Number,
        "iff" => Kind::Iff,
        "implies" => Kind::Implies,
        "or" => Kind::Or,
        "and" => Kind::And,
        "until" => Kind::Temporal2(Temporal2::Until),
        "since" => Kind::Temporal2(Temporal2::Since),
        "not" => Kind::Prefix(Prefix::Not),
        "next" => Kind::Prefix(Prefix::Next),
        "prev" => Kind::Prefix(Prefix::Prev),
        "globally" | "always" => Kind::Temporal(Temporal::Globally),
        "eventually" => Kind::Temporal(Temporal::Eventually),
        "historically" => Kind::Temporal(Temporal::Historically),
        "once" => Kind::Temporal(Temporal::Once),
        _ => unreachable!("each reserved word has a meaning"),
    })
}

/// What a word means right after an operand. Elsewhere it is a name.
pub(super) fn infix(word: &str) -> Option<Kind> {
    Some(match word {
        "U" => Kind::Temporal2(Temporal2::Until),
        "S" => Kind::Temporal2(Temporal2::Since),
        "W" | "unless" => Kind::Temporal2(Temporal2::WeakUntil),
        "R" | "release" => Kind::Temporal2(Temporal2::Release),
        "xor" => Kind::Xor,
        "in" => Kind::In,
        "when" => Kind::When,
        _ => return None,
    })
}
