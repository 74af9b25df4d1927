//! Triggers, response times, headroom and measures, against their definitions tick by tick.

use mstlo_testkit::{Dice, seeds};

use super::verdicts::check;
use crate::judge::{Judge, JudgePlan};
use crate::sweep::Pace;
use crate::{End, Findings, Options, Spec, SpecOptions};
use mstlo_logs::{Batch, TimeStyle};

/// The signals `x` and `y` at each tick, and the ticks that are rows.
struct Trace {
    x: Vec<f64>,
    y: Vec<f64>,
    rows: Vec<usize>,
}

impl Trace {
    fn random(dice: &mut Dice, is_clocked: bool) -> Self {
        let (mut x, mut y, mut rows) = (vec![], vec![], vec![]);
        for _ in 0..dice.between(1, 150) {
            rows.push(x.len());
            let ticks = x.len()
                + if is_clocked {
                    1
                } else {
                    dice.pick(&[1, 1, 2, 5])
                };
            x.resize(ticks, dice.between(-2, 2) as f64);
            y.resize(ticks, dice.between(-2, 9) as f64);
        }
        let ticks = rows[rows.len() - 1] + 1;
        x.truncate(ticks);
        y.truncate(ticks);
        Self { x, y, rows }
    }

    fn judge(&self, text: &str, end: End, dice: &mut Dice) -> crate::judge::Judged {
        let options = SpecOptions {
            end,
            ..SpecOptions::default()
        };
        let (spec, options) = (Spec::parse(text, &options).unwrap(), Options::default());
        let pace = dice.pick(&[Pace::Live, Pace::Blocks(3), Pace::Bulk]);
        let plan = JudgePlan::new(&spec.into(), &options, pace, false, true).unwrap();
        let mut judge = Judge::new(&plan, &options, 1000, None);
        for rows in self.rows.chunks(dice.pick(&[1, 4, 200])) {
            let columns = [&self.x, &self.y].map(|it| rows.iter().map(|&row| it[row]).collect());
            let times = rows.iter().map(|&row| row as i64).collect();
            judge
                .add(&Batch::from_columns(times, columns.into(), TimeStyle::Seconds).unwrap())
                .unwrap();
        }
        judge.finish().unwrap()
    }
}

fn header(is_clocked: bool) -> &'static str {
    if is_clocked {
        "period 1ns; signal x, y;"
    } else {
        "signal x, y;"
    }
}

#[test]
fn triggers_and_response_times_are_as_defined() {
    for seed in seeds(300) {
        let dice = &mut Dice::seeded(seed);
        let (is_clocked, end) = (
            dice.one_in(2),
            dice.pick(&[End::Open, End::Open, End::Truncate]),
        );
        let near = dice.pick(&[0, 0, 2]);
        let far = (!dice.one_in(3)).then(|| near + dice.below(6) as usize);
        let window = far.map_or("inf".into(), |far| format!("{far}ns"));
        let outer = dice.pick(&["", "G", "G[0ns, 7ns]"]);
        let outer = if far.is_none() && !outer.is_empty() {
            "G"
        } else {
            outer
        };
        let text = format!(
            "{} property p = {outer} (x > 0 -> F[{near}ns, {window}] (y < 0));",
            header(is_clocked)
        );
        let trace = Trace::random(dice, is_clocked);
        let found = trace.judge(&text, end, dice).properties.remove(0);

        let ticks = trace.x.len();
        let answer = |tick: usize| (tick + near..ticks).find(|&later| trace.y[later] < 0.0);
        let is_decided = |tick: usize| {
            let deadline = far.map_or(usize::MAX, |far| tick + far);
            end == End::Truncate || deadline < ticks || answer(tick).is_some()
        };
        let holds = Vec::from_iter((0..ticks).filter(|&tick| trace.x[tick] > 0.0));
        let stretches = holds.chunk_by(|a, b| a + 1 == *b);
        let triggers = stretches.filter(|it| it.iter().any(|&tick| is_decided(tick)));
        let starts = Vec::from_iter(triggers.map(|it| it[0] as i64));
        assert_eq!(found.trigger_starts, starts, "seed {seed}: {text}");
        assert_eq!(found.triggers, Some(starts.len() as u64));

        let time = |&start: &i64| Some(answer(start as usize)? as i64 - start);
        let (mut times, response) = (
            Vec::from_iter(starts.iter().filter_map(time)),
            found.response.unwrap(),
        );
        assert_eq!(response.times, times, "seed {seed}: {text}");
        assert_eq!(
            [response.count, response.unanswered].map(|it| it as usize),
            [times.len(), starts.len() - times.len()]
        );
        times.sort_unstable();
        let median = times
            .first()
            .map(|_| (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2);
        assert_eq!(
            [response.min, response.median, response.max],
            [times.first().copied(), median, times.last().copied()]
        );
    }
}

#[test]
fn headroom_is_the_least_margin_where_the_left_sides_hold() {
    type Margin = fn(f64, f64) -> Option<f64>;
    let cases: [(&str, Margin); 4] = [
        ("x == 2 -> y < 7", |x, y| (x == 2.0).then_some(7.0 - y)),
        ("G (x > 0 && y > 1 -> y < 10)", |x, y| {
            (x > 0.0 && y > 1.0).then_some(10.0 - y)
        }),
        ("x < 2 -> (y > 3 -> y + x < 9)", |x, y| {
            (x < 2.0 && y > 3.0).then_some(9.0 - y - x)
        }),
        ("!(x == 2) || y < 7", |x, y| {
            Some((7.0 - y).max((x - 2.0).abs()))
        }),
    ];
    for seed in seeds(100) {
        let dice = &mut Dice::seeded(seed);
        let ((formula, margin), is_clocked) = (dice.pick(&cases), dice.one_in(2));
        let trace = Trace::random(dice, is_clocked);
        let text = format!("{} property p = {formula};", header(is_clocked));
        let found = trace.judge(&text, End::Truncate, dice).properties.remove(0);
        let margins = trace
            .x
            .iter()
            .zip(&trace.y)
            .filter_map(|(&x, &y)| margin(x, y));
        let least = margins.fold(f64::INFINITY, f64::min);
        assert_eq!(found.headroom.unwrap().value, least, "seed {seed}: {text}");
        assert_eq!(found.triggers.is_some(), formula.contains("->"));
    }
}

#[test]
fn a_measure_has_a_value_at_each_tick_that_is_counted() {
    for seed in seeds(100) {
        let dice = &mut Dice::seeded(seed);
        let is_clocked = dice.one_in(2);
        let measures =
            "measure rises = y - x when rise(x > 0); measure changes = y when changed(x);";
        let text = format!("{} property p = x < 9; {measures}", header(is_clocked));
        let trace = Trace::random(dice, is_clocked);
        let (found, Trace { x, y, .. }) = (trace.judge(&text, End::Open, dice).measures, &trace);
        let rises = (1..x.len()).filter(|&it| x[it] > 0.0 && x[it - 1] <= 0.0);
        let changes = (1..x.len()).filter(|&it| x[it] != x[it - 1]);
        let expected = [
            Vec::from_iter(rises.map(|it| (it as i64, y[it] - x[it]))),
            Vec::from_iter(changes.map(|it| (it as i64, y[it]))),
        ];
        assert_eq!(found.len(), 2);
        for (found, expected) in found.iter().zip(expected) {
            let values = || expected.iter().map(|it| it.1);
            let mean = values()
                .reduce(|a, b| a + b)
                .map(|sum| sum / expected.len() as f64);
            assert_eq!(found.values, expected, "seed {seed}: {}", found.name);
            assert_eq!(
                [found.min, found.mean, found.max],
                [values().reduce(f64::min), mean, values().reduce(f64::max)]
            );
        }
    }
}

#[test]
fn a_measure_may_read_other_signals_and_leaves_out_what_is_undefined() {
    let spec = "property p = x < 9; measure m = sqrt(y) when changed(x);";
    let log = check(spec, "time,x,y\n0,0,\n1,1,4\n2,2,-1\n3,3,9\n", End::Open);
    let Findings {
        measures,
        properties,
        ..
    } = log.findings.unwrap();
    assert_eq!((properties.len(), properties[0].from), (1, Some(0)));
    assert_eq!(measures[0].values, [(3_000_000_000, 3.0)]);
    assert_eq!(log.coded_warnings[0].code(), "undefined-measure");
}
