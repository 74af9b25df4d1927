//! Reads dates and times of day in the forms that loggers and spreadsheets write.

use jiff::civil;

use super::decimal::Unit;
use super::units::{DAY, HOUR, MINUTE, SECOND};

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const SECONDS: Unit = Unit::new(SECOND);

/// The order of a date's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

/// Why text is no date; it completes a sentence about the text.
pub type BadDate = &'static str;

const UNKNOWN_FORM: BadDate = "is not a time; for a date of unusual form, pass ⟦time-format⟧";
/// The date would be one with its day first, and one with its month first.
pub const EITHER_ORDER: BadDate =
    "may have its day or its month first; pass ⟦date-order dmy⟧ or ⟦date-order mdy⟧";
pub const NAMED_ZONE: BadDate = "names its zone by an abbreviation, which may stand for several; pass ⟦zone⟧ with one that uses it, such as Europe/Berlin";
pub const OUT_OF_RANGE: BadDate = "is outside the years 1678 to 2261";

/// Nanoseconds since 1970, and the offset from UTC in seconds if the text gave one.
pub type Instant = (i64, Option<i32>);

/// Whether `text` starts with the name of a month or weekday, and has digits later.
pub fn starts_with_name(text: &str) -> bool {
    let mut scanner = Scanner(text.as_bytes());
    (scanner.name(MONTHS).is_some() || scanner.name(WEEKDAYS).is_some())
        && scanner.0.last().is_some_and(u8::is_ascii_alphanumeric)
        && scanner
            .0
            .iter()
            .filter(|byte| byte.is_ascii_digit())
            .count()
            >= 5
}

/// Reads a date with an optional time and zone. It sets `order` once a date has shown it.
pub fn parse_date(text: &[u8], order: &mut Option<DateOrder>) -> Result<Instant, BadDate> {
    match parse_usual(text, order) {
        Err(UNKNOWN_FORM) => parse_usual(respelled(text).ok_or(UNKNOWN_FORM)?.as_bytes(), order),
        instant => instant,
    }
}

/// `2026年3月14日`, `14/Mar/2026:10:00:00` or `Sat Mar 14 10:00:00 2026`, in a usual form.
#[cold]
fn respelled(text: &[u8]) -> Option<String> {
    let text = std::str::from_utf8(text).ok()?;
    if text.contains(['年', '년']) {
        return Some(
            text.replace(['年', '月', '년', '월'], "-")
                .replace(['日', '일'], " "),
        );
    }
    if let Some((day, clock)) = text
        .split_once(':')
        .filter(|(day, _)| day.len() == 11 && day.matches('/').count() == 2 && !day.contains(' '))
    {
        return Some(format!("{day} {clock}"));
    }
    let (rest, year) = text.rsplit_once(' ').filter(|(_, year)| year.len() == 4)?;
    let (day, clock) = rest.split_at(rest[..rest.find(':')?].rfind(' ')?);
    starts_with_name(text).then(|| format!("{day} {year}{clock}"))
}

fn parse_usual(text: &[u8], order: &mut Option<DateOrder>) -> Result<Instant, BadDate> {
    let mut scanner = Scanner(text);
    let compact = scanner.compact_date();
    let date = compact.map_or_else(|| scanner.date(order), Ok)?;
    scanner.skip(b" ,Tt_-@");
    let time = if matches!(scanner.0, [] | [b'Z'] | [b'+', ..]) {
        0
    } else {
        let time = scanner.compact_clock().or_else(|| {
            let clock = scanner.clock(true)?;
            // After a date, `15:09.5` has half a minute, as in ISO 8601.
            Some(clock.nanos * if clock.lacks_hours { 60 } else { 1 })
        });
        time.filter(|&nanos| nanos <= DAY + SECOND)
            .ok_or(UNKNOWN_FORM)?
    };
    let offset = scanner.zone()?;
    let since_1970 = date.duration_since(civil::date(1970, 1, 1)).as_nanos();
    let nanos = since_1970 + i128::from(time - i64::from(offset.unwrap_or(0)) * SECOND);
    Ok((nanos.try_into().map_err(|_| OUT_OF_RANGE)?, offset))
}

/// Splits `2026-03-12Z`, `2026-03-12-05:00` or `3/12/2026 -0500` into the day and what may be its
/// offset from UTC.
pub fn split_day_offset(text: &str) -> Option<(&str, &str)> {
    let (day, offset) = text.split_at(text.rfind(['+', '-', 'Z'])?);
    let is_day = matches!(day.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _])
        || (day.ends_with(' ') && !day.trim_end().contains([' ', ':']) && is_date(day.trim_end()));
    let is_offset = matches!(
        offset.as_bytes(),
        [b'Z'] | [b'+' | b'-', _, _, b':', _, _] | [b'+' | b'-', _, _, b'0' | b'3' | b'4', _]
    );
    (is_day && is_offset).then_some((day.trim_end(), offset))
}

/// Whether `text` is a date, in whichever order.
pub fn is_date(text: &str) -> bool {
    let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
    // Eight digits are as likely a count.
    let is_number = text.len() != 14 && text.parse::<f64>().is_ok();
    !is_number
        && orders.into_iter().any(|order| {
            matches!(
                parse_date(text.as_bytes(), &mut Some(order)),
                Ok(_) | Err(NAMED_ZONE)
            )
        })
}

/// Whether `text` is a time of day with points for colons: `22.00.00`.
pub fn is_dotted_clock(text: &str) -> bool {
    text.matches('.').count() >= 2 && is_clock(text.replacen('.', ":", 2).as_bytes())
}

/// Whether `text` is a time without a date, such as `14:05:00.5`.
pub fn is_clock(text: &[u8]) -> bool {
    let mut scanner = Scanner(text);
    scanner.days();
    scanner.clock(false).is_some() && scanner.0.is_empty()
}

/// Whether a clock has only minutes and seconds. `unit` is that of the last part of `12:30`.
pub fn lacks_hours(text: &[u8], unit: Option<i64>) -> bool {
    let clock = Scanner(text).clock(false);
    clock.is_some_and(|clock| clock.lacks_hours || (clock.is_ambiguous && unit == Some(SECOND)))
}

/// Reads a time of day or a duration. `unit` is that of the last part of `12:30`.
pub fn parse_clock(text: &[u8], unit: Option<i64>) -> Result<i64, BadDate> {
    let mut scanner = Scanner(text);
    let days = scanner.days();
    let clock = scanner.clock(false).filter(|_| scanner.0.is_empty());
    let clock = clock.ok_or("is not a time of the form hh:mm:ss, as the first row's is")?;
    let nanos = match unit {
        _ if !clock.is_ambiguous => clock.nanos,
        Some(MINUTE | HOUR) => clock.nanos,
        Some(SECOND) => clock.nanos / 60,
        _ => {
            return Err(
                "may be hours and minutes or minutes and seconds; pass ⟦time-unit min⟧ \
                        for the first, or ⟦time-unit s⟧ for the second",
            );
        }
    };
    Ok(days * DAY + nanos)
}

struct Clock {
    nanos: i64,
    /// It has two whole parts, which were taken for hours and minutes.
    is_ambiguous: bool,
    /// It has two parts and a fraction, which were taken for minutes and seconds.
    lacks_hours: bool,
}

/// The text that is still to be read.
struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let length = self.0.iter().take_while(|byte| wanted(byte)).count();
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    fn skip(&mut self, bytes: &[u8]) -> &'a [u8] {
        self.take_while(|byte| bytes.contains(byte))
    }

    fn eat(&mut self, word: &str) -> bool {
        match self.0.split_at_checked(word.len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case(word.as_bytes()) => {
                self.0 = rest;
                true
            }
            _ => false,
        }
    }

    /// A number of up to `max` digits, and how many it has.
    fn number(&mut self, max: usize) -> Option<(i64, usize)> {
        let length = self
            .0
            .iter()
            .take(max)
            .take_while(|b| b.is_ascii_digit())
            .count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        let append = |value, digit: &u8| value * 10 + i64::from(digit - b'0');
        (length > 0).then(|| (digits.iter().fold(0, append), length))
    }

    /// The place, from 1, of the name that the next word is or abbreviates.
    fn name(&mut self, names: &str) -> Option<i64> {
        let mut ahead = Scanner(self.0);
        let word = ahead.take_while(u8::is_ascii_alphabetic);
        if word.len() < 3 {
            return None;
        }
        let index = names.split(' ').position(|name| {
            let start = name.as_bytes().get(..word.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(word))
        })?;
        self.0 = ahead.0;
        Some(index as i64 + 1)
    }

    /// The `2 days `, `2d ` or `2.` before a duration.
    fn days(&mut self) -> i64 {
        let mut ahead = Scanner(self.0);
        match ahead.number(4) {
            Some((days, _)) if matches!(ahead.0, [b'.', _, _, b':', _, _, b':', ..]) => {
                self.0 = &ahead.0[1..];
                days
            }
            Some((days, _)) if ahead.eat(" day") || ahead.eat("d ") => {
                ahead.skip(b"s, ");
                self.0 = ahead.0;
                days
            }
            _ => 0,
        }
    }

    fn date(&mut self, order: &mut Option<DateOrder>) -> Result<civil::Date, BadDate> {
        if self.name(WEEKDAYS).is_some() {
            self.skip(b"., ");
        }
        // A month's name is a part of no digits.
        let mut parts = [(0, 0); 3];
        let mut separator: &[u8] = &[];
        let mut was_number = false;
        for (index, part) in parts.iter_mut().enumerate() {
            if index > 0 {
                separator = self.skip(b"-/., ");
            }
            // Digits that run on, as in `260314`, are not two parts.
            if index > 0
                && separator.is_empty()
                && was_number
                && self.0.first().is_some_and(u8::is_ascii_digit)
            {
                return Err(UNKNOWN_FORM);
            }
            let month = self.name(MONTHS).map(|month| (month, 0));
            was_number = month.is_none();
            *part = month.or_else(|| self.number(4)).ok_or(UNKNOWN_FORM)?;
        }
        let [first, second, third] = parts;
        let (year, month, day) = match (first.1, second.1) {
            (4, _) => (first, second.0, third.0),
            (0, _) => (third, first.0, second.0),
            (_, 0) if *order != Some(DateOrder::Ymd) => (third, second.0, first.0),
            _ => {
                if order.is_none() {
                    *order = Some(shown_order(parts, separator)?);
                }
                match order {
                    Some(DateOrder::Ymd) => (first, second.0, third.0),
                    Some(DateOrder::Mdy) => (third, first.0, second.0),
                    _ => (third, second.0, first.0),
                }
            }
        };
        let year = match year {
            (year, 4) => year,
            (year @ ..69, 2) => 2000 + year,
            (year, 2) => 1900 + year,
            _ => return Err(UNKNOWN_FORM),
        };
        let date =
            || civil::Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok();
        date()
            .ok_or("is not a day of the calendar; if day and month are swapped, pass ⟦date-order⟧")
    }

    /// `20260314`, if no other reading of the digits is as likely.
    fn compact_date(&mut self) -> Option<civil::Date> {
        let mut ahead = Scanner(self.0);
        let (digits @ 19_700_000..21_000_000, 8) = ahead.number(8)? else {
            return None;
        };
        let (year, month, day) = (digits / 10_000, digits / 100 % 100, digits % 100);
        let date = civil::Date::new(year as i16, month as i8, day as i8).ok()?;
        self.0 = ahead.0;
        Some(date)
    }

    /// `15`, `1509`, `150926`, `150926.5` or `150926500`.
    fn compact_clock(&mut self) -> Option<i64> {
        let mut ahead = Scanner(self.0);
        let (digits, fraction) = match ahead.number(12)? {
            (digits, 2) if matches!(ahead.0, [] | [b'Z']) => (digits * 10_000, 0),
            (digits, 4) => (digits * 100, 0),
            (digits, 6) => (digits, ahead.fraction().unwrap_or(0)),
            (digits, 9) => (digits / 1_000, digits % 1_000 * 1_000_000),
            (digits, 12) => (digits / 1_000_000, digits % 1_000_000 * 1_000),
            _ => return None,
        };
        let (hours, minutes, seconds) = (digits / 10_000, digits / 100 % 100, digits % 100);
        (minutes < 60 && seconds <= 60).then_some(())?;
        self.0 = ahead.0;
        Some(hours * HOUR + minutes * MINUTE + seconds * SECOND + fraction)
    }

    /// After a date, points or hyphens may stand for both colons.
    fn clock(&mut self, follows_date: bool) -> Option<Clock> {
        let (mut hours, _) = self.number(5)?;
        let colon = match self.0 {
            [b'.', _, _, b'.', ..] if follows_date => ".",
            [b'-', _, _, b'-', ..] if follows_date => "-",
            _ => ":",
        };
        let (minutes, _) = self.eat(colon).then(|| self.number(2))??;
        let seconds = if self.eat(colon) {
            Some(self.number(2)?.0)
        } else {
            None
        };
        let fraction = self.fraction().or_else(|| self.millis_after_colon());
        self.skip(b" ");
        self.eat("\u{202f}");
        let afternoon = self.eat("pm") || self.eat("p.m.");
        let twelve_hour = afternoon || self.eat("am") || self.eat("a.m.");
        if twelve_hour {
            (hours <= 12).then_some(())?;
            hours = hours % 12 + if afternoon { 12 } else { 0 };
        }
        (minutes < 60 && seconds.is_none_or(|seconds| seconds <= 60)).then_some(())?;
        let nanos = match (seconds, fraction) {
            // A spreadsheet's mm:ss.0
            (None, Some(fraction)) => hours * MINUTE + minutes * SECOND + fraction,
            _ => {
                let seconds = seconds.unwrap_or(0) * SECOND + fraction.unwrap_or(0);
                hours * HOUR + minutes * MINUTE + seconds
            }
        };
        Some(Clock {
            nanos,
            is_ambiguous: seconds.is_none() && fraction.is_none() && !twelve_hour,
            lacks_hours: seconds.is_none() && fraction.is_some(),
        })
    }

    /// The `:250` of `15:09:26:250`. Two digits could count frames.
    fn millis_after_colon(&mut self) -> Option<i64> {
        let mut ahead = Scanner(self.0.strip_prefix(b":")?);
        let (millis, _) = ahead.number(4).filter(|&(_, digits)| digits == 3)?;
        self.0 = ahead.0;
        Some(millis * 1_000_000)
    }

    /// The decimals of a second, in nanoseconds.
    fn fraction(&mut self) -> Option<i64> {
        let [b'.' | b',', b'0'..=b'9', ..] = self.0 else {
            return None;
        };
        self.0 = &self.0[1..];
        let mut text = *b"0.0000000000";
        let digits = self.take_while(u8::is_ascii_digit);
        let length = digits.len().min(10);
        text[2..2 + length].copy_from_slice(&digits[..length]);
        SECONDS.parse(&text[..2 + length]).ok()
    }

    /// The rest of the text, as an offset from UTC in seconds.
    fn zone(&mut self) -> Result<Option<i32>, BadDate> {
        self.skip(b" ");
        let mut offset = (self.eat("z") || self.eat("utc") || self.eat("gmt")).then_some(0);
        let west = self.eat("-");
        if west || self.eat("+") {
            // `+100` is an hour, and not ten.
            let (hours, minutes) = match self.number(4).ok_or(UNKNOWN_FORM)? {
                (hours, ..=2) if self.eat(":") => match self.number(2) {
                    Some((minutes, 2)) => (hours, minutes),
                    _ => return Err(UNKNOWN_FORM),
                },
                (hours, ..=2) => (hours, 0),
                (digits, _) => (digits / 100, digits % 100),
            };
            if hours >= 24 || minutes >= 60 {
                return Err(UNKNOWN_FORM);
            }
            let seconds = (hours * 3600 + minutes * 60) as i32;
            offset = Some(if west { -seconds } else { seconds });
        }
        match self.0 {
            [] => Ok(offset),
            [b'[', .., b']'] | [b' ', b'(', .., b')'] | [b' ', b'A'..=b'Z', .., b'T'] | b" UTC"
                if offset.is_some() =>
            {
                Ok(offset)
            }
            name @ [_, _, .., b'T' | b'K']
                if offset.is_none() && name.iter().all(u8::is_ascii_uppercase) =>
            {
                Err(NAMED_ZONE)
            }
            _ => Err(UNKNOWN_FORM),
        }
    }
}

/// The only order in which three numbers, the first no full year, make a date.
fn shown_order(parts: [(i64, usize); 3], separator: &[u8]) -> Result<DateOrder, BadDate> {
    let [(first, _), (second, _), (_, last_digits)] = parts;
    if second > 12 {
        Ok(DateOrder::Mdy)
    } else if last_digits != 4 {
        Err("may start with its day, month or year; pass ⟦date-order dmy⟧, mdy or ymd")
    } else if first > 12 || separator == b"." {
        Ok(DateOrder::Dmy)
    } else {
        Err(EITHER_ORDER)
    }
}
