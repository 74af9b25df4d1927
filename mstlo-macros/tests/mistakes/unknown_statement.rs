mstlo::stl! {
    mod spec {
        /// Stays positive.
        propery p = x > 0;
    }
}

fn main() {}
