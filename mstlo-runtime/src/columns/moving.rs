//! Moving means and extremes of whole columns. With every row at hand, a window needs no queue.

use alloc::{vec, vec::Vec};

use crate::{
    kernels::{
        fold::{Least, Monoid},
        past::sum::{Compensated, scale},
    },
    values::lattice::Lattice,
};

/// `moving_mean` over the last `width` rows. Like a monitor's kernel, it rounds the sum of the
/// earlier rows before it adds the newest, so that both give the same mean.
pub(super) fn mean_of_rows(width: usize, x: &[f64], out: &mut [f64]) {
    let scale = scale(width as i64);
    let mut sums = Folds::<Compensated, _>::new(|row| x[row] * scale);
    let mut steady_since = 0;
    for (row, (mean, &value)) in out.iter_mut().zip(x).enumerate() {
        let first = (row + 1).saturating_sub(width);
        let sum = sums.next(first, row) + value * scale;
        if value != x[row.saturating_sub(1)] {
            steady_since = row;
        }
        *mean = match steady_since <= first {
            true => value,
            false => sum / ((row + 1 - first) as i64 as f64 * scale),
        }
        .tidy();
    }
}

/// `moving_min` over the last `width` nanoseconds, or `moving_max` if `sign` is -1.
pub(super) fn extreme_over_time(sign: f64, width: i64, times: &[i64], x: &[f64], out: &mut [f64]) {
    let mut least = Folds::<Least<f64>, _>::new(|row| sign * x[row]);
    let mut oldest = 0;
    for (row, (extreme, &now)) in out.iter_mut().zip(times).enumerate() {
        oldest = held_at(now.saturating_sub(width), times, oldest);
        *extreme = (sign * least.next(oldest, row + 1)).tidy();
    }
}

/// The row whose value holds at `instant`, or `from` if that is later.
#[inline(always)]
fn held_at(instant: i64, times: &[i64], from: usize) -> usize {
    // Counting a few rows at once spares a branch that uneven times make unpredictable.
    const AT_ONCE: usize = 4;
    let begun = |times: &[i64]| times.iter().filter(|&&time| time <= instant).count();
    let mut row = from;
    while let Some(next) = times[row + 1..].first_chunk::<AT_ONCE>() {
        let count = begun(next);
        row += count;
        if count < AT_ONCE {
            return row;
        }
    }
    row + begun(&times[row + 1..])
}

/// The folds of a sliding range of terms, by two stacks.
struct Folds<M, T> {
    term: T,
    pivot: usize,
    /// At `n`, the fold of the `n` terms before the pivot.
    before: Vec<M>,
    /// The fold of the terms from the pivot on.
    after: M,
}

impl<M: Monoid<Output = f64> + From<[f64; 1]>, T: Fn(usize) -> f64> Folds<M, T> {
    fn new(term: T) -> Self {
        Self {
            term,
            pivot: 0,
            before: vec![M::IDENTITY],
            after: M::IDENTITY,
        }
    }

    /// The fold of `first..end`. From call to call, `end` rises by one and `first` does not fall.
    #[inline(always)]
    fn next(&mut self, first: usize, end: usize) -> f64 {
        if first < self.pivot {
            self.after = self.after.then([(self.term)(end - 1)].into());
        } else {
            let mut fold = M::IDENTITY;
            self.before.truncate(1);
            self.before.extend((first..end).rev().map(|row| {
                fold = M::from([(self.term)(row)]).then(fold);
                fold
            }));
            (self.pivot, self.after) = (end, M::IDENTITY);
        }
        self.before[self.pivot - first].then(self.after).output()
    }
}
