//! The choice of vector instructions, made at run time.

use alloc::vec::Vec;

use pulp::Arch;

/// Vector instructions that this processor has. All give the same values.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Arch);

impl InstructionSet {
    /// The widest one, which evaluators use unless told otherwise.
    pub fn widest() -> Self {
        Self(Arch::new())
    }

    /// All that this processor can run, widest first.
    pub fn available() -> Vec<Self> {
        [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::x86::V4::try_new().map(Arch::V4),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::x86::V3::try_new().map(Arch::V3),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Arch::Neon),
            Some(Arch::Scalar),
        ]
        .into_iter()
        .flatten()
        .map(Self)
        .collect()
    }

    /// `AVX-512`, `AVX2`, `NEON`, or `scalar` for what every processor of the target has.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(_) => "AVX-512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V3(_) => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Arch::Neon(_) => "NEON",
            _ => "scalar",
        }
    }

    /// The `FnOnce` bound makes a closure's own body what is inlined. A closure that is `FnMut`
    /// is called through a shim, which is compiled once, without the vector instructions.
    #[inline(always)]
    pub(super) fn dispatch<R>(self, body: impl FnOnce() -> R) -> R {
        self.0.dispatch(body)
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
pub(super) use vectorized;
