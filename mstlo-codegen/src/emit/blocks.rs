//! `tick_block`: a clocked pipeline as calls over columns, on the kernels that `tick` steps.

use mstlo_spec::{
    dag::{Dag, Node},
    plan::{StripOp, StripStep, Wire, strip_steps},
};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{
    Unit, atoms, count, inline,
    names::{free_type, identifier},
    pipeline::kernel_field,
    ticks,
};

/// `Block`, with `_` added if one of the spec's own types has that name.
fn block_type(dag: &Dag) -> String {
    free_type(dag, "Block")
}

/// The items of a clocked module, and those of its `logic`.
pub(super) fn items(unit: &Unit<'_>) -> (TokenStream, TokenStream) {
    let (name, number) = (identifier(&block_type(unit.dag)), unit.number());
    let inline_always = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
    let scan = atoms::scan(unit);
    let read = match scan {
        Some(_) => quote! {
            unread.at_once(
                #inline_always move |row| logic::scan(&typed(row), &params),
                |time, row| logic::read::<bool>(time, &typed(row), None, &params, past).err(),
            )
        },
        None => quote! {
            unread.one_by_one(#inline_always |time, row| {
                let (atoms, told) = logic::read(time, &typed(row), None, &params, past)?;
                past.push(time, told);
                Ok(atoms)
            })
        },
    };
    let public = quote! {
        /// The values that [`Monitor::tick_block`] gives under semantics `S`, for up to 1,024 rows.
        pub type #name<S = rt::DelayedQuantitative> = rt::Block<Property, S>;

        impl rt::Properties for Property {
            type Program = logic::Program;

            #[inline]
            fn index(self) -> usize {
                self as usize
            }
        }

        impl<S: rt::DelayedSemantics<#number>, I: rt::Input> Monitor<S, rt::Rows, I> {
            /// Takes the next rows as `tick` would, but faster, and puts each property's new values
            /// in `out`. The two can be mixed.
            ///
            /// # Errors
            ///
            /// For the first row that `tick` would refuse, or that `out` has no room for. The rows
            /// before it are taken, and `out` has their values.
            pub fn tick_block<const ROWS: usize>(&mut self, rows: &[Row], out: &mut rt::SizedBlock<Property, S, ROWS>) -> Result<(), rt::BlockError> {
                self.tick_block_of(rows, |row| *row, out)
            }

            /// The same, for rows of another type.
            #[doc(hidden)]
            #[inline]
            pub fn tick_block_of<R, const ROWS: usize>(&mut self, rows: &[R], typed: impl ::core::ops::Fn(&R) -> Row + ::core::marker::Copy, out: &mut rt::SizedBlock<Property, S, ROWS>) -> Result<(), rt::BlockError> {
                let (params, past) = (self.params, &mut self.past);
                let taken = out.take(&mut self.timeline, rows, |unread| #read);
                if let (Some(held), [.., row]) = (I::memory::<held::Held>(&mut self.held), &rows[..out.rows()]) {
                    held.keep(held::Values::of(&typed(row)));
                }
                taken
            }
        }
    };
    let (steps, columns) = strip_steps(&unit.plan.delayed.groups[0], unit.plan.atoms.len());
    let fewest_rows = count(fewest_rows(unit.dag, &steps));
    let steps = steps.into_iter().map(statement);
    let storage = inline(columns);
    let columns = (0..columns).map(|column| format_ident!("c{column}"));
    let logic = quote! {
        #scan

        impl rt::BlockProgram for Program {
            type Columns = #storage;

            const FEWEST_ROWS: usize = #fewest_rows;

            #[inline]
            fn eval_strip<V: rt::Flow + rt::Packed>(
                state: &mut Pipeline<V>,
                at: &mut rt::Strip<'_, V>,
                columns: &mut [V::Column],
                mut put: impl FnMut(usize, rt::Signed<'_, V>),
            ) {
                let [#(#columns),*] = columns else { ::core::unreachable!() };
                #(#steps)*
            }
        }
    };
    (public, logic)
}

/// Each step of a strip is a call, which pays off by sparing the branches that margins would take.
/// Flags seldom change, so a row takes many steps on them side by side, in a cycle or two each.
fn fewest_rows(dag: &Dag, steps: &[StripStep]) -> usize {
    let has_margins = dag
        .nodes
        .iter()
        .any(|node| matches!(node, Node::Compare(..)));
    if has_margins || steps.len() < 16 {
        0
    } else {
        128
    }
}

fn statement(StripStep { op, inputs, out }: StripStep) -> TokenStream {
    let name = |wire: Wire| format_ident!("c{}", wire.column);
    let [p, q] = inputs.map(|wire| {
        let (column, is_negated) = (name(wire), wire.is_negated);
        quote!(rt::Signed::new(&*#column, #is_negated))
    });
    let (is_negated, out) = (out.is_negated, name(out));
    match op {
        StripOp::True => quote!(at.top(#out);),
        StripOp::Or => quote!(at.or([#p, #q], #is_negated, #out);),
        StripOp::Before { start, fill } => {
            let (start, input) = (ticks(start), name(inputs[0]));
            let copy = (input != out).then(|| quote!(*#out = *#input;));
            quote!(#copy at.fill_before(#start, #fill, #out);)
        }
        StripOp::Run {
            index,
            kernel,
            width,
        } => {
            let (field, width) = (kernel_field(kernel, index), ticks(width));
            let inputs = &[p, q][..kernel.arity()];
            quote!(state.#field.step_strip(at, #width, [#(#inputs),*], #out);)
        }
        StripOp::Put(target) => {
            let target = count(target);
            quote!(put(#target, #p);)
        }
    }
}
