//! The stable names of errors, warnings and notes, from every crate that a check uses.

use anyhow::Result;
use mstlo_logs::text::quoted;

use crate::judge;
use crate::level::Level;
use crate::options::bad_option;

/// The codes of loading a spec and taking options. Those of judging are the judge's.
#[rustfmt::skip]
const CODES: &[(&str, &str)] = &[
    ("unset-variable", "Error: a `$variable` has no value"),
    ("no-threshold", "Error: `tune` finds the same verdict at both ends"),
    ("bad-baseline", "Error: the baseline is not a check's JSON"),
    ("denied-warning", "Error: a warning, where warnings are denied"),
];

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
    let level = |name: &str| match name {
        "error" | "Error" => Level::Error,
        "warning" | "Warning" => Level::Warning,
        "note" | "Note" => Level::Note,
        _ => unreachable!("`{name}` is no level"),
    };
    let labelled = mstlo_logs::CODES.iter().chain(judge::CODES).chain(CODES);
    let labelled = labelled.map(|&(name, doc)| {
        let (level, doc) = doc.split_once(": ").expect("a doc starts with its level");
        (name, level, doc)
    });
    let all = labelled.chain(mstlo_spec::CODES.iter().copied());
    let mut codes = Vec::from_iter(all.map(|(name, label, doc)| Code {
        name,
        level: level(label),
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
