//! Each decider alone, against its three-valued definition, on operands that decide in any order.

use std::vec::Vec;

use bytemuck::zeroed;
use fastrand::Rng;

use super::*;
use crate::values::storage::Heap;

type AnyTrack = Track<Heap, Heap>;

/// A formula's value at a tick, given its operands' values at every tick through the last.
type Definition<'a> = &'a dyn Fn(&dyn Fn(i64) -> [bool; 2], i64, i64) -> bool;

const TICKS: i64 = 80;

fn read(mut decided: impl Decided) -> (Vec<Run>, i64) {
    let runs = core::iter::from_fn(|| decided.next_run()).collect();
    (runs, decided.first_open())
}

/// How a trace reaches a decider.
#[derive(Clone, Copy)]
struct Arrival {
    /// The most ticks that each operand is decided late.
    horizons: [i64; 2],
    in_order: bool,
    /// The most ticks in an update.
    stride: i64,
}

fn any_order(horizon: i64) -> Arrival {
    Arrival {
        horizons: [horizon; 2],
        in_order: false,
        stride: 4,
    }
}

/// Runs a decider on operands that are decided late.
///
/// `cut` is what its operands are past the end of a finished trace.
fn check<M: bytemuck::Zeroable>(
    arrival: Arrival,
    cut: bool,
    start: impl Fn(&mut M),
    update: impl Fn(&mut M, &mut AnyTrack, Update, &[AnyTrack; 2]),
    define: Definition<'_>,
) {
    let (mut memory, mut track, mut operands): (M, AnyTrack, [AnyTrack; 2]) = zeroed();
    for seed in 0..25 {
        let mut random = Rng::with_seed(seed);
        let mut truths = [true; 2];
        let steadiness = [1, 3, 10][seed as usize % 3];
        let mut next = |tick: i64| {
            let next = |operand: usize| {
                let truth = &mut truths[operand];
                *truth = if random.u8(..steadiness) == 0 {
                    random.bool()
                } else {
                    *truth
                };
                (
                    *truth,
                    tick + random.i64(0..=arrival.horizons[operand]) * i64::from(random.bool()),
                )
            };
            [0, 1].map(next)
        };
        let mut trace: Vec<[(bool, i64); 2]> = (0..TICKS).map(&mut next).collect();
        for tick in (1..trace.len()).filter(|_| arrival.in_order) {
            trace[tick][1].1 = trace[tick][1].1.max(trace[tick - 1][1].1);
        }
        start(&mut memory);
        (operands.iter_mut().chain([&mut track])).for_each(|track| track.start(0, 0));
        let mut reported = [None; TICKS as usize];
        let (mut first, mut finishing) = (0, false);
        while !finishing {
            finishing = first == TICKS;
            let frontier = (first + random.i64(0..arrival.stride)).min(TICKS - 1);
            let known = |tick: i64, operand: usize| {
                let (value, known_at) = *trace
                    .get(tick as usize)
                    .filter(|_| tick <= frontier)
                    .map(|both| &both[operand])?;
                (finishing || known_at <= frontier).then_some(value)
            };
            for (index, operand) in operands.iter_mut().enumerate() {
                let values: Vec<_> = (0..=frontier).map(|tick| known(tick, index)).collect();
                let mut tick = 0;
                for run in values.chunk_by(|a, b| a == b) {
                    let last = tick + run.len() as i64 - 1;
                    run[0].inspect(|&value| operand.decide(tick, last, value));
                    tick = last + 1;
                }
            }
            update(
                &mut memory,
                &mut track,
                Update {
                    first,
                    frontier,
                    finishing,
                },
                &operands,
            );
            let (runs, said_open) = read(track.report(false, false));
            assert!(runs.is_sorted_by(|a, b| a.last < b.first));
            for run in runs {
                assert!(run.first <= run.last);
                for tick in run.first..=run.last {
                    assert_eq!(
                        reported[tick as usize].replace(run.value),
                        None,
                        "seed {seed}"
                    );
                }
            }
            for tick in 0..TICKS {
                let [lower, upper] = [false, true].map(|unknown| {
                    let fill = if finishing { cut } else { unknown };
                    define(
                        &|tick| [0, 1].map(|operand| known(tick, operand).unwrap_or(fill)),
                        tick,
                        frontier + 1,
                    )
                });
                let expected = (tick <= frontier && lower == upper).then_some(lower);
                assert_eq!(
                    reported[tick as usize], expected,
                    "seed {seed}, tick {tick} at {frontier}"
                );
            }
            let first_open = reported.iter().take_while(|value| value.is_some()).count();
            assert_eq!(said_open, first_open as i64);
            (operands.iter_mut().chain([&mut track])).for_each(Track::clear);
            first = frontier + 1;
        }
    }
}

fn reached(at: &dyn Fn(i64) -> [bool; 2], ticks: impl Iterator<Item = i64>) -> bool {
    ticks
        .map(at)
        .find(|&[p, q]| q || !p)
        .is_some_and(|[_, q]| q)
}

#[test]
fn both_and_ahead() {
    for horizon in [0, 3, 15] {
        check(
            any_order(horizon),
            true,
            |()| {},
            |(), track, _, [p, q]| track.both(p.read(false), q.read(false)),
            &|at, t, _| at(t) == [true; 2],
        );
        for (start, end) in [(0, 0), (0, 3), (2, 2), (1, 5)] {
            check(
                any_order(horizon),
                true,
                |()| {},
                |(), track, update, [p, _]| track.ahead(update, start, end, p.read(false)),
                &|at, t, _| (t + start..=t + end).all(|u| at(u)[0]),
            );
        }
    }
}

#[test]
fn a_leaf_awaits_an_operand_that_is_decided_in_order() {
    fn check_queue<Queue: TickQueue>(horizon: i64, stride: i64, capacity: usize) {
        let arrival = Arrival {
            horizons: [0, horizon],
            in_order: true,
            stride,
        };
        check(
            arrival,
            true,
            |awaiting: &mut Awaiting<Queue>| awaiting.start(capacity),
            |awaiting, track, _, [p, q]| {
                let (runs, first_open) = read(awaiting.report(false, p.read(false), q.read(false)));
                assert!(runs.is_sorted_by(|a, b| a.last < b.first));
                runs.iter()
                    .for_each(|run| track.decide(run.first, run.last, run.value));
                assert_eq!(first_open, track.open.first());
            },
            &|at, t, _| at(t) == [true; 2],
        );
        for (start, end) in [(0, horizon), (2, horizon + 2), (1, horizon + 5)] {
            check(
                arrival,
                false,
                |awaiting: &mut Awaiting<Queue>| awaiting.start(capacity),
                |awaiting, track, update, [p, q]| {
                    awaiting.update(track, update, (start, end), p.read(false), q.read(false));
                },
                &|at, t, _| (t + start..=t + end).all(|u| at(u) != [true; 2]),
            );
        }
    }
    for (horizon, words) in [(0, 1), (3, 1), (31, 1), (40, 2)] {
        check_queue::<BitQueue<Heap>>(horizon, 1, words);
        check_queue::<SpanQueue<Heap>>(horizon, 9, 0);
    }
}

#[test]
fn a_window_over_an_operand_that_is_decided_in_order() {
    for (start, end) in [(0, 0), (0, 3), (2, 2), (1, 5)] {
        check(
            Arrival {
                in_order: true,
                ..any_order(6)
            },
            true,
            |()| {},
            |(), track, update, [_, q]| track.ahead_in_order(update, start, end, q.read(false)),
            &|at, t, _| (t + start..=t + end).all(|u| at(u)[1]),
        );
    }
}

#[test]
fn past_operators() {
    for (horizon, span) in [(0, 2), (3, 1), (3, 6), (12, 3)] {
        check(
            any_order(horizon),
            true,
            |behind: &mut Behind| behind.start(0),
            |behind, track, update, [p, _]| behind.update(track, update, span, p.read(false)),
            &|at, t, _| ((t - span).max(0)..=t).all(|u| at(u)[0]),
        );
        check(
            any_order(horizon),
            true,
            |shift: &mut Shift<Heap>| shift.start(0),
            |shift, track, update, [p, _]| shift.update(track, update, span, p.read(false)),
            &|at, t, _| t < span || at(t - span)[0],
        );
    }
}

#[test]
fn until_and_since() {
    for width in [0, 1, 5] {
        check(
            any_order(0),
            false,
            |()| {},
            |(), track, update, [p, q]| {
                track.leaf_until(update, width, p.read(false), q.read(false))
            },
            &|at, t, _| reached(at, t..=t + width),
        );
    }
    for (horizon, past) in [0, 2, 9].into_iter().flat_map(|h| [(h, false), (h, true)]) {
        check(
            any_order(horizon),
            false,
            |(chain, neither): &mut (Chain<Heap>, AnyTrack)| {
                chain.start(0);
                neither.start(0, 0);
            },
            |(chain, neither), track, update, [p, q]| {
                neither.clear();
                neither.both(p.read(true), q.read(true));
                chain.update(
                    track,
                    update,
                    (past, horizon),
                    p.read(false),
                    q.read(false),
                    neither.read(true),
                );
                let mut usage = crate::Usage::default();
                chain.add_usage(&mut usage);
                assert!(
                    usage.elements <= 4 * (horizon as usize / 2 + 2),
                    "it forgets old ticks"
                );
            },
            &|at, t, last| {
                if past {
                    reached(at, (0..=t).rev())
                } else {
                    reached(at, t..=last)
                }
            },
        );
    }
}

#[test]
fn a_leaf_reports_its_changes_and_first_keeps_the_first_tick() {
    let (mut leaf, mut track, mut first): (Leaf, AnyTrack, AnyTrack) = zeroed();
    for (now, value) in [(0, true), (3, true), (5, false), (8, true)] {
        leaf.set(&mut track, now, value);
    }
    leaf.update(
        &mut track,
        Update {
            first: 0,
            frontier: 8,
            finishing: false,
        },
    );
    first.first(track.read(true));
    let runs = |track: &mut AnyTrack| -> Vec<_> {
        (read(track.report(false, true)).0)
            .iter()
            .map(|run| (run.first, run.last, run.value))
            .collect()
    };
    assert_eq!(
        runs(&mut track),
        [(0, 4, true), (5, 7, false), (8, 8, true)]
    );
    assert_eq!(runs(&mut first), [(0, 0, false)]);
}

/// Small removals all over a long range, so that the place where the queues meet moves both ways.
#[test]
fn a_tick_set_acts_like_an_array_of_flags() {
    const LENGTH: i64 = 150;
    let mut set: tick_set::TickSet<Heap> = zeroed();
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let mut flags = [true; LENGTH as usize + 10];
        let spans_of = |flags: &[bool], wanted: bool, first: i64, last: i64| {
            let ticks: Vec<i64> = (first..=last)
                .filter(|&tick| flags[tick as usize] == wanted)
                .collect();
            let spans = ticks.chunk_by(|a, b| a + 1 == *b);
            spans
                .map(|span| (span[0], span[span.len() - 1]))
                .collect::<Vec<_>>()
        };
        set.start(0);
        for _ in 0..80 {
            let first = random.i64(0..LENGTH);
            let last = first + random.i64(0..4);
            let mut removed = Vec::new();
            set.remove(first, last, |first, last| removed.push((first, last)));
            assert_eq!(removed, spans_of(&flags, true, first, last));
            flags[first as usize..=last as usize].fill(false);

            let (from, mut gaps) = (random.i64(0..LENGTH), Vec::new());
            set.for_gaps(from, LENGTH + 5, |first, last| gaps.push((first, last)));
            assert_eq!(gaps, spans_of(&flags, false, from, LENGTH + 5));
            let all_gaps = spans_of(&flags, false, 0, LENGTH + 5);
            assert!(all_gaps.contains(&set.gap_at(first)));
            assert_eq!(set.tail(), all_gaps[all_gaps.len() - 1].1 + 1);
        }
    }
}
