//! The numbers and predicates at the moments between rows.

use std::collections::BTreeSet;

use mstlo_spec::dag::{Comparison, Moments, Motion, Reads, Role, Side, Term, TermId, Threshold};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::formulas::{formula, guard_checks, name, predicate, stateless};
use crate::emit::{Unit, count, inline, numbers, past, ticks};

/// All the code that depends on whether something moves between rows.
#[derive(Default)]
pub(super) struct Code {
    /// The type of what is kept of a row beside the operands of its functions, and its value.
    pub kept_types: TokenStream,
    pub kept: TokenStream,
    pub past: past::Additions,
    pub items: TokenStream,
    /// The body of `step`.
    pub step: TokenStream,
    /// What `advance` does first.
    pub advance: TokenStream,
}

/// `at_row` has an expression for each term at a row, and `checks` refuse a row for its signals.
pub(super) fn code(unit: &Unit<'_>, at_row: &[TokenStream], checks: TokenStream) -> Code {
    let plan = unit.dag.moments();
    if plan.readers.is_empty() {
        return Code {
            kept_types: quote!(()),
            kept: quote!(()),
            past: past::Additions {
                take_undefined: quote!(None),
                ..Default::default()
            },
            step: quote! {
                let (atoms, told) = read(time, row, sampled, params, past)?;
                timeline.step(&Program, time, &atoms, report)?;
                past.push(time, told);
                Ok(())
            },
            ..Code::default()
        };
    }
    let writer = Writer::new(unit, &plan);
    let number = unit.number();
    let [steady, readers, thresholds] = [
        writer.steady.len(),
        plan.readers.len(),
        plan.thresholds.len(),
    ]
    .map(count);
    let rooms = [plan.readers.len(), plan.thresholds.len()].map(inline);
    let (steady_values, taken) = (
        writer.steady.iter().map(|&x| &at_row[x]),
        writer.taken(at_row),
    );
    let margins = plan.thresholds.iter().map(|it| writer.compare(it, at_row));
    let dues = writer.dues(|field| quote!(self.#field));
    let read = quote!(read(time, row, sampled, params, past));
    // A row's numbers are computed before the moments that lead to it, unless they depend on those.
    let (ahead, afterwards) = match plan.is_nested {
        true => (checks, read),
        false => (
            quote!(let ahead: ([S::Atom; ATOMS], Told) = #read?;),
            quote!(Ok(ahead)),
        ),
    };
    let fields = writer.past_pattern();
    let probe = match plan.is_continuous {
        true => quote!(|_, threshold, _| {
            let (_, (_, (_, _, margins))) = &ahead;
            margins[threshold]
        }),
        false => writer.probes(),
    };
    Code {
        kept_types: quote!(([#number; #steady], [(#number, bool); #readers], [(#number, bool); #thresholds])),
        kept: quote!(([#(#steady_values),*], [#(#taken),*], [#(#margins),*])),
        past: past::Additions {
            fields: quote! {
                moments: rt::past::Moments<#number, #(#rooms),*>,
                /// The numbers of the latest row that are read between rows.
                steady: [#number; #steady],
            },
            push: quote! {
                let ((steady, taken, margins), dues) = (kept, #dues);
                self.steady = steady;
                self.moments.take_row(SCHEDULE, time, |at| taken[at], |at| dues[at], |at| margins[at]);
            },
            reset: quote!(self.moments.reset();),
            take_undefined: writer.take_undefined(),
        },
        items: writer.items(),
        step: quote! {
            let mut report = report;
            #ahead
            let before = rt::Time::from_nanos(time.as_nanos().saturating_sub(1));
            if past.moments.has_row() {
                timeline.check_next(&Program, time, true)?;
                let (#fields, has_margins) = (&*past, <S::Atom as rt::Truth<#number>>::HAS_MARGIN);
                if !moments.is_clear_until(SCHEDULE, time, has_margins, #probe) {
                    feed_moments::<S, F>(timeline, past, before, true, &mut report);
                }
            }
            let taken = #afterwards.and_then(|(atoms, told): ([S::Atom; ATOMS], Told)| {
                timeline.step(&Program, time, &atoms, &mut report).map(|()| past.push(time, told))
            });
            if taken.is_err() && past.moments.has_row() {
                advance::<S, F>(timeline, past, before, report)?;
            }
            taken
        },
        advance: quote! {
            let mut report = report;
            timeline.check_next(&Program, time, false)?;
            feed_moments::<S, F>(timeline, past, time, false, &mut report);
        },
    }
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    plan: &'a Moments,
    /// The terms that change only at rows, but are read between them.
    steady: Vec<TermId>,
    /// An expression for each term between rows. Other steady terms have an empty one.
    numbers: Vec<TokenStream>,
}

impl<'a> Writer<'a> {
    fn new(unit: &'a Unit<'a>, plan: &'a Moments) -> Self {
        let (terms, moves) = (&unit.dag.terms, |x: TermId| {
            plan.motions[x] != Motion::Steady
        });
        let operands = (0..terms.len())
            .filter(|&x| moves(x))
            .flat_map(|x| terms[x].operands());
        let read =
            BTreeSet::from_iter(operands.chain(unit.dag.nodes.iter().flat_map(|it| it.terms())));
        let is_kept = |&x: &TermId| !moves(x) && !matches!(terms[x], Term::Const(_));
        let steady = Vec::from_iter(read.into_iter().filter(is_kept));
        let number = |x: TermId| match (terms[x], steady.binary_search(&x).map(count)) {
            (Term::Const(value), _) => unit.constant(value),
            (_, Ok(index)) => quote!(steady[#index]),
            (_, Err(_)) if moves(x) => {
                let name = format_ident!("n{x}");
                quote!(#name)
            }
            (_, Err(_)) => quote!(),
        };
        let numbers = (0..terms.len()).map(number).collect();
        Self {
            unit,
            plan,
            steady,
            numbers,
        }
    }

    /// The function of the past that a reader is, if it is one.
    fn function(&self, reads: Reads) -> Option<TermId> {
        match reads {
            Reads::Term(term) => self.unit.dag.terms[term].remembers().then_some(term),
            Reads::Node(_) => None,
        }
    }

    /// What each reader keeps of a row.
    fn taken(&self, at_row: &[TokenStream]) -> Vec<TokenStream> {
        let taken = self.plan.readers.iter().map(|reader| match reader.reads {
            Reads::Term(term) => {
                let (told, value) = (past::told(term), &at_row[term]);
                match self.unit.dag.terms[term] {
                    Term::Past(..) | Term::Since(..) => quote!(#told),
                    // Between rows no signal has a sample.
                    Term::Sampled(_) | Term::Age(_) => quote!((#told.0, false)),
                    _ => quote!((#value, false)),
                }
            }
            Reads::Node(node) => {
                let predicate = predicate(self.unit.dag.nodes[node], at_row);
                quote!(rt::guarded(#predicate))
            }
        });
        taken.collect()
    }

    /// An array of when each reader's own kernel is due.
    fn dues(&self, kernel: impl Fn(TokenStream) -> TokenStream) -> TokenStream {
        let number = self.unit.number();
        let dues = self.plan.readers.iter().map(|reader| {
            self.function(reader.reads)
                .map_or(quote!(i64::MAX), |term| {
                    let (field, reach) = (past::field(term), past::reach(self.unit, term));
                    let kernel = kernel(quote!(#field));
                    quote!(rt::past::Past::<#number>::due(&#kernel, #reach))
                })
        });
        quote!([#(#dues),*])
    }

    fn compare(&self, threshold: &Threshold, numbers: &[TokenStream]) -> TokenStream {
        let [left, right] = threshold.sides.map(|Side { term, is_negated }| {
            let value = term.map_or_else(|| self.unit.constant(0.0), |x| numbers[x].clone());
            if is_negated {
                quote!(::core::ops::Neg::neg(#value))
            } else {
                value
            }
        });
        let op = if threshold.is_strict {
            Comparison::Gt
        } else {
            Comparison::Ge
        };
        numbers::compare(op, &left, &right)
    }

    fn take_undefined(&self) -> TokenStream {
        let (dag, readers) = (self.unit.dag, &self.plan.readers);
        let texts = readers.iter().map(|reader| match reader.reads {
            Reads::Term(term) => dag.describe_term(term),
            Reads::Node(node) => dag.describe(node),
        });
        let terms = count(readers.partition_point(|it| matches!(it.reads, Reads::Term(_))));
        quote! {
            const TEXTS: &[&str] = &[#(#texts),*];
            self.moments.take_undefined().map(|(reader, time)| match reader < #terms {
                true => rt::StepError::UndefinedOperand { function: TEXTS[reader], time },
                false => rt::StepError::NanMargin { predicate: TEXTS[reader], time },
            })
        }
    }

    fn schedule(&self) -> TokenStream {
        let mut sources = Vec::new();
        let readers = Vec::from_iter(self.plan.readers.iter().map(|reader| {
            let (own, jumps, first) = (&reader.thresholds, reader.jumps, count(sources.len()));
            sources.extend(reader.sources.iter().copied().map(count));
            let [last, start, end] = [sources.len(), own.start, own.end].map(count);
            quote!(rt::past::Reader { sources: #first..#last, thresholds: #start..#end, jumps: #jumps })
        }));
        let monotone_from = self
            .plan
            .thresholds
            .iter()
            .map(|it| ticks(it.monotone_from));
        quote! {
            rt::past::Schedule {
                readers: &[#(#readers),*],
                sources: &[#(#sources),*],
                monotone_from: &[#(#monotone_from),*],
            }
        }
    }

    /// The margin and the truth of a threshold at `time`, with what the readers have `kept`.
    fn probe(&self, threshold: &Threshold) -> TokenStream {
        let terms = self.plan.terms_of(self.unit.dag, threshold).into_iter();
        let statements = terms.map(|id| {
            let (term, name) = (self.unit.dag.terms[id], &self.numbers[id]);
            match self.plan.reader(Reads::Term(id)).map(count) {
                Some(reader) if term.remembers() => {
                    let (told, field) = (past::told(id), past::field(id));
                    let value = past::recall(self.unit, id, quote!(*#field));
                    quote!(let #told = kept[#reader].pair(); let #name = #value;)
                }
                Some(reader) => quote!(let #name = kept[#reader].pair().0;),
                None => {
                    let value = numbers::operation(term, &self.numbers);
                    quote!(let #name = #value;)
                }
            }
        });
        let comparison = self.compare(threshold, &self.numbers);
        quote!({ #(#statements)* #comparison })
    }

    /// A closure that is the [`probe`](Self::probe) of any threshold.
    fn probes(&self) -> TokenStream {
        let indices = (0..self.plan.thresholds.len()).map(count);
        let probes = self.plan.thresholds.iter().map(|it| self.probe(it));
        quote! {
            |kept, threshold, time| match threshold {
                #(#indices => #probes)*
                _ => (rt::Math::NAN, false),
            }
        }
    }

    /// Binds the fields of `Past` that are read between rows.
    fn past_pattern(&self) -> TokenStream {
        let readers = self.plan.readers.iter();
        let fields = readers.filter_map(|it| self.function(it.reads).map(past::field));
        quote!(Past { moments, steady, #(#fields,)* .. })
    }

    /// The statements that compute a term that moves, at a moment.
    fn term(&self, id: TermId) -> TokenStream {
        let (term, name) = (self.unit.dag.terms[id], &self.numbers[id]);
        let reader = self.plan.reader(Reads::Term(id)).map(count);
        if !term.remembers() {
            let value = numbers::operation(term, &self.numbers);
            return match reader {
                Some(reader) => quote!(let #name = moments.condition(#reader, #value);),
                None => quote!(let #name = #value;),
            };
        }
        let mut operands = term.operands().map(|x| self.numbers[x].clone());
        let [x, p] = [(); 2].map(|()| operands.next().unwrap_or_else(|| self.unit.constant(0.0)));
        let (told, field, reach) = (past::told(id), past::field(id), past::reach(self.unit, id));
        let value = past::recall(self.unit, id, quote!(*#field));
        quote! {
            let #told = moments.operands(#reader, time, #x, #p);
            let #name = #value;
            if moments.is_moment(#reader) {
                rt::past::Past::push(&mut *#field, #reach, time, #told.0, #told.1);
            }
        }
    }

    /// The statements that compute the formulas at a moment, and check their guards.
    fn formulas(&self) -> TokenStream {
        let (dag, numbers, guards) = (self.unit.dag, &self.numbers, self.unit.dag.guards());
        let mut unguarded = Vec::new();
        let formulas = Vec::from_iter(stateless(self.unit).into_iter().map(|id| {
            let (name, predicate) = (name(id), predicate(dag.nodes[id], numbers));
            let value = match (
                self.plan.reader(Reads::Node(id)).map(count),
                guards.roles[id],
            ) {
                (Some(reader), role) => {
                    unguarded.extend(predicate.clone().filter(|_| role == Role::Unguarded));
                    quote!(rt::judge(moments.predicate(#reader, #predicate)))
                }
                // It was defined at the row.
                (None, Role::Unguarded) => quote!(rt::judge(#predicate)),
                (None, role) => formula(self.unit, id, role, numbers),
            };
            quote!(let #name: S::Atom = #value;)
        }));
        let checks = guard_checks(self.unit, &guards, numbers, quote!());
        quote! {
            #(#formulas)*
            moments.check_guards(time, || {
                let check = || -> Result<(), rt::StepError> {
                    #(rt::check_param(#unguarded.0, "", time)?;)*
                    #checks
                    Ok(())
                };
                check().is_ok()
            });
        }
    }

    fn items(&self) -> TokenStream {
        let (plan, number, schedule) = (self.plan, self.unit.number(), self.schedule());
        let (past, probe) = (self.past_pattern(), self.probes());
        let moving = (0..plan.motions.len()).filter(|&x| plan.motions[x] != Motion::Steady);
        let (terms, formulas) = (moving.map(|id| self.term(id)), self.formulas());
        let margins = plan
            .thresholds
            .iter()
            .map(|it| self.compare(it, &self.numbers));
        let (dues, thresholds) = (
            self.dues(|field| quote!(*#field)),
            count(plan.thresholds.len()),
        );
        let (len, atoms) = (
            count(self.unit.plan.atoms.len()),
            self.unit.plan.atoms.iter().copied().map(name),
        );
        quote! {
            const ATOMS: usize = #len;
            const SCHEDULE: rt::past::Schedule<'static> = #schedule;

            /// Feeds the timeline the moments through `last`.
            #[inline]
            fn feed_moments<S: rt::Semantics<#number>, F: rt::Form<S::Value>>(
                timeline: &mut impl rt::Timeline<Program, S, F>,
                past: &mut Past,
                last: rt::Time,
                before_row: bool,
                report: &mut impl FnMut(F::Item<usize>),
            ) {
                let #past = past;
                let wanted = (before_row, <S::Atom as rt::Truth<#number>>::HAS_MARGIN);
                while let Some(time) = moments.next(SCHEDULE, last, wanted, #probe) {
                    #(#terms)*
                    #formulas
                    let (dues, margins): (_, [(#number, bool); #thresholds]) = (#dues, [#(#margins),*]);
                    moments.settle(SCHEDULE, time, |at| dues[at], |at| margins[at]);
                    timeline.feed(&Program, time, &[#(#atoms),*], &mut *report);
                }
            }
        }
    }
}
