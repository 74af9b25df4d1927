mstlo::stl! {
    mod spec {
        enum Mode { Idle, Auto };
        signal mode: Mode;
        property p = mode == Auto;
    }
}

fn main() {
    let _ = spec::Row { mode: 1.0 };
}
