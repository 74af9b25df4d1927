//! Matches the spec's names to the log's.

mod index;
mod measures;
pub mod time_names;

pub use self::index::{Names, alternatives, missing, option_column};
pub use self::measures::is_unit;
use crate::options::LogOptions;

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

    /// The ways to read it as an element of a list: `cells.2` is at `2` in `cells`.
    pub fn as_element(&self) -> impl Iterator<Item = (&str, &str)> {
        let name = self.column();
        let splits = name
            .match_indices('.')
            .map(|(at, _)| (&name[..at], &name[at + 1..]));
        splits.filter(|(_, path)| path.split('.').next().is_some_and(is_index))
    }
}

fn is_index(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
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

/// A name without a terminal's codes, tags, invisible characters, and emphasis or quotes around it.
pub fn without_markup(name: &str) -> String {
    let (mut plain, mut rest) = (String::new(), name.chars());
    while let Some(c) = rest.next() {
        match c {
            '\x1b' => _ = rest.find(char::is_ascii_alphabetic),
            '<' if name.contains("</") || name.contains("/>") => _ = rest.find(|&c| c == '>'),
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => {}
            '\u{2060}'..='\u{2069}' | '\u{feff}' => {}
            c if c.is_control() => {}
            c => plain.push(c),
        }
    }
    // A mark on one side only, as in `speed*`, makes another quantity.
    let is_mark = |c: char| "*~`'\"‘’“”<>".contains(c);
    match plain.starts_with(is_mark) && plain.ends_with(is_mark) {
        true => plain.trim_matches(is_mark).into(),
        false => plain,
    }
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
    (!is_index(unit)).then_some((stem, unit.trim()))
}

/// The ways to read a name as a stem and a unit without brackets: `time_ms`, `t/s`, `Time in s`.
pub fn bare_splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.match_indices(['_', ' ', '/', ',']).map(|(index, _)| {
        let stem = name[..index].trim_end_matches([' ', ',']);
        let stem = stem.strip_suffix(" in").unwrap_or(stem);
        (stem, name[index + 1..].trim())
    })
}

/// The ways to read a column's name as a stem and a unit, and whether that is in brackets.
fn unit_splits(name: &str) -> impl Iterator<Item = (&str, &str, bool)> {
    // The stem of `Speed (OBD) (km/h)` or `cell[0] [V]` has brackets of its own.
    let last = name
        .rfind(['[', '('])
        .and_then(|at| Some((&name[..at], split_bracketed(&name[at..])?.1)));
    let bracketed = split_bracketed(name).into_iter().chain(last);
    let bare = bare_splits(name).filter(|(_, unit)| measures::may_be_bare(unit));
    let bracketed = bracketed.map(|(stem, unit)| (stem, unit, true));
    bracketed.chain(bare.map(|(stem, unit)| (stem, unit, false)))
}

/// A column is like a signal if they have a key in common: its folded name, with or without a unit.
pub fn column_keys(name: &str) -> Vec<String> {
    let stems = unit_splits(name).map(|(stem, ..)| stem);
    let mut keys = Vec::from_iter(stems.chain([name]).map(fold));
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// A signal's folded name, and then for an element such as `cell.0`, `cell[0]`, `cell_0` and `cell0`.
pub fn signal_keys(name: &str) -> Vec<String> {
    let mut keys = vec![fold(name)];
    let (first, rest) = name.split_once('.').unwrap_or_default();
    if rest.split('.').any(is_index) {
        for (before, after) in [("[", "]"), ("_", ""), ("", "")] {
            let mut spelling = first.to_owned();
            for part in rest.split('.') {
                // Run together, `a1.1` would be `a.11`.
                let runs_on = before.is_empty() && spelling.ends_with(|c: char| c.is_ascii_digit());
                spelling.extend(if is_index(part) && !runs_on {
                    [before, part, after]
                } else {
                    [".", part, ""]
                });
            }
            keys.push(fold(&spelling));
        }
    }
    keys
}

/// What `column` has after `signal` in the place of a unit, and whether that is in brackets.
pub fn unit_after<'a>(column: &'a str, signal: &str) -> Option<(&'a str, bool)> {
    let keys = signal_keys(signal);
    let split = unit_splits(column).find(|(stem, ..)| keys.contains(&fold(stem)));
    split.map(|(_, unit, is_bracketed)| (unit, is_bracketed))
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

/// A column's name, or its place if the name does not tell it from the others.
pub fn shown(columns: &[String], index: usize) -> String {
    let is_repeated = columns
        .iter()
        .filter(|other| **other == columns[index])
        .count()
        > 1;
    name_or_place(&columns[index], index, is_repeated)
}

fn name_or_place(name: &str, index: usize, is_repeated: bool) -> String {
    match name.is_empty() || is_repeated {
        true => format!("#{}", index + 1),
        false => name.into(),
    }
}
