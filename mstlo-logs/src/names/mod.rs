//! Matches the spec's names to the log's.

mod measures;
pub mod time_names;

use anyhow::Result;

use self::measures::is_surely_unit;
pub use self::measures::is_unit;
use crate::error::refuse;
use crate::error::{Error, ErrorKind};
use crate::options::LogOptions;
use crate::text::{list, quoted};

/// The name under which a signal is looked for.
pub struct Wanted {
    /// In the spec.
    pub name: String,
    /// What the log may call it: that name or `--column`'s, and the same without `FILE_STEM.`.
    spellings: Vec<String>,
}

impl Wanted {
    /// `file` is the name of a log that is merged with others.
    pub fn new(name: &str, options: &LogOptions, file: Option<&str>) -> Self {
        let given = options.columns.iter().rfind(|(signal, _)| signal == name);
        let full = given.map_or(name, |(_, column)| column);
        let file = file.unwrap_or_default();
        let stems = file.rmatch_indices('.').map(|(end, _)| &file[..end]);
        let mut stems = stems.chain([file]).filter(|stem| !stem.is_empty());
        let own = stems.find_map(|stem| full.strip_prefix(stem)?.strip_prefix('.'));
        Self {
            name: name.into(),
            spellings: [full].into_iter().chain(own).map(str::to_owned).collect(),
        }
    }

    /// The name in this log.
    pub fn column(&self) -> &str {
        self.spellings.last().unwrap_or(&self.name)
    }

    /// The whole name, and then any without `FILE_STEM.`.
    pub fn spellings(&self) -> &[String] {
        &self.spellings
    }

    pub fn is(&self, name: &str) -> bool {
        self.spellings.iter().any(|spelling| spelling == name)
    }

    pub fn resembles(&self, name: &str) -> bool {
        self.spellings
            .iter()
            .any(|spelling| resembles(name, spelling))
    }

    /// The spelling that `names` has, if any.
    pub fn spelling(&self, names: &[String]) -> &str {
        let is_there = |spelling: &&String| !matches(names, spelling, |_| true).is_empty();
        self.spellings
            .iter()
            .find(is_there)
            .map_or(self.column(), String::as_str)
    }
}

/// Lower case, with one space for each run of spaces and underscores.
pub fn fold(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| c.is_whitespace() || c == '_');
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Splits `Speed [km/h]` or `Speed (km/h)`. The index of `x[0]` is no unit.
pub fn split_bracketed(name: &str) -> Option<(&str, &str)> {
    const BRACKETS: [(char, char); 5] = [
        ('[', ']'),
        ('(', ')'),
        ('（', '）'),
        ('［', '］'),
        ('【', '】'),
    ];
    let split = |(opening, closing)| name.trim().strip_suffix(closing)?.split_once(opening);
    let (stem, unit) = BRACKETS.into_iter().find_map(split)?;
    let is_index = !unit.is_empty() && unit.bytes().all(|byte| byte.is_ascii_digit());
    (!is_index).then_some((stem, unit.trim()))
}

/// The ways to read a name as a stem and a unit without brackets: `time_ms`, `t/s`, `Time in s`.
pub fn bare_splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.match_indices(['_', ' ', '/', ',']).map(|(index, _)| {
        let stem = name[..index].trim_end_matches([' ', ',']);
        let stem = stem.strip_suffix(" in").unwrap_or(stem);
        (stem, name[index + 1..].trim())
    })
}

/// What `column` has after `signal` in the place of a unit, and whether that is in brackets.
fn suffix<'a>(column: &'a str, signal: &str) -> Option<(&'a str, bool)> {
    let signal = fold(signal);
    let bracketed = split_bracketed(column).filter(|(stem, _)| fold(stem) == signal);
    let bare = || {
        bare_splits(column).find(|(stem, unit)| measures::may_be_bare(unit) && fold(stem) == signal)
    };
    bracketed
        .map(|(_, unit)| (unit, true))
        .or_else(|| Some((bare()?.1, false)))
}

/// Whether `column` is `signal` but for case, padding and what may be a unit.
pub fn resembles(column: &str, signal: &str) -> bool {
    fold(column) == fold(signal) || suffix(column, signal).is_some()
}

/// What `column` has after `signal` in the place of a unit.
pub fn unit_after<'a>(column: &'a str, signal: &str) -> Option<&'a str> {
    suffix(column, signal).map(|(unit, _)| unit)
}

/// The words of a name, in any style: `bootTime_US` has three.
pub fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut part in name.split(|c: char| !c.is_alphanumeric()) {
        while !part.is_empty() {
            let mut pairs = part.chars().zip(part.char_indices().skip(1));
            let hump = pairs.find(|(before, (_, c))| before.is_lowercase() && c.is_uppercase());
            let (word, rest) = part.split_at(hump.map_or(part.len(), |(_, (index, _))| index));
            words.push(word);
            part = rest;
        }
    }
    words
}

/// What `name` adds to `signal`, in any style: `max` for `WindMax`, `wind.max` or `max_wind`.
pub fn qualifier(name: &str, signal: &str) -> Option<String> {
    const STATISTICS: [&str; 10] = [
        "min", "max", "avg", "mean", "median", "std", "rms", "peak", "minimum", "maximum",
    ];
    let [name, signal] = [name, signal].map(|name| words(name).join(" ").to_lowercase());
    let is_statistic = |word: &&str| STATISTICS.contains(&word.trim());
    let after = name.strip_prefix(&signal);
    let after = after.filter(|rest| rest.starts_with(' ') || is_statistic(rest));
    let before = || {
        name.split_once(&signal)
            .map(|(before, _)| before)
            .filter(is_statistic)
    };
    after.or_else(before).map(|words| words.trim().into())
}

/// Judges the match of `signal` to `matched`, where what it ignores may be no unit. It is refused
/// if other `names` extend the signal too, and else gives a warning.
pub fn doubt(names: &[String], matched: &str, signal: &str) -> Result<Option<String>> {
    let ignored = suffix(matched, signal).filter(|_| fold(matched) != fold(signal));
    let Some((ignored, bracketed)) = ignored else {
        return Ok(None);
    };
    let is_sure = is_surely_unit(ignored, bracketed, &fold(signal));
    let is_letter = |text: &str| !bracketed && text.len() == 1;
    // `phase_a` beside `phase_b` is one of a series, whatever `a` could measure.
    let is_rival = |name: &&String| {
        qualifier(name, signal)
            .is_some_and(|added| !is_sure || (is_letter(ignored) && is_letter(&added)))
    };
    let candidates: Vec<_> = names.iter().filter(is_rival).collect();
    let (signal, name) = (quoted(signal), quoted(matched));
    if candidates.iter().any(|other| *other != matched) {
        refuse!(
            "ambiguous-name",
            "{signal} could be any of {}; {CHOOSE}",
            list(candidates)
        );
    }
    Ok((!is_sure).then(|| {
        format!(
            "{signal} is read from {name}, though {} may be no unit; ⟦column⟧ names the column exactly",
            quoted(ignored)
        )
    }))
}

/// The first names, and any that extend a signal's.
pub fn notable(names: &[String], signals: &[Wanted]) -> Vec<String> {
    let extends = |name: &&String| {
        signals
            .iter()
            .any(|signal| qualifier(name, signal.column()).is_some())
    };
    let (first, rest) = names.split_at(names.len().min(100));
    first
        .iter()
        .chain(rest.iter().filter(extends))
        .cloned()
        .collect()
}

const CHOOSE: &str = "write one of these names exactly, in double quotes if it has spaces or \
    brackets, or pass ⟦column NAME=COLUMN⟧";

/// The indices of the names that equal `wanted`, or else of the `eligible` ones that resemble it.
pub fn matches(names: &[String], wanted: &str, eligible: impl Fn(usize) -> bool) -> Vec<usize> {
    let exact: Vec<_> = (0..names.len()).filter(|&i| names[i] == wanted).collect();
    if !exact.is_empty() {
        return exact;
    }
    if let Some(Ok(place)) = wanted.strip_prefix('#').map(str::parse::<usize>) {
        return Vec::from_iter(place.checked_sub(1).filter(|&index| index < names.len()));
    }
    (0..names.len())
        .filter(|&i| eligible(i) && resembles(&names[i], wanted))
        .collect()
}

/// The one name that [`matches`], if any. `kind` says what the names are, in the plural.
pub fn find(
    names: &[String],
    kind: &str,
    wanted: &str,
    eligible: impl Fn(usize) -> bool,
) -> Result<Option<usize>> {
    match matches(names, wanted, eligible)[..] {
        [] => Ok(None),
        [index] => Ok(Some(index)),
        [first, second, ..] if names[first] == names[second] => refuse!(
            "ambiguous-name",
            "several {kind} are named {}: #{} and #{}; choose one by its place, as in ⟦column '{}=#{1}'⟧",
            quoted(&names[first]),
            first + 1,
            second + 1,
            crate::text::printable(wanted)
        ),
        ref several => refuse!(
            "ambiguous-name",
            "{} matches several {kind}: {}; {CHOOSE}",
            quoted(wanted),
            list(several.iter().map(|&index| &names[index]))
        ),
    }
}

/// What the log has in place of a name that it lacks.
pub fn alternatives(names: &[String], kind: &str, wanted: &str) -> String {
    let named = || names.iter().filter(|name| !name.is_empty());
    let mut text = format!("its {kind} are {}", list(named()));
    let extending = Vec::from_iter(named().filter(|name| qualifier(name, wanted).is_some()));
    if extending.len() > 1 {
        text += &format!("; it could be any of {}; {CHOOSE}", list(extending));
    } else if let Some(nearest) = mstlo_spec::nearest_name(wanted, named().map(String::as_str)) {
        text += &format!("; did you mean {}?", quoted(nearest));
    } else if !wanted.is_ascii() {
        text += "; if these look garbled, pass ⟦encoding⟧";
    }
    text
}

/// The error for `missing` signals. `names` are those that `whole`, such as `the log`, has.
pub fn missing(whole: &str, missing: &[&str], names: &[String]) -> Error {
    let mut others = alternatives(names, "columns", missing[0]);
    if !others.ends_with(CHOOSE) {
        others += if others.ends_with('?') { " " } else { "; " };
        others += "⟦column NAME=COLUMN⟧ reads a signal from a column of another name";
    }
    let message = format!("{whole} has no column for {}; {others}", list(missing));
    Error::new(ErrorKind::MissingSignal, message)
}

/// The column that an option names.
pub fn option_column(columns: &[String], name: &str, option: &str) -> Result<usize> {
    if let [first, second, ..] = matches(columns, name, |_| true)[..] {
        let (first, second) = (first + 1, second + 1);
        refuse!(
            "ambiguous-name",
            "{} matches columns #{first} and #{second}; choose one, as in ⟦{option} '#{first}'⟧",
            quoted(name)
        );
    }
    match find(columns, "columns", name, |_| true)? {
        Some(index) => Ok(index),
        None => refuse!(
            "bad-option",
            "⟦{option}⟧ names {}, which the log lacks; {}",
            quoted(name),
            alternatives(columns, "columns", name)
        ),
    }
}

/// A column's name, or its place if the name does not tell it from the others.
pub fn shown(columns: &[String], index: usize) -> String {
    let name = &columns[index];
    if name.is_empty() || columns.iter().filter(|other| *other == name).count() > 1 {
        return format!("#{}", index + 1);
    }
    name.clone()
}
