mstlo::stl! {
    mod spec {
        signal "engine speed", engine_speed;
        property p = engine_speed > 0;
    }
}

fn main() {}
