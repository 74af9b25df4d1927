//! The minimum or maximum of every full window of an array, in a few vector passes whatever
//! the width.

use core::hint::black_box;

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

/// The values of one vector.
const LANES: usize = 4;
/// The widest window that two passes of [`spread`] cover.
const NARROW: usize = 16;
/// The values that go through both of those passes at once, within the first-level cache.
const AT_ONCE: usize = 512;

/// How long the spare arrays of [`slide`] must be. That is no more than the `rows` of `x`.
#[cfg(feature = "columns")]
pub(crate) fn spare_length(rows: usize, width: usize) -> usize {
    rows.min(width.max(AT_ONCE + NARROW))
}

/// Sets `out[i]` to the extremum of `x[i..i + width]`. `out` is `width - 1` shorter than `x`.
#[inline(always)]
pub(crate) fn slide<N: Number, P: Pick<N>>(
    x: &[N],
    width: usize,
    out: &mut [N],
    spare: [&mut [N]; 2],
) {
    if width <= 4 {
        return spread::<N, P>(x, 1, width - 1, out);
    }
    if width <= NARROW {
        for (index, out) in out.chunks_mut(AT_ONCE).enumerate() {
            let fours = &mut spare[0][..out.len() + width - 4];
            spread::<N, P>(&x[index * AT_ONCE..], 1, 3, fours);
            spread::<N, P>(fours, 4, width - 4, out);
        }
        return;
    }
    let (results, rest) = out.as_chunks_mut::<LANES>();
    slide_last::<N, P>(&x[results.len() * LANES..], rest);
    match width % LANES {
        _ if results.is_empty() => {}
        0 | 1 => slide_wide::<N, P, 5>(x, width, results, spare),
        _ => slide_wide::<N, P, 7>(x, width, results, spare),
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

/// [`slide`], by van Herk's algorithm with a vector for each element.
///
/// A window is `width / LANES` short ones, each [`LANES`] after the last and at most `SHORT` wide.
/// Those are cut into blocks of that many, so a window is a suffix of one and a prefix of the next.
#[inline(always)]
fn slide_wide<N: Number, P: Pick<N>, const SHORT: usize>(
    x: &[N],
    width: usize,
    results: &mut [[N; LANES]],
    [block, suffixes]: [&mut [N]; 2],
) {
    let count = width / LANES;
    let block = &mut block.as_chunks_mut::<LANES>().0[..count];
    let suffixes = &mut suffixes.as_chunks_mut::<LANES>().0[..count];
    // Knowing that the loads overlap, the compiler would put slower shuffles in their place.
    let (step, last) = (black_box(1), width % LANES + LANES - 1);
    let vectors = results.len() + count - 1;
    let shifted: [&[[N; LANES]]; SHORT] =
        core::array::from_fn(|shift| &x[(shift * step).min(last)..].as_chunks().0[..vectors]);
    let mut suffix = [P::IDENTITY; LANES];
    for (index, slot) in suffixes.iter_mut().enumerate().rev() {
        suffix = pick_lanes::<N, P>(suffix, pick_all::<N, P, SHORT>(&shifted, index));
        *slot = suffix;
    }
    for (number, results) in results.chunks_mut(count).enumerate() {
        results[0] = suffixes[0];
        let (next, mut prefix) = ((number + 1) * count, [P::IDENTITY; LANES]);
        let rest = results[1..].iter_mut().zip(&suffixes[1..]).zip(&mut *block);
        for (((result, suffix), slot), index) in rest.zip(next..vectors) {
            *slot = pick_all::<N, P, SHORT>(&shifted, index);
            prefix = pick_lanes::<N, P>(prefix, *slot);
            *result = pick_lanes::<N, P>(prefix, *suffix);
        }
        if next + count <= vectors {
            let mut suffix = pick_all::<N, P, SHORT>(&shifted, next + count - 1);
            suffixes[count - 1] = suffix;
            // Updating the block in place would compile to masked stores, which are slow on AMD.
            for (slot, vector) in suffixes.iter_mut().zip(&block[..count - 1]).rev() {
                suffix = pick_lanes::<N, P>(suffix, *vector);
                *slot = suffix;
            }
        }
    }
}

/// [`slide`], for fewer results than a vector has. All their windows share a middle.
#[inline(always)]
fn slide_last<N: Number, P: Pick<N>>(x: &[N], out: &mut [N]) {
    let Some(ends) = out.len().checked_sub(1) else {
        return;
    };
    let (vectors, rest) = x[ends..x.len() - ends].as_chunks::<LANES>();
    let mut lanes = [P::IDENTITY; LANES];
    for vector in vectors {
        lanes = pick_lanes::<N, P>(lanes, *vector);
    }
    let middle = (lanes.iter().chain(rest)).fold(P::IDENTITY, |a, &b| P::pick(a, b));
    for (index, slot) in out.iter_mut().enumerate() {
        let own = x[index..ends].iter().chain(&x[x.len() - ends..][..index]);
        *slot = own.fold(middle, |a, &b| P::pick(a, b));
    }
}

/// The extrema of the vectors at `index` of all `arrays`.
#[inline(always)]
fn pick_all<N: Number, P: Pick<N>, const COUNT: usize>(
    arrays: &[&[[N; LANES]]; COUNT],
    index: usize,
) -> [N; LANES] {
    let mut extrema = arrays[0][index];
    for array in &arrays[1..] {
        extrema = pick_lanes::<N, P>(extrema, array[index]);
    }
    extrema
}

#[inline(always)]
fn pick_lanes<N: Number, P: Pick<N>>(mut a: [N; LANES], b: [N; LANES]) -> [N; LANES] {
    for lane in 0..LANES {
        a[lane] = P::pick(a[lane], b[lane]);
    }
    a
}
