fn main() {
    let _ = mstlo::stl!(x > 0 => y > 0);
}
