//! The choice of vector instructions, made at run time and without `std`.

use bytemuck::Zeroable;

/// Vector instructions that this processor has. All give the same values.
#[derive(Clone, Copy, Debug, Zeroable)]
pub struct InstructionSet(Level);

/// Only [`detect`] makes a level above the baseline, so the processor has any that exists.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Zeroable)]
#[repr(u8)]
enum Level {
    Baseline = 0,
    Avx2,
    Avx512,
}

const LEVELS: [Level; 3] = [Level::Baseline, Level::Avx2, Level::Avx512];

impl InstructionSet {
    /// The widest one, which evaluators and blocks use unless told otherwise.
    #[inline]
    pub fn widest() -> Self {
        Self(detect())
    }

    /// All that this processor can run, widest first.
    #[cfg(feature = "alloc")]
    pub fn available() -> alloc::vec::Vec<Self> {
        let levels = LEVELS.into_iter().rev();
        levels.filter(|&it| it <= detect()).map(Self).collect()
    }

    /// `AVX-512`, `AVX2`, `NEON`, or `scalar` for what every processor of the target has.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Avx512 => "AVX-512",
            Level::Avx2 => "AVX2",
            Level::Baseline if cfg!(target_feature = "neon") => "NEON",
            Level::Baseline => "scalar",
        }
    }

    /// The `FnOnce` bound makes a closure's own body what is inlined. A closure that is `FnMut`
    /// is called through a shim, which is compiled once, without the vector instructions.
    #[inline(always)]
    #[allow(unsafe_code)]
    #[doc(hidden)]
    pub fn dispatch<R>(self, body: impl FnOnce() -> R) -> R {
        #[cfg(target_feature = "sse2")]
        // SAFETY: the processor has the features of every `Level` that exists.
        match self.0 {
            Level::Avx512 => unsafe { x86::with_avx512(body) },
            Level::Avx2 => unsafe { x86::with_avx2(body) },
            Level::Baseline => x86::with_baseline(body),
        }
        #[cfg(not(target_feature = "sse2"))]
        body()
    }
}

/// NEON needs no test: every 64-bit Arm processor has it, so the compiler uses it throughout.
#[cfg(not(target_feature = "sse2"))]
fn detect() -> Level {
    LEVELS[0]
}

/// Asks the processor only once, since a virtual machine takes microseconds to answer.
#[cfg(target_feature = "sse2")]
#[inline]
fn detect() -> Level {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static KNOWN: AtomicUsize = AtomicUsize::new(usize::MAX);
    LEVELS.get(KNOWN.load(Relaxed)).copied().unwrap_or_else(|| {
        let level = x86::ask();
        KNOWN.store(level as usize, Relaxed);
        level
    })
}

#[cfg(target_feature = "sse2")]
mod x86 {
    #[cfg(target_arch = "x86")]
    use core::arch::x86::{__cpuid_count, _xgetbv};
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::{__cpuid_count, _xgetbv};

    use super::Level;

    #[cold]
    #[allow(unsafe_code, unused_unsafe)]
    pub(super) fn ask() -> Level {
        if cfg!(any(miri, target_env = "sgx")) {
            return Level::Baseline;
        }
        let has = |register: u32, bits: &[u32]| bits.iter().all(|bit| register >> bit & 1 == 1);
        // SAFETY: every processor with SSE2 has `cpuid`.
        let leaf = |number| unsafe { __cpuid_count(number, 0) };
        // These are FMA, `xgetbv`, AVX and F16C.
        if leaf(0).eax < 7 || !has(leaf(1).ecx, &[12, 27, 28, 29]) {
            return Level::Baseline;
        }
        // SAFETY: `cpuid` has just said that `xgetbv` is enabled.
        let (saved_registers, features) = (unsafe { _xgetbv(0) } as u32, leaf(7).ebx);
        if !has(saved_registers, &[1, 2]) || !has(features, &[5]) {
            return Level::Baseline;
        }
        // These are AVX-512's F, DQ, BW and VL.
        match has(saved_registers, &[5, 6, 7]) && has(features, &[16, 17, 30, 31]) {
            true => Level::Avx512,
            false => Level::Avx2,
        }
    }

    #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl")]
    pub(super) fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    /// Apart like the others, so that a choice among them is small enough to inline.
    #[inline(never)]
    pub(super) fn with_baseline<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
}

/// Compiles an expression once for each instruction set, and runs the copy for `$set`.
///
/// Only inlined code is copied, so the loops that it calls are `#[inline(always)]`.
macro_rules! vectorized {
    ($set:expr, $body:expr) => {
        $set.dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

#[cfg(all(test, target_feature = "sse2"))]
mod tests {
    use std::is_x86_feature_detected as has;

    #[test]
    fn the_widest_set_is_the_one_that_std_finds() {
        let expected = match has!("avx512bw") && has!("avx512dq") && has!("avx512vl") {
            true => "AVX-512",
            false if has!("avx2") => "AVX2",
            false => "scalar",
        };
        assert_eq!(super::InstructionSet::widest().name(), expected);
    }
}
