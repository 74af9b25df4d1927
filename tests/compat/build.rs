fn main() -> Result<(), mstlo_codegen::Error> {
    mstlo_codegen::compile(&["specs/tank.stl"])?;
    mstlo_codegen::Config::new()
        .state_limit(1 << 20)
        .deny_warnings(true)
        .compile(&["specs/words.stl", "specs/fuel-pump.stl"])
}
