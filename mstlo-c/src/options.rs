//! What a library is built from, and how.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use mstlo_spec::plan::Footprint;

/// The arguments of `mstlo compile`.
#[derive(Args, Clone, Debug)]
#[group(skip)]
pub struct Options {
    /// The specs. Each needs a `period` or a `min_gap`
    #[arg(value_name = "SPEC.stl", required = true)]
    pub(crate) specs: Vec<PathBuf>,
    /// The folder for the library and the headers
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    pub(crate) out: PathBuf,
    /// The library is libNAME.a [default: the first spec's name]
    #[arg(long)]
    pub(crate) name: Option<String>,
    /// Rust's name for the target, such as thumbv7em-none-eabihf [default: this machine]
    #[arg(long, value_name = "TRIPLE")]
    pub(crate) target: Option<String>,
    /// What the monitors report, and when
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub(crate) semantics: Semantics,
    /// Report stretches of one value, in place of rows
    #[arg(long)]
    pub(crate) spans: bool,
    /// Report only where a violation begins and ends
    #[arg(long, conflicts_with = "spans")]
    pub(crate) alarms: bool,
    /// Rows bring their own times even with a period: `step` in place of `tick`
    #[arg(long)]
    pub(crate) stamped: bool,
    /// Goes before each spec's name, in its header's name and in all that it declares
    #[arg(long, value_name = "TEXT")]
    pub(crate) prefix: Option<String>,
    /// What to optimise for [default: size on bare metal, else speed]
    #[arg(long, value_enum, ignore_case = true, value_name = "GOAL")]
    pub(crate) optimize: Option<Goal>,
    /// Fail if a spec has a warning
    #[arg(long)]
    pub(crate) deny_warnings: bool,
    /// Keep Cargo's files here, which makes the next build quicker [default: a temporary folder]
    #[arg(long, value_name = "DIR")]
    pub(crate) build_dir: Option<PathBuf>,
    /// Write a rule for Make to this file, which names the specs and the files that they use
    #[arg(long, value_name = "FILE")]
    pub(crate) depfile: Option<PathBuf>,
    /// The Cargo to run, with the rustc beside it [default: the one on PATH]
    #[arg(long, value_name = "PATH")]
    pub(crate) cargo: Option<PathBuf>,
}

/// Each has the name of its type in the runtime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[value(rename_all = "verbatim")]
pub(crate) enum Semantics {
    /// Robustness, once the horizon has passed
    #[default]
    #[value(alias = "delayed-quantitative")]
    DelayedQuantitative,
    /// True or false, once the horizon has passed
    #[value(alias = "delayed-qualitative")]
    DelayedQualitative,
    /// True or false, as soon as it is decided
    #[value(alias = "eager-qualitative")]
    EagerQualitative,
    /// Bounds on the robustness, whenever they are asked for
    Rosi,
}

impl Semantics {
    pub fn footprint(self) -> Footprint {
        match self {
            Self::DelayedQuantitative => Footprint::Robustness,
            Self::DelayedQualitative => Footprint::Boolean,
            Self::EagerQualitative => Footprint::Eager,
            Self::Rosi => Footprint::Intervals,
        }
    }
}

/// Each has the name of its type in the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Rows,
    Spans,
    Alarms,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Goal {
    Speed,
    Size,
}

impl Options {
    pub(crate) fn form(&self) -> Form {
        match (self.spans, self.alarms) {
            (true, _) => Form::Spans,
            (_, true) => Form::Alarms,
            _ => Form::Rows,
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.form() == Form::Rows || self.semantics != Semantics::Rosi,
            "Rosi reports neither spans nor alarms; choose another semantics"
        );
        ensure!(
            !self.alarms || self.semantics != Semantics::DelayedQuantitative,
            "alarms need a Boolean semantics; choose EagerQualitative or DelayedQualitative"
        );
        if let Some(name) = &self.name {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+.".contains(c);
            ensure!(
                !name.is_empty() && name.chars().all(is_plain),
                "{name:?} cannot name a library; use letters, digits, `_`, `-`, `+` and `.`"
            );
        }
        if let Some(prefix) = &self.prefix {
            ensure!(
                prefix
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || c == '_'),
                "the prefix {prefix:?} cannot start a C name; use letters, digits and `_`"
            );
        }
        Ok(())
    }
}
