fn main() {
    let _ = mstlo::stl!(G[5, 1] x > 0);
}
