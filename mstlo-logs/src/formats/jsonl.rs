//! JSON Lines: an object a line, with nested keys joined by dots.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use anyhow::{Result, anyhow, bail};
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::lines::{Lines, MAX_LINE, Position};
use super::table::{Cell, Next, Table, decode};

/// Keeps memory constant on a log that makes up new keys as it goes.
const MAX_KEYS: usize = 100_000;

/// Objects nested deeper than this are plain cells.
const MAX_DEPTH: usize = 16;

/// The records of a JSON Lines log. Its columns are the keys seen so far.
pub struct JsonLines {
    lines: Lines,
    record: Record,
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
pub fn detect(lines: &mut Lines) -> Result<bool> {
    let mut opening = Vec::new();
    while matches!(opening[..], [] | [b'[']) && lines.kept() <= MAX_LINE {
        match lines.next()? {
            Next::Record if !is_skipped(lines.line()) => {
                opening.extend(
                    lines
                        .line()
                        .iter()
                        .filter(|byte| !byte.is_ascii_whitespace())
                        .take(2),
                );
            }
            Next::Record | Next::Pause(_) => {}
            Next::End => break,
        }
    }
    lines.rewind(Position::default());
    if opening.starts_with(b"[{") {
        bail!("this is a JSON array; write JSON Lines, one object a line, as `jq -c '.[]'` does");
    }
    Ok(opening.starts_with(b"{"))
}

impl JsonLines {
    pub fn new(mut lines: Lines) -> Result<Self> {
        lines.start_at(Position::default());
        let mut table = Self {
            lines,
            record: Record::default(),
            read_ahead: false,
        };
        while let Next::Pause(_) = table.next()? {}
        table.read_ahead = true;
        Ok(table)
    }
}

impl Table for JsonLines {
    const GROWS: bool = true;

    fn columns(&self) -> &[String] {
        &self.record.columns
    }

    fn select(&mut self, _: &[usize]) -> Result<()> {
        Ok(())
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
            if let Err(error) = self.record.read(line, number) {
                self.record.read(&quote_non_finite(line), number).map_err(|_| {
                    let cause = error.to_string();
                    let cause = cause.split(" at line ").next().unwrap_or_default();
                    anyhow!(
                        "line {number}, character {}: {cause}; JSON Lines has one object a line",
                        error.column()
                    )
                })?;
            }
            if self.record.columns.len() > MAX_KEYS {
                bail!("line {number}: the log has more than {MAX_KEYS} different keys");
            }
            return Ok(Next::Record);
        }
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        match &self.record.cells[column] {
            (number, range) if *number == self.record.number => {
                Cell::from_text(self.record.text[range.clone()].as_bytes())
            }
            _ => Cell::Empty,
        }
    }

    fn number(&self) -> u64 {
        self.record.number
    }
}

impl Record {
    fn read(&mut self, line: &str, number: u64) -> serde_json::Result<()> {
        self.number = number;
        self.text.clear();
        self.path.clear();
        self.expected = 0;
        self.read_object(line, 0)
    }

    fn read_object(&mut self, json: &str, depth: usize) -> serde_json::Result<()> {
        let mut deserializer = serde_json::Deserializer::from_str(json);
        deserializer.deserialize_map(Members {
            record: self,
            depth,
        })?;
        deserializer.end()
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

/// The text of a JSON string. One with half a surrogate pair is left as written.
fn unquote(json: &str) -> Cow<'_, str> {
    let inner = &json[1..json.len() - 1];
    if !inner.contains('\\') {
        return inner.into();
    }
    serde_json::from_str::<String>(json).map_or(inner.into(), Cow::Owned)
}

struct Members<'a> {
    record: &'a mut Record,
    depth: usize,
}

impl<'de> Visitor<'de> for Members<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let prefix = self.record.path.len();
        while let Some((key, value)) = members.next_entry::<&RawValue, &RawValue>()? {
            self.record.path.truncate(prefix);
            self.record.path.push_str(&unquote(key.get()));
            let stored = self.record.store(value.get(), self.depth);
            stored.map_err(de::Error::custom)?;
        }
        Ok(())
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
