fn main() {
    let _ = mstlo::stl!(engine speed > 3000);
}
