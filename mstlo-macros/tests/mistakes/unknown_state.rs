mstlo::stl! {
    mod spec {
        enum Mode { Idle, Auto };
        signal mode: Mode;
        property p = mode == Atuo;
    }
}

fn main() {}
