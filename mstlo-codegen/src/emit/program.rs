//! The state structs of a spec, and its implementation of the runtime's `Program`.

use mstlo_spec::dag::Timing;
use proc_macro2::TokenStream;
use quote::quote;

use super::{
    Unit, count, deciders, inline,
    pipeline::{self, Role},
    ticks,
};

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let pipeline::Code {
        mut fields,
        start,
        eval,
        fork,
        add_usage,
    } = pipeline::code(unit, &unit.plan.delayed, Role::Properties, &quote!(V));
    if fields.is_empty() {
        fields = quote!(stateless: ::core::marker::PhantomData<V>,);
    }
    let pipeline::Code {
        fields: leaf_fields,
        start: start_leaves,
        eval: feed_leaves,
        add_usage: add_leaf_usage,
        ..
    } = pipeline::code(unit, &unit.plan.leaves, Role::Leaves, &quote!(bool));
    let deciders::Code {
        fields: decider_fields,
        start: start_deciders,
        decide,
        add_usage: add_decider_usage,
    } = deciders::code(unit);
    let (number, description) = (unit.number(), description(unit));
    quote! {
        /// The state of the delayed semantics and RoSI, on values of type `V`.
        #[derive(Clone, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        pub struct Pipeline<V: rt::Flow> {
            #fields
        }

        /// The state of the eager semantics.
        #[derive(Clone, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        pub struct Deciders {
            #leaf_fields
            #decider_fields
        }

        #[derive(Clone, Debug, Default)]
        pub struct Program;

        impl rt::Program for Program {
            type Number = #number;
            type Pipeline<V: rt::Flow> = Pipeline<V>;
            type Deciders = Deciders;

            #description

            fn start<V: rt::Flow>(&self, state: &mut Pipeline<V>) {
                #start
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn eval<V: rt::Flow>(
                &self,
                state: &mut Pipeline<V>,
                group: usize,
                at: &mut rt::Moment,
                atoms: &[V],
                mut put: impl FnMut(usize, V),
            ) {
                #eval
            }

            #[inline]
            fn fork(
                &self,
                state: &mut Pipeline<rt::RobustnessInterval<#number>>,
                exact: &Pipeline<#number>,
                now: i64,
                ticks: i64,
            ) {
                #fork
            }

            fn add_usage<V: rt::Flow>(&self, state: &Pipeline<V>, usage: &mut rt::Usage) {
                #add_usage
            }

            fn start_deciders(&self, state: &mut Deciders) {
                #start_leaves
                #start_deciders
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn feed_leaves(&self, state: &mut Deciders, group: usize, at: &mut rt::Moment, atoms: &[bool]) {
                #feed_leaves
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn decide(&self, state: &mut Deciders, update: rt::Update, put: &mut impl rt::Outcomes) {
                #decide
            }

            fn add_decider_usage(&self, state: &Deciders, usage: &mut rt::Usage) {
                #add_leaf_usage
                #add_decider_usage
            }
        }
    }
}

/// The items that give the drivers the spec's counts and spans.
fn description(unit: &Unit<'_>) -> TokenStream {
    let (dag, plan) = (unit.dag, &unit.plan);
    let (groups, leaf_groups) = (plan.delayed.groups.len(), plan.leaves.groups.len());
    let (clocked, spacing) = match dag.timing {
        Timing::Clocked { period } => (true, ticks(period)),
        Timing::Timed { min_gap } => (false, ticks(min_gap.unwrap_or(0))),
    };
    let if_timed = |len| inline(if clocked { 0 } else { len });
    let atom_storage = inline(plan.atoms.len());
    let (group_storage, property_storage) = (
        if_timed(groups.max(leaf_groups)),
        inline(dag.properties.len()),
    );
    let (row_storage, stamp_storage) = match clocked {
        true => (inline(0), inline(plan.rows)),
        false => (unit.storage(plan.rows), inline(0)),
    };
    let [atoms, groups, leaf_groups, properties, rows] = [
        plan.atoms.len(),
        groups,
        leaf_groups,
        dag.properties.len(),
        plan.rows,
    ]
    .map(count);
    let [horizon, drain, reach] = [plan.horizon, plan.drain, dag.reach()].map(ticks);
    let horizons = dag
        .properties
        .iter()
        .map(|property| match property.horizon.map(ticks) {
            Some(horizon) => quote!(Some(#horizon)),
            None => quote!(None),
        });
    let (state_limit, is_still) = (count(unit.state_limit), dag.reach() == 0);
    quote! {
        type Atoms = #atom_storage;
        type Groups = #group_storage;
        type Properties = #property_storage;
        type Rows = #row_storage;
        type Stamps = #stamp_storage;

        const CLOCKED: bool = #clocked;
        const STILL: bool = #is_still;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn shape(&self) -> &rt::Shape {
            &rt::Shape {
                spacing: #spacing,
                atoms: #atoms,
                groups: #groups,
                leaf_groups: #leaf_groups,
                properties: #properties,
                rows: #rows,
                horizon: #horizon,
                drain: #drain,
                reach: #reach,
                state_limit: #state_limit,
            }
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn horizon(&self, property: usize) -> Option<i64> {
            const HORIZONS: &[Option<i64>] = &[#(#horizons),*];
            HORIZONS[property]
        }
    }
}
