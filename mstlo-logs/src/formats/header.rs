//! Finds the header of delimited text, below any title lines, and with it the delimiter.

use anyhow::{Result, bail};

use super::Request;
use super::layout::{self, Fit};
use super::lines::{Lines, MAX_LINE, Position};
use super::number::looks_like_value;
use super::split::{SPACES, Splitter};
use super::table::Next;

/// In order of preference, where several fit equally well.
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', SPACES];

/// How far down a header is looked for.
const MAX_TITLE_LINES: u64 = 1000;

/// How many lines a quoted column name may span.
const MAX_HEADER_LINES: usize = 16;

/// A line of column names.
pub struct Header {
    pub names: Vec<String>,
    pub delimiter: u8,
    /// The line as written.
    pub line: Vec<u8>,
    pub number: u64,
    fit: Fit,
    after: Position,
}

impl Header {
    /// The greatest is the likeliest header: spaces also split any sentence.
    fn rank(&self) -> (usize, bool, bool) {
        let is_table = self.delimiter != SPACES && self.names.len() > 1;
        (self.fit.score, is_table, !self.line.starts_with(b"#"))
    }
}

/// Reads up to the line that best names what `request` needs, and leaves `lines` after it.
pub fn find(lines: &mut Lines, request: &Request) -> Result<Header> {
    let mut splitters = DELIMITERS.map(Splitter::new);
    let mut best: Option<Header> = None;
    let mut open_quote: Option<(Vec<u8>, usize)> = None;
    let mut seen_text = false;
    let mut rows_below_best = 0;
    while lines.number() < MAX_TITLE_LINES && lines.kept() <= MAX_LINE {
        match lines.next()? {
            Next::Record => {}
            // A live log with a wrong header must not wait for a better one for ever.
            Next::Pause(_) if rows_below_best < 3 => continue,
            Next::Pause(_) | Next::End => break,
        }
        let line = lines.line().trim_ascii_end();
        if line.is_empty() {
            continue;
        }
        if best.is_none() && line.contains(&0) {
            bail!(
                "line {}: this is not text; if it is UTF-16, pass --encoding utf-16le or utf-16be",
                lines.number()
            );
        }
        seen_text = true;
        if let Some(header) = &best {
            let same = splitters
                .iter_mut()
                .find(|s| s.delimiter() == header.delimiter);
            if same.is_some_and(|splitter| is_row_of(header, line, splitter)) {
                rows_below_best += 1;
                if header.fit.complete {
                    break;
                }
                continue;
            }
        }
        let joined = join_quoted(&mut open_quote, line);
        for text in [Some(lines.line()), joined.as_deref()]
            .into_iter()
            .flatten()
        {
            if let Some(header) = read_as_header(text, lines, &mut splitters, request)
                && best
                    .as_ref()
                    .is_none_or(|best| replaces(&header, best, rows_below_best))
            {
                best = Some(header);
                rows_below_best = 0;
            }
        }
    }
    match best {
        Some(header) => {
            lines.start_at(header.after);
            Ok(header)
        }
        None if seen_text => bail!("the log has no header; its first line must name the columns"),
        None => bail!("the log is empty"),
    }
}

/// Of two lines that fit equally, the lower is the header, unless it holds the other's units.
fn replaces(header: &Header, best: &Header, rows_between: usize) -> bool {
    let is_comment = best.line.starts_with(b"#");
    let same_shape = header.delimiter == best.delimiter && header.names.len() == best.names.len();
    header.rank() > best.rank()
        || (header.rank() == best.rank() && rows_between == 0 && (is_comment || !same_shape))
}

/// Whether `line` has as many cells as `header`, give or take empty ones, and a value among them.
fn is_row_of(header: &Header, line: &[u8], splitter: &mut Splitter) -> bool {
    splitter.split(line);
    let cells = (0..splitter.len()).map(|index| splitter.cell(line, index));
    let named = header.names.iter().filter(|name| !name.is_empty()).count();
    !line.starts_with(b"#")
        && splitter.len() >= named
        && cells.clone().skip(header.names.len()).all(|cell| cell.is_empty())
        && cells.clone().any(|cell| looks_like_value(&cell.text()))
        // In `rate,100` above the header, a name stands where a row has a value.
        && header.fit.value_column.is_none_or(|column| {
            let cell = splitter.cell(line, column);
            cell.is_empty() || looks_like_value(&cell.text())
        })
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

fn read_as_header(
    line: &[u8],
    lines: &Lines,
    splitters: &mut [Splitter],
    request: &Request,
) -> Option<Header> {
    // NumPy and gnuplot write the header as a comment.
    let text = line.strip_prefix(b"#").unwrap_or(line);
    let candidates = splitters.iter_mut().rev().filter_map(|splitter| {
        if !splitter.split(text) {
            return None;
        }
        let names: Vec<String> = (0..splitter.len())
            .map(|index| splitter.cell(text, index).text().into_owned())
            .collect();
        let delimiter = splitter.delimiter();
        let fit = layout::fit(&names, request);
        let splits = names.len() > 1 || delimiter == b',';
        let has_words = names
            .iter()
            .any(|name| !name.is_empty() && !looks_like_value(name));
        let has_values = names.iter().any(|name| looks_like_value(name));
        (splits && (fit.score > 0 || (has_words && !has_values))).then(|| Header {
            names,
            delimiter,
            line: line.to_vec(),
            number: lines.number(),
            fit,
            after: lines.position(),
        })
    });
    candidates.max_by_key(|header| {
        let sentence = header.delimiter == SPACES;
        (header.rank(), !sentence, header.names.len())
    })
}
