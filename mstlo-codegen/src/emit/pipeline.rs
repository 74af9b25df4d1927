//! A pipeline as a field for each kernel, and straight-line code that steps them.

use mstlo_spec::plan::{Kernel, Op, OpId, Output, Pipeline, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Home, Unit, count, text, ticks};

/// The code of a pipeline.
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
    home: Home,
    value: &TokenStream,
    output: impl Fn(&Output, Ident) -> TokenStream,
) -> Code {
    let mut writer = Writer {
        unit,
        home,
        value,
        code: Code::default(),
        kernels: 0,
    };
    let mut groups = Vec::new();
    for group in &pipeline.groups {
        let steps = group.steps.iter().enumerate().map(|(id, step)| {
            let (name, expression) = (name(id), writer.step(id, step));
            quote!(let #name = #expression;)
        });
        let outputs = group.outputs.iter().map(|out| output(out, name(out.op)));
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

fn label(kernel: Kernel) -> &'static str {
    match kernel {
        Kernel::Delay => "delay",
        Kernel::All | Kernel::Any => "window",
        Kernel::Until => "until",
        Kernel::Since => "since",
        Kernel::FirstUntil => "first_until",
        Kernel::Latch => "latch",
    }
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    home: Home,
    value: &'a TokenStream,
    code: Code,
    kernels: usize,
}

impl Writer<'_> {
    fn step(&mut self, id: OpId, step: &Step) -> TokenStream {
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
                let place = match self.home {
                    Home::Struct => {
                        let field = self.add_field(step, kernel, &width);
                        quote!(&mut state.#field)
                    }
                    Home::Interpreter => {
                        let (id, kind) = (count(id), format_ident!("{}", label(kernel)));
                        quote!(cells[#id].#kind())
                    }
                };
                let run = if kernel == Kernel::Any {
                    quote!(run_negated)
                } else {
                    quote!(run)
                };
                quote!(at.#run(#place, #width, [#(#inputs),*]))
            }
        }
    }

    fn add_field(&mut self, step: &Step, kernel: Kernel, width: &TokenStream) -> Ident {
        let clocked = self.unit.period().is_some();
        let alias = match kernel {
            Kernel::Delay if clocked => "Delay",
            Kernel::Delay => "TimedDelay",
            Kernel::All | Kernel::Any if !clocked => "TimedWindow",
            Kernel::All | Kernel::Any if self.unit.dag.realtime => "RealtimeWindow",
            Kernel::All | Kernel::Any => "Window",
            Kernel::Until if clocked => "Until",
            Kernel::Until => "TimedUntil",
            Kernel::Since => "Since",
            Kernel::FirstUntil => "FirstUntil",
            Kernel::Latch => "Latch",
        };
        let (field, alias) = (
            format_ident!("{}_{}", label(kernel), self.kernels),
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
