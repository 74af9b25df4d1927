mstlo::stl! {
    mod spec {
        enum Mode { Idle, Auto };
        signal mode: Mode;
        property p = mode + 1 > 1;
    }
}

fn main() {}
