//! JSON Lines: an object a line, with nested keys joined by dots.

use std::collections::HashMap;
use std::io::Cursor;
use std::ops::Range;

use anyhow::{Result, bail};

use super::json_document::{self, for_each_member, unquote};
use super::lines::{Lines, Position};
use super::plain_text::{LineShape, PlainLines};
use crate::cells::{Cell, decode};
use crate::context::Context;
use crate::error::refuse;
use crate::event::Outbox;
use crate::names::{Names, Wanted};
use crate::table::plain::{Block, PlainColumns};
use crate::table::{Format, Next, PREVIEW_ROWS, Preview, Table, skip_cut_off};

/// Keeps memory constant on a log that makes up new keys as it goes.
const MAX_KEYS: usize = 100_000;

/// Objects nested deeper than this are plain cells.
const MAX_DEPTH: usize = 16;

/// The records of a JSON Lines log. Its columns are the keys seen so far.
pub struct JsonLines {
    lines: Lines,
    format: Format,
    outbox: Outbox,
    preview: Preview,
    record: Record,
    /// That of the last line that was read on its own, once it is asked for.
    shape: Option<LineShape>,
    plain: PlainLines,
    /// The first record was read for its keys, and is still to be handed out.
    read_ahead: bool,
}

#[derive(Default)]
struct Record {
    columns: Vec<String>,
    by_key: HashMap<String, usize>,
    /// For each column, the line that last had it and its range in `text`.
    cells: Vec<(u64, Range<usize>)>,
    text: String,
    /// The address and length of each value in the line that was read, and its column.
    written: Vec<(usize, usize, usize)>,
    number: u64,
    /// The key being read, after those of the objects around it.
    path: String,
    /// The column after the last one read: most logs repeat their order of keys.
    expected: usize,
}

/// Whether a line is blank, a comment or a Markdown fence.
fn is_skipped(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_start(),
        [] | [b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]
    )
}

/// Whether the text is JSON Lines. It leaves `lines` at the start.
pub fn detect(lines: &mut Lines, cx: &Context) -> Result<bool> {
    // A stream of messages may be joined in the middle of a line.
    let (mut is_json, mut tries) = (false, 1 + usize::from(cx.reads_messages));
    while !is_json && tries > 0 && lines.look(true)? {
        if !is_skipped(lines.line()) {
            is_json = lines.line().trim_ascii_start().starts_with(b"{");
            tries -= 1;
        }
    }
    lines.rewind(Position::default());
    Ok(is_json)
}

impl JsonLines {
    pub fn new(mut lines: Lines, mut format: Format, cx: &Context) -> Result<Self> {
        let (mut preview, mut keys) = self::preview(&mut lines)?;
        if let Some((place, rows)) = inner_rows(&mut lines, &preview, &keys, cx)? {
            format = Format::new(format!("a JSON object, with {place}"), "row");
            lines = Lines::new(Box::new(Cursor::new(rows)));
            (preview, keys) = self::preview(&mut lines)?;
        }
        lines.start_at(Position::default());
        let mut table = Self {
            lines,
            format: Format {
                grows: true,
                ..format
            },
            outbox: cx.outbox.clone(),
            preview,
            record: Record::default(),
            shape: None,
            plain: PlainLines::default(),
            read_ahead: false,
        };
        loop {
            match table.next() {
                Ok(Next::Record) => break,
                Ok(Next::Pause(_)) => {}
                Ok(Next::End) => bail!("the log has no rows"),
                Err(error) => match crate::Error::of(error) {
                    error if cx.reads_messages && error.code() == "bad-row" => {
                        cx.warn_as("skipped-rows", error.marked())
                    }
                    error => return Err(error.into()),
                },
            }
        }
        // The first record need not have the key of `--by`.
        let by = cx
            .options
            .by
            .iter()
            .flat_map(|by| Names::new(&keys).matches(by, |_| true));
        for key in &keys[..by.max().map_or(0, |last| last + 1)] {
            table.record.path.clone_from(key);
            table.record.column();
        }
        table.read_ahead = true;
        Ok(table)
    }
}

/// The rows within a log's only object, and where they are, unless that is itself a row.
fn inner_rows(
    lines: &mut Lines,
    preview: &Preview,
    keys: &[String],
    cx: &Context,
) -> Result<Option<(String, String)>> {
    let is_cell = |key: &usize| !preview.mostly(*key, |cell| cell.starts_with('['));
    let keys = Names::new(keys);
    let has_signal = |wanted: &Wanted| keys.matches(wanted.column(), |_| true).iter().any(is_cell);
    let is_row = !cx.wanted.is_empty() && cx.wanted.iter().all(has_signal);
    if preview.len() != 1 || !lines.has_ended() || is_row {
        return Ok(None);
    }
    lines.rewind(Position::default());
    while lines.look(true)? && is_skipped(lines.line()) {}
    Ok(json_document::rows(&decode(lines.line()), |key| {
        cx.is_like_a_signal(key)
    }))
}

/// The first records, and their keys.
fn preview(lines: &mut Lines) -> Result<(Preview, Vec<String>)> {
    let (mut preview, mut record) = (Preview::default(), Record::default());
    while preview.len() < PREVIEW_ROWS && !preview.is_full() && lines.look(preview.len() == 0)? {
        if record.read(&decode(lines.line()), lines.number()).is_ok() {
            let columns = 0..record.columns.len();
            preview.push(columns.map(|column| record.cell(column)));
        } else if !is_skipped(lines.line()) {
            break;
        }
    }
    Ok((preview, record.columns))
}

impl Table for JsonLines {
    fn format(&self) -> &Format {
        &self.format
    }

    fn preview(&mut self, _: bool) -> Preview {
        std::mem::take(&mut self.preview)
    }

    fn columns(&self) -> &[String] {
        &self.record.columns
    }

    fn next(&mut self) -> Result<Next> {
        if std::mem::take(&mut self.read_ahead) {
            return Ok(Next::Record);
        }
        loop {
            match self.lines.next()? {
                Next::Record => {}
                other => return Ok(other),
            }
            let line = decode(self.lines.line());
            let line = line.trim_start_matches('\u{feff}').trim_end();
            if is_skipped(line.as_bytes()) {
                continue;
            }
            let number = self.lines.number();
            let noun = self.format.noun;
            self.shape = None;
            if let Err(first) = self.record.read(line, number)
                && let Err(error) = self.record.read(&quote_non_finite(line), number)
            {
                if self.lines.is_unended()
                    && (error.is_eof() || is_open(line) || line.ends_with('\0'))
                {
                    return Ok(skip_cut_off(self.place(), &self.outbox));
                }
                let cause = first.to_string();
                let cause = cause.split(" at line ").next().unwrap_or_default();
                let hint = match noun {
                    "line" => "JSON Lines has one object a line, as `jq -c` writes them",
                    _ => "each record must be an object",
                };
                refuse!(
                    "bad-row",
                    "{noun} {number}, character {}: {cause}; {hint}",
                    first.column()
                );
            }
            if self.record.columns.len() > MAX_KEYS {
                bail!("{noun} {number}: the log has more than {MAX_KEYS} different keys");
            }
            return Ok(Next::Record);
        }
    }

    fn read_plain(&mut self, plan: &PlainColumns, block: &mut Block) -> Result<()> {
        if self.shape.is_none() {
            self.shape = self.record.shape(self.lines.line());
        }
        if let Some(shape) = self.shape.as_ref().filter(|_| !self.read_ahead) {
            self.plain.read(&mut self.lines, shape, plan, block);
        }
        Ok(())
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        self.record.cell(column)
    }

    fn is_unended(&self) -> bool {
        self.lines.is_unended()
    }

    fn number(&self) -> u64 {
        self.record.number
    }
}

/// Whether JSON text has more opening braces than closing ones.
fn is_open(json: &str) -> bool {
    json.matches('{').count() > json.matches('}').count()
}

impl Record {
    /// The text between the values of `line`, if that is what was read.
    fn shape(&self, line: &[u8]) -> Option<LineShape> {
        let (mut cells, mut end) = (Vec::new(), 0);
        for &(address, length, column) in &self.written {
            let start = address.checked_sub(line.as_ptr().addr())?;
            cells.push((line.get(end..start)?.to_vec(), column));
            end = start + length;
        }
        Some(LineShape {
            cells,
            ending: line.get(end..)?.to_vec(),
            delimiter: None,
        })
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        match &self.cells[column] {
            (number, range) if *number == self.number => {
                Cell::from_text(self.text[range.clone()].as_bytes())
            }
            _ => Cell::Empty,
        }
    }

    fn read(&mut self, line: &str, number: u64) -> serde_json::Result<()> {
        self.number = number;
        self.text.clear();
        self.written.clear();
        self.path.clear();
        self.expected = 0;
        self.read_object(line, 0)
    }

    fn read_object(&mut self, json: &str, depth: usize) -> serde_json::Result<()> {
        let prefix = self.path.len();
        for_each_member(json, |key, value| {
            self.path.truncate(prefix);
            self.path.push_str(key);
            self.store(value.get(), depth)
        })
    }

    /// Numbers stay text, so that times are read exactly.
    fn store(&mut self, json: &str, depth: usize) -> serde_json::Result<()> {
        let text = match json.as_bytes()[0] {
            b'{' if depth < MAX_DEPTH => {
                self.path.push('.');
                return self.read_object(json, depth + 1);
            }
            b'"' => unquote(json),
            b'n' => "".into(),
            _ => json.into(),
        };
        let column = self.column();
        self.written
            .push((json.as_ptr().addr(), json.len(), column));
        let start = self.text.len();
        self.text.push_str(&text);
        self.cells[column] = (self.number, start..self.text.len());
        self.expected = column + 1;
        Ok(())
    }

    fn column(&mut self) -> usize {
        if self.columns.get(self.expected) == Some(&self.path) {
            return self.expected;
        }
        if let Some(&column) = self.by_key.get(&self.path) {
            return column;
        }
        self.by_key.insert(self.path.clone(), self.columns.len());
        self.columns.push(self.path.clone());
        self.cells.push((0, 0..0));
        self.columns.len() - 1
    }
}

/// Puts quotes round the bare `NaN` and `Infinity` that Python writes, which are not JSON.
fn quote_non_finite(line: &str) -> String {
    let mut json = String::with_capacity(line.len());
    let (mut in_string, mut escaped) = (false, false);
    let mut rest = line;
    while let Some(next) = rest.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| !in_string && rest.starts_with(word));
        match word {
            Some(word) => json.extend(["\"", word, "\""]),
            None => json.push(next),
        }
        in_string ^= next == '"' && !escaped;
        escaped = next == '\\' && !escaped;
        rest = &rest[word.map_or(next.len_utf8(), str::len)..];
    }
    json
}
