mstlo::stl! {
    mod spec {
        signal x;
        property a = x > ;
        property b = imu.acc > 0;
        property c = prev x > 0;
    }
}

fn main() {}
