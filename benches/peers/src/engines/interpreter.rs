//! Our interpreter, through `StlMonitor`.

use std::{hint::black_box, ops::Range};

use mstlo::{Formula, Output, Semantics, Step, StlMonitor, Time};

use crate::{
    Spec, Trace,
    engine::{Engine, Feed, Sink},
    mode::Mode,
};

struct Steps<M: Mode>(StlMonitor<M::Ours>);
struct Rows<M: Mode>(StlMonitor<M::Ours>);

/// As the paper's tool is used: no period, and `update` with a named step.
pub fn steps<M: Mode>(spec: Spec) -> Engine {
    Engine::new("interpreter-steps", move |_| {
        let builder = StlMonitor::builder().spec(spec.parse());
        let monitor = builder.semantics(M::Ours::default()).build();
        Steps::<M>(monitor.expect("the text also compiles"))
    })
}

/// As [`steps`], with the code that a `stl!` expression carries.
pub fn expression<M: Mode>(formula: fn() -> Formula) -> Engine {
    Engine::new("expression", move |_| {
        let builder = StlMonitor::builder().formula(formula());
        let monitor = builder.semantics(M::Ours::default()).build();
        Steps::<M>(monitor.expect("the text also compiles"))
    })
}

/// With a period, and `update_row`.
pub fn rows<M: Mode>(spec: Spec) -> Engine {
    Engine::new("interpreter-rows", move |_| {
        let builder = StlMonitor::builder().spec(spec.parse());
        let builder = builder.period(spec.period());
        let monitor = builder.semantics(M::Ours::default()).build();
        Rows::<M>(monitor.expect("the text also compiles"))
    })
}

/// With no period, and `update_row`: what a sensor with its own clock needs.
pub fn timed_rows<M: Mode>(spec: Spec) -> Engine {
    Engine::new("timed-rows", move |_| {
        let builder = StlMonitor::builder().spec(spec.parse());
        let monitor = builder.semantics(M::Ours::default()).build();
        Rows::<M>(monitor.expect("the text also compiles"))
    })
}

#[inline(always)]
fn read<M: Mode>(output: Output<'_, <M::Ours as Semantics>::Value>, sink: &mut impl Sink) {
    assert!(output.error().is_none(), "a valid row");
    if M::READS_OPEN {
        for verdict in output.verdicts() {
            sink.take(verdict.property, verdict.time.as_nanos(), verdict.value);
        }
    } else {
        for verdict in output.finals() {
            sink.take(verdict.property, verdict.time.as_nanos(), verdict.value);
        }
    }
}

impl<M: Mode> Feed for Steps<M> {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let width = trace.names.len();
        let cells = trace.cells[rows.start * width..].chunks_exact(width);
        for (&nanos, row) in trace.nanos[rows].iter().zip(cells) {
            for (name, &value) in trace.names.iter().zip(row) {
                let step = Step::new(name, black_box(value), Time::from_nanos(nanos));
                read::<M>(self.0.update(&step), sink);
            }
        }
    }

    fn cache_len(&self) -> Option<usize> {
        Some(self.0.cache_len())
    }
}

impl<M: Mode> Feed for Rows<M> {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let width = trace.names.len();
        let cells = trace.cells[rows.start * width..].chunks_exact(width);
        for (&nanos, row) in trace.nanos[rows].iter().zip(cells) {
            let output = self.0.update_row(Time::from_nanos(nanos), black_box(row));
            read::<M>(output, sink);
        }
    }

    fn cache_len(&self) -> Option<usize> {
        Some(self.0.cache_len())
    }
}
