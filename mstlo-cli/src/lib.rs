//! The `mstlo` command: its arguments, progress and exit status.
//!
//! It is a library so that the Python package installs the same command, and takes the same options.

mod args;
mod check;
mod compile;
mod explain;
mod inputs;
mod inspect;
mod log_args;
mod output;
mod run;
mod spec_args;
mod stop;
mod test;
mod tune;
mod watch;

use std::ffi::OsString;

pub use clap;
use clap::Parser;
use mstlo_check::Status;

use args::{Cli, Command};
pub use check::{CheckOptions, check_command, parse_check, write_report};
pub use inputs::logs_under;
use output::tell_error;

/// Runs a command line, whose first word is the program's name, and gives the exit status.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    let words = Vec::from_iter(args);
    let command = match Cli::try_parse_from(&words) {
        Ok(cli) => cli.command,
        Err(error) => {
            error.print().ok();
            return error.exit_code() as u8;
        }
    };
    let result = match command {
        Command::Check(args) => check::check(&args, &words).map(Status::exit_code),
        Command::Run(args) => run::run(&args).map(Status::exit_code),
        Command::Watch(args) => watch::watch(&args).map(Status::exit_code),
        Command::Test(args) => test::test(&args).map(Status::exit_code),
        Command::Tune(args) => tune::tune(&args).map(|()| 0),
        Command::Explain(args) => explain::explain(&args).map(|()| 0),
        Command::Inspect(args) => inspect::inspect(&args).map(|()| 0),
        Command::Compile(args) => compile::compile(&args).map(|()| 0),
    };
    result.unwrap_or_else(|error| {
        tell_error(&error);
        Status::Error.exit_code()
    })
}
