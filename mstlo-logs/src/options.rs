//! The options that say how to read a log.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::error::{Error, ErrorKind};
use crate::text::quoted;
use crate::times::date::DateOrder;
use crate::times::units::{DAY, unit_nanos};
use crate::times::zone;

/// What the log itself may leave open. Where a column is named, `#4` is the fourth.
#[derive(Clone, Debug, Default)]
pub struct LogOptions {
    /// The time column, or the columns of its parts with commas between them.
    pub time: Option<String>,
    /// The nanoseconds in a unit of numeric times.
    pub time_unit: Option<i64>,
    /// How to read a date such as `01/02/2026`.
    pub date_order: Option<DateOrder>,
    /// A strftime pattern for the times.
    pub time_format: Option<String>,
    /// The IANA zone of dates that have none.
    pub zone: Option<String>,
    /// The decimal mark. The other one then groups thousands.
    pub decimal: Option<Mark>,
    /// The text encoding, such as `windows-1251`.
    pub encoding: Option<String>,
    /// What to do with a cell that holds no value.
    pub invalid: Invalid,
    /// Texts and numbers that stand for an empty cell.
    pub nulls: Vec<String>,
    /// Where the header is.
    pub header: Option<HeaderLine>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// Signals, and the columns that they are read from.
    pub columns: Vec<(String, String)>,
    /// In a long log, the column of names.
    pub signal_column: Option<String>,
    /// In a long log, the column of values.
    pub value_column: Option<String>,
    /// What to do with rows that share a time. `None` is [`Repeats::All`], with a warning.
    pub repeats: Option<Repeats>,
    /// The nanoseconds after which a signal without a new sample is [`Stale`](crate::Stale).
    pub max_age: Option<i64>,
    /// Rows may come in any order.
    pub sort: bool,
    /// The column whose values each have a trace of their own.
    pub by: Option<String>,
    /// In a bag, messages are timed by the stamps in their headers.
    pub header_stamps: bool,
    /// Folders of message definitions, for bags that lack their own.
    pub msg_dirs: Vec<PathBuf>,
    /// An empty cell of a signal is an error.
    pub refuse_empty: bool,
    /// NaN, and the words that data frames write for it, such as `NA`, are empty cells.
    pub na_is_empty: bool,
    /// The period supplies the times even if the log has a time column.
    pub ignore_time: bool,
}

/// Further options, beside [`LogOptions`]. Start from the default, as more may be added.
///
/// ```
/// use mstlo_logs::{Event, Input, Log, ReadOptions, Request, Signal};
///
/// let log = Input::reader("oven", &b"time,temp,fault\n0,20,\n1,150,\n2,,0\n"[..]);
/// let signals = vec![Signal::number("temp"), Signal::number("fault")];
/// let mut options = ReadOptions::default();
/// options.partial_rows = true;
/// let mut log = Log::with_options(vec![log], Request { signals, ..Request::default() }, options);
/// let Some(Event::Rows(batch)) = log.next()? else { panic!() };
/// assert_eq!(batch.column(0), [20.0, 150.0, 150.0]);
/// assert_eq!(batch.samples(0), Some(&[true, true, false][..]));
/// assert!(batch.column(1)[1].is_nan());
/// # Ok::<(), mstlo_logs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The DBC files that decode a CAN log. `BUS=FILE` applies one to a single bus.
    pub dbc: Vec<PathBuf>,
    /// Rows start at the log's first record, whatever signal that has. A signal is NaN until its
    /// first sample, and need not have any.
    pub partial_rows: bool,
    /// With [`by`](LogOptions::by), the rows of a [live](crate::Request::live) pipe come as they
    /// arrive, and not group after group at its end.
    pub interleave_groups: bool,
    /// With [`by`](LogOptions::by), every group holds its values through the log's last time.
    pub hold_groups: bool,
    /// The signals that must be whole numbers, and the range of each.
    pub integers: HashMap<String, RangeInclusive<i64>>,
}

impl ReadOptions {
    /// As [`LogOptions::set`]. `dbc` adds to a list.
    pub fn set(&mut self, name: &str, text: &str) -> Result<bool, Error> {
        match name {
            "dbc" => self.dbc.push(text.into()),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What to do with a cell that holds no value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Invalid {
    /// Stop, naming the line and column.
    #[default]
    Error,
    /// Keep the signal's last value, as for an empty cell.
    Hold,
}

/// Where the names of the columns are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeaderLine {
    /// On this line, from 1.
    At(u64),
    /// Nowhere: the columns are `#1`, `#2` and so on.
    None,
}

/// What to do with rows that share a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeats {
    /// They are successive states. Each but the last lasts a nanosecond, just before that time.
    All,
    /// The last one counts.
    Last,
    /// Stop, naming the line.
    Error,
}

impl LogOptions {
    /// Sets an option by the name and text that the `mstlo` command takes; `false` if there is none
    /// of that name. A flag takes `true` or `false`. `null`, `column` and `msg-dir` add to a list.
    ///
    /// ```
    /// let mut options = mstlo_logs::LogOptions::default();
    /// assert!(options.set("time-unit", "ms")?);
    /// assert_eq!(options.time_unit, Some(1_000_000));
    /// # Ok::<(), mstlo_logs::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, text: &str) -> Result<bool, Error> {
        self.try_set(&name.replace('_', "-"), text)
            .map_err(|cause| Error::new(ErrorKind::Options, cause))
    }

    fn try_set(&mut self, name: &str, text: &str) -> Result<bool, String> {
        let owned = || Some(text.to_owned());
        let flag = || choice(text, [("true", true), ("false", false)]);
        match name {
            "time" => self.time = owned(),
            "time-unit" => {
                let multiple = || {
                    mstlo_spec::parse_duration(text).ok().filter(|nanos| {
                        (1..=DAY).contains(nanos) && text.ends_with(char::is_alphabetic)
                    })
                };
                let unit = unit_nanos(text).or_else(multiple);
                self.time_unit = Some(unit.ok_or("the units are ns, us, ms, s, min, h and d, or a multiple such as 10ms, up to a day")?);
            }
            "date-order" => {
                use DateOrder::{Dmy, Mdy, Ymd};
                self.date_order = Some(choice(text, [("dmy", Dmy), ("mdy", Mdy), ("ymd", Ymd)])?);
            }
            "time-format" => self.time_format = owned(),
            "zone" => self.zone = zone::named(text).map(|_| owned())?,
            "decimal" => {
                let marks = [("point", Mark::Point), ("comma", Mark::Comma)];
                self.decimal = Some(choice(text, marks)?);
            }
            "encoding" => self.encoding = encoding(text).map(|_| owned())?,
            "invalid" => {
                self.invalid = choice(text, [("error", Invalid::Error), ("hold", Invalid::Hold)])?;
            }
            "null" => self.nulls.push(text.into()),
            "header" => {
                self.header = Some(match text.parse() {
                    Ok(line @ 1..) => HeaderLine::At(line),
                    _ if text.eq_ignore_ascii_case("none") => HeaderLine::None,
                    _ => return Err("give the header's line, from 1, or none".into()),
                });
            }
            "sheet" => self.sheet = owned(),
            "column" => {
                let (signal, column) = text.split_once('=').ok_or("write it as NAME=COLUMN")?;
                let signal = signal.trim().trim_matches('"');
                self.columns.push((signal.into(), column.trim().into()));
            }
            "signal-column" => self.signal_column = owned(),
            "value-column" => self.value_column = owned(),
            "repeats" => {
                use Repeats::{All, Error, Last};
                let rules = [("all", All), ("last", Last), ("error", Error)];
                self.repeats = Some(choice(text, rules)?);
            }
            "max-age" => match mstlo_spec::parse_duration(text) {
                Ok(nanos @ 1..) => self.max_age = Some(nanos),
                Ok(_) => return Err("the age must be above zero".into()),
                Err(errors) => return Err(errors.iter().map(|error| error.message()).collect()),
            },
            "sort" => self.sort = flag()?,
            "by" => self.by = owned(),
            "header-stamps" => self.header_stamps = flag()?,
            "msg-dir" => self.msg_dirs.push(text.into()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(crate) fn text_encoding(&self) -> anyhow::Result<Option<&'static Encoding>> {
        let found = self.encoding.as_deref().map(encoding).transpose();
        Ok(found.map_err(|cause| Error::new(ErrorKind::Options, cause))?)
    }
}

fn choice<T: Copy, const N: usize>(text: &str, choices: [(&str, T); N]) -> Result<T, String> {
    let chosen = choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text));
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let names = choices.map(|(name, _)| name).join(", ");
        format!("{} is not one of {names}", quoted(text))
    })
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("use a name such as utf-8, utf-16le, windows-1250, latin1, gbk or shift_jis")
}
