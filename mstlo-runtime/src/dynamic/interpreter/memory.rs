//! The kernels of a spec's functions of the past.

use alloc::{boxed::Box, vec::Vec};

use mstlo_spec::dag::{Dag, PastFunction, PastKernel, Term, Timing};

use super::numbers::Numbers;
use crate::{
    Time, Usage,
    dynamic::row_engine::Refusable,
    kernels::past::{self, Negated, Past, Reach, saving::Saved},
    values::{
        saving::Restored,
        storage::{Heap, State},
    },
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

/// A [`Past`] of any type.
pub(crate) trait AnyPast: Past<f64> + Saved + Send + Sync {
    fn boxed_clone(&self) -> Box<dyn AnyPast>;

    /// Takes many rows, whose times do not matter under a period, and writes its values.
    #[cfg(feature = "columns")]
    fn run(
        &mut self,
        reach: Reach,
        times: Option<&[i64]>,
        operands: (&[f64], Flags<'_>),
        out: &mut [f64],
    );
}

impl<K: Past<f64> + Saved + State> AnyPast for K {
    fn boxed_clone(&self) -> Box<dyn AnyPast> {
        Box::new(self.clone())
    }

    #[cfg(feature = "columns")]
    fn run(
        &mut self,
        reach: Reach,
        times: Option<&[i64]>,
        (operands, flags): (&[f64], Flags<'_>),
        out: &mut [f64],
    ) {
        // In a local, the kernel's fields can stay in registers.
        let mut kernel = core::mem::replace(self, K::zeroed());
        for (row, (value, &x)) in out.iter_mut().zip(operands).enumerate() {
            let time = Time::from_nanos(times.map_or(0, |times| times[row]));
            let p = flags.at(row);
            *value = past::recall(&kernel, reach, time, x, p);
            kernel.push(reach, time, x, p);
        }
        *self = kernel;
    }
}

impl Clone for Box<dyn AnyPast> {
    fn clone(&self) -> Self {
        (**self).boxed_clone()
    }
}

/// An empty kernel for the function `term`, whose window is `ticks` long.
pub(crate) fn function(term: Term, ticks: i64, timing: Timing) -> Function {
    fn boxed<K: AnyPast + State>() -> Box<dyn AnyPast> {
        Box::new(K::zeroed())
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
    let tick = timing.tick();
    Function {
        kernel: new(),
        reach: Reach { ticks, tick },
        aged_signal: term.signal(),
    }
}

#[derive(Clone)]
pub(crate) struct Function {
    pub kernel: Box<dyn AnyPast>,
    pub reach: Reach,
    /// Its signal, if it is an `age`.
    aged_signal: Option<usize>,
}

impl Function {
    pub fn save(&self, bytes: &mut Vec<u8>) {
        self.kernel.save(self.reach, bytes);
    }

    pub fn restore(&mut self, bytes: &mut &[u8]) -> Restored {
        self.kernel.restore(self.reach, bytes)
    }
}

#[derive(Clone)]
pub(super) struct Memory {
    functions: Box<[Function]>,
    /// `None` if the kernels have a bound.
    state_limit: Option<usize>,
}

impl Memory {
    pub fn new(dag: &Dag, state_limit: usize) -> Self {
        let kernel = |(it, capacity): (PastFunction, usize)| {
            let mut function = function(dag.terms[it.term], it.ticks, dag.timing);
            function.kernel.reserve(capacity.min(state_limit));
            function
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
        let it = &self.functions[index];
        past::recall(&*it.kernel, it.reach, time, x, p)
    }

    pub fn function(&self, index: usize) -> &Function {
        &self.functions[index]
    }

    pub fn function_mut(&mut self, index: usize) -> &mut Function {
        &mut self.functions[index]
    }

    pub fn due(&self, index: usize) -> i64 {
        self.functions[index]
            .kernel
            .due(self.functions[index].reach)
    }

    pub fn push_one(&mut self, index: usize, time: Time, x: f64, p: bool) {
        let it = &mut self.functions[index];
        it.kernel.push(it.reach, time, x, p);
    }

    pub fn check_growth(&self, time: Time) -> Refusable {
        let Some(limit) = self.state_limit else {
            return Ok(());
        };
        let bytes = (self.functions.iter()).map(|it| it.kernel.bytes_at(it.reach, time));
        past::check_growth(bytes.sum(), limit, time)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, time: Time, numbers: &Numbers) {
        for (index, it) in self.functions.iter_mut().enumerate() {
            let (x, p) = numbers.operands(index);
            it.kernel.push(it.reach, time, x, p);
        }
    }

    pub fn set_first_ages(&mut self, ages: &[i64]) {
        for it in &mut self.functions {
            it.kernel
                .set_first_age(it.aged_signal.map_or(0, |signal| ages[signal]));
        }
    }

    pub fn reset(&mut self) {
        self.functions.iter_mut().for_each(|it| it.kernel.reset());
    }

    pub fn add_usage(&self, usage: &mut Usage) {
        for it in &self.functions {
            usage.heap_bytes += size_of_val(it) + size_of_val(&*it.kernel);
            it.kernel.add_usage(usage);
        }
    }
}
