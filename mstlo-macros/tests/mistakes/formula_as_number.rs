fn main() {
    let _ = mstlo::stl!((x > 0) + 1 > 2);
}
