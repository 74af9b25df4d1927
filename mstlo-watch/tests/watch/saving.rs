//! A watch that is saved and restored gives the events of one that never stopped.

use std::collections::BTreeMap;

use mstlo_testkit::{Dice, seeds};
use mstlo_watch::{Event, Spec, Time, Watch};

use crate::{agreement, ids, seconds, send, watch};

/// Each function that a journal has a rule for.
const FUNCTIONS: &str = "
    property rises = x > previous(x) || previous(y + z, 9) > 1;
    property fresh = age(y) < 3ns || sampled(z) || O[0, 2ns] changed(x);
    property slow = F[0, 4ns] (moving_max(x, 6ns) > ago(y, 3ns) && count(changed(z), 5ns) < 2);";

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
        let mut unbroken = watch(&fleet.text, |options| {
            options.lateness = span(dice.pick(&[0, 3]));
            options.max_age = dice.pick(&[None, Some(span(5))]);
            options.max_jump = dice.pick(&[None, None, Some(span(3))]);
            options.forget_after = dice.pick(&[None, None, None, Some(span(3))]);
        });
        if unbroken.save().is_err() {
            continue;
        }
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

#[test]
fn the_first_format_opens() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/watch/version-1.state");
    let mut watch = Watch::restore(&std::fs::read(path).unwrap()).unwrap();
    let expected = [
        "pump/cool/cleared/0 to 2.5s",
        "pump/answered/raised/1",
        "pump/answered/cleared/1 to 2.5s",
    ];
    assert_eq!(ids(watch.advance(seconds(9.0))), expected);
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
fn a_property_that_remembers_for_ever_is_refused_at_once() {
    for formula in [
        "H (x > 0)",
        "time_since(x > 0) < 2",
        "x > 0 -> F (y > 0)",
        "F (x > 0)",
    ] {
        let spec = Spec::parse(&format!("property p = {formula};")).unwrap();
        let error = Watch::new(&spec, &Default::default())
            .unwrap()
            .save()
            .unwrap_err();
        assert!(
            error.to_string().starts_with("`p` cannot be saved"),
            "{error}"
        );
    }
}
