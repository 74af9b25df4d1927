fn main() {
    let _ = mstlo::stl!(sqr(x) > 1);
}
