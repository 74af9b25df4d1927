//! Logs with a column for each signal.

use anyhow::{Result, bail};

use super::run::Run;
use crate::context::Context;
use crate::names;

use crate::text::quoted;

/// Where a record has a signal's value.
#[derive(Clone, Copy)]
pub struct SignalColumn {
    pub signal: usize,
    pub column: usize,
    pub channel: u32,
}

/// The columns of a wide log's signals.
pub struct WideLog {
    /// Those found so far, in the order in which they were.
    pub sources: Vec<SignalColumn>,
    /// For a row's time, where it has no signal.
    pub times: u32,
    known_columns: usize,
    time_column: Option<usize>,
}

impl WideLog {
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
            let is_near = |name: &String| {
                wanted.resembles(name) || names::qualifier(name, wanted.column()).is_some()
            };
            if !wanted.column().starts_with('#') && !new.iter().any(is_near) {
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
                    let channel = run.channel(&names::shown(columns, column), true);
                    run.bind_name(channel, signal, spelling, columns)?;
                    self.sources.push(SignalColumn {
                        signal,
                        column,
                        channel,
                    });
                }
                (Some(_), Some(column)) if !cx.is_part => {
                    drop(names::doubt(columns, &columns[column], spelling)?)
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
        if missing.is_empty() || cx.is_part {
            return Ok(());
        }
        Err(names::missing("the log", &missing, columns).into())
    }
}
