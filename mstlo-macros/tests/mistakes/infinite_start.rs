fn main() {
    let _ = mstlo::stl!(G[inf, inf] x > 0);
}
