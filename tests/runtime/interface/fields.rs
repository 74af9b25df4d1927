//! Arrays, integers and families in generated monitors, and constants that a builder replaces.

use mstlo::{BuildError, PartialRows, Rows, prelude::*};
use mstlo_testkit::{Dice, seeds};

use crate::support::{INF, accepted, builder, monitor, secs};

spec!(
    extremes,
    EXTREMES = "signal few[3], many[1..=21];
        property spread = max(many) - min(many) < max(few);
        property sign_of_zero = atan2(min(many), -1) + atan2(max(few), -1) > 0;
        property some = max(many[1], many[2], many[3]) > min(few);"
);

stl! {
    mod pack {
        period 1s;
        number f32;
        signal cell[2], status: u32, trim[2]: i8;
        property cool for i in 0..2 = cell[i] + trim[i] < 4;
        property odd = bit(status, 0);
        property known = status == 16777217;
    }
}

#[test]
fn the_least_and_the_greatest_of_an_array_are_the_interpreters() {
    let mut generated = extremes::Monitor::<DelayedQuantitative>::new();
    let mut reference = monitor::<DelayedQuantitative>(EXTREMES);
    for seed in seeds(300) {
        let dice = &mut Dice::seeded(seed);
        let values: [f64; 24] = std::array::from_fn(|_| match dice.below(24) {
            0 => dice.pick(&[f64::NAN, INF, -INF, 9.0, -1.0]),
            1..4 => dice.between(1, 8) as f64,
            _ => dice.pick(&[0.0, -0.0]),
        });
        let (time, mut got) = (secs(seed as i64), Vec::new());
        let row = extremes::Row::from_array(values);
        let result = generated.step(time, row, |it| got.push((it.time, it.value)));
        let expected = reference.try_update_row(time, &values).map(accepted);
        let result = result.map(|()| got).map_err(|it| it.to_string());
        assert_eq!(result, expected.map_err(|it| it.to_string()), "{values:?}");
    }
}

#[test]
fn a_row_has_arrays_and_exact_integers() {
    use pack::Property::*;
    let row = pack::Row {
        cell: [3.0, 3.0],
        status: 16_777_217,
        trim: [-2, 2],
    };
    assert_eq!(
        pack::Row::try_from_array([3.0, 3.0, 16_777_217.0, -2.0, 2.0]),
        Ok(row)
    );
    for (status, trim, signal) in [
        (-1.0, 0.0, "status"),
        (0.5, 0.0, "status"),
        (0.0, 128.0, "trim.1"),
    ] {
        assert_eq!(
            pack::Row::try_from_array([0.0, 0.0, status, 0.0, trim]),
            Err(signal)
        );
    }
    let mut monitor = pack::Monitor::<DelayedQualitative, Rows, PartialRows>::new();
    let mut failed = Vec::new();
    let mut keep = |it: Verdict<bool, _>| failed.extend((!it.value).then_some(it.property));
    monitor.tick(row, &mut keep).unwrap();
    let next = pack::PartialRow {
        cell: [None, Some(1.0)],
        status: Some(16_777_216),
        ..Default::default()
    };
    monitor.tick_partial(next, &mut keep).unwrap();
    assert_eq!(failed, [Cool1, Odd, Known]);
    assert_eq!(Cool1.name(), "cool[1]");
}

#[test]
fn a_value_that_is_not_of_its_type_is_refused() {
    let text = "signal n: u8, x; property p = n > x;";
    let mut monitor = builder::<DelayedQuantitative>(text)
        .synchronization_strategy(Linear)
        .build()
        .unwrap();
    for bad in [-1.0, 0.5, 256.0, INF] {
        let (signal, time) = ("n".to_owned(), secs(0));
        let expected = Some(UpdateError::Step(StepError::NotAnInteger { signal, time }));
        assert_eq!(monitor.try_update(&step!("n", bad, 0s)).err(), expected);
        assert_eq!(monitor.try_update_row(time, &[bad, 0.0]).err(), expected);
        assert_eq!(
            monitor.update_partial_row(time, &[Some(bad), None]).error(),
            expected.as_ref()
        );
        let built = builder::<DelayedQuantitative>(text)
            .initial_value("n", bad)
            .build();
        assert!(matches!(built, Err(BuildError::InitialValue(_))));
    }
    let steps = steps! { "n": [(0.0, 0s), (1.0, 2s)], "x": [(0.0, 1s)] };
    assert_eq!(accepted(monitor.update_batch(steps)), [(secs(1), 0.0)]);
}

#[test]
fn the_builder_replaces_a_const() {
    let text = "const deadline = 2s; const top = 5; property p = F[0, deadline] x < top;";
    let builder = || builder::<DelayedQuantitative>(text);
    let replaced = builder()
        .constant("deadline", "1s")
        .constant("top", 3)
        .constant("top", 7.5);
    let mut monitor = replaced.build().unwrap();
    accepted(monitor.update_row(secs(0), &[1.0]));
    assert_eq!(accepted(monitor.advance(secs(1))), [(secs(0), 6.5)]);
    let error = builder().constant("dedline", "1s").build().unwrap_err();
    assert!(error.to_string().contains("deadline"), "{error}");
}

#[test]
fn an_age_counts_from_before_the_first_row_and_needs_no_value() {
    let mut monitor = monitor::<DelayedQuantitative>("age(gps) + age(x) < y");
    accepted(monitor.update_batch(steps![("x", 0.0, 0s), ("x", 0.0, 1s), ("y", 0.0, 4s)]));
    assert_eq!(accepted(monitor.advance(secs(4))), [(secs(4), -7.0)]);
}
