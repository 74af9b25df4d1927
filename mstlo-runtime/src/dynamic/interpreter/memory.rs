//! The kernels of a spec's functions of the past.

use alloc::{boxed::Box, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::dag::{Dag, PastFunction, PastKernel, Term, Timing};

use super::numbers::Numbers;
use crate::{
    Time, Usage,
    dynamic::row_engine::Refusable,
    kernels::past::{self, Negated, Past, Reach, saving::Saved},
    values::{saving::Restored, storage::Heap},
};

/// What a function is told beside its operand, at many rows.
#[cfg(feature = "columns")]
#[derive(Clone, Copy)]
pub(crate) enum Flags<'a> {
    Always(bool),
    Each(&'a [bool]),
}

#[cfg(feature = "columns")]
impl Flags<'_> {
    fn at(self, row: usize) -> bool {
        match self {
            Self::Always(flag) => flag,
            Self::Each(flags) => flags[row],
        }
    }
}

/// A [`Past`] of any type, with its reach.
pub(crate) trait Function: Send + Sync {
    fn recall(&self, time: Time, x: f64, p: bool) -> f64;
    fn push(&mut self, time: Time, x: f64, p: bool);
    fn due(&self) -> i64;
    fn set_first_age(&mut self, nanos: i64);
    fn reserve(&mut self, capacity: usize);
    fn reset(&mut self);
    fn bytes_at(&self, time: Time) -> usize;
    fn add_usage(&self, usage: &mut Usage);
    fn boxed_clone(&self) -> Box<dyn Function>;
    fn save(&self, bytes: &mut Vec<u8>);
    fn restore(&mut self, bytes: &mut &[u8]) -> Restored;

    /// Takes many rows, whose times do not matter under a period, and writes its values.
    #[cfg(feature = "columns")]
    fn run(&mut self, times: Option<&[i64]>, operands: &[f64], flags: Flags<'_>, out: &mut [f64]);
}

impl<K: Past<f64> + Saved> Function for (K, Reach) {
    fn recall(&self, time: Time, x: f64, p: bool) -> f64 {
        past::recall(&self.0, self.1, time, x, p)
    }

    fn push(&mut self, time: Time, x: f64, p: bool) {
        self.0.push(self.1, time, x, p);
    }

    fn due(&self) -> i64 {
        self.0.due(self.1)
    }

    fn set_first_age(&mut self, nanos: i64) {
        self.0.set_first_age(nanos);
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.reserve(capacity);
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn bytes_at(&self, time: Time) -> usize {
        self.0.bytes_at(self.1, time)
    }

    fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += size_of::<Self>();
        self.0.add_usage(usage);
    }

    fn boxed_clone(&self) -> Box<dyn Function> {
        Box::new(self.clone())
    }

    fn save(&self, bytes: &mut Vec<u8>) {
        self.0.save(self.1, bytes);
    }

    fn restore(&mut self, bytes: &mut &[u8]) -> Restored {
        self.0.restore(self.1, bytes)
    }

    #[cfg(feature = "columns")]
    fn run(&mut self, times: Option<&[i64]>, operands: &[f64], flags: Flags<'_>, out: &mut [f64]) {
        // In a local, the kernel's fields can stay in registers.
        let (mut kernel, reach) = (core::mem::replace(&mut self.0, K::zeroed()), self.1);
        for (row, (value, &x)) in out.iter_mut().zip(operands).enumerate() {
            let time = Time::from_nanos(times.map_or(0, |times| times[row]));
            let p = flags.at(row);
            *value = past::recall(&kernel, reach, time, x, p);
            kernel.push(reach, time, x, p);
        }
        self.0 = kernel;
    }
}

impl Clone for Box<dyn Function> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// An empty kernel for the function `term`, whose window is `ticks` long.
pub(crate) fn function(term: Term, ticks: i64, timing: Timing) -> Box<dyn Function> {
    fn boxed<K: Past<f64> + Saved>(reach: Reach) -> Box<dyn Function> {
        Box::new((<K as Zeroable>::zeroed(), reach))
    }
    // The timed registers also serve with a period, where they are never asked when they are due.
    let is_clocked = matches!(timing, Timing::Clocked { .. });
    let new = match PastKernel::of(term, timing) {
        PastKernel::Previous => boxed::<past::Previous<f64>>,
        PastKernel::TimedPrevious => boxed::<past::TimedPrevious<f64>>,
        PastKernel::HasPrevious if is_clocked => boxed::<past::HasPrevious<true>>,
        PastKernel::HasPrevious => boxed::<past::HasPrevious<false>>,
        PastKernel::Changed => boxed::<past::Changed<f64, false>>,
        PastKernel::Sampled => boxed::<past::Sampled<false>>,
        PastKernel::Age | PastKernel::TimeSince if is_clocked => {
            boxed::<past::Stopwatch<true, false>>
        }
        PastKernel::Age => boxed::<past::Stopwatch<false, false>>,
        PastKernel::TimeSince => boxed::<past::Stopwatch<false, true>>,
        PastKernel::Ago => boxed::<past::Ago<f64, Heap>>,
        PastKernel::Min => boxed::<past::Min<f64, Heap>>,
        PastKernel::Max => boxed::<Negated<past::Min<f64, Heap>>>,
        PastKernel::Mean => boxed::<past::Mean<f64, Heap>>,
        PastKernel::Integral => boxed::<past::Integral<f64, Heap>>,
        PastKernel::Duration => boxed::<past::Duration<Heap>>,
        PastKernel::Count => boxed::<past::Count<Heap>>,
        PastKernel::Events => boxed::<past::Events<Heap>>,
        PastKernel::TimedAgo => boxed::<past::TimedAgo<f64, Heap>>,
        PastKernel::TimedMin => boxed::<past::TimedMin<f64, Heap>>,
        PastKernel::TimedMax => boxed::<Negated<past::TimedMin<f64, Heap>>>,
        PastKernel::TimedMean => boxed::<past::TimedMean<f64, Heap>>,
        PastKernel::TimedIntegral => boxed::<past::TimedIntegral<f64, Heap>>,
        PastKernel::TimedDuration => boxed::<past::TimedDuration<f64, Heap>>,
        PastKernel::TimedCount => boxed::<past::TimedCount<f64, Heap>>,
        PastKernel::TimedEvents => boxed::<past::TimedEvents<Heap>>,
        PastKernel::Held => boxed::<past::Held<f64>>,
        PastKernel::MinSince => boxed::<past::MinSince<f64>>,
        PastKernel::MaxSince => boxed::<Negated<past::MinSince<f64>>>,
        PastKernel::CountSince => boxed::<past::CountSince>,
        PastKernel::EventsSince => boxed::<past::EventsSince>,
        PastKernel::MeanSince => boxed::<past::MeanSince<f64>>,
        PastKernel::IntegralSince => boxed::<past::IntegralSince<f64>>,
        PastKernel::DurationSince => boxed::<past::DurationSince>,
        PastKernel::TimedMeanSince => boxed::<past::TimedMeanSince<f64>>,
        PastKernel::TimedIntegralSince => boxed::<past::TimedIntegralSince<f64>>,
        PastKernel::TimedDurationSince => boxed::<past::TimedDurationSince<f64>>,
    };
    new(Reach {
        ticks,
        tick: timing.tick(),
    })
}

/// A function, with its signal if it is an `age`.
type WithAgedSignal = (Box<dyn Function>, Option<usize>);

#[derive(Clone)]
pub(super) struct Memory {
    functions: Box<[WithAgedSignal]>,
    /// `None` if the kernels have a bound.
    state_limit: Option<usize>,
}

impl Memory {
    pub fn new(dag: &Dag, state_limit: usize) -> Self {
        let kernel = |(it, capacity): (PastFunction, usize)| {
            let term = dag.terms[it.term];
            let mut kernel = function(term, it.ticks, dag.timing);
            kernel.reserve(capacity.min(state_limit));
            (kernel, term.signal())
        };
        let functions: Vec<_> = dag
            .past_functions()
            .zip(dag.past_capacities())
            .map(kernel)
            .collect();
        let grows = dag.timing == Timing::Timed { min_gap: None } && !functions.is_empty();
        Self {
            functions: functions.into(),
            state_limit: grows.then_some(state_limit),
        }
    }

    pub fn recall(&self, index: usize, time: Time, x: f64, p: bool) -> f64 {
        self.functions[index].0.recall(time, x, p)
    }

    pub fn function(&self, index: usize) -> &dyn Function {
        &*self.functions[index].0
    }

    pub fn function_mut(&mut self, index: usize) -> &mut dyn Function {
        &mut *self.functions[index].0
    }

    pub fn due(&self, index: usize) -> i64 {
        self.functions[index].0.due()
    }

    pub fn push_one(&mut self, index: usize, time: Time, x: f64, p: bool) {
        self.functions[index].0.push(time, x, p);
    }

    pub fn check_growth(&self, time: Time) -> Refusable {
        let Some(limit) = self.state_limit else {
            return Ok(());
        };
        let bytes = self
            .functions
            .iter()
            .map(|(function, _)| function.bytes_at(time));
        past::check_growth(bytes.sum(), limit, time)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, time: Time, numbers: &Numbers) {
        for (index, (function, _)) in self.functions.iter_mut().enumerate() {
            let (x, p) = numbers.operands(index);
            function.push(time, x, p);
        }
    }

    pub fn set_first_ages(&mut self, ages: &[i64]) {
        for (function, signal) in &mut self.functions {
            function.set_first_age(signal.map_or(0, |signal| ages[signal]));
        }
    }

    pub fn reset(&mut self) {
        self.functions
            .iter_mut()
            .for_each(|(function, _)| function.reset());
    }

    pub fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += size_of_val(&*self.functions);
        self.functions
            .iter()
            .for_each(|(function, _)| function.add_usage(usage));
    }
}
