mstlo::stl! {
    mod spec {
        period 1ns;
        property small = G[0, 1us] x > 0;
        property large = G[0, 1h] x > 0;
    }
}

fn main() {}
