//! CSV, TSV and their kin.

use std::ops::Range;

use anyhow::{Result, bail};

use super::aligned;
use super::header::{self, Header, is_comment};
use super::lines::{Lines, MAX_LINE, Position};
use super::plain_text::{LineShape, PlainLines};
use super::split::{SPACES, Splitter};
use crate::cells::{Cell, decode, looks_like_value};
use crate::context::Context;
use crate::error::refuse;
use crate::event::Outbox;
use crate::names::time_names;
use crate::options::Invalid;
use crate::table::plain::{Block, PlainColumns};
use crate::table::{Format, Next, PREVIEW_ROWS, Preview, ShortRows, Table, skip_cut_off};
use crate::text::{count, quoted};
use crate::times::date;
use crate::times::units::is_time_unit;

/// The records below a header.
pub struct Delimited {
    lines: Lines,
    header: Header,
    /// Where the names stand in the header, if spaces part them.
    places: Vec<Range<usize>>,
    /// The rows start with a value, so one that starts with a word may go on with a remark.
    starts_with_value: bool,
    format: Format,
    preview: Preview,
    splitter: Splitter,
    shape: Option<LineShape>,
    plain: PlainLines,
    outbox: Outbox,
    short_rows: ShortRows,
    /// Rows leave out their last empty cells.
    is_sheet: bool,
    /// The columns up to the last that has a name.
    named_width: usize,
    /// The columns up to the last that is read.
    needed_width: usize,
    /// The cells of the record before; 0 if there is none.
    last_width: usize,
    reads_first_number: bool,
    holds_invalid: bool,
    /// The line on which the current record starts.
    number: u64,
    /// A line of words that is a remark if no row follows it, and else this error.
    remark: Option<(u64, String)>,
    warned_short: bool,
    warned_swallowed: bool,
}

/// The first records below a header.
fn first_rows(lines: &mut Lines, header: &Header) -> Result<Vec<FirstRow>> {
    let mut splitter = Splitter::new(header.delimiter);
    let (mut rows, mut cells, mut has_value) = (Vec::new(), 0, false);
    lines.rewind(header.after);
    while rows.len() < PREVIEW_ROWS
        && (cells < 20_000 || rows.len() < 10)
        && lines.look(!has_value && rows.len() < 3)?
    {
        let line = lines.line();
        if line.trim_ascii().is_empty() || is_comment(line) || line == header.line {
            continue;
        }
        if !splitter.split(line) {
            break;
        }
        let texts = splitter.texts(line);
        has_value |= texts.iter().any(|text| looks_like_value(text));
        cells += texts.len();
        rows.push(FirstRow {
            texts,
            starts_quoted: line.starts_with(b"\""),
            has_bare_number: line
                .windows(2)
                .any(|pair| pair[0] == header.delimiter && pair[1].is_ascii_digit()),
            is_unended: lines.is_unended(),
        });
    }
    Ok(rows)
}

struct FirstRow {
    texts: Vec<String>,
    starts_quoted: bool,
    has_bare_number: bool,
    is_unended: bool,
}

/// Whether every row has an extra first cell, each different, and quoted or no number.
fn has_row_names(header: &Header, rows: &[FirstRow]) -> bool {
    let width = header.names.len() + 1;
    let whole = || {
        rows.iter()
            .filter(|row| !row.is_unended || row.texts.len() >= width)
    };
    let has_own_time = header
        .names
        .iter()
        .any(|name| time_names::usual_rank(name).is_some());
    let is_name = |row: &FirstRow| match date::is_date(&row.texts[0]) {
        true => !has_own_time,
        false => row.starts_quoted || !(row.texts[0].is_empty() || looks_like_value(&row.texts[0])),
    };
    let names: std::collections::HashSet<_> = whole().map(|row| &row.texts[0]).collect();
    // An empty last cell may be none, unless the first counts the rows, as text among numbers.
    let is_counted = |(row, number): (&FirstRow, usize)| {
        row.starts_quoted && row.has_bare_number && row.texts[0] == number.to_string()
    };
    whole().all(|row| row.texts.len() == width && is_name(row))
        && whole().next().is_some()
        && (whole().any(|row| !row.texts[width - 1].is_empty()) || whole().zip(1..).all(is_counted))
        && (names.len() == whole().count() || !has_own_time)
}

/// A line above the header that states a unit for the times, and that unit.
fn remarked_unit(lines: &mut Lines, header: &Header) -> Result<Option<(u64, String)>> {
    lines.rewind(Position::default());
    while lines.number() + 1 < header.number && lines.look(true)? {
        if let Some(unit) = time_names::remarked_unit(&decode(lines.line())) {
            return Ok(Some((lines.number(), unit.into())));
        }
    }
    Ok(None)
}

impl Delimited {
    /// `sheet` is the name of the sheet that the lines are the rows of.
    pub fn new(mut lines: Lines, sheet: Option<&str>, cx: &Context) -> Result<Self> {
        let mut header = header::find(&mut lines, sheet.is_some(), cx)?;
        let rows = first_rows(&mut lines, &header)?;
        let remarked_unit = remarked_unit(&mut lines, &header)?;
        lines.start_at(header.after);
        let of_values = || {
            rows.iter()
                .filter(|row| row.texts.iter().any(|text| looks_like_value(text)))
        };
        let mut places = match of_values().max_by_key(|row| row.texts.len()) {
            Some(widest) if header.delimiter == SPACES => {
                aligned::fit_names(&mut header, &widest.texts)
            }
            _ => Vec::new(),
        };
        let mut named_width = header
            .names
            .iter()
            .rposition(|name| !name.is_empty())
            .map_or(0, |last| last + 1);
        if header.number == 0 {
            let widths = rows
                .iter()
                .map(|row| row.texts.len())
                .filter(|_| sheet.is_some());
            let width = widths.max().unwrap_or(named_width);
            header.names = (1..=width).map(|place| format!("#{place}")).collect();
        } else if sheet.is_none() && has_row_names(&header, &rows) {
            cx.warn_as("row-names", "the rows have one more cell than the header; their first is taken for a row's name");
            header.names.insert(0, String::new());
            named_width += 1;
            places.clear();
        }
        let mut preview = Preview::default();
        for row in &rows {
            preview.push(
                row.texts
                    .iter()
                    .map(|text| Cell::from_text(text.as_bytes())),
            );
        }
        Ok(Self {
            lines,
            places,
            starts_with_value: of_values().any(|row| looks_like_value(&row.texts[0])),
            format: Format {
                remarked_unit,
                ..format(&header, sheet)
            },
            preview,
            splitter: Splitter::new(header.delimiter),
            shape: None,
            plain: PlainLines::default(),
            outbox: cx.outbox.clone(),
            short_rows: match cx.options.invalid {
                Invalid::Hold => ShortRows::Warn,
                Invalid::Error => ShortRows::Refuse,
            },
            is_sheet: sheet.is_some(),
            named_width,
            needed_width: 0,
            last_width: 0,
            reads_first_number: false,
            holds_invalid: cx.options.invalid == Invalid::Hold,
            number: header.number,
            header,
            remark: None,
            warned_short: false,
            warned_swallowed: false,
        })
    }

    /// The same records, as those of another format.
    pub fn called(mut self, format: Format) -> Self {
        (self.format.name, self.format.noun) = (format.name, format.noun);
        self
    }

    /// Whether a line that starts with `#` is a record: a row with a first cell such as `#12`,
    /// or the units below a header that is a comment too.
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
        let is_value = |column| looks_like_value(&self.splitter.cell(line, column).text());
        let is_short_row =
            cells > 2 && 2 * cells > width && cells < width && (1..cells).any(is_value);
        match (rest.first(), self.reads_first_number) {
            (None | Some(b' ' | b'0'..=b'9'), true) => false,
            (None | Some(b' '), false) | (_, true) => is_closed && cells == width,
            (_, false) => {
                cells > 1
                    && (cells == width || is_short_row || !is_closed || rest[0].is_ascii_digit())
            }
        }
    }

    /// Reads on to the quote that closes a cell of several lines; `false` if the log is cut off.
    #[cold]
    fn finish_quoted(&mut self) -> Result<bool> {
        let start = self.number;
        if self.short_rows == ShortRows::RefuseEach && !self.lines.is_unended() {
            refuse!("bad-row", "line {start}: a quote is not closed in its line");
        }
        let mut has_rows = false;
        loop {
            if self.lines.is_unended() && !has_rows {
                return Ok(false);
            }
            match self.lines.next()? {
                Next::Record => {}
                Next::Pause(_) => continue,
                Next::End => bail!("line {start}: a quote opens here and is never closed"),
            }
            let line = self.lines.line();
            let delimiters = memchr::memchr_iter(self.header.delimiter, line).count();
            let like_a_row =
                delimiters + 1 == self.named_width && line.first().is_some_and(u8::is_ascii_digit);
            has_rows |= delimiters + 1 >= self.named_width;
            if self.splitter.resume(line) {
                if like_a_row && !std::mem::replace(&mut self.warned_swallowed, true) {
                    self.outbox.warn_as(
                        "stray-quote",
                        format!(
                            "line {start}: a quoted cell runs on to line {}; if the quote is a \
                         stray one, the rows in between are lost",
                            self.lines.number()
                        ),
                    );
                }
                return Ok(true);
            }
            if self.splitter.unquoted_len() > MAX_LINE {
                bail!("line {start}: a quote opens here and is not closed within 16 MiB");
            }
        }
    }

    /// Where spaces stand for an empty cell, puts the others under their names.
    #[cold]
    fn align(&mut self) {
        let line = self.lines.line();
        let has_gap = memchr::memmem::find(line, b"  ").is_some();
        let columns = aligned::columns_of(line, &self.places);
        if let Some(columns) = columns.filter(|columns| {
            has_gap
                && columns.len() == self.splitter.len()
                && columns.last() >= Some(&columns.len())
        }) {
            self.splitter.spread(&columns, self.places.len());
        }
    }

    /// A record of another width than the header may have its cells in the wrong columns.
    /// `false` if it is no record.
    #[cold]
    fn check_width(&mut self) -> Result<bool> {
        let (found, expected) = (self.splitter.len(), self.named_width);
        let is_empty = |column| self.cell(column).is_empty();
        let counts = || {
            let other = match self.header.number {
                0 => "the first".into(),
                number => format!("the header on line {number}"),
            };
            let cells = count(found as u64, "cell");
            format!(
                "line {}: the row has {cells}, but {other} has {expected}",
                self.number
            )
        };
        if self.is_sheet {
            return Ok(true);
        }
        if !(self.header.names.len()..found).all(is_empty) {
            let delimiter = char::from(self.header.delimiter);
            refuse!(
                "bad-row",
                "{}; a cell that holds {delimiter:?} needs quotes; if another line is the header, pass ⟦header⟧, or read columns by their places with ⟦header none⟧",
                counts()
            );
        }
        if found >= expected || self.short_rows == ShortRows::Accept || (0..found).all(is_empty) {
            return Ok(true);
        }
        let is_words = !(0..found).any(|column| looks_like_value(&self.cell(column).text()));
        if is_words && self.last_width == 0 {
            return Ok(true);
        }
        if self.short_rows == ShortRows::RefuseEach
            && found < self.needed_width.max(self.last_width.min(expected))
            && !self.holds_invalid
        {
            refuse!("bad-row", "{}", counts());
        }
        if is_words && found < self.needed_width && !self.holds_invalid {
            let error = format!("{}; to read on, pass ⟦invalid hold⟧", counts());
            self.remark.get_or_insert((self.number, error));
            return Ok(false);
        }
        if found < self.needed_width && self.short_rows == ShortRows::Refuse {
            refuse!(
                "bad-row",
                "{}; to hold the last value where cells are missing, pass ⟦invalid hold⟧",
                counts()
            );
        }
        if !self.warned_short {
            let mut warning = format!("{}; the last ones are taken to be empty", counts());
            if self.header.delimiter == SPACES {
                warning += "; if a name has spaces, pass ⟦header none⟧, and give places to ⟦time⟧ and ⟦column⟧";
            }
            self.outbox.warn_as("short-row", warning);
            self.warned_short = true;
        }
        Ok(true)
    }
}

fn format(header: &Header, sheet: Option<&str>) -> Format {
    let delimiter = match header.delimiter {
        b'\t' => "tabs",
        b';' => "semicolons",
        b',' => "commas",
        b'|' => "bars",
        _ => "spaces",
    };
    let (kind, noun) = match sheet {
        Some(sheet) => (format!("sheet {} of a workbook", quoted(sheet)), "row"),
        None => (format!("text with {delimiter}"), "line"),
    };
    let name = match header.number {
        0 => format!("{kind}, no header"),
        number => format!("{kind}, header on {noun} {number}"),
    };
    Format {
        is_laid_out: true,
        has_semicolons: header.delimiter == b';',
        ..Format::new(name, noun)
    }
}

impl Table for Delimited {
    fn format(&self) -> &Format {
        &self.format
    }

    fn preview(&mut self, _: bool) -> Preview {
        std::mem::take(&mut self.preview)
    }

    fn read_plain(&mut self, plan: &PlainColumns, block: &mut Block) -> Result<()> {
        if self.header.delimiter == SPACES
            || self.remark.is_some()
            || self.last_width < self.needed_width
        {
            return Ok(());
        }
        // Lines as wide as the last have nothing more to be warned of, unless they have extra cells.
        let width = self.last_width.min(self.header.names.len());
        let shape = self.shape.take().filter(|shape| {
            shape.cells.len() == width && shape.ending.len() == self.last_width - width
        });
        let shape = self.shape.insert(shape.unwrap_or_else(|| LineShape {
            cells: (0..width).map(|column| (Vec::new(), column)).collect(),
            ending: vec![self.header.delimiter; self.last_width - width],
            delimiter: Some(self.header.delimiter),
        }));
        if width >= self.named_width || self.warned_short || self.is_sheet {
            self.plain.read(&mut self.lines, shape, plan, block);
        }
        Ok(())
    }

    fn columns(&self) -> &[String] {
        &self.header.names
    }

    fn select(&mut self, columns: &[usize]) -> Result<()> {
        self.needed_width = columns.iter().max().map_or(0, |last| last + 1);
        self.reads_first_number = columns.contains(&0) && self.starts_with_value;
        Ok(())
    }

    fn set_short_rows(&mut self, rule: ShortRows) {
        self.short_rows = rule;
    }

    #[inline]
    fn next(&mut self) -> Result<Next> {
        loop {
            match self.lines.next()? {
                Next::Record => {}
                Next::End => {
                    if let Some((number, _)) = self.remark.take() {
                        self.outbox.warn_as(
                            "skipped-rows",
                            format!("line {number} is skipped as a remark below the rows"),
                        );
                    }
                    return Ok(Next::End);
                }
                pause => return Ok(pause),
            }
            let line = self.lines.line();
            if !line.first().is_some_and(u8::is_ascii_digit) {
                // Logs that were joined end to end repeat their header.
                let unmarked = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
                let is_blank = line.iter().all(|&byte| byte == b' ' || byte == b'\x1A');
                if is_blank
                    || unmarked == self.header.line
                    || self
                        .header
                        .last_line
                        .is_some_and(|last| line.starts_with(last))
                    || line.starts_with(b"```")
                    || (is_comment(line) && !self.is_record_despite_hash())
                {
                    continue;
                }
            }
            self.number = self.lines.number();
            if !self.splitter.split(self.lines.line()) && !self.finish_quoted()? {
                return Ok(skip_cut_off(self.place(), &self.outbox));
            }
            let width = self.splitter.len();
            if width < self.last_width && self.lines.is_unended() {
                return Ok(skip_cut_off(self.place(), &self.outbox));
            }
            if width < self.places.len() {
                self.align();
            }
            if self.splitter.len() != self.header.names.len() && !self.check_width()? {
                continue;
            }
            if let Some((_, error)) = &self.remark {
                let first = self.cell(0).text();
                if self.starts_with_value
                    && first.starts_with(char::is_alphabetic)
                    && !looks_like_value(&first)
                {
                    continue;
                }
                refuse!("bad-row", "{error}");
            }
            self.last_width = width;
            return Ok(Next::Record);
        }
    }

    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        self.splitter.cell(self.lines.line(), column)
    }

    fn is_unended(&self) -> bool {
        self.lines.is_unended()
    }

    fn number(&self) -> u64 {
        self.number
    }
}
