mstlo::stl! {
    mod spec {
        property p = moving_mean(x) < 5;
    }
}

fn main() {}
