mstlo::stl! {
    mod spec {
        property p = next x > 0;
    }
}

fn main() {}
