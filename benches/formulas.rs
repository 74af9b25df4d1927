//! Delayed robustness of the paper's formulas: compiled monitors beside hand-written loops.

mod common;

use std::hint::black_box;

use common::{bare, bare::Bare, signals};
use criterion::{BatchSize, BenchmarkGroup, Criterion, Throughput, measurement::WallTime};
use mstlo::{DelayedQuantitative, Time, stl};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// Depends on every verdict, so that none is optimised away.
#[derive(Debug, Default, PartialEq)]
struct Checksum(u64);

impl Checksum {
    #[inline(always)]
    fn add(&mut self, nanos: i64, value: f64) {
        // Adding 0 turns -0 into 0: engines may differ in that.
        let bits = (value + 0.0).to_bits();
        self.0 = self.0.wrapping_add(bits ^ nanos as u64);
    }
}

const SECOND: i64 = 1_000_000_000;

/// Times `run` on new monitors, and returns the checksum of one run.
fn bench<M>(
    group: &mut Group,
    name: &str,
    new: impl Fn() -> Box<M>,
    run: impl Fn(&mut M) -> Checksum,
) -> Checksum {
    group.bench_function(name, |bencher| {
        bencher.iter_batched_ref(&new, |monitor| run(monitor), BatchSize::PerIteration);
    });
    run(&mut new())
}

fn bench_bare<B: Bare>(group: &mut Group, name: &str, x: &[f64]) -> Checksum {
    bench(group, name, Box::<B>::default, |monitor| {
        let mut sum = Checksum::default();
        for (row, &x) in (-(B::HORIZON as i64)..).zip(x) {
            if let Some(value) = monitor.push(black_box(x)) {
                sum.add(row * SECOND, value);
            }
        }
        sum
    })
}

/// Defines a module with `bench_all`, which times every engine and checks that they agree.
macro_rules! formula {
    ($name:ident, [$($label:literal: $bare:ty),+], $($formula:tt)+) => {
        mod $name {
            use super::*;

            stl! { mod clocked { period 1s; property p = $($formula)+; } }
            stl! { mod timed { property p = $($formula)+; } }

            pub fn bench_all(criterion: &mut Criterion, signal: &str, x: &[f64]) {
                let mut group = criterion.benchmark_group(format!("{}/{signal}", stringify!($name)));
                group.throughput(Throughput::Elements(x.len() as u64));
                let new = clocked::Monitor::<DelayedQuantitative>::boxed;
                let by_ticks = bench(&mut group, "clocked", new, |monitor| {
                    let mut sum = Checksum::default();
                    for &x in x {
                        let row = clocked::Row { x: black_box(x) };
                        monitor.tick(row, |v| sum.add(v.time.as_nanos(), v.value)).unwrap();
                    }
                    sum
                });
                let new = timed::Monitor::<DelayedQuantitative>::boxed;
                let by_times = bench(&mut group, "timed", new, |monitor| {
                    let mut sum = Checksum::default();
                    for (row, &x) in (0..).zip(x) {
                        let time = Time::from_nanos(black_box(row * SECOND));
                        let row = timed::Row { x: black_box(x) };
                        monitor.step(time, row, |v| sum.add(v.time.as_nanos(), v.value)).unwrap();
                    }
                    sum
                });
                assert_eq!(by_times, by_ticks);
                $(assert_eq!(bench_bare::<$bare>(&mut group, $label, x), by_ticks, $label);)+
            }
        }
    };
}

formula!(phi1, ["bare": bare::Phi1], x < 0.5 && x > -0.5);
formula!(
    phi2, ["bare Lemire": bare::Phi2Lemire, "bare two stacks": bare::Phi2TwoStacks],
    G[0, 1000] (x > 0.5 -> F[0, 100] x < 0)
);
formula!(phi3, ["bare two stacks": bare::Phi3], x < 0.5 U[0, 1000] x < 0);
formula!(
    phig, ["bare Lemire": bare::PhiGLemire, "bare two stacks": bare::PhiGTwoStacks],
    G[0, 1000] x > 0
);

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let chirp = signals::chirp(signals::ROWS);
    let noise = signals::noise(signals::ROWS, 1);
    for (signal, x) in [("chirp", chirp), ("noise", noise)] {
        for bench_all in [
            phi1::bench_all,
            phi2::bench_all,
            phi3::bench_all,
            phig::bench_all,
        ] {
            bench_all(&mut criterion, signal, &x);
        }
    }
    criterion.final_summary();
}
