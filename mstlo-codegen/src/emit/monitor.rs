//! The `Monitor` of a module: a typed shell around the runtime's timeline.

use mstlo_spec::plan::Footprint;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Unit, count};

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let callback = quote!(impl FnMut(F::Item<Property>));
    let take_row = take_row(unit);
    let step = quote! {
        /// Takes the row at `time`, and passes each new verdict to `on_verdict`.
        ///
        /// # Errors
        ///
        /// For NaN, or a time that breaks the spec's rules. The monitor is then as it was.
        #[inline]
        pub fn step(&mut self, time: Time, row: Row, on_verdict: #callback) -> Result<(), StepError> {
            #take_row
        }
    };
    let monitors = match unit.period() {
        None => {
            let docs = quote! {
                /// Checks the spec under semantics `S`, on rows at any rising times.
            };
            let methods = [step, advance(&callback), set_state_limit(unit)];
            monitor(unit, quote!(Monitor), docs, quote!(rt::Timed), &methods)
        }
        Some(_) => {
            let docs = quote! {
                /// Checks the spec under semantics `S`. Row `k` is at `k` times [`PERIOD`].
            };
            let ticked = monitor(
                unit,
                quote!(Monitor),
                docs,
                quote!(rt::Ticked),
                &[tick(&callback, &take_row)],
            );
            let docs = quote! {
                /// A [`Monitor`] for rows that bring their own times, each within 25% of [`PERIOD`]
                /// after the last. Verdicts carry those times, so it keeps a horizon of them.
            };
            let stamped = monitor(
                unit,
                quote!(StampedMonitor),
                docs,
                quote!(rt::Stamped),
                &[step],
            );
            quote!(#ticked #stamped)
        }
    };
    quote! {
        #monitors

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn typed<V, F: rt::Form<V>>(mut report: impl FnMut(F::Item<Property>)) -> impl FnMut(F::Item<usize>) {
            move |item| report(F::rename(item, |index| Property::ALL[index]))
        }
    }
}

/// The statements that take `row` at `time`.
fn take_row(unit: &Unit<'_>) -> TokenStream {
    let step = quote!(rt::Timeline::step(
        &mut self.timeline,
        &logic::Program,
        time,
        &atoms,
        typed::<S::Value, F>(on_verdict)
    ));
    if !unit.dag.has_past_functions() {
        return quote! {
            let atoms = logic::atoms(time, &row, &self.params)?;
            #step
        };
    }
    quote! {
        let (atoms, operands) = logic::atoms(time, &row, &self.params, &self.past)?;
        #step.map(|()| self.past.push(time, operands))
    }
}

fn tick(callback: &TokenStream, take_row: &TokenStream) -> TokenStream {
    quote! {
        /// Takes the next row, and passes each new verdict to `on_verdict`.
        ///
        /// # Errors
        ///
        /// For NaN, or after `finish`. The monitor is then as it was.
        #[inline]
        pub fn tick(&mut self, row: Row, on_verdict: #callback) -> Result<(), StepError> {
            let time = self.timeline.next_time(&logic::Program);
            #take_row
        }
    }
}

fn advance(callback: &TokenStream) -> TokenStream {
    quote! {
        /// Says that every signal keeps its value through `time`, and reports what that decides.
        ///
        /// # Errors
        ///
        /// For a time before the frontier, or after `finish`. The monitor is then as it was.
        pub fn advance(&mut self, time: Time, on_verdict: #callback) -> Result<(), StepError> {
            rt::Timeline::advance(&mut self.timeline, &logic::Program, time, typed::<S::Value, F>(on_verdict))
        }
    }
}

fn set_state_limit(unit: &Unit<'_>) -> TokenStream {
    if !unit.grows() {
        return quote!();
    }
    let past = unit.dag.has_past_functions();
    let past =
        past.then(|| quote!(self.past.limit = ::core::num::NonZeroUsize::new(bytes.max(1));));
    quote! {
        /// Sets the most bytes that the windows may grow to, past which rows are refused.
        pub fn set_state_limit(&mut self, bytes: usize) {
            rt::Timeline::limit_state(&mut self.timeline, bytes);
            #past
        }
    }
}

/// Where only some semantics are over the limit, they are refused when a program names them.
fn size_check(unit: &Unit<'_>) -> Option<TokenStream> {
    let is_over = |kind| unit.plan.state_bytes(unit.dag, kind) > unit.state_limit;
    let limit = count(unit.state_limit);
    let message = format!(
        "the state is too large: in this semantics the windows need over {limit} bytes; \
         shorten them, lengthen the period or min_gap, or use DelayedQualitative with Spans"
    );
    (is_over(Footprint::Intervals) || is_over(Footprint::Eager))
        .then(|| quote!(const { assert!(Self::STATE_BYTES as u64 <= #limit, #message) };))
}

fn monitor(
    unit: &Unit<'_>,
    name: TokenStream,
    docs: TokenStream,
    timeline: TokenStream,
    methods: &[TokenStream],
) -> TokenStream {
    let (number, size_check, label) = (unit.number(), size_check(unit), name.to_string());
    let mut usage = quote!(rt::Timeline::usage(&self.timeline, &logic::Program));
    let [past, empty_past, reset_past] = match unit.dag.has_past_functions() {
        false => Default::default(),
        true => {
            usage = quote!(self.past.usage(#usage));
            [
                quote!(past: logic::Past,),
                quote!(, past: rt::bytemuck::zeroed()),
                quote!(self.past.reset();),
            ]
        }
    };
    quote! {
        #docs
        ///
        /// `F` is what it reports: a verdict for each of the `Rows`, `Spans` of one value, or `Alarms`.
        #[derive(Clone, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        #[zeroable(bound = "")]
        pub struct #name<S: Semantics<#number> = rt::DelayedQuantitative, F: rt::Form<S::Value> = rt::Rows> {
            /// The params, which may be set between rows.
            pub params: Params,
            timeline: #timeline<logic::Program, S, F>,
            #past
        }

        impl<S: Semantics<#number>, F: rt::Form<S::Value>> #name<S, F> {
            /// Its size. That is all its memory if the spec has a `period` or a `min_gap`.
            pub const STATE_BYTES: usize = ::core::mem::size_of::<Self>();

            /// A monitor that has seen no row.
            pub const fn new() -> Self {
                #size_check
                Self { params: Params::DEFAULT, timeline: rt::bytemuck::zeroed() #empty_past }
            }

            /// Like `new`, but built in `slot` without crossing the stack. A `static` slot takes no
            /// flash, where a `static` made by `new` takes its whole size unless every param is 0.
            pub fn init_in(slot: &mut ::core::mem::MaybeUninit<Self>) -> &mut Self {
                #size_check
                let monitor = rt::zeroed_in(slot);
                monitor.params = Params::DEFAULT;
                monitor
            }

            rt::with_alloc! {
                /// Like `new`, but built in place on the heap, for one too large for the stack.
                pub fn boxed() -> rt::Box<Self> {
                    #size_check
                    let mut monitor: rt::Box<Self> = rt::bytemuck::zeroed_box();
                    monitor.params = Params::DEFAULT;
                    monitor
                }
            }

            #(#methods)*

            /// Ends the trace: settles every open instant, with windows cut at the frontier.
            /// After it, only `reset` is accepted.
            pub fn finish(&mut self, on_verdict: impl FnMut(F::Item<Property>)) {
                rt::Timeline::finish(&mut self.timeline, &logic::Program, typed::<S::Value, F>(on_verdict));
            }

            /// Forgets the trace, in constant time. The params stay.
            pub fn reset(&mut self) {
                rt::Timeline::reset(&mut self.timeline);
                #reset_past
            }

            /// Its size and what it has allocated.
            pub fn memory_bytes(&self) -> usize {
                Self::STATE_BYTES + #usage.heap_bytes
            }

            /// How many elements its temporal operators hold.
            pub fn cache_len(&self) -> usize {
                #usage.elements
            }
        }

        impl #name<rt::Rosi> {
            /// Computes the interval of every open instant, each property's in time order.
            #[inline]
            pub fn open(&mut self, on_verdict: impl FnMut(Verdict<rt::RobustnessInterval<#number>, Property>)) {
                rt::Timeline::open(&mut self.timeline, &logic::Program, rt::Open::All, typed::<_, rt::Rows>(on_verdict));
            }

            /// Computes the interval of each property's oldest open instant only.
            #[inline]
            pub fn oldest_open(&mut self, on_verdict: impl FnMut(Verdict<rt::RobustnessInterval<#number>, Property>)) {
                rt::Timeline::open(&mut self.timeline, &logic::Program, rt::Open::Oldest, typed::<_, rt::Rows>(on_verdict));
            }

            /// Computes the robustness that `finish` would give each open instant now. The trace goes on.
            pub fn nominal(&mut self, mut on_verdict: impl FnMut(Verdict<#number, Property>)) {
                let report = typed::<rt::RobustnessInterval<#number>, rt::Rows>(|verdict| on_verdict(verdict.lower_end()));
                rt::Timeline::open(&mut self.timeline, &logic::Program, rt::Open::Nominal, report);
            }
        }

        impl<S: Semantics<#number>, F: rt::Form<S::Value>> Default for #name<S, F> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<S: Semantics<#number>, F: rt::Form<S::Value>> ::core::fmt::Debug for #name<S, F> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct(#label)
                    .field("semantics", &S::KIND)
                    .field("params", &self.params)
                    .field("frontier", &rt::Timeline::frontier(&self.timeline, &logic::Program))
                    .finish_non_exhaustive()
            }
        }
    }
}
