//! A driver, and the form that its runs are reported in.

use bytemuck::Zeroable;

use crate::{
    Form, Semantics, Time, Usage,
    semantics::{
        drivers::{Driver, Emit, Open},
        forms::Clock,
        program::Program,
    },
};

/// Receives what a monitor of the form `F` reports.
pub trait Report<V, F: Form<V>>: FnMut(F::Item<usize>) {}

impl<V, F: Form<V>, R: FnMut(F::Item<usize>)> Report<V, F> for R {}

#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Reporter<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> {
    pub(super) memory: F::Memory<P::Properties>,
    pub(super) driver: S::Driver<P, F::ReportedTicks>,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn view<P: Program, V, F: Form<V>>(
    memory: &mut F::Memory<P::Properties>,
    clock: Clock<impl Fn(i64) -> Time>,
    mut report: impl Report<V, F>,
) -> impl Emit<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |property, run, value| {
        F::take(
            memory,
            (property, run, value),
            &clock,
            // A call through `&mut` is not always inlined.
            #[allow(clippy::redundant_closure)]
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| report(item),
        );
    }
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Reporter<P, S, F> {
    pub(super) fn start(&mut self, program: &P) {
        F::start(&mut self.memory, program.shape().properties);
        self.driver.start(program);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn update(
        &mut self,
        program: &P,
        now: i64,
        atoms: Option<&[S::Atom]>,
        clock: Clock<impl Fn(i64) -> Time>,
        report: impl Report<S::Value, F>,
    ) {
        let emit = view::<P, _, F>(&mut self.memory, clock, report);
        self.driver.update(program, now, atoms, emit);
    }

    #[inline]
    pub(super) fn feed(
        &mut self,
        program: &P,
        now: i64,
        atoms: &[S::Atom],
        clock: Clock<impl Fn(i64) -> Time>,
        report: impl Report<S::Value, F>,
    ) {
        let emit = view::<P, _, F>(&mut self.memory, clock, report);
        self.driver.feed(program, now, atoms, emit);
    }

    pub(super) fn finish(
        &mut self,
        program: &P,
        frontier: i64,
        clock: Clock<impl Fn(i64) -> Time>,
        mut report: impl Report<S::Value, F>,
    ) {
        let emit = view::<P, _, F>(&mut self.memory, clock, &mut report);
        self.driver.finish(program, frontier, emit);
        F::finish(&self.memory, report);
    }

    pub(super) fn raised(&self, report: impl Report<S::Value, F>) {
        F::finish(&self.memory, report);
    }

    #[inline]
    pub(super) fn open(
        &mut self,
        program: &P,
        frontier: i64,
        which: Open,
        clock: Clock<impl Fn(i64) -> Time>,
        report: impl Report<S::Value, F>,
    ) {
        let emit = view::<P, _, F>(&mut self.memory, clock, report);
        self.driver.open(program, frontier, which, emit);
    }

    pub(super) fn add_usage(&self, program: &P, usage: &mut Usage) {
        usage.heap_bytes += F::heap_bytes(&self.memory);
        self.driver.add_usage(program, usage);
    }
}
