fn main() {
    let _ = mstlo::stl!(G[0, 1] (x + 1));
}
