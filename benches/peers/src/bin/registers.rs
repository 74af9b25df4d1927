//! Functions with a few registers of memory, and an array: the suite `registers`.

use std::{hint::black_box, ops::Range};

use mstlo_peers::{
    Trace, Workload,
    common::signals::ROWS,
    engine::{Engine, Feed, Meaning, Sink},
    engines::compiled::Compiled,
    mode::{Boolean, Robustness},
};

const CELLS: usize = 96;

macro_rules! functions {
    ($($id:ident),+) => {
        mstlo_peers::specs!(comparison, phig, $($id),+);

        fn functions(trace: &Trace) {
            Workload::new("registers", comparison::SPEC, trace)
                .with::<Boolean>(both::<comparison::Code>())
                .then(phig::SPEC)
                .with::<Boolean>(windowed::<phig::Code>())
                $(.then($id::SPEC).with::<Boolean>(both::<$id::Code>()))+
                .measure();
        }
    };
}

functions!(
    moving_min_inf,
    moving_min_since,
    moving_max_inf,
    moving_max_since,
    moving_mean_inf,
    moving_mean_since,
    integral_inf,
    integral_since,
    duration_inf,
    duration_since,
    count_inf,
    count_since
);

fn windowed<C: Compiled<Boolean>>() -> [Engine; 2] {
    [C::clocked(), C::timed()]
}

fn both<C: Compiled<Boolean>>() -> [Engine; 2] {
    [C::clocked().meaning(Meaning::Clocked), C::timed()]
}

mstlo_peers::specs!(spread);

/// The margin of `max(cell) - min(cell) < 0.1`, as one would write it by hand.
struct SpreadLoop;

impl Feed for SpreadLoop {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let (cells, _) = trace.cells[rows.start * CELLS..].as_chunks::<CELLS>();
        for (&nanos, &row) in trace.nanos[rows].iter().zip(cells) {
            let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
            for cell in black_box(row) {
                least = if cell < least { cell } else { least };
                greatest = if cell > greatest { cell } else { greatest };
            }
            sink.take(0, nanos, 0.1 - (greatest - least));
        }
    }
}

fn main() {
    functions(&Trace::noise(10 * ROWS));
    Workload::new("registers", spread::SPEC, &Trace::cells(CELLS, ROWS / 10))
        .with::<Robustness>([
            <spread::Code as Compiled<Robustness>>::clocked(),
            Engine::new("bare", |_| SpreadLoop),
        ])
        .measure();
}
