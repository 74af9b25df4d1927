mstlo::stl! {
    mod spec {
        let a = b && x > 0;
        let b = !a;
        property p = a;
    }
}

fn main() {}
