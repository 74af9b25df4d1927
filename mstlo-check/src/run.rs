//! `mstlo run`: verdicts as CSV, as they come.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, RobustnessInterval, Rosi,
    SemanticsKind, Verdict,
};

use crate::args::{RunArgs, SemanticsName};
use crate::monitor::{Monitor, Unbounded, WholeLog, refusal};
use crate::spec::{self, Spec};
use mstlo_logs::text::{Exact, csv_cell};
use mstlo_logs::{self as log, Event, Log, TimeStyle};

pub fn run(args: &RunArgs) -> Result<()> {
    let (file, [path]) = spec::split_files(&args.files, &args.spec)? else {
        bail!("`run` takes one log; `check` takes many");
    };
    if args.oldest_open && !matches!(args.semantics, SemanticsName::Rosi) {
        bail!("--oldest-open needs --semantics Rosi");
    }
    let spec = Spec::load(file, &args.spec)?;
    match args.semantics {
        SemanticsName::DelayedQuantitative => run_as::<DelayedQuantitative>(&spec, path, args),
        SemanticsName::DelayedQualitative => run_as::<DelayedQualitative>(&spec, path, args),
        SemanticsName::EagerQualitative => run_as::<EagerQualitative>(&spec, path, args),
        SemanticsName::Rosi => run_as::<Rosi>(&spec, path, args),
    }
}

fn run_as<S: WholeLog<Value: CsvValue>>(spec: &Spec, path: &Path, args: &RunArgs) -> Result<()> {
    let monitor = Monitor::<S>::of_properties(spec, Unbounded::EveryRow)?;
    let mut output = Output {
        out: BufWriter::with_capacity(64 << 10, io::stdout().lock()),
        names: spec
            .dag
            .properties
            .iter()
            .map(|p| csv_cell(&p.name) + ",")
            .collect(),
        style: TimeStyle::Seconds,
        written: Ok(()),
    };
    let streamed = stream(monitor, spec, path, args, &mut output);
    output.flush();
    crate::ignoring_closed_pipe(output.written)?;
    streamed.with_context(|| log::display_name(path))
}

fn stream<S: WholeLog<Value: CsvValue>>(
    mut monitor: Monitor<S>,
    spec: &Spec,
    path: &Path,
    args: &RunArgs,
    output: &mut Output,
) -> Result<()> {
    let live = log::is_stdin(path) || !path.is_file();
    let mut log = Log::open(path, spec.request(&args.log, live), ProgressBar::hidden());
    let mut header = Some(S::Value::HEADER);
    while let Some(event) = log.next()? {
        let batch = match event {
            Event::Rows(batch) => batch,
            Event::TimeColumn(_) => continue,
            Event::Warning(warning) => {
                crate::tell(format_args!(
                    "warning: {}: {warning}",
                    log::display_name(path)
                ));
                continue;
            }
        };
        if let Some(header) = header.take_if(|_| batch.idle || !batch.times.is_empty()) {
            output.written = writeln!(output.out, "{header}");
        }
        output.style = batch.style;
        for (time, row) in batch.steps() {
            let verdicts = monitor.feed(time, row);
            output.write(verdicts.map_err(|error| refusal(error, &batch, time))?);
            if S::KIND == SemanticsKind::Rosi {
                output.write(monitor.open(args.oldest_open));
            }
            if output.written.is_err() {
                return Ok(());
            }
        }
        if batch.idle {
            output.flush();
        }
        if output.written.is_err() {
            return Ok(());
        }
    }
    monitor.finish(|verdict| output.write(&[*verdict]))
}

struct Output {
    out: BufWriter<StdoutLock<'static>>,
    /// Each property's cell, with its comma.
    names: Vec<String>,
    style: TimeStyle,
    /// After an error, nothing more is written.
    written: io::Result<()>,
}

impl Output {
    fn write<V: CsvValue>(&mut self, verdicts: &[Verdict<V>]) {
        if self.written.is_ok() {
            self.written = verdicts.iter().try_for_each(|verdict| {
                self.out
                    .write_all(self.names[verdict.property].as_bytes())?;
                write!(self.out, "{},", self.style.plain(verdict.time.as_nanos()))?;
                verdict.value.write(&mut self.out)?;
                self.out.write_all(b"\n")
            });
        }
    }

    fn flush(&mut self) {
        if self.written.is_ok() {
            self.written = self.out.flush();
        }
    }
}

/// A verdict's value, as the last cells of a line.
trait CsvValue {
    const HEADER: &'static str = "property,time,value";

    fn write(&self, out: &mut impl Write) -> io::Result<()>;
}

impl CsvValue for f64 {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(Exact(*self).format(&mut zmij::Buffer::new()).as_bytes())
    }
}

impl CsvValue for bool {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(if *self { b"true" } else { b"false" })
    }
}

impl CsvValue for RobustnessInterval {
    const HEADER: &'static str = "property,time,lower,upper";

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.lower.write(out)?;
        out.write_all(b",")?;
        self.upper.write(out)
    }
}
