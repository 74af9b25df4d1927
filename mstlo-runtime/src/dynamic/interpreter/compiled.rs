//! The generated code that a `stl!` expression carries.
//!
//! It replaces the interpreter's three loops with straight-line functions, and shares the rest.
//! An engine of its own for each expression and semantics would take ten times as long to compile.

use core::any::Any;

use super::{cell::Cell, running::Running};
use crate::{
    RobustnessInterval, StepError, Time,
    kernels::deciders::Update,
    kernels::{Flow, Moment},
};

/// Computes the atoms from the signals and params.
pub type Read<V> = fn(Time, &[f64], &[f64], &mut [V]) -> Result<(), StepError>;

/// Steps a group's cells on the atoms, and writes each output at the index of its step.
pub type Eval<V> = fn(usize, &mut [Cell<V>], &mut Moment, &[V], &mut [V]);

/// Updates every decider.
pub type Decide = fn(&mut [Running], Update);

/// One timed formula's functions, for each type of value.
#[derive(Clone, Copy, Debug)]
pub struct Compiled {
    /// The predicates, unless they have states or functions of the past.
    pub read: Option<(Read<f64>, Read<bool>)>,
    /// The delayed pipeline.
    pub eval: (Eval<f64>, Eval<bool>, Eval<RobustnessInterval>),
    /// The pipeline that feeds the eager leaves.
    pub feed_leaves: Eval<bool>,
    /// The eager deciders.
    pub decide: Decide,
}

impl Compiled {
    pub(super) fn read_for<V: 'static>(&self) -> Option<Read<V>> {
        let (numbers, truths) = self.read?;
        of_type(&[&numbers, &truths])
    }

    pub(super) fn eval_for<V: Flow>(&self) -> Option<Eval<V>> {
        of_type(&[&self.eval.0, &self.eval.1, &self.eval.2])
    }
}

fn of_type<T: Copy + 'static>(candidates: &[&dyn Any]) -> Option<T> {
    candidates
        .iter()
        .find_map(|any| any.downcast_ref().copied())
}
