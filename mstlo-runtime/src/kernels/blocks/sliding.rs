//! The minimum or maximum of every full window of an array, in a few vector passes whatever
//! the width.

use crate::values::lattice::Number;

/// Min or max as a type, so that each has its own loops.
pub(crate) trait Pick<N: Number = f64> {
    /// The value of an empty window.
    const IDENTITY: N;

    fn beats(a: N, b: N) -> bool;

    /// The value as a minimum sees it, and back: a maximum is a minimum between negations.
    fn flip(value: N) -> N;

    /// Compare-and-select, which is one instruction. `f64::min` also handles NaN, slowly.
    #[inline(always)]
    fn pick(a: N, b: N) -> N {
        if Self::beats(a, b) { a } else { b }
    }
}

pub(crate) struct Min;
pub(crate) struct Max;

impl<N: Number> Pick<N> for Min {
    const IDENTITY: N = N::TOP;

    #[inline(always)]
    fn beats(a: N, b: N) -> bool {
        a < b
    }

    #[inline(always)]
    fn flip(value: N) -> N {
        value
    }
}

impl<N: Number> Pick<N> for Max {
    const IDENTITY: N = N::BOTTOM;

    #[inline(always)]
    fn beats(a: N, b: N) -> bool {
        a > b
    }

    #[inline(always)]
    fn flip(value: N) -> N {
        -value
    }
}

/// The distance between the values of one strided window.
const LANES: usize = 8;
/// The widest window that two passes of [`spread`] cover.
const NARROW: usize = 16;
/// The values that go through both of those passes at once, within the first-level cache.
const AT_ONCE: usize = 512;

/// How long the three spare arrays of [`slide`] must be. None is longer than the `rows` of `x`.
#[cfg(feature = "columns")]
pub(crate) fn spare_lengths(rows: usize, width: usize) -> [usize; 3] {
    let [strided, suffixes] = if width > NARROW {
        [rows, width]
    } else {
        [0; 2]
    };
    [strided, suffixes, rows.min(AT_ONCE + NARROW)]
}

/// Sets `out[i]` to the extremum of `x[i..i + width]`. `out` is `width - 1` shorter than `x`.
#[inline(always)]
pub(crate) fn slide<N: Number, P: Pick<N>>(
    x: &[N],
    mut width: usize,
    out: &mut [N],
    [strided, suffixes, fours]: [&mut [N]; 3],
) {
    let strided = strided.get_mut(..x.len()).unwrap_or_default();
    // A wide window is a narrow one over windows that take every eighth value.
    let x = if width > NARROW {
        let count = width / LANES;
        let skipped = (count - 1) * LANES;
        slide_strided::<N, P>(x, strided, &mut suffixes.as_chunks_mut().0[..count]);
        width -= skipped;
        &strided[..x.len() - skipped]
    } else {
        x
    };
    if width <= 4 {
        return spread::<N, P>(x, 1, width - 1, out);
    }
    for (index, out) in out.chunks_mut(AT_ONCE).enumerate() {
        let fours = &mut fours[..out.len() + width - 4];
        spread::<N, P>(&x[index * AT_ONCE..], 1, 3, fours);
        spread::<N, P>(fours, 4, width - 4, out);
    }
}

/// Sets `out[i]` to the extremum of four values from `x[i]` on, `step` apart but at most `last`
/// away.
#[inline(always)]
fn spread<N: Number, P: Pick<N>>(x: &[N], step: usize, last: usize, out: &mut [N]) {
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
fn slide_strided<N: Number, P: Pick<N>>(x: &[N], out: &mut [N], suffixes: &mut [[N; LANES]]) {
    let count = suffixes.len();
    let whole = x.len() / LANES * LANES;
    let (vectors, _) = x.as_chunks::<LANES>();
    let (results, _) = out.as_chunks_mut::<LANES>();
    for (index, results) in results.chunks_exact_mut(count).enumerate() {
        let (block, next) = vectors[index * count..].split_at(count);
        let mut suffix = [P::IDENTITY; LANES];
        for (slot, vector) in suffixes.iter_mut().zip(block).rev() {
            suffix = pick_lanes::<N, P>(suffix, *vector);
            *slot = suffix;
        }
        // Updating the suffixes in place would compile to masked stores, which are slow on AMD.
        results[0] = suffix;
        let mut prefix = [P::IDENTITY; LANES];
        for ((result, suffix), vector) in results[1..].iter_mut().zip(&suffixes[1..]).zip(next) {
            prefix = pick_lanes::<N, P>(prefix, *vector);
            *result = pick_lanes::<N, P>(prefix, *suffix);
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
fn pick_lanes<N: Number, P: Pick<N>>(mut a: [N; LANES], b: [N; LANES]) -> [N; LANES] {
    for lane in 0..LANES {
        a[lane] = P::pick(a[lane], b[lane]);
    }
    a
}
