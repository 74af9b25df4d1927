//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use mstlo_logs::LogOptions;

const EXAMPLES: &str = "\
Examples:
  mstlo check oven.stl bake.csv                   Does each property hold?
  mstlo check -e 'temperature < 250' bake.csv     The same, for one formula
  logger | mstlo run oven.stl -                   Verdicts from a live pipe
  mstlo explain oven.stl                          What the spec reads, and how far it looks";

const CHECK_EXAMPLES: &str = "\
Examples:
  mstlo check oven.stl bake.csv --report bake.html
  mstlo check oven.stl logs/*.csv.gz --format junit > results.xml
  mstlo check -e 'door -> F[0, 30s] !door' bake.parquet
  mstlo check -e 'G (door -> F (!door))' bake.csv --end truncate
  mstlo check oven.stl export.txt --time Uptime --time-unit ms --set limit=240

Exit status:
  0  nothing is violated
  1  a property is violated
  2  an error, in any log
  3  nothing is violated, but some property has no decided row";

const RUN_EXAMPLES: &str = "\
Examples:
  mstlo run oven.stl bake.csv > robustness.csv
  tail -n +1 -f bake.csv | mstlo run oven.stl - --semantics EagerQualitative
  mstlo run -e 'F[0, 50ms] amps < 5' samples.csv --period 1ms --end truncate";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  mstlo explain oven.stl
  mstlo explain -e 'amps > 9 -> F[0, 50ms] amps < 5' --period 1ms --rust";

/// Checks logs against Signal Temporal Logic specs.
#[derive(Parser)]
#[command(name = "mstlo", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say whether each property holds, and where it does not
    #[command(
        after_help = CHECK_EXAMPLES,
        override_usage = "mstlo check [OPTIONS] <SPEC.stl | -e FORMULA> <LOG>..."
    )]
    Check(CheckArgs),
    /// Print verdicts as CSV, as they come
    #[command(
        after_help = RUN_EXAMPLES,
        override_usage = "mstlo run [OPTIONS] <SPEC.stl | -e FORMULA> <LOG>"
    )]
    Run(RunArgs),
    /// Show a spec's signals, horizons, state size and operators
    #[command(
        after_help = EXPLAIN_EXAMPLES,
        override_usage = "mstlo explain [OPTIONS] <SPEC.stl | -e FORMULA>"
    )]
    Explain(ExplainArgs),
}

#[derive(Args)]
pub struct CheckArgs {
    /// The spec, then the logs: CSV, TSV, JSON Lines or Parquet, gzipped or not; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Which rows to judge
    #[arg(long, value_name = "ROWS", default_value = "every", ignore_case = true)]
    pub at: At,
    /// The form of the results
    #[arg(long, default_value = "text", ignore_case = true)]
    pub format: Format,
    /// Also write a page that shows why each property held or failed
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// How many violations of a property to list; the worst is always among them
    /// [default: 20 in text, else 1000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_violations: Option<u32>,
    #[command(flatten)]
    pub spec: SpecOptions,
    #[command(flatten)]
    pub log: LogOptions,
}

#[derive(Args)]
pub struct RunArgs {
    /// The spec, then the log: CSV, TSV, JSON Lines or Parquet, gzipped or not; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// What is reported, and when
    #[arg(
        long,
        value_name = "NAME",
        default_value = "DelayedQuantitative",
        ignore_case = true
    )]
    pub semantics: SemanticsName,
    /// With Rosi, print after each row only each property's oldest open interval, not all of them
    #[arg(long)]
    pub oldest_open: bool,
    #[command(flatten)]
    pub spec: SpecOptions,
    #[command(flatten)]
    pub log: LogOptions,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// The spec
    #[arg(
        value_name = "FILE",
        required_unless_present = "formula",
        conflicts_with = "formula"
    )]
    pub file: Option<PathBuf>,
    /// Print the generated Rust instead
    #[arg(long)]
    pub rust: bool,
    #[command(flatten)]
    pub spec: SpecOptions,
}

/// What to check, and what it means.
#[derive(Args)]
#[command(next_help_heading = "The spec")]
pub struct SpecOptions {
    /// A formula in place of the spec, as a property named `formula`
    #[arg(short = 'e', long, allow_hyphen_values = true)]
    pub formula: Option<String>,
    /// Set a $variable; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    pub set: Vec<(String, f64)>,
    /// Take each row as one tick of this length, such as 10ms; the log then needs no time column
    #[arg(long, value_name = "DURATION", value_parser = parse_period)]
    pub period: Option<i64>,
    /// What becomes of rows whose windows reach past the end of the log
    #[arg(long, value_name = "MODE", default_value = "open", ignore_case = true)]
    pub end: End,
    /// Whether `p U q` needs p at the instant of q too
    #[arg(long, value_name = "MODE", default_value = "open", ignore_case = true)]
    pub until: Until,
    /// The most memory that a monitor's windows may take, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    pub state_limit: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum At {
    /// Every row
    Every,
    /// The first row only
    Start,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum End {
    /// They stay undecided
    Open,
    /// Their windows are cut at the last row
    Truncate,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Until {
    /// It does not, unless the spec says `until closed`
    Open,
    /// It does
    Closed,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "verbatim")]
pub enum SemanticsName {
    /// Robustness, once the horizon has passed
    #[value(alias = "delayed-quantitative")]
    DelayedQuantitative,
    /// True or false, once the horizon has passed
    #[value(alias = "delayed-qualitative")]
    DelayedQualitative,
    /// True or false, as soon as it is decided
    #[value(alias = "eager-qualitative")]
    EagerQualitative,
    /// Bounds on the robustness, after every row
    Rosi,
}

fn parse_setting(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as name=value")?;
    let value = value
        .trim()
        .parse()
        .ok()
        .filter(|value: &f64| !value.is_nan());
    let name = name.trim().trim_start_matches('$');
    Ok((
        name.into(),
        value.ok_or("the value must be a number, such as 36.5")?,
    ))
}

fn parse_period(text: &str) -> Result<i64, String> {
    match mstlo_spec::parse_duration(text) {
        Ok(nanos @ 1..) => Ok(nanos),
        Ok(_) => Err("the period must be above zero".into()),
        Err(errors) => Err(errors.iter().map(|error| error.message()).collect()),
    }
}
