fn main() {
    let _ = mstlo::stl!("G[5, 5) x > 0");
}
