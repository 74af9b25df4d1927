//! What the drivers need from a spec. Generated code and the interpreter both provide it.

use crate::{
    RobustnessInterval, Usage,
    kernels::Moment,
    kernels::deciders::{Outcomes, Update},
    kernels::{Flow, Kernels},
    values::lattice::Number,
    values::storage::{State, Storage},
};

/// The counts and spans of a spec. Spans are in ticks.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The period in nanoseconds if clocked, else `min_gap` or 0.
    pub spacing: i64,
    /// The number of atoms.
    pub atoms: usize,
    /// The number of groups in the delayed pipeline.
    pub groups: usize,
    /// The number of groups in the pipeline that feeds the eager leaves.
    pub leaf_groups: usize,
    /// The number of properties.
    pub properties: usize,
    /// The most rows that await a verdict; 0 if that has no bound.
    pub rows: usize,
    /// The longest finite horizon.
    pub horizon: i64,
    /// How far past the frontier the delayed pipeline settles every property.
    pub drain: i64,
    /// The most that the bounds along one path add up to.
    pub reach: i64,
    /// The most bytes that growable state may take, until the monitor is told otherwise.
    pub state_limit: u64,
}

/// A spec's operators, as calls of the kernels. The state is kept apart, by the drivers.
pub trait Program: Clone + Send + Sync + 'static {
    /// Whether every row is one tick.
    const CLOCKED: bool;

    /// Whether it is known to have one property, where [`Self::shape`] is not a constant.
    const LONE: bool = false;

    /// Whether it is known that every property has a horizon, which is not 0.
    const LOOKS_AHEAD: bool = false;

    /// Whether it is known that no value changes between rows, as where no window has a bound.
    const STILL: bool = false;

    /// The type of robustness.
    type Number: Number + Kernels;
    /// Room for a value for each atom.
    type Atoms: Storage;
    /// Room for a value for each group of either pipeline, if timed.
    type Groups: Storage;
    /// Room for a value for each property.
    type Properties: Storage;
    /// Room for the rows that await a verdict, if timed.
    type Rows: Storage;
    /// Room for the times of the rows that await a verdict, if clocked.
    type Stamps: Storage;
    /// The kernels of the delayed pipeline.
    type Pipeline<V: Flow>: State;
    /// The kernels of the eager semantics.
    type Deciders: State;

    /// Its counts and spans.
    fn shape(&self) -> &Shape;

    /// Whether it has one property, and so one group in the delayed pipeline.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_lone(&self) -> bool {
        Self::LONE || self.shape().properties == 1
    }

    /// A property's horizon; `None` if it is answered for the first row only.
    fn horizon(&self, property: usize) -> Option<i64>;

    /// The bytes that it has allocated for itself.
    fn heap_bytes(&self) -> usize {
        0
    }

    /// Starts every kernel of the pipeline.
    fn start<V: Flow>(&self, pipeline: &mut Self::Pipeline<V>);

    /// Steps one group, and passes each of its properties' values to `put`.
    fn eval<V: Flow>(
        &self,
        pipeline: &mut Self::Pipeline<V>,
        group: usize,
        at: &mut Moment,
        atoms: &[V],
        put: impl FnMut(usize, V),
    );

    /// Makes `ends` act like `exact`, last stepped at `now`, for `ticks` more ticks.
    fn fork(
        &self,
        ends: &mut Self::Pipeline<RobustnessInterval<Self::Number>>,
        exact: &Self::Pipeline<Self::Number>,
        now: i64,
        ticks: i64,
    );

    /// Adds what the pipeline holds.
    fn add_usage<V: Flow>(&self, pipeline: &Self::Pipeline<V>, usage: &mut Usage);

    /// Starts every eager kernel.
    fn start_deciders(&self, deciders: &mut Self::Deciders);

    /// Steps one group of the pipeline that feeds the leaves.
    fn feed_leaves(
        &self,
        deciders: &mut Self::Deciders,
        group: usize,
        at: &mut Moment,
        atoms: &[bool],
    );

    /// Updates every decider, and passes what is newly decided of each property to `put`.
    fn decide(&self, deciders: &mut Self::Deciders, update: Update, put: &mut impl Outcomes);

    /// Adds what the eager kernels hold.
    fn add_decider_usage(&self, deciders: &Self::Deciders, usage: &mut Usage);
}
