//! Predicates, and the other formulas without a temporal operator.

mod formulas;
mod moments;

use mstlo_spec::dag::{Role, Signal};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::formulas::{formula, guard_checks, name, predicate, stateless};
use super::{Unit, count, names::field, numbers, past, row, states};

/// `Past`, and the functions that take a module's `Row` and `Params`.
pub(super) fn of_row(unit: &Unit<'_>) -> TokenStream {
    let (signals, params) = inputs(unit);
    let Body {
        statements,
        atoms,
        checks,
        numbers,
    } = body(unit, &signals, &params);
    let (number, len) = (unit.number(), count(atoms.len()));
    let operands = Vec::from_iter(unit.dag.past_functions().map(|it| past::told(it.term)));
    let functions = count(operands.len());
    let between = moments::code(unit, &numbers, checks);
    let (kept_types, kept) = (&between.kept_types, &between.kept);
    let past = past::items(unit, &between.past);
    let (items, step, advance) = (&between.items, &between.step, &between.advance);
    quote! {
        #past

        /// What each function of the past is told of a row, and what is kept of it until the next.
        pub type Told = ([(#number, bool); #functions], #kept_types);

        /// The largest subformulas without a temporal operator. NaN is refused here, before any
        /// state changes.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn read<V: rt::Truth<#number>>(
            time: rt::Time,
            row: &super::Row,
            sampled: Option<&[bool]>,
            params: &super::Params,
            past: &Past,
        ) -> Result<([V; #len], Told), rt::StepError> {
            #statements
            past.check_growth(time)?;
            Ok(([#(#atoms),*], ([#(#operands),*], #kept)))
        }

        #items

        /// Takes a row, in which the signals that are `sampled` have a sample, or else all.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn step<S: rt::Semantics<#number>, F: rt::Form<S::Value>>(
            timeline: &mut impl rt::Timeline<Program, S, F>,
            past: &mut Past,
            time: rt::Time,
            row: &super::Row,
            sampled: Option<&[bool]>,
            params: &super::Params,
            report: impl FnMut(F::Item<usize>),
        ) -> Result<(), rt::StepError> {
            #step
        }

        /// Moves the frontier without a row.
        #[inline]
        pub fn advance<S: rt::Semantics<#number>, F: rt::Form<S::Value>>(
            timeline: &mut impl rt::Timeline<Program, S, F>,
            past: &mut Past,
            time: rt::Time,
            report: impl FnMut(F::Item<usize>),
        ) -> Result<(), rt::StepError> {
            #advance
            timeline.advance(&Program, time, report)
        }
    }
}

/// Each signal of `row`, and each of `params`.
fn inputs(unit: &Unit<'_>) -> (Vec<TokenStream>, Vec<TokenStream>) {
    let signals = (unit.dag.signals.iter()).map(|signal| states::number(unit, signal));
    let params = unit.dag.params.iter().map(|param| field(&param.name));
    let params = params.map(|field| quote!(params.#field));
    (signals.collect(), params.collect())
}

/// `fn scan`, which is `read` without its branches. `None` if there are functions of the past.
pub(super) fn scan(unit: &Unit<'_>) -> Option<TokenStream> {
    if unit.dag.has_past_functions() {
        return None;
    }
    let ((signals, params), guards) = (inputs(unit), unit.dag.guards());
    let mut statements = TokenStream::new();
    let numbers = numbers::terms(unit, &signals, &params, &mut statements);
    // `read` refuses a row only for one of these faults, or if one of the numbers `checked` is NaN.
    let read_params = guards.params.iter().map(|&(param, _)| &params[param]);
    let mut faults = Vec::from_iter(read_params.map(|param| quote!(#param.is_nan())));
    let mut checked = Vec::new();
    for field in unit.fields.iter().filter(|it| !states::is_typed(it.signal)) {
        let (ident, first) = (field.ident(), count(field.first));
        match field.len {
            Some(_) => faults.push(quote! {
                rt::check_array(&row.#ident, &super::Row::SIGNALS, #first, rt::Time::ZERO).is_err()
            }),
            None => checked.push(quote!(row.#ident)),
        }
    }
    for id in stateless(unit) {
        let role = match guards.roles[id] {
            Role::Safe => Role::Safe,
            Role::Guarded | Role::Unguarded => {
                let predicate = predicate(unit.dag.nodes[id], &numbers);
                checked.extend(predicate.map(|it| quote!(#it.0)));
                Role::Guarded
            }
        };
        let (name, value) = (name(id), formula(unit, id, role, &numbers));
        statements.extend(quote!(let #name: V = #value;));
    }
    let (atoms, number) = (unit.plan.atoms.iter().copied().map(name), unit.number());
    let (len, bits) = match unit.dag.single_precision {
        true => (count(atoms.len()), quote!(u32)),
        false => (count(atoms.len()), quote!(u64)),
    };
    Some(quote! {
        /// The atoms of a row, and bits that are 0 unless `read` may refuse it.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn scan<V: rt::Truth<#number>>(row: &super::Row, params: &super::Params) -> ([V; #len], #bits) {
            #statements
            let mut doubt: #number = -0.0;
            #(if #faults { doubt = #number::NAN; })*
            #(doubt += #checked;)*
            ([#(#atoms),*], (doubt - doubt).to_bits())
        }
    })
}

/// `fn read`, which takes slices in the order of the DAG. `None` if the interpreter must do that.
pub(super) fn of_slices(unit: &Unit<'_>) -> Option<TokenStream> {
    let is_typed = |signal: &Signal| signal.is_labelled() || signal.integer.is_some();
    if unit.dag.has_past_functions() || unit.dag.signals.iter().any(is_typed) {
        return None;
    }
    let indices = |len| (0..len).map(count);
    let signals: Vec<_> = indices(unit.dag.signals.len())
        .map(|i| quote!(signals[#i]))
        .collect();
    let params: Vec<_> = indices(unit.dag.params.len())
        .map(|i| quote!(params[#i]))
        .collect();
    let Body {
        statements, atoms, ..
    } = body(unit, &signals, &params);
    let places = indices(atoms.len());
    Some(quote! {
        fn read<V: rt::Truth<f64>>(
            time: rt::Time,
            signals: &[f64],
            params: &[f64],
            atoms: &mut [V],
        ) -> ::core::result::Result<(), rt::StepError> {
            #statements
            #(atoms[#places] = #atoms;)*
            ::core::result::Result::Ok(())
        }
    })
}

struct Body {
    statements: TokenStream,
    /// The names that they give the atoms.
    atoms: Vec<Ident>,
    /// The first of them, which check the signals.
    checks: TokenStream,
    /// An expression for each term.
    numbers: Vec<TokenStream>,
}

fn body(unit: &Unit<'_>, signals: &[TokenStream], params: &[TokenStream]) -> Body {
    let (dag, guards) = (unit.dag, unit.dag.guards());
    let needs_value = dag.needs_value();
    let checks = dag.signals.iter().zip(signals).enumerate();
    let checks = checks.filter(|(_, it)| !states::is_typed(it.0));
    let checks = checks.map(|(index, (Signal { name, used, .. }, value))| {
        if let Some(check) = row::array_check(unit, index) {
            return check;
        }
        let check = quote!(rt::check_signal(#value, #name, time)?;);
        match (*used && !needs_value[index]).then(|| count(index)) {
            Some(index) => quote!(if rt::has_sample(sampled, &[#index]) { #check }),
            None => check,
        }
    });
    let checks: TokenStream = checks.collect();
    let mut statements = checks.clone();
    let param_checks = guards.params.iter().map(|&(param, reader)| {
        let (value, text) = (&params[param], dag.describe(reader));
        quote!(rt::check_param(#value, #text, time)?;)
    });
    let mut param_checks: TokenStream = param_checks.collect();
    if guards.can_hide_nan {
        statements.extend(std::mem::take(&mut param_checks));
    }
    let numbers = numbers::terms(unit, signals, params, &mut statements);
    for id in stateless(unit) {
        let (name, value) = (name(id), formula(unit, id, guards.roles[id], &numbers));
        statements.extend(quote!(let #name: V = #value;));
    }
    statements.extend(guard_checks(unit, &guards, &numbers, param_checks));
    Body {
        statements,
        atoms: unit.plan.atoms.iter().copied().map(name).collect(),
        checks,
        numbers,
    }
}
