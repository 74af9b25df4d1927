mstlo::stl! {
    mod spec {
        property p = G (req -> F (ack));
    }
}

fn main() {}
