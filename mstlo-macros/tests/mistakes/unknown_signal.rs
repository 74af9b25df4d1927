mstlo::stl! {
    mod spec {
        signal speed;
        property p = sped < 120;
    }
}

fn main() {}
