//! Runs a spec that is loaded at run time: a loop over its plan, on the kernels of generated code.

mod agenda;
mod assembled;
mod atoms;
mod cells;
mod compiled;
mod rules;

pub use cells::Cell;
pub use compiled::Compiled;
pub use rules::Running;

use alloc::boxed::Box;

use mstlo_spec::{
    dag::{Dag, Timing},
    limits::DEFAULT_STATE_BYTES,
    plan::{Deciders, Footprint, Plan, TooLarge},
};

use self::{
    assembled::assemble,
    atoms::Atoms,
    cells::{Cells, Wiring},
    rules::Rules,
};
use crate::{
    RobustnessInterval, Semantics, SemanticsKind, Usage,
    deciders::{Decided, Update},
    kernels::Moment,
    lattice::Lattice,
    program::{Program, Shape},
    row_engine::RowEngine,
    storage::Heap,
    timeline::{Stamped, Timed},
};

/// An interpreter for `dag`, whose windows may take `state_limit` bytes.
///
/// # Errors
/// If its fixed-size windows alone take more.
pub fn build<S: Semantics>(
    dag: &Dag,
    state_limit: usize,
) -> Result<Box<dyn RowEngine<S::Value>>, TooLarge> {
    build_with::<S>(dag, state_limit, None)
}

/// [`build`], with the code that was generated from the same `dag` if there is some.
///
/// # Errors
/// As for [`build`].
pub fn build_with<S: Semantics>(
    dag: &Dag,
    state_limit: usize,
    compiled: Option<Compiled>,
) -> Result<Box<dyn RowEngine<S::Value>>, TooLarge> {
    let plan = Plan::new(dag);
    let footprint = match S::KIND {
        SemanticsKind::DelayedQuantitative => Footprint::Robustness,
        SemanticsKind::DelayedQualitative => Footprint::Boolean,
        SemanticsKind::EagerQualitative => Footprint::Eager,
        SemanticsKind::Rosi => Footprint::Intervals,
    };
    plan.check_size(dag, footprint, state_limit)?;
    let atoms = Atoms::new(dag, &plan.atoms, compiled.and_then(|code| code.read_for()));
    let eager = footprint == Footprint::Eager;
    Ok(match dag.timing {
        Timing::Clocked { period } => {
            let program = Interpreted::<true>::new(dag, plan, eager, period, None);
            assemble::<_, S, Stamped<_, S>>(program, atoms, state_limit)
        }
        Timing::Timed { min_gap } => {
            let program =
                Interpreted::<false>::new(dag, plan, eager, min_gap.unwrap_or(0), compiled);
            assemble::<_, S, Timed<_, S>>(program, atoms, state_limit)
        }
    })
}

/// The part of a plan that one semantics needs.
#[derive(Clone)]
struct Interpreted<const CLOCKED: bool> {
    shape: Shape,
    horizons: Box<[Option<i64>]>,
    /// The delayed pipeline, or that of the eager leaves.
    wiring: Wiring,
    eager: Deciders,
    compiled: Option<Compiled>,
}

impl<const CLOCKED: bool> Interpreted<CLOCKED> {
    fn new(
        dag: &Dag,
        plan: Plan,
        is_eager: bool,
        spacing: i64,
        compiled: Option<Compiled>,
    ) -> Self {
        let shape = Shape {
            spacing,
            atoms: plan.atoms.len(),
            groups: plan.delayed.groups.len(),
            leaf_groups: plan.leaves.groups.len(),
            properties: dag.properties.len(),
            rows: plan.rows,
            horizon: plan.horizon,
            drain: plan.drain,
            reach: dag.reach(),
            state_limit: DEFAULT_STATE_BYTES as u64,
        };
        let (pipeline, eager) = match is_eager {
            true => (plan.leaves, plan.eager),
            false => (plan.delayed, Deciders::default()),
        };
        Self {
            shape,
            horizons: dag.properties.iter().map(|p| p.horizon).collect(),
            wiring: Wiring::new(&pipeline, CLOCKED, dag.realtime),
            eager,
            compiled,
        }
    }
}

impl<const CLOCKED: bool> Program for Interpreted<CLOCKED> {
    const CLOCKED: bool = CLOCKED;

    // Atoms are rounded under `number f32;`, and the kernels only select among them.
    type Number = f64;
    type Atoms = Heap;
    type Groups = Heap;
    type Properties = Heap;
    type Rows = Heap;
    type Stamps = Heap;
    type Pipeline<V: Lattice> = Cells<V>;
    type Deciders = (Cells<bool>, Rules);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shape(&self) -> &Shape {
        &self.shape
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn horizon(&self, property: usize) -> Option<i64> {
        self.horizons[property]
    }

    fn heap_bytes(&self) -> usize {
        let Deciders { deciders, roots } = &self.eager;
        size_of_val(&*self.horizons)
            + self.wiring.heap_bytes()
            + deciders.capacity() * deciders.first().map_or(0, size_of_val)
            + roots.capacity() * roots.first().map_or(0, size_of_val)
    }

    fn start<V: Lattice>(&self, cells: &mut Cells<V>) {
        cells.start(&self.wiring, self.compiled.and_then(|code| code.eval_for()));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eval<V: Lattice>(
        &self,
        cells: &mut Cells<V>,
        group: usize,
        at: &mut Moment,
        atoms: &[V],
        put: impl FnMut(usize, V),
    ) {
        cells.eval::<CLOCKED>(group, at, atoms, put);
    }

    fn fork(&self, ends: &mut Cells<RobustnessInterval>, exact: &Cells<f64>, now: i64, ticks: i64) {
        ends.fork(exact, now, ticks);
    }

    fn add_usage<V: Lattice>(&self, cells: &Cells<V>, usage: &mut Usage) {
        cells.add_usage(usage);
    }

    fn start_deciders(&self, (cells, rules): &mut Self::Deciders) {
        cells.start(&self.wiring, self.compiled.map(|code| code.feed_leaves));
        rules.start(&self.eager);
    }

    #[inline]
    fn feed_leaves(
        &self,
        (cells, rules): &mut Self::Deciders,
        group: usize,
        at: &mut Moment,
        atoms: &[bool],
    ) {
        let now = at.now();
        cells.eval::<CLOCKED>(group, at, atoms, |leaf, value| {
            rules.set_leaf(leaf, now, value)
        });
    }

    #[inline]
    fn decide(
        &self,
        (_, rules): &mut Self::Deciders,
        update: Update,
        put: impl FnMut(usize, Decided<'_>),
    ) {
        let compiled = self.compiled.as_ref().map(|code| code.decide);
        rules.decide(&self.eager, compiled, update, put);
    }

    fn add_decider_usage(&self, (cells, rules): &Self::Deciders, usage: &mut Usage) {
        cells.add_usage(usage);
        rules.add_usage(usage);
    }
}
