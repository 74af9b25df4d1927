mstlo::stl! {
    mod spec {
        property stays_warm = t > 36;
        property StaysWarm = t > 37;
    }
}

fn main() {}
