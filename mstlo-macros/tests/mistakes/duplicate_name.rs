mstlo::stl! {
    mod spec {
        property p = x > 0;
        property p = x < 9;
    }
}

fn main() {}
