mstlo::stl! {
    mod spec {
        let responds(p, q, t) = p -> F[0, t] q;
        property p = responds(request + 1, ack, 2s);
    }
}

fn main() {}
