//! Checks the naive reference itself, and that comparing with it can fail.

use mstlo::prelude::*;
use mstlo_runtime::{
    naive::{NaiveEngine, Trace},
    row_engine::TakesRows,
};
use mstlo_spec::dag::{Bounds, Dag, Node};
use mstlo_testkit::{
    Dice, Input, TraceShape, assert_agrees, corpus, lower, random_inputs, random_spec, seeds,
};

use crate::support::INF;

#[test]
fn the_corpus_passes_through_naive() {
    fn check<S: Semantics>(case: &corpus::Case) {
        case.check::<S>(&mut NaiveEngine::<S>::new(&case.dag()));
    }
    for case in &corpus::all_cases() {
        in_every_semantics!(check(case));
    }
}

#[test]
#[should_panic(expected = "differs from the naive reference")]
fn a_window_that_is_one_nanosecond_short_is_noticed() {
    let short = lower("property p = G[0, 999999999ns] x > 0;");
    let mut engine = NaiveEngine::<DelayedQuantitative>::new(&short);
    for seed in 0..20 {
        assert_agrees::<DelayedQuantitative>("property p = G[0, 1] x > 0;", &mut engine, seed);
    }
}

/// The reference visits only the ticks at which a value can change. This visits them all.
#[test]
fn naive_agrees_with_a_visit_to_every_tick() {
    let shape = TraceShape {
        rows: 15,
        extremes: false,
        own_times: false,
        interruptions: false,
    };
    let mut compared = 0;
    for seed in seeds(1_000) {
        let text = random_spec(seed);
        let dag = lower(&text);
        if dag.reach() > 100
            || dag.moves_between_rows()
            || text.contains("period")
            || text.contains("00000ns")
        {
            continue;
        }
        let mut trace = Trace::new(&dag);
        let mut rosi = NaiveEngine::<Rosi>::new(&dag);
        let (mut ticks, mut reported) = (Vec::new(), Vec::new());
        for input in random_inputs(&dag, &mut Dice::seeded(seed), shape) {
            let Input::Row {
                time,
                signals,
                params,
            } = input
            else {
                continue;
            };
            if trace.push(time, &signals, &params).is_ok() {
                rosi.step(time, &signals, &params, &mut reported).unwrap();
                ticks.push(time.as_nanos() as usize);
            }
        }
        if ticks.first() != Some(&0) {
            continue;
        }
        rosi.open(false, &mut reported);
        let open = every_tick(&dag, &trace, &ticks, dag.reach() as usize + 1);
        for verdict in reported {
            let root = dag.properties[verdict.property].root;
            let RobustnessInterval { lower, upper } = verdict.value;
            let tick = verdict.time.as_nanos() as usize;
            assert_eq!([lower, upper], open[root][tick], "{verdict:?} of {text}");
        }
        let cut = every_tick(&dag, &trace, &ticks, 0);
        for root in dag.properties.iter().map(|property| property.root) {
            let expected: Vec<f64> = ticks.iter().map(|&tick| cut[root][tick][0]).collect();
            assert_eq!(trace.robustness(root), expected, "{text}");
        }
        compared += 1;
    }
    assert!(compared > 100, "only {compared} specs had small bounds");
}

type Ends = [f64; 2];

fn min(a: Ends, b: Ends) -> Ends {
    [a[0].min(b[0]), a[1].min(b[1])]
}

fn max(a: Ends, b: Ends) -> Ends {
    [a[0].max(b[0]), a[1].max(b[1])]
}

/// Every node at every tick, with `unknown` ticks after the last row.
fn every_tick(dag: &Dag, trace: &Trace, rows: &[usize], unknown: usize) -> Vec<Vec<Ends>> {
    let known = rows[rows.len() - 1] + 1;
    let mut values: Vec<Vec<Ends>> = Vec::new();
    for (id, &node) in dag.nodes.iter().enumerate() {
        let is_predicate = node.operands().next().is_none();
        let margins = is_predicate.then(|| trace.robustness(id));
        let at = |t: usize| {
            // The ticks from `t` outwards, each with whether it is in the window.
            let walk = |bounds: Bounds| {
                let room = if node.looks_ahead() {
                    known + unknown - 1 - t
                } else {
                    t
                };
                let far = bounds.end.map_or(room, |end| room.min(end as usize));
                (0..=far).map(move |distance| {
                    let tick = if node.looks_ahead() {
                        t + distance
                    } else {
                        t - distance
                    };
                    (tick, distance as i64 >= bounds.start)
                })
            };
            let window = |bounds, p: usize| {
                let values = &values[p];
                walk(bounds)
                    .filter(|step| step.1)
                    .map(|step| values[step.0])
            };
            match node {
                Node::Not(p) => [-values[p][t][1], -values[p][t][0]],
                Node::And(p, q) => min(values[p][t], values[q][t]),
                Node::Or(p, q) => max(values[p][t], values[q][t]),
                Node::Globally(b, p) | Node::Historically(b, p) => window(b, p).fold([INF; 2], min),
                Node::Eventually(b, p) | Node::Once(b, p) => window(b, p).fold([-INF; 2], max),
                Node::Until(b, p, q) | Node::Since(b, p, q) => {
                    let (mut best, mut held) = ([-INF; 2], [INF; 2]);
                    for (tick, in_window) in walk(b) {
                        if in_window {
                            best = max(best, min(values[q][tick], held));
                        }
                        held = min(held, values[p][tick]);
                    }
                    best
                }
                _ => [margins.as_ref().unwrap()[rows.partition_point(|&row| row <= t) - 1]; 2],
            }
        };
        let mut column: Vec<Ends> = (0..known).map(at).collect();
        column.resize(known + unknown, [-INF, INF]);
        values.push(column);
    }
    values
}
