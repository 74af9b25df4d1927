fn main() {
    let _ = mstlo::stl!(F[0, 500msec] x > 0);
}
