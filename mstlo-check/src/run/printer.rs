//! Writes the lines of CSV.

use std::io::{self, Write};

use anyhow::Result;
use mstlo_logs::text::{Exact, csv_cell, printable};
use mstlo_logs::{Batch, TimeStyle, Warning};
use mstlo_runtime::RobustnessInterval;

use super::refusals::Refusal;
use crate::engines::ColumnValue;
use crate::feed::Cohort;
use crate::spec::Spec;

/// Makes the transcript of a cohort, given whether RoSI prints only the oldest open intervals, and
/// how many ticks the first row lies before its stated time.
pub type NewTranscript = fn(&Cohort, bool, i64) -> Result<Box<dyn Transcript>>;

/// Monitors one cohort of properties on one trace, and prints what it finds.
pub trait Transcript {
    /// Comes before the steps of a batch.
    fn begin(&mut self, batch: &Batch);

    fn step(&mut self, batch: &Batch, row: usize, printer: &mut Printer<'_>);

    /// Holds the last row through `time`.
    fn advance(&mut self, time: i64, printer: &mut Printer<'_>);

    /// Prints whatever waits for more input.
    fn pause(&mut self, _printer: &mut Printer<'_>) {}

    /// As the wall clock runs on, prints what has changed or has waited long.
    fn linger(&mut self, _printer: &mut Printer<'_>) {}

    fn finish(&mut self, printer: &mut Printer<'_>);

    /// The properties that have refused a row since the last call.
    fn refusals(&mut self) -> Vec<Refusal>;

    /// A warning that has come up since the last call.
    fn warning(&mut self) -> Option<Warning>;
}

/// How many bytes are gathered before they are written.
const BUFFER: usize = 32 << 10;

pub struct Printer<'a> {
    out: &'a mut dyn Write,
    lines: Vec<u8>,
    /// Each property's cell, with its comma.
    names: Vec<String>,
    /// The group's cell, if there are groups.
    group: Option<String>,
    /// The first line, until it is printed.
    header: Option<String>,
    pub style: TimeStyle,
    /// After an error, nothing more is written.
    written: io::Result<()>,
}

impl<'a> Printer<'a> {
    pub fn new(spec: &Spec, out: &'a mut dyn Write, columns: &str, has_groups: bool) -> Self {
        let group = if has_groups { "group," } else { "" };
        Self {
            out,
            lines: Vec::new(),
            names: spec
                .properties()
                .map(|name| csv_cell(&printable(name)) + ",")
                .collect(),
            group: has_groups.then(String::new),
            header: Some(format!("{group}{columns}\n")),
            style: TimeStyle::Seconds,
            written: Ok(()),
        }
    }

    pub fn is_open(&self) -> bool {
        self.written.is_ok()
    }

    pub fn start_group(&mut self, group: &str) {
        self.group = Some(csv_cell(group) + ",");
    }

    /// Prints the header, the first time.
    pub fn start(&mut self, style: TimeStyle) {
        self.style = style;
        self.lines
            .extend(self.header.take().unwrap_or_default().bytes());
    }

    /// Prints a verdict of a property, by its index in the whole spec.
    #[inline]
    pub fn line<const N: usize>(&mut self, property: usize, times: [i64; N], value: impl Cells) {
        if let Some(group) = &self.group {
            self.lines.extend(group.as_bytes());
        }
        self.lines.extend(self.names[property].as_bytes());
        for time in times {
            write!(self.lines, "{},", self.style.plain(time)).expect("memory takes any bytes");
        }
        value.write(&mut self.lines);
        self.lines.push(b'\n');
        if self.lines.len() >= BUFFER {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.is_open() {
            self.written = self
                .out
                .write_all(&self.lines)
                .and_then(|()| self.out.flush());
        }
        self.lines.clear();
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.written
    }
}

/// A verdict's value, as the last cells of a line.
pub trait Cells: ColumnValue + PartialEq {
    fn write(self, line: &mut Vec<u8>);
}

impl Cells for f64 {
    fn write(self, line: &mut Vec<u8>) {
        line.extend(Exact(self).format(&mut zmij::Buffer::new()).as_bytes());
    }
}

impl Cells for bool {
    fn write(self, line: &mut Vec<u8>) {
        line.extend(if self { "true" } else { "false" }.as_bytes());
    }
}

impl Cells for RobustnessInterval {
    fn write(self, line: &mut Vec<u8>) {
        self.lower.write(line);
        line.push(b',');
        self.upper.write(line);
    }
}
