//! Spans: the corpus, the naive reference, and how they relate to verdicts at rows.

use mstlo::{Form, Span, prelude::*};
use mstlo_runtime::{IntervalSpans, naive::NaiveEngine};
use mstlo_spec::dag::Timing;
use mstlo_testkit::{Input, apply, assert_agrees, assert_agrees_on, corpus, lower, seeds};

use crate::support::{builder, interpreter, interpreter_as, one_trace, secs, varied_spec};

#[test]
fn the_corpus_passes_through_every_engine() {
    fn check<S: Semantics>(case: &corpus::Case)
    where
        Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
    {
        let dag = case.dag();
        case.check_spans::<S>(&mut *interpreter_as::<S, Spans>(&dag));
        case.check_spans::<S>(&mut NaiveEngine::<S, Spans>::new(&dag));
        for algorithm in [Incremental, Naive] {
            let builder = builder::<S>(&case.spec_text()).algorithm(algorithm);
            let mut monitor = builder.report(Spans).build().unwrap();
            // One signal after the other, in one update, whose spans must come joined.
            let signals = monitor.signals().to_vec();
            let steps = signals.iter().flat_map(|signal| {
                let samples = case.column(signal).into_iter().zip(&case.times);
                samples.map(|(value, &time)| Step::new(signal, value, time))
            });
            let spans = monitor.update_batch(steps).spans();
            let got: Vec<_> = spans.iter().map(|s| (s.start, s.end, s.value)).collect();
            assert_eq!(got, case.expected_spans::<S>(), "{}", case.id);
        }
    }
    let cases = corpus::span_cases();
    assert_eq!(cases.len(), 84);
    for case in &cases {
        with_spans!(check(case));
    }
}

#[test]
fn spans_agree_with_naive() {
    fn check<S: Semantics>(seed: u64)
    where
        Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
    {
        let seed = seed + ((S::KIND as u64 + 5) << 32);
        let text = varied_spec(seed);
        assert_agrees::<S>(&text, &mut *interpreter_as::<S, Spans>(&lower(&text)), seed);
    }
    for seed in seeds(250) {
        with_spans!(check(seed));
    }
}

#[test]
fn spans_of_intervals_agree_with_naive() {
    for seed in seeds(100) {
        let text = varied_spec(seed);
        let mut engine = interpreter_as::<Rosi, IntervalSpans>(&lower(&text));
        assert_agrees::<Rosi>(&text, &mut *engine, seed);
    }
}

#[test]
fn spans_cover_each_instant_once_and_give_the_verdicts_at_rows() {
    fn check<S: Semantics>(seed: u64)
    where
        Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
    {
        let (text, dag, inputs) = one_trace(seed);
        let period = match dag.timing {
            Timing::Clocked { period } => Some(Time::from_nanos(period)),
            Timing::Timed { .. } => None,
        };
        let (mut of_rows, mut of_spans) =
            (interpreter::<S>(&dag), interpreter_as::<S, Spans>(&dag));
        let (mut rows, mut frontier, mut all) = (Vec::new(), None, Vec::new());
        for input in &inputs {
            let (result, verdicts) = apply(&mut *of_rows, input);
            let (same_result, spans) = apply(&mut *of_spans, input);
            assert_eq!(result, same_result, "{text}");
            match (input, result) {
                (&Input::Row { time, .. }, Ok(())) => {
                    rows.push(time);
                    frontier = Some(time);
                }
                (&Input::Advance(time), Ok(())) => frontier = frontier.map(|_| time),
                _ => {}
            }
            let sample = |&Span {
                              property,
                              start,
                              end,
                              value,
                          }: &Span<S::Value>| {
                // A clocked row may come up to a quarter of a period early.
                let end = Time::from_nanos(end.as_nanos() - period.map_or(0, |p| p.as_nanos() - 1));
                let inside = rows
                    .iter()
                    .filter(move |&&time| start <= time && time < end);
                inside.map(move |&time| Verdict {
                    property,
                    time,
                    value,
                })
            };
            let sampled: Vec<_> = spans.iter().flat_map(sample).collect();
            assert_eq!(sampled, verdicts, "{input} of seed {seed}\n{text}");
            let mut joined = spans.clone();
            joined.dedup_by(|next, span| span.absorb(next, period));
            assert_eq!(joined, spans, "{input} of seed {seed}\n{text}");
            all.extend(spans);
        }
        all.sort_by_key(|span| (span.property, span.start));
        assert!(all.iter().all(|span| span.start < span.end));
        let blank = |span: &Span<S::Value>| Span {
            property: span.property,
            start: span.start,
            end: span.end,
            value: (),
        };
        let mut covered: Vec<_> = all.iter().map(blank).collect();
        covered.dedup_by(|next, span| span.absorb(next, period));
        let whole = dag
            .properties
            .iter()
            .enumerate()
            .filter_map(|(property, declared)| {
                let start = *rows.first()?;
                let last = declared.horizon.and(frontier).unwrap_or(start);
                let end = Time::from_nanos(last.as_nanos() + period.map_or(1, Time::as_nanos));
                Some(Span {
                    property,
                    start,
                    end,
                    value: (),
                })
            });
        assert_eq!(covered, whole.collect::<Vec<_>>(), "seed {seed}\n{text}");
    }
    for seed in seeds(250) {
        with_spans!(check(seed));
    }
}

/// Each formula of two operators, on each trace of `p` whose rows lie in the first few ticks.
#[test]
fn every_small_case_agrees_with_naive() {
    const OPERATORS: [&str; 10] = [
        "G[0, 2ns] _",
        "F[1ns, 2ns] _",
        "H[1ns, 2ns] _",
        "O[0, 1ns] _",
        "!p U[0, 2ns] _",
        "_ U[1ns, 2ns] p",
        "_ S[1ns, 3ns] !p",
        "!p && _",
        "p -> _",
        "rise(_)",
    ];
    let apply_to = |operator: &str, operand: &str| operator.replace('_', &format!("({operand})"));
    let pairs = OPERATORS
        .iter()
        .flat_map(|outer| OPERATORS.map(|inner| apply_to(outer, &apply_to(inner, "p"))));
    let properties: String = (pairs.enumerate())
        .map(|(index, formula)| format!("property p{index} = {formula};\n"))
        .collect();
    // Each tick has a row of 0, a row of 1 or, if timed, none.
    for (header, choices, ticks) in [("", 3_u32, 5), ("period 1ns;\n", 2, 6)] {
        let text = format!("{header}{properties}");
        let dag = lower(&text);
        let mut delayed = interpreter_as::<DelayedQualitative, Spans>(&dag);
        let mut eager = interpreter_as::<EagerQualitative, Spans>(&dag);
        for trace in (0..choices.pow(ticks)).filter(|trace| trace % choices < 2) {
            let input = |tick: u32| {
                let time = Time::from_nanos(tick.into());
                match trace / choices.pow(tick) % choices {
                    2 => (tick + 1 == ticks).then_some(Input::Advance(time)),
                    value => Some(Input::Row {
                        time,
                        signals: vec![value.into()],
                        params: vec![],
                    }),
                }
            };
            let inputs: Vec<_> = (0..ticks)
                .filter_map(input)
                .chain([Input::Finish])
                .collect();
            assert_agrees_on::<DelayedQualitative>(&text, &dag, &mut *delayed, &inputs);
            assert_agrees_on::<EagerQualitative>(&text, &dag, &mut *eager, &inputs);
        }
    }
}

#[test]
fn memory_follows_the_changes_and_not_the_rows() {
    fn check<S: Semantics>()
    where
        Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
    {
        let mut monitor = builder::<S>("G[0, 1000000] x > 0")
            .report(Spans)
            .build()
            .unwrap();
        monitor.update_row(secs(0), &[1.0]);
        let early = monitor.memory_bytes();
        for second in 1..5_000 {
            assert_eq!(monitor.update_row(secs(second), &[1.0]).error(), None);
        }
        assert_eq!(monitor.memory_bytes(), early);
    }
    with_spans!(check());
}

#[test]
fn the_state_limit_counts_no_waiting_rows() {
    let builder = builder::<DelayedQualitative>("min_gap 1us; property p = G[0, 1h] x > 0;");
    assert!(builder.clone().build().is_err());
    assert!(builder.report(Spans).build().unwrap().memory_bytes() < 10_000);
}

#[test]
fn an_output_prints_its_spans() {
    let builder = builder::<DelayedQualitative>("O[0, 2] beat");
    let mut monitor = builder.report(Spans).build().unwrap();
    let output = monitor.update_batch(steps!["beat": [(1.0, 0s), (0.0, 100ms), (0.0, 60s)]]);
    assert_eq!(
        output.to_string(),
        "t=0s..2.1s: true\nt=2.1s..60.000000001s: false"
    );
}
