//! The `mstlo` command.

fn main() -> std::process::ExitCode {
    mstlo_cli::main(std::env::args_os()).into()
}
