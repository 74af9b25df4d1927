//! Writes `grammar.rs` beside `grammar.lalrpop`. The output is checked in, because building
//! LALRPOP takes longer than building the rest of a user's crate.

use std::{error::Error, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let grammar = Path::new(env!("CARGO_MANIFEST_DIR")).join("../src/syntax/grammar.lalrpop");
    lalrpop::Configuration::new()
        .force_build(true)
        .emit_whitespace(false)
        .process_file(grammar)
}
