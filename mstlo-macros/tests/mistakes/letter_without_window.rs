fn main() {
    let _ = mstlo::stl!(G x > 0);
}
