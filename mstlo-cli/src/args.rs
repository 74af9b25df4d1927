//! The command line.

use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use mstlo_check::{Options, Settings};

use crate::compile::CompileArgs;
use crate::inspect::InspectArgs;
use crate::log_args::LogArgs;
use crate::spec_args::{FormulaArg, SpecArgs, parse_value};
use crate::test::TestArgs;
use crate::watch::WatchArgs;

const EXAMPLES: &str = "\
Examples:
  mstlo check oven.stl bake.csv                   Does each property hold?
  mstlo check -e 'temperature < 250' bake.csv     The same, for one formula
  logger | mstlo run oven.stl -                   Verdicts from a live pipe
  mstlo test handshake.stl                        Do the spec's examples do what they say?
  mstlo inspect bake.csv                          How a log is read
  mstlo explain oven.stl                          What the spec reads, and how far it looks";

const CHECK_EXAMPLES: &str = "\
Examples:
  mstlo check oven.stl bake.csv --report bake.html
  mstlo check oven.stl logs/ --require-tested --format junit > results.xml
  mstlo check oven.stl logs/ --baseline last-week.json --format markdown
  mstlo check -e 'door -> F[0, 30s] !door' bake.parquet
  mstlo check -e 'G (door -> F (!door))' bake.csv
  mstlo check oven.stl export.txt --time Uptime --time-unit ms --set limit=240

Exit status:
  0  nothing is violated
  1  a property is violated, or a signal is older than --max-age
  2  an error, in any log
  3  nothing is violated, but some property is pending or has no decided row";

const RUN_EXAMPLES: &str = "\
Examples:
  mstlo run oven.stl bake.csv > robustness.csv
  tail -n +1 -f bake.csv | mstlo run oven.stl - --semantics EagerQualitative
  mstlo run -e 'F[0, 50ms] amps < 5' samples.csv --period 1ms --end truncate";

const TUNE_EXAMPLES: &str = "\
Examples:
  mstlo tune oven.stl bake.csv --only safe --find limit --between 100 300
  mstlo tune handshake.stl runs/ --find deadline --between 0s 1min --format json";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  mstlo explain oven.stl
  mstlo explain -e 'amps > 9 -> F[0, 50ms] amps < 5' --period 1ms --rust";

/// Checks logs against Signal Temporal Logic specs.
#[derive(Parser)]
#[command(name = "mstlo", bin_name = "mstlo", version, after_help = EXAMPLES)]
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
    /// Print alarms as JSON Lines, from the messages of many devices
    Watch(WatchArgs),
    /// Run the examples in specs, and say whether each does what it says
    Test(TestArgs),
    /// Find the value of a variable or a const at which the logs start to violate a property
    #[command(
        after_help = TUNE_EXAMPLES,
        override_usage = "mstlo tune [OPTIONS] <SPEC.stl | -e FORMULA> <LOG>... --find NAME --between LOW HIGH"
    )]
    Tune(TuneArgs),
    /// Show a spec's signals, horizons, state size and operators
    #[command(
        after_help = EXPLAIN_EXAMPLES,
        override_usage = "mstlo explain [OPTIONS] <SPEC.stl | -e FORMULA>"
    )]
    Explain(ExplainArgs),
    /// Show how a log is read: its format, times and signals
    Inspect(InspectArgs),
    /// Build specs into a static library, with headers for C and C++
    Compile(CompileArgs),
}

#[derive(Args)]
pub struct CheckArgs {
    /// The spec, then the logs, in any format that `inspect` reads, or folders of them; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The form of the results
    #[arg(long, default_value = "text", ignore_case = true)]
    pub format: Format,
    /// Also write a page that shows why each property held or failed
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Compare with the JSON of an earlier check; only a new violation makes the status 1
    #[arg(long, value_name = "OLD.json")]
    pub baseline: Option<PathBuf>,
    #[command(flatten)]
    pub flags: CheckFlags,
    #[command(flatten)]
    pub formula: FormulaArg,
}

/// The options of `check` that Python takes too.
#[derive(Parser)]
#[command(name = "check", about = None, no_binary_name = true, next_help_heading = None)]
pub struct CheckFlags {
    #[command(flatten)]
    pub at: AtArg,
    /// How many violations of a property to list; the worst is always among them
    /// [default: 20 in text, else 1000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_violations: Option<u32>,
    /// Exit with status 3 if no log tests some property
    #[arg(long)]
    pub require_tested: bool,
    /// Save the time of finding triggers, headroom, response times and measures
    #[arg(long)]
    pub verdicts_only: bool,
    #[command(flatten)]
    pub shared: SharedArgs,
}

#[derive(Args)]
pub struct TuneArgs {
    /// The spec, then the logs, or folders of them; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The variable or const to tune
    #[arg(long, value_name = "NAME")]
    pub find: String,
    /// Two numbers or times: at one the logs all hold, and at the other they do not
    #[arg(
        long,
        value_names = ["LOW", "HIGH"],
        num_args = 2,
        required = true,
        allow_hyphen_values = true,
        action = ArgAction::Set,
        value_parser = parse_value
    )]
    pub between: Vec<f64>,
    #[command(flatten)]
    pub at: AtArg,
    /// The form of the result
    #[arg(long, default_value = "text", ignore_case = true)]
    pub format: TuneFormat,
    #[command(flatten)]
    pub shared: SharedArgs,
    #[command(flatten)]
    pub formula: FormulaArg,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TuneFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct RunArgs {
    /// The spec, then the log, in any format that `inspect` reads; - is standard input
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
    /// Print spans of one value, which cover every instant, in place of verdicts at rows
    #[arg(long)]
    pub spans: bool,
    #[command(flatten)]
    pub shared: SharedArgs,
    #[command(flatten)]
    pub formula: FormulaArg,
}

#[derive(Args)]
pub struct AtArg {
    /// Which instants to judge
    #[arg(
        long,
        value_name = "WHERE",
        default_value = "every",
        ignore_case = true
    )]
    at: At,
}

/// What `check`, `run` and `tune` share.
#[derive(Args)]
pub struct SharedArgs {
    /// The logs are one run: several sensors, or parts in sequence
    #[arg(long)]
    pub merge: bool,
    /// While a pipe is silent, let time run on by this machine's clock, so that deadlines expire
    #[arg(long)]
    pub wall_clock: bool,
    /// Exit with status 2 if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// With --by, where each group's trace ends [default: own]
    #[arg(long, value_name = "WHERE", ignore_case = true, requires = "by")]
    group_end: Option<GroupEnd>,
    #[command(flatten)]
    pub spec: SpecArgs,
    #[command(flatten)]
    pub log: LogArgs,
}

impl SharedArgs {
    pub fn options(&self, at: &AtArg) -> Options {
        Options {
            at: match at.at {
                At::Every => mstlo_check::At::Every,
                At::Rows => mstlo_check::At::Rows,
                At::Start => mstlo_check::At::Start,
            },
            log: self.log.0.clone(),
            merge: self.merge,
            wall_clock: self.wall_clock,
            deny_warnings: self.deny_warnings,
            ..Options::default()
        }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.allow, settings.read) = (self.spec.allow.clone(), self.log.1.clone());
        match self.group_end {
            Some(GroupEnd::Log) => settings.group_end = mstlo_check::GroupEnd::Log,
            // The warning only asks the user to choose.
            Some(GroupEnd::Own) => settings.allow.push("group-ends-early".into()),
            None => {}
        }
        settings
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum GroupEnd {
    /// At its own last row, which suits runs
    Own,
    /// At the log's last row, which suits devices
    Log,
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
    pub formula: FormulaArg,
    #[command(flatten)]
    pub spec: SpecArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum At {
    /// Every instant, whether or not a row lies there
    Every,
    /// The rows alone
    Rows,
    /// The first row only
    Start,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
    /// A line for each log and property
    Csv,
    /// The summary and the failures, for the page of a CI job
    Markdown,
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
