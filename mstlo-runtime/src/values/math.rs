//! The functions of a spec. They come from `libm` on every target, so that all give the same bits.
//!
//! Each passes NaN on. A *condition* is a formula as a number: 1, 0, or NaN where it is undefined.

use libm::Libm;

use crate::values::lattice::Number;

macro_rules! functions {
    ($($name:ident = $libm:ident),*) => {
        /// The functions of one of the two number types.
        pub trait Math: Number {
            /// 0
            const ZERO: Self;
            /// 1
            const ONE: Self;
            /// What is undefined.
            const NAN: Self;

            $(
                #[doc = concat!("`", stringify!($name), "(x)`")]
                fn $name(x: Self) -> Self;
            )*
            /// `atan2(y, x)`
            fn atan2(y: Self, x: Self) -> Self;
            /// `hypot(x, y)`
            fn hypot(x: Self, y: Self) -> Self;
            /// `x^y`
            fn pow(x: Self, y: Self) -> Self;
            /// `x % y`, with the sign of `y`.
            fn remainder(x: Self, y: Self) -> Self;
            /// `bit(x, place)`. A negative `x` is in two's complement.
            fn bit(x: Self, place: Self) -> Self;
            /// The same number as an `f64`.
            fn widened(self) -> f64;
            /// The nearest to `value`.
            fn nearest(value: f64) -> Self;

            /// The nearest to `count`, by no way that takes an `f64` for an `f32`.
            fn of_count(count: i64) -> Self;

            /// `sign(x)`
            #[inline(always)]
            fn sign(x: Self) -> Self {
                match x {
                    _ if x > Self::ZERO => Self::ONE,
                    _ if x < Self::ZERO => -Self::ONE,
                    _ => x + Self::ZERO,
                }
            }
        }

        functions!(f32: $($name = $libm),*);
        functions!(f64: $($name = $libm),*);
    };
    ($float:ty: $($name:ident = $libm:ident),*) => {
        impl Math for $float {
            const ZERO: Self = 0.0;
            const ONE: Self = 1.0;
            const NAN: Self = <$float>::NAN;

            $(
                #[inline]
                fn $name(x: Self) -> Self {
                    Libm::<Self>::$libm(x)
                }
            )*

            #[inline]
            fn atan2(y: Self, x: Self) -> Self {
                Libm::<Self>::atan2(y, x)
            }

            #[inline]
            fn hypot(x: Self, y: Self) -> Self {
                if x.is_nan() || y.is_nan() { Self::NAN } else { Libm::<Self>::hypot(x, y) }
            }

            #[inline(always)]
            fn pow(x: Self, y: Self) -> Self {
                match y {
                    2.0 => x * x,
                    _ if x.is_nan() || y.is_nan() => Self::NAN,
                    _ => Libm::<Self>::pow(x, y),
                }
            }

            #[inline]
            fn remainder(x: Self, y: Self) -> Self {
                match Libm::<Self>::fmod(x, y) {
                    0.0 => (0.0 as Self).copysign(y),
                    rest if (rest < 0.0) != (y < 0.0) => rest + y,
                    rest => rest,
                }
            }

            #[inline(always)]
            fn bit(x: Self, place: Self) -> Self {
                let (bits, shift) = (x as i64, place as u32);
                if bits as Self != x || bits == i64::MAX || shift as Self != place {
                    return Self::NAN;
                }
                if (bits >> shift.min(63)) & 1 == 1 { 1.0 } else { 0.0 }
            }

            #[inline(always)]
            fn widened(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn of_count(count: i64) -> Self {
                count as Self
            }
        }
    };
}

functions!(
    exp = exp,
    ln = log,
    log10 = log10,
    sin = sin,
    cos = cos,
    tan = tan,
    asin = asin,
    acos = acos,
    atan = atan,
    floor = floor,
    ceil = ceil,
    round = round
);

/// A comparison, given as its margin and its truth, as a condition.
#[inline(always)]
pub fn condition<N: Math>((margin, holds): (N, bool)) -> N {
    match holds {
        _ if margin.is_nan() => N::NAN,
        true => N::ONE,
        false => N::ZERO,
    }
}

/// `!p` of a condition.
#[inline(always)]
pub fn opposite<N: Math>(p: N) -> N {
    N::ONE - p
}

/// `p && q` of conditions.
#[inline(always)]
pub fn both<N: Math>(p: N, q: N) -> N {
    if p == N::ZERO || q == N::ZERO {
        N::ZERO
    } else {
        p * q
    }
}

/// `p || q` of conditions.
#[inline(always)]
pub fn either<N: Math>(p: N, q: N) -> N {
    if p == N::ONE || q == N::ONE {
        N::ONE
    } else {
        p + q
    }
}

/// `if(p, x, y)`
#[inline(always)]
pub fn choose<N: Math>(p: N, x: N, y: N) -> N {
    match p {
        _ if p == N::ONE => x,
        _ if p == N::ZERO => y,
        undefined => undefined,
    }
}

/// The code that a number is, if it is one.
#[inline]
pub fn code_of<N: Math>(value: N) -> Option<i32> {
    let code = value.widened() as i32;
    (f64::from(code) == value.widened()).then_some(code)
}

/// The `bool` with this code.
#[inline]
pub fn truth_of(code: i32) -> Option<bool> {
    matches!(code, 0 | 1).then_some(code == 1)
}
