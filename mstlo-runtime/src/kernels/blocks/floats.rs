//! Loops over robustness, one float a row.

use super::{COLUMN, WORDS, sliding::Pick};
use crate::values::lattice::Number;

/// The rows that are compared with an extremum at once. Most hold no new one.
const CHUNK: usize = 8;

#[inline(always)]
pub(crate) fn map<N: Number>(p: &[N], out: &mut [N], f: impl Fn(N) -> N) {
    for (slot, &p) in out.iter_mut().zip(p) {
        *slot = f(p);
    }
}

#[inline(always)]
pub(crate) fn combine<N: Number>(p: &[N], q: &[N], out: &mut [N], f: impl Fn(N, N) -> N) {
    for ((slot, &p), &q) in out.iter_mut().zip(p).zip(q) {
        *slot = f(p, q);
    }
}

/// `p S q` along rows of a result, `p` and `q`, from its value before them to that after them. The
/// signs say which of `p` and `q` are negated, and the result is if `p` is.
#[inline(always)]
pub(crate) fn since<'a, N: Number>(
    mut so_far: N,
    signs: [bool; 2],
    rows: impl Iterator<Item = ((&'a mut N, &'a N), &'a N)>,
) -> N {
    for ((slot, &p), &q) in rows {
        so_far = so_far.and(p.flip(signs[0])).or(q.flip(signs[1]));
        *slot = so_far.flip(signs[0]);
    }
    so_far
}

/// [`since`] forwards. Most chunks leave the value as it is, and need no chain of comparisons.
#[inline(always)]
pub(crate) fn since_by_chunks<N: Number>(
    mut so_far: N,
    [p, q]: [&[N; COLUMN]; 2],
    signs: [bool; 2],
    out: &mut [N],
) -> N {
    let (p, p_rest) = p[..out.len()].as_chunks::<CHUNK>();
    let (q, q_rest) = q[..out.len()].as_chunks::<CHUNK>();
    let (results, last) = out.as_chunks_mut::<CHUNK>();
    let mut written = so_far.flip(signs[0]);
    for ((result, p), q) in results.iter_mut().zip(p).zip(q) {
        let next = |row: usize| so_far.and(p[row].flip(signs[0])).or(q[row].flip(signs[1]));
        if (0..CHUNK).fold(false, |any, row| any | (next(row) != so_far)) {
            so_far = since(so_far, signs, result.iter_mut().zip(p).zip(q));
            written = result[CHUNK - 1];
        } else {
            *result = [written; CHUNK];
        }
    }
    since(so_far, signs, last.iter_mut().zip(p_rest).zip(q_rest))
}

#[inline(always)]
fn any_beats<N: Number, P: Pick<N>>(chunk: &[N; CHUNK], extremum: N) -> bool {
    (chunk.iter()).fold(false, |any, &x| any | P::beats(x, extremum))
}

/// Sets `out[i]` to the extremum of `earlier[i]`, `so_far` and `x[..=i]`.
#[inline(always)]
pub(crate) fn join_prefixes<N: Number, P: Pick<N>>(
    earlier: &[N],
    mut so_far: N,
    x: &[N],
    out: &mut [N],
) {
    let one_by_one = |so_far: &mut N, earlier: &[N], x: &[N], out: &mut [N]| {
        for ((slot, &earlier), &x) in out.iter_mut().zip(earlier).zip(x) {
            *so_far = P::pick(*so_far, x);
            *slot = P::pick(earlier, *so_far);
        }
    };
    let (earlier, earlier_rest) = earlier[..out.len()].as_chunks::<CHUNK>();
    let (chunks, rest) = x[..out.len()].as_chunks::<CHUNK>();
    let (results, last) = out.as_chunks_mut::<CHUNK>();
    for ((result, &earlier), chunk) in results.iter_mut().zip(earlier).zip(chunks) {
        if any_beats::<N, P>(chunk, so_far) {
            one_by_one(&mut so_far, &earlier, chunk, result);
        } else {
            map(&earlier, result, |earlier| P::pick(earlier, so_far));
        }
    }
    one_by_one(&mut so_far, earlier_rest, rest, last);
}

/// A bit for each row of a strip that beats all later ones and `last`, and the extremum of all.
#[inline(always)]
pub(crate) fn beat_all_later<N: Number, P: Pick<N>>(x: &[N], last: N) -> ([u64; WORDS], N) {
    let (mut rows, mut later) = ([0; WORDS], last);
    let mut one_by_one = |later: &mut N, first: usize, x: &[N]| {
        let mut bits = 0;
        for &x in x.iter().rev() {
            bits = bits << 1 | u64::from(P::beats(x, *later));
            *later = P::pick(*later, x);
        }
        rows[first / 64 % WORDS] |= bits << (first % 64);
    };
    let (chunks, rest) = x.as_chunks::<CHUNK>();
    one_by_one(&mut later, chunks.len() * CHUNK, rest);
    for (index, chunk) in chunks.iter().enumerate().rev() {
        if any_beats::<N, P>(chunk, later) {
            one_by_one(&mut later, index * CHUNK, chunk);
        }
    }
    (rows, later)
}

/// Sends `x` through the delay line `slots`, and returns which slot is then the oldest. If
/// `is_negated`, so are `x` and `out`, but not the line.
pub(crate) fn delay<N: Number>(
    slots: &mut [N],
    oldest: usize,
    (x, is_negated): (&[N], bool),
    out: &mut [N],
) -> usize {
    let copy = |from: &[N], to: &mut [N]| match is_negated {
        true => map(from, to, N::not),
        false => to.copy_from_slice(from),
    };
    let (passing, staying) = x.split_at(x.len().saturating_sub(slots.len()));
    let (leaving, passed) = out.split_at_mut(staying.len());
    passed.copy_from_slice(passing);
    let before_wrap = staying.len().min(slots.len() - oldest);
    for (first, rows) in [(oldest, 0..before_wrap), (0, before_wrap..staying.len())] {
        if !rows.is_empty() {
            let slots = &mut slots[first..][..rows.len()];
            copy(slots, &mut leaving[rows.clone()]);
            copy(&staying[rows], slots);
        }
    }
    let next = oldest + staying.len();
    next.checked_sub(slots.len()).unwrap_or(next)
}
