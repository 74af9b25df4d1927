//! Finds a signal among a log's names, in a time that does not grow with their number.

use std::collections::{BTreeSet, HashMap};
use std::ops::Deref;

use anyhow::Result;

use super::measures::is_surely_unit;
use super::{Wanted, column_keys, fold, name_or_place, signal_keys, unit_after, words};
use crate::error::{Error, ErrorKind, refuse};
use crate::text::{list, printable, quoted};

const CHOOSE: &str = "write one of these names exactly, in double quotes if it has spaces or \
    brackets, or pass ⟦column NAME=COLUMN⟧";

const STATISTICS: [&str; 10] = [
    "min", "max", "avg", "mean", "median", "std", "rms", "peak", "minimum", "maximum",
];

/// The names of a log's columns or series, in their order.
#[derive(Default)]
pub struct Names {
    all: Vec<String>,
    by_name: HashMap<String, Vec<usize>>,
    by_key: HashMap<String, Vec<usize>>,
    /// Sorted, so that the names that start alike lie together.
    by_words: BTreeSet<(String, usize)>,
}

impl Deref for Names {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.all
    }
}

fn lower_words(name: &str) -> String {
    words(name).join(" ").to_lowercase()
}

impl Names {
    pub fn new(names: &[String]) -> Self {
        let mut new = Self::default();
        names.iter().for_each(|name| new.push(name));
        new
    }

    pub fn push(&mut self, name: &str) {
        let index = self.all.len();
        self.all.push(name.into());
        self.by_name.entry(name.into()).or_default().push(index);
        for key in column_keys(name) {
            self.by_key.entry(key).or_default().push(index);
        }
        self.by_words.insert((lower_words(name), index));
    }

    /// As [`super::shown`].
    pub fn shown(&self, index: usize) -> String {
        let name = &self.all[index];
        name_or_place(name, index, self.by_name[name].len() > 1)
    }

    /// The indices of the names that equal `wanted`. Failing those, of the `eligible` ones that do
    /// but for case, padding and what may be a unit; and last, for the way to write an index.
    pub fn matches(&self, wanted: &str, eligible: impl Fn(usize) -> bool) -> Vec<usize> {
        if let Some(exact) = self.by_name.get(wanted) {
            return exact.clone();
        }
        if let Some(Ok(place)) = wanted.strip_prefix('#').map(str::parse::<usize>) {
            return Vec::from_iter(place.checked_sub(1).filter(|&index| index < self.len()));
        }
        let having = |keys: &[String]| {
            let indices = keys.iter().filter_map(|key| self.by_key.get(key)).flatten();
            BTreeSet::from_iter(indices.copied().filter(|&index| eligible(index)))
        };
        let keys = signal_keys(wanted);
        let alike = having(&keys[..1]);
        Vec::from_iter(if alike.is_empty() {
            having(&keys[1..])
        } else {
            alike
        })
    }

    /// The spelling of a signal that is among these names, if any is.
    pub fn spelling<'a>(&self, wanted: &'a Wanted) -> &'a str {
        let is_here = |spelling: &&String| !self.matches(spelling, |_| true).is_empty();
        let here = wanted.spellings().iter().find(is_here);
        here.map_or(wanted.column(), String::as_str)
    }

    /// The one name that [matches](Self::matches), if any. `kind` says what the names are.
    pub fn find(
        &self,
        kind: &str,
        wanted: &str,
        eligible: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>> {
        match self.matches(wanted, eligible)[..] {
            [] => Ok(None),
            [index] => Ok(Some(index)),
            [first, second, ..] if self[first] == self[second] => refuse!(
                "ambiguous-name",
                "several {kind} are named {}: #{} and #{}; choose one by its place, as in ⟦column '{}=#{1}'⟧",
                quoted(&self[first]),
                first + 1,
                second + 1,
                printable(wanted)
            ),
            ref several => refuse!(
                "ambiguous-name",
                "{} matches several {kind}: {}; {CHOOSE}",
                quoted(wanted),
                list(several.iter().map(|&index| &self[index]))
            ),
        }
    }

    /// The names that add to `signal`, and what: `max` for `WindMax`, `wind.max` or `max_wind`.
    fn extending(&self, signal: &str) -> Vec<(usize, &str)> {
        let signal = lower_words(signal);
        let starting = |start: String| {
            let later = self.by_words.range((start.clone(), 0)..);
            later.map_while(move |(words, index)| Some((*index, words.strip_prefix(&start)?)))
        };
        let mut found = Vec::from_iter(starting(format!("{signal} ")));
        for word in STATISTICS {
            let after = starting(format!("{signal}{word}")).take_while(|(_, rest)| rest.is_empty());
            let before =
                starting(format!("{word}{signal}")).chain(starting(format!("{word} {signal}")));
            found.extend(after.chain(before).map(|(index, _)| (index, word)));
        }
        found.sort_by_key(|&(index, _)| index);
        found.dedup_by_key(|&mut (index, _)| index);
        found
    }

    /// Judges the match of `signal` to `matched`, where what it ignores may be no unit. It is
    /// refused if other names extend the signal too, and else gives a warning.
    pub fn doubt(&self, matched: &str, signal: &str) -> Result<Option<String>> {
        let Some((ignored, is_bracketed)) = unit_after(matched, signal) else {
            return Ok(None);
        };
        let is_sure = is_surely_unit(ignored, is_bracketed, &fold(signal));
        let is_letter = |text: &str| !is_bracketed && text.len() == 1;
        // `phase_a` beside `phase_b` is one of a series, whatever `a` could measure.
        let mut rivals = self.extending(signal);
        rivals.retain(|(_, added)| !is_sure || (is_letter(ignored) && is_letter(added)));
        let rivals = rivals.iter().map(|&(index, _)| &self[index]);
        let (signal, name) = (quoted(signal), quoted(matched));
        if rivals.clone().any(|other| other != matched) {
            refuse!(
                "ambiguous-name",
                "{signal} could be any of {}; {CHOOSE}",
                list(rivals)
            );
        }
        Ok((!is_sure).then(|| {
            format!("{signal} is read from {name}, though {} may be no unit; ⟦column⟧ names the column exactly", quoted(ignored))
        }))
    }

    /// The first names, and any that extend a signal's.
    pub fn notable(&self, signals: &[Wanted]) -> Vec<String> {
        let extending = signals
            .iter()
            .flat_map(|signal| self.extending(signal.column()));
        let indices = (0..self.len().min(100)).chain(extending.map(|(index, _)| index));
        BTreeSet::from_iter(indices)
            .into_iter()
            .map(|index| self[index].clone())
            .collect()
    }
}

/// What the log has in place of a name that it lacks.
pub fn alternatives(names: &[String], kind: &str, wanted: &str) -> String {
    let named = || names.iter().filter(|name| !name.is_empty());
    let mut text = format!("its {kind} are {}", list(named()));
    let index = Names::new(names);
    let extending = index.extending(wanted);
    if extending.len() > 1 {
        text += &format!(
            "; it could be any of {}; {CHOOSE}",
            list(extending.iter().map(|&(index, _)| &names[index]))
        );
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
    match Names::new(columns).matches(name, |_| true)[..] {
        [index] => Ok(index),
        [] => refuse!(
            "bad-option",
            "⟦{option}⟧ names {}, which the log lacks; {}",
            quoted(name),
            alternatives(columns, "columns", name)
        ),
        [first, second, ..] => {
            let (first, second) = (first + 1, second + 1);
            refuse!(
                "ambiguous-name",
                "{} matches columns #{first} and #{second}; choose one, as in ⟦{option} '#{first}'⟧",
                quoted(name)
            )
        }
    }
}
