fn main() {
    let _ = mstlo::stl!(period 1ms; property p = x > 0;);
}
