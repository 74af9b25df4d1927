mstlo::stl! {
    mod spec {
        property ramp = changed(elapsed());
        property no_signal = age(x + 1) < 2s;
        property fixed = ago(x, since reset) > 0;
        property ahead = held(x, F[0, 1] reset) > 0;
    }
}

fn main() {}
