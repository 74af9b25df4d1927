//! Reads a table to its end, and hands its samples to the run.
//!
//! A wide log streams once its times are seen to rise. A long one that is grouped by signal cannot
//! be told from one in time order until it has ended, so only a live one streams.

mod blocks;
mod live;

use anyhow::{Context as _, Error, Result, anyhow, bail};

use super::long::LongLog;
use super::records::{Records, Timed};
use super::run::Run;
use super::side_columns::SideColumns;
use super::time_column::TimeColumn;
use super::timeline::{Misplaced, Timeline};
use super::wide::{SignalColumn, WideLog};
use crate::cells::Values;
use crate::columns::layout::Layout;
use crate::context::Context;
use crate::error::refusal;
use crate::error::refuse;
use crate::names;
use crate::place::Place;
use crate::request::Kind;
use crate::spool::Spool;
use crate::table::plain::Block;
use crate::table::{Next, Table};
use crate::text::{printable, quoted};
use crate::times::date::DateOrder;
use crate::times::{TimeStyle, date};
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
            Self::Wide(wide) => &wide.sources,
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
    series: u32,
}

struct TableReader<'f, 'a> {
    table: &'f mut dyn Table,
    run: &'f mut Run<'a>,
    cx: &'f Context<'f>,
    live: bool,
    layout: &'f Layout,
    shape: Shape,
    records: Records<'f>,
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
        Some(_) if layout.time.is_none() => {
            refuse!(
                "no-time-column",
                "a log with a line for each sample needs a time column; name it with ⟦time⟧"
            )
        }
        Some(long) => Shape::Long(LongLog::new(long, cx)),
        None => {
            let mut wide = WideLog::new(layout.time.as_ref().map(|time| time.column), run, cx);
            wide.update(columns, run, cx)?;
            if !table.format().grows {
                wide.require_all(run, cx)?;
            }
            Shape::Wide(wide)
        }
    };
    run.log().time_column = layout.time.as_ref().map(|time| time.name(columns));
    let time = layout
        .time
        .clone()
        .map(|source| TimeColumn::new(columns, source, cx));
    if observer.is_none() {
        let signals = shape.sources(0).iter().map(|source| source.column);
        table.select(&Vec::from_iter(signals.chain(layout.columns())))?;
    }
    let live = live && run.may_stream(live);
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
    timeline.seems_newest_first = layout.time.as_ref().is_some_and(|time| time.clocks_fall);
    let mut feed = TableReader {
        records: Records::new(time, table, cx),
        values: Values::new(cx, table.format().has_semicolons),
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
            let is_row = self.read_record()?;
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

    /// Reads the current record; `false` if it is no row.
    #[inline]
    fn read_record(&mut self) -> Result<bool> {
        let (table, cx) = (&*self.table, self.cx);
        let series = match &mut self.shape {
            Shape::Wide(wide) => {
                let updated = wide.update(table.columns(), self.run, cx);
                updated
                    .with_context(|| table.place().to_string())
                    .map(|()| 0)?
            }
            Shape::Long(long) => table
                .cell(long.columns.signal)
                .with_bytes(|name| long.series(name, self.run, cx))?,
        };
        let sources = self.shape.sources(series);
        let is_number = |source: &SignalColumn| {
            matches!(
                cx.request.signals[source.signal].kind,
                Kind::Number | Kind::Boolean
            )
        };
        let used = sources
            .iter()
            .map(|source| (source.column, is_number(source)));
        let timed = self.records.judge(table, &mut self.values.numbers, used)?;
        if let Timed::Skipped = timed {
            return Ok(false);
        }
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
                    self.records.skip_ungrouped(table, by)?;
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
            let value = self.values.read(signal, column, table.cell(column), place);
            self.row
                .push(value.map_err(|cause| table.cell_error(column, cause))?);
        }
        self.side_columns.device(table, self.layout, cx);
        if !sources.is_empty() {
            self.side_columns
                .unit(table, self.layout, series as usize, cx);
        }
        let record = Record {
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
                self.take_dated(
                    Record {
                        time: stamp.nanos,
                        ..record
                    },
                    stamp.month_first,
                )?;
            }
            Timed::Tick { blanks } => self.take_tick(record, blanks)?,
            Timed::Skipped => {}
        }
        Ok(true)
    }

    fn take_tick(&mut self, record: Record, blanks: u64) -> Result<()> {
        let row = std::mem::take(&mut self.row);
        for back in (1..=blanks).rev() {
            if self.cx.options.refuse_empty {
                bail!("{}: the row is empty", self.place(record.number - back));
            }
            let time = self.tick(record.group, record.number)?;
            self.take(Record {
                time,
                number: record.number - back,
                ..record
            })?;
        }
        self.row = row;
        let time = self.tick(record.group, record.number)?;
        self.take(Record { time, ..record })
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
        time.ok_or_else(|| {
            anyhow!(
                "{}: at this period the log is over 292 years long",
                self.place(number)
            )
        })
    }

    /// Holds records back for as long as their dates could have the day or the month first.
    #[inline]
    fn take_dated(&mut self, record: Record, month_first: Option<i64>) -> Result<()> {
        let Some(time) = self
            .records
            .time
            .as_ref()
            .filter(|_| month_first.is_some() || self.undecided.is_some())
        else {
            return self.take(record);
        };
        if time.order.is_none() {
            let (spool, _) = match &mut self.undecided {
                Some(undecided) => undecided,
                None => {
                    let column = time
                        .source
                        .date
                        .first()
                        .copied()
                        .unwrap_or(time.source.column);
                    let cause = format!(
                        "{} {}",
                        quoted(&self.table.cell(column).text()),
                        date::EITHER_ORDER
                    );
                    let error = self.table.time_error(column, cause);
                    if self.live && self.layout.by.is_none() {
                        return Err(error);
                    }
                    self.undecided.insert((Spool::new(), error))
                }
            };
            let Record {
                time,
                number,
                group,
                series,
            } = record;
            spool.push(&[
                time as u64,
                month_first.unwrap_or(time) as u64,
                number,
                group.into(),
                series.into(),
                self.row.len() as u64,
            ])?;
            return self
                .row
                .iter()
                .try_for_each(|value| spool.push(&[value.to_bits()]));
        }
        let reading = usize::from(time.order == Some(DateOrder::Mdy));
        if let Some((mut spool, _)) = self.undecided.take() {
            let (mut held, row) = (spool.reader()?, std::mem::take(&mut self.row));
            let (mut words, mut values) = ([0; 6], Vec::new());
            while held.next(&mut words)? {
                let [_, _, number, group, series, width] = words;
                values.resize(width as usize, 0);
                held.next(&mut values)?;
                self.row = values.iter().copied().map(f64::from_bits).collect();
                self.take(Record {
                    time: words[reading] as i64,
                    number,
                    group: group as u32,
                    series: series as u32,
                })?;
            }
            self.row = row;
        }
        self.take(record)
    }

    fn place(&self, number: u64) -> Place {
        Place {
            number,
            ..self.table.place()
        }
    }

    fn written_style(&self) -> TimeStyle {
        self.records
            .time
            .as_ref()
            .map_or(TimeStyle::Seconds, |time| time.style)
    }

    /// Places a record in time, and hands it to the run with the values in `row`.
    #[inline]
    fn take(&mut self, record: Record) -> Result<()> {
        let is_used = matches!(self.shape, Shape::Wide(_)) || !self.row.is_empty();
        let placed = self.timeline.place(
            (record.group, record.series),
            is_used,
            record.time,
            self.written_style(),
            self.place(record.number),
        );
        let time = placed.map_err(|cause| self.misplaced(record, cause))?;
        self.run.passes(record.group, time);
        if self.live && self.layout.long.is_some() {
            self.follow(record, time, is_used)?;
        }
        let channels = self
            .shape
            .sources(record.series)
            .iter()
            .map(|source| source.channel);
        let only_time = match &self.shape {
            Shape::Wide(wide) if self.row.is_empty() => Some((wide.times, f64::NAN)),
            _ => None,
        };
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
            Shape::Wide(_) if is_oldest_first => {}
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

    #[cold]
    fn misplaced(&self, record: Record, cause: Misplaced) -> Error {
        let (place, style) = (self.place(record.number), self.timeline.style);
        let Misplaced::OutOfOrder { time, last, number } = cause else {
            let written = self.written_style().readable(record.time);
            return refusal(
                "bad-time",
                format!(
                    "{place}: the clocks of this zone skipped {written}; if the log keeps one offset all year, pass that, as in ⟦zone +01:00⟧"
                ),
            );
        };
        let whose = match &self.shape {
            Shape::Long(long) => format!("the time of {}", quoted(long.name(record.series))),
            Shape::Wide(_) => "time".into(),
        };
        let way = if time < last {
            "backwards"
        } else {
            "backwards at first, but here forwards"
        };
        let mut advice = String::new();
        if style == (TimeStyle::Date { offset: None }) && last.abs_diff(time) <= crate::HOUR as u64
        {
            advice += "if the clocks went back, pass ⟦zone⟧; ";
        }
        if let Some(other) = self.layout.other_time {
            let name = names::shown(self.table.columns(), other);
            advice += &format!(
                "if column {} is the time, pass ⟦time '{}'⟧; ",
                quoted(&name),
                printable(&name)
            );
        }
        if self.layout.by.is_none() {
            advice += &match self.layout.device {
                Some(column) => format!(
                    "if the log has several devices or runs, pass ⟦by '{}'⟧; ",
                    printable(&names::shown(self.table.columns(), column))
                ),
                None => {
                    "if a column tells several devices or runs apart, name it with ⟦by⟧; ".into()
                }
            };
        }
        refusal(
            "time-order",
            format!(
                "{place}: {whose} goes {way}, to {} from {} on {}; {advice}if rows may come in any order, pass ⟦sort⟧",
                style.readable(time),
                style.readable(last),
                self.place(number)
            ),
        )
    }

    fn finish(mut self) -> Result<()> {
        if let Some((_, error)) = self.undecided {
            return Err(error);
        }
        self.records.finish()?;
        let columns = self.table.columns();
        match &mut self.shape {
            Shape::Wide(wide) => wide.require_all(self.run, self.cx)?,
            Shape::Long(long) if self.records.has_started => {
                long.bind(self.run, self.cx)?;
                long.require_all(columns, self.run, self.cx)?;
            }
            Shape::Long(_) => {}
        }
        if self.cx.is_part && !self.records.has_started {
            self.cx.warn_as("empty-log", "the log has no rows");
        }
        let log = self.run.log();
        log.style = self.timeline.style;
        log.time_unit = self.records.time.as_ref().and_then(TimeColumn::unit);
        log.unit_assumed = self.records.time.is_some_and(|time| time.unit_assumed);
        log.is_newest_first =
            self.timeline.is_newest_first == Some(true) && !self.timeline.is_shuffled;
        if log.is_newest_first && !self.cx.options.sort {
            self.cx.warn_as("newest-first", "the newest row is first, so the log is read from its end; ⟦sort⟧ does so without this warning");
        }
        Ok(())
    }
}
