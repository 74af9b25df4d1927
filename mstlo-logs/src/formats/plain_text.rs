//! Reads plain lines of delimited text and JSON, on several cores.

use std::collections::HashMap;
use std::num::NonZero;
use std::ops::Range;
use std::sync::{LazyLock, Mutex};
use std::thread;

use super::lines::Lines;
use super::split::bytes_equal;
use crate::table::plain::{Block, PlainColumns, PlainTime, may_be_total};
use crate::times::date;

/// The bytes that a thread takes at a time.
const PIECE: usize = 64 << 10;
const MOST_BYTES: usize = 32 * PIECE;

static THREADS: LazyLock<usize> = LazyLock::new(|| {
    thread::available_parallelism()
        .map_or(1, NonZero::get)
        .min(4)
});

/// What a plain line consists of: for each cell, the text before it and its column; then an ending.
pub struct LineShape {
    pub cells: Vec<(Vec<u8>, usize)>,
    pub ending: Vec<u8>,
    /// `None` for JSON.
    pub delimiter: Option<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unused,
    Time,
    Value { index: usize, mark: Option<u8> },
    Constant,
}

/// The reader of a table's plain lines.
#[derive(Default)]
pub struct PlainLines {
    /// How far to look ahead. It grows while lines are plain, so that little work is thrown away.
    reach: usize,
    pieces: Vec<Piece>,
}

#[derive(Default)]
struct Piece {
    range: Range<usize>,
    /// The bytes of its plain lines.
    read: usize,
    block: Block,
}

impl PlainLines {
    pub fn read(
        &mut self,
        lines: &mut Lines,
        shape: &LineShape,
        plan: &PlainColumns,
        block: &mut Block,
    ) {
        let Some(parser) = Parser::new(shape, plan) else {
            return;
        };
        block.number = lines.number() + 1;
        let text = lines.ahead(self.reach.max(PIECE / 16));
        let (mut start, mut count) = (0, 0);
        while start < text.len() {
            let middle = (start + PIECE).min(text.len() - 1);
            let end =
                memchr::memchr(b'\n', &text[middle..]).map_or(text.len(), |at| middle + at + 1);
            if self.pieces.len() == count {
                self.pieces.push(Piece::default());
            }
            self.pieces[count].range = start..end;
            (start, count) = (end, count + 1);
        }
        let waiting = Mutex::new(self.pieces[..count].iter_mut());
        let work = || {
            while let Some(piece) = waiting.lock().ok().and_then(|mut pieces| pieces.next()) {
                piece.block.reset(plan.values.len());
                piece.read = parser.parse(&text[piece.range.clone()], &mut piece.block);
            }
        };
        thread::scope(|scope| {
            for _ in 1..THREADS.min(count / 4) {
                // With no thread to spare, this one does it all.
                thread::Builder::new().spawn_scoped(scope, work).ok();
            }
            work();
        });
        let mut read = 0;
        for piece in &self.pieces[..count] {
            block.times.extend_from_slice(&piece.block.times);
            for (column, more) in block.columns.iter_mut().zip(&piece.block.columns) {
                column.extend_from_slice(more);
            }
            read += piece.read;
            if read < piece.range.end {
                break;
            }
        }
        self.reach = if read == text.len() {
            (2 * read).max(self.reach).min(MOST_BYTES)
        } else {
            0
        };
        lines.pass(read, block.times.len() as u64);
    }
}

struct Parser<'a> {
    shape: &'a LineShape,
    plan: &'a PlainColumns,
    roles: Vec<Role>,
}

impl<'a> Parser<'a> {
    /// `None` unless each column of the plan is in the shape once, and has one role.
    fn new(shape: &'a LineShape, plan: &'a PlainColumns) -> Option<Self> {
        let mut roles = vec![Role::Unused; shape.cells.len()];
        let values = plan.values.iter().enumerate();
        let values = values.map(|(index, &(column, mark))| {
            (
                column,
                Role::Value {
                    index,
                    mark: mark.filter(|&mark| shape.is_mark(mark)),
                },
            )
        });
        let time = plan.time.map(|(column, _)| (column, Role::Time));
        let constant = plan
            .constant
            .as_ref()
            .map(|(column, _)| (*column, Role::Constant));
        let mut places = HashMap::new();
        for (place, &(_, column)) in shape.cells.iter().enumerate() {
            places
                .entry(column)
                .and_modify(|only| *only = None)
                .or_insert(Some(place));
        }
        for (column, role) in values.chain(time).chain(constant) {
            let place = places.remove(&column)??;
            roles[place] = role;
        }
        Some(Self { shape, plan, roles })
    }

    /// Reads `text`, which ends in a line feed, up to the first line that is not plain.
    fn parse(&self, text: &[u8], block: &mut Block) -> usize {
        let mut rest = text;
        while let Some(after) = match self.shape.delimiter {
            Some(delimiter) => self.delimited_line(rest, delimiter, block),
            None => self.json_line(rest, block),
        } {
            rest = after;
        }
        block.truncate(block.times.len());
        text.len() - rest.len()
    }

    #[inline]
    fn delimited_line<'t>(
        &self,
        mut rest: &'t [u8],
        delimiter: u8,
        block: &mut Block,
    ) -> Option<&'t [u8]> {
        // Comments and totals are not plain. Without times, nor are blank rows.
        match *rest.first()? {
            b'0'..=b'9' | b'-' => {}
            b'#' => return None,
            _ if may_be_total(rest.strip_prefix(b"\"").unwrap_or(rest)) => return None,
            _ => self.plan.time.map(drop)?,
        }
        let mut time = 0;
        for (place, &role) in self.roles.iter().enumerate() {
            if place > 0 {
                rest = rest.strip_prefix(&[delimiter])?;
            }
            let is_quoted = rest.first() == Some(&b'"');
            if is_quoted {
                let (cell, after) = quoted(rest)?;
                self.whole_cell(role, cell, &mut time, block)?;
                rest = after;
            } else if let Some(after) = self.number(role, rest, &mut time, block) {
                rest = after;
            } else {
                let length = bare_length(rest, delimiter)?;
                self.whole_cell(role, &rest[..length], &mut time, block)?;
                rest = &rest[length..];
            }
        }
        end_line(strip(rest, &self.shape.ending)?, time, block)
    }

    #[inline]
    fn json_line<'t>(&self, mut rest: &'t [u8], block: &mut Block) -> Option<&'t [u8]> {
        let mut time = 0;
        for (&role, (before, _)) in self.roles.iter().zip(&self.shape.cells) {
            rest = strip(rest, before)?;
            let (cell, after) = match rest {
                [b't', b'r', b'u', b'e', ..] => rest.split_at(4),
                [b'f', b'a', b'l', b's', b'e', ..] => rest.split_at(5),
                [b'n', b'u', b'l', b'l', after @ ..] => (&[][..], after),
                [b'"', ..] => quoted(rest)
                    .filter(|(cell, _)| cell.iter().all(|&byte| byte >= b' ' && byte != b'\\'))?,
                _ => rest.split_at(json_number(rest)?),
            };
            self.whole_cell(role, cell, &mut time, block)?;
            rest = after;
        }
        end_line(strip(rest, &self.shape.ending)?, time, block)
    }

    /// Reads the number that `text` starts with, and gives what follows it.
    #[inline(always)]
    fn number<'t>(
        &self,
        role: Role,
        text: &'t [u8],
        time: &mut i64,
        block: &mut Block,
    ) -> Option<&'t [u8]> {
        match (role, &self.plan.time) {
            (Role::Value { index, mark }, _) => {
                let (value, length) = value(text, mark)?;
                block.columns[index].push(value);
                Some(&text[length..])
            }
            (Role::Time, Some((_, PlainTime::Number { unit, mark }))) => {
                let mark = mark.filter(|&mark| self.shape.is_mark(mark));
                let number = Decimal::scan(text, mark)?;
                let short = unit
                    .of_digits(number.digits, number.decimals)
                    .filter(|_| number.is_short);
                *time = match short {
                    Some(nanos) if number.is_negative => -nanos,
                    Some(nanos) => nanos,
                    None => unit.parse(&text[..number.length]).ok()?,
                };
                Some(&text[number.length..])
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn whole_cell(&self, role: Role, cell: &[u8], time: &mut i64, block: &mut Block) -> Option<()> {
        match (role, &self.plan.time) {
            (Role::Unused, _) => {}
            (Role::Constant, _) => (self.plan.constant.as_ref()?.1 == cell).then_some(())?,
            (Role::Value { index, .. }, _) if !matches!(cell, [b'-' | b'0'..=b'9', ..]) => {
                block.columns[index].push(match cell {
                    b"" => f64::NAN,
                    b"true" | b"True" | b"TRUE" => 1.0,
                    b"false" | b"False" | b"FALSE" => 0.0,
                    _ => return None,
                });
            }
            (Role::Time, &Some((_, PlainTime::Date { order, has_zone }))) => {
                let mut shown = order;
                let (nanos, offset) = date::parse_date(cell, &mut shown).ok()?;
                (offset.is_some() == has_zone && shown == order).then_some(())?;
                *time = nanos;
            }
            _ => self
                .number(role, cell, time, block)?
                .is_empty()
                .then_some(())?,
        }
        Some(())
    }
}

impl LineShape {
    fn is_mark(&self, mark: u8) -> bool {
        mark != self.delimiter.unwrap_or(b',')
    }
}

#[inline(always)]
fn end_line<'t>(rest: &'t [u8], time: i64, block: &mut Block) -> Option<&'t [u8]> {
    let ([b'\n', after @ ..] | [b'\r', b'\n', after @ ..]) = rest else {
        return None;
    };
    block.times.push(time);
    Some(after)
}

/// How many bytes come before one that ends a cell without quotes, or makes its line not plain.
#[inline(always)]
fn bare_length(text: &[u8], delimiter: u8) -> Option<usize> {
    let (stops, mut length) = ([delimiter, b'\n', b'\r', b'"'], 0);
    // Eight at a time, so that no branch depends on the length of a short cell.
    while let Some(&word) = text[length..].first_chunk() {
        let word = u64::from_le_bytes(word);
        if let found @ 1.. = stops.iter().fold(0, |all, &it| all | bytes_equal(word, it)) {
            return Some(length + found.trailing_zeros() as usize / 8);
        }
        length += 8;
    }
    Some(length + text[length..].iter().position(|it| stops.contains(it))?)
}

/// As `strip_prefix`, without a call for these few bytes.
#[inline(always)]
fn strip<'t>(text: &'t [u8], prefix: &[u8]) -> Option<&'t [u8]> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start
        .iter()
        .zip(prefix)
        .all(|(a, b)| a == b)
        .then_some(rest)
}

/// The text between the quote that `text` starts with and the next on its line, and what follows.
#[inline]
fn quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let length = text[1..]
        .iter()
        .position(|byte| matches!(byte, b'"' | b'\n' | b'\r'))?;
    Some((&text[1..=length], text[1 + length..].strip_prefix(b"\"")?))
}

/// The length of the JSON number that `text` starts with.
#[inline]
fn json_number(text: &[u8]) -> Option<usize> {
    let sign = usize::from(text.first() == Some(&b'-'));
    let is_padded = matches!(text[sign..], [b'0', b'0'..=b'9', ..]);
    Decimal::scan(text, Some(b'.'))
        .filter(|_| !is_padded)
        .map(|number| number.length)
}

/// A number of the form `-12.5e-3`.
struct Decimal {
    is_negative: bool,
    /// All its digits as a whole number, if it is short.
    digits: u64,
    decimals: usize,
    /// It has up to 18 digits, and no exponent.
    is_short: bool,
    length: usize,
}

impl Decimal {
    #[inline(always)]
    fn scan(text: &[u8], mark: Option<u8>) -> Option<Self> {
        let sign = usize::from(*text.first()? == b'-');
        let mut digits = 0;
        let mut end = read_digits(text, sign, &mut digits)?;
        let (whole, mut decimals) = (end - sign, 0);
        if mark.is_some() && text.get(end).copied() == mark {
            decimals = read_digits(text, end + 1, &mut digits)? - end - 1;
            end += 1 + decimals;
        }
        let mut is_short = whole + decimals <= 18;
        if let [b'e' | b'E', next, ..] = text[end..] {
            end = read_digits(
                text,
                end + 1 + usize::from(matches!(next, b'+' | b'-')),
                &mut 0,
            )?;
            is_short = false;
        }
        Some(Self {
            is_negative: sign == 1,
            digits,
            decimals,
            is_short,
            length: end,
        })
    }
}

/// Appends the digits from `start` on to `number`, and gives their end; `None` if there are none.
#[inline(always)]
fn read_digits(text: &[u8], start: usize, number: &mut u64) -> Option<usize> {
    const POWERS: [u64; 9] = [
        1,
        10,
        100,
        1_000,
        10_000,
        100_000,
        1_000_000,
        10_000_000,
        100_000_000,
    ];
    let mut end = start;
    // Eight at a time, so that no branch depends on how many there are.
    while let Some(word) = text.get(end..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*word) ^ 0x3030_3030_3030_3030;
        let others = (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
        let count = others.trailing_zeros() as usize / 8;
        if count == 0 {
            return (end > start).then_some(end);
        }
        let word = word << (64 - 8 * count);
        let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
        let value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
        *number = number.wrapping_mul(POWERS[count]).wrapping_add(value);
        end += count;
        if count < 8 {
            return Some(end);
        }
    }
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        *number = number
            .wrapping_mul(10)
            .wrapping_add(u64::from(digit - b'0'));
        end += 1;
    }
    (end > start).then_some(end)
}

/// The value that `text` starts with, and its length.
#[inline(always)]
fn value(text: &[u8], mark: Option<u8>) -> Option<(f64, usize)> {
    const POWERS: [f64; 19] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18,
    ];
    const EXACT: u64 = 1 << 53;
    let number = Decimal::scan(text, mark)?;
    let value = if number.is_short && number.digits < EXACT {
        // Both are exact, so their quotient is rounded correctly.
        let magnitude = number.digits as i64 as f64 / POWERS[number.decimals];
        f64::from_bits(magnitude.to_bits() | u64::from(number.is_negative) << 63)
    } else {
        let value: f64 = fast_float2::parse(&text[..number.length]).ok()?;
        (value.abs() < EXACT as f64).then_some(value)?
    };
    Some((value, number.length))
}
