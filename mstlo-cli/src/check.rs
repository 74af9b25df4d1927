//! `mstlo check`: does each property hold?

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use mstlo_check::{Baseline, Check, Format, Options, Results, Settings, Spec, SpecOptions, Status};
use mstlo_logs::display_name;

use crate::args::{self, CheckArgs, CheckFlags};
use crate::inputs::{inputs, is_pipe, logs_under, stoppable};
use crate::output::{ignoring_closed_pipe, print, stdout, tell};
use crate::spec_args::Judged;
use crate::stop::Stop;

/// Logs that are fewer, and smaller all told, are checked before a progress bar could be read.
const PROGRESS_FROM_LOGS: usize = 20;
const PROGRESS_FROM_BYTES: u64 = 16 << 20;

/// What the options of `mstlo check` say.
#[derive(Clone)]
pub struct CheckOptions {
    /// What completes the spec.
    pub spec: SpecOptions,
    /// Patterns for the properties to judge. With none, all are.
    pub only: Vec<String>,
    /// How the logs are read and judged.
    pub check: Options,
    /// The newer options of that.
    pub settings: Settings,
}

impl CheckOptions {
    /// `spec` with its constants set, and with only the properties to judge. Call it once, and
    /// then complete the spec with the options that are left in [`spec`](Self::spec).
    pub fn prepare(&mut self, spec: &mstlo_spec::Spec) -> Result<mstlo_spec::Spec> {
        Ok(self.spec.take_consts(spec)?.only(&self.only)?)
    }
}

/// Reads options of `mstlo check`, such as `--max-age=5s`, with no spec or log among them.
pub fn parse_check(words: &[String]) -> Result<CheckOptions, clap::Error> {
    CheckFlags::try_parse_from(words).map(|flags| options(&flags))
}

/// The definition of the options that [`parse_check`] reads.
pub fn check_command() -> clap::Command {
    CheckFlags::command()
}

fn options(flags: &CheckFlags) -> CheckOptions {
    let mut settings = flags.shared.settings();
    settings.require_tested = flags.require_tested;
    settings.verdicts_only = flags.verdicts_only;
    CheckOptions {
        spec: flags.shared.spec.options(),
        only: flags.shared.spec.only.clone(),
        settings,
        check: Options {
            max_violations: flags.max_violations.map(|max| max as usize),
            ..flags.shared.options(&flags.at)
        },
    }
}

/// `words` is the whole command line.
pub fn check(args: &CheckArgs, words: &[OsString]) -> Result<Status> {
    let CheckOptions {
        mut check,
        settings,
        ..
    } = options(&args.flags);
    let (file, paths) = args.formula.split(&args.files)?;
    let command = repeating(words, if args.flags.shared.merge { &[] } else { paths });
    let paths = &logs_under(paths)?;
    let mut inputs = inputs(paths)?;
    args.report.as_deref().map(check_report_path).transpose()?;
    let baseline = args.baseline.as_deref().map(read_baseline).transpose()?;
    let spec = args.formula.read(file)?;
    let (spec, completion) = args.flags.shared.spec.prepare(&spec, Judged::Everywhere)?;
    let spec = Spec::new(&spec, &completion)?;

    let progress = progress_bar(paths)?;
    let (shown, is_text) = (progress.clone(), args.format == args::Format::Text);
    check.on_progress = Some(Arc::new(move |bytes| shown.inc(bytes)));
    check.on_alarm = Some(Arc::new(move |line| match is_text {
        // A fault of the output shows when the results are written.
        true => print(&(line + "\n")).unwrap_or_default(),
        false => tell(line),
    }));
    check.keep_rows = args.report.is_some();
    if is_text && !check.keep_rows {
        check.max_violations = check.max_violations.or(Format::Text.usual_violations());
    }
    let check = Check::with_settings(spec, check, settings)?;
    // A pipe may never end, and cannot be read again. Files can, so a signal just ends the process.
    let has_pipe = paths.iter().any(|path| is_pipe(path));
    let stop = has_pipe.then(Stop::catch).transpose()?;
    for (input, path) in inputs.iter_mut().zip(paths) {
        if let Some(stop) = stop.as_ref().filter(|_| is_pipe(path)) {
            *input = stoppable(path, stop);
        }
    }
    let mut results = check.logs(inputs, &|| false)?;
    progress.finish_and_clear();
    if stop.as_ref().is_some_and(Stop::has_come) {
        results.mark_stopped();
    }
    baseline.inspect(|baseline| results.compare(baseline));

    results.brief_messages().iter().for_each(tell);
    let mut out = stdout();
    let written = match args.format {
        args::Format::Text => results.write(Format::Text, &mut out),
        args::Format::Json => results.write(Format::Json, &mut out),
        args::Format::Junit => results.write(Format::Junit, &mut out),
        args::Format::Csv => out.write_all(results.csv().as_bytes()),
        args::Format::Markdown => out.write_all(results.markdown().as_bytes()),
    };
    ignoring_closed_pipe(written.and_then(|()| out.flush()))?;
    if let Some(report) = &args.report {
        results.set_command(command);
        write_report(&results, report)?;
    }
    stop.as_ref().map(Stop::raise).transpose()?;
    Ok(results.status())
}

/// The words of a command line, without `logs` and the options that choose what is written.
fn repeating(words: &[OsString], logs: &[PathBuf]) -> Vec<String> {
    let (mut kept, mut words) = (vec!["mstlo".to_owned()], words.iter().skip(1));
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let name = text.split('=').next().unwrap_or_default();
        if ["--report", "--format", "--baseline", "--only"].contains(&name) {
            (name == text).then(|| words.next());
        } else if !logs.iter().any(|log| log.as_os_str() == word) {
            kept.push(text.into());
        }
    }
    kept
}

fn read_baseline(path: &Path) -> Result<Baseline> {
    let text = fs::read_to_string(path).context("cannot read the baseline");
    (text.and_then(|text| Baseline::parse(&text))).with_context(|| display_name(path))
}

/// Writes the report on `results`. It overwrites no file but a page.
pub fn write_report(results: &Results, path: &Path) -> Result<()> {
    check_report_path(path)?;
    fs::write(path, results.html()?)
        .with_context(|| format!("cannot write the report to {}", path.display()))
}

/// Keeps `--report *.csv` from overwriting a log.
fn check_report_path(path: &Path) -> Result<()> {
    let is_html = |extension: &std::ffi::OsStr| {
        extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm")
    };
    if path.is_file() && !path.extension().is_some_and(is_html) {
        let path = path.display();
        bail!("--report would overwrite {path}, which is not an .html file");
    }
    if let Some(folder) = path
        .parent()
        .filter(|it| *it != Path::new("") && !it.is_dir())
    {
        let folder = folder.display();
        bail!("cannot write the report: there is no folder {folder}");
    }
    Ok(())
}

fn progress_bar(paths: &[PathBuf]) -> Result<ProgressBar> {
    let files = paths.iter().filter_map(|path| path.metadata().ok());
    let bytes = files.map(|file| file.len()).sum();
    if paths.len() < PROGRESS_FROM_LOGS && bytes < PROGRESS_FROM_BYTES {
        return Ok(ProgressBar::hidden());
    }
    let template = "checking {wide_bar} {bytes} of {total_bytes}, {eta} left";
    Ok(ProgressBar::new(bytes).with_style(ProgressStyle::with_template(template)?))
}
