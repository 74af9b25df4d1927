//! Notices a signal that falls silent while the log goes on.

/// Fewer samples show no rhythm.
const MIN_SAMPLES: usize = 5;

/// The longest waits for a sample of one signal.
#[derive(Clone, Copy, Default)]
pub struct Silence {
    samples: usize,
    last: i64,
    /// Its length and its start.
    longest: (i64, i64),
    second_longest: i64,
}

impl Silence {
    /// Notes samples at these times, with no row between them.
    #[inline]
    pub fn note(&mut self, times: &[i64]) {
        let wait = times[0].saturating_sub(self.last);
        if wait > self.second_longest && self.samples > 0 {
            self.second_longest = wait.min(self.longest.0);
            self.longest = self.longest.max((wait, self.last));
        }
        self.samples += times.len();
        self.last = times[times.len() - 1];
    }

    /// The length and start of a wait up to `end` that is over `ratio` times `usual` and any other.
    pub fn odd(mut self, end: i64, usual: i64, ratio: i64) -> Option<(i64, i64)> {
        let has_rhythm = self.samples >= MIN_SAMPLES;
        self.note(&[end]);
        (has_rhythm && self.longest.0 / ratio > usual.max(self.second_longest))
            .then_some(self.longest)
    }
}
