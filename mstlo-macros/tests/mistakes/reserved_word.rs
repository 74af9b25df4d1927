fn main() {
    let _ = mstlo::stl!(next > 3);
}
