fn main() {
    let _ = mstlo::stl!(abs(x, y) > 1);
}
