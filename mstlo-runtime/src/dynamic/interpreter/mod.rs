//! Runs a spec that is loaded at run time: a loop over its plan, on the kernels of generated code.

mod agenda;
mod assembled;
pub(crate) mod atoms;
mod between;
mod cell;
mod cells;
mod compiled;
mod fusing;
mod guards;
mod logic;
pub(crate) mod memory;
mod numbers;
mod past_values;
mod patterns;
mod plain;
mod rules;
mod running;
mod saved_order;
mod saving;
mod strips;
mod truths;
mod wires;
mod wiring;

pub use cell::Cell;
pub use compiled::Compiled;
pub use past_values::PastValues;
pub use running::Running;
pub use truths::Truths;

use alloc::{boxed::Box, sync::Arc};
use core::marker::PhantomData;

use bytemuck::Zeroable;

use mstlo_spec::{
    dag::{Dag, Timing},
    limits::DEFAULT_STATE_BYTES,
    plan::{Deciders, Footprint, Plan, TooLarge},
};

use self::{
    assembled::{Fittings, assemble, takes_blocks},
    atoms::Atoms,
    cells::Cells,
    rules::Rules,
    saved_order::SavedOrder,
    strips::Strips,
    wiring::{OnlyWindow, Wiring},
};
use crate::{
    Form, RobustnessInterval, Rows, Semantics, SemanticsKind, Usage,
    dynamic::fast_paths::{FastPath, FastPaths},
    dynamic::row_engine::RowEngine,
    kernels::Flow,
    kernels::deciders::{Outcomes, Update},
    kernels::{Kernel, Moment},
    semantics::drivers::ReportedTicks,
    semantics::program::{Program, Shape},
    semantics::timeline::{Stamped, Timed},
    values::storage::{Heap, Inline, State, Storage},
};

/// An interpreter for `dag`, whose windows may take `state_limit` bytes.
///
/// # Errors
/// If its fixed-size windows alone take more.
pub fn build<S: Semantics>(
    dag: &Dag,
    state_limit: usize,
) -> Result<Box<dyn RowEngine<S::Value>>, TooLarge> {
    build_as::<S, Rows>(dag, state_limit)
}

/// [`build`], for output in the form `F`.
///
/// # Errors
/// As for [`build`].
pub fn build_as<S: Semantics, F: Form<S::Value>>(
    dag: &Dag,
    state_limit: usize,
) -> Result<Box<dyn RowEngine<S::Value, F>>, TooLarge> {
    build_with::<S, F>(dag, state_limit, None)
}

/// [`build_as`], with the code that was generated from the same `dag` if there is some.
///
/// # Errors
/// As for [`build`].
pub fn build_with<S: Semantics, F: Form<S::Value>>(
    dag: &Dag,
    state_limit: usize,
    compiled: Option<Compiled>,
) -> Result<Box<dyn RowEngine<S::Value, F>>, TooLarge> {
    build_using::<S, F>(dag, state_limit, compiled, FastPaths::default())
}

/// [`build_with`], taking only these fast paths.
///
/// # Errors
/// As for [`build`].
pub fn build_using<S: Semantics, F: Form<S::Value>>(
    dag: &Dag,
    state_limit: usize,
    compiled: Option<Compiled>,
    paths: FastPaths,
) -> Result<Box<dyn RowEngine<S::Value, F>>, TooLarge> {
    if paths.allow(FastPath::WithoutFuture) && dag.properties.iter().all(|it| it.horizon == Some(0))
    {
        build_for::<S::WithoutFuture, F>(dag, state_limit, compiled, paths)
    } else {
        build_for::<S, F>(dag, state_limit, compiled, paths)
    }
}

// Crates share the copies of a generic function that is never inlined, and so all that it builds.
#[inline(never)]
fn build_for<S: Semantics, F: Form<S::Value>>(
    dag: &Dag,
    state_limit: usize,
    compiled: Option<Compiled>,
    paths: FastPaths,
) -> Result<Box<dyn RowEngine<S::Value, F>>, TooLarge> {
    let plan = match F::ReportedTicks::EVERY_TICK {
        true => Plan::new(dag).for_spans(dag),
        false => Plan::new(dag),
    };
    let footprint = match S::KIND {
        SemanticsKind::DelayedQuantitative => Footprint::Robustness,
        SemanticsKind::DelayedQualitative => Footprint::Boolean,
        SemanticsKind::EagerQualitative => Footprint::Eager,
        SemanticsKind::Rosi => Footprint::Intervals,
    };
    plan.check_size(dag, footprint, state_limit)?;
    let (mut atoms, number_at) = Atoms::with_places(
        dag,
        &plan.atoms,
        compiled.and_then(|code| code.read_for()),
        state_limit,
    );
    if !paths.allow(FastPath::PlainAtoms) {
        atoms.drop_plain();
    }
    let is_eager = footprint == Footprint::Eager;
    let mut wiring = Wiring::new(&plan, dag, footprint, compiled.is_some(), paths);
    let is_lone = has_lone_drivers::<S, F>()
        && dag.properties.len() == 1
        && plan.atoms.len() <= FEW_ATOMS
        && paths.allow(FastPath::OneProperty);
    let may_be_window = is_lone && plan.atoms.len() == 1 && plan.horizon > 0;
    let window = may_be_window.then(|| wiring.take_only_window()).flatten();
    let order = Arc::new(SavedOrder::new(dag, &plan, footprint, &wiring, &number_at));
    let has_strips = wiring.clocked && takes_blocks::<S, F>();
    let strips = has_strips.then(|| Box::new(Strips::new(dag, &plan, &wiring)));
    let fittings = Fittings {
        atoms,
        order,
        strips,
        state_limit,
    };
    let mut parts = Parts::new(dag, plan, wiring, is_eager, compiled);
    if const { has_lone_drivers::<S, F>() } && is_lone {
        let Some(window) = window else {
            return Ok(with_timeline::<Lone, S, F>(parts, fittings));
        };
        parts.window = window;
        return Ok(assemble::<
            Interpreted<false, OneWindow>,
            S,
            F,
            Timed<_, S, F>,
        >(parts.into(), fittings));
    }
    Ok(with_timeline::<Many, S, F>(parts, fittings))
}

/// Each case is one more copy of a driver to compile, so only those that gain have their own.
const fn has_lone_drivers<S: Semantics, F: Form<S::Value>>() -> bool {
    !matches!(S::KIND, SemanticsKind::EagerQualitative) && !F::ReportedTicks::EVERY_TICK
}

fn with_timeline<C: Count, S: Semantics, F: Form<S::Value>>(
    parts: Parts,
    fittings: Fittings<S::Atom>,
) -> Box<dyn RowEngine<S::Value, F>> {
    match parts.wiring.clocked {
        true => assemble::<Interpreted<true, C>, S, F, Stamped<_, S, F>>(parts.into(), fittings),
        false => assemble::<Interpreted<false, C>, S, F, Timed<_, S, F>>(parts.into(), fittings),
    }
}

/// The most atoms for which the driver of one property has room.
const FEW_ATOMS: usize = 8;

/// How many properties there are. With just one, the drivers' loops over them compile away.
trait Count: State {
    const LONE: bool;
    const ONE_WINDOW: bool = false;
    type Storage: Storage;
    type Atoms: Storage;
}

#[derive(Clone, Zeroable)]
struct Lone;

/// One property, which is a timed `G` or `F` of an atom. Its kernel is reached through no pointer.
#[derive(Clone, Zeroable)]
struct OneWindow;

#[derive(Clone, Zeroable)]
struct Many;

impl Count for Lone {
    const LONE: bool = true;
    type Storage = Inline<1>;
    type Atoms = Inline<FEW_ATOMS>;
}

impl Count for OneWindow {
    const LONE: bool = true;
    const ONE_WINDOW: bool = true;
    type Storage = Inline<1>;
    type Atoms = Inline<1>;
}

impl Count for Many {
    const LONE: bool = false;
    type Storage = Heap;
    type Atoms = Heap;
}

#[derive(Clone)]
struct Interpreted<const CLOCKED: bool, C>(Parts, PhantomData<C>);

impl<const CLOCKED: bool, C> From<Parts> for Interpreted<CLOCKED, C> {
    fn from(parts: Parts) -> Self {
        Self(parts, PhantomData)
    }
}

/// The part of a plan that one semantics needs.
#[derive(Clone)]
struct Parts {
    first_horizon: i64,
    shape: Shape,
    /// Negative for a property that has none.
    horizons: Box<[i64]>,
    /// The delayed pipeline, or that of the eager leaves.
    wiring: Wiring,
    /// Only for [`OneWindow`].
    window: OnlyWindow,
    eager: Deciders,
    compiled: Option<Compiled>,
}

impl Parts {
    fn new(
        dag: &Dag,
        plan: Plan,
        wiring: Wiring,
        is_eager: bool,
        compiled: Option<Compiled>,
    ) -> Self {
        let shape = Shape {
            spacing: match dag.timing {
                Timing::Clocked { period } => period,
                Timing::Timed { min_gap } => min_gap.unwrap_or(0),
            },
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
        let eager = if is_eager {
            plan.eager
        } else {
            Deciders::default()
        };
        let horizons: Box<[i64]> = dag
            .properties
            .iter()
            .map(|p| p.horizon.unwrap_or(-1))
            .collect();
        Self {
            shape,
            first_horizon: horizons.first().copied().unwrap_or(-1),
            horizons,
            wiring,
            window: OnlyWindow::default(),
            eager,
            compiled,
        }
    }
}

impl<const CLOCKED: bool, C: Count> Program for Interpreted<CLOCKED, C> {
    const CLOCKED: bool = CLOCKED;
    const LONE: bool = C::LONE;
    const LOOKS_AHEAD: bool = C::ONE_WINDOW;

    // Atoms are rounded under `number f32;`, and the kernels only select among them.
    type Number = f64;
    type Atoms = C::Atoms;
    type Groups = C::Storage;
    type Properties = C::Storage;
    type Rows = Heap;
    type Stamps = Heap;
    type Pipeline<V: Flow> = Cells<V>;
    type Deciders = (Cells<bool>, Rules);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shape(&self) -> &Shape {
        &self.0.shape
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn horizon(&self, property: usize) -> Option<i64> {
        let horizon = if C::LONE {
            self.0.first_horizon
        } else {
            self.0.horizons[property]
        };
        (Self::LOOKS_AHEAD || horizon >= 0).then_some(horizon)
    }

    fn heap_bytes(&self) -> usize {
        let Deciders { deciders, roots } = &self.0.eager;
        size_of_val(&*self.0.horizons)
            + self.0.wiring.heap_bytes()
            + deciders.capacity() * deciders.first().map_or(0, size_of_val)
            + roots.capacity() * roots.first().map_or(0, size_of_val)
    }

    fn start<V: Flow>(&self, cells: &mut Cells<V>) {
        cells.start(
            &self.0.wiring,
            self.0.compiled.and_then(|code| code.eval_for()),
        );
        if C::ONE_WINDOW {
            cells.window.start(self.0.window.capacity);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eval<V: Flow>(
        &self,
        cells: &mut Cells<V>,
        group: usize,
        at: &mut Moment,
        atoms: &[V],
        mut put: impl FnMut(usize, V),
    ) {
        if C::ONE_WINDOW {
            let OnlyWindow {
                is_all,
                gate,
                width,
                ..
            } = self.0.window;
            let input = [gate.map_or(atoms[0], |(lag, fill)| at.after(lag, fill, atoms[0]))];
            return put(
                0,
                match is_all {
                    true => at.run(&mut cells.window, width, input),
                    false => at.run_negated(&mut cells.window, width, input),
                },
            );
        }
        cells.eval::<CLOCKED>(group, C::LONE, at, atoms, put);
    }

    fn fork(&self, ends: &mut Cells<RobustnessInterval>, exact: &Cells<f64>, now: i64, ticks: i64) {
        ends.fork(exact, now, ticks);
        if C::ONE_WINDOW {
            (ends.window).fork_from::<f64, 1>(&exact.window, now, self.0.window.width, ticks);
        }
    }

    fn add_usage<V: Flow>(&self, cells: &Cells<V>, usage: &mut Usage) {
        cells.add_usage(usage);
        if C::ONE_WINDOW {
            cells.window.add_usage(usage);
        }
    }

    fn start_deciders(&self, (cells, rules): &mut Self::Deciders) {
        cells.start(&self.0.wiring, self.0.compiled.map(|code| code.feed_leaves));
        rules.start(&self.0.eager);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn feed_leaves(
        &self,
        (cells, rules): &mut Self::Deciders,
        group: usize,
        at: &mut Moment,
        atoms: &[bool],
    ) {
        let now = at.now();
        cells.eval::<CLOCKED>(group, false, at, atoms, |leaf, value| {
            rules.set_leaf::<CLOCKED>(leaf, now, value)
        });
    }

    #[inline]
    fn decide(&self, (_, rules): &mut Self::Deciders, update: Update, put: &mut impl Outcomes) {
        let compiled = self.0.compiled.as_ref().map(|code| code.decide);
        rules.decide(&self.0.eager, compiled, update, put);
    }

    fn add_decider_usage(&self, (cells, rules): &Self::Deciders, usage: &mut Usage) {
        cells.add_usage(usage);
        rules.add_usage(usage);
    }
}
