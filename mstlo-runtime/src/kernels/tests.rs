//! What the tests of whole monitors cannot reach in reasonable time.

use std::vec::Vec;

use super::*;
use crate::storage::Inline;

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
