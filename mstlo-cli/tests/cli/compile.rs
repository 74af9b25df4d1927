//! `mstlo compile`. The tests that build and link a library are in `mstlo-c`.

use crate::harness::Folder;

#[test]
fn a_spec_without_a_fixed_size_is_refused_with_advice() {
    let folder = Folder::new().with("grows.stl", "property p = F[0, 1] x > 0;");
    let output = folder.mstlo(&["compile", "grows.stl"]);
    output.assert_error(&["`grows.stl` has neither", "min_gap 10ms;"]);
    assert!(!folder.path("grows.h").exists());
}
