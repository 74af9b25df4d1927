//! The stable names of errors, warnings and notes, from every crate that a check uses.

use anyhow::Result;
use mstlo_logs::text::quoted;

use crate::options::bad_option;

/// The codes of this crate, which also gives some of those of `mstlo-logs`.
#[rustfmt::skip]
const CODES: &[(&str, &str)] = &[
    ("unset-variable", "Error: a `$variable` has no value"),
    ("no-threshold", "Error: `tune` finds the same verdict at both ends"),
    ("bad-baseline", "Error: the baseline is not a check's JSON"),
    ("denied-warning", "Error: a warning, where warnings are denied"),
    ("refused-row", "Error: a row is undefined, or breaks the period or `min_gap`"),
    ("state-limit", "Error: a window needs more memory than allowed"),
    ("never-started", "Warning: a property's signal never has a value"),
    ("not-tested", "Warning: a part of a property was never reached"),
    ("first-row-judged", "Warning: only the first row is judged; later ones disagree"),
    ("undefined-moment", "Warning: a comparison is undefined between rows"),
    ("undefined-measure", "Warning: a measure leaves out undefined values"),
    ("unseen-text", "Warning: the log never has a compared text"),
    ("group-ends-early", "Warning: a group stops while others go on"),
    ("coarse-margin", "Note: in a long log, only a margin's sign is known"),
];

/// How much a message weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Something could not be checked.
    Error,
    /// A verdict may mislead. It can be denied, or allowed.
    Warning,
    /// It is worth knowing, and is never denied.
    Note,
}

impl Level {
    /// In lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// One kind of message. Its name stays when its words change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// Such as `long-gap`.
    pub name: &'static str,
    /// How much it weighs.
    pub level: Level,
    /// When it is given, in one line.
    pub doc: &'static str,
}

/// Every code about a spec, a log or a check, by level and then by name.
pub fn codes() -> Vec<Code> {
    let level = |name: &str| {
        let mut levels = [Level::Error, Level::Warning, Level::Note].into_iter();
        levels.find(|it| it.name().eq_ignore_ascii_case(name))
    };
    let labelled = mstlo_logs::CODES.iter().chain(CODES);
    let labelled = labelled.map(|&(name, doc)| {
        let (level, doc) = doc.split_once(": ").expect("a doc starts with its level");
        (name, level, doc)
    });
    let all = labelled.chain(mstlo_spec::CODES.iter().copied());
    let mut codes = Vec::from_iter(all.map(|(name, label, doc)| Code {
        name,
        level: level(label).expect("it is a level"),
        doc: doc.trim_end_matches('.'),
    }));
    codes.sort_by_key(|code| (code.level, code.name));
    codes
}

/// Refuses a name that [`Settings::allow`](crate::Settings::allow) cannot take.
pub fn ensure_allowable(name: &str) -> Result<()> {
    let (errors, others): (Vec<_>, Vec<_>) =
        (codes().into_iter()).partition(|code| code.level == Level::Error);
    if others.iter().any(|code| code.name == name) {
        return Ok(());
    }
    let cause = match mstlo_spec::nearest_name(name, others.iter().map(|code| code.name)) {
        _ if errors.iter().any(|code| code.name == name) => {
            "is an error, and only a warning or a note can be allowed".into()
        }
        Some(near) => format!("is no code; did you mean `{near}`?"),
        None => "is no code; a warning ends with its own, in brackets".into(),
    };
    Err(bad_option(format!("{} {cause}", quoted(name))))
}
