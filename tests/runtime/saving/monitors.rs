//! `StlMonitor::save` and `restore`.

use mstlo::{Alarms, Number, Output, Rows, Window, prelude::*};
use mstlo_runtime::saving::{Field, Format};
use mstlo_testkit::{
    Comparable, Dice, Input, SpecShape, Timing, TraceShape, corpus, lower, random_inputs,
    random_spec, random_spec_from, seeds,
};

use crate::support::{INF, accepted, builder, monitor, secs};

fn restored<S: Semantics, F: Comparable<S::Value>>(it: &StlMonitor<S, F>) -> StlMonitor<S, F> {
    StlMonitor::restore(&it.save().unwrap()).unwrap()
}

#[derive(Debug)]
enum Call {
    Sample(usize, f64, Time),
    Row(Time, Vec<f64>),
    PartialRow(Time, Vec<Option<f64>>),
    Advance(Time),
    Set(String, Option<f64>),
    Finish,
    Reset,
}

/// Rows that come whole, in part or sample by sample, with the first signal sometimes far behind.
fn random_calls(text: &str, dice: &mut Dice) -> Vec<Call> {
    let (dag, mut calls, mut behind) = (lower(text), Vec::new(), Vec::new());
    let shape = TraceShape {
        rows: 25,
        ..TraceShape::default()
    };
    for input in random_inputs(&dag, dice, shape) {
        if !matches!(input, Input::Row { .. } | Input::Open { .. }) || dice.one_in(3) {
            calls.append(&mut behind);
        }
        if let Some(param) = dag.params.first().filter(|_| dice.one_in(5)) {
            let value = dice.pick(&[Some(-1.0), Some(1.5), Some(0.0), Some(f64::NAN), None]);
            calls.push(Call::Set(param.name.clone(), value));
        }
        match input {
            Input::Row { time, signals, .. } if !behind.is_empty() || dice.one_in(2) => {
                let mut samples = (0..).zip(signals).map(|it| Call::Sample(it.0, it.1, time));
                behind.extend(samples.next());
                calls.extend(samples);
            }
            Input::Row { time, signals, .. } if dice.one_in(2) => {
                let some = signals.into_iter().map(|it| dice.one_in(2).then_some(it));
                calls.push(Call::PartialRow(time, some.collect()));
            }
            Input::Row { time, signals, .. } => calls.push(Call::Row(time, signals)),
            Input::Advance(time) => calls.push(Call::Advance(time)),
            Input::Open { .. } => {}
            Input::Finish => calls.push(Call::Finish),
            Input::Reset => calls.push(Call::Reset),
        }
    }
    calls
}

/// All that can be seen of a call, and of the monitor after it.
fn make<S: Semantics, F: Comparable<S::Value>>(it: &mut StlMonitor<S, F>, call: &Call) -> String {
    let show = |output: Output<'_, S::Value, F>| format!("{output:?}");
    let output = match call {
        Call::Sample(column, value, time) => {
            let signal = it.signals()[*column].clone();
            let result = it.try_update(&Step::new(&signal, *value, *time));
            format!("{:?}", result.map(show))
        }
        Call::Row(time, row) => show(it.update_row(*time, row)),
        Call::PartialRow(time, row) => show(it.update_partial_row(*time, row)),
        Call::Advance(time) => show(it.advance(*time)),
        Call::Set(name, Some(value)) => format!("{:?}", it.variables().set(name, *value)),
        Call::Set(name, None) => format!("{:?}", it.variables().remove(name)),
        Call::Finish => show(it.finish()),
        Call::Reset => format!("{:?}", it.reset()),
    };
    let waiting = Vec::from_iter(it.waiting_for());
    format!(
        "{output} {it:?} {waiting:?} {} {:?}",
        it.queued(),
        it.variables()
    )
}

#[test]
fn samples_rows_and_variables_go_on_as_if_unbroken() {
    fn check<S: Semantics, F: Comparable<S::Value>>(dice: &mut Dice) {
        let text = random_spec(dice.below(1 << 32));
        let mut builder = (builder::<S>(&text).report(F::default()))
            .synchronization_strategy(dice.pick(&[ZeroOrderHold, ZeroOrderHold, Linear]))
            .queue_limit(dice.pick(&[4, 1_000]))
            .until_closed(dice.one_in(4));
        if dice.one_in(4) && lower(&text).signals[0].name == "x" {
            builder = builder.initial_value("x", 1.0);
        }
        let mut unbroken = builder.build().unwrap();
        let mut broken = unbroken.clone();
        for call in random_calls(&text, dice) {
            if dice.one_in(8) {
                broken = restored(&broken);
            }
            let expected = make(&mut unbroken, &call);
            assert_eq!(make(&mut broken, &call), expected, "{call:?}\n{text}");
        }
    }
    for seed in seeds(25) {
        let dice = &mut Dice::seeded(seed);
        in_every_output!(check(dice));
    }
}

#[test]
fn the_corpus_passes_through_save_and_restore() {
    fn check<S: Semantics>(case: &corpus::Case, dice: &mut Dice) {
        let builder = builder::<S>(&case.spec_text());
        let mut monitor = builder.build().unwrap();
        let columns: Vec<_> = monitor.signals().iter().map(|it| case.column(it)).collect();
        let breaks = [(); 2].map(|()| dice.below(case.times.len() as u64) as usize);
        for (fed, &time) in case.times.iter().enumerate() {
            if breaks.contains(&fed) {
                monitor = restored(&monitor);
            }
            let row: Vec<f64> = columns.iter().map(|column| column[fed]).collect();
            case.assert_reported::<S>(fed, &accepted(monitor.update_row(time, &row)));
        }
    }
    let dice = &mut Dice::seeded(0);
    for case in &corpus::all_cases() {
        in_every_semantics!(check(case, dice));
    }
}

#[test]
fn blocks_of_rows_go_on_as_if_unbroken() {
    fn check<S: Semantics>(text: &str, dice: &mut Dice) {
        let (mut unbroken, mut broken) = (monitor::<S>(text), monitor::<S>(text));
        for _ in 0..6 {
            let rows = dice.pick(&[1, 3, 20, 70]);
            let mut column =
                |_| Vec::from_iter((0..rows).map(|_| dice.between(-6, 6) as f64 / 2.0));
            let columns: Vec<Vec<f64>> = unbroken.signals().iter().map(&mut column).collect();
            let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
            let [expected, got] = [&mut unbroken, &mut broken].map(|monitor| {
                let properties = 0..monitor.properties().len();
                let output = monitor.update_columns(None, &columns);
                let verdicts = |it| (output.nanos(it).to_vec(), output.values(it).to_vec());
                (output.rows(), Vec::from_iter(properties.map(verdicts)))
            });
            assert_eq!(got, expected, "{text}");
            broken = restored(&broken);
        }
    }
    let shape = SpecShape {
        timing: Some(Timing::Clocked),
        states: false,
        ..SpecShape::default()
    };
    for seed in seeds(30) {
        let dice = &mut Dice::seeded(seed);
        let text = random_spec_from(dice, shape);
        in_every_semantics!(check(&text, dice));
    }
}

#[test]
fn verdicts_that_an_error_held_back_are_not_lost() {
    let mut monitor = monitor::<DelayedQuantitative>("sqrt(x - y) > 1");
    for (second, x) in [(0, 4.0), (1, -1.0), (2, 9.0)] {
        monitor.update(&step!("x", x, secs(second)));
    }
    monitor.update(&step!("y", 0.0, secs(0)));
    let refusal = monitor.try_update(&step!("y", 0.0, secs(2))).unwrap_err();
    assert!(matches!(refusal, UpdateError::RowDropped(_)), "{refusal}");
    let mut monitor = restored(&restored(&monitor));
    assert_eq!(accepted(monitor.finish()), [(secs(2), 2.0)]);
    assert_eq!(monitor.refusals(), 1);
}

#[test]
fn a_monitor_is_restored_however_it_was_described() {
    let part = parse_stl("x > 2").unwrap();
    let (x, y) = (Number::signal("x"), Number::signal("y"));
    let combined = Formula::compare(y, mstlo::Comparison::Gt, x)
        .eventually(Window::new(0, Some(3_000_000_000)).unwrap())
        .or(parse_stl("H[0, 2] x < $top").unwrap());
    let spec = "const d = 1s; signal w, x, y; property a = G[0, d] x > y; property b = O (w > 0);";
    let spec = Spec::parse(spec).unwrap();
    let start = StlMonitor::builder;
    for builder in [
        start().formula(stl!(x > 1 -> F[0, 3] (y > 1 && O (x < 1)))),
        start().formula(stl!(G[0, 2] part)),
        start().formula(combined),
        start()
            .formula(parse_stl("x > 1 U[0, 3] prev (y > 1)").unwrap())
            .period(secs(1)),
        start().spec(spec.only(["a"]).unwrap()).constant("d", "3s"),
        start().spec(spec).ignore_unknown_signals(true),
    ] {
        let variables = Variables::new();
        variables.set("top", 3.0);
        let mut unbroken = builder.variables(variables).build().unwrap();
        let (mut broken, dice) = (unbroken.clone(), &mut Dice::seeded(1));
        for second in 0..20 {
            for signal in ["w", "x", "y", "z"] {
                broken = restored(&broken);
                let step = Step::new(signal, dice.between(0, 4) as f64, secs(second));
                let expected = unbroken.update(&step).to_string();
                assert_eq!(broken.update(&step).to_string(), expected);
            }
        }
        assert_eq!(broken.frontier(), Some(secs(19)));
    }
}

#[test]
fn formulas_from_combinators_survive_their_text() {
    let constants = [-0.0, -1.5, 1e-320, 0.1 + 0.2, f64::MAX, INF, -INF];
    let compare = |it| Formula::compare(Number::signal("in a box"), mstlo::Comparison::Lt, it);
    let shorthands = [
        "lookup(b, 0: 1, 2: 3) > a",
        "b in {1, 2} && a xor c",
        "all(i in 0..2: b[1 - i] < a + $top)",
        "b < a <= c R[0, 2] rise(d > 0) W[0, 1] e",
        "held(b, a > 0, 1) > rate(c, 2) && s == \"on\"",
    ];
    let parsed = shorthands.map(|it| parse_stl(it).unwrap());
    for formula in constants.map(compare).into_iter().chain(parsed) {
        let variables = Variables::new();
        variables.set("top", 3.0);
        let builder = StlMonitor::builder().formula(formula.and(Formula::signal("z")));
        let monitor = builder.variables(variables).build().unwrap();
        assert_eq!(restored(&monitor).signals(), monitor.signals());
    }
}

#[test]
fn restored_variables_are_its_own() {
    let original = monitor::<DelayedQuantitative>("param top = 1; property p = x < $top;");
    original.set_variable("top", 2.0).unwrap();
    let copy = restored(&original);
    original.set_variable("top", 3.0).unwrap();
    assert_eq!(copy.variable("top"), Some(2.0));
}

#[test]
fn the_bytes_do_not_grow_with_the_trace() {
    let text = "G (x < 9 -> F[0, 5] (x > 1 S integral(x, inf) > held(x, x == 0)))";
    let mut monitor = monitor::<EagerQualitative>(text);
    let mut size_after = |seconds: std::ops::Range<i64>| {
        seconds.for_each(|it| _ = accepted(monitor.update_row(secs(it), &[(it % 5) as f64])));
        monitor.save().unwrap().len()
    };
    let early = size_after(0..100);
    assert!(
        size_after(100..5_000) < early + 16 && early < 1_000,
        "{early}"
    );
}

fn saved_bytes() -> Vec<u8> {
    let mut monitor = monitor::<Rosi>("G[0, 5] moving_mean(x, 2) > y");
    (0..4).for_each(|it| _ = monitor.update_row(secs(it), &[it as f64, 1.0]));
    monitor.save().unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    StlMonitor::<Rosi>::restore(bytes).unwrap_err().to_string()
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let (bytes, damaged) = (
        saved_bytes(),
        "the saved state of a monitor is damaged or cut short",
    );
    for place in 0..bytes.len() {
        assert_eq!(refusal(&bytes[..place]), damaged);
        for flipped in (0..8).map(|bit| 1 << bit).chain([0xff]) {
            let mut bytes = bytes.clone();
            bytes[place] ^= flipped;
            let foreign = "these bytes are not the saved state of a monitor";
            assert_eq!(refusal(&bytes), if place < 8 { foreign } else { damaged });
        }
    }
    assert_eq!(refusal(&[&bytes[..], &[0]].concat()), damaged);
}

#[test]
fn fields_with_a_right_checksum_are_still_checked() {
    let bytes = saved_bytes();
    let sealed = |version, fields: &[u8]| {
        let (magic, name) = (*bytes.first_chunk().unwrap(), "");
        let format = Format {
            magic,
            version,
            name,
        };
        format
            .seal(|bytes| std::io::Write::write_all(bytes, fields))
            .unwrap()
    };
    let fields = &bytes[9..bytes.len() - 8];
    assert_eq!(sealed(1, fields), bytes);
    let newer = "the state of a monitor was saved by a newer version of mstlo";
    assert_eq!(refusal(&sealed(2, fields)), newer);
    for cut in 0..fields.len() {
        assert_eq!(
            refusal(&sealed(1, &fields[..cut])),
            "the saved state is malformed"
        );
    }
    let mut fields = fields.to_vec();
    let bound = fields.iter().position(|&byte| byte == b'5').unwrap();
    fields[bound] = b'6';
    let changed = "the saved state does not fit what its spec now means";
    assert_eq!(refusal(&sealed(1, &fields)), changed);
}

#[test]
fn another_type_of_monitor_is_refused() {
    let error = StlMonitor::<EagerQualitative, Alarms>::restore(&saved_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the state is that of an `StlMonitor<Rosi, Rows>`, and not of an \
         `StlMonitor<EagerQualitative, Alarms>`"
    );
}

#[test]
fn what_could_not_be_restored_is_not_saved() {
    let naive = builder::<Rosi>("x > 0").algorithm(Naive).build().unwrap();
    let error = naive.save().unwrap_err().to_string();
    assert_eq!(error, "only the incremental algorithm can be saved");

    let doubled = (0..20).fold(Formula::signal("x"), |it, _| it.clone().and(!it));
    let huge: StlMonitor<_, Rows> = StlMonitor::builder().formula(doubled).build().unwrap();
    assert!(huge.save().unwrap_err().to_string().contains("too long"));
}

#[test]
fn integers_of_every_length_are_read_back() {
    let near_powers =
        (0..64).flat_map(|bits| [-1, 0, 1].map(|it| (1_i64 << bits).wrapping_add(it)));
    for value in near_powers.chain(120..130).flat_map(|it| [it, !it]) {
        for padding in [0, 8] {
            let mut bytes = Vec::new();
            value.write(&mut bytes);
            assert!(i64::read(&mut &bytes[..bytes.len() - 1]).is_err());
            bytes.resize(bytes.len() + padding, 0xff);
            let unread = &mut &bytes[..];
            assert_eq!((i64::read(unread), unread.len()), (Ok(value), padding));
        }
    }
}
