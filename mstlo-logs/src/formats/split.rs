//! Splits a line of delimited text into cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use crate::cells::Cell;

/// The delimiter that stands for any run of spaces.
pub const SPACES: u8 = b' ';

/// The cells of one record.
pub struct Splitter {
    delimiter: u8,
    /// Ranges in the line, or in `unquoted` if the record has quotes.
    cells: Vec<Range<usize>>,
    has_quotes: bool,
    unquoted: Vec<u8>,
    /// Made when it is first needed, as that takes longer than reading a small log.
    parser: Option<Reader>,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            cells: Vec::new(),
            has_quotes: false,
            unquoted: Vec::new(),
            parser: None,
        }
    }

    pub fn delimiter(&self) -> u8 {
        self.delimiter
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The bytes that a record with quotes has taken so far.
    pub fn unquoted_len(&self) -> usize {
        self.unquoted.len()
    }

    /// A cell of the record that was split from `line`; empty past its end.
    #[inline]
    pub fn cell<'a>(&'a self, line: &'a [u8], index: usize) -> Cell<'a> {
        let text = if self.has_quotes {
            &self.unquoted
        } else {
            line
        };
        self.cells
            .get(index)
            .map_or(Cell::Empty, |range| Cell::from_text(&text[range.clone()]))
    }

    pub fn cells<'a>(&'a self, line: &'a [u8]) -> impl Iterator<Item = Cell<'a>> + Clone {
        (0..self.len()).map(|index| self.cell(line, index))
    }

    pub fn texts(&self, line: &[u8]) -> Vec<String> {
        self.cells(line).map(|cell| cell.text().into()).collect()
    }

    /// Splits a line. `false` means that it ends inside quotes, and [`Self::resume`] must follow.
    #[inline]
    pub fn split(&mut self, line: &[u8]) -> bool {
        self.cells.clear();
        self.has_quotes = self.delimiter == SPACES || !self.split_plain(line);
        if !self.has_quotes {
            return true;
        }
        self.cells.clear();
        self.unquoted.clear();
        self.parser.iter_mut().for_each(Reader::reset);
        self.parse(line, true)
    }

    /// Moves each cell to its column, and leaves the others of `width` empty.
    pub fn spread(&mut self, columns: &[usize], width: usize) {
        let cells = std::mem::replace(&mut self.cells, vec![0..0; width]);
        for (&column, cell) in columns.iter().zip(cells) {
            self.cells[column] = cell;
        }
    }

    /// Takes the next line of a quoted cell.
    pub fn resume(&mut self, line: &[u8]) -> bool {
        self.parse(line, false)
    }

    /// Splits eight bytes at a time, several times faster than the parser. Gives up at a quote.
    #[inline]
    fn split_plain(&mut self, line: &[u8]) -> bool {
        let mut start = 0;
        let mut words = line.chunks_exact(8);
        let mut offset = 0;
        for word in &mut words {
            let word = u64::from_le_bytes(word.try_into().expect("a chunk has eight bytes"));
            if bytes_equal(word, b'"') != 0 {
                return false;
            }
            let mut delimiters = bytes_equal(word, self.delimiter);
            while delimiters != 0 {
                let end = offset + delimiters.trailing_zeros() as usize / 8;
                self.cells.push(start..end);
                start = end + 1;
                delimiters &= delimiters - 1;
            }
            offset += 8;
        }
        for (index, &byte) in words.remainder().iter().enumerate() {
            if byte == self.delimiter {
                self.cells.push(start..offset + index);
                start = offset + index + 1;
            } else if byte == b'"' {
                return false;
            }
        }
        self.cells.push(start..line.len());
        true
    }

    fn parse(&mut self, mut rest: &[u8], mut at_cell_start: bool) -> bool {
        if self.delimiter == SPACES {
            rest = rest.trim_ascii_end();
        }
        let parser = self.parser.get_or_insert_with(|| {
            ReaderBuilder::new()
                .delimiter(self.delimiter)
                .terminator(Terminator::Any(b'\n'))
                .build()
        });
        let mut filled = self.unquoted.len();
        self.unquoted.resize(filled + rest.len() + 1, 0);
        let complete = loop {
            // The parser would take a quote after padding for text.
            while let (true, [b' ', after @ ..]) = (at_cell_start, rest) {
                rest = after;
            }
            let at_line_end = rest.is_empty();
            let input = if at_line_end { b"\n" } else { rest };
            let (result, read, written) = parser.read_field(input, &mut self.unquoted[filled..]);
            filled += written;
            at_cell_start = matches!(result, ReadFieldResult::Field { .. });
            if at_cell_start {
                let start = self.cells.last().map_or(0, |cell| cell.end);
                self.cells.push(start..filled);
            }
            if at_line_end {
                // Within quotes, the line end is copied like any other byte.
                break written == 0;
            }
            rest = &rest[read..];
        };
        self.unquoted.truncate(filled);
        complete
    }
}

/// The high bit of each byte of `word` that equals `byte`.
#[inline]
pub fn bytes_equal(word: u64, byte: u8) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7F; 8]);
    let difference = word ^ u64::from_ne_bytes([byte; 8]);
    !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
}
