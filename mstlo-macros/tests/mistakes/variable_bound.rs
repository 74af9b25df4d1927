fn main() {
    let _ = mstlo::stl!(G[0, $T] x > 0);
}
