//! Each kernel alone, against its definition over the whole history.

use std::{fmt::Debug, vec::Vec};

use fastrand::Rng;

use super::*;
use crate::{
    RobustnessInterval,
    values::storage::{Heap, Inline},
};

/// The output after `history`, or `None` where it means nothing.
type Definition<V, const ARITY: usize> = fn(&[[V; ARITY]], usize) -> Option<V>;

fn delayed<V: Lattice>(history: &[[V; 1]], width: usize) -> Option<V> {
    history.iter().rev().nth(width).map(|input| input[0])
}

fn least<V: Lattice>(history: &[[V; 1]], width: usize) -> Option<V> {
    history
        .iter()
        .rev()
        .take(width + 1)
        .map(|input| input[0])
        .reduce(V::and)
}

fn reached<'a, V: Lattice>(ticks: impl Iterator<Item = &'a [V; 2]> + Clone) -> Option<V> {
    let held = |count| {
        ticks
            .clone()
            .take(count)
            .fold(V::TOP, |all, [p, _]| all.and(*p))
    };
    ticks
        .clone()
        .enumerate()
        .map(|(index, [_, q])| q.and(held(index)))
        .reduce(V::or)
}

fn until<V: Lattice>(history: &[[V; 2]], width: usize) -> Option<V> {
    reached(history[history.len().checked_sub(width + 1)?..].iter())
}

trait Sample: Flow + Debug {
    fn sample(random: &mut Rng) -> Self;
}

impl Sample for bool {
    fn sample(random: &mut Rng) -> Self {
        random.bool()
    }
}

impl Sample for f64 {
    fn sample(random: &mut Rng) -> Self {
        random.i8(-4..=4).into()
    }
}

impl Sample for RobustnessInterval {
    fn sample(random: &mut Rng) -> Self {
        let lower = f64::sample(random);
        Self::between(lower, lower + f64::from(random.u8(0..3)))
    }
}

/// Steps `kernel` over `ticks`, only when it has to be, and checks its output at each.
fn follow<V: Sample, K: Kernel<V, ARITY>, const ARITY: usize>(
    kernel: &mut K,
    (trace, width): (&[[V; ARITY]], usize),
    ticks: core::ops::Range<usize>,
    define: Definition<V, ARITY>,
) {
    let (mut output, mut due) = (V::TOP, 0);
    for tick in ticks.clone() {
        let now = tick as i64;
        if K::EVERY_TICK || now >= due || trace[tick] != trace[tick - 1] || tick + 1 == ticks.end {
            output = kernel.step(now, width as i64, trace[tick]);
            due = kernel.due(now);
            assert!(due > now);
        }
        if let Some(expected) = define(&trace[..=tick], width) {
            assert_eq!(output, expected, "tick {tick}, width {width}, {trace:?}");
        }
    }
}

fn usage<V, const ARITY: usize>(kernel: &impl Kernel<V, ARITY>) -> Usage {
    let mut usage = Usage::default();
    kernel.add_usage(&mut usage);
    usage
}

fn check<V: Sample, K: Kernel<V, ARITY>, const ARITY: usize>(define: Definition<V, ARITY>) {
    let mut random = Rng::with_seed(7);
    for width in [1, 2, 3, 4, 7, 10, 33] {
        // Both keep the leftovers of the traces before.
        let (mut kernel, mut fork) = (K::zeroed(), K::zeroed());
        for steadiness in [1, 1, 2, 5, 20, 40] {
            let mut inputs = [V::TOP; ARITY];
            let mut next = || {
                for input in &mut inputs {
                    *input = if random.u8(..steadiness) == 0 {
                        V::sample(&mut random)
                    } else {
                        *input
                    };
                }
                inputs
            };
            let trace: Vec<_> = (0..200).map(|_| next()).collect();
            kernel.start(width);
            let reserved = usage(&kernel).heap_bytes;
            let mut now = 0;
            while now < 140 {
                let (stop, ahead) = (
                    now + random.usize(1..=width + 2),
                    random.usize(1..=width.min(20) + 2),
                );
                follow(&mut kernel, (&trace, width), now..stop, define);
                fork.fork(&kernel, stop as i64 - 1, width as i64, ahead as i64);
                follow(&mut fork, (&trace, width), stop..stop + ahead, define);
                let Usage {
                    heap_bytes,
                    live_bytes,
                    elements,
                } = usage(&kernel);
                assert!(
                    heap_bytes == reserved && live_bytes <= reserved && elements <= 2 * width + 2
                );
                now = stop;
            }
        }
    }
}

fn check_all<V: Sample>() {
    check::<V, Delay<V, Heap>, 1>(delayed);
    check::<V, TimedDelay<V, Heap>, 1>(delayed);
    check::<V, Window<V, Heap>, 1>(least);
    check::<V, TimedWindow<V, Heap>, 1>(least);
    check::<V, RealtimeWindow<V, Heap>, 1>(least);
    check::<V, Until<V, Heap>, 2>(until);
    check::<V, TimedUntil<V, Heap>, 2>(until);
    check::<V, Latch<V>, 1>(|history, width| Some(history[width.min(history.len() - 1)][0]));
    // Their definitions are slow, and a short history tells as much.
    check::<V, Since<V>, 2>(|history, _| {
        reached(
            history
                .iter()
                .rev()
                .take(if history.len() < 30 { 30 } else { 0 }),
        )
    });
    check::<V, FirstUntil<V>, 2>(|history, _| {
        reached(history.iter().take(if history.len() < 30 { 30 } else { 0 }))
    });
}

#[test]
fn robustness_kernels_follow_their_definitions() {
    check_all::<f64>();
}

#[test]
fn boolean_kernels_follow_their_definitions() {
    check_all::<bool>();
}

#[test]
fn interval_kernels_follow_their_definitions() {
    check::<_, Delay<RobustnessInterval, Heap>, 1>(delayed::<RobustnessInterval>);
    check::<_, Until<RobustnessInterval, Heap>, 2>(until::<RobustnessInterval>);
    check::<_, TimedWindow<RobustnessInterval, Heap>, 1>(least::<RobustnessInterval>);
}

#[test]
fn a_steady_input_stores_nothing() {
    let mut window: Window<f64, Heap> = bytemuck::zeroed();
    window.start(0);
    (0..50).for_each(|now| _ = window.step(now, 100, [1.0]));
    assert_eq!(usage(&window).heap_bytes, 0);
}

#[test]
fn both_ends_of_a_fork_start_from_the_exact_kernel() {
    let (mut exact, mut ends): (Window<f64, Heap>, Window<RobustnessInterval, Heap>) =
        bytemuck::zeroed();
    exact.start(3);
    exact.step(0, 3, [2.0]);
    ends.fork_from(&exact, 0, 3, 1);
    let output = ends.step(1, 3, [RobustnessInterval::between(1.0, 5.0)]);
    assert_eq!(output, RobustnessInterval::between(1.0, 2.0));
}

#[test]
fn a_forked_delay_rests_once_it_is_full_of_its_input() {
    let (mut exact, mut ends): (Delay<f64, Heap>, Delay<RobustnessInterval, Heap>) =
        bytemuck::zeroed();
    exact.start(2);
    exact.step(0, 2, [4.0]);
    exact.step(1, 2, [5.0]);
    // Zero is also what a new delay takes for its last input.
    let zero = RobustnessInterval::between(0.0, 0.0);
    ends.fork_from(&exact, 1, 2, 100);
    let steps = [2, 3, 4].map(|now| (ends.step(now, 2, [zero]).lower, ends.due(now)));
    assert_eq!(steps, [(4.0, 3), (5.0, 4), (0.0, NEVER)]);
}

#[test]
fn the_gates_hide_the_ticks_outside_the_trace() {
    let before = |now| {
        let mut at = Moment::new(now, None, false);
        (at.before(5, true, 1.0), at.due())
    };
    assert_eq!([before(4), before(5)], [(f64::INFINITY, 5), (1.0, NEVER)]);
    let after = |now| {
        let mut at = Moment::new(now, Some(10), false);
        (at.after(3, false, 1.0), at.due())
    };
    assert_eq!(
        [after(13), after(14)],
        [(1.0, 14), (f64::NEG_INFINITY, NEVER)]
    );
}

#[test]
fn a_moment_is_due_when_the_first_of_its_kernels_is() {
    let mut window: Window<bool, Heap> = bytemuck::zeroed();
    let mut delay: Delay<bool, Heap> = bytemuck::zeroed();
    window.start(0);
    delay.start(4);
    assert!(Moment::new(0, None, false).run_negated(&mut window, 6, [true]));
    let mut at = Moment::new(2, None, false);
    assert!(at.run_negated(&mut window, 6, [false]));
    at.before(20, true, true);
    assert_eq!((at.now(), at.due()), (2, 8));
    at.run(&mut delay, 4, [true]);
    at.run(&mut window, 6, [true]);
    assert_eq!(at.due(), 3);
}

#[test]
fn a_fork_for_one_tick_copies_a_constant_share() {
    fn copied<K: Kernel<f64, ARITY>, const ARITY: usize>() -> usize {
        let (mut kernel, mut fork) = (K::zeroed(), K::zeroed());
        kernel.start(100);
        (0..150).for_each(|now| _ = kernel.step(now, 100, [now as f64; ARITY]));
        assert!(usage(&kernel).elements >= 100);
        fork.fork(&kernel, 149, 100, 1);
        usage(&fork).elements
    }
    assert_eq!(copied::<TimedDelay<f64, Heap>, 1>(), 2);
    assert_eq!(copied::<Window<f64, Heap>, 1>(), 3);
    assert_eq!(copied::<TimedUntil<f64, Heap>, 2>(), 3);
}

const WIDTH: i64 = 9;
const FIRST: i64 = (1 << 32) - 40;

fn wave(tick: i64) -> f64 {
    ((tick % 23) * 7 % 23) as f64 - 2.0
}

/// The outputs from the first full window on, as the tick counter passes 2^32.
fn outputs<V, K: Kernel<V, 1>>(input: impl Fn(i64) -> V) -> Vec<V> {
    let mut kernel = K::zeroed();
    kernel.start(WIDTH as usize);
    let all = (FIRST..FIRST + 100).map(|now| kernel.step(now, WIDTH, [input(now)]));
    all.skip(WIDTH as usize + 1).collect()
}

#[test]
fn windows_stay_right_as_the_tick_counter_passes_32_bits() {
    type Room = Inline<{ WIDTH as usize }>;
    let least = |now: i64| (now - WIDTH..=now).map(wave).fold(f64::INFINITY, f64::min);
    let expected: Vec<f64> = (FIRST + WIDTH + 1..FIRST + 100).map(least).collect();
    assert_eq!(outputs::<_, Window<f64, Room>>(wave), expected);
    assert_eq!(outputs::<_, RealtimeWindow<f64, Room>>(wave), expected);
    let positive: Vec<bool> = expected.iter().map(|&least| least > -2.0).collect();
    assert!(positive.contains(&true) && positive.contains(&false));
    let found = outputs::<_, Window<bool, Room>>(|now| wave(now) > -2.0);
    assert_eq!(found, positive);
}
