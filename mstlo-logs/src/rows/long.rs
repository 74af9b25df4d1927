//! Logs with a line for each sample: `time,signal,value`.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail};

use super::run::Run;
use super::wide::SignalColumn;
use crate::cells::binary::until_zero;
use crate::cells::decode;
use crate::columns::layout::LongColumns;
use crate::context::Context;
use crate::error::{Error, ErrorKind};
use crate::names::{self, Names, Wanted};
use crate::text::{list, quoted, shortened};

/// How many names are told apart, beyond those that may be signals of the spec.
const MAX_UNUSED_NAMES: usize = 10_000;

/// The names of a long log. Each is a series, with a number from 1; 0 is that of any other.
pub struct LongLog {
    pub columns: LongColumns,
    names: Names,
    /// For each series, the signals that it may feed.
    sources: Vec<Vec<SignalColumn>>,
    by_name: HashMap<Vec<u8>, u32>,
    /// The signals that no name is like so far.
    unnamed: HashSet<usize>,
    /// Each signal's series, once that is decided.
    bound: Option<Vec<Option<usize>>>,
    /// How many names there were then.
    judged_names: usize,
    warned_of_markup: bool,
}

impl LongLog {
    pub fn new(columns: LongColumns, cx: &Context) -> Self {
        Self {
            columns,
            names: Names::new(&[String::new()]),
            sources: vec![Vec::new()],
            by_name: HashMap::new(),
            unnamed: (0..cx.wanted.len()).collect(),
            bound: None,
            judged_names: 0,
            warned_of_markup: false,
        }
    }

    pub fn sources(&self, series: u32) -> &[SignalColumn] {
        &self.sources[series as usize]
    }

    pub fn name(&self, series: u32) -> &str {
        &self.names[series as usize]
    }

    pub fn has_every_signal(&self) -> bool {
        self.unnamed.is_empty()
    }

    /// The series that the signals are read from.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.bound.iter().flatten().flatten().copied()
    }

    #[inline]
    pub fn series(&mut self, name: &[u8], run: &mut Run, cx: &Context) -> Result<u32> {
        if let Some(&series) = self.by_name.get(name) {
            return Ok(series);
        }
        // Fields of a fixed width end in zeros.
        if name.ends_with(b"\0") {
            return self.series(until_zero(name), run, cx);
        }
        let text = decode(name);
        let signals = cx.signals_like(&text);
        if signals.is_empty() && !self.warned_of_markup {
            let plain = names::without_markup(&text);
            if plain != text && cx.is_like_a_signal(&plain) {
                self.warned_of_markup = true;
                let [name, plain] = [&*text, &plain].map(|it| quoted(&shortened(it, 60)));
                let warning = format!("{name} is not read; if it is {plain}, write it plainly");
                cx.warn_as("unread-name", warning);
            }
        }
        if signals.is_empty() && (self.names.len() > MAX_UNUSED_NAMES || name.len() > 1_000) {
            return Ok(0);
        }
        if self.names.len() > 2 * MAX_UNUSED_NAMES + cx.wanted.len() {
            bail!(
                "thousands of names resemble {}; name one with ⟦column⟧",
                quoted(&shortened(&text, 60))
            );
        }
        let series = self.names.len();
        self.by_name.insert(name.into(), series as u32);
        let source = |&signal: &usize| SignalColumn {
            signal,
            column: self.columns.value,
            channel: run.channel(&text, false),
        };
        self.sources.push(signals.iter().map(source).collect());
        self.names.push(&text);
        for signal in &signals {
            self.unnamed.remove(signal);
        }
        if self.bound.is_some() && !signals.is_empty() {
            self.bind(run, cx)?;
        }
        Ok(series as u32)
    }

    fn matches(&self, cx: &Context) -> Result<Vec<Option<usize>>> {
        let eligible =
            |index: usize| !self.sources[index].is_empty() && !cx.wants(&self.names[index]);
        let find = |wanted: &Wanted| {
            self.names
                .find("signals in the log", self.names.spelling(wanted), eligible)
        };
        cx.wanted.iter().map(find).collect()
    }

    /// Decides which series each signal is read from, as far as its name has appeared.
    pub fn bind(&mut self, run: &mut Run, cx: &Context) -> Result<()> {
        let found = self.matches(cx)?;
        for (signal, (wanted, &series)) in cx.wanted.iter().zip(&found).enumerate() {
            let before = self.bound.as_ref().and_then(|bound| bound[signal]);
            let Some(series) = series.filter(|_| series != before) else {
                continue;
            };
            if before.is_some() {
                bail!(
                    "{} appears after a signal of that name was read from a similar one",
                    quoted(&self.names[series])
                );
            }
            if let Some(source) = self.sources[series].iter().find(|it| it.signal == signal) {
                run.bind_name(
                    source.channel,
                    signal,
                    self.names.spelling(wanted),
                    &self.names,
                )?;
            }
        }
        let read = HashSet::<_>::from_iter(found.iter().flatten().copied());
        for series in std::mem::replace(&mut self.judged_names, self.names.len())..self.names.len()
        {
            if !self.sources[series].is_empty() && !read.contains(&series) {
                let name = quoted(&self.names[series]);
                cx.warn_as(
                    "unread-name",
                    format!("{name} is not read, as another name matches the spec exactly"),
                );
            }
        }
        self.bound = Some(found);
        Ok(())
    }

    /// Refuses a log in which a signal's name never appeared. `columns` are those of the table.
    pub fn require_all(&self, columns: &[String], run: &mut Run, cx: &Context) -> Result<()> {
        run.log().names = self.names.notable(&cx.wanted);
        let is_missing = |&(signal, series): &(usize, &Option<usize>)| {
            series.is_none_or(|series| self.sources[series].iter().all(|it| it.signal != signal))
        };
        let missing = self.bound.iter().flatten().enumerate().filter(is_missing);
        let missing = Vec::from_iter(missing.map(|(signal, _)| cx.wanted[signal].column()));
        let Some(first) = missing.first().filter(|_| !cx.is_part) else {
            return Ok(());
        };
        let message = format!(
            "the log has no column and no sample of {}; in column {}, {}; {}",
            list(&missing),
            quoted(&columns[self.columns.signal]),
            names::alternatives(&self.names, "signals", first),
            names::alternatives(columns, "columns", first),
        );
        Err(Error::new(ErrorKind::MissingSignal, message).into())
    }
}
