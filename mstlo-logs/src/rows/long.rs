//! Logs with a line for each sample: `time,signal,value`.
//!
//! A log grouped by signal cannot be told from one in time order until it has ended, so samples
//! are put aside by name and merged then. A live log that is still in time order once every
//! signal has appeared is taken to stay so.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use anyhow::{Result, bail};

use super::cells::Cells;
use super::layout::LongColumns;
use super::rows::Rows;
use super::source::Pause;
use super::table::{Cell, Next, Table, decode};
use super::{Request, names};
use crate::spool::Spool;
use crate::text::{list, quoted};

/// How many of the names that the spec does not use are remembered.
const MAX_UNUSED_NAMES: usize = 10_000;

#[derive(Clone, Copy)]
struct Sample {
    time: i64,
    number: u64,
    /// NaN if the last value holds.
    value: f64,
}

/// The samples of one name in the log that may be a signal of the spec.
struct Series {
    waiting: Spool,
    /// The signals it feeds, once that is decided.
    signals: Vec<usize>,
    last_read: Option<Sample>,
    last_fed: Option<i64>,
}

struct Long<'a> {
    request: &'a Request,
    rows: &'a mut Rows,
    names: Vec<String>,
    series: Vec<Series>,
    unused: Vec<String>,
    by_name: HashMap<Vec<u8>, Option<usize>>,
    /// Every signal has a series.
    all_named: bool,
    in_time_order: bool,
    streaming: bool,
    newest_used: Option<i64>,
    /// The newest time of any signal, used or not.
    newest: Option<i64>,
    /// The unused signals are in time order too, so their times say how far the log has come.
    all_in_time_order: bool,
}

/// Reads a long table to its end.
pub fn read(
    table: &mut impl Table,
    columns: LongColumns,
    cells: &mut Cells,
    rows: &mut Rows,
    request: &Request,
) -> Result<()> {
    let Some(time_column) = cells.time.as_ref().map(|time| time.column) else {
        bail!("a log with a line for each sample needs a time column; name it with --time");
    };
    let selected = cells.time_columns().chain([columns.signal, columns.value]);
    table.select(&selected.collect::<Vec<_>>())?;
    let mut long = Long {
        request,
        rows,
        names: Vec::new(),
        series: Vec::new(),
        unused: Vec::new(),
        by_name: HashMap::new(),
        all_named: false,
        in_time_order: true,
        streaming: false,
        newest_used: None,
        newest: None,
        all_in_time_order: true,
    };
    loop {
        match table.next()? {
            Next::Record => {}
            Next::Pause(pause) => {
                long.pause(pause)?;
                continue;
            }
            Next::End => return long.finish(cells),
        }
        if cells.take_units_row(table)? {
            continue;
        }
        let has_value = !table.cell(columns.value).is_empty();
        let series = match table.cell(columns.signal) {
            Cell::Empty if has_value => {
                bail!(table.cell_error(columns.signal, "the name is missing"))
            }
            Cell::Empty => None,
            Cell::Text(name) => long.series_named(name)?,
            other => long.series_named(other.text().as_bytes())?,
        };
        let time = cells.time(table)?;
        long.all_in_time_order &= time.is_none() || time >= long.newest;
        long.newest = long.newest.max(time);
        if let Some(column) = &cells.time {
            long.rows.style = column.style;
        }
        match (series, time) {
            (Some(series), Some(time)) => {
                let sample = Sample {
                    time,
                    number: table.number(),
                    value: cells.value(table, columns.value)?.unwrap_or(f64::NAN),
                };
                long.take(series, sample, table)?;
            }
            (Some(_), None) if has_value => {
                bail!(table.cell_error(time_column, "the row has no time"))
            }
            _ => {}
        }
    }
}

impl Long<'_> {
    fn series_named(&mut self, name: &[u8]) -> Result<Option<usize>> {
        if let Some(&series) = self.by_name.get(name) {
            return Ok(series);
        }
        let text = decode(name).into_owned();
        let signals = &self.request.signals;
        if !signals.iter().any(|signal| names::resembles(&text, signal)) {
            if self.unused.len() < MAX_UNUSED_NAMES {
                self.by_name.insert(name.to_vec(), None);
                self.unused.push(text);
            }
            return Ok(None);
        }
        let index = self.series.len();
        self.by_name.insert(name.to_vec(), Some(index));
        self.names.push(text);
        self.series.push(Series {
            waiting: Spool::new(),
            signals: Vec::new(),
            last_read: None,
            last_fed: None,
        });
        let is_named = |signal: &String| !names::matches(&self.names, signal, |_| true).is_empty();
        self.all_named = signals.iter().all(is_named);
        if self.streaming && self.bindings()?.contains(&index) {
            bail!(
                "{} appears after a signal of that name was read from a similar one",
                quoted(&self.names[index])
            );
        }
        Ok(Some(index))
    }

    /// Each signal's series.
    fn bindings(&self) -> Result<Vec<usize>> {
        let signals = &self.request.signals;
        let eligible = |index| !signals.contains(&self.names[index]);
        let find = |signal| names::find(&self.names, "signals in the log", signal, eligible);
        let found: Vec<_> = signals
            .iter()
            .map(|signal| find(signal))
            .collect::<Result<_>>()?;
        let missing = signals
            .iter()
            .zip(&found)
            .filter(|(_, series)| series.is_none());
        let missing: Vec<_> = missing.map(|(signal, _)| signal).collect();
        if let Some(first) = missing.first() {
            let all = [&self.names[..], &self.unused[..]].concat();
            let others = names::alternatives(&all, "signals", first);
            bail!("the log has no sample of {}; {others}", list(&missing));
        }
        Ok(found.into_iter().flatten().collect())
    }

    fn take(&mut self, index: usize, sample: Sample, table: &impl Table) -> Result<()> {
        let series = &mut self.series[index];
        if let Some(last) = series
            .last_read
            .replace(sample)
            .filter(|last| last.time > sample.time)
        {
            bail!(
                "{}: the time of {} goes backwards, to {} from {}",
                table.place(),
                quoted(&self.names[index]),
                self.rows.style.readable(sample.time),
                self.rows.style.readable(last.time)
            );
        }
        self.in_time_order &= self.newest_used <= Some(sample.time);
        self.newest_used = self.newest_used.max(Some(sample.time));
        if self.streaming {
            return self.feed(index, sample);
        }
        series
            .waiting
            .push(&[sample.time as u64, sample.number, sample.value.to_bits()])?;
        if self.request.live && self.in_time_order && self.all_named {
            self.merge()?;
        }
        Ok(())
    }

    /// Feeds the samples that were put aside, in time order.
    fn merge(&mut self) -> Result<()> {
        self.streaming = true;
        for (signal, series) in self.bindings()?.into_iter().enumerate() {
            self.series[series].signals.push(signal);
        }
        let mut spools = Vec::new();
        for series in &mut self.series {
            spools.push(std::mem::replace(&mut series.waiting, Spool::new()));
        }
        let mut readers: Vec<_> = spools
            .iter_mut()
            .map(Spool::reader)
            .collect::<Result<_>>()?;
        let mut oldest = BinaryHeap::new();
        let mut refill = |index: usize, oldest: &mut BinaryHeap<_>| {
            let mut words = [0; 3];
            if readers[index].next(&mut words)? {
                oldest.push(Reverse((words[0] as i64, words[1], words[2], index)));
            }
            anyhow::Ok(())
        };
        for index in 0..self.series.len() {
            refill(index, &mut oldest)?;
        }
        while let Some(Reverse((time, number, bits, index))) = oldest.pop() {
            let value = f64::from_bits(bits);
            self.feed(
                index,
                Sample {
                    time,
                    number,
                    value,
                },
            )?;
            refill(index, &mut oldest)?;
        }
        Ok(())
    }

    fn feed(&mut self, index: usize, sample: Sample) -> Result<()> {
        let series = &mut self.series[index];
        if series.signals.is_empty() {
            return Ok(());
        }
        self.rows.begin(sample.time, sample.number)?;
        if series.last_fed.replace(sample.time) == Some(sample.time) {
            self.rows.note_repeat();
        }
        for &signal in series.signals.iter().filter(|_| !sample.value.is_nan()) {
            self.rows.set(signal, sample.value);
        }
        Ok(())
    }

    fn pause(&mut self, pause: Pause) -> Result<()> {
        let mut used = self
            .series
            .iter()
            .filter(|series| !series.signals.is_empty());
        // Until every signal has reported at the newest time, another still may.
        let row_is_whole = used.all(|series| series.last_fed == self.newest_used);
        if let Some(newest) = self
            .newest
            .filter(|_| self.streaming && self.all_in_time_order && pause == Pause::Long)
        {
            self.rows.hold_through(newest - 1);
        }
        self.rows
            .pause(if row_is_whole { pause } else { Pause::Brief })
    }

    fn finish(mut self, cells: &Cells) -> Result<()> {
        let Some(newest) = self.newest else {
            return Ok(());
        };
        if !self.streaming {
            self.merge()?;
        }
        self.rows.hold_through(newest);
        let series = self.names.iter().zip(&self.series);
        for (name, _) in series.filter(|(_, series)| series.signals.is_empty()) {
            let name = quoted(name);
            cells.warn(format!(
                "{name} is not read, as another name matches the spec exactly"
            ));
        }
        Ok(())
    }
}
