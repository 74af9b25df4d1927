//! The `mstlo` command: checks logs against a spec, streams verdicts, and explains specs.

mod args;
mod check;
mod explain;
mod monitor;
mod report;
mod run;
mod spec;
mod subformulas;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(args) => check::check(&args).map(check::Status::exit_code),
        Command::Run(args) => run::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Explain(args) => explain::explain(&args).map(|()| ExitCode::SUCCESS),
    };
    result.unwrap_or_else(|error| {
        match error.downcast_ref::<mstlo_spec::Diagnostics>() {
            Some(diagnostics) => tell(diagnostics),
            None => tell(format_args!("error: {error:#}")),
        }
        check::Status::Error.exit_code()
    })
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// The result of writing to standard output, whose reader may leave when it has seen enough.
fn ignoring_closed_pipe(result: io::Result<()>) -> anyhow::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => anyhow::Context::context(result, "cannot write the output"),
    }
}
