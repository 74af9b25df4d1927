//! Guards the simulated motor in all four semantics, and compares the verdicts with the host's.
//!
//! There is no allocator: were anything to need one, this would not link.
#![no_std]
#![no_main]

mod host_report;

use core::fmt::Write;

use cortex_m_rt::{ExceptionFrame, entry, exception};
use motor::{Buffered, Mode, Monitors, TICKS};
use mstlo::prelude::*;
use semihosting::{eprintln, print, println, process};

use host_report::HostReport;

#[entry]
fn main() -> ! {
    // `entry` turns each of these into a `&'static mut`.
    static mut ROBUSTNESS: Monitors<DelayedQuantitative> = Monitors::IDLE;
    static mut BOOLEAN: Monitors<DelayedQualitative> = Monitors::IDLE;
    static mut EAGER: Monitors<EagerQualitative> = Monitors::IDLE;
    static mut INTERVALS: Monitors<Rosi> = Monitors::IDLE;
    static mut MARGINS: Buffered<DelayedQuantitative> = Buffered::IDLE;
    static mut TRUTHS: Buffered<DelayedQualitative> = Buffered::IDLE;

    let mut host = HostReport::open().expect("run.sh leaves the host's report in host.txt");
    let agree = agrees(ROBUSTNESS, &mut host)
        && agrees(BOOLEAN, &mut host)
        && agrees(EAGER, &mut host)
        && agrees(INTERVALS, &mut host)
        && host.is_at_end();
    if !agree {
        let line = host.line();
        eprintln!("FAILED: the verdicts differ from the host's, at line {line} of host.txt");
        process::exit(1);
    }
    println!("{TICKS} ticks in each semantics: the verdicts are the host's");
    if (MARGINS.agrees_with_ticks(), TRUTHS.agrees_with_ticks()) != (Ok(true), Ok(true)) {
        eprintln!("FAILED: blocks and ticks give different verdicts");
        process::exit(1);
    }
    let (margins, truths) = (size_of_val(MARGINS), size_of_val(TRUTHS));
    println!("blocks give the same verdicts, in {margins} and {truths} bytes of RAM");
    println!("deepest stack: {} bytes", stack_used());
    process::exit(0)
}

fn agrees<S: Mode>(monitors: &mut Monitors<S>, host: &mut HostReport) -> bool {
    let report = monitors.run(None).expect("the plant's rows are valid");
    print!("{report}");
    println!("  in {} bytes of RAM", size_of_val(monitors));
    write!(host, "{report}").is_ok()
}

/// How much of the paint that the stack got at reset has been overwritten.
fn stack_used() -> usize {
    unsafe extern "C" {
        static _stack_end: u32;
        static _stack_start: u32;
    }
    let (bottom, top) = (&raw const _stack_end, &raw const _stack_start);
    let words = (top.addr() - bottom.addr()) / size_of::<u32>();
    // SAFETY: the linker script puts RAM between the two symbols, and all of it was painted.
    let word = |index| unsafe { bottom.wrapping_add(index).read_volatile() };
    let painted = (0..words).take_while(|&index| word(index) == cortex_m_rt::STACK_PAINT_VALUE);
    (words - painted.count()) * size_of::<u32>()
}

/// The default handler spins, which would leave QEMU running.
#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    panic!("hard fault at {:#010x}", frame.pc())
}
