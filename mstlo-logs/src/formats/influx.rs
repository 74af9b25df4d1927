//! InfluxDB's CSV: a table for each series, under annotations and a header of its own.

use anyhow::{Result, bail};

use super::lines::{Lines, MAX_LINE, Position};
use super::split::Splitter;
use crate::cells::Cell;
use crate::context::Context;
use crate::error::refuse;
use crate::event::Outbox;
use crate::table::{Format, Next, PREVIEW_ROWS, Preview, Table, skip_cut_off};
use crate::text::{count, quoted};

const DELIMITERS: &[u8] = b",;\t";

/// How many lines may be above the first header.
const MAX_ANNOTATIONS: u64 = 8;

/// The rows of all the tables. Its columns are those that any has had so far.
pub struct Influx {
    lines: Lines,
    splitter: Splitter,
    format: Format,
    outbox: Outbox,
    preview: Preview,
    columns: Vec<String>,
    /// For each column, its place in the current table.
    places: Vec<Option<usize>>,
    width: usize,
    /// The current table says why the query failed.
    is_error: bool,
    number: u64,
}

/// Whether a line starts with an empty cell and then these, however a spreadsheet has saved it.
fn starts_with(line: &[u8], names: [&str; 2]) -> bool {
    let mut cells = line.split(|byte| DELIMITERS.contains(byte));
    ["", names[0], names[1]].iter().all(|name| {
        let cell = cells.next().unwrap_or(b"?").trim_ascii();
        cell.iter()
            .filter(|&&byte| byte != b'"')
            .eq(name.as_bytes())
    })
}

fn is_header(line: &[u8]) -> bool {
    starts_with(line, ["result", "table"])
}

/// Whether a line is an annotation, or has no cell.
fn is_passed_over(line: &[u8]) -> bool {
    let is_padding = |byte: &u8| DELIMITERS.contains(byte) || b" \"".contains(byte);
    line.starts_with(b"#") || line.starts_with(b"\"#") || line.iter().all(is_padding)
}

/// The delimiter, if the text is InfluxDB's. It leaves `lines` at the start.
pub fn detect(lines: &mut Lines) -> Result<Option<u8>> {
    let mut delimiter = None;
    while lines.number() <= MAX_ANNOTATIONS && lines.look(true)? {
        let line = lines.line();
        if !is_passed_over(line) {
            let first = line.iter().copied().find(|byte| DELIMITERS.contains(byte));
            delimiter = first.filter(|_| is_header(line));
            break;
        }
    }
    lines.rewind(Position::default());
    Ok(delimiter)
}

impl Influx {
    pub fn new(lines: Lines, delimiter: u8, cx: &Context) -> Result<Self> {
        let mut table = Self {
            lines,
            splitter: Splitter::new(delimiter),
            format: Format {
                grows: true,
                ..Format::new("InfluxDB's CSV", "line")
            },
            outbox: cx.outbox.clone(),
            preview: Preview::default(),
            columns: Vec::new(),
            places: Vec::new(),
            width: 0,
            is_error: false,
            number: 0,
        };
        let mut preview = Preview::default();
        while preview.len() < PREVIEW_ROWS
            && !preview.is_full()
            && table.lines.look(preview.len() == 0)?
        {
            if table.is_row() && table.splitter.split(table.lines.line()) && !table.is_error {
                preview.push((0..table.columns.len()).map(|column| table.cell(column)));
            }
        }
        table.lines.start_at(Position::default());
        Ok(Self { preview, ..table })
    }

    /// Whether the current line starts a row. If it is a header, its columns are taken.
    fn is_row(&mut self) -> bool {
        let line = self.lines.line();
        let is_error = starts_with(line, ["error", "reference"]);
        if !is_header(line) && !is_error {
            return !is_passed_over(line);
        }
        self.splitter.split(line);
        (self.width, self.is_error) = (self.splitter.len(), is_error);
        self.places.fill(None);
        for place in (0..self.width).filter(|_| !is_error) {
            let name = self.splitter.cell(line, place).text();
            match self.columns.iter().position(|known| *known == name) {
                Some(column) => self.places[column] = Some(place),
                None => {
                    self.columns.push(name.into());
                    self.places.push(Some(place));
                }
            }
        }
        false
    }
}

impl Table for Influx {
    fn format(&self) -> &Format {
        &self.format
    }

    fn columns(&self) -> &[String] {
        &self.columns
    }

    fn preview(&mut self, _: bool) -> Preview {
        std::mem::take(&mut self.preview)
    }

    fn next(&mut self) -> Result<Next> {
        loop {
            match self.lines.next()? {
                Next::Record if self.is_row() => break,
                Next::Record => {}
                other => return Ok(other),
            }
        }
        self.number = self.lines.number();
        let (place, mut is_closed) = (self.place(), self.splitter.split(self.lines.line()));
        while !is_closed {
            match self.lines.next()? {
                Next::Record if self.splitter.unquoted_len() <= MAX_LINE => {
                    is_closed = self.splitter.resume(self.lines.line())
                }
                Next::Pause(_) => {}
                _ => bail!("{place}: a quote opens here and is never closed"),
            }
        }
        if self.is_error {
            let cause = self.splitter.cell(self.lines.line(), 1).text();
            bail!(
                "{place}: the query failed, so the log is not whole: {}",
                quoted(&cause)
            );
        }
        if self.splitter.len() < self.width && self.lines.is_unended() {
            return Ok(skip_cut_off(place, &self.outbox));
        }
        if self.splitter.len() != self.width {
            let cells = count(self.splitter.len() as u64, "cell");
            refuse!(
                "bad-row",
                "{place}: the row has {cells}, but the header of its table has {}",
                self.width
            );
        }
        Ok(Next::Record)
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        self.places[column].map_or(Cell::Empty, |place| {
            self.splitter.cell(self.lines.line(), place)
        })
    }

    fn is_unended(&self) -> bool {
        self.lines.is_unended()
    }

    fn number(&self) -> u64 {
        self.number
    }
}
