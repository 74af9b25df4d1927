//! Strips of any length, mixed with single steps, against single steps alone.

use core::fmt::Debug;

use bytemuck::Zeroable;
use fastrand::Rng;

use super::{InstructionSet, Packed, STRIP, Signed, Strip};
use crate::{
    Usage,
    kernels::{Delay, FirstUntil, Flow, Kernel, Latch, RealtimeWindow, Since, Until, Window},
    values::storage::Heap,
};

const WIDTHS: [i64; 19] = [
    1, 2, 3, 4, 7, 15, 16, 17, 18, 31, 32, 33, 62, 63, 64, 100, 255, 256, 600,
];

/// Noise, ramps, rare jumps and steady stretches, with ties.
fn wander(random: &mut Rng) -> impl FnMut() -> f64 + use<> {
    let (mut random, mut value, mut kind) = (random.fork(), 0.0, 0);
    move || {
        if random.u8(..90) == 0 {
            (kind, value) = (random.u8(..5), f64::from(random.i8(..)));
        }
        value = match kind {
            0 => f64::from(random.i8(..)),
            1 => value + f64::from(random.u8(..3)),
            2 => value - f64::from(random.u8(..3)),
            3 if random.u8(..20) == 0 => f64::from(random.i8(-2..3)),
            _ => value,
        };
        value
    }
}

fn check<V: Packed + Debug, K: Kernel<V, ARITY>, const ARITY: usize>(value_of: fn(f64) -> V) {
    let mut random = Rng::with_seed(11);

    let (mut single, mut mixed) = (K::zeroed(), K::zeroed());
    let (mut columns, mut out) = ([V::Column::zeroed(); ARITY], V::Column::zeroed());
    let spare = &mut Zeroable::zeroed();
    for set in InstructionSet::available() {
        for width in WIDTHS {
            single.start(width as usize);
            mixed.start(width as usize);
            let mut signals = [(); ARITY].map(|()| wander(&mut random));
            let mut now = 0;
            while now < 4000 {
                let longest = [3, 70, STRIP][random.usize(..3)];
                let rows = [random.usize(1..=longest), longest][random.usize(..2)];
                let signs = [(); ARITY].map(|()| random.bool());
                for row in 0..rows {
                    for ((column, signal), sign) in columns.iter_mut().zip(&mut signals).zip(signs)
                    {
                        V::set(column, row, value_of(signal()).flip(sign));
                    }
                }
                let (at, inputs) = (
                    &mut Strip {
                        now,
                        rows,
                        set,
                        spare,
                    },
                    core::array::from_fn(|input| Signed::<V>::new(&columns[input], signs[input])),
                );
                match random.u8(..4) {
                    0 => at.by_rows(&mut mixed, width, inputs, &mut out),
                    _ => mixed.step_strip(at, width, inputs, &mut out),
                }
                for row in 0..rows {
                    let expected = single.step(now, width, inputs.map(|it| it.get(row)));
                    // A delay's first outputs mean nothing.
                    if now >= width || !K::EVERY_TICK {
                        let found = Signed::<V>::new(&out, inputs[0].is_negated).get(row);
                        assert_eq!(found, expected, "width {width}, tick {now}, {set:?}");
                    }
                    now += 1;
                }
                let [ours, theirs] = [&mixed, &single].map(|kernel| {
                    let mut usage = Usage::default();
                    kernel.add_usage(&mut usage);
                    (usage.elements, usage.heap_bytes, kernel.due(now - 1))
                });
                assert_eq!(ours, theirs, "width {width}, tick {now}");
            }
        }
    }
}

fn check_all<V: Flow + Packed + Debug>(value_of: fn(f64) -> V) {
    check::<V, Window<V, Heap>, 1>(value_of);
    check::<V, RealtimeWindow<V, Heap>, 1>(value_of);
    check::<V, Delay<V, Heap>, 1>(value_of);
    check::<V, Until<V, Heap>, 2>(value_of);
    check::<V, Since<V>, 2>(value_of);
    check::<V, FirstUntil<V>, 2>(value_of);
    check::<V, Latch<V>, 1>(value_of);
}

#[test]
fn strips_of_robustness_act_like_steps() {
    check_all::<f64>(|value| value);
}

#[test]
fn strips_of_booleans_act_like_steps() {
    check_all::<bool>(|value| value > 0.0);
    check::<bool, Window<bool, Heap>, 1>(|value| value > -120.0);
}
