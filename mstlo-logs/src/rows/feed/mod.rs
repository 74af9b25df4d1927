//! Reads a table to its end, and hands its samples to the run.
//!
//! A wide log streams once its times are seen to rise. A long one that is grouped by signal cannot
//! be told from one in time order until it has ended, so only a live one streams.

mod blocks;
mod live;
mod order;

use anyhow::{Context as _, Error, Result, bail};

use super::long::LongLog;
use super::records::{Records, Timed};
use super::run::Run;
use super::side_columns::SideColumns;
use super::time_column::TimeColumn;
use super::timeline::Timeline;
use super::wide::{SignalColumn, WideLog};
use crate::cells::Values;
use crate::columns::layout::Layout;
use crate::context::Context;
use crate::error::refuse;
use crate::names;
use crate::place::Place;
use crate::spool::Spool;
use crate::table::plain::Block;
use crate::table::{Next, ShortRows, Table};
use crate::times::TimeStyle;
use live::LiveOrder;

/// Sees each record that has a time.
pub type Observer<'o> = &'o mut dyn FnMut(&dyn Table);

/// The most records that are read one by one before plain ones are looked for again.
const MAX_PATIENCE: u32 = 4096;

enum Shape {
    Wide(WideLog),
    Long(LongLog),
}

impl Shape {
    fn sources(&self, series: u32) -> &[SignalColumn] {
        match self {
            Self::Wide(wide) => &wide.sources[series as usize],
            Self::Long(long) => long.sources(series),
        }
    }
}

/// A record, but for its values.
#[derive(Clone, Copy)]
struct Record {
    /// As written.
    time: i64,
    number: u64,
    group: u32,
    /// Its name in a long log, or its section in a wide one.
    series: u32,
}

struct TableReader<'f, 'a> {
    table: &'f mut dyn Table,
    run: &'f mut Run<'a>,
    cx: &'f Context<'f>,
    live: bool,
    layout: &'f Layout,
    shape: Shape,
    /// One for each section, of which `section` is being read.
    records: Vec<Records<'f>>,
    section: usize,
    /// The channel of rows that have no signal.
    bare_rows: u32,
    values: Values<'f>,
    timeline: Timeline<'f>,
    /// The current record's values, in the order of its sources.
    row: Vec<f64>,
    ticks: i64,
    /// The records whose dates could be in either order, and the error if none shows it.
    undecided: Option<(Spool, Error)>,
    side_columns: SideColumns,
    order: LiveOrder,
}

/// Reads a table to its end. A `live` one is handed on as it comes.
pub fn read_table<'f>(
    table: &'f mut dyn Table,
    layout: &'f Layout,
    run: &'f mut Run,
    live: bool,
    observer: Option<Observer>,
    cx: &'f Context<'f>,
) -> Result<()> {
    let columns = table.columns();
    let shape = match layout.long {
        Some(_) if layout.times.is_empty() => {
            refuse!(
                "no-time-column",
                "a log with a line for each sample needs a time column; name it with ⟦time⟧"
            )
        }
        Some(long) => Shape::Long(LongLog::new(long, cx)),
        None => {
            let mut wide = WideLog::new(layout, cx);
            wide.update(table, layout, run, cx)?;
            if !table.format().grows {
                wide.require_all(run, cx)?;
            }
            Shape::Wide(wide)
        }
    };
    run.log().time_column = layout.time_name(columns);
    let times = layout
        .times
        .iter()
        .map(|source| TimeColumn::new(columns, source.clone(), cx));
    let mut records = Vec::from_iter(times.map(|time| Records::new(Some(time), table, cx)));
    if records.is_empty() {
        records.push(Records::new(None, table, cx));
    }
    let bare_rows = run.channel("", layout.long.is_none() && records.len() == 1);
    // A merged log without used signals adds no rows.
    if !cx.is_part || cx.wanted.is_empty() {
        run.bind(bare_rows, None);
    }
    if observer.is_none() {
        let signals = (0..records.len() as u32).flat_map(|section| shape.sources(section));
        table.select(&Vec::from_iter(
            signals.map(|source| source.column).chain(layout.columns()),
        ))?;
    }
    if records.len() > 1 {
        table.set_short_rows(ShortRows::Accept);
    }

    let live = live && run.may_stream(live) && !layout.times_differ;
    let device_name = layout.device.map(|column| table.columns()[column].clone());
    let mut side_columns = SideColumns::default();
    let device = device_name
        .as_ref()
        .and_then(|name| run.devices.remove(name));
    side_columns.device = device.unwrap_or_default();
    let mut timeline = Timeline::new(cx, live && layout.by.is_none())?;
    timeline.other_time = layout
        .other_time
        .map(|column| names::shown(table.columns(), column));
    timeline.continues = run.clocks_before();
    timeline.seems_newest_first = layout.times.iter().any(|time| time.clocks_fall);
    let day_zone = layout.times.iter().find_map(|time| time.day_zone.clone());
    timeline.zone = timeline.zone.or(day_zone);
    let mut feed = TableReader {
        records,
        section: 0,
        bare_rows,
        values: layout.values(table, cx),
        timeline,
        table,
        run,
        cx,
        live,
        layout,
        shape,
        row: Vec::new(),
        ticks: 0,
        undecided: None,
        side_columns,
        order: LiveOrder::default(),
    };
    let reading = feed.read_all(observer);
    feed.values.finish();
    feed.run.log().units = feed.values.units();
    feed.run
        .devices
        .extend(device_name.map(|name| (name, feed.side_columns.device.clone())));
    if reading.is_err() && feed.timeline.is_newest_first.is_none() {
        feed.timeline.is_newest_first = Some(false);
        feed.stream_if_ready().ok();
    }
    reading.and_then(|()| feed.finish())
}

impl TableReader<'_, '_> {
    fn read_all(&mut self, mut observer: Option<Observer>) -> Result<()> {
        let (mut block, mut patience, mut wait) = (Block::default(), 0, 0);
        loop {
            match self.table.next()? {
                Next::Record => {}
                Next::Pause(pause) => {
                    self.pause(pause)?;
                    continue;
                }
                Next::End => return Ok(()),
            }
            let mut is_row = false;
            for section in 0..self.records.len() {
                self.section = section;
                is_row |= self.read_record()?;
            }
            if let Some(observer) = &mut observer {
                is_row.then(|| observer(self.table));
            } else if wait > 0 {
                wait -= 1;
            } else {
                let is_worthwhile = self.read_blocks(&mut block)? >= 16;
                patience = if is_worthwhile {
                    0
                } else {
                    (2 * patience + 1).min(MAX_PATIENCE)
                };
                wait = patience;
            }
        }
    }

    /// Whether a series makes rows, and must keep its order. Others only show that time has passed.
    #[inline]
    fn is_used(&self, series: u32) -> bool {
        !self.shape.sources(series).is_empty()
            || match self.shape {
                Shape::Wide(_) => self.records.len() == 1 || self.cx.wanted.is_empty(),
                Shape::Long(_) => self.cx.surveys && series > 0,
            }
    }

    /// Whether the current record has no sample in this section, though it has cells there.
    fn is_filler(&self) -> bool {
        let (table, layout) = (&*self.table, self.layout);
        let is_nan = |column| {
            table
                .cell(column)
                .with_bytes(|text| text.is_empty() || text.eq_ignore_ascii_case(b"nan"))
        };
        // MATLAB and NumPy fill the shorter columns with NaN.
        layout.is_marker(table)
            || (self.records.len() > 1
                && is_nan(layout.times[self.section].column)
                && self
                    .shape
                    .sources(self.section as u32)
                    .iter()
                    .all(|source| is_nan(source.column)))
    }

    /// Reads the current section of the current record; `false` if it is no row.
    #[inline]
    fn read_record(&mut self) -> Result<bool> {
        if self.is_filler() {
            return Ok(false);
        }
        let (table, cx) = (&*self.table, self.cx);
        let series = match &mut self.shape {
            Shape::Wide(wide) => {
                let updated = wide.update(table, self.layout, self.run, cx);
                updated
                    .with_context(|| table.place().to_string())
                    .map(|()| self.section as u32)?
            }
            Shape::Long(long) => table
                .cell(long.columns.signal)
                .with_bytes(|name| long.series(name, self.run, cx))?,
        };
        let sources = self.shape.sources(series);
        let is_number = |signal: usize| cx.request.signals[signal].kind.is_number();
        let used = sources.iter().map(|it| (it.column, is_number(it.signal)));
        let is_used = self.is_used(series);
        let timed = match self.records[self.section].judge(table, &mut self.values.numbers, used) {
            Ok(Timed::Skipped) => return Ok(false),
            // A section that the spec does not use may hold anything.
            Err(_) if !is_used && self.layout.long.is_none() => return Ok(false),
            timed => timed?,
        };
        if let Some(long) = self.layout.long
            && table.cell(long.signal).is_empty()
            && !table.cell(long.value).is_empty()
        {
            bail!(table.cell_error(long.signal, "the name is missing"));
        }
        let group = match self.layout.by {
            Some(by) if table.cell(by).is_empty() => {
                if sources
                    .iter()
                    .any(|source| !table.cell(source.column).is_empty())
                {
                    self.records[self.section].skip_ungrouped(table, by)?;
                }
                return Ok(false);
            }
            Some(by) => table
                .cell(by)
                .with_bytes(|name| self.run.group(name))
                .map_err(|cause| table.cell_error(by, cause))?,
            None => 0,
        };
        // Every cell is read before any is used, so that a bad row leaves no trace.
        let place = table.place();
        self.row.clear();
        for &SignalColumn { signal, column, .. } in sources {
            let value = self
                .layout
                .read(&mut self.values, table, signal, column, place);
            self.row
                .push(value.map_err(|cause| table.cell_error(column, cause))?);
        }
        if is_used {
            self.side_columns.device(table, self.layout, cx);
            (self.side_columns).series(table, self.layout, (group, series), cx);
        }
        let mut record = Record {
            time: 0,
            number: place.number,
            group,
            series,
        };
        match timed {
            Timed::At(stamp) => {
                self.timeline.cycle = stamp.cycle;
                if self.timeline.is_newest_first != Some(true) {
                    self.side_columns.day(table, self.layout, stamp.nanos, cx);
                }
                record.time = stamp.nanos;
                self.take_dated(record, stamp.month_first)?;
            }
            Timed::Tick { blanks } => self.take_tick(record, blanks)?,
            Timed::Skipped => {}
        }
        Ok(true)
    }

    fn take_tick(&mut self, mut record: Record, blanks: u64) -> Result<()> {
        let (mut row, last) = (std::mem::take(&mut self.row), record.number);
        for number in last - blanks..=last {
            if number == last {
                self.row = std::mem::take(&mut row);
            } else if self.cx.options.refuse_empty {
                bail!("{}: the row is empty", self.place(number));
            }
            (record.time, record.number) = (self.tick(record.group, last)?, number);
            self.take(record)?;
        }
        Ok(())
    }

    /// The time of a group's next row, in a log that has none of its own.
    #[inline]
    fn tick(&mut self, group: u32, number: u64) -> Result<i64> {
        let period = self.cx.request.period.unwrap_or(0);
        self.ticks += 1;
        let time = match self.layout.by {
            Some(_) => self
                .timeline
                .last((group, 0))
                .map_or(Some(0), |last| last.checked_add(period)),
            None => (self.ticks - 1).checked_mul(period),
        };
        time.with_context(|| {
            format!(
                "{}: at this period the log is over 292 years long",
                self.place(number)
            )
        })
    }

    fn has_started(&self) -> bool {
        self.records.iter().any(|records| records.has_started)
    }

    fn place(&self, number: u64) -> Place {
        Place {
            number,
            ..self.table.place()
        }
    }

    fn written_style(&self) -> TimeStyle {
        self.records[self.section]
            .time
            .as_ref()
            .map_or(TimeStyle::Seconds, |time| time.style)
    }

    /// Places a record in time, and hands it to the run with the values in `row`.
    #[inline]
    fn take(&mut self, record: Record) -> Result<()> {
        let is_used = self.is_used(record.series);
        let placed = self.timeline.place(
            (record.group, record.series),
            is_used,
            record.time,
            self.written_style(),
            self.place(record.number),
        );
        let time = placed.map_err(|cause| self.misplaced(record, cause))?;
        self.run.passes(record.group, time);
        if self.live && (self.layout.long.is_some() || self.records.len() > 1) {
            self.follow(record, time, is_used)?;
        }
        let channels = self
            .shape
            .sources(record.series)
            .iter()
            .map(|source| source.channel);
        let only_time = (is_used && self.row.is_empty()).then_some((self.bare_rows, f64::NAN));
        self.run.push(
            record.group,
            time,
            record.number,
            channels.zip(self.row.iter().copied()).chain(only_time),
        )?;
        self.stream_if_ready()
    }

    #[inline]
    fn stream_if_ready(&mut self) -> Result<()> {
        if self.run.is_streaming() || !self.run.may_stream(self.live) {
            return Ok(());
        }
        let is_oldest_first = self.timeline.is_newest_first == Some(false);
        match &mut self.shape {
            Shape::Wide(_)
                if is_oldest_first
                    && (self.records.len() == 1
                        || (self.live && !self.order.used_out_of_order)) => {}
            Shape::Long(long)
                if self.live
                    && is_oldest_first
                    && !self.order.used_out_of_order
                    && (long.has_every_signal()
                        || (self.order.has_paused && self.cx.extra.partial_rows)) =>
            {
                long.bind(self.run, self.cx)?;
            }
            _ => return Ok(()),
        }
        self.run.stream(self.timeline.style)
    }

    fn finish(mut self) -> Result<()> {
        if let Some((_, error)) = self.undecided {
            return Err(error);
        }
        for (section, records) in self.records.iter().enumerate() {
            if self.layout.long.is_some() || self.is_used(section as u32) {
                records.finish()?;
            }
        }
        let has_rows = self.has_started();
        let columns = self.table.columns();
        match &mut self.shape {
            Shape::Wide(wide) => wide.require_all(self.run, self.cx)?,
            Shape::Long(long) if has_rows => {
                long.bind(self.run, self.cx)?;
                long.require_all(columns, self.run, self.cx)?;
            }
            Shape::Long(_) => {}
        }
        if self.cx.is_part && !has_rows {
            self.cx.warn_as("empty-log", "the log has no rows");
        }
        let log = self.run.log();
        log.style = self.timeline.style;
        let mut times = self
            .records
            .iter()
            .filter_map(|records| records.time.as_ref());
        log.time_unit = times.clone().find_map(TimeColumn::unit);
        log.unit_assumed = times.any(|time| time.unit_assumed);
        log.is_newest_first =
            self.timeline.is_newest_first == Some(true) && !self.timeline.is_shuffled;
        if log.is_newest_first && !self.cx.options.sort {
            self.cx.warn_as("newest-first", "the newest row is first, so the log is read from its end; ⟦sort⟧ does so without this warning");
        }
        Ok(())
    }
}
