//! The `Monitor` of a module: a typed shell around the runtime's timeline.

use mstlo_spec::plan::Footprint;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Unit, count, partial};

/// One of a module's monitors. They differ in how rows get their times.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Timed,
    Ticked,
    Stamped,
}

impl Kind {
    fn name(self) -> TokenStream {
        match self {
            Self::Timed | Self::Ticked => quote!(Monitor),
            Self::Stamped => quote!(StampedMonitor),
        }
    }

    fn timeline(self) -> TokenStream {
        match self {
            Self::Timed => quote!(rt::Timed<logic::Program, S, F>),
            Self::Ticked => quote!(rt::Ticked<logic::Program, S, F, I::Waiting>),
            Self::Stamped => quote!(rt::Stamped<logic::Program, S, F>),
        }
    }

    fn docs(self) -> TokenStream {
        match self {
            Self::Timed => quote! {
                /// Checks the spec under semantics `S`, on rows at any rising times.
            },
            Self::Ticked => quote! {
                /// Checks the spec under semantics `S`. Row `k` is at `k` times [`PERIOD`].
            },
            Self::Stamped => quote! {
                /// A [`Monitor`] for rows that bring their own times, each within 25% of [`PERIOD`]
                /// after the last. Verdicts carry those times, so it keeps a horizon of them.
            },
        }
    }
}

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let kinds: &[Kind] = match unit.period() {
        None => &[Kind::Timed],
        Some(_) => &[Kind::Ticked, Kind::Stamped],
    };
    let size_check = size_check(unit);
    let monitors = kinds.iter().map(|&kind| {
        let (monitor, partial) = (monitor(unit, kind, &size_check), partial_rows(unit, kind));
        quote!(#monitor #partial)
    });
    quote! {
        #(#monitors)*

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn typed<V, F: rt::Form<V>>(mut report: impl FnMut(F::Item<Property>)) -> impl FnMut(F::Item<usize>) {
            move |item| report(F::rename(item, |index| Property::ALL[index]))
        }
    }
}

/// `tick` or `step`, and what else the kind of monitor takes.
fn complete_rows(unit: &Unit<'_>, kind: Kind) -> TokenStream {
    let callback = quote!(impl FnMut(F::Item<Property>));
    let take = quote!(self.take(time, &row, None, on_verdict));
    let entry = match kind {
        Kind::Ticked => quote! {
            /// Takes the next row, and passes each new verdict to `on_verdict`.
            ///
            /// # Errors
            ///
            /// For NaN, or after `finish`. The monitor is then as it was.
            #[inline]
            pub fn tick(&mut self, row: Row, on_verdict: #callback) -> Result<(), StepError> {
                let time = self.timeline.next_time(&logic::Program);
                #take
            }
        },
        Kind::Timed | Kind::Stamped => quote! {
            /// Takes the row at `time`, and passes each new verdict to `on_verdict`.
            ///
            /// # Errors
            ///
            /// For NaN, or a time that breaks the spec's rules. The monitor is then as it was.
            #[inline]
            pub fn step(&mut self, time: Time, row: Row, on_verdict: #callback) -> Result<(), StepError> {
                #take
            }
        },
    };
    let timed = (kind == Kind::Timed).then(|| {
        let set_state_limit = set_state_limit(unit);
        quote! {
            /// Says that every signal keeps its value through `time`, and reports what that decides.
            ///
            /// # Errors
            ///
            /// For a time before the frontier, or after `finish`. The monitor is then as it was.
            pub fn advance(&mut self, time: Time, on_verdict: #callback) -> Result<(), StepError> {
                logic::advance::<S, F>(&mut self.timeline, &mut self.past, time, typed::<S::Value, F>(on_verdict))
            }

            /// The first comparison that was NaN between two rows since the last call. It kept the
            /// value that it had.
            pub fn take_undefined(&mut self) -> Option<StepError> {
                self.past.take_undefined()
            }

            #set_state_limit
        }
    });
    quote! {
        #entry
        #timed

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn take(&mut self, time: Time, row: &Row, sampled: Option<&[bool]>, on_verdict: #callback) -> Result<(), StepError> {
            let report = typed::<S::Value, F>(on_verdict);
            logic::step::<S, F>(&mut self.timeline, &mut self.past, time, row, sampled, &self.params, report)?;
            if let Some(held) = I::memory::<held::Held>(&mut self.held) {
                held.keep(held::Values::of(row));
            }
            Ok(())
        }
    }
}

/// The methods that only a monitor of `PartialRows` has.
fn partial_rows(unit: &Unit<'_>, kind: Kind) -> TokenStream {
    let (name, number, row) = (kind.name(), unit.number(), partial::row_type(unit));
    let callback = quote!(impl FnMut(F::Item<Property>));
    let (signature, time, count_tick) = match kind {
        Kind::Ticked => (
            quote!(tick_partial(&mut self, row: impl ::core::convert::Into<#row>, on_verdict: #callback)),
            Some(quote!(let time = self.timeline.next_time(&logic::Program);)),
            Some(quote!(self.timeline.skip();)),
        ),
        Kind::Timed | Kind::Stamped => (
            quote!(step_partial(&mut self, time: Time, row: impl ::core::convert::Into<#row>, on_verdict: #callback)),
            None,
            None,
        ),
    };
    let fill_gap = (kind == Kind::Stamped).then(|| {
        quote! {
            /// Makes up for the rows that were lost before one at `time`, and returns how many
            /// there were. Each becomes a row with no sample, so every signal keeps its value.
            ///
            /// # Errors
            ///
            /// `OffPeriod`, with nothing changed, if over `most` were lost. Otherwise the refusal
            /// of one of those rows; the ones before it stay.
            pub fn fill_gap(&mut self, time: Time, most: u32, mut on_verdict: #callback) -> Result<u32, StepError> {
                let Some(previous) = rt::Timeline::frontier(&self.timeline, &logic::Program) else {
                    return Ok(0);
                };
                let lost = rt::lost_rows(previous, time, PERIOD, most)?;
                let count = lost.len() as u32;
                for time in lost {
                    self.step_partial(time, #row::EMPTY, &mut on_verdict)?;
                }
                Ok(count)
            }
        }
    });
    quote! {
        impl<S: Semantics<#number>, F: rt::Form<S::Value>> #name<S, F, rt::PartialRows> {
            /// Takes a row in which some signals have no sample, and so keep their values. In a
            /// [`Row`], those are the numbers that are NaN.
            ///
            /// # Errors
            ///
            /// As for a complete row, and `NoSampleYet` until each signal that is read has had one.
            pub fn #signature -> Result<(), StepError> {
                #time
                let mut values = self.held.values;
                let sampled = values.update(time, &row.into())?;
                let Some(signal) = self.held.lacks(&held::NEEDED, &sampled) else {
                    return self.take(time, &values.row(), Some(&sampled), on_verdict);
                };
                if rt::Timeline::is_finished(&self.timeline) {
                    return Err(StepError::Finished);
                }
                self.held.wait(time, values, &sampled)?;
                #count_tick
                Err(StepError::NoSampleYet { signal: Row::SIGNALS[signal], time })
            }

            #fill_gap
        }
    }
}

fn set_state_limit(unit: &Unit<'_>) -> TokenStream {
    if !unit.grows() {
        return quote!();
    }
    quote! {
        /// Sets the most bytes that the windows may grow to, past which rows are refused.
        pub fn set_state_limit(&mut self, bytes: usize) {
            rt::Timeline::limit_state(&mut self.timeline, bytes);
            self.past.set_limit(bytes);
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

fn monitor(unit: &Unit<'_>, kind: Kind, size_check: &Option<TokenStream>) -> TokenStream {
    let (name, docs, timeline) = (kind.name(), kind.docs(), kind.timeline());
    let (number, label, rows) = (unit.number(), name.to_string(), complete_rows(unit, kind));
    let usage = quote!(
        self.past
            .usage(rt::Timeline::usage(&self.timeline, &logic::Program))
    );
    quote! {
        #docs
        ///
        /// `F` is what it reports: a verdict for each of the `Rows`, `Spans` of one value, or `Alarms`.
        /// `I` is what it takes: `CompleteRows`, or `PartialRows` too.
        #[derive(Clone, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        #[zeroable(bound = "")]
        pub struct #name<S: Semantics<#number> = rt::DelayedQuantitative, F: rt::Form<S::Value> = rt::Rows, I: rt::Input = rt::CompleteRows> {
            /// The params, which may be set between rows.
            pub params: Params,
            timeline: #timeline,
            held: I::Memory<held::Held>,
            past: logic::Past,
        }

        impl<S: Semantics<#number>, F: rt::Form<S::Value>, I: rt::Input> #name<S, F, I> {
            /// Its size. That is all its memory if the spec has a `period` or a `min_gap`.
            pub const STATE_BYTES: usize = ::core::mem::size_of::<Self>();

            /// A monitor that has seen no row.
            pub const fn new() -> Self {
                #size_check
                Self { params: Params::DEFAULT, timeline: rt::bytemuck::zeroed(), held: rt::bytemuck::zeroed(), past: rt::bytemuck::zeroed() }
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

            #rows

            /// Ends the trace: settles every open instant, with windows cut at the frontier.
            /// After it, only `reset` is accepted.
            pub fn finish(&mut self, on_verdict: impl FnMut(F::Item<Property>)) {
                rt::Timeline::finish(&mut self.timeline, &logic::Program, typed::<S::Value, F>(on_verdict));
            }

            /// Forgets the trace, in constant time. The params stay.
            pub fn reset(&mut self) {
                rt::Timeline::reset(&mut self.timeline);
                if let Some(held) = I::memory::<held::Held>(&mut self.held) {
                    held.reset();
                }
                self.past.reset();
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

        impl<S: Semantics<#number, Value = bool>, I: rt::Input> #name<S, rt::Alarms, I> {
            /// Like `reset`, but first tells each alarm that is raised, as unresolved. Unlike
            /// `finish`, it settles no open instant.
            pub fn reset_with(&mut self, on_alarm: impl FnMut(rt::Alarm<Property>)) {
                rt::Timeline::raised(&self.timeline, typed::<bool, rt::Alarms>(on_alarm));
                self.reset();
            }
        }

        impl<I: rt::Input> #name<rt::Rosi, rt::Rows, I> {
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

        impl<S: Semantics<#number>, F: rt::Form<S::Value>, I: rt::Input> Default for #name<S, F, I> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<S: Semantics<#number>, F: rt::Form<S::Value>, I: rt::Input> ::core::fmt::Debug for #name<S, F, I> {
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
