//! Moving means and extremes of whole columns. With every row at hand, a window needs no queue.
//!
//! Each function takes `room` for one value more than there are rows.

use crate::{
    kernels::{
        fold::{Least, Monoid},
        past::sum::{Compensated, scale},
    },
    values::lattice::Lattice,
};

/// `moving_mean` over the last `width` rows.
pub(super) fn mean_of_rows(width: usize, x: &[f64], out: &mut [f64], room: &mut [f64]) {
    let scale = scale(width as i64);
    let mut sums = Folds::<Compensated, _>::new(room, |row| x[row] * scale);
    let mut steady_since = 0;
    for (row, (mean, &value)) in out.iter_mut().zip(x).enumerate() {
        let first = (row + 1).saturating_sub(width);
        let sum = sums.next(first, row + 1);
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

/// `moving_mean` over the last `width` nanoseconds.
pub(super) fn mean_over_time(
    width: i64,
    times: &[i64],
    x: &[f64],
    out: &mut [f64],
    room: &mut [f64],
) {
    let scale = scale(width);
    let area = |row: usize, from: i64| x[row] * ((times[row + 1] - from) as f64 * scale);
    let mut sums = Folds::<Compensated, _>::new(room, |row| area(row, times[row]));
    let (mut oldest, mut steady_since) = (0, 0);
    out[0] = x[0].tidy();
    for (row, (mean, &now)) in out.iter_mut().zip(times).enumerate().skip(1) {
        let start = now.saturating_sub(width).max(times[0]);
        oldest = held_at(start, times, oldest);
        let later = sums.next(oldest + 1, row);
        *mean = match steady_since <= oldest {
            true => x[oldest],
            false => (area(oldest, start) + later) / ((now - start) as f64 * scale),
        }
        .tidy();
        if x[row] != x[row - 1] {
            steady_since = row;
        }
    }
}

/// `moving_min` over the last `width` nanoseconds, or `moving_max` if `sign` is -1.
pub(super) fn extreme_over_time(
    sign: f64,
    width: i64,
    times: &[i64],
    x: &[f64],
    out: &mut [f64],
    room: &mut [f64],
) {
    let mut least = Folds::<Least<f64>, _>::new(room, |row| sign * x[row]);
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
struct Folds<'a, M, T> {
    term: T,
    pivot: usize,
    /// At `n`, the fold of the `n` terms before the pivot.
    before: &'a mut [f64],
    /// The fold of the terms from the pivot on.
    after: M,
}

impl<'a, M: Monoid<Output = f64> + From<[f64; 1]>, T: Fn(usize) -> f64> Folds<'a, M, T> {
    fn new(room: &'a mut [f64], term: T) -> Self {
        room[0] = M::IDENTITY.output();
        Self {
            term,
            pivot: 0,
            before: room,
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
            for (slot, row) in self.before[1..].iter_mut().zip((first..end).rev()) {
                fold = M::from([(self.term)(row)]).then(fold);
                *slot = fold.output();
            }
            (self.pivot, self.after) = (end, M::IDENTITY);
        }
        M::from([self.before[self.pivot - first]])
            .then(self.after)
            .output()
    }
}
