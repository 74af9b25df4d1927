mstlo::stl! {
    mod spec {
        realtime;
        property p = x > 0;
    }
}

fn main() {}
