//! A pipeline as a field for each kernel, and straight-line code that steps them.

use mstlo_spec::plan::{Group, Kernel, Op, OpId, Output, Pipeline, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Home, Unit, count, text, ticks};

/// With fewer kernels in a timed group, stepping them all is quicker than finding those that are due.
const FEWEST_FOR_AN_AGENDA: usize = 24;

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
    for (number, group) in pipeline.groups.iter().enumerate() {
        let is_kernel = |step: &&Step| matches!(step.op, Op::Run { .. });
        let is_large = group.steps.iter().filter(is_kernel).count() >= FEWEST_FOR_AN_AGENDA;
        groups.push(
            if is_large && unit.period().is_none() && home == Home::Struct {
                writer.by_agenda(number, group, &output)
            } else {
                writer.in_a_line(group, &output)
            },
        );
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
    /// Runs every step of a group.
    fn in_a_line(
        &mut self,
        group: &Group,
        output: impl Fn(&Output, Ident) -> TokenStream,
    ) -> TokenStream {
        let steps = group.steps.iter().enumerate().map(|(id, step)| {
            let (name, expression) = (name(id), self.step(id, step));
            quote!(let #name = #expression;)
        });
        let outputs = group.outputs.iter().map(|out| output(out, name(out.op)));
        quote!(#(#steps)* #(#outputs)*)
    }

    /// Runs the steps of a group that its agenda asks for. Their values are kept between passes.
    fn by_agenda(
        &mut self,
        number: usize,
        group: &Group,
        output: impl Fn(&Output, Ident) -> TokenStream,
    ) -> TokenStream {
        let (agenda, values) = (
            format_ident!("agenda_{number}"),
            format_ident!("values_{number}"),
        );
        let len = group.steps.len();
        let (mut users, mut outputs) = (vec![Vec::new(); len], vec![Vec::new(); len]);
        for out in &group.outputs {
            outputs[out.op].push(output(out, format_ident!("value")));
        }
        let mut arms = TokenStream::new();
        for (id, (step, outputs)) in group.steps.iter().zip(outputs).enumerate() {
            let (index, expression) = (count(id), self.step(id, step));
            step.op
                .inputs()
                .for_each(|input| users[input].push(index.clone()));
            let (names, inputs) = (step.op.inputs().map(name), step.op.inputs().map(count));
            arms.extend(quote!(#index => {
                #(let #names = state.#values[#inputs];)*
                let value = #expression;
                #(#outputs)*
                value
            }));
        }
        let value = self.value;
        let [len, tree, words] = [len, 2 * len.next_power_of_two(), len.div_ceil(32)].map(count);
        self.code.fields.extend(quote! {
            #agenda: rt::Agenda<rt::Inline<#tree, #words>>,
            #values: [#value; #len],
        });
        self.code.start.extend(quote!(state.#agenda.start(#len);));
        quote! {
            const USERS: &[&[usize]] = &[#(&[#(#users),*]),*];
            state.#agenda.pass(at, USERS, |step, at| {
                let value = match step { #arms _ => ::core::unreachable!() };
                ::core::mem::replace(&mut state.#values[step], value) != value
            });
        }
    }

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
