fn main() -> Result<(), mstlo_codegen::Error> {
    mstlo_codegen::Config::new()
        .deny_warnings(true)
        .compile(&["specs/drive.stl"])
}
