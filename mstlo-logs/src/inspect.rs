//! Describes a log, by reading it as a check would.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use anyhow::Result;

use crate::cells::{SignalSummary, Values};
use crate::columns::TimeSource;
use crate::columns::layout::{Layout, LongColumns};
use crate::context::Context;
use crate::description::Description;
use crate::error::Error;
use crate::event::{Event, Item, Outbox};
use crate::formats::{self, Opened};
use crate::input::Input;
use crate::names::Names;
use crate::options::{LogOptions, ReadOptions};
use crate::pattern::Pattern;
use crate::read::trial::Trial;
use crate::recordings;
use crate::request::Request;
use crate::rows::{Run, read_table};
use crate::table::{Next, ShortRows, Table};
use crate::text::{quoted, with_flags};
use crate::times::SECOND;
use crate::warning::Warning;

/// How many signals of a long log, and how many warnings, are listed.
const MAX_SIGNALS: usize = 10_000;
const MAX_WARNINGS: usize = 50;

/// Says how a log is read: its format, its times and its signals.
///
/// What would stop a check of any signal, such as times out of order, is among the warnings.
///
/// ```
/// use mstlo_logs::{Input, LogOptions, inspect};
///
/// let log = Input::reader("drive", &b"time_ms,speed\n0,12.5\n500,14\n"[..]);
/// let description = inspect(log, &LogOptions::default())?;
/// assert_eq!(description.usual_gap, Some(500_000_000));
/// assert_eq!(description.signals[0].range, Some((12.5, 14.0)));
/// # Ok::<(), mstlo_logs::Error>(())
/// ```
pub fn inspect(input: Input, options: &LogOptions) -> Result<Description, Error> {
    inspect_matching(input, options, "")
}

/// As [`inspect`], for the signals and topics whose names contain `pattern`, in any letter case.
/// In it, `*` stands for any text.
pub fn inspect_matching(
    input: Input,
    options: &LogOptions,
    pattern: &str,
) -> Result<Description, Error> {
    inspect_with(input, options, &ReadOptions::default(), pattern)
}

/// As [`inspect_matching`], with further options.
pub fn inspect_with(
    input: Input,
    options: &LogOptions,
    extra: &ReadOptions,
    pattern: &str,
) -> Result<Description, Error> {
    let request = Request {
        options: options.clone(),
        ..Request::default()
    };
    inspect_for(input, &request, extra, pattern)
}

/// As [`inspect_with`], for the header, sheet and columns that reading `request` would take.
///
/// If `request` has signals and the log is a file, the warnings are those of reading them.
pub fn inspect_for(
    input: Input,
    request: &Request,
    extra: &ReadOptions,
    pattern: &str,
) -> Result<Description, Error> {
    let narrow = Pattern::new(pattern);
    let heard = Rc::new(RefCell::new(Description::default()));
    let listener = Rc::clone(&heard);
    let outbox = Outbox::new(move |item| {
        hear(&mut listener.borrow_mut(), item);
        Ok(())
    });
    let mut cx = Context::of_log(request, extra, &outbox, None);
    cx.surveys = request.signals.is_empty();
    let trial = Trial::new(std::slice::from_ref(&input), request, extra, &outbox);
    let described = formats::open(input, false, &cx).and_then(|opened| match opened {
        Opened::LiveRecording(_) => unreachable!("a log is not described live"),
        Opened::Recording(file) => {
            recordings::describe(recordings::open(file.path(), &cx)?, &narrow, &cx)
        }
        Opened::Table(mut table) => describe(&mut *table, &cx, &heard).map(|mut all| {
            all.signals.retain(|signal| narrow.matches(&signal.name));
            all
        }),
    });
    let mut description = described.map_err(Error::of)?;
    let warnings = &mut description.coded_warnings;
    warnings.append(&mut heard.borrow_mut().coded_warnings);
    if let Some(trial) = &trial {
        if !request.signals.is_empty() {
            let refusal;
            (*warnings, refusal) = trial.run();
            warnings.truncate(MAX_WARNINGS);
            warnings.extend(refusal.map(Warning::from));
        }
        for warning in warnings.iter_mut() {
            *warning = Warning::new(warning.code(), trial.vet(warning.marked()));
        }
    }
    if !narrow.is_empty() && description.signals.is_empty() && description.topics.is_empty() {
        let text = format!("no name contains {}", quoted(pattern));
        warnings.push(Warning::new("no-match", text));
    }
    description.warnings = warnings.iter().map(ToString::to_string).collect();
    for topic in &mut description.topics {
        topic.problem = topic.problem.as_deref().map(with_flags);
    }
    Ok(description)
}

/// With `--by`, the span and the longest gap are over all groups.
fn hear(heard: &mut Description, item: Item) {
    let warning = match item {
        Item::Warning(warning) => warning,
        Item::Event(Event::GroupError(error)) => error.into(),
        Item::Event(Event::Rows(batch)) if !batch.times.is_empty() => {
            let first = batch.stated_time(0);
            heard.start = Some(heard.start.map_or(first, |start| start.min(first)));
            heard.end = heard.end.max(batch.times.last().copied());
            return heard.style = batch.style;
        }
        Item::Event(Event::End(facts)) => {
            heard.usual_gap = heard.usual_gap.or(facts.usual_gap);
            heard.longest_gap = heard.longest_gap.max(facts.longest_gap);
            return heard.unit_assumed = facts.unit_assumed;
        }
        _ => return,
    };
    if heard.coded_warnings.len() < MAX_WARNINGS {
        heard.coded_warnings.push(warning);
    }
}

/// What would stop a check is only a warning here.
fn warn_of_refusal(error: &anyhow::Error, cx: &Context) {
    let error = Error::of(error);
    cx.warn_as(error.code(), error.marked());
}

fn describe(
    table: &mut dyn Table,
    cx: &Context,
    heard: &RefCell<Description>,
) -> Result<Description> {
    let (mut layout, timeless) = Layout::find(table, cx)?;
    if let Some(error) = &timeless {
        warn_of_refusal(error, cx);
    }
    // Without times, the rows are still counted.
    let mut request = cx.request.clone();
    request.period = (request.period).or(layout.times.is_empty().then_some(SECOND));
    request.signals.clear();
    let has_times = !layout.times.is_empty() || cx.request.period.is_some();
    let long = layout.long;
    layout.long = long.filter(|_| !layout.times.is_empty());
    let cx = &mut Context::of_log(&request, cx.extra, &cx.outbox, None);
    cx.surveys = true;
    let readable = (0..table.columns().len()).filter(|&column| table.is_readable(column));
    table.select(&Vec::from_iter(readable))?;
    // A check refuses a short row only if it needs the missing cells.
    table.set_short_rows(ShortRows::Warn);

    let mut survey = Survey {
        cx,
        long,
        time_columns: layout.times.iter().flat_map(TimeSource::columns).collect(),
        values: layout.values(table, cx),
        signals: Vec::new(),
        by_name: HashMap::new(),
        rows: 0,
        warned: false,
    };
    let mut run = Run::new(&request, cx.extra, &cx.outbox, false);
    run.begin_log("", table.format().noun);
    let add = &mut |table: &dyn Table| survey.add(table);
    let reading = read_table(table, &layout, &mut run, false, Some(add), cx);
    let (time_unit, is_read) = (run.log().time_unit, reading.is_ok());
    let finished = run.finish(reading);
    if let Err(error) = &finished {
        warn_of_refusal(error, cx);
    }
    if !is_read {
        // The signals can still be told, as far as the records can be split.
        while let Ok(Next::Record) = table.next() {
            survey.add(table);
        }
    }
    let columns = table.columns();
    let mut description = heard.take();
    if finished.is_err() || !has_times {
        description = Description {
            coded_warnings: description.coded_warnings,
            ..Description::default()
        };
    }
    Ok(Description {
        format: table.format().name.clone(),
        long_columns: long.map(|long| (columns[long.signal].clone(), columns[long.value].clone())),
        time_column: layout.time_name(columns),
        time_unit,
        rows: survey.rows,
        signals: survey.finish(table),
        ..description
    })
}

/// Sums up each signal of a table.
struct Survey<'a> {
    cx: &'a Context<'a>,
    long: Option<LongColumns>,
    time_columns: BTreeSet<usize>,
    values: Values<'a>,
    /// One for each column, or for each name of a long log.
    signals: Vec<SignalSummary>,
    by_name: HashMap<String, usize>,
    rows: u64,
    warned: bool,
}

impl Survey<'_> {
    fn add(&mut self, table: &dyn Table) {
        self.rows += 1;
        let Some(long) = self.long else {
            self.signals
                .resize(table.columns().len(), SignalSummary::new(""));
            return (0..self.signals.len()).for_each(|column| self.add_cell(table, column, column));
        };
        let name = table.cell(long.signal).text();
        if !self.by_name.contains_key(&*name) && self.signals.len() < MAX_SIGNALS {
            self.by_name.insert(name.to_string(), self.signals.len());
            self.signals.push(SignalSummary::new(&*name));
        }
        if let Some(&signal) = self.by_name.get(&*name) {
            self.add_cell(table, signal, long.value);
        }
    }

    fn add_cell(&mut self, table: &dyn Table, signal: usize, column: usize) {
        let cell = table.cell(column);
        if self.values.is_null(cell) || self.time_columns.contains(&column) {
            return;
        }
        if let Err(cause) = self.signals[signal].read(cell, column, &mut self.values.numbers)
            && !std::mem::replace(&mut self.warned, true)
        {
            warn_of_refusal(&table.cell_error(column, cause), self.cx);
        }
    }

    fn finish(mut self, table: &dyn Table) -> Vec<SignalSummary> {
        if self.long.is_some() {
            return self.signals;
        }
        let columns = table.columns();
        self.signals.resize(columns.len(), SignalSummary::new(""));
        let signals = self.signals.into_iter().enumerate();
        let is_signal = |(column, signal): &(usize, SignalSummary)| {
            !self.time_columns.contains(column)
                && (signal.count > 0 || !columns[*column].is_empty())
        };
        let names = Names::new(columns);
        let named = |(column, signal)| SignalSummary {
            name: names.shown(column),
            ..signal
        };
        signals.filter(is_signal).map(named).collect()
    }
}
