//! The interpreter's blocks of rows, and what a generated monitor's `tick_block` refuses.

use mstlo::{BlockError, PartialRows, Rows, SizedBlock, prelude::*};
use mstlo_runtime::{
    fast_paths::FastPaths,
    interpreter::{build, build_using},
};
use mstlo_testkit::{
    Dice, Input, SpecShape, Timing, TraceShape, assert_blocks_agree, check_case_in_blocks, corpus,
    lower, random_inputs, random_spec_from, random_spec_with_past, seeds,
};

#[test]
fn the_corpus_passes_in_blocks() {
    fn check<S: Semantics>(case: &corpus::Case) {
        let dag = case.dag();
        let mut engine = build::<S>(&dag, usize::MAX).unwrap();
        check_case_in_blocks::<S>(case, &mut *engine, (&dag, 0));
    }
    for case in corpus::all_cases().iter().filter(|it| it.period.is_some()) {
        check::<DelayedQuantitative>(case);
        check::<DelayedQualitative>(case);
    }
}

fn random_spec(dice: &mut Dice, timing: Option<Timing>) -> String {
    let shape = SpecShape {
        timing,
        ..SpecShape::default()
    };
    match dice.one_in(5) {
        true => random_spec_with_past(dice, shape),
        false => random_spec_from(dice, shape),
    }
}

#[test]
fn blocks_of_any_size_agree_with_the_naive_reference() {
    fn check<S: Semantics>(text: &str, inputs: &[Input], dice: &mut Dice) -> usize {
        let dag = lower(text);
        let paths = dice.pick(&[FastPaths::default(), FastPaths::default(), FastPaths::NONE]);
        let mut engine = build_using::<S, Rows>(&dag, usize::MAX, None, paths).unwrap();
        assert_blocks_agree::<S>(text, &dag, &mut *engine, inputs, dice)
    }
    let mut in_blocks = 0;
    for seed in seeds(300) {
        let dice = &mut Dice::seeded(seed);
        let timing = dice.pick(&[Timing::Clocked, Timing::Realtime]);
        let text = random_spec(dice, Some(timing));
        let shape = match seed % 30 {
            0 => TraceShape {
                rows: 700,
                extremes: false,
                interruptions: false,
                own_times: true,
            },
            _ => TraceShape::default(),
        };
        let inputs = random_inputs(&lower(&text), dice, shape);
        in_blocks += check::<DelayedQuantitative>(&text, &inputs, dice);
        in_blocks += check::<DelayedQualitative>(&text, &inputs, dice);
        if seed % 3 == 0 {
            in_blocks += check::<Rosi>(&text, &inputs, dice);
        }
    }
    assert!(in_blocks > 5000, "{in_blocks}");
}

fn monitor<S: Semantics>(text: &str) -> StlMonitor<S> {
    let builder = StlMonitor::builder().spec(Spec::parse(text).unwrap());
    builder.semantics(S::default()).build().unwrap()
}

/// Samples, partial rows variables, and saving and restoring come between the blocks.
fn columns_act_like_rows<S: Semantics>(text: &str, inputs: &[Input], dice: &mut Dice) {
    let (mut by_rows, mut by_columns) = (monitor::<S>(text), monitor::<S>(text));
    let (signals, dag) = (by_rows.signals().to_vec(), lower(text));
    let mut rest = Vec::new();
    for input in inputs {
        if let Input::Row { time, signals, .. } = input {
            rest.push((time.as_nanos(), &signals[..]));
        }
    }
    let mut rest = &rest[..];
    while let [(nanos, row), later @ ..] = rest {
        let (time, kind) = (Time::from_nanos(*nanos), dice.below(8));
        if kind < 3 {
            let [expected, got] = [&mut by_rows, &mut by_columns].map(|monitor| {
                if let (0, Some(param)) = (kind, dag.params.first()) {
                    monitor
                        .set_variable(&param.name, later.len() as f64 % 3.0)
                        .unwrap();
                }
                let output = match signals.first() {
                    Some(signal) if kind == 1 => monitor.update(&Step::new(signal, row[0], time)),
                    _ => monitor.update_partial_row(time, &vec![None; row.len()]),
                };
                (output.finals().to_vec(), output.errors().to_vec())
            });
            assert_eq!(got, expected, "{text}");
            rest = later;
            continue;
        }
        let block = &rest[..rest.len().min(dice.between(0, 30) as usize)];
        let (mut taken, mut expected, mut errors) = (0, Vec::new(), Vec::new());
        for &(nanos, row) in block {
            let output = by_rows.update_row(Time::from_nanos(nanos), row);
            expected.extend_from_slice(output.finals());
            errors.extend_from_slice(output.errors());
            if errors
                .iter()
                .any(|it| !matches!(it, UpdateError::RowDropped(_)))
            {
                break;
            }
            taken += 1;
        }
        let column = |signal| Vec::from_iter(block.iter().map(|row| row.1[signal]));
        let columns: Vec<Vec<f64>> = (0..signals.len()).map(column).collect();
        let nanos = Vec::from_iter(block.iter().map(|row| row.0));
        let output = by_columns.update_columns(
            Some(&nanos),
            &Vec::from_iter(columns.iter().map(Vec::as_slice)),
        );
        assert_eq!(
            (output.rows(), output.errors()),
            (taken, &errors[..]),
            "{text}"
        );
        assert_eq!(output.refusal().is_some(), taken < block.len());
        for property in 0..dag.properties.len() {
            let own = expected.iter().filter(|it| it.property == property);
            let (nanos, values): (Vec<_>, Vec<_>) =
                own.map(|it| (it.time.as_nanos(), it.value)).unzip();
            assert_eq!(
                (output.nanos(property), output.values(property)),
                (&nanos[..], &values[..]),
                "{text}"
            );
        }
        assert_eq!(by_columns.frontier(), by_rows.frontier());
        if dice.one_in(4) {
            by_columns = StlMonitor::restore(&by_columns.save().unwrap()).unwrap();
        }
        rest = &rest[block.len().min(taken + 1)..];
    }
    assert_eq!(by_columns.refusals(), by_rows.refusals());
    assert_eq!(
        by_columns.finish().finals(),
        by_rows.finish().finals(),
        "{text}"
    );
}

#[test]
fn update_columns_gives_what_update_row_gives() {
    for seed in seeds(240) {
        let dice = &mut Dice::seeded(seed);
        let text = random_spec(dice, (seed % 3 > 0).then_some(Timing::Clocked));
        let inputs = random_inputs(&lower(&text), dice, TraceShape::default());
        match seed % 8 {
            0 => columns_act_like_rows::<Rosi>(&text, &inputs, dice),
            1 => columns_act_like_rows::<EagerQualitative>(&text, &inputs, dice),
            2..5 => columns_act_like_rows::<DelayedQualitative>(&text, &inputs, dice),
            _ => columns_act_like_rows::<DelayedQuantitative>(&text, &inputs, dice),
        }
    }
}

#[test]
fn rows_without_times_come_a_period_apart() {
    let mut monitor = monitor::<DelayedQuantitative>("period 10ns; property p = F[0, 20ns] x > 0;");
    let output = monitor.update_columns(None, &[&[1.0, 5.0, 2.0, 3.0]]);
    assert_eq!(
        (output.nanos(0), output.values(0)),
        (&[0, 10][..], &[5.0, 5.0][..])
    );
    monitor.update_row(Time::from_nanos(42), &[0.0]);
    let output = monitor.update_columns(None, &[&[1.0, 2.0, 0.0, f64::NAN, 1.0]]);
    assert_eq!(
        (output.nanos(0), output.values(0)),
        (&[30, 42, 52][..], &[3.0, 2.0, 2.0][..])
    );
    assert_eq!(output.rows(), 3);
    assert_eq!(
        output.refusal().unwrap().to_string(),
        "signal `x` is NaN at t=0.000000082s"
    );

    monitor.reset();
    monitor.update_row(Time::from_nanos(i64::MAX - 25), &[0.0]);
    let output = monitor.update_columns(None, &[&[1.0; 4]]);
    assert_eq!(output.rows(), 2);
    assert!(matches!(
        output.refusal(),
        Some(UpdateError::Step(StepError::TimeOverflow { .. }))
    ));
}

#[test]
fn even_blocks_mixed_with_late_rows_report_each_rows_own_time() {
    let text = "period 8ns; property now = x > 0; property soon = F[0, 24ns] x > 0;
        property same = G[0, 24ns] x > 0; property late = F[0, 160ns] x > 0;";
    for seed in seeds(40) {
        let dice = &mut Dice::seeded(seed);
        let [mut by_rows, mut by_columns] = [text; 2].map(monitor::<DelayedQuantitative>);
        for _ in 0..40 {
            let (longest, has_times) = (dice.pick(&[2, 10, 60]), dice.one_in(4));
            let mut time = by_rows.frontier().map_or(-8, Time::as_nanos);
            let (mut nanos, mut x, mut expected) = (Vec::new(), Vec::new(), Vec::new());
            for _ in 0..dice.between(0, longest) {
                time += if has_times { dice.between(7, 9) } else { 8 };
                let value = dice.between(-9, 9) as f64;
                expected.extend_from_slice(
                    by_rows
                        .update_row(Time::from_nanos(time), &[value])
                        .finals(),
                );
                nanos.push(time);
                x.push(value);
            }
            let output = by_columns.update_columns(has_times.then_some(&nanos), &[&x]);
            for property in 0..4 {
                let own = expected.iter().filter(|it| it.property == property);
                let first = own.clone().next().map(|it| it.time);
                assert_eq!(output.first_time(property), first, "seed {seed}");
                let (nanos, values): (Vec<_>, Vec<_>) =
                    own.map(|it| (it.time.as_nanos(), it.value)).unzip();
                assert_eq!(
                    (output.nanos(property), output.values(property)),
                    (&nanos[..], &values[..]),
                    "seed {seed}"
                );
                assert_eq!(output.first_time(property), first, "seed {seed}");
            }
            match dice.below(12) {
                0 => by_columns = StlMonitor::restore(&by_columns.save().unwrap()).unwrap(),
                1 => [&mut by_rows, &mut by_columns]
                    .into_iter()
                    .for_each(StlMonitor::reset),
                2..5 => {
                    let time = Time::from_nanos(time + 9);
                    assert_eq!(
                        by_columns.update_row(time, &[0.5]).finals(),
                        by_rows.update_row(time, &[0.5]).finals()
                    );
                }
                _ => {}
            }
        }
        assert_eq!(by_columns.finish().finals(), by_rows.finish().finals());
    }
}

stl! {
    mod flags {
        period 1s;
        signal p, q;
        property a = H (O[0, 9] q -> !p S q);
        property b = q -> !p S[2, 7] q;
        property c = G[1, 4] (p -> F[0, 3] q) || !p U[0, 5] q;
        property d = O (p) && !H[0, 3] q;
    }
}

/// Short blocks of a spec with many steps on flags go row by row, and long ones in strips.
#[test]
fn short_and_long_blocks_of_flags_give_what_ticks_give() {
    let dice = &mut Dice::seeded(1);
    let (mut by_rows, mut by_blocks) = (<flags::Monitor>::new(), <flags::Monitor>::new());
    let mut out = flags::Block::boxed();
    for size in [5, 300, 32, 127, 128, 1, 700] {
        let rows = Vec::from_iter(
            (0..size).map(|_| flags::Row::from_array([3, 6].map(|odds| dice.one_in(odds).into()))),
        );
        let mut expected = Vec::new();
        for &row in &rows {
            by_rows.tick(row, |verdict| expected.push(verdict)).unwrap();
        }
        expected.sort_by_key(|verdict| verdict.property as usize);
        by_blocks.tick_block(&rows, &mut out).unwrap();
        let got = flags::Property::ALL
            .into_iter()
            .flat_map(|it| out.verdicts(it));
        assert_eq!(Vec::from_iter(got), expected, "{size} rows");
    }
}

#[test]
fn columns_that_do_not_fit_are_refused_whole() {
    let mut monitor = monitor::<DelayedQualitative>("property p = x > y;");
    let mut refusal = |nanos, columns: &[&[f64]]| {
        let output = monitor.update_columns(nanos, columns);
        assert_eq!(output.rows(), 0);
        output.refusal().unwrap().to_string()
    };
    assert!(refusal(None, &[&[1.0], &[1.0]]).starts_with("the columns need times"));
    assert!(refusal(Some(&[0]), &[&[1.0]]).ends_with("needs length 2: [x, y]"));
    assert_eq!(
        refusal(Some(&[0, 1]), &[&[1.0, 2.0], &[1.0]]),
        "the column of signal `y` has length 1, but needs length 2"
    );
    assert_eq!((monitor.frontier(), monitor.refusals()), (None, 3));
}

stl! {
    pub mod valve {
        period 1s;
        enum Block { Open, Shut };
        signal flow, cell[3], state: Block;
        param least = 0.5;
        property flows = state == Open -> F[0, 2] flow / max(cell) > $least;
        property ever = F (flow > 9);
    }
}

fn row(flow: f64) -> valve::Row {
    valve::Row {
        flow,
        cell: [1.0; 3],
        state: valve::Block::Open,
    }
}

#[test]
fn a_bad_row_is_refused_after_the_rows_before_it() {
    use valve::Property::{Ever, Flows};
    let (mut monitor, mut out) = (<valve::Monitor>::new(), valve::Block_::default());
    let mut rows = vec![row(1.0); 600];
    let undefined = valve::Row {
        cell: [0.0; 3],
        ..row(0.0)
    };
    let nan_in_array = valve::Row {
        cell: [1.0, f64::NAN, 1.0],
        ..row(1.0)
    };
    for (index, bad) in [(0, row(f64::NAN)), (300, undefined), (599, nan_in_array)] {
        monitor.reset();
        rows[index] = bad;
        let BlockError {
            row: refused,
            cause,
            ..
        } = monitor.tick_block(&rows, &mut out).unwrap_err();
        assert_eq!(
            (refused, out.rows(), out[Flows].len()),
            (index, index, index.saturating_sub(2))
        );
        assert_eq!(Err(cause), monitor.tick(bad, |_| {}));
        rows[index] = row(f64::INFINITY);
    }
    assert_eq!(
        (out.first_time(Flows), out.first_time(Ever)),
        (Some(Time::ZERO), None)
    );

    monitor.params.least = f64::NAN;
    assert_eq!(monitor.tick_block(&rows, &mut out).unwrap_err().row, 0);
    monitor.params.least = 0.5;
    let mut small = SizedBlock::<_, _, 8>::new();
    let error = monitor.tick_block(&rows, &mut small).unwrap_err();
    assert_eq!(
        error.to_string(),
        "row 8 of the block: the block has no room for the row at t=607s; give fewer rows at once"
    );
    monitor.finish(|_| {});
    assert_eq!(
        monitor.tick_block(&rows, &mut out).unwrap_err().cause,
        StepError::Finished
    );
    assert_eq!((monitor.tick_block(&[], &mut out), out.rows()), (Ok(()), 0));
}

#[test]
fn blocks_go_on_from_partial_rows() {
    let mut monitor = valve::Monitor::<DelayedQuantitative, Rows, PartialRows>::new();
    let (mut out, mut last) = (valve::Block_::default(), None);
    monitor
        .tick_partial(valve::PartialRow::EMPTY, |_| {})
        .unwrap_err();
    monitor
        .tick_block(&[1.0, 2.0, 3.0].map(row), &mut out)
        .unwrap();
    let first = out.verdicts(valve::Property::Flows).next().unwrap();
    assert_eq!(
        (first.time, first.value),
        (Time::from_nanos(1_000_000_000), 2.5)
    );
    for _ in 0..3 {
        monitor
            .tick_partial(valve::PartialRow::EMPTY, |it| last = Some(it.value))
            .unwrap();
    }
    assert_eq!(last, Some(2.5));
}
