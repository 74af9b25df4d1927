//! `mstlo check`: does each property hold?

mod blocks;
mod json;
mod judge;
mod junit;
mod ledger;
pub mod outcome;
pub mod prose;
mod vacuity;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};

pub use outcome::Status;

use crate::args::{CheckArgs, Format};
use crate::spec::{self, Spec};
use mstlo_logs::text::quoted;
use outcome::LogOutcome;

/// Logs smaller than this, all told, are checked before a progress bar could be read.
const PROGRESS_FROM_BYTES: u64 = 16 << 20;

pub fn check(args: &CheckArgs) -> Result<Status> {
    let (file, paths) = spec::split_files(&args.files, &args.spec)?;
    if paths
        .iter()
        .filter(|path| mstlo_logs::is_stdin(path))
        .count()
        > 1
    {
        bail!("standard input can be read only once");
    }
    if let Some(report) = &args.report {
        check_report_path(report)?;
    }
    let spec = Spec::load(file, &args.spec)?;
    // A spec that is too large is one error, not one for each log.
    judge::Judge::new(&spec, args)?;
    let logs = check_in_parallel(&spec, args, paths)?;

    logs.iter().for_each(|log| tell_problems(&spec, log));
    let mut out = BufWriter::new(io::stdout().lock());
    let written = match args.format {
        Format::Text => prose::write(&mut out, &spec, &logs),
        Format::Json => json::write(&mut out, &spec, &logs),
        Format::Junit => junit::write(&mut out, &spec, &logs),
    };
    crate::ignoring_closed_pipe(written.and_then(|()| out.flush()))?;
    if let Some(report) = &args.report {
        let page = crate::report::Page {
            spec: &spec,
            logs: &logs,
        };
        fs::write(report, page.to_string())
            .with_context(|| format!("cannot write the report to {}", report.display()))?;
    }
    Ok(outcome::overall(&logs))
}

/// Fails early, and keeps `--report *.csv` from overwriting a log.
fn check_report_path(path: &Path) -> Result<()> {
    let is_html = |extension: &std::ffi::OsStr| {
        extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm")
    };
    if path.is_file() && !path.extension().is_some_and(is_html) {
        bail!(
            "--report would overwrite {}, which is not an .html file",
            path.display()
        );
    }
    match path.parent() {
        Some(folder) if folder != Path::new("") && !folder.is_dir() => {
            bail!(
                "cannot write the report: there is no folder {}",
                folder.display()
            )
        }
        _ => Ok(()),
    }
}

fn check_in_parallel(spec: &Spec, args: &CheckArgs, paths: &[PathBuf]) -> Result<Vec<LogOutcome>> {
    let bytes = paths
        .iter()
        .filter_map(|path| path.metadata().ok())
        .map(|file| file.len())
        .sum();
    let progress = if bytes < PROGRESS_FROM_BYTES {
        ProgressBar::hidden()
    } else {
        let template = "checking {wide_bar} {bytes} of {total_bytes}, {eta} left";
        ProgressBar::new(bytes).with_style(ProgressStyle::with_template(template)?)
    };
    let outcomes: Vec<_> = paths.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(path) = paths.get(index) else { break };
            outcomes[index]
                .get_or_init(|| judge::check_log(spec, args, path, paths.len(), &progress));
        }
    };
    let workers = thread::available_parallelism()
        .map_or(1, usize::from)
        .min(paths.len());
    thread::scope(|scope| {
        for _ in 1..workers {
            scope.spawn(work);
        }
        work();
    });
    progress.finish_and_clear();
    Ok(outcomes
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .collect())
}

fn tell_problems(spec: &Spec, log: &LogOutcome) {
    let name = &log.name;
    for warning in &log.warnings {
        crate::tell(format_args!("warning: {name}: {warning}"));
    }
    match &log.findings {
        Err(error) => crate::tell(format_args!("error: {name}: {error}")),
        Ok(findings) => {
            for (property, outcome) in spec.dag.properties.iter().zip(&findings.properties) {
                for warning in &outcome.warnings {
                    let property = quoted(&property.name);
                    crate::tell(format_args!("warning: {name}: in {property}, {warning}"));
                }
            }
        }
    }
}
