//! The cost of the width of a function of the past: the suite `past`.

use mstlo_peers::{
    Trace, Workload, common::signals::ROWS, engine::Meaning, engines::compiled::Compiled,
    mode::Robustness,
};

macro_rules! pairs {
    ($($narrow:ident $wide:ident),+) => {
        mstlo_peers::specs!($($narrow, $wide),+);

        fn main() {
            let noise = Trace::noise(10 * ROWS);
            $(widths::<$narrow::Code, $wide::Code>(&noise);)+
        }
    };
}

pairs!(
    ago100 ago5000,
    rate100 rate5000,
    moving_min100 moving_min5000,
    moving_max100 moving_max5000,
    moving_mean100 moving_mean5000,
    duration100 duration5000,
    count100 count5000
);

fn widths<Narrow: Compiled<Robustness>, Wide: Compiled<Robustness>>(trace: &Trace) {
    Workload::new("past", Narrow::SPEC, trace)
        .with::<Robustness>([Narrow::clocked().meaning(Meaning::Clocked), Narrow::timed()])
        .then(Wide::SPEC)
        .with::<Robustness>([Wide::clocked().meaning(Meaning::Clocked), Wide::timed()])
        .measure();
}
