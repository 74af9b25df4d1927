//! CSV, TSV and their kin.

use anyhow::{Result, bail};

use super::header::{self, Header};
use super::lines::{Lines, MAX_LINE};
use super::options::Invalid;
use super::split::Splitter;
use super::table::{Cell, Next, Table};
use super::time::is_time_unit;
use super::{Outbox, Request};

/// The records below a header.
pub struct Delimited {
    lines: Lines,
    header: Header,
    splitter: Splitter,
    outbox: Outbox,
    /// The columns up to the last that has a name.
    named_width: usize,
    /// The columns up to the last that is read.
    needed_width: usize,
    reads_first_column: bool,
    holds_invalid: bool,
    /// The line on which the current record starts.
    number: u64,
    warned_short: bool,
    warned_swallowed: bool,
}

impl Delimited {
    pub fn new(mut lines: Lines, request: &Request, outbox: Outbox) -> Result<Self> {
        let header = header::find(&mut lines, request)?;
        let last_named = header.names.iter().rposition(|name| !name.is_empty());
        Ok(Self {
            lines,
            splitter: Splitter::new(header.delimiter),
            outbox,
            named_width: last_named.map_or(0, |index| index + 1),
            needed_width: 0,
            reads_first_column: false,
            holds_invalid: request.options.invalid == Invalid::Hold,
            number: header.number,
            header,
            warned_short: false,
            warned_swallowed: false,
        })
    }

    /// Whether a line that starts with `#` is a record: a row with a first cell such as `#12` or
    /// `#N/A`, or the units below a header that is a comment too.
    #[cold]
    fn is_record_despite_hash(&mut self) -> bool {
        let (line, width) = (self.lines.line(), self.header.names.len());
        let rest = &line[1..];
        if self.lines.number() == self.header.number + 1
            && self.splitter.split(rest)
            && self.splitter.len() == width
            && (0..width).any(|column| is_time_unit(&self.splitter.cell(rest, column).text()))
        {
            self.lines.drop_first_byte();
            return true;
        }
        let is_closed = self.splitter.split(line);
        let cells = self.splitter.len();
        match (rest.first(), self.reads_first_column) {
            (None | Some(b' ' | b'0'..=b'9'), true) => false,
            (None | Some(b' '), false) | (_, true) => is_closed && cells == width,
            (_, false) => cells > 1 && (cells == width || !is_closed || rest[0].is_ascii_digit()),
        }
    }

    /// Reads on to the quote that closes a cell of several lines.
    #[cold]
    fn finish_quoted(&mut self) -> Result<()> {
        let start = self.number;
        loop {
            match self.lines.next()? {
                Next::Record => {}
                Next::Pause(_) => continue,
                Next::End => bail!("line {start}: a quote opens here and is never closed"),
            }
            let line = self.lines.line();
            let delimiters = memchr::memchr_iter(self.header.delimiter, line).count();
            if self.splitter.resume(line) {
                let like_a_row = delimiters + 1 == self.named_width
                    && line.first().is_some_and(u8::is_ascii_digit);
                if like_a_row && !std::mem::replace(&mut self.warned_swallowed, true) {
                    self.outbox.warn(format!(
                        "line {start}: a quoted cell runs on to line {}; if the quote is a \
                         stray one, the rows in between are lost",
                        self.lines.number()
                    ));
                }
                return Ok(());
            }
            if self.splitter.unquoted_len() > MAX_LINE {
                bail!("line {start}: a quote opens here and is not closed within 16 MiB");
            }
        }
    }

    /// A record of another width than the header may have its cells in the wrong columns.
    #[cold]
    fn check_width(&mut self) -> Result<()> {
        let (found, expected) = (self.splitter.len(), self.named_width);
        let is_empty = |column| self.cell(column).is_empty();
        let counts = || {
            format!(
                "line {}: the row has {}, but the header on line {} has {expected}",
                self.number,
                crate::text::count(found as u64, "cell"),
                self.header.number
            )
        };
        if !(self.header.names.len()..found).all(is_empty) {
            let delimiter = char::from(self.header.delimiter);
            bail!("{}; a cell that holds {delimiter:?} needs quotes", counts());
        }
        if found >= expected || (0..found).all(is_empty) {
            return Ok(());
        }
        if found < self.needed_width && !self.holds_invalid {
            bail!(
                "{}; to hold the last value where cells are missing, pass --invalid hold",
                counts()
            );
        }
        if !self.warned_short {
            let warning = format!("{}; the last ones are taken to be empty", counts());
            self.outbox.warn(warning);
            self.warned_short = true;
        }
        Ok(())
    }
}

impl Table for Delimited {
    const MAY_HAVE_UNITS: bool = true;

    fn columns(&self) -> &[String] {
        &self.header.names
    }

    fn select(&mut self, columns: &[usize]) -> Result<()> {
        self.needed_width = columns.iter().max().map_or(0, |last| last + 1);
        self.reads_first_column = columns.contains(&0);
        Ok(())
    }

    #[inline]
    fn next(&mut self) -> Result<Next> {
        loop {
            match self.lines.next()? {
                Next::Record => {}
                other => return Ok(other),
            }
            let line = self.lines.line();
            if !line.first().is_some_and(u8::is_ascii_digit) {
                // Logs that were joined end to end repeat their header.
                let unmarked = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
                let is_blank = line.iter().all(|&byte| byte == b' ' || byte == b'\x1A');
                if is_blank
                    || unmarked == self.header.line
                    || (line[0] == b'#' && !self.is_record_despite_hash())
                {
                    continue;
                }
            }
            self.number = self.lines.number();
            if !self.splitter.split(self.lines.line()) {
                self.finish_quoted()?;
            }
            if self.splitter.len() != self.header.names.len() {
                self.check_width()?;
            }
            return Ok(Next::Record);
        }
    }

    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        self.splitter.cell(self.lines.line(), column)
    }

    fn number(&self) -> u64 {
        self.number
    }

    fn has_semicolons(&self) -> bool {
        self.header.delimiter == b';'
    }
}
