//! The results of a check, and their forms.

use std::io::{self, Write};
use std::sync::Arc;

use anyhow::{Context, Result};
use mstlo_logs::{Hint, Warning};

use crate::options::{Options, Settings};
use crate::outcome::{LogOutcome, Status};
use crate::render::baseline::{Baseline, Comparison};
use crate::render::overall::Overall;
use crate::render::{json, junit, messages, tables, text};
use crate::report::{self, CheckCommand, Recordings};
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
    spec: Arc<Spec>,
    max_listed: Option<usize>,
    logs: Vec<LogOutcome>,
    /// For each of `logs`.
    recordings: Vec<Option<Recordings>>,
    requires_tested: bool,
    was_stopped: bool,
    command: CheckCommand,
    comparison: Option<Comparison>,
}

impl Results {
    /// Leaves out the warnings and notes that are allowed, and denies the others if that is asked.
    pub(crate) fn new(
        spec: Arc<Spec>,
        options: &Options,
        settings: &Settings,
        mut logs: Vec<LogOutcome>,
        recordings: Vec<Option<Recordings>>,
    ) -> Self {
        // It gives the texts of the warnings that are left.
        let sift = |warnings: &mut Vec<Warning>, notes: &mut Vec<Warning>| {
            notes.retain(|note| !settings.allows(note.code()));
            warnings.retain(|warning| !settings.allows(warning.code()));
            Vec::from_iter(warnings.iter().map(Warning::to_string))
        };
        for log in &mut logs {
            log.warnings = sift(&mut log.coded_warnings, &mut log.notes);
            let Ok(findings) = &mut log.findings else {
                continue;
            };
            let mut has_warning = spec.has_warning(settings) || !log.warnings.is_empty();
            for outcome in &mut findings.properties {
                outcome.warnings = sift(&mut outcome.coded_warnings, &mut outcome.notes);
                has_warning |= !outcome.warnings.is_empty();
            }
            log.denied = options.deny_warnings && has_warning;
        }
        Self {
            spec,
            max_listed: options.max_violations,
            logs,
            recordings,
            requires_tested: settings.require_tested,
            was_stopped: false,
            command: CheckCommand::default(),
            comparison: None,
        }
    }

    /// Makes every form say that the input was ended early, as by Ctrl-C.
    pub fn mark_stopped(&mut self) {
        self.was_stopped = true;
    }

    /// Makes the forms list what differs from `baseline`. A violation that it has too no longer
    /// counts towards the [`status`](Self::status).
    pub fn compare(&mut self, baseline: &Baseline) {
        self.comparison = Some(baseline.compare(&self.logs));
    }

    /// Gives the report the words of a command that repeats the check, without its logs, `--only`
    /// and `--report`. It shows how to draw a result that it has no room for.
    #[doc(hidden)]
    pub fn set_command(&mut self, words: Vec<String>) {
        self.command = CheckCommand(words);
    }

    fn overall(&self) -> Overall<'_> {
        Overall {
            spec: &self.spec,
            logs: &self.logs,
            was_stopped: self.was_stopped,
            comparison: self.comparison.as_ref(),
            requires_tested: self.requires_tested,
        }
    }

    /// The greatest status of any log. Under [`Settings::require_tested`], it is no better than
    /// undecided if no log tested some property.
    pub fn status(&self) -> Status {
        self.overall().status()
    }

    /// The spec that was checked.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// An entry for each log in the order given, or for each of its groups.
    pub fn logs(&self) -> &[LogOutcome] {
        &self.logs
    }

    /// The notes, warnings and errors, a line each. The text leaves them out.
    pub fn messages(&self) -> Vec<String> {
        Vec::from_iter(self.coded_messages().iter().map(Warning::to_string))
    }

    /// The same lines as values, with their codes, for a front end that words options its own way.
    pub fn coded_messages(&self) -> Vec<Warning> {
        messages::messages(&self.logs)
    }

    /// As [`messages`](Self::messages), but of more than ten logs, each kind of warning or note is
    /// given once, with a count.
    pub fn brief_messages(&self) -> Vec<String> {
        let lines = messages::brief_messages(&self.logs);
        lines.iter().map(Warning::to_string).collect()
    }

    /// Writes the results.
    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<()> {
        let all = &self.overall();
        match format {
            Format::Text => self.write_text(out, &|flag| flag.to_string()),
            Format::Json => json::write(out, all),
            Format::Junit => junit::write(out, all),
        }
    }

    /// The results in words.
    pub fn text(&self) -> String {
        written(|out| self.write(Format::Text, out))
    }

    /// As [`text`](Self::text), for a front end that has its own `word` for each option.
    pub fn text_worded(&self, word: &dyn Fn(Hint) -> String) -> String {
        written(|out| self.write_text(out, word))
    }

    fn write_text(&self, out: &mut impl Write, word: &dyn Fn(Hint) -> String) -> io::Result<()> {
        let max_listed = self.max_listed.unwrap_or(TEXT_VIOLATIONS);
        text::write(out, &self.overall(), max_listed, word)
    }

    /// The results as JSON.
    pub fn json(&self) -> String {
        written(|out| self.write(Format::Json, out))
    }

    /// The results as JUnit XML.
    pub fn junit(&self) -> String {
        written(|out| self.write(Format::Junit, out))
    }

    /// The results as CSV: a line for each log and property.
    pub fn csv(&self) -> String {
        written(|out| tables::write_csv(out, &self.overall()))
    }

    /// The summary and the failures as Markdown, for the page of a CI job.
    pub fn markdown(&self) -> String {
        written(|out| tables::write_markdown(out, &self.overall()))
    }

    /// One page that shows why each property held or failed. It needs the option `keep_rows`.
    pub fn html(&self) -> Result<String> {
        let recordings: Option<Vec<_>> = self.recordings.iter().map(Option::as_ref).collect();
        let recordings = recordings.context("a report needs the rows: check with `keep_rows`")?;
        report::page(&self.overall(), &recordings, &self.command)
    }
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("memory takes any bytes");
    String::from_utf8(bytes).expect("every format is UTF-8")
}
