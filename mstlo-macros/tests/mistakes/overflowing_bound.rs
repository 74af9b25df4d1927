fn main() {
    let _ = mstlo::stl!(G[0, 1e30] x > 0);
}
