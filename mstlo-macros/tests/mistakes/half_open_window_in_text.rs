fn main() {
    let _ = mstlo::stl!("G[0, 5) x > 0");
}
