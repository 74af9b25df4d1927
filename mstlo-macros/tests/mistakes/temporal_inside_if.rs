mstlo::stl! {
    mod spec {
        property p = if(F[0, 1] x > 0, x, 0) < 5;
    }
}

fn main() {}
