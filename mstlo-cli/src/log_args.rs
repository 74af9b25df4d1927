//! The arguments that say how to read a log. The reader itself parses their values.

use clap::builder::TypedValueParser;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use mstlo_logs::{Error, LogOptions, ReadOptions};

/// Each option's name, what it takes (nothing, for a flag), and its help.
const OPTIONS: &[(&str, &str, &str)] = &[
    (
        "time",
        "COLUMN",
        "The time column, or its parts as A,B; #4 is the fourth [default: found by its name]",
    ),
    (
        "time-unit",
        "UNIT",
        "The unit of numeric times: ns, us, ms, s, min, h, d, or a multiple such as 10ms [default: the header's, else s]",
    ),
    (
        "date-order",
        "dmy|mdy|ymd",
        "How to read a date such as 01/02/2026",
    ),
    (
        "time-format",
        "PATTERN",
        "A strftime pattern for dates of another form, such as '%Y%m%d_%H%M%S'",
    ),
    (
        "zone",
        "NAME",
        "The IANA zone of dates that have none, such as Europe/Berlin",
    ),
    (
        "column",
        "NAME=COLUMN",
        "Where a signal is read from; #4 is the fourth column; may be repeated",
    ),
    (
        "header",
        "LINE|none",
        "The header's line, from 1 [default: found from the content]",
    ),
    ("sheet", "NAME", "The sheet of a workbook"),
    (
        "decimal",
        "point|comma",
        "The decimal mark; the other one then groups thousands [default: found from the numbers]",
    ),
    (
        "encoding",
        "NAME",
        "The text encoding, such as windows-1251 or shift_jis [default: UTF-8, UTF-16 or windows-1252]",
    ),
    (
        "null",
        "TEXT",
        "A cell with this text or number is empty; may be repeated",
    ),
    (
        "invalid",
        "error|hold",
        "Stop at NaN or other text where a number is needed, or keep the last value [default: error]",
    ),
    (
        "signal-column",
        "COLUMN",
        "In a long log, the column of signal names [default: found by its name]",
    ),
    (
        "value-column",
        "COLUMN",
        "In a long log, the column of values [default: found by its name]",
    ),
    (
        "repeats",
        "all|last|error",
        "Rows that share a time are successive states, or the last counts, or they are refused [default: all]",
    ),
    (
        "max-age",
        "DURATION",
        "Fail if a used signal has no sample for longer than this",
    ),
    ("sort", "", "Rows may come in any order"),
    (
        "by",
        "COLUMN",
        "Each value of this column (a device, a vehicle, a run) is a trace of its own",
    ),
    (
        "header-stamps",
        "",
        "In a bag, time messages by the stamps in their headers",
    ),
    (
        "msg-dir",
        "FOLDER",
        "Message definitions, for a bag that lacks its own; may be repeated",
    ),
    (
        "dbc",
        "[BUS=]FILE",
        "Decodes a CAN log by this DBC file, on one bus or all; may be repeated",
    ),
];
const REPEATABLE: [&str; 4] = ["column", "null", "msg-dir", "dbc"];
const HEADING: &str = "Reading the log";

/// What the log itself may leave open.
#[derive(Default)]
pub struct LogArgs(pub LogOptions, pub ReadOptions);

impl LogArgs {
    fn set(&mut self, name: &str, text: &str) -> Result<bool, Error> {
        Ok(self.0.set(name, text)? || self.1.set(name, text)?)
    }
}

/// Refuses a value that the reader would.
fn parser(name: &'static str) -> impl TypedValueParser<Value = String> {
    move |text: &str| LogArgs::default().set(name, text).map(|_| text.to_owned())
}

impl Args for LogArgs {
    fn augment_args(command: Command) -> Command {
        let args = OPTIONS.iter().map(|&(name, value, help)| {
            let arg = Arg::new(name).long(name).help(help).help_heading(HEADING);
            let action = match value {
                "" => return arg.action(ArgAction::SetTrue),
                _ if REPEATABLE.contains(&name) => ArgAction::Append,
                _ => ArgAction::Set,
            };
            arg.action(action)
                .value_name(value)
                .value_parser(parser(name))
        });
        command
            .args(args)
            .mut_arg("null", |arg| arg.allow_hyphen_values(true))
            .mut_arg("time-format", |arg| {
                arg.conflicts_with_all(["time-unit", "date-order"])
            })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LogArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut args = Self::default();
        args.update_from_arg_matches(matches).map(|()| args)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for &(name, ..) in OPTIONS {
            for text in matches.get_raw(name).into_iter().flatten() {
                let set = self.set(name, &text.to_string_lossy());
                set.map_err(|error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(())
    }
}
