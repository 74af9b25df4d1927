fn main() {
    let _ = mstlo::stl!(a < b > c);
}
