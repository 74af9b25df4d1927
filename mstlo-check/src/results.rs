//! The results of a check, and their forms.

use std::io::{self, Write};
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::outcome::{self, LogOutcome, Status};
use crate::render::{json, junit, prose};
use crate::report::{self, Recording};
use crate::spec::Spec;

/// How many violations of a property the text lists, unless the options say.
const TEXT_VIOLATIONS: usize = 20;

/// A form of the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// For people.
    #[default]
    Text,
    /// For programs.
    Json,
    /// JUnit XML: a suite for each log, and a case for each property.
    Junit,
}

impl Format {
    /// How many violations of a property it lists by default, if that is not all that are kept.
    pub fn usual_violations(self) -> Option<usize> {
        (self == Self::Text).then_some(TEXT_VIOLATIONS)
    }
}

/// What became of some logs.
pub struct Results {
    pub(crate) spec: Arc<Spec>,
    pub(crate) max_listed: Option<usize>,
    pub(crate) logs: Vec<LogOutcome>,
    /// For each of `logs`.
    pub(crate) recordings: Vec<Option<Recording>>,
}

impl Results {
    /// The greatest status of any log.
    pub fn status(&self) -> Status {
        outcome::overall(&self.logs)
    }

    /// The spec that was checked.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// An entry for each log in the order given, or for each of its groups.
    pub fn logs(&self) -> &[LogOutcome] {
        &self.logs
    }

    /// The warnings and errors, a line each. The text leaves them out.
    pub fn messages(&self) -> Vec<String> {
        prose::messages(&self.logs)
    }

    /// Writes the results.
    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<()> {
        let (spec, logs) = (&self.spec, &self.logs);
        match format {
            Format::Text => {
                prose::write(out, spec, logs, self.max_listed.unwrap_or(TEXT_VIOLATIONS))
            }
            Format::Json => json::write(out, spec, logs),
            Format::Junit => junit::write(out, spec, logs),
        }
    }

    /// The results in words.
    pub fn text(&self) -> String {
        self.written(Format::Text)
    }

    /// The results as JSON.
    pub fn json(&self) -> String {
        self.written(Format::Json)
    }

    /// The results as JUnit XML.
    pub fn junit(&self) -> String {
        self.written(Format::Junit)
    }

    /// One page that shows why each property held or failed. It needs the option `keep_rows`.
    pub fn html(&self) -> Result<String> {
        let recordings: Option<Vec<_>> = self.recordings.iter().map(Option::as_ref).collect();
        let recordings = recordings.context("a report needs the rows: check with `keep_rows`")?;
        report::page(&self.spec, &self.logs, &recordings)
    }

    fn written(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes)
            .expect("memory takes any bytes");
        String::from_utf8(bytes).expect("every format is UTF-8")
    }
}
