fn main() {
    let _ = mstlo::stl!(x > 1.5f64);
}
