mstlo::stl! {
    mod spec {
        use "missing.stl";
        property p = x > 0;
    }
}

fn main() {}
