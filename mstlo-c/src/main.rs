//! `mstlo compile` as a program of its own, which is quick for CMake to build.

use std::process::ExitCode;

use clap::Parser;

/// Compiles STL specs to a static library with C and C++ headers.
#[derive(Parser)]
#[command(name = "mstlo-compile", version)]
struct Cli {
    #[command(flatten)]
    options: mstlo_c::Options,
}

fn main() -> ExitCode {
    match mstlo_c::compile(&Cli::parse().options, &mut |note| eprintln!("{note}")) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(error) if error.is::<mstlo_spec::Diagnostics>() => eprintln!("{error}"),
        Err(error) => eprintln!("error: {error:#}"),
    }
    ExitCode::from(2)
}
