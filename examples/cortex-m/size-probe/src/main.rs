//! The least firmware around one monitor. It is measured, and never run.
#![no_std]
#![no_main]

use core::{array, hint::black_box};

use cortex_m_rt::entry;

include!(concat!(env!("OUT_DIR"), "/probe.rs"));

#[cfg(baseline)]
#[entry]
fn main() -> ! {
    loop {
        black_box(read_sensors());
    }
}

#[cfg(all(not(baseline), not(const_new)))]
#[entry]
fn main() -> ! {
    static mut SLOT: core::mem::MaybeUninit<Monitor> = core::mem::MaybeUninit::uninit();
    guard(Monitor::init_in(SLOT))
}

#[cfg(all(not(baseline), const_new))]
#[entry]
fn main() -> ! {
    static mut MONITOR: Monitor = Monitor::new();
    guard(MONITOR)
}

fn read_sensors() -> spec::Row {
    let values = array::from_fn(|_| black_box(0.0));
    #[cfg(typed_row)]
    return spec::Row::try_from_array(values).unwrap();
    #[cfg(not(typed_row))]
    spec::Row::from_array(values)
}

/// The optimiser is told nothing of the monitor's state, its input or the use of its output.
#[cfg(not(baseline))]
fn guard(monitor: &mut Monitor) -> ! {
    fn keep<T>(output: T) {
        black_box(output);
    }
    loop {
        let monitor = black_box(&mut *monitor);
        #[cfg(clocked)]
        keep(monitor.tick(read_sensors(), keep));
        #[cfg(not(clocked))]
        keep(monitor.step(black_box(mstlo::Time::ZERO), read_sensors(), keep));
        #[cfg(rosi)]
        monitor.open(keep);
    }
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
