//! Time, bad input, keys and changed specs, each with the events that it must give.

use mstlo_watch::{Options, Sample, Spec, Value, Watch};

use crate::{ids, seconds, send, watch};

const NONE: [&str; 0] = [];

#[test]
fn an_alarm_says_why_and_with_which_values() {
    let text = "enum Mode { Idle, Run }; signal request, ack, mode: Mode, gear;
        property answered = request -> (mode == Run && gear != 'P' && F[0, 2s] ack);";
    let mut watch = watch(text, |_| {});
    let samples = [
        ("request", Sample::Number(1.0)),
        ("ack", Sample::Number(0.0)),
        ("mode", Sample::Text("run")),
        ("gear", Sample::Text("\"D\"\n")),
    ];
    assert_eq!(watch.update(Some("a/b"), seconds(12.0), samples), []);
    assert_eq!(send(&mut watch, "a/b", 12.5, &[("request", 0.0)]), []);
    assert_eq!(watch.next_due(), Some(seconds(14.0)));
    let events = watch.advance(seconds(14.5));
    let expected = concat!(
        r#"{"id":"a%2Fb/answered/raised/12","kind":"raised","key":"a/b","property":"answered","#,
        r#""start":12,"end":12.5,"known_at":14.5,"#,
        r#""values":{"request":1,"mode":"Run","gear":"\"D\"\u000a","ack":0},"#,
        r#""values_now":{"request":0,"mode":"Run","gear":"\"D\"\u000a","ack":0},"because":"F[0, 2s] ack"}"#
    );
    assert_eq!(events[0].to_json(), expected);
    assert_eq!(ids(&events[1..]), ["a%2Fb/answered/cleared/12 to 12.5s"]);
    assert_eq!(watch.next_due(), None);

    let events = send(
        &mut watch,
        "a/b",
        20.0,
        &[("request", 1.0), ("mode", 0.0), ("gear", 1.0), ("ack", 1.0)],
    );
    assert_eq!(events[0].because.as_deref(), Some("mode == Run"));
}

#[test]
fn a_quiet_signal_mutes_nothing_and_is_named() {
    let mut watch = watch(
        "property cool = temp < 100; property safe = !fault;",
        |_| {},
    );
    assert_eq!(
        ids(send(
            &mut watch,
            "a",
            1.0,
            &[("temp", 150.0), ("fuault", 1.0)]
        )),
        ["a/cool/raised/1"]
    );
    assert_eq!(ids(watch.active()), ["a/cool/raised/1"]);
    assert_eq!(ids(watch.finish()), ["a/cool/unresolved/1 to 1.000000001s"]);
    let unstarted = watch.unstarted();
    assert_eq!(
        unstarted[0].to_string(),
        "`safe` has not been judged: there is no sample of `fault`"
    );
    assert!(unstarted.len() == 1 && unstarted[0].is_never_judged);
}

#[test]
fn late_repeated_old_and_bad_samples() {
    let mut watch = watch("property p = x < 5; property q = x / y < 9;", |_| {});
    let mut send = |time, samples: &[(&str, f64)]| ids(send(&mut watch, "k", time, samples));
    assert_eq!(send(0.0, &[("x", 1.0), ("y", 1.0)]), NONE);
    assert_eq!(send(4.0, &[("y", 2.0)]), NONE);
    assert_eq!(send(2.0, &[("x", 7.0)]), ["k/x/late/2", "k/p/raised/4"]);
    assert_eq!(send(2.0, &[("x", 7.0)]), NONE);
    assert_eq!(send(1.0, &[("x", 3.0)]), ["k/x/skipped/1"]);
    assert_eq!(
        send(5.0, &[("x", 1.0), ("y", f64::NAN)]),
        ["k/y/skipped/5", "k/p/cleared/4 to 5s"]
    );
    assert_eq!(send(5.0, &[("x", 8.0)]), ["k/x/late/5"]);
    let events = send(6.0, &[("x", 0.0), ("y", 0.0)]);
    assert_eq!(
        events,
        [
            "k/p/raised/5.000000001",
            "k/p/cleared/5.000000001 to 6s",
            "k/q/skipped/6"
        ]
    );
    let stats = watch.stats();
    assert_eq!(
        [stats.messages, stats.late, stats.repeated, stats.skipped],
        [8, 2, 1, 3]
    );
}

#[test]
fn a_broken_device_is_counted_and_cannot_flood() {
    let mut watch = watch("property p = x < 5;", |_| {});
    let bad = (0..100)
        .flat_map(|time| watch.update(None, seconds(time.into()), [("x", Sample::Text("hot"))]));
    let mut events: Vec<_> = bad.collect();
    events.extend(watch.finish());
    assert_eq!(
        events[0].reason.as_deref(),
        Some("the text \"hot\" is not a number")
    );
    let counts: Vec<u64> = events.iter().flat_map(|it| it.count).collect();
    assert_eq!(counts, [1, 1, 1, 58, 1, 1, 37]);
}

#[test]
fn a_clock_that_jumps_needs_a_second_message() {
    let mut watch = watch("property p = x < 5;", |options| {
        options.max_jump = Some(seconds(60.0))
    });
    let mut give = |key, time, x| ids(send(&mut watch, key, time, &[("x", x)]));
    assert_eq!(give("k", 100.0, 1.0), NONE);
    assert_eq!(give("k", 9e6, 9.0), NONE);
    assert_eq!(give("k", 9e6, 9.0), NONE);
    assert_eq!(give("k", 101.0, 1.0), ["k//skipped/9000000"]);
    assert_eq!(give("k", 500.0, 9.0), NONE);
    assert_eq!(give("k", 501.0, 9.0), ["k/p/raised/500"]);
    assert_eq!(give("k", 0.0, 9.0), NONE);
    let restart = [
        "k/p/unresolved/500 to 501.000000001s",
        "k//restarted/0",
        "k/p/raised/0",
    ];
    assert_eq!(give("k", 1.0, 9.0), restart);
    assert_eq!(give("far", 9e6, 1.0), NONE);
    assert_eq!(ids(watch.finish()), ["k/p/unresolved/0 to 501.000000001s"]);

    let mut watch = crate::watch("property p = x < 5;", |_| {});
    send(&mut watch, "k", 9e6, &[("x", 1.0)]);
    let events: Vec<_> = (0..4)
        .flat_map(|time| send(&mut watch, "k", time.into(), &[("x", 1.0)]))
        .collect();
    assert!(events[3].reason.as_ref().unwrap().contains("max_jump"));
}

#[test]
fn silent_keys_are_noticed_and_forgotten() {
    let mut watch = watch("property p = x < 5;", |options| {
        options.keys = vec!["mute".to_owned()];
        (options.max_age, options.forget_after) = (Some(seconds(10.0)), Some(seconds(1000.0)));
    });
    send(&mut watch, "k", 5.0, &[("x", 1.0)]);
    let events: Vec<_> = (6..500)
        .flat_map(|time| watch.advance(seconds(time.into())))
        .collect();
    assert_eq!(
        ids(events),
        ["k/max_age:x/raised/15", "mute/max_age:x/raised/15"]
    );
    assert_eq!(watch.active()[0].end, Some(seconds(499.0)));
    assert_eq!(
        ids(send(&mut watch, "k", 400.0, &[("x", 1.0)])),
        ["k/x/late/400"]
    );
    let events = ids(watch.advance(seconds(1006.0)));
    assert_eq!(
        events[..2],
        [
            "mute/max_age:x/unresolved/15 to 1005s",
            "k/max_age:x/cleared/15 to 499.000000001s"
        ]
    );
    assert_eq!(watch.stats().keys, 1);
}

#[test]
fn a_resting_key_misses_no_deadline() {
    let mut watch = watch("property p = x > 0 -> F[0, 777] y > 0;", |_| {});
    send(&mut watch, "k", 0.0, &[("x", 1.0), ("y", 0.0)]);
    let first = (1..2000).find(|&time| !watch.advance(seconds(time.into())).is_empty());
    assert_eq!(first, Some(777));
}

#[test]
fn with_a_period_messages_go_to_ticks_and_gaps_repeat() {
    let mut watch = watch("period 1s; property p = H[0, 2] x > 5 -> false;", |_| {});
    assert_eq!(ids(send(&mut watch, "k", 0.25, &[("x", 1.0)])), NONE);
    assert_eq!(ids(send(&mut watch, "k", 1.4, &[("x", 9.0)])), NONE);
    assert_eq!(
        ids(send(&mut watch, "k", 5.9, &[("x", 1.0)])),
        ["k/p/raised/3.25", "k/p/cleared/3.25 to 6.25s"]
    );
}

#[test]
fn a_changed_spec_keeps_what_it_still_means() {
    let before = "param top = 5; property kept = a > 0 -> F[0, 10] b > 0; property gone = a < 1; property edited = b > 1; property tuned = a < $top;";
    let after = "param top = 0.5; property new = c > 0 || b > 7; property edited = b > 2; property tuned = a < $top; property kept = a > 0 -> F[0, 10s] (b > 0);";
    let mut watch = watch(before, |_| {});
    send(&mut watch, "k", 0.0, &[("a", 1.0), ("b", 0.0)]);
    watch.advance(seconds(4.0));
    assert!(
        watch
            .reload(&Spec::parse("property p = a < $unset;").unwrap())
            .is_err()
    );
    let events = watch.reload(&Spec::parse(after).unwrap()).unwrap();
    assert_eq!(
        ids(events),
        [
            "k/gone/unresolved/0 to 4.000000001s",
            "k/edited/unresolved/0 to 4.000000001s"
        ]
    );
    let events = watch.advance(seconds(10.0));
    assert_eq!(
        ids(&events),
        [
            "k/edited/raised/4.000000001",
            "k/tuned/raised/4.000000001",
            "k/kept/raised/0"
        ]
    );
    assert_eq!(
        events[2].values,
        [
            ("a".to_owned(), Value::Number(1.0)),
            ("b".to_owned(), Value::Number(0.0))
        ]
    );
    assert_eq!(watch.unstarted()[0].lacks, ["c"]);
}

#[test]
fn limits_and_mistakes_are_named() {
    let mut watch = watch("property p = x < 5;", |options| {
        (options.max_keys, options.max_waiting, options.lateness) = (1, 2, seconds(9.0));
    });
    let mut reason = |key: &str, time| {
        send(&mut watch, key, time, &[("x", 1.0)])
            .pop()
            .and_then(|it| it.reason)
    };
    assert!(
        reason(&"k".repeat(2000), 0.0)
            .unwrap()
            .contains("1024 bytes")
    );
    assert_eq!([reason("k", 0.0), reason("k", 1.0)], [None, None]);
    assert!(reason("k", 2.0).unwrap().contains("limit of 2 samples"));
    assert_eq!(reason("k", 20.0), None);
    assert!(reason("other", 0.0).unwrap().contains("limit of 1 allows"));
    assert!(reason("k", 9e9).unwrap().contains("146 years"));

    let error = |text: &str, variable: &str| {
        let mut options = Options::default();
        options.variables = vec![(variable.to_owned(), 1.0)];
        Watch::new(&Spec::parse(text).unwrap(), &options)
            .unwrap_err()
            .to_string()
    };
    assert!(
        error("param limit = 1; property p = x < $limit;", "limt").contains("did you mean `limit`")
    );
    assert!(
        error("period 1s; property p = rate(x, 2) < $k -> F (y);", "k").contains("needs a bound")
    );
    assert!(error("property p = x < $k - previous(elapsed());", "k").contains("of no signal"));
}

#[test]
fn options_can_change_under_it() {
    let text = "const top = 5; property p = x < top;";
    let mut watch = watch(text, |options| options.max_age = Some(seconds(1.0)));
    send(&mut watch, "k", 0.0, &[("x", 3.0)]);
    assert_eq!(ids(watch.advance(seconds(2.0))), ["k/max_age:x/raised/1"]);
    let mut options = Options::default();
    (options.keys, options.variables) = (vec!["mute".to_owned()], vec![("top".to_owned(), 2.0)]);
    options.forget_after = Some(seconds(4.0));
    let events = watch
        .reload_with(&Spec::parse(text).unwrap(), &options)
        .unwrap();
    assert_eq!(ids(events), ["k/max_age:x/unresolved/1 to 2s"]);
    let events = ids(watch.advance(seconds(5.0)));
    assert_eq!(
        events,
        [
            "k/p/raised/2.000000001",
            "k/p/unresolved/2.000000001 to 4.000000001s"
        ]
    );
    assert_eq!(watch.stats().keys, 1);
}
