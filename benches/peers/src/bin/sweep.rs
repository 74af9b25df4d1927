//! The cost of a window's width: the suites `sweep` and `widths`.

use mstlo_peers::{
    Trace, Workload,
    common::signals::ROWS,
    engines::compiled::Compiled,
    lineup::measure_all_semantics,
    mode::{Boolean, Eager, Mode, Robustness, RosiFinals},
};

mstlo_peers::specs!(g1, g10, g100, g1000, g5000, f1, f10, f100, f1000, f5000);
mstlo_peers::specs!(
    u1, u10, u100, u1000, u5000, h100, h5000, o100, o5000, s100, s5000
);

fn main() {
    let chirp = Trace::chirp(ROWS);
    macro_rules! sweep {
        ($($id:ident),+) => {$(measure_all_semantics::<$id::Code>("sweep", &chirp, Vec::new());)+};
    }
    sweep!(g1, g10, g100, g1000, g5000);
    sweep!(f1, f10, f100, f1000, f5000);
    sweep!(u1, u10, u100, u1000, u5000);

    // On a longer trace, the rows that fill the wide window and give no verdict hardly count.
    let chirp = Trace::chirp(10 * ROWS);
    macro_rules! widths {
        ($($narrow:ident $wide:ident),+) => {$(
            widths::<$narrow::Code, $wide::Code, Robustness>(&chirp);
            widths::<$narrow::Code, $wide::Code, Boolean>(&chirp);
            widths::<$narrow::Code, $wide::Code, Eager>(&chirp);
            widths::<$narrow::Code, $wide::Code, RosiFinals>(&chirp);
        )+};
    }
    widths!(g100 g5000, f100 f5000, u100 u5000, h100 h5000, o100 o5000, s100 s5000);
}

fn widths<Narrow: Compiled<M>, Wide: Compiled<M>, M: Mode>(trace: &Trace) {
    Workload::new("widths", Narrow::SPEC, trace)
        .with::<M>([Narrow::clocked(), Narrow::timed()])
        .then(Wide::SPEC)
        .with::<M>([Wide::clocked(), Wide::timed()])
        .measure();
}
