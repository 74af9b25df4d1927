//! A DAG as Rust tokens.
//!
//! The code holds no algorithm of its own: it names the runtime's kernels, sizes them, and calls
//! them in the order of the plan.

mod atoms;
mod blocks;
mod deciders;
pub(crate) mod examples;
mod expression;
mod monitor;
mod names;
mod numbers;
mod partial;
mod past;
mod pipeline;
mod program;
mod row;
mod scopes;
mod states;
mod text;
mod types;

use std::collections::HashMap;

use mstlo_spec::{
    dag::{Dag, TermId, Timing},
    limits::DEFAULT_STATE_BYTES,
    plan::{Footprint, Plan, TooLarge},
};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

pub use partial::partial_row_type;
pub use row::{Field, fields};
pub use text::printable;
pub(crate) use text::prose;

/// What a module of generated code starts with. `mstlo` is the path of that crate.
///
/// It allows no lint of rustc, as the program may forbid that one. They are silent in what a macro
/// of another crate expands to.
pub(crate) fn head(mstlo: &TokenStream) -> TokenStream {
    quote! {
        #![allow(clippy::all, clippy::nursery, clippy::pedantic, clippy::restriction)]

        use #mstlo::__private as rt;
    }
}

/// The inside of a spec's module, after its head.
///
/// # Errors
///
/// If the state is over `state_limit` bytes in every semantics and form. Where only in some,
/// building a monitor with one of those does not compile.
pub fn module_items(dag: &Dag, state_limit: usize) -> Result<TokenStream, TooLarge> {
    Ok(monitors_and_types(&Unit::new(dag, state_limit)?))
}

fn monitors_and_types(unit: &Unit<'_>) -> TokenStream {
    let needs_alloc = unit.grows().then(|| quote!(rt::needs_alloc!();));
    let (types, monitors) = (types::items(unit), monitor::items(unit));
    let (program, atoms) = (program::items(unit), atoms::of_row(unit));
    let (block, block_program) = unit.period().map(|_| blocks::items(unit)).unzip();
    let logic = scopes::flattened(quote!(#atoms #program #block_program));
    quote! {
        use self::rt::{Semantics, StepError, Time, Verdict};

        #needs_alloc
        #types
        #monitors
        #block

        /// The spec's operators, as calls of the runtime's kernels.
        mod logic {
            use super::rt::{self, Kernel as _, Lattice};

            #logic
        }
    }
}

/// An expression for the generated code that a formula carries, of type `Compiled`. `mstlo` is
/// the path of that crate.
///
/// # Errors
///
/// None for a DAG that is timed, as that of a lone formula is.
pub fn expression_code(dag: &Dag, mstlo: &TokenStream) -> Result<TokenStream, TooLarge> {
    let unit = Unit::new(dag, DEFAULT_STATE_BYTES)?;
    Ok(scopes::flattened(expression::compiled(&unit, &head(mstlo))))
}

/// Where generated code finds its kernels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// In the fields of a generated struct, `state`.
    Struct,
    /// In the interpreter's arrays.
    Interpreter,
}

/// A spec that is being compiled.
struct Unit<'a> {
    dag: &'a Dag,
    plan: Plan,
    fields: Vec<Field<'a>>,
    array_folds: HashMap<TermId, TokenStream>,
    state_limit: usize,
}

impl<'a> Unit<'a> {
    fn new(dag: &'a Dag, state_limit: usize) -> Result<Self, TooLarge> {
        let plan = Plan::new(dag);
        let least = plan.clone().for_spans(dag);
        least.check_size(dag, Footprint::Boolean, state_limit)?;
        Ok(Self {
            dag,
            plan,
            fields: fields(dag),
            array_folds: row::array_folds(dag),
            state_limit,
        })
    }

    fn period(&self) -> Option<i64> {
        match self.dag.timing {
            Timing::Clocked { period } => Some(period),
            Timing::Timed { .. } => None,
        }
    }

    /// Whether some state has no bound that is known at build time.
    fn grows(&self) -> bool {
        self.dag.timing == Timing::Timed { min_gap: None }
    }

    /// The type of signals, params and robustness.
    fn number(&self) -> TokenStream {
        if self.dag.single_precision {
            quote!(f32)
        } else {
            quote!(f64)
        }
    }

    /// The storage for `capacity` entries.
    fn storage(&self, capacity: usize) -> TokenStream {
        if self.grows() {
            quote!(rt::Heap)
        } else {
            inline(capacity)
        }
    }

    /// A constant of the number type.
    fn constant(&self, value: f64) -> TokenStream {
        let number = self.number();
        let magnitude = match (self.dag.single_precision, value.abs()) {
            (true, value) if (value as f32).is_finite() => {
                Literal::f32_suffixed(value as f32).into_token_stream()
            }
            (false, value) if value.is_finite() => Literal::f64_suffixed(value).into_token_stream(),
            _ => quote!(#number::INFINITY),
        };
        if value.is_sign_negative() {
            quote!(-#magnitude)
        } else {
            magnitude
        }
    }
}

fn inline(capacity: usize) -> TokenStream {
    let capacity = count(capacity);
    quote!(rt::Inline<#capacity>)
}

fn count(count: usize) -> Literal {
    Literal::usize_unsuffixed(count)
}

/// A span of ticks, which is never negative.
fn ticks(ticks: i64) -> TokenStream {
    match ticks {
        i64::MAX => quote!(i64::MAX),
        _ => Literal::i64_unsuffixed(ticks).into_token_stream(),
    }
}
