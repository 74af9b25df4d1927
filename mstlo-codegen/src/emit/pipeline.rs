//! A pipeline as a field for each kernel, and straight-line code that steps them.

use mstlo_spec::plan::{Kernel, Op, OpId, Pipeline, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Unit, count, text, ticks};

/// The code of a pipeline. It reaches its kernels as fields of `state`.
#[derive(Default)]
pub(super) struct Code {
    pub(super) fields: TokenStream,
    pub(super) start: TokenStream,
    /// Steps the group `group` at the moment `at`.
    pub(super) eval: TokenStream,
    /// Forks `state` from `exact`.
    pub(super) fork: TokenStream,
    pub(super) add_usage: TokenStream,
}

/// `value` is the type that flows through, and `output` makes the statement for a target's value.
pub(super) fn code(
    unit: &Unit<'_>,
    pipeline: &Pipeline,
    value: &TokenStream,
    output: impl Fn(usize, Ident) -> TokenStream,
) -> Code {
    let mut writer = Writer {
        unit,
        value,
        code: Code::default(),
        kernels: 0,
    };
    let mut groups = Vec::new();
    for group in &pipeline.groups {
        let steps = group.steps.iter().enumerate().map(|(id, step)| {
            let (name, expression) = (name(id), writer.step(step));
            quote!(let #name = #expression;)
        });
        let outputs = group
            .outputs
            .iter()
            .map(|out| output(out.target, name(out.op)));
        groups.push(quote!(#(#steps)* #(#outputs)*));
    }
    let last = groups.pop();
    let numbers = (0..groups.len()).map(count);
    writer.code.eval = match groups.is_empty() {
        true => quote!(#last),
        false => quote!(match group { #(#numbers => { #groups })* _ => { #last } }),
    };
    writer.code
}

fn name(op: OpId) -> Ident {
    format_ident!("v{op}")
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    value: &'a TokenStream,
    code: Code,
    kernels: usize,
}

impl Writer<'_> {
    fn step(&mut self, step: &Step) -> TokenStream {
        let value = self.value;
        match step.op {
            Op::Atom(atom) => {
                let atom = count(atom);
                quote!(atoms[#atom])
            }
            Op::True => quote!(#value::TOP),
            Op::Not(p) => {
                let p = name(p);
                quote!(#p.not())
            }
            Op::And(p, q) => {
                let (p, q) = (name(p), name(q));
                quote!(#p.and(#q))
            }
            Op::Or(p, q) => {
                let (p, q) = (name(p), name(q));
                quote!(#p.or(#q))
            }
            Op::Before { input, start, fill } => {
                let (input, start) = (name(input), ticks(start));
                quote!(at.before(#start, #fill, #input))
            }
            Op::After { input, lag, fill } => {
                let (input, lag) = (name(input), ticks(lag));
                quote!(at.after(#lag, #fill, #input))
            }
            Op::Run {
                kernel,
                width,
                inputs,
            } => {
                let (width, inputs) = (
                    ticks(width),
                    inputs[..kernel.arity()].iter().map(|&p| name(p)),
                );
                let field = self.add_field(step, kernel, &width);
                let run = if kernel == Kernel::Any {
                    quote!(run_negated)
                } else {
                    quote!(run)
                };
                quote!(at.#run(&mut state.#field, #width, [#(#inputs),*]))
            }
        }
    }

    fn add_field(&mut self, step: &Step, kernel: Kernel, width: &TokenStream) -> Ident {
        let clocked = self.unit.period().is_some();
        let (label, alias) = match kernel {
            Kernel::Delay if clocked => ("delay", "Delay"),
            Kernel::Delay => ("delay", "TimedDelay"),
            Kernel::All | Kernel::Any if !clocked => ("window", "TimedWindow"),
            Kernel::All | Kernel::Any if self.unit.dag.realtime => ("window", "RealtimeWindow"),
            Kernel::All | Kernel::Any => ("window", "Window"),
            Kernel::Until if clocked => ("until", "Until"),
            Kernel::Until => ("until", "TimedUntil"),
            Kernel::Since => ("since", "Since"),
            Kernel::FirstUntil => ("until", "FirstUntil"),
            Kernel::Latch => ("latch", "Latch"),
        };
        let (field, alias) = (
            format_ident!("{label}_{}", self.kernels),
            format_ident!("{alias}"),
        );
        self.kernels += 1;
        let (value, capacity) = (self.value, count(step.capacity));
        let arguments = match kernel {
            Kernel::Delay | Kernel::Until if clocked => {
                let words = count(step.capacity.div_ceil(32));
                quote!(#value, rt::Inline<#capacity, #words>)
            }
            _ if kernel.has_storage() => {
                let storage = self.unit.storage(step.capacity);
                quote!(#value, #storage)
            }
            _ => quote!(#value),
        };
        let doc = text::code("For ", &self.unit.dag.describe(step.node));
        let code = &mut self.code;
        code.fields
            .extend(quote!(#doc #field: rt::#alias<#arguments>,));
        code.start.extend(quote!(state.#field.start(#capacity);));
        code.fork
            .extend(quote!(state.#field.fork_from(&exact.#field, now, #width, ticks);));
        code.add_usage
            .extend(quote!(state.#field.add_usage(usage);));
        field
    }
}
