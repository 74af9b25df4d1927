mstlo::stl! {
    mod spec {
        number f32;
        property p = x < 1e39;
    }
}

fn main() {}
