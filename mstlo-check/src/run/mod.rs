//! Verdicts as CSV, as they come.

mod monitor;
mod printer;
mod rows;
mod spans;

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result, bail, ensure};
use mstlo_logs::text::quoted;
use mstlo_logs::{Batch, Event, Facts, Input, Item, LogOptions, Warning};
use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, SemanticsKind,
};

use self::printer::{Printer, Transcript};
use self::rows::RowTranscript;
use self::spans::SpanTranscript;
use crate::feed::{Feed, Sources, check_wall_clock, guessed_unit, read_options, run_name};
use crate::level::Level;
use crate::options::{Settings, coded_error};
use crate::outcome::Status;
use crate::render::prose;
use crate::shifts;
use crate::spec::Spec;

/// What [`run`] prints, and how it reads.
#[derive(Clone, Debug)]
pub struct RunOptions {
    /// What is reported, and when.
    pub semantics: SemanticsKind,
    /// With RoSI, only each property's oldest open interval is printed after a row.
    pub oldest_open: bool,
    /// Spans of one value are printed, in place of verdicts at rows.
    pub spans: bool,
    /// How the log is read.
    pub log: LogOptions,
    /// While a pipe is silent, time runs on by this machine's clock.
    pub wall_clock: bool,
    /// A warning makes the status an error.
    pub deny_warnings: bool,
}

/// Writes the verdicts on one run as CSV, and flushes whenever the input pauses. Several inputs are
/// merged. `tell` is given each warning, as a line.
///
/// The status is [`Status::Holds`] whatever the verdicts, unless a signal was too old, a group was
/// at fault or a warning is denied. If the reader of `out` leaves, it ends quietly.
pub fn run(
    spec: &Spec,
    inputs: Vec<Input>,
    options: &RunOptions,
    out: &mut dyn Write,
    tell: &mut dyn FnMut(&str),
) -> Result<Status> {
    run_with_settings(spec, inputs, options, &Settings::default(), out, tell)
}

/// As [`run`], with further options.
pub fn run_with_settings(
    spec: &Spec,
    inputs: Vec<Input>,
    options: &RunOptions,
    settings: &Settings,
    out: &mut dyn Write,
    tell: &mut dyn FnMut(&str),
) -> Result<Status> {
    use SemanticsKind as Kind;
    ensure_streamable(spec)?;
    ensure!(!inputs.is_empty(), "there is no log to read");
    ensure!(
        !options.oldest_open || options.semantics == Kind::Rosi,
        "--oldest-open needs --semantics Rosi"
    );
    if options.wall_clock {
        check_wall_clock(spec, &options.log, inputs.len() > 1)?;
    }
    let run = match (options.semantics, options.spans) {
        (Kind::DelayedQuantitative, false) => run_as::<RowTranscript<DelayedQuantitative>>,
        (Kind::DelayedQualitative, false) => run_as::<RowTranscript<DelayedQualitative>>,
        (Kind::EagerQualitative, false) => run_as::<RowTranscript<EagerQualitative>>,
        (Kind::Rosi, false) => run_as::<RowTranscript<Rosi>>,
        (Kind::DelayedQuantitative, true) => run_as::<SpanTranscript<DelayedQuantitative>>,
        (Kind::DelayedQualitative, true) => run_as::<SpanTranscript<DelayedQualitative>>,
        (Kind::EagerQualitative, true) => run_as::<SpanTranscript<EagerQualitative>>,
        (Kind::Rosi, true) => bail!("Rosi has no spans; use --spans with another --semantics"),
    };
    let mut printer = Printer::new(spec, out, options.log.by.is_some());
    let status = run(spec, inputs, options, settings, &mut printer, tell);
    match printer.finish() {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            io::Result::Err(error).context("cannot write the output")
        }
        _ => status,
    }
}

/// Refuses nested unbounded operators, unless the end is truncated: no monitor can answer for them.
fn ensure_streamable(spec: &Spec) -> Result<()> {
    let (reaches, mut properties) = (spec.dag.reaches(), spec.dag.properties.iter());
    let nested = properties.find(|it| reaches[it.root].needs_whole_trace && !spec.truncates);
    nested.map_or(Ok(()), |property| {
        let text = format!(
            "{} has an unbounded future operator inside another temporal one, so `run` needs the \
             whole log; pass ⟦end truncate⟧, or use `check`",
            quoted(&property.name)
        );
        Err(coded_error("nested-unbounded", text))
    })
}

fn run_as<T: Transcript>(
    spec: &Spec,
    inputs: Vec<Input>,
    options: &RunOptions,
    settings: &Settings,
    printer: &mut Printer<'_>,
    tell: &mut dyn FnMut(&str),
) -> Result<Status> {
    // A spec that is too large is refused before any row comes.
    T::new(spec, options.oldest_open, 0)?;
    let name = run_name(&inputs);
    let sources = Sources {
        is_live: inputs.iter().any(Input::is_stream),
        wall_clock: options.wall_clock,
        progress: None,
    };
    let mut session = Session::<T> {
        spec,
        options,
        feed: Feed::with_options(inputs, spec, &options.log, read_options(settings), sources),
        settings,
        tell,
        title: name.clone(),
        name,
        transcript: None,
        status: Status::Holds,
        has_warned: spec.has_warning(settings),
    };
    let read = session.read(printer);
    // What was decided before a fault is not lost.
    session.pause(printer);
    read.context(session.title)?;
    ensure!(
        !(options.deny_warnings && session.has_warned),
        prose::denied().to_string()
    );
    Ok(session.status)
}

/// The reading of one log.
struct Session<'a, T> {
    spec: &'a Spec,
    options: &'a RunOptions,
    settings: &'a Settings,
    feed: Feed,
    tell: &'a mut dyn FnMut(&str),
    name: String,
    /// The name, with the group that is being read.
    title: String,
    /// `None` outside a trace.
    transcript: Option<T>,
    status: Status,
    has_warned: bool,
}

impl<T: Transcript> Session<'_, T> {
    fn read(&mut self, printer: &mut Printer<'_>) -> Result<()> {
        while printer.is_open()
            && let Some(item) = self.feed.next_item()?
        {
            match item {
                Item::Warning(warning) => self.warn(&warning),
                item => self.take(item.into(), printer)?,
            }
            for (signal, from) in self.feed.newly_stale() {
                (self.tell)(&prose::stale_alarm(&signal, from, printer.style));
            }
        }
        Ok(())
    }

    fn take(&mut self, event: Event, printer: &mut Printer<'_>) -> Result<()> {
        match event {
            Event::Group(group) => {
                printer.start_group(&group);
                self.title = format!("{}, group {}", self.name, quoted(&group));
            }
            Event::Rows(batch) => self.add(&batch, printer)?,
            Event::Silence => {
                if let Some((transcript, time)) = self.transcript.as_mut().zip(self.feed.run_on()) {
                    transcript.advance(time, printer)?;
                    transcript.linger(printer);
                    printer.flush();
                }
            }
            Event::Warning(_) => {}
            Event::Stale(stale) => {
                self.status = self.status.max(Status::Violated);
                let label = format!("{} {}", Status::Violated.label(), prose::MAX_AGE);
                self.say(&label, &prose::stale(&stale, printer.style));
            }
            Event::End(facts) => self.end(&facts, printer)?,
            Event::GroupError(error) => {
                self.pause(printer);
                (self.transcript, self.status) = (None, Status::Error);
                self.say("error", &error.to_string());
            }
        }
        Ok(())
    }

    fn add(&mut self, batch: &Batch, printer: &mut Printer<'_>) -> Result<()> {
        if batch.idle || !batch.times.is_empty() {
            printer.start(T::COLUMNS, batch.style);
        }
        if self.transcript.is_none() && !batch.times.is_empty() {
            let lead = shifts::lead(batch);
            self.transcript = Some(T::new(self.spec, self.options.oldest_open, lead)?);
        }
        if let Some(transcript) = &mut self.transcript {
            transcript.add(batch, printer)?;
            batch
                .through()
                .map_or(Ok(()), |time| transcript.advance(time, printer))?;
        }
        if batch.idle {
            self.pause(printer);
        }
        Ok(())
    }

    fn pause(&mut self, printer: &mut Printer<'_>) {
        self.transcript
            .iter_mut()
            .for_each(|transcript| transcript.pause(printer));
        printer.flush();
    }

    fn end(&mut self, facts: &Facts, printer: &mut Printer<'_>) -> Result<()> {
        guessed_unit(self.spec, facts).inspect(|warning| self.warn(warning));
        self.transcript
            .take()
            .map_or(Ok(()), |transcript| transcript.finish(printer))
    }

    fn warn(&mut self, warning: &Warning) {
        if !self.settings.allows(warning.code()) {
            self.has_warned = true;
            let place = format!("{}: ", self.title);
            (self.tell)(&prose::message(Level::Warning, &place, warning).to_string());
        }
    }

    fn say(&mut self, label: &str, text: &str) {
        (self.tell)(&format!("{label}: {}: {text}", self.title));
    }
}
