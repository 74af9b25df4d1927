//! The arguments that give the spec, and complete it.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use mstlo_check::SpecOptions;
use mstlo_runtime::Time;
use mstlo_spec::{Formula, Spec};

use crate::output::tell;

/// A formula that stands in for the spec's file.
#[derive(Args)]
#[command(next_help_heading = "The spec")]
pub struct FormulaArg {
    /// A formula in place of the spec, as a property named `formula`
    #[arg(short = 'e', long, allow_hyphen_values = true)]
    formula: Option<String>,
}

/// What a spec means.
#[derive(Args)]
#[command(next_help_heading = "The spec")]
pub struct SpecArgs {
    /// Set a $variable or a const to a number or a time; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    set: Vec<(String, f64)>,
    /// Judge only the properties that match; * is any text, and a family's name is all of it; may be repeated
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Take each row as one tick of this length, such as 10ms; the log then needs no time column
    #[arg(long, value_name = "DURATION", value_parser = parse_period)]
    period: Option<i64>,
    /// What becomes of instants whose windows reach past the end of the log
    #[arg(long, value_name = "MODE", default_value = "open", ignore_case = true)]
    end: End,
    /// Whether `p U q` needs p at the instant of q too
    #[arg(long, value_name = "MODE", default_value = "open", ignore_case = true)]
    until: Until,
    /// The most memory that a monitor's windows may take, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    state_limit: usize,
    /// Leave out the warnings or notes with this code, which ends each; may be repeated
    #[arg(long, value_name = "CODE", value_parser = parse_code)]
    pub allow: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum End {
    /// They stay undecided
    Open,
    /// Their windows are cut at the last row
    Truncate,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Until {
    /// It does not, unless the spec says `until closed`
    Open,
    /// It does
    Closed,
}

/// Where a command judges an implication that has an unbounded future operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judged {
    Everywhere,
    /// As a monitor does, which the spec has a note about.
    AtFirstRow,
}

impl SpecArgs {
    /// Applies the options to `spec`, and prints its warnings and notes. It gives the options that
    /// are left to complete it.
    pub fn prepare(&self, spec: &Spec, judged: Judged) -> Result<(Spec, SpecOptions)> {
        let mut options = self.options();
        let spec = options.take_consts(spec)?.only(&self.only)?;
        let is_dropped = |code: &str| {
            self.allow.iter().any(|allowed| allowed == code)
                || (code == "first-row-only" && judged == Judged::Everywhere)
        };
        for remarks in [spec.warnings(), spec.notes()].map(|it| it.without(is_dropped)) {
            if !remarks.is_empty() {
                tell(remarks);
            }
        }
        Ok((spec, options))
    }

    pub fn options(&self) -> SpecOptions {
        SpecOptions {
            set: self.set.clone(),
            period: self.period,
            end: match self.end {
                End::Open => mstlo_check::End::Open,
                End::Truncate => mstlo_check::End::Truncate,
            },
            until_closed: self.until == Until::Closed,
            state_limit: self.state_limit.saturating_mul(1 << 20),
        }
    }
}

impl FormulaArg {
    /// Takes the spec's file off the front of `files`, unless a formula stands in for it.
    pub fn split<'a>(&self, files: &'a [PathBuf]) -> Result<(Option<&'a Path>, &'a [PathBuf])> {
        let is_spec = |path: &Path| path.extension().is_some_and(|extension| extension == "stl");
        match (files, &self.formula) {
            ([first, ..], Some(_)) if is_spec(first) => bail!("give either a spec or -e, not both"),
            (logs, Some(_)) => Ok((None, logs)),
            ([first, rest @ ..], None)
                if !is_spec(first) && rest.iter().any(|path| is_spec(path)) =>
            {
                bail!("the spec goes before the log")
            }
            ([spec, logs @ ..], None) if !logs.is_empty() => Ok((Some(spec), logs)),
            _ => bail!("name a spec and then a log, or use -e 'FORMULA' LOG; - is standard input"),
        }
    }

    /// Reads the spec in `file`, or else the formula.
    pub fn read(&self, file: Option<&Path>) -> Result<Spec> {
        Ok(match file {
            Some(file) => Spec::load(file)?,
            None => Formula::parse(self.formula.as_deref().unwrap_or_default())?.into(),
        })
    }
}

fn parse_setting(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as name=value")?;
    let name = name.trim().trim_start_matches('$');
    Ok((name.into(), parse_value(value)?))
}

/// A number, or a time in seconds.
pub fn parse_value(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|it: &f64| !it.is_nan());
    let nanos = || mstlo_spec::parse_duration(text.trim()).ok();
    let value = number.or_else(|| Some(Time::from_nanos(nanos()?).as_secs_f64()));
    value.ok_or("the value must be a number or a time, such as 36.5 or 250ms")
}

fn parse_code(text: &str) -> Result<String> {
    mstlo_check::ensure_allowable(text).map(|()| text.into())
}

fn parse_period(text: &str) -> Result<i64, String> {
    match mstlo_spec::parse_duration(text) {
        Ok(nanos @ 1..) => Ok(nanos),
        Ok(_) => Err("the period must be above zero".into()),
        Err(errors) => Err(errors.iter().map(|error| error.message()).collect()),
    }
}
