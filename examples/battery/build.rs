fn main() -> Result<(), mstlo_codegen::Error> {
    mstlo_codegen::compile(&["battery.stl"])
}
