mstlo::stl! {
    mod spec {
        signal t;
        let too_cold = t < 36;
        property p = !too_colt;
    }
}

fn main() {}
