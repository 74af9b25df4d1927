mstlo::stl! {
    mod spec {
        param min_T = 36;
        property p = t > $min_t;
    }
}

fn main() {}
