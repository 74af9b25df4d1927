mstlo::stl! {
    mod spec {
        property safe = speed < limit;
        example short holds safe { time 0 1; speed 1; limit 2 2; }
        example partial holds safe { time 0; speed 1; }
        example stray fails sfae { time 0; }
    }
}

fn main() {}
