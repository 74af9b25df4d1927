//! Finds the header of delimited text, below any title lines, and with it the delimiter.

use anyhow::{Result, bail};

use super::lines::{Lines, Position};
use super::split::{SPACES, Splitter};
use crate::cells::looks_like_value;
use crate::columns::layout::{self, Fit};
use crate::context::Context;
use crate::error::refuse;
use crate::options::HeaderLine;
use crate::times::date;

/// In order of preference, where several fit equally well.
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', SPACES];

/// How far down a header is looked for.
const MAX_TITLE_LINES: u64 = 1000;

/// How many lines a quoted column name may span.
const MAX_HEADER_LINES: usize = 16;

/// How many rows that start with a label, as settings do, may lie between two headers.
const MAX_SETTINGS_ROWS: usize = 20;

/// A line of column names.
#[derive(Default)]
pub struct Header {
    pub names: Vec<String>,
    pub delimiter: u8,
    /// The line as written.
    pub line: Vec<u8>,
    /// 0 if the log has no header.
    pub number: u64,
    /// Where the records start.
    pub after: Position,
    /// What the log says after its last row.
    pub last_line: Option<&'static [u8]>,
    fit: Fit,
    has_values: bool,
}

impl Header {
    /// The greatest is the likeliest header: spaces also split any sentence.
    fn rank(&self) -> (usize, bool, bool, bool, bool) {
        let is_table = self.delimiter != SPACES && self.names.len() > 1;
        let is_comment = self.line.starts_with(b"#");
        (
            self.fit.signals,
            self.fit.has_time,
            is_table,
            !self.has_values,
            !is_comment,
        )
    }
}

/// Finds the header, and leaves `lines` anywhere. The rows of a sheet may be of any length.
pub fn find(lines: &mut Lines, is_sheet: bool, cx: &Context) -> Result<Header> {
    let delimiters = &DELIMITERS[..if is_sheet { 1 } else { DELIMITERS.len() }];
    let mut splitters: Vec<_> = delimiters.iter().copied().map(Splitter::new).collect();
    match cx.options.header {
        None => match scope_export(lines)? {
            Some(header) => Ok(header),
            None => search(lines, &mut splitters, is_sheet, cx),
        },
        Some(HeaderLine::None) => numbered(lines, &mut splitters),
        Some(HeaderLine::At(number)) => {
            while lines.number() < number {
                if !lines.look(true)? {
                    bail!(
                        "⟦header⟧ names line {number}, which is not in the log or its first 16 MiB"
                    );
                }
            }
            let header = readings(lines.line(), lines, &mut splitters, cx).max_by_key(preference);
            header.ok_or_else(|| {
                anyhow::anyhow!("line {number}: a quote in the header is not closed")
            })
        }
    }
}

/// Whether a line starts with `#`, and not with a spreadsheet's error such as `#N/A` or `#REF!`.
pub fn is_comment(line: &[u8]) -> bool {
    let Some(rest) = line.strip_prefix(b"#") else {
        return false;
    };
    let end = rest.iter().position(|byte| b",;\t| ".contains(byte));
    let is_error = match &rest[..end.unwrap_or(rest.len())] {
        b"N/A" | b"NV" | b"N/D" | b"N/B" | b"NA" => true,
        [first, .., b'!' | b'?'] => first.is_ascii_uppercase() || !first.is_ascii(),
        hashes => {
            hashes.len() > 2
                && hashes.iter().all(|&byte| byte == b'#')
                && end.is_some_and(|end| rest[end] != b' ')
        }
    };
    // `#TODO! check this` is a comment.
    !is_error
        || end.is_some_and(|end| {
            rest[end] == b' '
                && !rest[end..]
                    .trim_ascii_start()
                    .first()
                    .is_some_and(u8::is_ascii_digit)
        })
}

/// The header of an export of TwinCAT Scope. It has settings below its names, and `Name` above
/// each column of milliseconds. Any other log is left at its start.
fn scope_export(lines: &mut Lines) -> Result<Option<Header>> {
    let (mut header, mut has_sample_time) = (None::<Header>, false);
    while lines.number() < MAX_TITLE_LINES && lines.look(true)? {
        let line = lines.line();
        match (line, &mut header) {
            ([_, _, _, _, delimiter @ (b'\t' | b';' | b','), ..], _)
                if line.starts_with(b"Name") =>
            {
                let mut splitter = Splitter::new(*delimiter);
                splitter.split(line);
                let name = |it: String| if it == "Name" { "Time [ms]".into() } else { it };
                header = Some(Header {
                    names: splitter.texts(line).into_iter().map(name).collect(),
                    delimiter: *delimiter,
                    line: line.to_vec(),
                    number: lines.number(),
                    after: lines.position(),
                    last_line: Some(b"EOF"),
                    ..Header::default()
                });
            }
            ([b'0'..=b'9' | b'-', ..], Some(_)) if has_sample_time => return Ok(header),
            // A pipe with a first column `Name` must not be waited for.
            (_, Some(header))
                if lines.number() > 2
                    || line.starts_with(b"File")
                    || line.starts_with(b"Symbol") =>
            {
                has_sample_time |= line.starts_with(b"SampleTime[ms]");
                header.after = lines.position();
            }
            _ => break,
        }
    }
    lines.rewind(Position::default());
    Ok(None)
}

/// Names the columns by their places. The first line with a value shows the delimiter.
fn numbered(lines: &mut Lines, splitters: &mut [Splitter]) -> Result<Header> {
    let mut after = lines.position();
    while lines.look(true)? {
        let line = lines.line();
        let index = splitters
            .iter_mut()
            .position(|splitter| splitter.split(line) && splitter.len() > 1);
        let splitter = &mut splitters[index.unwrap_or(0)];
        splitter.split(line);
        let mut cells = splitter.cells(line);
        if !is_comment(line) && cells.any(|cell| looks_like_value(&cell.text())) {
            return Ok(Header {
                names: (1..=splitter.len())
                    .map(|place| format!("#{place}"))
                    .collect(),
                delimiter: splitter.delimiter(),
                after,
                ..Header::default()
            });
        }
        after = lines.position();
    }
    bail!("the log has no rows")
}

/// Reads up to the line that best names what is needed.
fn search(
    lines: &mut Lines,
    splitters: &mut [Splitter],
    is_sheet: bool,
    cx: &Context,
) -> Result<Header> {
    let mut best: Option<Header> = None;
    let mut open_quote: Option<(Vec<u8>, usize)> = None;
    let mut seen_text = false;
    // The rows below the best line, and those of them that start with a label.
    let (mut rows, mut labelled) = (0, 0);
    while lines.number() < MAX_TITLE_LINES {
        // A live log with a wrong header must not wait for a better one for ever.
        let is_complete = best.as_ref().is_some_and(|header| header.fit.complete);
        if !lines.look(rows < if is_complete { 1 } else { 3 })? {
            break;
        }
        let line = lines.line();
        if line.trim_ascii().is_empty() {
            continue;
        }
        if best.is_none() && line.contains(&0) {
            bail!(
                "line {}: this is not text; if it is UTF-16, pass ⟦encoding utf-16le⟧ or utf-16be",
                lines.number()
            );
        }
        seen_text = true;
        if let Some(header) = &best
            && let Some(splitter) = splitters
                .iter_mut()
                .find(|s| s.delimiter() == header.delimiter)
            && is_row_of(header, line, splitter, is_sheet)
        {
            let first = splitter.cell(line, 0);
            rows += 1;
            labelled += usize::from(!first.is_empty() && !looks_like_value(&first.text()));
            if is_complete && (rows > labelled || rows > MAX_SETTINGS_ROWS) {
                break;
            }
            continue;
        }
        let joined = join_quoted(&mut open_quote, line.trim_ascii_end());
        for text in [Some(line), joined.as_deref()].into_iter().flatten() {
            let Some(header) = readings(text, lines, splitters, cx)
                .filter(is_plausible)
                .max_by_key(preference)
            else {
                continue;
            };
            if best
                .as_ref()
                .is_none_or(|best| replaces(&header, best, rows, labelled))
            {
                if let Some(old) = best.filter(|old| old.fit.complete && rows > 0) {
                    cx.warn_as("guessed-header", format!(
                        "line {} is taken for the header, and line {} for settings; ⟦header⟧ names another",
                        header.number, old.number
                    ));
                }
                best = Some(header);
                (rows, labelled) = (0, 0);
            }
        }
    }
    match best {
        Some(header) => Ok(header),
        None if seen_text => refuse!(
            "no-header",
            "the log has no header; pass ⟦header none⟧, and name columns by their places, as in \
             ⟦time '#1'⟧ ⟦column '{}=#2'⟧",
            cx.wanted.first().map_or("NAME", |wanted| &wanted.name)
        ),
        None => bail!("the log is empty"),
    }
}

/// Of two lines that fit equally, the lower is the header, unless it holds the other's units.
fn replaces(header: &Header, best: &Header, rows: usize, labelled: usize) -> bool {
    let is_comment = best.line.starts_with(b"#");
    let same_shape = header.delimiter == best.delimiter && header.names.len() == best.names.len();
    // Settings may be listed for each signal, under another first name than that of the rows.
    let ends_settings = rows > 0 && header.fit.signals > 0 && header.names[0] != best.names[0];
    let is_row = rows > 0
        && header.has_values
        && header.fit.signals <= best.fit.signals
        && best.fit.complete;
    !is_row
        && (header.rank() > best.rank()
            || (header.rank() == best.rank()
                && rows == labelled
                && (is_comment || !same_shape || ends_settings)))
}

/// Whether `line` has about as many cells as `header`, and a value among them.
fn is_row_of(header: &Header, line: &[u8], splitter: &mut Splitter, is_sheet: bool) -> bool {
    splitter.split(line);
    let cells = splitter.cells(line);
    let named = header.names.iter().filter(|name| !name.is_empty()).count();
    let has_value = |column| looks_like_value(&splitter.cell(line, column).text());
    let is_full = splitter.len() >= named || is_sheet;
    !is_comment(line)
        && (is_full || (header.fit.complete && header.delimiter != SPACES && (0..splitter.len()).all(|column| has_value(column) || splitter.cell(line, column).is_empty())))
        && cells.clone().skip(header.names.len()).all(|cell| cell.is_empty())
        && (0..splitter.len()).any(has_value)
        // In `rate,100` above the header, a name stands where a row has a value.
        && header.fit.value_column.is_none_or(|column| splitter.cell(line, column).is_empty() || has_value(column))
}

/// The lines from an opening quote to its closing one, once `line` has closed it.
fn join_quoted(open: &mut Option<(Vec<u8>, usize)>, line: &[u8]) -> Option<Vec<u8>> {
    let odd_quotes = memchr::memchr_iter(b'"', line).count() % 2 == 1;
    match open.take() {
        Some((mut text, count)) if count < MAX_HEADER_LINES => {
            text.push(b' ');
            text.extend(line);
            if odd_quotes {
                return Some(text);
            }
            *open = Some((text, count + 1));
        }
        _ => *open = odd_quotes.then(|| (line.to_vec(), 1)),
    }
    None
}

/// A line as a header, with each delimiter that splits it.
fn readings<'a>(
    line: &'a [u8],
    lines: &'a Lines,
    splitters: &'a mut [Splitter],
    cx: &'a Context,
) -> impl Iterator<Item = Header> {
    // NumPy and gnuplot write the header as a comment.
    let text = line.strip_prefix(b"#").unwrap_or(line);
    let is_only = splitters.len() == 1;
    splitters.iter_mut().rev().filter_map(move |splitter| {
        let delimiter = splitter.delimiter();
        if !splitter.split(text) || (splitter.len() == 1 && delimiter != b',' && !is_only) {
            return None;
        }
        let names = splitter.texts(text);
        let values = || names.iter().filter(|name| looks_like_value(name));
        if values().count() == names.len()
            && cx.options.header.is_none()
            && !names.iter().any(|name| cx.wants(name))
        {
            return None;
        }
        let mut fit = layout::fit(&names, cx);
        // `Time,10:00:00` is a setting.
        fit.has_time &=
            !values().any(|value| date::is_clock(value.as_bytes()) || date::is_date(value));
        Some(Header {
            has_values: values().next().is_some(),
            names,
            delimiter,
            line: line.to_vec(),
            number: lines.number(),
            fit,
            last_line: None,
            after: lines.position(),
        })
    })
}

fn is_plausible(header: &Header) -> bool {
    let has_words = header.names.iter().any(|name| !name.is_empty());
    header.fit.signals > 0 || header.fit.has_time || (has_words && !header.has_values)
}

/// The greatest is the likeliest reading of a line.
fn preference(header: &Header) -> impl Ord + use<> {
    (
        header.rank(),
        header.delimiter != SPACES,
        header.names.len(),
    )
}
