//! Alarms, against the spans that they sum up.

use mstlo::{Alarm, AlarmKind::*, Alarms, Span, prelude::*};
use mstlo_spec::dag::Timing;
use mstlo_testkit::{apply, assert_agrees, lower, seeds};

use crate::support::{builder, interpreter_as, one_trace, secs, varied_spec};

#[test]
fn alarms_agree_with_naive() {
    fn check<S: Semantics<Value = bool>>(seed: u64) {
        let text = varied_spec(seed);
        assert_agrees::<S>(
            &text,
            &mut *interpreter_as::<S, Alarms>(&lower(&text)),
            seed,
        );
    }
    for seed in seeds(150) {
        check::<DelayedQualitative>(seed + (9 << 32));
        check::<EagerQualitative>(seed + (10 << 32));
    }
}

/// The stretch of each alarm and each violation, by property and time.
fn alarms_and_violations<S: Semantics<Value = bool>>(seed: u64) -> [Vec<(usize, Time, Time)>; 2] {
    let (text, dag, inputs) = one_trace(seed);
    let mut of_alarms = interpreter_as::<S, Alarms>(&dag);
    let mut of_spans = interpreter_as::<S, Spans>(&dag);
    let (mut alarms, mut spans) = (Vec::<Alarm>::new(), Vec::<Span<bool>>::new());
    for input in &inputs {
        alarms.extend(apply(&mut *of_alarms, input).1);
        for span in apply(&mut *of_spans, input)
            .1
            .into_iter()
            .filter(|span| !span.value)
        {
            // No failure is decided in silence: its alarm is raised now, or has just ended around it.
            let own = alarms.iter().rfind(|alarm| alarm.property == span.property);
            let own = own.unwrap_or_else(|| panic!("{span:?} raised nothing in\n{text}"));
            assert!(
                own.kind == Raised || own.end >= span.end,
                "{span:?} in\n{text}"
            );
            spans.push(span);
        }
    }
    alarms.sort_by_key(|alarm| alarm.property);
    spans.sort_by_key(|span| (span.property, span.start));
    let period = match dag.timing {
        Timing::Clocked { period } => Some(Time::from_nanos(period)),
        Timing::Timed { .. } => None,
    };
    spans.dedup_by(|next, span| span.absorb(next, period));
    let stretch = |pair: &[Alarm]| {
        let [raised, ended] = pair else {
            panic!("{pair:?} never ends in\n{text}")
        };
        assert!(raised.kind == Raised && ended.kind != Raised && raised.property == ended.property);
        assert!(ended.start <= raised.start && raised.end <= ended.end);
        (ended.property, ended.start, ended.end)
    };
    let violations = spans
        .iter()
        .map(|span| (span.property, span.start, span.end));
    [
        alarms.chunks(2).map(stretch).collect(),
        violations.collect(),
    ]
}

#[test]
fn a_delayed_alarm_is_exactly_a_violation() {
    for seed in seeds(200) {
        let [alarms, violations] = alarms_and_violations::<DelayedQualitative>(seed);
        assert_eq!(alarms, violations, "seed {seed}");
    }
}

#[test]
fn an_eager_alarm_runs_from_the_start_of_a_violation_to_the_end_of_one_and_misses_none() {
    for seed in seeds(200) {
        let [alarms, violations] = alarms_and_violations::<EagerQualitative>(seed);
        let mut violations = violations.into_iter();
        for (property, start, end) in alarms {
            let first = violations.clone().next().unwrap();
            assert_eq!((first.0, first.1), (property, start), "seed {seed}");
            assert!(
                violations.any(|last| (last.0, last.2) == (property, end)),
                "seed {seed}"
            );
        }
        assert_eq!(violations.next(), None, "seed {seed}");
    }
}

#[test]
fn a_missed_deadline_is_told_in_silence_with_its_stretch() {
    let builder = builder::<EagerQualitative>("req -> F[0, 6] ack");
    let mut monitor = builder.report(Alarms).build().unwrap();
    for (second, req) in [(0, 0.0), (1, 1.0), (2, 0.0)] {
        assert!(monitor.update_row(secs(second), &[req, 0.0]).is_empty());
    }
    assert_eq!(monitor.advance(secs(7)).to_string(), "fails from 1s");
    assert_eq!(
        monitor.advance(secs(9)).to_string(),
        "failed from 1s until 2s"
    );
    assert!(monitor.finish().is_empty());
}

#[test]
fn an_earlier_failure_that_is_decided_later_joins_the_raised_alarm() {
    let builder = builder::<EagerQualitative>("q && G[0, 5] p");
    let mut monitor = builder.report(Alarms).build().unwrap();
    let mut row = |second, q, p| monitor.update_row(secs(second), &[q, p]).to_string();
    assert_eq!(row(0, 1.0, 1.0), "No verdicts available");
    assert_eq!(row(3, 0.0, 1.0), "fails from 3s");
    assert_eq!(row(4, 1.0, 0.0), "No verdicts available");
    assert_eq!(row(5, 1.0, 1.0), "No verdicts available");
    assert_eq!(row(10, 1.0, 1.0), "failed from 0s until 5s");
    assert_eq!(row(11, 0.0, 1.0), "fails from 11s");
    assert_eq!(
        monitor.finish().to_string(),
        "still fails, from 11s until 11.000000001s"
    );
}

#[test]
fn a_property_of_the_first_row_never_recovers() {
    let builder = builder::<EagerQualitative>("G (x < 5)");
    let mut monitor = builder.report(Alarms).build().unwrap();
    let mut row = |second, x| monitor.update_row(secs(second), &[x]).to_string();
    assert_eq!(row(0, 1.0), "No verdicts available");
    assert_eq!(row(1, 9.0), "fails from 0s");
    assert_eq!(row(2, 1.0), "No verdicts available");
    assert_eq!(monitor.finish().alarms()[0].kind, Unresolved);
}
