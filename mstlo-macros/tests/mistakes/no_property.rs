mstlo::stl! {
    mod spec {
        signal x;
    }
}

fn main() {}
