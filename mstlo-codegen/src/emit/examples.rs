//! A spec's `example`s, as tests in its module.
//!
//! An example is about some properties alone, and gives only their signals. So the tests of each
//! subject get a module of their own, which is generated from just those properties.

use std::collections::{BTreeMap, HashSet};

use mstlo_spec::{
    Diagnostics, Example, Expectation, Options, Spec,
    dag::{Bounds, Dag, Node, NodeId, Property, Signal, SignalKind, Timing},
    rust_names,
};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{
    Unit, count, monitors_and_types,
    names::{field, identifier},
    partial, states, text,
};

/// `mod examples`, or nothing if the spec has none.
pub(crate) fn items(spec: &Spec) -> Result<TokenStream, Diagnostics> {
    let mut by_subject: BTreeMap<&[usize], Vec<(Ident, &Example)>> = BTreeMap::new();
    let mut taken = HashSet::new();
    for example in spec.examples() {
        let mut name = rust_names::field(&example.name);
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        let own = by_subject.entry(&example.properties).or_default();
        own.push((identifier(&name), example));
    }
    if by_subject.is_empty() {
        return Ok(quote!());
    }
    let mut items = TokenStream::new();
    for (index, examples) in by_subject.values().enumerate() {
        let dag = spec.for_example(examples[0].1).lower(&Options::default())?;
        items.extend(subject(&format_ident!("subject{index}"), &dag, examples));
    }
    Ok(quote! {
        /// The spec's examples.
        #[cfg(test)]
        mod examples {
            use super::rt;

            #items
        }
    })
}

/// The formula that a check judges for `property`, and a variant of `rt::Judged`.
fn judged(dag: &Dag, property: &Property) -> Option<(NodeId, TokenStream)> {
    const ALWAYS: Bounds = Bounds {
        start: 0,
        end: None,
    };
    match dag.nodes[property.root] {
        _ if property.horizon.is_some() => Some((property.root, quote!(AtEveryInstant))),
        Node::Globally(ALWAYS, p) => Some((p, quote!(Always))),
        Node::Eventually(..) | Node::Until(..) => Some((property.root, quote!(AtFirstRow))),
        _ => None,
    }
}

fn subject(module: &Ident, dag: &Dag, examples: &[(Ident, &Example)]) -> TokenStream {
    let all_ignored = |reason| examples.iter().map(|it| ignored(&it.0, reason)).collect();
    let judged = dag.properties.iter().map(|it| judged(dag, it));
    let Some((roots, judged)): Option<(Vec<NodeId>, Vec<TokenStream>)> = judged.collect() else {
        return all_ignored(
            "it has an unbounded operator, which a generated monitor answers for the first row only",
        );
    };
    let mut part = dag.with_roots(&roots);
    part.drop_unused_signals();
    // Only some elements of an array may be left.
    part.signals.iter_mut().for_each(|it| it.element = None);
    let Ok(unit) = Unit::new(&part, usize::MAX) else {
        return all_ignored("its windows are too large");
    };
    let tests = examples
        .iter()
        .map(|(name, example)| match starts_apart(&part, example) {
            true => ignored(
                name,
                "its signals start apart, and a generated monitor starts when all have a value",
            ),
            false => test(&unit, module, name, example),
        });
    let (items, judge) = (monitors_and_types(&unit), judge(&unit, &judged));
    quote! {
        #(#tests)*

        mod #module {
            use super::rt;

            #items
            #judge
        }
    }
}

/// Whether a check would start to judge a property, or to count an age, before the monitor does.
fn starts_apart(dag: &Dag, example: &Example) -> bool {
    let mut needed = (dag.signals.iter().zip(dag.needs_value())).filter(|it| it.1);
    let is_late = needed.any(|(signal, _)| value(example, signal, 0).is_none());
    is_late && (dag.properties.len() > 1 || dag.reads_samples())
}

fn value(example: &Example, signal: &Signal, row: usize) -> Option<f64> {
    let column = example.columns.iter().find(|it| it.signal == signal.name)?;
    *column.values.get(row)?
}

fn ignored(name: &Ident, reason: &str) -> TokenStream {
    let reason = format!("{reason}; run `mstlo test`");
    quote! {
        #[test]
        #[ignore = #reason]
        fn #name() {
            ::core::panic!(#reason);
        }
    }
}

/// `fn judge`, which runs a subject's monitor over an example's rows.
fn judge(unit: &Unit<'_>, judged: &[TokenStream]) -> TokenStream {
    let (row, len) = (partial::row_type(unit), count(judged.len()));
    let step = quote!(monitor.step_partial(time, row, report));
    let (monitor, take) = match unit.dag.timing {
        Timing::Clocked { .. } => (quote!(StampedMonitor), step),
        // A row with none of its signals only shows a property that time has passed.
        Timing::Timed { .. } => (
            quote!(Monitor),
            quote!(if index > 0 && row == #row::EMPTY { monitor.advance(time, report) } else { #step }),
        ),
    };
    quote! {
        pub fn judge(
            slot: &mut ::core::mem::MaybeUninit<#monitor<rt::EagerQualitative, rt::Spans, rt::PartialRows>>,
            rows: &[(i64, #row)],
        ) -> rt::Findings<#len> {
            let (monitor, mut findings) = (#monitor::init_in(slot), rt::Findings::new([#(rt::Judged::#judged),*]));
            for (index, &(nanos, row)) in rows.iter().enumerate() {
                let time = Time::from_nanos(nanos);
                let report = |span: rt::Span<bool, Property>| findings.decided(span.property as usize, span);
                rt::Findings::<#len>::accept(#take);
            }
            monitor.finish(|span| findings.truncated(span.property as usize, span.value));
            findings
        }
    }
}

fn test(unit: &Unit<'_>, module: &Ident, name: &Ident, example: &Example) -> TokenStream {
    let row_type = partial::row_type(unit);
    let rows = example.times.iter().enumerate().map(|(row, &nanos)| {
        let samples = unit.dag.signals.iter().map(|signal| {
            let field = field(&signal.name);
            match value(example, signal, row).map(|it| literal(unit, module, signal, it)) {
                Some(value) => quote!(#field: #value),
                None => quote!(#field: None),
            }
        });
        quote!((#nanos, #module::#row_type { #(#samples),* }))
    });
    let expected = match example.expects {
        Expectation::Holds => quote!(Holds),
        Expectation::Fails { at: None } => quote!(Fails),
        Expectation::Fails { at: Some(nanos) } => quote!(FailsAt(rt::Time::from_nanos(#nanos))),
    };
    let subject = text::printable(&example.subject);
    quote! {
        #[test]
        fn #name() {
            extern crate std;
            let rows = &const { [#(#rows),*] };
            let findings = #module::judge(&mut std::boxed::Box::new_uninit(), rows);
            findings.expect(rt::Expected::#expected, #subject);
        }
    }
}

/// A sample, as an `Option` of the signal's type.
fn literal(unit: &Unit<'_>, module: &Ident, signal: &Signal, value: f64) -> TokenStream {
    let whole = Literal::i64_unsuffixed(value as i64);
    let value = match states::enum_name(signal) {
        Some(name) => quote!(#module::#name::from_code(#whole).unwrap()),
        None if signal.integer.is_some() => quote!(#whole),
        None if signal.kind == SignalKind::Bool => quote!(#whole != 0),
        None => unit.constant(value),
    };
    quote!(Some(#value))
}
