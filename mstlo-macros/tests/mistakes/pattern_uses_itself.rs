mstlo::stl! {
    mod spec {
        let held(p) = p && held(p);
        property p = held(x > 0);
    }
}

fn main() {}
