//! Counts instructions, by the board's timer under QEMU's `-icount shift=7`.

use core::arch::asm;

/// The registers of the first CMSDK timer, which counts down.
const CONTROL: *mut u32 = 0x4000_0000 as _;
const VALUE: *mut u32 = 0x4000_0004 as _;
const RELOAD: *mut u32 = 0x4000_0008 as _;

/// The timer runs at 25 MHz.
const NANOS_PER_COUNT: u32 = 40;
const NANOS_PER_INSTRUCTION: u32 = 1 << 7;

/// A running timer that is known to count instructions.
pub struct Counter {
    /// What it counts of a call that does nothing.
    overhead: u32,
}

impl Counter {
    /// Starts the timer, and checks it on code of a known length.
    pub fn start() -> Self {
        // SAFETY: these are the timer's registers on this board, and nothing else uses it.
        unsafe {
            RELOAD.write_volatile(u32::MAX);
            CONTROL.write_volatile(1);
        }
        let overhead = Self { overhead: 0 }.count(&mut || {});
        let counter = Self { overhead };
        // SAFETY: it does nothing.
        let nops = counter.count(&mut || unsafe { asm!(".rept 100", "nop", ".endr") });
        assert_eq!(nops, 100, "QEMU must run with `-icount shift=7`");
        counter
    }

    /// The instructions that `work` takes.
    #[inline(never)]
    pub fn count(&self, work: &mut dyn FnMut()) -> u32 {
        // SAFETY: as in `start`.
        let now = || unsafe { VALUE.read_volatile() };
        let before = now();
        work();
        let nanos = before.wrapping_sub(now()) * NANOS_PER_COUNT;
        (nanos + NANOS_PER_INSTRUCTION / 2) / NANOS_PER_INSTRUCTION - self.overhead
    }
}
