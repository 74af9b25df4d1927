//! The root of a library of monitors. A `mod` line for each spec is added at the end.
#![no_std]

// Generated code names the `mstlo` facade. Standing in for it spares the build its macros.
extern crate self as mstlo;

pub use mstlo_runtime::*;

pub mod __private;
mod fields;
mod partial_rows;
mod shell;
mod spec_examples;

/// No input leads here. A bug in the monitor would, and must neither unwind into C nor go on.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    #[cfg(any(unix, windows))]
    {
        unsafe extern "C" {
            safe fn abort() -> !;
        }
        abort()
    }
    #[cfg(not(any(unix, windows)))]
    loop {
        // SAFETY: an undefined instruction only raises the processor's fault.
        #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
        unsafe {
            core::arch::asm!("udf #0")
        }
        // SAFETY: likewise.
        #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
        unsafe {
            core::arch::asm!("unimp")
        }
    }
}

