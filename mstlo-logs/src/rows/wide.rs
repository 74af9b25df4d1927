//! Logs with a column for each signal.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::run::Run;
use crate::columns::layout::Layout;
use crate::context::Context;
use crate::names::{self, Names};
use crate::table::Table;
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
    /// For each section, those found so far, in the order in which they were.
    pub sources: Vec<Vec<SignalColumn>>,
    names: Names,
    /// For each signal, its column once that is found.
    found: Vec<Option<usize>>,
    /// The signals that any new column may concern: those read by place, or without a suffix.
    unsure: BTreeSet<usize>,
    time_columns: BTreeSet<usize>,
}

impl WideLog {
    pub fn new(layout: &Layout, cx: &Context) -> Self {
        Self {
            sources: vec![Vec::new(); layout.times.len().max(1)],
            names: Names::default(),
            found: vec![None; cx.wanted.len()],
            unsure: (0..cx.wanted.len())
                .filter(|&it| cx.wanted[it].column().starts_with('#'))
                .collect(),
            time_columns: layout.times.iter().map(|time| time.column).collect(),
        }
    }

    /// Looks for the signals among any new columns.
    #[inline]
    pub fn update(
        &mut self,
        table: &dyn Table,
        layout: &Layout,
        run: &mut Run,
        cx: &Context,
    ) -> Result<()> {
        let columns = table.columns();
        if columns.len() == self.names.len() {
            return Ok(());
        }
        let mut signals = self.unsure.clone();
        for name in &columns[self.names.len()..] {
            self.names.push(name);
            signals.extend(cx.signals_like(name));
        }
        signals
            .into_iter()
            .try_for_each(|signal| self.look_for(signal, table, layout, run, cx))
    }

    fn look_for(
        &mut self,
        signal: usize,
        table: &dyn Table,
        layout: &Layout,
        run: &mut Run,
        cx: &Context,
    ) -> Result<()> {
        let (names, wanted) = (&self.names, &cx.wanted[signal]);
        // `T` is not the time column `t`, nor another signal's column `t`.
        let eligible = |index| !self.time_columns.contains(&index) && !cx.wants(&names[index]);
        let spelling = names.spelling(wanted);
        let found = names.find("columns", spelling, eligible)?;
        match (std::mem::replace(&mut self.found[signal], found), found) {
            (Some(earlier), _) if Some(earlier) != found => bail!(
                "{} was read from {} so far, but now has a key of its own",
                quoted(&wanted.name),
                quoted(&names[earlier])
            ),
            (None, Some(column)) => {
                let channel = run.channel(&names.shown(column), self.sources.len() == 1);
                run.bind_name(channel, signal, spelling, names)?;
                self.sources[layout.section(table.written_column(column))].push(SignalColumn {
                    signal,
                    column,
                    channel,
                });
                self.unsure
                    .extend(names::unit_after(&names[column], spelling).map(|_| signal));
            }
            (Some(_), Some(column)) if !cx.is_part => drop(names.doubt(&names[column], spelling)?),
            _ => {}
        }
        Ok(())
    }

    /// Refuses a log that lacks a signal, unless others may have it.
    pub fn require_all(&self, run: &mut Run, cx: &Context) -> Result<()> {
        if cx.is_part {
            run.log().names = self.names.notable(&cx.wanted);
            return Ok(());
        }
        let missing = cx
            .wanted
            .iter()
            .zip(&self.found)
            .filter(|(_, it)| it.is_none());
        match Vec::from_iter(missing.map(|(wanted, _)| wanted.column())) {
            missing if missing.is_empty() => Ok(()),
            missing => Err(names::missing("the log", &missing, &self.names).into()),
        }
    }
}
