fn main() {
    let _ = mstlo::stl!(gear = 1);
}
