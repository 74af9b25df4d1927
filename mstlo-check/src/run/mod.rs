//! Verdicts as CSV, as they come.

mod monitor;
mod printer;
mod refusals;
mod rows;
mod session;
mod spans;
#[cfg(test)]
mod tests;
mod trace;

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result, ensure};
use mstlo_logs::text::quoted;
use mstlo_logs::{Input, LogOptions};
use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, SemanticsKind,
};

use self::printer::{NewTranscript, Printer};
use self::rows::RowTranscript;
use self::session::{Messenger, Session};
use self::spans::SpanTranscript;
use self::trace::Trace;
use crate::codes::ensure_allowable;
use crate::feed::{Feed, Sources, check_clock_of_each_group, read_options, run_name};
use crate::options::{Settings, bad_option, coded_error};
use crate::outcome::Status;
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
/// The status is [`Status::Holds`] whatever the verdicts, unless a signal was too old, a group or a
/// property was at fault while others went on, or a warning is denied. If the reader of `out` leaves, it ends quietly.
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
    ensure!(!inputs.is_empty(), bad_option("there is no log to read"));
    settings
        .allow
        .iter()
        .try_for_each(|code| ensure_allowable(code))?;
    ensure_streamable(spec)?;
    if options.wall_clock {
        check_clock_of_each_group(spec, &options.log, inputs.len() > 1)?;
    }
    let blank = Trace::new(spec, transcript_for(options)?, options.oldest_open)?;
    let messenger = Messenger::new(run_name(&inputs), settings, tell);
    let sources = Sources {
        is_live: inputs.iter().any(Input::is_stream),
        wall_clock: options.wall_clock,
        progress: None,
    };
    let mut read = read_options(settings);
    (read.partial_rows, read.interleave_groups) = (true, true);
    let feed = Feed::with_options(inputs, spec, &options.log, read, sources);
    let times = if options.spans { "start,end" } else { "time" };
    let values = match options.semantics {
        SemanticsKind::Rosi => "lower,upper",
        _ => "value",
    };
    let columns = format!("property,{times},{values}");
    let mut printer = Printer::new(spec, out, &columns, options.log.by.is_some());
    let session = Session::new(spec, feed, blank, messenger);
    let status = session.run(&mut printer, options.log.max_age, options.deny_warnings);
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

fn transcript_for(options: &RunOptions) -> Result<NewTranscript> {
    use SemanticsKind as Kind;
    ensure!(
        !options.oldest_open || options.semantics == Kind::Rosi,
        bad_option("⟦oldest-open⟧ needs ⟦semantics Rosi⟧")
    );
    Ok(match (options.semantics, options.spans) {
        (Kind::DelayedQuantitative, false) => RowTranscript::<DelayedQuantitative>::boxed,
        (Kind::DelayedQualitative, false) => RowTranscript::<DelayedQualitative>::boxed,
        (Kind::EagerQualitative, false) => RowTranscript::<EagerQualitative>::boxed,
        (Kind::Rosi, false) => RowTranscript::<Rosi>::boxed,
        (Kind::DelayedQuantitative, true) => SpanTranscript::<DelayedQuantitative>::boxed,
        (Kind::DelayedQualitative, true) => SpanTranscript::<DelayedQualitative>::boxed,
        (Kind::EagerQualitative, true) => SpanTranscript::<EagerQualitative>::boxed,
        (Kind::Rosi, true) => {
            return Err(bad_option(
                "Rosi has no spans; use ⟦spans⟧ with another ⟦semantics⟧",
            ));
        }
    })
}
