//! Writes the lines of CSV.

use std::io::{self, Write};

use anyhow::Result;
use mstlo_logs::text::{Exact, csv_cell, printable};
use mstlo_logs::{Batch, TimeStyle};
use mstlo_runtime::RobustnessInterval;

use crate::engines::Level;
use crate::spec::Spec;

/// Monitors one trace, and prints what it finds.
pub trait Transcript: Sized {
    /// The names of a line's times, and of its values.
    const COLUMNS: [&'static str; 2];

    /// For a trace whose first row lies `lead` ticks before its stated time.
    fn new(spec: &Spec, oldest_open: bool, lead: i64) -> Result<Self>;

    fn add(&mut self, batch: &Batch, printer: &mut Printer<'_>) -> Result<()>;

    /// Holds the last row through `time`.
    fn advance(&mut self, time: i64, printer: &mut Printer<'_>) -> Result<()>;

    /// Prints whatever waits for more input.
    fn pause(&mut self, _printer: &mut Printer<'_>) {}

    /// Prints what is news of that, while the wall clock runs on.
    fn linger(&mut self, _printer: &mut Printer<'_>) {}

    fn finish(self, printer: &mut Printer<'_>) -> Result<()>;
}

/// How many bytes are gathered before they are written.
const BUFFER: usize = 32 << 10;

pub struct Printer<'a> {
    out: &'a mut dyn Write,
    lines: Vec<u8>,
    /// Each property's cell, with its comma.
    names: Vec<String>,
    /// The group's, if there are groups.
    group: Option<String>,
    has_header: bool,
    pub style: TimeStyle,
    /// After an error, nothing more is written.
    written: io::Result<()>,
}

impl<'a> Printer<'a> {
    pub fn new(spec: &Spec, out: &'a mut dyn Write, has_groups: bool) -> Self {
        Self {
            out,
            lines: Vec::new(),
            names: spec
                .properties()
                .map(|name| csv_cell(&printable(name)) + ",")
                .collect(),
            group: has_groups.then(String::new),
            has_header: false,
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
    pub fn start(&mut self, [times, values]: [&str; 2], style: TimeStyle) {
        self.style = style;
        if !std::mem::replace(&mut self.has_header, true) {
            let group = if self.group.is_some() { "group," } else { "" };
            self.lines
                .extend(format!("{group}property,{times},{values}\n").bytes());
        }
    }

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
pub trait Cells: Level + PartialEq {
    const NAMES: &'static str = "value";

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
    const NAMES: &'static str = "lower,upper";

    fn write(self, line: &mut Vec<u8>) {
        self.lower.write(line);
        line.push(b',');
        self.upper.write(line);
    }
}
