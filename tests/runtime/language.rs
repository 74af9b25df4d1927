//! Functions, guards and states, against values worked out by hand.

use mstlo::{BuildError, prelude::*};
use mstlo_testkit::Dice;

use crate::support::{INF, SECOND, accepted, builder, monitor, secs};

/// The margin at each row of `text`, a formula of horizon 0 or a spec. Times are in seconds.
fn margins(text: &str, rows: &[(f64, &[f64])]) -> Vec<f64> {
    let [fast, naive] = [Incremental, Naive].map(|algorithm| {
        let builder = builder::<DelayedQuantitative>(text).algorithm(algorithm);
        let mut monitor = builder.build().unwrap();
        let time = |seconds: f64| Time::from_nanos((seconds * 1e9).round() as i64);
        let margin = |&(t, row): &(f64, &[f64])| accepted(monitor.update_row(time(t), row))[0].1;
        rows.iter().map(margin).collect::<Vec<_>>()
    });
    assert_eq!(fast, naive, "{text}");
    fast
}

/// The value of a number expression in `x`, at each row.
fn values(settings: &str, number: &str, rows: &[(f64, f64)]) -> Vec<f64> {
    let rows = rows.iter().map(|(t, x)| (*t, std::slice::from_ref(x)));
    let text = format!("{settings} property p = {number} > 0;");
    margins(&text, &rows.collect::<Vec<_>>())
}

fn refusal<S: Semantics>(monitor: &mut StlMonitor<S>, second: i64, row: &[f64]) -> String {
    let output = monitor.update_row(secs(second), row);
    output.error().expect("a refusal").to_string()
}

#[test]
fn functions_of_one_row() {
    for (number, x, expected) in [
        ("x % 3", -1.0, 2.0),
        ("x % -3", 1.0, -2.0),
        ("-x^2", 3.0, -9.0),
        ("x^3^2", 2.0, 512.0),
        ("x^-1", 4.0, 0.25),
        ("round(x)", -2.5, -3.0),
        ("round(x)", 0.499_999_999_999_999_94, 0.0),
        ("sign(x)", 0.0, 0.0),
        ("floor(x) + ceil(x)", -0.5, -1.0),
        ("hypot(x, 4)", 3.0, 5.0),
        ("log10(x)", 1_000.0, 3.0),
        ("bit(x, 1) + 2 * bit(x, 2)", 6.0, 3.0),
        ("if(x > 0, sqrt(x), 7)", -1.0, 7.0),
    ] {
        assert_eq!(values("", number, &[(0.0, x)]), [expected], "{number}");
    }
}

#[test]
fn functions_of_the_past_between_uneven_rows() {
    let rows = [(0.0, 4.0), (1.0, 0.0), (1.5, 8.0), (3.0, 2.0), (9.0, 6.0)];
    for (number, expected) in [
        ("previous(x)", [4.0, 4.0, 0.0, 8.0, 2.0]),
        ("ago(x, 2s)", [4.0, 4.0, 4.0, 0.0, 2.0]),
        ("rate(x, 2s)", [0.0, -2.0, 2.0, 1.0, 2.0]),
        ("moving_min(x, 2s)", [4.0, 0.0, 0.0, 0.0, 2.0]),
        ("moving_max(x, 2s)", [4.0, 4.0, 8.0, 8.0, 6.0]),
        ("moving_mean(x, 2s)", [4.0, 4.0, 4.0 / 1.5, 6.0, 2.0]),
        ("duration(x > 3, 2s)", [0.0, 1.0, 1.0, 1.5, 0.0]),
        ("count(x > 3, 2s)", [0.0, 0.0, 1.0, 1.0, 1.0]),
    ] {
        for settings in ["", "min_gap 500ms;"] {
            assert_eq!(values(settings, number, &rows), expected, "{number}");
        }
    }
}

#[test]
fn a_clocked_mean_and_duration_include_their_own_row() {
    let rows = [(0.0, 4.0), (1.0, 0.0), (2.0, 8.0), (3.0, 8.0)];
    for settings in ["period 1;", "period 1; realtime;", "period 1; number f32;"] {
        let values = |number| values(settings, number, &rows);
        assert_eq!(values("moving_mean(x, 2s)"), [4.0, 2.0, 4.0, 8.0]);
        assert_eq!(values("duration(x > 3, 2s)"), [1.0, 1.0, 1.0, 2.0]);
    }
}

#[test]
fn a_mean_forgets_what_left_its_window_and_keeps_a_constant() {
    for settings in ["", "period 1;", "period 1; realtime;"] {
        for spike in [1e300, INF] {
            let row = |k: i32| (f64::from(k), if k == 3 { spike } else { 0.1 });
            let rows: Vec<_> = (0..40).map(row).collect();
            let text = format!("{settings} property p = moving_mean(x, 7s) > 0;");
            let mut monitor = monitor::<DelayedQuantitative>(&text);
            let mean = |&(t, x)| accepted(monitor.update_row(secs(t as i64), &[x]))[0].1;
            let means: Vec<f64> = rows.iter().map(mean).collect();
            assert!(means[5] > 1e298, "{settings}");
            assert_eq!(means[11..], [0.1; 29], "{settings}");
        }
    }
}

#[test]
fn means_agree_with_the_reference_to_twelve_digits() {
    for (seed, settings) in (0..30).zip(["", "period 1;", "min_gap 1;"].repeat(10)) {
        let mut dice = Dice::seeded(seed);
        let width = dice.between(1, 30);
        let text = format!("{settings} property p = moving_mean(x, {width}s) > 0;");
        let build = |algorithm| builder::<DelayedQuantitative>(&text).algorithm(algorithm);
        let [mut fast, mut naive] = [Incremental, Naive].map(|it| build(it).build().unwrap());
        let mut nanos = 0;
        for _ in 0..150 {
            let jitter = dice.between(0, 2 * SECOND);
            nanos += SECOND + if settings == "period 1;" { 0 } else { jitter };
            let row = [dice.between(-1 << 40, 1 << 40) as f64 / 1.1e6];
            let [got, expected] = [&mut fast, &mut naive]
                .map(|monitor| accepted(monitor.update_row(Time::from_nanos(nanos), &row))[0].1);
            assert!((got - expected).abs() < 1e-6, "{text}: {got}, {expected}");
        }
    }
}

#[test]
fn a_guard_hides_an_undefined_comparison() {
    let rows: [(f64, &[f64]); 3] = [(0.0, &[1.0, 5.0]), (1.0, &[0.0, 0.0]), (2.0, &[1.0, 1.0])];
    let text = "signal v, gap; property p = v > 0 -> gap / v > 2;";
    assert_eq!(margins(text, &rows), [3.0, 0.0, -1.0]);
    let mut holds = monitor::<DelayedQualitative>(text);
    let verdict = |&(t, row): &(f64, _)| accepted(holds.update_row(secs(t as i64), row))[0].1;
    assert_eq!(rows.each_ref().map(verdict), [true, true, false]);

    assert_eq!(margins("sqrt(x) > 1 && x >= 0", &[(0.0, &[-4.0])]), [-4.0]);
    assert_eq!(margins("0 <= x < sqrt(x)", &[(0.0, &[-4.0])]), [-4.0]);
}

#[test]
fn an_undefined_comparison_with_no_guard_is_refused() {
    for text in [
        "x < 0 -> sqrt(x) > 1",
        "x >= 0 -> G[0, 0] sqrt(x) > 1",
        "let big = sqrt(x) > 1; property a = x < 0 || big; property b = big;",
        "if(sqrt(x) > 1, 1, 0) > 0",
    ] {
        let message = refusal(&mut monitor::<EagerQualitative>(text), 0, &[-1.0]);
        assert!(
            message.contains("NaN") && message.contains("guard"),
            "{message}"
        );
    }
}

#[test]
fn a_refused_row_is_not_remembered() {
    let mut monitor = monitor::<DelayedQuantitative>("x < 0 || previous(sqrt(x)) > 0");
    accepted(monitor.update_row(secs(0), &[9.0]));
    let message = refusal(&mut monitor, 1, &[-1.0]);
    assert!(
        message.contains("operand of `previous(sqrt(x))`"),
        "{message}"
    );
    refusal(&mut monitor, 0, &[25.0]);
    assert_eq!(
        accepted(monitor.update_row(secs(1), &[1.0])),
        [(secs(1), 3.0)]
    );
}

const MODES: &str = "enum Mode { Idle, Auto, Manual = 7 }; signal mode: Mode, door: bool, gear;
    property p = mode == Manual && !door && gear != 'R';";

#[test]
fn states_are_sent_by_their_codes() {
    let mut monitor = monitor::<DelayedQuantitative>(MODES);
    let row = |names: [&str; 3]| {
        let signals = monitor.signals().iter().zip(names);
        Vec::from_iter(signals.map(|(signal, name)| monitor.code(signal, name).unwrap()))
    };
    let rows = [
        ["MANUAL", "false", "D"],
        ["Manual", "False", "R"],
        ["auto", "false", "r"],
    ]
    .map(row);
    assert_eq!(rows[0], [7.0, 0.0, 0.0]);
    for ((second, row), margin) in (0..).zip(rows).zip([INF, -INF, -INF]) {
        assert_eq!(
            accepted(monitor.update_row(secs(second), &row))[0].1,
            margin
        );
    }
    assert_eq!(
        monitor.code("mode", "Atuo").unwrap_err().to_string(),
        "signal `mode` has no state `Atuo`; did you mean `Auto`?"
    );
}

#[test]
fn a_number_that_is_no_state_is_refused() {
    for algorithm in [Incremental, Naive] {
        let builder = builder::<Rosi>(MODES).algorithm(algorithm);
        let mut monitor = builder.clone().build().unwrap();
        assert!(refusal(&mut monitor, 0, &[2.0, 0.0, 0.0]).contains("`mode`"));
        assert!(refusal(&mut monitor, 0, &[1.0, 0.5, 0.0]).contains("`door`"));
        assert!(monitor.try_update(&step!("mode", 3.0, 0s)).is_err());
        let built = builder.initial_value("mode", 3.0).build();
        assert!(matches!(built, Err(BuildError::InitialValue(_))));
    }
}

#[test]
fn states_are_never_interpolated() {
    let text = "enum Mode { Idle, Auto, Manual }; signal mode: Mode, x;
        property p = mode != Auto && x > 0;";
    let builder = builder::<DelayedQualitative>(text);
    let builder = builder.synchronization_strategy(SynchronizationStrategy::Linear);
    let samples = steps! {
        "mode": [(0.0, 0s), (2.0, 2s)],
        "x": [(1.0, 0s), (1.0, 1s), (1.0, 2s)]
    };
    let verdicts = accepted(builder.build().unwrap().update_batch(samples));
    assert_eq!(verdicts, [0, 1, 2].map(|second| (secs(second), true)));
}

#[test]
fn lookup_is_straight_between_its_points_and_level_outside() {
    let inputs = [-INF, -5.0, 0.0, 12.5, 25.0, 42.5, 60.0, 1e300, INF];
    let rows: Vec<(f64, f64)> = (0..).map(f64::from).zip(inputs).collect();
    let found = values("", "lookup(x, 0: 10, 25: 40, 60: 15)", &rows);
    assert_eq!(
        found,
        [10.0, 10.0, 10.0, 25.0, 40.0, 27.5, 15.0, 15.0, 15.0]
    );
}

#[test]
fn integer_signals_are_exact_under_f32() {
    const BIG: i64 = (1 << 24) + 1;
    type Row = [i64; 3];
    type Test = fn(Row, Row) -> bool;
    let tests: [(&str, Test); 10] = [
        ("bit(a, 0)", |[a, ..], _| a & 1 == 1),
        ("bit(a, 16) xor bit(b, 40)", |[a, b, _], _| {
            (a >> 16 ^ b >> 40) & 1 == 1
        }),
        ("bit(b, n)", |[_, b, n], _| b >> n & 1 == 1),
        ("a in {16777217, 2^32 - 1}", |[a, ..], _| {
            a == BIG || a == (1 << 32) - 1
        }),
        ("-16777217 < b <= 16777216", |[_, b, _], _| {
            -BIG < b && b < BIG
        }),
        ("a > b", |[a, b, _], _| a > b),
        ("a != b", |[a, b, _], _| a != b),
        ("changed(a)", |[a, ..], [before, ..]| a != before),
        ("previous(b) < b", |[_, b, _], [_, before, _]| before < b),
        (
            "ago(a, 1s) == held(a, true, inf)",
            |[a, ..], [before, ..]| a == before,
        ),
    ];
    let dice = &mut Dice::seeded(1);
    let mut near = |centres: &[i64]| dice.pick(centres) + dice.pick(&[-1, 0]);
    let rows: Vec<Row> = (0..200)
        .map(|row| {
            [
                near(&[1, BIG, (1 << 31) - 1, (1 << 32) - 1]),
                near(&[0, BIG, 1 - BIG, (1 << 31) - 1]),
                row % 33,
            ]
        })
        .collect();
    for (formula, test) in tests {
        let text =
            format!("period 1s; number f32; signal a: u32, b: i32, n: u8; property p = {formula};");
        for algorithm in [Incremental, Naive] {
            let mut monitor = builder::<DelayedQualitative>(&text)
                .algorithm(algorithm)
                .build()
                .unwrap();
            for (index, &row) in rows.iter().enumerate() {
                let found =
                    accepted(monitor.update_row(secs(index as i64), &row.map(|it| it as f64)));
                assert_eq!(
                    found[0].1,
                    test(row, rows[index.saturating_sub(1)]),
                    "{formula} on {row:?}"
                );
            }
        }
    }
}

#[test]
fn a_value_that_is_not_of_its_integer_type_is_refused() {
    let mut monitor = monitor::<DelayedQualitative>("signal gear: u8; property p = gear < 7;");
    for value in [-1.0, 0.5, 256.0, INF] {
        assert!(refusal(&mut monitor, 0, &[value]).contains("`gear`"));
    }
}

#[test]
fn a_state_can_be_held_and_given_a_first_value() {
    let rows: [(f64, &[f64]); 3] = [(0.0, &[1.0, 0.0]), (1.0, &[0.0, 1.0]), (2.0, &[1.0, 0.0])];
    for (formula, expected) in [
        ("previous(m, Off) == Off", [INF, -INF, -INF]),
        ("held(m, go, Off) == Idle", [-INF, INF, INF]),
        ("previous(go, true) == true", [INF, -INF, INF]),
    ] {
        let text = format!(
            "enum Mode {{ Idle, Auto, Off }}; signal m: Mode, go: bool; property p = {formula};"
        );
        assert_eq!(margins(&text, &rows), expected, "{formula}");
    }
}
