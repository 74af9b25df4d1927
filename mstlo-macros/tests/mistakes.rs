//! Each mistake in `stl!` is a compile error under its own tokens.
//!
//! After changing a message, run with `TRYBUILD=overwrite` and review the `.stderr` files.

#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
