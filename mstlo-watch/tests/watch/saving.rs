//! A watch that is saved and restored gives the events of one that never stopped.

use std::collections::BTreeMap;

use mstlo_testkit::{Dice, seeds};
use mstlo_watch::{Event, Options, Time, Watch};

use crate::{agreement, seconds, send, watch};

/// Functions that remember samples, and those whose memory has no bound.
const FUNCTIONS: &str = "
    property rises = x > previous(x) || previous(y + z, 9) > 1;
    property fresh = age(y) < 3ns || sampled(z) || O[0, 2ns] changed(x);
    property slow = F[0, 4ns] (moving_max(x, 6ns) > ago(y, 3ns) && count(changed(z), 5ns) < 2);
    property total = integral(x, since y > 2) < held(z, changed(y)) || H (time_since(z > 0) < 9ns);";

/// A store that keeps the changes of a watch, as a database would.
#[derive(Default)]
struct Store(BTreeMap<Option<String>, Vec<u8>>);

impl Store {
    fn restart(&mut self, watch: &mut Watch) {
        let changes = watch.take_changes().unwrap();
        for (key, state) in changes.keys {
            match state {
                Some(state) => self.0.insert(key, state),
                None => self.0.remove(&key),
            };
        }
        *watch = Watch::restore_parts(&changes.shared, self.0.values()).unwrap();
    }
}

#[test]
fn restoring_at_any_place_changes_no_event() {
    let mut events_seen = 0;
    for seed in seeds(60) {
        let text = ["", "period 1ns;"]
            .get(seed as usize % 5)
            .map(|it| format!("{it}{FUNCTIONS}"));
        let (fleet, dice) = (agreement::fleet(seed, text), &mut Dice::seeded(!seed));
        let span = |units: i64| Time::from_nanos(units * fleet.unit);
        let mut options = Options::default();
        options.lateness = span(dice.pick(&[0, 3]));
        options.max_age = dice.pick(&[None, Some(span(5))]);
        options.max_jump = dice.pick(&[None, None, Some(span(3))]);
        options.forget_after = dice.pick(&[None, None, None, Some(span(3))]);
        let Some(mut unbroken) = fleet.watch(&options, seed % 16 == 1) else {
            continue;
        };
        let (mut broken, mut store, is_stored) =
            (unbroken.clone(), Store::default(), dice.one_in(2));
        for message in agreement::shuffled(&fleet, 4 * fleet.unit, dice) {
            let advances = if dice.one_in(8) { 10 } else { 0 };
            let [expected, got] = [&mut unbroken, &mut broken].map(|watch| {
                let mut events = agreement::send(watch, &message);
                for step in 0..advances {
                    events.extend(watch.advance(Time::from_nanos(message.time + step / 4)));
                }
                sorted(events)
            });
            assert_eq!(got, expected, "seed {seed}\n{}", fleet.text);
            events_seen += got.len();
            match dice.one_in(5) {
                true if is_stored => store.restart(&mut broken),
                true => broken = Watch::restore(&broken.save().unwrap()).unwrap(),
                false => {}
            }
        }
        assert_eq!(
            sorted(broken.finish()),
            sorted(unbroken.finish()),
            "seed {seed}"
        );
        assert_eq!(broken.stats(), unbroken.stats());
    }
    assert!(events_seen > 500, "{events_seen}");
}

/// Only the events of one key have an order.
fn sorted(mut events: Vec<Event>) -> Vec<Event> {
    events.sort_by_key(|event| event.key.clone());
    events
}

fn pump() -> Watch {
    let text =
        "param top = 5; property answered = request -> F[0, 2s] ack; property cool = heat < $top;";
    let mut watch = watch(text, |options| options.lateness = seconds(1.0));
    for (time, request, heat) in [(0.0, 0.0, 9.0), (1.0, 1.0, 9.0), (2.5, 0.0, 1.0)] {
        send(
            &mut watch,
            "pump",
            time,
            &[("request", request), ("ack", 0.0), ("heat", heat)],
        );
    }
    watch
}

/// Each file is a watch that has had the first 40 rows of the log.
#[test]
fn the_first_format_goes_on_as_an_unbroken_watch_does() {
    let stem = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/compat/saved/watch-1");
    let read = |name: &str| std::fs::read(format!("{stem}{name}")).unwrap();
    let [spec, log] = [".stl", ".csv"].map(|it| String::from_utf8(read(it)).unwrap());
    let rows = Vec::from_iter(log.lines().skip(1));
    let events = |watch: &mut Watch, rows: &[&str]| {
        let mut events = Vec::new();
        for row in rows {
            let cells = Vec::from_iter(row.split(','));
            let samples = ["x", "y", "z"].into_iter().zip(&cells[2..]);
            let samples = samples.filter_map(|(name, cell)| Some((name, cell.parse().ok()?)));
            events.extend(send(
                watch,
                cells[1],
                cells[0].parse().unwrap(),
                &Vec::from_iter(samples),
            ));
        }
        events
    };
    for (name, period) in [
        ("-timed.state", None),
        ("-clocked.state", Some(seconds(1.0))),
    ] {
        let mut unbroken = watch(&spec, |options| {
            (options.lateness, options.max_age) = (seconds(2.0), Some(seconds(2.0)));
            options.period = period;
        });
        events(&mut unbroken, &rows[..40]);
        if std::env::var_os("MSTLO_ADD_SAVED").is_some()
            && std::fs::exists(format!("{stem}{name}")).is_ok_and(|it| !it)
        {
            std::fs::write(format!("{stem}{name}"), unbroken.save().unwrap()).unwrap();
        }
        let mut restored = Watch::restore(&read(name)).unwrap();
        let expected = events(&mut unbroken, &rows[40..]);
        assert!(expected.len() > 20);
        assert_eq!(events(&mut restored, &rows[40..]), expected);
        assert_eq!(restored.finish(), unbroken.finish());
    }
}

#[test]
fn damaged_state_is_refused() {
    let saved = pump().save().unwrap();
    for place in 0..saved.len() {
        let mut damaged = saved.clone();
        damaged[place] ^= 0x10;
        assert!(Watch::restore(&damaged).is_err() && Watch::restore(&saved[..place]).is_err());
    }
    let shared = pump().take_changes().unwrap().shared;
    let error = Watch::restore_parts(&shared, [[0_u8; 0]; 0]).unwrap_err();
    assert!(error.to_string().contains("should have 1 keys"), "{error}");
}

#[test]
fn only_keys_that_changed_are_written_and_their_state_stays_small() {
    let mut watch = watch("property p = x > previous(y) -> F[0, 5] x < 0;", |_| {});
    send(&mut watch, "other", 0.0, &[("x", 1.0), ("y", 0.0)]);
    send(&mut watch, "k", 0.0, &[("y", 0.0)]);
    assert_eq!(watch.take_changes().unwrap().keys.len(), 2);
    for time in 1..2000 {
        send(
            &mut watch,
            "k",
            time.into(),
            &[("x", f64::from(time % 3 - 1))],
        );
    }
    let changes = watch.take_changes().unwrap();
    let [(Some(key), Some(state))] = &changes.keys[..] else {
        panic!("{changes:?}");
    };
    assert!(key == "k" && state.len() < 1000, "{}", state.len());
}

#[test]
fn a_silent_key_with_nothing_due_is_seldom_looked_at() {
    for text in [
        "property p = x > 0 -> F[0, 1h] moving_mean(y, 1min) > 0;",
        "period 1us; property p = x > 0 -> F[0, 1h] y > 0;",
    ] {
        let mut watch = watch(text, |_| {});
        send(&mut watch, "k", 0.0, &[("x", 1.0), ("y", 0.0)]);
        let (mut looks, mut raised_at) = (0, Vec::new());
        for time in 1..10_000 {
            raised_at.extend(watch.advance(seconds(time.into())).iter().map(|_| time));
            looks += watch.take_changes().unwrap().keys.len();
        }
        assert!(looks < 10 && raised_at == [3600], "{looks} {raised_at:?}");
    }
}

#[test]
fn a_key_of_a_large_fleet_may_outgrow_its_bytes() {
    let mut watch = watch("property p = moving_mean(x, 1000) < 1000;", |_| {});
    for other in 0..130 {
        send(&mut watch, &other.to_string(), 0.0, &[]);
    }
    let mut events = Vec::new();
    for time in 0..2000 {
        let x = f64::from(time) + 1.0 / 3.0;
        for key in ["0", "129"] {
            events.extend(send(&mut watch, key, time.into(), &[("x", x)]));
        }
    }
    assert!(
        events.len() == 2 && events[0].start == events[1].start,
        "{events:?}"
    );
}
