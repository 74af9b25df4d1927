//! Generated monitors of spans beside those of rows: the suite `spans`.

use std::{hint::black_box, ops::Range};

use mstlo::{Spans, Time};
use mstlo_peers::{
    Trace, Workload,
    common::signals::ROWS,
    engine::{Engine, Feed, Sink},
    engines::compiled::Compiled,
    mode::{Boolean, Eager, Mode, Robustness},
};

mstlo_peers::specs!(phi1, phi2, phi3, phig);

/// The twin of an engine of `specs!`, which reports spans.
macro_rules! of_spans {
    ($spec:ident, $module:ident, $mode:ident, $call:ident($($time:ident)?)) => {{
        type Monitor = $spec::$module::Monitor<<$mode as Mode>::Ours, Spans>;

        struct Boxed(Box<Monitor>);

        impl Feed for Boxed {
            fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
                feed(&mut self.0, trace, rows, sink);
            }
        }

        fn feed(monitor: &mut Monitor, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
            let (cells, _) = trace.cells[rows.start..].as_chunks::<1>();
            for (&_nanos, &row) in trace.nanos[rows].iter().zip(cells) {
                let row = $spec::$module::Row::from_array(black_box(row));
                let taken = monitor.$call($(Time::$time(_nanos),)? row, |span| {
                    let nanos = span.start.as_nanos()..span.end.as_nanos();
                    sink.take_span(span.property as usize, nanos, span.value);
                });
                taken.expect("a valid row");
            }
        }

        Engine::new(concat!(stringify!($module), "-spans"), |_| Boxed(Monitor::boxed()))
    }};
}

macro_rules! measure {
    ($trace:ident: $($spec:ident),*) => {$(
        measure!($trace, $spec, Robustness);
        measure!($trace, $spec, Boolean);
        measure!($trace, $spec, Eager);
    )*};
    ($trace:ident, $spec:ident, $mode:ident) => {
        Workload::new("spans", $spec::SPEC, &$trace)
            .with::<$mode>([
                <$spec::Code as Compiled<$mode>>::clocked(),
                of_spans!($spec, clocked, $mode, tick()),
                <$spec::Code as Compiled<$mode>>::timed(),
                of_spans!($spec, timed, $mode, step(from_nanos)),
            ])
            .measure();
    };
}

fn main() {
    let chirp = Trace::chirp(ROWS);
    measure!(chirp: phi1, phi2, phi3, phig);
}
