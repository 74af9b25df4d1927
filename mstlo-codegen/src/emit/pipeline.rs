//! A pipeline as a field for each kernel, and straight-line code that steps them.

use mstlo_spec::plan::{Group, Kernel, Op, OpId, Output, Pipeline, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Unit, count, deciders, text, ticks};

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

/// What a pipeline is for, which says where its kernels live and its outputs go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The delayed pipeline of a module, which passes each property's value to `put`.
    Properties,
    /// The pipeline of a module that feeds the eager leaves.
    Leaves,
    /// Either pipeline of an expression, on the interpreter's `cells` and `values`.
    Cells,
}

/// `value` is the type that flows through.
pub(super) fn code(unit: &Unit<'_>, pipeline: &Pipeline, role: Role, value: &TokenStream) -> Code {
    let mut writer = Writer {
        unit,
        role,
        value,
        code: Code::default(),
        kernels: 0,
    };
    let mut groups = Vec::new();
    for (number, group) in pipeline.groups.iter().enumerate() {
        let is_kernel = |step: &&Step| matches!(step.op, Op::Run { .. });
        let is_large = group.steps.iter().filter(is_kernel).count() >= FEWEST_FOR_AN_AGENDA;
        groups.push(
            if is_large && unit.period().is_none() && role != Role::Cells {
                writer.by_agenda(number, group)
            } else {
                writer.in_a_line(group)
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

/// The field of a pipeline's kernel number `index`.
pub(super) fn kernel_field(kernel: Kernel, index: usize) -> Ident {
    format_ident!("{}_{index}", label(kernel))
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

/// The steps that `op` reads, one for each operand even where two are the same.
fn operands(op: Op) -> Vec<OpId> {
    match op {
        Op::And(p, q) | Op::Or(p, q) => vec![p, q],
        Op::Run { kernel, inputs, .. } => inputs[..kernel.arity()].to_vec(),
        Op::Not(input) | Op::Before { input, .. } | Op::After { input, .. } => vec![input],
        Op::Atom(_) | Op::True => Vec::new(),
    }
}

/// The start of a gate, its lag, or the width of a kernel.
fn ticks_of(op: Op) -> TokenStream {
    ticks(match op {
        Op::Before { start, .. } => start,
        Op::After { lag, .. } => lag,
        Op::Run { width, .. } => width,
        Op::Atom(_) | Op::True | Op::Not(_) | Op::And(..) | Op::Or(..) => 0,
    })
}

/// The position of `item` in `list`, to which it is added if it is new.
fn position_in(list: &mut Vec<TokenStream>, item: TokenStream) -> usize {
    let text = item.to_string();
    let known = list.iter().position(|other| other.to_string() == text);
    known.unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    role: Role,
    value: &'a TokenStream,
    code: Code,
    kernels: usize,
}

impl Writer<'_> {
    /// Runs every step of a group.
    fn in_a_line(&mut self, group: &Group) -> TokenStream {
        let mut code = TokenStream::new();
        for (id, step) in group.steps.iter().enumerate() {
            let place = match step.op {
                Op::Atom(atom) => count(atom).into_token_stream(),
                Op::Run { kernel, .. } if self.role == Role::Cells => {
                    let (id, kind) = (count(id), format_ident!("{}", label(kernel)));
                    quote!(cells[#id].#kind())
                }
                Op::Run { kernel, .. } => {
                    let field = kernel_field(kernel, self.kernels);
                    self.kernels += 1;
                    let doc = text::code("For ", &self.unit.dag.describe(step.node));
                    let kind = self.kernel_type(kernel, step.capacity);
                    self.code.fields.extend(quote!(#doc #field: #kind,));
                    self.look_after(quote!(#field), step);
                    quote!(&mut state.#field)
                }
                _ => quote!(),
            };
            let inputs = operands(step.op)
                .into_iter()
                .map(|p| name(p).into_token_stream());
            let expression = self.expression(step.op, place, ticks_of(step.op), inputs);
            let name = name(id);
            code.extend(quote!(let #name = #expression;));
        }
        code.extend((group.outputs.iter()).map(|out| self.output(out, name(out.op))));
        code
    }

    /// Runs the steps of a group that its agenda asks for. Their values are kept between passes.
    ///
    /// Steps are rows of a table, and kernels of one type are an array, so that alike steps share
    /// their code. Code for each of hundreds would not fit the processor's cache.
    fn by_agenda(&mut self, number: usize, group: &Group) -> TokenStream {
        let agenda = format_ident!("agenda_{number}");
        let values = format_ident!("values_{number}");
        let array = |index: usize| format_ident!("kernels_{number}_{index}");
        let len = group.steps.len();
        let (mut users, mut targets) = (vec![Vec::new(); len], vec![Vec::new(); len]);
        for (id, step) in group.steps.iter().enumerate() {
            (step.op.inputs()).for_each(|input| users[input].push(count(id)));
        }
        for out in &group.outputs {
            targets[out.op].push(count(out.target));
        }
        let (mut kinds, mut types, mut lengths) = (Vec::new(), Vec::new(), vec![0; len]);
        let mut tasks = Vec::new();
        for ((step, users), targets) in group.steps.iter().zip(users).zip(targets) {
            let (slot, place) = match step.op {
                Op::Atom(atom) => (count(atom), quote!(task.slot)),
                Op::Run { kernel, .. } => {
                    let index = position_in(&mut types, self.kernel_type(kernel, step.capacity));
                    let (field, slot) = (array(index), count(lengths[index]));
                    lengths[index] += 1;
                    self.look_after(quote!(#field[#slot]), step);
                    (slot, quote!(&mut state.#field[task.slot]))
                }
                _ => (count(0), quote!()),
            };
            let reads = (0..operands(step.op).len()).map(count);
            let reads = reads.map(|index| quote!(state.#values[task.inputs[#index]]));
            let expression = self.expression(step.op, place, quote!(task.ticks), reads);
            let (kind, ticks) = (
                count(position_in(&mut kinds, expression)),
                ticks_of(step.op),
            );
            let inputs = operands(step.op)
                .into_iter()
                .chain([0, 0])
                .take(2)
                .map(count);
            tasks.push(quote!(rt::Task {
                kind: #kind,
                slot: #slot,
                ticks: #ticks,
                inputs: [#(#inputs),*],
                users: &[#(#users),*],
                targets: &[#(#targets),*],
            }));
        }

        let value = self.value;
        let [len, tree, words] = [len, 2 * len.next_power_of_two(), len.div_ceil(32)].map(count);
        let (arrays, lengths) = ((0..types.len()).map(array), lengths.into_iter().map(count));
        self.code.fields.extend(quote! {
            #agenda: rt::Agenda<rt::Inline<#tree, #words>>,
            #values: [#value; #len],
            #(#arrays: [#types; #lengths],)*
        });
        self.code.start.extend(quote!(state.#agenda.start(#len);));
        let report = if self.role == Role::Properties {
            quote!(put(target, value))
        } else {
            let targets = group.outputs.iter().map(|out| count(out.target));
            let feeds = (group.outputs.iter()).map(|out| self.output(out, format_ident!("value")));
            quote!(match target { #(#targets => { #feeds })* _ => ::core::unreachable!() })
        };
        let numbers = (0..kinds.len()).map(count);
        quote! {
            const TASKS: &[rt::Task] = &[#(#tasks),*];
            state.#agenda.pass(at, TASKS, |step, at| {
                let task = &TASKS[step];
                let value = match task.kind { #(#numbers => #kinds,)* _ => ::core::unreachable!() };
                let has_changed = ::core::mem::replace(&mut state.#values[step], value) != value;
                if has_changed || !at.is_quiet() {
                    for &target in task.targets { #report }
                }
                has_changed
            });
        }
    }

    /// The value of a step. `place` is the number of its atom, or its kernel.
    fn expression(
        &self,
        op: Op,
        place: TokenStream,
        ticks: TokenStream,
        inputs: impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let (value, inputs) = (self.value, inputs.collect::<Vec<_>>());
        let (p, q) = (inputs.first(), inputs.get(1));
        match op {
            Op::Atom(_) => quote!(atoms[#place]),
            Op::True => quote!(#value::TOP),
            Op::Not(_) => quote!(#p.not()),
            Op::And(..) => quote!(#p.and(#q)),
            Op::Or(..) => quote!(#p.or(#q)),
            Op::Before { fill, .. } => quote!(at.before(#ticks, #fill, #p)),
            Op::After { fill, .. } => quote!(at.after(#ticks, #fill, #p)),
            Op::Run {
                kernel: Kernel::Any,
                ..
            } => quote!(at.run_negated(#place, #ticks, [#p])),
            Op::Run { .. } => quote!(at.run(#place, #ticks, [#(#inputs),*])),
        }
    }

    fn output(&self, output: &Output, value: Ident) -> TokenStream {
        let (target, op) = (count(output.target), count(output.op));
        match self.role {
            Role::Properties => quote!(put(#target, #value);),
            Role::Leaves => deciders::set_leaf(self.unit, output, value),
            Role::Cells => quote!(values[#op] = #value;),
        }
    }

    /// Starts, forks and measures the kernel of `step`, which is the state's `field`.
    fn look_after(&mut self, field: TokenStream, step: &Step) {
        let (code, capacity, width) = (&mut self.code, count(step.capacity), ticks_of(step.op));
        code.start.extend(quote!(state.#field.start(#capacity);));
        code.fork
            .extend(quote!(state.#field.fork_from(&exact.#field, now, #width, ticks);));
        code.add_usage
            .extend(quote!(state.#field.add_usage(usage);));
    }

    fn kernel_type(&self, kernel: Kernel, capacity: usize) -> TokenStream {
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
        let (value, alias) = (self.value, format_ident!("{alias}"));
        match kernel {
            Kernel::Delay | Kernel::Until if clocked => {
                let [len, words] = [capacity, capacity.div_ceil(32)].map(count);
                quote!(rt::#alias<#value, rt::Inline<#len, #words>>)
            }
            Kernel::Delay | Kernel::Until | Kernel::All | Kernel::Any => {
                let storage = self.unit.storage(capacity);
                quote!(rt::#alias<#value, #storage>)
            }
            Kernel::Since | Kernel::FirstUntil | Kernel::Latch => quote!(rt::#alias<#value>),
        }
    }
}
