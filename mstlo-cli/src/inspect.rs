//! `mstlo inspect`: how a log is read.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use mstlo_check::{Spec, SpecOptions};
use mstlo_logs::text::quoted;
use mstlo_logs::{Input, Request};

use crate::log_args::LogArgs;
use crate::output::{print, tell};

const EXAMPLES: &str = "\
Examples:
  mstlo inspect bake.csv
  mstlo inspect bake.csv --spec oven.stl
  mstlo inspect flight.ulg 'battery*voltage'
  mstlo inspect export.txt --header 12 --time '#2' --format json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct InspectArgs {
    /// A log in any format that `check` reads; - is standard input
    #[arg(value_name = "LOG")]
    log: PathBuf,
    /// List only the signals and topics whose names contain this; * stands for any text
    #[arg(value_name = "PATTERN")]
    pattern: Option<String>,
    /// Take the header, sheet and columns that a check of this spec would
    #[arg(long, value_name = "SPEC")]
    spec: Option<PathBuf>,
    /// As --spec, for a formula
    #[arg(short = 'e', long, allow_hyphen_values = true, conflicts_with = "spec")]
    formula: Option<String>,
    /// The form of the description
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    options: LogArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn inspect(args: &InspectArgs) -> Result<()> {
    let input = Input::path(&args.log);
    let name = input.name().to_owned();
    let pattern = args.pattern.as_deref().unwrap_or_default();
    // As from `inspect *.csv`. A pattern such as `odom` may well be a file's name too.
    let second = Path::new(pattern);
    let is_alike = second.extension().is_some() && second.extension() == args.log.extension();
    ensure!(
        !(is_alike && second.is_file()),
        "inspect reads one log at a time, and {} is a second",
        quoted(pattern)
    );
    let spec = match (&args.spec, &args.formula) {
        (Some(path), _) => Some(mstlo_spec::Spec::load(path)?),
        (_, Some(formula)) => Some(mstlo_spec::Spec::from_formula(
            formula.parse::<mstlo_spec::Formula>()?,
        )),
        _ => None,
    };
    let LogArgs(options, extra) = &args.options;
    let request = match spec {
        Some(spec) => Spec::new(&spec, &SpecOptions::default())?.request(options),
        None => Request {
            options: options.clone(),
            ..Request::default()
        },
    };
    let description = mstlo_logs::inspect_for(input, &request, extra, pattern);
    let description = description.context(name.clone())?;
    for warning in &description.coded_warnings {
        let code = warning.code();
        tell(format_args!("warning: {name}: {warning} [{code}]"));
    }
    print(&match args.format {
        Format::Text => description.to_string(),
        Format::Json => mstlo_check::safe_json(&description.to_json()),
    })
}
