//! Reads each record of a table as a message of its own, in whatever order they come.

use std::sync::Arc;

use anyhow::Result;

use super::long::LongLog;
use super::records::Records;
use super::run::Run;
use super::time_column::TimeColumn;
use super::timeline::Timeline;
use super::wide::{SignalColumn, WideLog};
use crate::cells::{Cell, Values};
use crate::columns::TimeSource;
use crate::columns::layout::Layout;
use crate::context::Context;
use crate::error::{Error, refusal};
use crate::request::Kind;
use crate::table::Table;
use crate::times::date;

/// What one record of a log says.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// The number of its line or row, from 1.
    pub number: u64,
    /// Its value of [`by`](crate::LogOptions::by).
    pub key: Option<String>,
    /// In nanoseconds; `None` if it has none, or one that cannot be read.
    pub time: Option<i64>,
    /// The name of each signal that it has a value for, and that value.
    pub samples: Vec<(Arc<str>, Reading)>,
    /// What could not be read: the whole record, its time, or some of its cells.
    pub faults: Vec<Error>,
    /// It is the last line and has no line end, so a writer may still be adding to it.
    pub is_unended: bool,
}

/// A signal's value in a [`Message`].
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// A number, a Boolean as 0 or 1, or the code of a state.
    Number(f64),
    /// The cell of a signal that holds texts.
    Text(String),
}

/// Reads the times of records. It lasts as long as the table, though the signals may change.
pub struct MessageTimes<'a> {
    cx: &'a Context<'a>,
    /// One for each section; none while no time column is known.
    sections: Vec<Records<'a>>,
    timeline: Timeline<'a>,
    /// How many columns have been searched for the time.
    searched: usize,
}

impl<'a> MessageTimes<'a> {
    pub fn new(table: &dyn Table, layout: &Layout, cx: &'a Context<'a>) -> Result<Self> {
        let mut times = Self {
            cx,
            sections: Vec::new(),
            timeline: Timeline::new(cx, true)?,
            searched: 0,
        };
        for source in &layout.times {
            times.add(table, source.clone());
        }
        Ok(times)
    }

    fn add(&mut self, table: &dyn Table, source: TimeSource) {
        let time = TimeColumn::new(table.columns(), source, self.cx);
        self.sections.push(Records::new(Some(time), table, self.cx));
    }

    /// The first messages of a JSON log may have no time.
    fn search(&mut self, table: &dyn Table) {
        let columns = table.columns();
        if self.sections.is_empty()
            && !self.cx.options.ignore_time
            && std::mem::replace(&mut self.searched, columns.len()) < columns.len()
            && let [column] = TimeSource::by_name(columns, self.cx)[..]
        {
            self.add(table, TimeSource::at(column));
        }
    }

    fn read(
        &mut self,
        section: usize,
        table: &dyn Table,
        values: &mut Values,
    ) -> Result<Option<i64>> {
        let records = self.sections.get_mut(section);
        let Some(time) = records.and_then(|it| it.time.as_mut()) else {
            return Ok(None);
        };
        let Some(stamp) = time.read(table, &mut values.numbers)? else {
            return Ok(None);
        };
        let refuse = |cause| table.time_error(time.source.column, cause);
        if stamp.month_first.is_some() {
            return Err(refuse(format!("the date {}", date::EITHER_ORDER)));
        }
        self.timeline.cycle = stamp.cycle;
        let (track, place) = ((0, section as u32), table.place());
        match (self.timeline).place(track, false, stamp.nanos, time.style, place) {
            Ok(placed) => Ok(Some(placed)),
            Err(_) => Err(refuse("the clocks of this zone skipped this time".into())),
        }
    }
}

/// Reads the samples of records, for the signals of one request.
pub struct MessageReader<'a> {
    cx: &'a Context<'a>,
    layout: &'a Layout,
    /// It only keeps track of which name each signal is read from.
    run: Run<'a>,
    wide: WideLog,
    long: Option<LongLog>,
    values: Values<'a>,
    names: Vec<Arc<str>>,
}

impl<'a> MessageReader<'a> {
    pub fn new(table: &mut dyn Table, layout: &'a Layout, cx: &'a Context<'a>) -> Result<Self> {
        let mut run = Run::new(cx.request, cx.extra, &cx.outbox, false);
        run.begin_log("", table.format().noun);
        let (mut wide, mut long) = (
            WideLog::new(layout, cx),
            layout.long.map(|it| LongLog::new(it, cx)),
        );
        match &mut long {
            Some(long) => long.bind(&mut run, cx)?,
            None => wide.update(table, layout, &mut run, cx)?,
        }
        let signals = wide.sources.iter().flatten().map(|source| source.column);
        table.select(&Vec::from_iter(signals.chain(layout.columns())))?;

        let names = cx.wanted.iter().map(|it| it.name.as_str().into()).collect();
        Ok(Self {
            cx,
            layout,
            run,
            wide,
            long,
            values: layout.values(table, cx),
            names,
        })
    }

    /// Adds the messages of the current record: one for each section that has any cell.
    pub fn read(
        &mut self,
        table: &dyn Table,
        times: &mut MessageTimes,
        messages: &mut Vec<Message>,
    ) -> Result<()> {
        if self.layout.is_marker(table) || (table.format().is_laid_out && table.is_blank()) {
            return Ok(());
        }
        times.search(table);
        let series = match &mut self.long {
            Some(long) => table
                .cell(long.columns.signal)
                .with_bytes(|name| long.series(name, &mut self.run, self.cx))?,
            None => self
                .wide
                .update(table, self.layout, &mut self.run, self.cx)
                .map(|()| 0)?,
        };
        for section in 0..self.wide.sources.len() {
            let sources = self
                .long
                .as_ref()
                .map_or(&self.wide.sources[section][..], |it| it.sources(series));
            let used = sources.iter().map(|source| (source.column, true));
            if let Some(records) = times.sections.get_mut(section)
                && records.is_units(table, used)?
            {
                continue;
            }
            let mut message = Message {
                number: table.number(),
                is_unended: table.is_unended(),
                ..Message::default()
            };
            match times.read(section, table, &mut self.values) {
                Ok(None) if self.wide.sources.len() > 1 => continue,
                Ok(time) => message.time = time,
                Err(error) => message.faults.push(Error::of(error)),
            }
            match self.layout.by.map(|by| (by, table.cell(by))) {
                Some((by, Cell::Empty)) => {
                    let cause = table.about_cell(table.place(), by, "the key is missing");
                    message.faults.push(Error::of(refusal("bad-row", cause)));
                }
                key => message.key = key.map(|(_, cell)| cell.text().into_owned()),
            }
            let is_read = |source: &&SignalColumn| self.run.is_bound(source.channel);
            for &SignalColumn { signal, column, .. } in sources.iter().filter(is_read) {
                let (cell, values) = (table.cell(column), &mut self.values);
                let reading = match self.cx.request.signals[signal].kind {
                    Kind::Texts(_) | Kind::AnyText(_) => (cell.require_value()).map(|()| {
                        (!values.is_null(cell)).then(|| Reading::Text(cell.text().into()))
                    }),
                    _ => (self
                        .layout
                        .read(values, table, signal, column, table.place()))
                    .map(|value| (!value.is_nan()).then_some(Reading::Number(value))),
                };
                match reading {
                    Ok(None) => {}
                    Ok(Some(it)) => message.samples.push((Arc::clone(&self.names[signal]), it)),
                    Err(cause) => {
                        // If it was the first cell that was garbled, the later ones must not fail for it.
                        values.forget_unit(signal);
                        let fault = table.cell_error(column, cause);
                        message.faults.push(Error::of(fault));
                    }
                }
            }
            messages.push(message);
        }
        Ok(())
    }

    /// Warns of what was assumed along the way.
    pub fn finish(&self) {
        self.values.finish();
    }
}
