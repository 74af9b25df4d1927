mstlo::stl! {
    mod spec {
        property p = x > 0
        property q = y > 0;
    }
}

fn main() {}
