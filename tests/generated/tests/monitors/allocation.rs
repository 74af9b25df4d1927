//! What generated monitors allocate.

use std::hint::black_box;

use allocation_counter::measure;
use mstlo::prelude::*;

macro_rules! specs {
    ($($module:ident { $($timing:tt)* })*) => {$(stl! {
        mod $module {
            $($timing)*
            property responds = G[0, 40] (x > 0.5 -> F[0, 10] x < 0);
            property waits = x < 0.9 U[2, 30] G[0, 3] x < 0;
            property recalls = (F[0, 2] x > 0) S[1, 20] H[0, 4] x > -0.5;
            property always = G (x < 2);
        }
    })*};
}

specs! {
    clocked { period 1s; }
    spaced { min_gap 1s; }
    growing {}
}

/// It repeats every 221 rows, with slow ramps and fast swings.
fn value(row: i64) -> f64 {
    (row % 17) as f64 / 17.0 - (row % 13 * 5 % 13) as f64 / 13.0
}

fn at(row: i64) -> Time {
    Time::from_nanos(row * 1_250_000_000 + row % 13 * 1_000_000)
}

fn consume<V>(verdict: V) {
    black_box(verdict);
}

macro_rules! in_every_semantics {
    ($test:ident) => {
        $test!(DelayedQuantitative, finals);
        $test!(DelayedQualitative, finals);
        $test!(EagerQualitative, finals);
        $test!(Rosi, open);
    };
}

macro_rules! read_open {
    ($monitor:ident, open) => {
        $monitor.open(consume)
    };
    ($monitor:ident, finals) => {};
}

#[test]
fn fixed_size_monitors_never_allocate() {
    macro_rules! check {
        ($semantics:ident, $read:ident) => {
            let allocated = measure(|| {
                let mut ticked = clocked::Monitor::<$semantics>::new();
                let mut timed = spaced::Monitor::<$semantics>::new();
                for row in 0..1_000 {
                    ticked
                        .tick(clocked::Row { x: value(row) }, consume)
                        .unwrap();
                    timed
                        .step(at(row), spaced::Row { x: value(row) }, consume)
                        .unwrap();
                    read_open!(ticked, $read);
                    read_open!(timed, $read);
                }
                ticked.finish(consume);
                timed.finish(consume);
                assert_eq!(ticked.memory_bytes(), size_of_val(&ticked));
                assert_eq!(timed.memory_bytes(), size_of_val(&timed));
            });
            assert_eq!(allocated.count_total, 0, stringify!($semantics));
        };
    }
    in_every_semantics!(check);
}

#[test]
fn fixed_size_monitors_of_spans_and_alarms_never_allocate() {
    macro_rules! check {
        ($($semantics:ident as $form:ty),*) => {$(
            let mut reports = 0;
            let allocated = measure(|| {
                let mut stamped = clocked::StampedMonitor::<$semantics, $form>::new();
                let mut timed = spaced::Monitor::<$semantics, $form>::new();
                for row in 0..1_000 {
                    let (x, on_the_dot) = (value(row), Time::from_nanos(row * 1_000_000_000));
                    stamped.step(on_the_dot, clocked::Row { x }, |_| reports += 1).unwrap();
                    timed.step(at(row), spaced::Row { x }, |_| reports += 1).unwrap();
                }
                stamped.finish(consume);
                timed.finish(consume);
            });
            assert!(reports > 0);
            assert_eq!(allocated.count_total, 0, stringify!($semantics));
        )*};
    }
    check!(
        DelayedQuantitative as Spans,
        EagerQualitative as Spans,
        EagerQualitative as mstlo::Alarms
    );
}

stl! { mod patient { min_gap 1us; property stays = G[0, 1h] x > 0; } }

#[test]
fn a_monitor_of_spans_has_no_room_for_waiting_rows() {
    const {
        assert!(patient::Monitor::<DelayedQualitative>::STATE_BYTES > 8 * 3_600_000_000);
        assert!(patient::Monitor::<DelayedQualitative, Spans>::STATE_BYTES < 256);
        assert!(patient::Monitor::<DelayedQualitative, mstlo::Alarms>::STATE_BYTES < 256);
    }
}

#[test]
fn growable_monitors_stop_allocating_and_know_their_size() {
    macro_rules! check {
        ($semantics:ident, $read:ident) => {
            let mut monitor = growing::Monitor::<$semantics>::new();
            let mut run = |rows: std::ops::Range<i64>| {
                measure(|| {
                    for row in rows {
                        monitor
                            .step(at(row), growing::Row { x: value(row) }, consume)
                            .unwrap();
                        read_open!(monitor, $read);
                    }
                })
            };
            let (warm_up, steady) = (run(0..600), run(600..3_000));
            assert!(warm_up.count_total > 0);
            assert_eq!(steady.count_total, 0, stringify!($semantics));
            assert_eq!(
                monitor.memory_bytes(),
                size_of_val(&monitor) + warm_up.bytes_current as usize
            );
        };
    }
    in_every_semantics!(check);
}

#[test]
fn growth_stops_at_the_state_limit() {
    let mut monitor = growing::Monitor::<DelayedQuantitative>::new();
    let limit = 200_000;
    monitor.set_state_limit(limit);
    let step = |monitor: &mut growing::Monitor, nanos: i64| {
        let row = growing::Row {
            x: nanos as f64 * 1e-9,
        };
        monitor.step(Time::from_nanos(nanos), row, consume)
    };
    let refusal = (0..1_000_000).find_map(|nanos| step(&mut monitor, nanos).err());
    assert!(matches!(
        refusal,
        Some(StepError::StateTooLarge { limit: 200_000, .. })
    ));
    assert!((limit / 3..=limit).contains(&monitor.memory_bytes()));
    monitor
        .advance(Time::from_nanos(100_000_000_000), consume)
        .unwrap();
    assert_eq!(step(&mut monitor, 101_000_000_000), Ok(()));
}

stl! {
    mod huge {
        period 1ms;
        property settles = G[0, 1h] x > 0;
    }
}

#[test]
fn a_large_monitor_reaches_the_heap_without_crossing_the_stack() {
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    let verdicts = small_stack.spawn(|| {
        let mut monitor = huge::Monitor::<DelayedQuantitative>::boxed();
        let mut verdicts = Vec::new();
        monitor.tick(huge::Row { x: 2.0 }, consume).unwrap();
        monitor.finish(|verdict| verdicts.push(verdict.value));
        assert!(monitor.memory_bytes() > 50 << 20);
        verdicts
    });
    assert_eq!(verdicts.unwrap().join().unwrap(), [2.0]);
}
