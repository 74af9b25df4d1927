//! `mstlo compile`: specs as a static library for C and C++.

use anyhow::Result;
use clap::Args;

use crate::output::tell;

const EXAMPLES: &str = "\
Examples:
  mstlo compile oven.stl --semantics EagerQualitative --out monitors
  mstlo compile oven.stl pump.stl --name guards --target thumbv7em-none-eabihf

It needs a Rust toolchain. The library needs nothing of Rust, and no heap.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CompileArgs {
    #[command(flatten)]
    options: mstlo_c::Options,
}

pub fn compile(args: &CompileArgs) -> Result<()> {
    mstlo_c::compile(&args.options, &mut |note| tell(note))
}
