mstlo::stl! {
    mod spec {
        signal cell[4], gear: u64;
        property beyond for i in 0..4 = cell[i + 1] > 0;
        property whole = cell > 0;
        property empty = all(i in 2..2: cell[i] > 0);
        property range = gear in 1..3;
        property points = lookup(gear, 1: 0, 1: 5) > 0;
    }
}

fn main() {}
