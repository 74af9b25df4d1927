//! The rows and ticks that a watch keeps from its engines change no event.

use std::collections::HashMap;

use mstlo_testkit::{Dice, seeds};
use mstlo_watch::{Event, Options, Time, Watch};

use crate::agreement::{Fleet, fleet, send};

/// A fleet whose signals seldom change, and whose keys are sometimes silent for long.
fn steady_fleet(seed: u64, dice: &mut Dice) -> Fleet {
    let mut fleet = fleet(seed, None);
    let (mut held, mut messages, mut time) = (HashMap::new(), Vec::new(), 0);
    for message in fleet.messages.iter().cycle().take(150) {
        time += dice.pick(&[0, 1, 1, 1, 1, 2, 3, 90]) * fleet.unit;
        let mut message = message.clone();
        for (signal, cell) in &mut message.samples {
            let held = held.entry((message.key, signal.clone()));
            let held = held.or_insert_with(|| cell.clone());
            match dice.one_in(6) {
                true => held.clone_from(cell),
                false => cell.clone_from(held),
            }
        }
        message.time = time;
        messages.push(message);
    }
    fleet.messages = messages;
    fleet
}

fn options(fleet: &Fleet, dice: &mut Dice) -> Options {
    let mut options = Options::default();
    options.lateness = Time::from_nanos(dice.pick(&[0, 2]) * fleet.unit);
    options.max_age = dice.pick(&[None, Some(Time::from_nanos(47 * fleet.unit))]);
    options
}

#[test]
fn a_key_among_many_has_the_events_of_one_among_few() {
    let mut events_seen = 0;
    for seed in seeds(96) {
        let dice = &mut Dice::seeded(!seed);
        let fleet = steady_fleet(seed, dice);
        let options = options(&fleet, dice);
        let (Some(mut few), Some(mut many)) =
            (fleet.watch(&options, false), fleet.watch(&options, true))
        else {
            continue;
        };
        for message in &fleet.messages {
            let (expected, mut got) = (send(&mut few, message), Vec::new());
            many.for_each(
                &[message],
                |it| Some(it.key),
                |watch, it| got = send(watch, it),
            );
            assert_eq!(got, expected, "seed {seed}\n{}", fleet.text);
            events_seen += got.len();
            if dice.one_in(100) {
                many = Watch::restore(&many.save().unwrap()).unwrap();
            }
        }
    }
    assert!(events_seen > 1000, "{events_seen}");
}

#[test]
fn with_a_period_a_silence_has_the_events_of_its_ticks() {
    let mut events_seen = 0;
    for seed in seeds(96) {
        let dice = &mut Dice::seeded(!seed);
        let fleet = steady_fleet(seed, dice);
        let watch = fleet.watch(&options(&fleet, dice), seed.is_multiple_of(4));
        let Some(mut silent) = watch.filter(|_| fleet.text.contains("period")) else {
            continue;
        };
        let (mut ticking, mut newest) = (silent.clone(), HashMap::new());
        for message in &fleet.messages {
            let since = newest.insert(message.key, message.time);
            let ticks = (since.unwrap_or(message.time)..message.time).step_by(fleet.unit as usize);
            let empty = |tick| ticking.update(Some(message.key), Time::from_nanos(tick), []);
            let mut expected: Vec<Event> = ticks.flat_map(empty).collect();
            expected.extend(send(&mut ticking, message));
            let got = send(&mut silent, message);
            assert_eq!(got, expected, "seed {seed}\n{}", fleet.text);
            events_seen += got.len();
        }
    }
    assert!(events_seen > 300, "{events_seen}");
}
