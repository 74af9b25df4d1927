fn main() {
    let _ = mstlo::stl!(G[0, 0.5ns] x > 0);
}
