//! The lines of CAN logs: those of `candump`, and of Vector's ASC.

use super::decode::Frame;
use crate::times::{SECOND, Unit};

const SECONDS: Unit = Unit::new(SECOND);
/// Set in the identifier of an error frame.
const ERROR_FLAG: u32 = 1 << 29;
const MAX_DATA: usize = 64;

/// What a line holds.
pub enum Line<'a> {
    Frame(Frame<'a>),
    /// Something else happened at this time.
    Event(i64),
    /// The logger lost frames.
    Loss,
    Remark,
}

/// Reads the lines of one log, of either kind.
#[derive(Default)]
pub struct LineParser {
    /// Known after the first line that is not blank.
    pub is_asc: Option<bool>,
    is_decimal: bool,
    /// The time of the last event, if each time counts from that.
    relative_to: Option<i64>,
    /// A trigger block has begun and not ended.
    pub is_in_block: bool,
    /// The times may be intervals, which `candump -td` writes just as it does times.
    pub may_be_intervals: bool,
    bus: Vec<u8>,
    data: Vec<u8>,
}

#[inline]
fn number(word: &[u8], radix: u32) -> Option<u32> {
    let mut digits = word.iter().map(|&byte| char::from(byte).to_digit(radix));
    let value = digits.try_fold(0_u32, |value, digit| {
        value.checked_mul(radix)?.checked_add(digit?)
    });
    value.filter(|_| !word.is_empty())
}

#[inline]
fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

impl LineParser {
    /// `None` if the line is malformed. The last one of a log may not be `is_whole`.
    #[inline]
    pub fn parse<'a>(&'a mut self, line: &'a [u8], is_whole: bool) -> Option<Line<'a>> {
        let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line);
        let line = line.trim_ascii();
        let Some(&first) = line.first() else {
            return Some(Line::Remark);
        };
        self.data.clear();
        match *self.is_asc.get_or_insert(first != b'(') {
            // A decimal byte that lost a digit looks like any other.
            true if first.is_ascii_digit() && self.is_decimal && !is_whole => None,
            true if first.is_ascii_digit() => self
                .asc_event(line)
                .filter(|it| is_whole || matches!(it, Line::Frame(_))),
            true => self.asc_remark(line),
            false if line.starts_with(b"DROPCOUNT") => Some(Line::Loss),
            false => self.candump(line),
        }
    }

    /// `(1.5) can0 1A0#C012`, or as shown on a screen, `(1.5) can0 1A0 [2] C0 12`.
    #[inline]
    fn candump<'a>(&'a mut self, line: &'a [u8]) -> Option<Line<'a>> {
        let mut words = words(line);
        let stamp = |word: &[u8]| {
            SECONDS
                .parse(word.strip_prefix(b"(")?.strip_suffix(b")")?)
                .ok()
        };
        let (time, bus, frame) = (stamp(words.next()?)?, words.next()?, words.next()?);
        let (id, rest) = frame.split_at(memchr::memchr(b'#', frame).unwrap_or(frame.len()));
        let is_extended = id.len() == 8;
        let id = number(id, 16).filter(|_| is_extended || id.len() == 3)?;
        match rest {
            [] => {
                self.may_be_intervals = true;
                let length = number(words.next()?.strip_prefix(b"[")?.strip_suffix(b"]")?, 10)?;
                if words.clone().next() == Some(b"remote") {
                    return Some(Line::Event(time));
                }
                self.bytes(&mut words, length)?;
            }
            [b'#', b'R' | b'r', ..] => return Some(Line::Event(time)),
            // CAN FD has a digit of flags, and a classic frame may end with its length code.
            [b'#', b'#', _, digits @ ..] | [b'#', digits @ .., b'_', _] | [_, digits @ ..] => {
                let (pairs, []) = digits.as_chunks::<2>() else {
                    return None;
                };
                for pair in pairs {
                    self.data.push(number(pair, 16)? as u8);
                }
            }
        }
        // Where a line end was lost, another frame follows.
        let runs_on = !rest.is_empty() && words.any(|it| stamp(it).is_some());
        let data = &self.data;
        match id & ERROR_FLAG {
            _ if data.len() > MAX_DATA || runs_on => None,
            0 => Some(Line::Frame(Frame::new(time, bus, (id, is_extended), data))),
            _ => Some(Line::Event(time)),
        }
    }

    #[inline]
    fn bytes<'a>(&mut self, words: &mut impl Iterator<Item = &'a [u8]>, count: u32) -> Option<()> {
        for _ in 0..count {
            let byte = match words.next()? {
                word if self.is_decimal => number(word, 10)?,
                word @ [_, _] => number(word, 16)?,
                _ => return None,
            };
            self.data.push(byte.try_into().ok()?);
        }
        Some(())
    }

    fn asc_remark(&mut self, line: &[u8]) -> Option<Line<'static>> {
        let line = line.to_ascii_lowercase();
        match words(&line).collect::<Vec<_>>()[..] {
            [b"base", base @ (b"hex" | b"dec"), ref rest @ ..] => {
                self.is_decimal = base == b"dec";
                self.relative_to = match rest {
                    [] | [b"timestamps", b"absolute", ..] => None,
                    [b"timestamps", b"relative", ..] => Some(0),
                    _ => return None,
                };
            }
            [b"begin", b"triggerblock", ..] => self.is_in_block = true,
            [b"end", b"triggerblock", ..] => self.is_in_block = false,
            // This is what is left of a frame.
            ref all if all.windows(2).any(|it| matches!(it, [b"rx" | b"tx", b"d"])) => {
                return line.starts_with(b"//").then_some(Line::Remark);
            }
            _ if line.contains(&0) => return None,
            _ => {}
        }
        Some(Line::Remark)
    }

    /// `1.5 1 1A0 Rx d 2 C0 12 ...`, `1.5 CANFD 1 Rx 1A0 Name 1 0 2 2 C0 12 ...`, or another event.
    #[inline]
    fn asc_event<'a>(&'a mut self, line: &'a [u8]) -> Option<Line<'a>> {
        let mut words = words(line);
        let mut time = SECONDS.parse(words.next()?).ok()?;
        if let Some(last) = &mut self.relative_to {
            time = last.checked_add(time)?;
            *last = time;
        }
        let radix = if self.is_decimal { 10 } else { 16 };
        let mut next = || words.next().unwrap_or_default();
        let (channel, id, length) = match (next(), next(), next()) {
            (b"CANFD", channel, b"Rx" | b"Tx") => {
                let id = next();
                if id == b"ErrorFrame" {
                    return Some(Line::Event(time));
                }
                // The message's name may come before the two flags.
                if !matches!(next(), b"0" | b"1") {
                    next();
                }
                let (_, _, length) = (next(), next(), number(next(), 10)?);
                // A remote frame has no data either.
                if length == 0 {
                    return Some(Line::Event(time));
                }
                (channel, id, length)
            }
            (channel @ [b'0'..=b'9', ..], id, b"Rx" | b"Tx") => match next() {
                b"d" | b"D" => (channel, id, number(next(), radix)?.min(8)),
                b"r" | b"R" => return Some(Line::Event(time)),
                _ => return None,
            },
            _ => return Some(Line::Event(time)),
        };
        self.bytes(&mut words, length)?;
        let written = |word: &[u8], radix| match word {
            [digits @ .., b'x' | b'X'] => Some((number(digits, radix)?, true)),
            digits => Some((number(digits, radix)?, false)),
        };
        // A log with the names of messages has each identifier at the end, after `ID =`.
        let stated = || written(words.clone().skip_while(|word| *word != b"ID").nth(2)?, 10);
        let id = match id.first()?.is_ascii_digit() {
            true => written(id, radix)?,
            false => stated().or_else(|| written(id, radix))?,
        };
        self.bus.clear();
        self.bus.extend(b"can".iter().chain(channel));
        Some(Line::Frame(Frame::new(time, &self.bus, id, &self.data)))
    }
}
