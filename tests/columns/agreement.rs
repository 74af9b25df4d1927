//! Seeded specs and traces, against the naive reference.

use mstlo::{
    Spec, StlMonitor, Time,
    columns::{End, InstructionSet},
};
use mstlo_spec::dag::{Dag, Timing};
use mstlo_testkit::{Dice, Input, SpecShape, TraceShape, random_inputs, random_spec_from, seeds};

use crate::oracle::{Table, assert_agrees, evaluator};

const ENDS: [End; 2] = [End::Open, End::Truncate];

fn random_table(dag: &Dag, dice: &mut Dice, rows: i64, extremes: bool) -> Table {
    let shape = TraceShape {
        rows,
        extremes,
        own_times: !extremes,
        interruptions: false,
    };
    let mut table = Table {
        nanos: Vec::new(),
        columns: vec![Vec::new(); dag.signals.len()],
    };
    for input in random_inputs(dag, dice, shape) {
        let Input::Row { time, signals, .. } = input else {
            continue;
        };
        // A row with NaN comes again, mended. Keep the first, and NaN only where it is read.
        let unread_nan = (dag.signals.iter().zip(&signals)).any(|(s, x)| !s.used && x.is_nan());
        if table.nanos.last() != Some(&time.as_nanos()) && !unread_nan {
            table.nanos.push(time.as_nanos());
            for (column, value) in table.columns.iter_mut().zip(signals) {
                column.push(value);
            }
        }
    }
    table
}

fn assert_random_specs_agree(count: u64, shape: SpecShape, rows: i64, extremes: bool) {
    let mut taken = 0;
    for seed in seeds(count) {
        let dice = &mut Dice::seeded(seed);
        let text = format!("// seed {seed}\n{}", random_spec_from(dice, shape));
        let table = random_table(evaluator(&text, End::Open).dag(), dice, rows, extremes);
        taken += u64::from(assert_agrees(&text, ENDS[seed as usize % 2], &table));
    }
    assert!(taken > seeds(count).end / 2, "too many traces were refused");
}

#[test]
fn short_traces() {
    assert_random_specs_agree(800, SpecShape::default(), 140, false);
}

#[test]
fn infinities_and_nan() {
    assert_random_specs_agree(400, SpecShape::default(), 80, true);
}

#[test]
fn traces_of_several_tiles() {
    let shape = SpecShape {
        unbounded_future: false,
        properties: 1,
        depth: 3,
        ..SpecShape::default()
    };
    assert_random_specs_agree(24, shape, 3_500, false);
}

/// Whether the rows' values alone give the timed result depends on the formula and on the end.
#[test]
fn evenly_spaced_times() {
    let shape = SpecShape {
        timing: Some(mstlo_testkit::Timing::Timed),
        properties: 1,
        depth: 3,
        ..SpecShape::default()
    };
    for seed in seeds(1_000) {
        let dice = &mut Dice::seeded(seed);
        let text = random_spec_from(dice, shape);
        let dag = evaluator(&text, End::Open).dag().clone();
        let mut table = random_table(&dag, dice, 16, false);
        let spacing = widest_spacing(&dag);
        table.nanos = (0..table.nanos.len() as i64).map(|k| k * spacing).collect();
        for end in ENDS {
            assert_agrees(&text, end, &table);
        }
    }
}

/// The greatest common divisor of the bounds.
fn widest_spacing(dag: &Dag) -> i64 {
    assert!(matches!(dag.timing, Timing::Timed { .. }));
    let bounds = dag.nodes.iter().filter_map(|node| node.bounds());
    let divisor = |mut a: i64, mut b: i64| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    let ends = bounds.flat_map(|bounds| [bounds.start, bounds.end.unwrap_or(0)]);
    ends.fold(0, divisor).max(1)
}

fn noisy_table(dice: &mut Dice, rows: usize, longest_gap: i64) -> Table {
    // `y` is seldom positive, so that a wide Boolean window is not constant.
    let mut column = |low, high| -> Vec<f64> {
        let values = (0..rows).map(|_| dice.between(low, high) as f64);
        values.collect()
    };
    let columns = vec![column(-10, 1_000), column(-1_000, 10)];
    let mut now = 0;
    let next_time = |_| {
        now += dice.between(1, longest_gap) * 1_000_000_000;
        now
    };
    let nanos = (0..rows).map(next_time).collect();
    Table { nanos, columns }
}

/// Widths around the lengths of vectors, words and blocks, in traces around those lengths too.
#[test]
fn wide_windows() {
    let dice = &mut Dice::seeded(0);
    for width in (1..=34).chain([63, 64, 65, 127, 128, 129, 200]) {
        let a = dice.pick(&[0, 0, 1, 63, 64, 70]);
        let window = format!("[{a}, {}]", a + width - 1);
        let text = format!(
            "period 1s; signal x, y;
            property g = G{window} x > 0; property f = F{window} y > 0;
            property h = H{window} x > 0; property o = O{window} y > 0;
            property u = x > 0 U{window} y > 0; property s = x > 0 S{window} y > 0;"
        );
        for rows in [width, a + width + 1, 256, dice.between(200, 400)] {
            let table = noisy_table(dice, rows as usize, 1);
            assert!(assert_agrees(&text, End::Truncate, &table));
        }
    }
}

#[test]
fn windows_across_the_edges_of_tiles() {
    let formulas = "signal x, y;
        property ahead = G[3, 40] (x < 500 -> (x > 0 U[2, 30] y > -100));
        property behind = H[3, 40] (x < 500 -> (x > 0 S[2, 30] y > -100));
        property both = F[0, 20] H[5, 25] x > 50;";
    let dice = &mut Dice::seeded(0);
    for (timing, longest_gap) in [("period 1s;", 1), ("", 7)] {
        let table = noisy_table(dice, 2_700, longest_gap);
        for end in ENDS {
            assert!(assert_agrees(&format!("{timing}{formulas}"), end, &table));
        }
    }
}

#[test]
fn truncation_takes_nested_unbounded_operators() {
    let formulas = "signal x, y;
        property response = G (x < 100 -> F (y > 0));
        property settles = F[0, 9] G[2, inf] (x > 0 U[3, inf] y > -200);
        property mixed = H (F (y > 0) || (G (x > 20)) S (O (y > -50)));";
    let dice = &mut Dice::seeded(0);
    for (timing, longest_gap) in [("period 1s;", 1), ("", 1), ("", 4)] {
        for rows in [0, 1, 2, 64, 150] {
            let table = noisy_table(dice, rows, longest_gap);
            let text = format!("{timing}{formulas}");
            assert!(assert_agrees(&text, End::Truncate, &table));
        }
    }
}

#[test]
fn the_longest_trace_that_time_can_hold() {
    let text = "signal x, y; property p = G (F[1, 2] x > 0 || H[1, inf] (x > 0 U y > 0));";
    let mut table = noisy_table(&mut Dice::seeded(0), 3, 1);
    table.nanos = vec![i64::MIN + 1, i64::MIN / 2, -10_000_000_000];
    assert!(assert_agrees(text, End::Truncate, &table));
    table.nanos[2] = i64::MAX;
    assert!(!assert_agrees(text, End::Truncate, &table));
}

#[test]
fn the_papers_formulas_equal_streaming() {
    let formulas = "signal x, y;
        property phi2 = G[0, 1000] (x > 900 -> F[0, 100] y > 0);
        property phi3 = x > -9 U[0, 1000] y > 9;
        property phig = G[0, 1000] x + y > -950;";
    for (timing, longest_gap) in [("period 1s;", 1), ("", 3)] {
        let text = format!("{timing}{formulas}");
        let table = noisy_table(&mut Dice::seeded(0), 20_000, longest_gap);
        let spec = Spec::parse(&text).unwrap();
        let mut monitor = StlMonitor::builder().spec(spec).build().unwrap();
        let mut streamed = vec![Vec::new(); 3];
        for (row, &time) in table.nanos.iter().enumerate() {
            let output = monitor.update_row(Time::from_nanos(time), &table.row(row));
            for verdict in output.verdicts() {
                streamed[verdict.property].push(verdict.value);
            }
        }
        for set in InstructionSet::available() {
            let evaluator = evaluator(&text, End::Open).with_instruction_set(set);
            let result = evaluator.robustness(&table.input(&evaluator)).unwrap();
            for (series, streamed) in result.properties.iter().zip(&streamed) {
                assert!(series.values == *streamed, "{} in {text}", series.name);
            }
        }
    }
}
