mstlo::stl! {
    mod spec {
        let within(x, lo, hi) = lo <= x <= hi;
        property p = within(speed, 0);
    }
}

fn main() {}
