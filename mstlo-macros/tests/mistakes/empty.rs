fn main() {
    let _ = mstlo::stl!();
}
