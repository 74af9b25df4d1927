//! The minimum or maximum of every full window of an array, in a few vector passes whatever
//! the width.

use super::pool::Pool;

/// Min or max as a type, so that each has its own loops.
pub(super) trait Pick {
    /// The value of an empty window.
    const IDENTITY: f64;

    fn beats(a: f64, b: f64) -> bool;

    /// Compare-and-select, which is one instruction. `f64::min` also handles NaN, slowly.
    #[inline(always)]
    fn pick(a: f64, b: f64) -> f64 {
        if Self::beats(a, b) { a } else { b }
    }
}

pub(super) struct Min;
pub(super) struct Max;

impl Pick for Min {
    const IDENTITY: f64 = f64::INFINITY;

    #[inline(always)]
    fn beats(a: f64, b: f64) -> bool {
        a < b
    }
}

impl Pick for Max {
    const IDENTITY: f64 = f64::NEG_INFINITY;

    #[inline(always)]
    fn beats(a: f64, b: f64) -> bool {
        a > b
    }
}

/// The distance between the values of one strided window.
const LANES: usize = 8;
/// The widest window that two passes of [`spread`] cover.
const NARROW: usize = 16;
/// The values that go through both of those passes at once, within the first-level cache.
const STRIP: usize = 512;

/// Sets `out[i]` to the extremum of `x[i..i + width]`. `out` is `width - 1` shorter than `x`.
#[inline(always)]
pub(super) fn slide<P: Pick>(x: &[f64], width: usize, out: &mut [f64], pool: &mut Pool<f64>) {
    if width <= NARROW {
        return slide_narrow::<P>(x, width, out, pool);
    }
    // A wide window is a narrow one over windows that take every eighth value.
    let count = width / LANES;
    let skipped = (count - 1) * LANES;
    let mut strided = pool.take(x.len());
    let mut suffixes = pool.take(count * LANES);
    slide_strided::<P>(x, &mut strided, bytemuck::cast_slice_mut(&mut suffixes));
    pool.give(suffixes);
    slide_narrow::<P>(&strided[..x.len() - skipped], width - skipped, out, pool);
    pool.give(strided);
}

#[inline(always)]
fn slide_narrow<P: Pick>(x: &[f64], width: usize, out: &mut [f64], pool: &mut Pool<f64>) {
    if width <= 4 {
        return spread::<P>(x, 1, width - 1, out);
    }
    let mut fours = pool.take(STRIP + NARROW);
    for (index, out) in out.chunks_mut(STRIP).enumerate() {
        let fours = &mut fours[..out.len() + width - 4];
        spread::<P>(&x[index * STRIP..], 1, 3, fours);
        spread::<P>(fours, 4, width - 4, out);
    }
    pool.give(fours);
}

/// Sets `out[i]` to the extremum of four values from `x[i]` on, `step` apart but at most `last`
/// away.
#[inline(always)]
fn spread<P: Pick>(x: &[f64], step: usize, last: usize, out: &mut [f64]) {
    let rows = out.len();
    let from = |offset: usize| &x[offset.min(last)..][..rows];
    let (a, b, c, d) = (from(0), from(step), from(2 * step), from(3 * step));
    for i in 0..rows {
        out[i] = P::pick(P::pick(a[i], b[i]), P::pick(c[i], d[i]));
    }
}

/// Sets `out[i]` to the extremum of `suffixes.len()` values from `x[i]` on, [`LANES`] apart,
/// wherever `x` has that many. `out` is as long as `x`.
///
/// This is van Herk's algorithm with a vector for each element: a window is a suffix of one block
/// and a prefix of the next.
#[inline(always)]
fn slide_strided<P: Pick>(x: &[f64], out: &mut [f64], suffixes: &mut [[f64; LANES]]) {
    let count = suffixes.len();
    let whole = x.len() / LANES * LANES;
    let vectors: &[[f64; LANES]] = bytemuck::cast_slice(&x[..whole]);
    let results: &mut [[f64; LANES]] = bytemuck::cast_slice_mut(&mut out[..whole]);
    for (index, results) in results.chunks_exact_mut(count).enumerate() {
        let (block, next) = vectors[index * count..].split_at(count);
        let mut suffix = [P::IDENTITY; LANES];
        for (slot, vector) in suffixes.iter_mut().zip(block).rev() {
            suffix = pick_lanes::<P>(suffix, *vector);
            *slot = suffix;
        }
        // Updating the suffixes in place would compile to masked stores, which are slow on AMD.
        results[0] = suffix;
        let mut prefix = [P::IDENTITY; LANES];
        for ((result, suffix), vector) in results[1..].iter_mut().zip(&suffixes[1..]).zip(next) {
            prefix = pick_lanes::<P>(prefix, *vector);
            *result = pick_lanes::<P>(prefix, *suffix);
        }
    }
    // The windows that end in the last, partial vector.
    for last in whole..x.len() {
        let first = last - (count - 1) * LANES;
        let values = x[first..=last].iter().step_by(LANES);
        out[first] = values.fold(P::IDENTITY, |a, &b| P::pick(a, b));
    }
}

#[inline(always)]
fn pick_lanes<P: Pick>(mut a: [f64; LANES], b: [f64; LANES]) -> [f64; LANES] {
    for lane in 0..LANES {
        a[lane] = P::pick(a[lane], b[lane]);
    }
    a
}
