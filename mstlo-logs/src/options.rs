//! The options that say how to read a log.

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

/// What the log itself may leave open.
#[derive(Args, Clone)]
#[command(next_help_heading = "Reading the log")]
pub struct LogOptions {
    /// The time column [default: found by its name]
    #[arg(long, value_name = "COLUMN")]
    pub time: Option<String>,
    /// The unit of numeric times: ns, us, ms, s, min, h or d [default: the header's, else s]
    #[arg(long, value_name = "UNIT", value_parser = parse_unit)]
    pub time_unit: Option<i64>,
    /// How to read a date such as 01/02/2026
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    pub date_order: Option<DateOrder>,
    /// A strftime pattern for dates of another form, such as '%Y%m%d_%H%M%S'
    #[arg(long, value_name = "PATTERN", conflicts_with_all = ["time_unit", "date_order"])]
    pub time_format: Option<String>,
    /// The decimal mark; the other one then groups thousands [default: found from the numbers]
    #[arg(long, value_name = "MARK", ignore_case = true)]
    pub decimal: Option<Mark>,
    /// The text encoding, such as windows-1251 or shift_jis [default: UTF-8, UTF-16 or windows-1252]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
    /// What to do with NaN or other text where a number is needed
    #[arg(
        long,
        value_name = "ACTION",
        default_value = "error",
        ignore_case = true
    )]
    pub invalid: Invalid,
    /// In a long log, the column of signal names [default: found by its name]
    #[arg(long, value_name = "COLUMN")]
    pub signal_column: Option<String>,
    /// In a long log, the column of values [default: found by its name]
    #[arg(long, value_name = "COLUMN")]
    pub value_column: Option<String>,
}

/// The order of a date's numbers.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
}

/// A decimal mark.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What to do with a cell that holds no number.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Invalid {
    /// Stop, naming the line and column
    Error,
    /// Keep the signal's last value, as for an empty cell
    Hold,
}

fn parse_unit(text: &str) -> Result<i64, &'static str> {
    super::time::unit_nanos(text).ok_or("the units are ns, us, ms, s, min, h and d")
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("use a name such as utf-8, utf-16le, windows-1250, latin1, gbk or shift_jis")
}
