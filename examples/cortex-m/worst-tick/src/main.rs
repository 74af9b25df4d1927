//! Counts the instructions of every tick, and prints the worst of each formula and signal.
//!
//! It fails unless, with `realtime`, a window 1,000 times as wide costs at most 1.2 times as much.
#![no_std]
#![no_main]

mod counter;
mod signals;

use core::{hint::black_box, mem::MaybeUninit};

use cortex_m_rt::{ExceptionFrame, entry, exception};
use mstlo::prelude::*;
use semihosting::{print, println, process};

use counter::Counter;

/// The ticks of a trace for the narrow window and the wide. Both hold at least two ramps.
const TICKS: [usize; 2] = [20_000, 202_000];

/// The most instructions that a tick takes on a trace.
type WorstTick = fn(&Counter, &[f32]) -> u32;

macro_rules! worst_tick {
    ($semantics:ty, $($spec:tt)*) => {{
        stl! { mod spec { period 1s; number f32; $($spec)* } }
        |counter, trace| {
            let mut slot = MaybeUninit::uninit();
            let monitor = spec::Monitor::<$semantics>::init_in(&mut slot);
            let ticks = trace.iter().map(|&x| {
                counter.count(&mut || {
                    let result = monitor.tick(spec::Row { x }, |verdict| _ = black_box(verdict));
                    assert!(result.is_ok());
                })
            });
            ticks.max().expect("a trace has ticks")
        }
    }};
}

/// One window's width, monitored in each way.
macro_rules! ways {
    ($($formula:tt)*) => {
        [
            worst_tick!(DelayedQuantitative, property p = $($formula)*;),
            worst_tick!(DelayedQuantitative, realtime; property p = $($formula)*;),
            worst_tick!(DelayedQualitative, property p = $($formula)*;),
            worst_tick!(Rosi, realtime; property p = $($formula)*;),
            worst_tick!(EagerQualitative, property p = $($formula)*;),
        ]
    };
}

/// The name of each way, and whether it promises a bound.
const WAYS: [(&str, bool); 5] = [
    ("Robustness", false),
    ("with `realtime`", true),
    ("Boolean", true),
    ("RoSI, `realtime`", true),
    ("Eager", false),
];

/// Each operator, at b = 100 and at b = 100,000.
const OPERATORS: [(&str, [[WorstTick; WAYS.len()]; 2]); 3] = [
    ("G", [ways!(G[0, 100] x > 0), ways!(G[0, 100000] x > 0)]),
    ("F", [ways!(F[0, 100] x > 0), ways!(F[0, 100000] x > 0)]),
    (
        "U",
        [
            ways!(x < 0.5 U[0, 100] x < 0),
            ways!(x < 0.5 U[0, 100000] x < 0),
        ],
    ),
];

#[entry]
fn main() -> ! {
    static mut NARROW: [f32; TICKS[0]] = [0.0; TICKS[0]];
    static mut WIDE: [f32; TICKS[1]] = [0.0; TICKS[1]];

    let counter = Counter::start();
    println!("Instructions in the worst tick, at b = 100 / b = 100,000\n");
    print!("| Operator | Signal |");
    WAYS.iter().for_each(|(way, _)| print!(" {way} |"));
    println!("\n|---|---|--:|--:|--:|--:|--:|");
    let (mut broken_promises, mut spikes) = (0, 0);
    for (signal, fill) in signals::ALL {
        fill(NARROW, 100);
        fill(WIDE, 100_000);
        for (operator, [narrow, wide]) in OPERATORS {
            print!("| {operator} | {signal} |");
            for (way, (_, is_bounded)) in WAYS.into_iter().enumerate() {
                let (narrow, wide) = (narrow[way](&counter, NARROW), wide[way](&counter, WIDE));
                print!(" {narrow} / {wide} |");
                let grows = 10 * wide > 12 * narrow;
                broken_promises += u32::from(grows && is_bounded);
                spikes += u32::from(grows && !is_bounded);
            }
            println!();
        }
    }
    assert_eq!(broken_promises, 0, "a realtime tick grows with its window");
    assert!(
        spikes > 0,
        "no signal was hard even for an amortised monitor"
    );
    process::exit(0)
}

/// The default handler spins, which would leave QEMU running.
#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    panic!("hard fault at {:#010x}", frame.pc())
}
