mstlo::stl! {
    mod spec {
        period 10ms;
        property p = F[1ms, 9ms] x > 0;
    }
}

fn main() {}
