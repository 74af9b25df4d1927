fn main() {
    let _ = mstlo::stl!(G[2, 1] x = 1 & y > 0);
}
