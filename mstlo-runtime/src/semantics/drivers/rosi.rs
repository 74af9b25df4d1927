//! Robust satisfaction intervals.

use bytemuck::Zeroable;

use super::{Delayed, Driver, Emit, Open, ReportedTicks, Run, pipeline::RunningPipeline};
use crate::{RobustnessInterval, Usage, semantics::program::Program};

type Interval<P> = RobustnessInterval<<P as Program>::Number>;

/// Delayed robustness for the final values, and a fork of it for the open ones.
///
/// The fork runs on past the frontier on intervals, with every later tick unknown. So open
/// intervals cost nothing until they are read, and they come from the very same kernels.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Intervals<P: Program, G: ReportedTicks> {
    pub(super) exact: Delayed<P, P::Number, G>,
    ends: RunningPipeline<P, Interval<P>, G>,
}

impl<P: Program, G: ReportedTicks> Intervals<P, G> {
    /// A property's oldest open tick, and how far past the frontier its interval comes out.
    fn oldest(&self, program: &P, frontier: i64, property: usize) -> Option<(i64, i64)> {
        let Some(horizon) = program.horizon(property) else {
            return Some((0, program.shape().drain));
        };
        let Delayed { running, pending } = &self.exact;
        let tick = running.oldest_open(pending, frontier, (property, horizon))?;
        Some((tick, tick + horizon - frontier))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn as_points<N: Copy>(mut emit: impl Emit<RobustnessInterval<N>>) -> impl Emit<N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |property, run, value| emit(property, run, RobustnessInterval::between(value, value))
}

impl<P: Program, G: ReportedTicks> Driver<P, P::Number, Interval<P>> for Intervals<P, G> {
    fn start(&mut self, program: &P) {
        self.exact.start(program);
        self.ends.start(program);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(
        &mut self,
        program: &P,
        now: i64,
        atoms: Option<&[P::Number]>,
        emit: impl Emit<Interval<P>>,
    ) {
        self.exact.update(program, now, atoms, as_points(emit));
    }

    #[inline]
    fn feed(&mut self, program: &P, now: i64, atoms: &[P::Number], emit: impl Emit<Interval<P>>) {
        self.exact.feed(program, now, atoms, as_points(emit));
    }

    fn finish(&mut self, program: &P, frontier: i64, emit: impl Emit<Interval<P>>) {
        self.exact.finish(program, frontier, as_points(emit));
    }

    #[inline]
    fn open(&mut self, program: &P, frontier: i64, which: Open, mut emit: impl Emit<Interval<P>>) {
        let oldest_only = which == Open::Oldest && !G::EVERY_TICK;
        let mut ticks = program.shape().drain;
        if oldest_only {
            let properties = 0..program.shape().properties;
            let oldest = properties.filter_map(|property| self.oldest(program, frontier, property));
            ticks = oldest.map(|(_, ahead)| ahead).max().unwrap_or(0);
        }
        let Delayed { running, pending } = &self.exact;
        self.ends.fork(program, running, frontier, ticks);
        let is_oldest = |property, tick| match program.horizon(property) {
            Some(horizon) => {
                running.oldest_open(pending, frontier, (property, horizon)) == Some(tick)
            }
            None => true,
        };
        (self.ends).drain(
            program,
            pending,
            (frontier, ticks),
            which == Open::Nominal,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |property, run: Run, value| {
                if !oldest_only || is_oldest(property, run.first) {
                    emit(property, run, value);
                }
            },
        );
    }

    #[inline]
    fn pipeline(&mut self) -> Option<&mut P::Pipeline<P::Number>> {
        self.exact.pipeline()
    }

    fn add_usage(&self, program: &P, usage: &mut Usage) {
        let (mut exact, mut ends) = (Usage::default(), Usage::default());
        self.exact.add_usage(program, &mut exact);
        self.ends.add_usage(program, &mut ends);
        usage.heap_bytes += exact.heap_bytes + ends.heap_bytes;
        // Reading the open intervals copies the live state for each end.
        usage.live_bytes += 3 * exact.live_bytes;
        usage.elements += exact.elements;
    }
}
