//! Moving means and extremes of traces that span several tiles, against their definitions.

use mstlo::{DelayedQuantitative, Time, columns::End};
use mstlo_runtime::interpreter;
use mstlo_testkit::{Dice, lower, seeds};

use crate::oracle::{Table, evaluator};

const SECOND: i64 = 1_000_000_000;
const ROWS: usize = 3000;

/// Noise with plateaus and rare spikes. Uneven times have bursts, and gaps that swallow a window.
fn random_table(dice: &mut Dice, is_even: bool) -> Table {
    let (mut nanos, mut x) = (vec![0], vec![0.1]);
    while x.len() < ROWS {
        let (value, rows) = match dice.below(200) {
            0 => (dice.pick(&[1e300, -1e300, f64::INFINITY]), 1),
            1 | 2 => (0.1, dice.between(1, 80)),
            _ => (dice.between(-1 << 40, 1 << 40) as f64 / 1.1e6, 1),
        };
        for _ in 0..rows {
            let gap = match dice.below(50) {
                _ if is_even => SECOND,
                0 => 70 * SECOND,
                1..20 => dice.between(1, 1000),
                _ => dice.between(1, 2 * SECOND),
            };
            nanos.push(nanos[nanos.len() - 1] + gap);
            x.push(value);
        }
    }
    let columns = vec![x];
    Table { nanos, columns }
}

fn values(settings: &str, function: &str, width: i64, table: &Table) -> Vec<f64> {
    let text = format!("{settings} property p = {function}(x, {width}ns) > 0;");
    let evaluator = evaluator(&text, End::Open);
    let mut result = evaluator.robustness(&table.input(&evaluator)).unwrap();
    result.properties.remove(0).values
}

/// The values held in the `width` before a row, each with its nanoseconds.
fn held(table: &Table, row: usize, width: i64) -> Vec<(f64, i64)> {
    let start = table.nanos[row] - width;
    (0..row)
        .rev()
        .map(|k| (k, table.nanos[k + 1] - table.nanos[k].max(start)))
        .take_while(|&(_, nanos)| nanos > 0)
        .map(|(k, nanos)| (table.columns[0][k], nanos))
        .collect()
}

#[test]
fn a_mean_has_twelve_digits_forgets_spikes_and_keeps_a_constant() {
    let timings = [("period 1;", true), ("", true), ("", false)];
    for (seed, (settings, is_even)) in seeds(30).zip(timings.into_iter().cycle()) {
        let dice = &mut Dice::seeded(seed);
        let (table, seconds) = (random_table(dice, is_even), dice.between(1, 60));
        let x = &table.columns[0];
        let means = values(settings, "moving_mean", seconds * SECOND, &table);
        assert_eq!(means.len(), x.len());
        for (row, mean) in means.into_iter().enumerate() {
            let window = if settings.is_empty() && row > 0 {
                held(&table, row, seconds * SECOND)
            } else {
                let rows = x[..=row].iter().rev().take(seconds as usize);
                rows.map(|&x| (x, 1)).collect()
            };
            let total = window.iter().map(|it| it.1).sum::<i64>() as f64;
            let expected: f64 = window.iter().map(|&(x, n)| x * (n as f64 / total)).sum();
            let largest = window.iter().map(|it| it.0.abs()).fold(0.0, f64::max);
            let is_right = if window.iter().all(|it| it.0 == window[0].0) {
                mean == window[0].0
            } else if expected.is_infinite() {
                mean == expected
            } else {
                (mean - expected).abs() <= 1e-12 * largest
            };
            assert!(is_right, "seed {seed}, row {row}: {mean}, not {expected}");
        }
    }
}

#[test]
fn extremes_on_uneven_times_are_those_of_the_held_values() {
    for seed in seeds(10) {
        let dice = &mut Dice::seeded(seed);
        let (table, width) = (random_table(dice, false), dice.between(1, 60 * SECOND));
        let picks = [f64::min, f64::max];
        for (function, pick) in ["moving_min", "moving_max"].into_iter().zip(picks) {
            let extreme = |(row, &x): (usize, &f64)| {
                let earlier = held(&table, row, width).into_iter();
                earlier.map(|it| it.0).fold(x, pick)
            };
            let expected: Vec<f64> = table.columns[0].iter().enumerate().map(extreme).collect();
            let is_right = values("", function, width, &table) == expected;
            assert!(is_right, "seed {seed}, {function}");
        }
    }
}

#[test]
fn a_mean_is_rounded_as_a_monitor_rounds_it() {
    for (seed, settings) in seeds(6).zip(["period 1;", ""].into_iter().cycle()) {
        let mut table = random_table(&mut Dice::seeded(seed), !settings.is_empty());
        table.columns[0][..3].copy_from_slice(&[0.6, 0.7, 0.8]);
        let width = (3 + 7 * (seed as i64 / 2)) * SECOND;
        let dag = lower(&format!(
            "{settings} property p = moving_mean(x, {width}ns) > 0;"
        ));
        let mut monitor = interpreter::build::<DelayedQuantitative>(&dag, usize::MAX).unwrap();
        let mut verdicts = Vec::new();
        for (row, &time) in table.nanos.iter().enumerate() {
            (monitor.step(Time::from_nanos(time), &table.row(row), &[], &mut verdicts)).unwrap();
        }
        let means = values(settings, "moving_mean", width, &table);
        assert_eq!(means.len(), verdicts.len());
        let differs = means
            .iter()
            .zip(&verdicts)
            .position(|(&mean, it)| mean != it.value);
        assert_eq!(differs, None, "seed {seed}");
    }
}
