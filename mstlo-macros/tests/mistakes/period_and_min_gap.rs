mstlo::stl! {
    mod spec {
        period 1s;
        min_gap 2s;
        property p = x > 0;
    }
}

fn main() {}
