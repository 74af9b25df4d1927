//! The kernels of a spec's functions of the past.

use alloc::{boxed::Box, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::dag::{Dag, PastFunction, PastOp, Timing};

use crate::{
    Time, Usage,
    dynamic::row_engine::Refusable,
    kernels::past::{self, Negated, Past, Reach},
    values::storage::Heap,
};

/// A [`Past`] of any type, with its reach.
pub(crate) trait Function: Send + Sync {
    fn recall(&self, time: Time, x: f64) -> f64;
    fn push(&mut self, time: Time, x: f64);
    fn reserve(&mut self, capacity: usize);
    fn reset(&mut self);
    fn bytes_at(&self, time: Time) -> usize;
    fn add_usage(&self, usage: &mut Usage);
    fn boxed_clone(&self) -> Box<dyn Function>;

    /// Takes many rows, whose times do not matter under a period, and writes its values.
    #[cfg(feature = "columns")]
    fn run(&mut self, times: Option<&[i64]>, operands: &[f64], out: &mut [f64]);
}

impl<K: Past<f64>> Function for (K, Reach) {
    fn recall(&self, time: Time, x: f64) -> f64 {
        past::recall(&self.0, self.1, time, x)
    }

    fn push(&mut self, time: Time, x: f64) {
        self.0.push(self.1, time, x);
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

    #[cfg(feature = "columns")]
    fn run(&mut self, times: Option<&[i64]>, operands: &[f64], out: &mut [f64]) {
        // In a local, the kernel's fields can stay in registers.
        let (mut kernel, reach) = (core::mem::replace(&mut self.0, K::zeroed()), self.1);
        for (row, (value, &x)) in out.iter_mut().zip(operands).enumerate() {
            let time = Time::from_nanos(times.map_or(0, |times| times[row]));
            *value = past::recall(&kernel, reach, time, x);
            kernel.push(reach, time, x);
        }
        self.0 = kernel;
    }
}

impl Clone for Box<dyn Function> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// An empty kernel, whose window is `ticks` long.
pub(crate) fn function(op: PastOp, ticks: i64, timing: Timing) -> Box<dyn Function> {
    fn boxed<K: Past<f64>>(reach: Reach) -> Box<dyn Function> {
        Box::new((<K as Zeroable>::zeroed(), reach))
    }
    let new = match (op, timing) {
        (PastOp::Previous, _) => boxed::<past::Previous<f64>>,
        (PastOp::Ago, Timing::Clocked { .. }) => boxed::<past::Ago<f64, Heap>>,
        (PastOp::Min, Timing::Clocked { .. }) => boxed::<past::Min<f64, Heap>>,
        (PastOp::Max, Timing::Clocked { .. }) => boxed::<Negated<past::Min<f64, Heap>>>,
        (PastOp::Mean, Timing::Clocked { .. }) => boxed::<past::Mean<f64, Heap>>,
        (PastOp::Duration, Timing::Clocked { .. }) => boxed::<past::Duration<Heap>>,
        (PastOp::Count, Timing::Clocked { .. }) => boxed::<past::Count<Heap>>,
        (PastOp::Ago, _) => boxed::<past::TimedAgo<f64, Heap>>,
        (PastOp::Min, _) => boxed::<past::TimedMin<f64, Heap>>,
        (PastOp::Max, _) => boxed::<Negated<past::TimedMin<f64, Heap>>>,
        (PastOp::Mean, _) => boxed::<past::TimedMean<f64, Heap>>,
        (PastOp::Duration, _) => boxed::<past::TimedDuration<f64, Heap>>,
        (PastOp::Count, _) => boxed::<past::TimedCount<f64, Heap>>,
    };
    new(Reach {
        ticks,
        tick: timing.tick(),
    })
}

#[derive(Clone)]
pub(super) struct Memory {
    /// Each with the place of its operand among the numbers.
    functions: Box<[(Box<dyn Function>, usize)]>,
    /// `None` if the kernels have a bound.
    state_limit: Option<usize>,
}

impl Memory {
    pub fn new(dag: &Dag, number_at: &[usize], state_limit: usize) -> Self {
        let kernel = |it: PastFunction| {
            let mut kernel = function(it.op, it.ticks, dag.timing);
            kernel.reserve(it.capacity.min(state_limit));
            (kernel, number_at[it.operand])
        };
        let functions: Vec<_> = dag.past_functions().map(kernel).collect();
        let grows = dag.timing == Timing::Timed { min_gap: None } && !functions.is_empty();
        Self {
            functions: functions.into(),
            state_limit: grows.then_some(state_limit),
        }
    }

    pub fn recall(&self, index: usize, time: Time, x: f64) -> f64 {
        self.functions[index].0.recall(time, x)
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
    pub fn push(&mut self, time: Time, numbers: &[f64]) {
        for (function, operand) in &mut *self.functions {
            function.push(time, numbers[*operand]);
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
