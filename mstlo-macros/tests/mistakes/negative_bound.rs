fn main() {
    let _ = mstlo::stl!(F[-1, 5] x > 0);
}
