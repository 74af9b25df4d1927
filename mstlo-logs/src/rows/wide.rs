//! Logs with a column for each signal.

use anyhow::{Result, bail};

use super::run::Run;
use crate::columns::names;
use crate::context::Context;
use crate::error::{Error, ErrorKind};
use crate::text::{list, quoted};

/// Where a record has a signal's value.
#[derive(Clone, Copy)]
pub struct Source {
    pub signal: usize,
    pub column: usize,
    pub channel: u32,
}

/// The columns of a wide log's signals.
pub struct Wide {
    /// Those found so far, in the order in which they were.
    pub sources: Vec<Source>,
    /// For a row's time, where it has no signal.
    pub times: u32,
    known_columns: usize,
    time_column: Option<usize>,
}

impl Wide {
    pub fn new(time_column: Option<usize>, run: &mut Run, cx: &Context) -> Self {
        let times = run.channel("", true);
        // A merged log without used signals adds no rows.
        if !cx.is_part || cx.wanted.is_empty() {
            run.bind(times, None);
        }
        Self {
            sources: Vec::new(),
            times,
            known_columns: 0,
            time_column,
        }
    }

    /// Looks for the signals among any new columns.
    #[inline]
    pub fn update(&mut self, columns: &[String], run: &mut Run, cx: &Context) -> Result<()> {
        if columns.len() == self.known_columns {
            return Ok(());
        }
        let new = &columns[std::mem::replace(&mut self.known_columns, columns.len())..];
        for (signal, wanted) in cx.wanted.iter().enumerate() {
            if !wanted.column().starts_with('#') && !new.iter().any(|name| wanted.resembles(name)) {
                continue;
            }
            // `T` is not the time column `t`, nor another signal's column `t`.
            let eligible = |index| Some(index) != self.time_column && !cx.wants(&columns[index]);
            let spelling = wanted.spelling(columns);
            let found = names::find(columns, "columns", spelling, eligible)?;
            match (
                self.sources.iter().find(|source| source.signal == signal),
                found,
            ) {
                (Some(earlier), _) if Some(earlier.column) != found => bail!(
                    "{} was read from {} so far, but now has a key of its own",
                    quoted(&wanted.name),
                    quoted(&columns[earlier.column])
                ),
                (None, Some(column)) => {
                    names::doubt(columns, column, spelling)?.inspect(|doubt| cx.warn(doubt));
                    let channel = run.channel(&names::shown(columns, column), true);
                    run.bind(channel, Some(signal));
                    self.sources.push(Source {
                        signal,
                        column,
                        channel,
                    });
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn require_all(&self, columns: &[String], cx: &Context) -> Result<()> {
        let is_missing =
            |&signal: &usize| self.sources.iter().all(|source| source.signal != signal);
        let missing = Vec::from_iter(
            (0..cx.wanted.len())
                .filter(is_missing)
                .map(|signal| cx.wanted[signal].column()),
        );
        let Some(first) = missing.first().filter(|_| !cx.is_part) else {
            return Ok(());
        };
        let others = names::alternatives(columns, "columns", first);
        let message = format!("the log has no column for {}; {others}", list(&missing));
        Err(Error::new(ErrorKind::MissingSignal, message).into())
    }
}
