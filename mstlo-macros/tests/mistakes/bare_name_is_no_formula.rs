fn main() {
    let lid_open = 1.0_f64;
    let _ = mstlo::stl!(G[0, 1] lid_open);
}
