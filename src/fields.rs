//! Integers and arrays in a generated `Row`. Work on a whole array has a form that the compiler
//! turns into vector instructions.

use mstlo_runtime::{
    StepError, Time,
    values::{lattice::Lattice, math::Math},
};

/// The integer that a number is, if it is one of the type `T`.
#[inline]
pub fn integer_of<T: TryFrom<i64>>(value: f64) -> Option<T> {
    let whole = value as i64;
    T::try_from(whole).ok().filter(|_| whole as f64 == value)
}

/// Enough separate chains of operations to fill the vector units.
const LANES: usize = 8;

/// Folds each lane of the chunks. Inlined, it would be unrolled, and its lanes then shuffled.
#[inline(never)]
fn fold_lanes<N: Copy>(chunks: &[[N; LANES]], join: impl Fn(N, N) -> N) -> [N; LANES] {
    let mut lanes = chunks[0];
    for chunk in &chunks[1..] {
        lanes = core::array::from_fn(|lane| join(lanes[lane], chunk[lane]));
    }
    lanes
}

/// Folds an array that is not empty, in any order.
#[inline(always)]
fn fold<N: Copy, const LEN: usize>(values: &[N; LEN], join: impl Fn(N, N) -> N + Copy) -> N {
    let (chunks, rest) = values.as_chunks::<LANES>();
    if chunks.len() < 2 {
        return values[1..]
            .iter()
            .fold(values[0], |all, &value| join(all, value));
    }
    let mut lanes = fold_lanes(chunks, join);
    for width in [LANES / 2, LANES / 4, LANES / 8] {
        for lane in 0..width {
            lanes[lane] = join(lanes[lane], lanes[lane + width]);
        }
    }
    rest.iter().fold(lanes[0], |all, &value| join(all, value))
}

/// `0` and `-0` tie. The spec's `min` and `max` give the last of those, so this does too.
#[inline(always)]
fn last_if_zero<N: Math>(extreme: N, values: &[N]) -> N {
    #[cold]
    #[inline(never)]
    fn last_zero<N: Math>(values: &[N]) -> N {
        let zero = values.iter().rfind(|&&value| value == N::ZERO);
        zero.copied().unwrap_or(N::ZERO)
    }
    if extreme == N::ZERO {
        last_zero(values)
    } else {
        extreme
    }
}

/// The least of numbers that are not NaN.
#[inline(always)]
pub fn least<N: Math, const LEN: usize>(values: &[N; LEN]) -> N {
    last_if_zero(fold(values, Lattice::and), values)
}

/// The greatest of numbers that are not NaN.
#[inline(always)]
pub fn greatest<N: Math, const LEN: usize>(values: &[N; LEN]) -> N {
    last_if_zero(fold(values, Lattice::or), values)
}

/// Refuses an array in which a signal is NaN. Its names start at `names[first]`.
///
/// # Errors
///
/// For the first such signal.
#[inline(always)]
pub fn check_array<N: Math, const LEN: usize>(
    values: &[N; LEN],
    names: &[&'static str],
    first: usize,
    time: Time,
) -> Result<(), StepError> {
    // A sum is NaN if a term is. It may also be for opposite infinities, which the search passes.
    let sum = fold(values, |sum, value| sum + value);
    if !sum.is_nan() {
        return Ok(());
    }
    match values.iter().position(|value| value.is_nan()) {
        Some(index) => Err(StepError::NanSignal {
            signal: names[first + index],
            time,
        }),
        None => Ok(()),
    }
}
