//! The hand-written loops.

use std::{hint::black_box, ops::Range};

use crate::{
    Trace,
    common::bare::Bare,
    engine::{Engine, Feed, Sink},
    trace::SECOND,
};

struct Loop<B>(B);

pub fn lemire<B: Bare + 'static>() -> Engine {
    Engine::new("bare-lemire", |_| Loop(B::default()))
}

pub fn two_stacks<B: Bare + 'static>() -> Engine {
    Engine::new("bare-stacks", |_| Loop(B::default()))
}

/// For a formula with no window.
pub fn plain<B: Bare + 'static>() -> Engine {
    Engine::new("bare", |_| Loop(B::default()))
}

impl<B: Bare + 'static> Feed for Loop<B> {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let mut time = (rows.start as i64 - B::HORIZON as i64) * SECOND;
        for &x in &trace.cells[rows] {
            if let Some(value) = self.0.push(black_box(x)) {
                sink.take(0, time, value);
            }
            time += SECOND;
        }
    }
}
