//! `tick_block`: a clocked pipeline as calls over columns, on the kernels that `tick` steps.

use mstlo_spec::{
    dag::Dag,
    plan::{Group, Kernel, Op, OpId},
};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{
    Unit, atoms, count, inline,
    names::{free_type, identifier},
    pipeline::{kernel_field, operands},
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
    let (steps, columns) = steps(&unit.plan.delayed.groups[0], unit.plan.atoms.len());
    let storage = inline(columns);
    let columns = (0..columns).map(|column| format_ident!("c{column}"));
    let logic = quote! {
        #scan

        impl rt::BlockProgram for Program {
            type Columns = #storage;

            #[inline]
            fn eval_strip<V: rt::Flow + rt::Packed>(
                state: &mut Pipeline<V>,
                at: &mut rt::Strip<'_, V>,
                columns: &mut [V::Column],
                mut put: impl FnMut(usize, &V::Column),
            ) {
                let [#(#columns),*] = columns else { ::core::unreachable!() };
                #steps
            }
        }
    };
    (public, logic)
}

/// The statements of the pipeline, and how many columns they need. A column is used again once
/// nothing reads its value any more.
fn steps(group: &Group, atoms: usize) -> (TokenStream, usize) {
    // A strip is never past the frontier, so the gate there passes its input on.
    let mut source: Vec<OpId> = Vec::new();
    let mut last_use = vec![0; group.steps.len()];
    for (id, step) in group.steps.iter().enumerate() {
        source.push(match step.op {
            Op::After { input, .. } => source[input],
            _ => id,
        });
        last_use[source[id]] = id;
        step.op.inputs().for_each(|p| last_use[source[p]] = id);
    }
    let (mut code, mut kernels) = (TokenStream::new(), 0);
    let (mut column_of, mut free, mut columns) = (Vec::new(), Vec::new(), atoms);
    for (id, step) in group.steps.iter().enumerate() {
        let inputs: Vec<OpId> = operands(step.op).iter().map(|&p| source[p]).collect();
        let column = match step.op {
            Op::Atom(atom) => atom,
            Op::After { .. } => column_of[inputs[0]],
            Op::Before { .. } if last_use[inputs[0]] == id => column_of[inputs[0]],
            _ => free.pop().unwrap_or_else(|| {
                columns += 1;
                columns - 1
            }),
        };
        column_of.push(column);
        let name = |op: &OpId| format_ident!("c{}", column_of[*op]);
        let (out, reads) = (name(&id), Vec::from_iter(inputs.iter().map(name)));
        code.extend(match step.op {
            Op::Atom(_) | Op::After { .. } => quote!(),
            Op::True => quote!(at.top(#out);),
            Op::Not(_) => quote!(at.not(#(#reads,)* #out);),
            Op::And(..) => quote!(at.and(#(#reads,)* #out);),
            Op::Or(..) => quote!(at.or(#(#reads,)* #out);),
            Op::Before { start, fill, .. } => {
                let (start, input) = (ticks(start), &reads[0]);
                let copy = (*input != out).then(|| quote!(*#out = *#input;));
                quote!(#copy at.fill_before(#start, #fill, #out);)
            }
            Op::Run { kernel, width, .. } => {
                let (field, width) = (kernel_field(kernel, kernels), ticks(width));
                kernels += 1;
                let method = match kernel == Kernel::Any {
                    true => quote!(step_strip_negated),
                    false => quote!(step_strip),
                };
                quote!(state.#field.#method(at, #width, [#(&*#reads),*], #out);)
            }
        });
        for output in group.outputs.iter().filter(|it| it.op == id) {
            let target = count(output.target);
            code.extend(quote!(put(#target, #out);));
        }
        for op in inputs.into_iter().chain([source[id]]) {
            let is_reused = column_of[op] == column && op != source[id];
            if last_use[op] == id && !is_reused && !free.contains(&column_of[op]) {
                free.push(column_of[op]);
            }
        }
    }
    (code, columns)
}
