//! Reads numbers, and works out the log's decimal mark as it goes.

use super::cell::decode;
use crate::options::Mark;
use crate::text::quoted;

/// What a column has shown of its decimal mark.
#[derive(Clone, Copy, Default, PartialEq)]
enum Evidence {
    #[default]
    None,
    /// Only numbers such as `1.234`, which were read as decimals.
    Assumed(Mark),
    Proved(Mark),
}

impl Evidence {
    /// Where it is counted in a tally.
    fn place(self) -> Option<(usize, usize)> {
        match self {
            Self::None => None,
            Self::Assumed(mark) => Some((mark as usize, 0)),
            Self::Proved(mark) => Some((mark as usize, 1)),
        }
    }
}

/// The reader of all of a log's numbers.
pub struct Numbers {
    given: Option<Mark>,
    has_semicolons: bool,
    columns: Vec<Evidence>,
    /// For each mark, how many columns have assumed it, and how many have proved it.
    tally: [[usize; 2]; 2],
    /// The last cell that was rewritten.
    plain: Vec<u8>,
}

/// Whether a cell starts like a number, a date or a Boolean, as names and units do not.
pub fn looks_like_value(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['+', '-', '−', '.', ',']);
    let starts_with_month = text.len() > 10 && crate::times::date::starts_with_name(text);
    unsigned.starts_with(|c: char| c.is_ascii_digit())
        || word(text.as_bytes()).is_some()
        || starts_with_month
}

/// A number with either decimal mark, before a column has shown which it has.
pub fn with_any_mark(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok()
}

/// The value of a word such as `true` or `inf`.
pub fn word(text: &[u8]) -> Option<f64> {
    const WORDS: [(&str, f64); 15] = [
        ("true", 1.0),
        ("false", 0.0),
        ("on", 1.0),
        ("off", 0.0),
        ("yes", 1.0),
        ("no", 0.0),
        ("nan", f64::NAN),
        ("∞", f64::INFINITY),
        ("-∞", f64::NEG_INFINITY),
        ("inf", f64::INFINITY),
        ("+inf", f64::INFINITY),
        ("-inf", f64::NEG_INFINITY),
        ("infinity", f64::INFINITY),
        ("+infinity", f64::INFINITY),
        ("-infinity", f64::NEG_INFINITY),
    ];
    let is_it = |(word, _): &&(&str, f64)| word.as_bytes().eq_ignore_ascii_case(text);
    WORDS.iter().find(is_it).map(|&(_, value)| value)
}

impl Mark {
    fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

impl Numbers {
    pub fn new(given: Option<Mark>, has_semicolons: bool) -> Self {
        Self {
            given,
            has_semicolons,
            columns: Vec::new(),
            tally: [[0; 2]; 2],
            plain: Vec::new(),
        }
    }

    /// Whether whatever parses as a plain number in `column` is one.
    #[inline]
    pub fn is_plain(&self, column: usize) -> bool {
        self.columns.get(column) == Some(&Evidence::Proved(Mark::Point))
    }

    /// The decimal mark of `column`, once more numbers that have it can change nothing.
    pub fn settled_mark(&self, column: usize) -> Option<u8> {
        match self.columns.get(column)? {
            Evidence::Proved(mark) => Some(mark.byte()),
            Evidence::Assumed(Mark::Point) if !self.has_semicolons => Some(b'.'),
            _ => None,
        }
    }

    /// A number with a decimal point and no grouping. Other text comes back as it is.
    /// The error says why it could be either of two numbers.
    pub fn plain<'a>(&'a mut self, column: usize, text: &'a [u8]) -> Result<&'a [u8], String> {
        if text
            .iter()
            .all(|&byte| byte.is_ascii_digit() || byte == b'-')
        {
            return Ok(text);
        }
        if self.columns.len() <= column {
            let start = self.given.map_or(Evidence::None, Evidence::Proved);
            self.columns.resize(column + 1, start);
        }
        let original = text;
        let (negative, text) = match text {
            [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, text),
        };
        // Some loggers keep the sign in a place of its own.
        let text = text.trim_ascii_start();
        let exponent_at = text.iter().position(|byte| matches!(byte, b'e' | b'E'));
        let (digits, exponent) = text.split_at(
            exponent_at
                .or_else(|| fortran_exponent(text))
                .unwrap_or(text.len()),
        );
        let readings = [Mark::Point, Mark::Comma].map(|mark| is_written_with(digits, mark));
        let has_mark = digits.iter().any(|byte| matches!(byte, b'.' | b','));
        let mark = match readings {
            [false, false] => return Ok(original),
            _ if !has_mark => Mark::Point,
            [true, true] if exponent.is_empty() => self.settle(column, digits, original)?,
            [true, true] => self.prove(column, only_mark(digits), original)?,
            [true, false] => self.prove(column, Mark::Point, original)?,
            [false, true] => self.prove(column, Mark::Comma, original)?,
        };
        self.plain.clear();
        self.plain.extend(negative.then_some(b'-'));
        self.plain
            .extend(digits.iter().filter_map(|&byte| match byte {
                b'0'..=b'9' => Some(byte),
                _ => (byte == mark.byte()).then_some(b'.'),
            }));
        if let [_, power @ ..] = exponent {
            self.plain.extend(b"e".iter().chain(power));
        }
        Ok(&self.plain)
    }

    fn note(&mut self, column: usize, evidence: Evidence) {
        if let Some((mark, kind)) = std::mem::replace(&mut self.columns[column], evidence).place() {
            self.tally[mark][kind] -= 1;
        }
        if let Some((mark, kind)) = evidence.place() {
            self.tally[mark][kind] += 1;
        }
    }

    /// Whether any column has shown this. A mark that was given is never counted, nor asked for.
    fn has(&self, evidence: Evidence) -> bool {
        evidence
            .place()
            .is_some_and(|(mark, kind)| self.tally[mark][kind] > 0)
    }

    /// Takes note of a number that only `mark` can explain.
    fn prove(&mut self, column: usize, mark: Mark, text: &[u8]) -> Result<Mark, String> {
        let before = self.columns[column];
        if before == Evidence::Proved(mark) {
            return Ok(mark);
        }
        let text = quoted(&decode(text));
        if self.given.is_some() {
            return Err(format!(
                "{text} does not have the decimal mark that ⟦decimal⟧ names"
            ));
        }
        self.note(column, Evidence::Proved(mark));
        let other = mark.other();
        let doubted = Evidence::Assumed(other);
        if before == Evidence::Proved(other) {
            Err(format!(
                "{text} has another decimal mark than the numbers above it; a column must keep \
                 to either a point or a comma"
            ))
        } else if before == doubted || self.has(doubted) {
            Err(format!(
                "{text} has another decimal mark than earlier numbers such as `1{}234`, unless \
                 those group thousands; pass ⟦decimal point⟧ or ⟦decimal comma⟧",
                char::from(other.byte())
            ))
        } else {
            Ok(mark)
        }
    }

    /// Decides a number such as `1,234`, which either mark can explain.
    fn settle(&mut self, column: usize, digits: &[u8], text: &[u8]) -> Result<Mark, String> {
        let seen = only_mark(digits);
        match self.columns[column] {
            Evidence::Proved(mark) if mark == seen || self.given.is_some() => return Ok(mark),
            Evidence::Assumed(mark) if mark == seen => return Ok(mark),
            Evidence::None => {
                let shown =
                    |mark| self.has(Evidence::Proved(mark)) || self.has(Evidence::Assumed(mark));
                let likely = seen == Mark::Point || self.has_semicolons || shown(Mark::Comma);
                if likely && !shown(seen.other()) {
                    self.note(column, Evidence::Assumed(seen));
                    return Ok(seen);
                }
            }
            _ => {}
        }
        Err(format!(
            "{} may have decimals or group thousands; pass ⟦decimal point⟧ or ⟦decimal comma⟧",
            quoted(&decode(text))
        ))
    }

    /// A warning, if to the log's end nothing has shown a likely guess to be right.
    pub fn doubt(&self) -> Option<&'static str> {
        let unproved =
            self.has(Evidence::Assumed(Mark::Point)) && !self.has(Evidence::Proved(Mark::Point));
        (self.has_semicolons && unproved).then_some(
            "numbers such as `1.234` were read as decimals; if the point groups thousands, pass \
             ⟦decimal comma⟧",
        )
    }
}

/// The place of the `D` in `1.5D+02`.
fn fortran_exponent(text: &[u8]) -> Option<usize> {
    let at = text.iter().position(|byte| matches!(byte, b'D' | b'd'))?;
    let is_power = matches!(text[at + 1..], [b'+' | b'-' | b'0'..=b'9', ..]);
    (is_power && text[..at].contains(&b'.')).then_some(at)
}

fn only_mark(digits: &[u8]) -> Mark {
    if digits.contains(&b',') {
        Mark::Comma
    } else {
        Mark::Point
    }
}

/// Whether `digits` is a number if `mark` is the decimal mark.
fn is_written_with(digits: &[u8], mark: Mark) -> bool {
    let is_digits = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
    let mut parts = digits.splitn(2, |&byte| byte == mark.byte());
    let whole = parts.next().unwrap_or_default();
    let fraction = parts.next().unwrap_or_default();
    if !is_digits(fraction) {
        return false;
    }
    let Some(first) = whole.iter().position(|byte| !byte.is_ascii_digit()) else {
        return whole.len() + fraction.len() > 0;
    };
    let groups = &whole[first..];
    let other = [mark.other().byte()];
    let spaces = [" ", "'", "’", "\u{a0}", "\u{202f}"].map(str::as_bytes);
    (1..=3).contains(&first)
        && whole[0] != b'0'
        && [&other[..]].into_iter().chain(spaces).any(|separator| {
            groups.chunks(separator.len() + 3).all(|group| {
                let digits = group.strip_prefix(separator);
                digits.is_some_and(|digits| digits.len() == 3 && is_digits(digits))
            })
        })
}
