//! Notices gaps between rows, signals that fall silent, and a period that is not the log's.

use crate::event::Outbox;
use crate::request::Request;
use crate::text::quoted;
use crate::times::units::duration;
use crate::times::{Gaps, TimeStyle};

/// A gap is far longer than the usual one at this ratio.
const LONG_GAP: i64 = 10;

/// Fewer samples show no rhythm.
const MIN_SAMPLES: usize = 5;

/// How far apart a trace's rows and samples are.
pub struct Spacing {
    pub gaps: Gaps,
    /// Where the longest gap ends.
    longest_until: i64,
    /// One for each signal.
    pub sample_gaps: Vec<SampleGaps>,
}

impl Spacing {
    pub fn new(signals: usize) -> Self {
        Self {
            gaps: Gaps::default(),
            longest_until: 0,
            sample_gaps: vec![SampleGaps::default(); signals],
        }
    }

    /// Counts gaps of the length from `before` to `time`, of which this is the first.
    #[inline]
    pub fn note_gap(&mut self, before: i64, time: i64, count: u64) {
        let gap = time.saturating_sub(before);
        if Some(gap) > self.gaps.longest() {
            self.longest_until = time;
        }
        self.gaps.add_many(gap, count);
    }

    pub fn note_gaps(&mut self, times: &[i64]) {
        let (before, after) = (&times[..times.len() - 1], &times[1..]);
        let first = after[0].wrapping_sub(before[0]);
        let gaps = before.iter().zip(after);
        let odd = |odd, (before, after): (&i64, &i64)| odd | (after.wrapping_sub(*before) ^ first);
        // Uneven gaps mostly show in the first few.
        if gaps.clone().take(4).fold(0, odd) == 0 && gaps.clone().fold(0, odd) == 0 {
            return self.note_gap(before[0], after[0], after.len() as u64);
        }
        let (known, longest) = (self.gaps.longest(), self.gaps.add_between(times));
        if Some(longest) > known {
            let mut ends = gaps.filter(|(before, after)| after.saturating_sub(**before) == longest);
            self.longest_until = ends.next().map_or(0, |(_, &after)| after);
        }
    }

    pub fn warn_of_signals(&self, end: i64, request: &Request, style: TimeStyle, outbox: &Outbox) {
        let (Some(usual), Some(longest), None) = (
            self.gaps.usual(),
            self.gaps.longest(),
            request.options.max_age,
        ) else {
            return;
        };
        for (signal, silence) in request.signals.iter().zip(&self.sample_gaps) {
            // A gap between rows has a warning of its own.
            let odd = silence
                .odd(end, usual)
                .filter(|(length, _)| length / 2 > longest);
            if let Some((length, start)) = odd {
                outbox.warn_as("silent-signal", format!(
                    "{} has no sample for {} after {}, far longer than elsewhere; its last value \
                     holds meanwhile, unless ⟦max-age⟧ sets a limit",
                    quoted(&signal.name),
                    duration(length),
                    style.readable(start)
                ));
            }
        }
    }

    pub fn warn_of_rows(
        &self,
        first: i64,
        last: i64,
        request: &Request,
        style: TimeStyle,
        outbox: &Outbox,
    ) {
        let (Some(usual), Some(longest)) = (self.gaps.usual(), self.gaps.longest()) else {
            return;
        };
        let gaps = self.gaps.count();
        if let Some(period) = request.period {
            let span = last as f64 - first as f64;
            let drift = (span - gaps as f64 * period as f64).abs();
            if drift > 0.25 * period as f64 && drift > 0.01 * span {
                let mean = duration((span / gaps as f64) as i64);
                outbox.warn_as("wrong-period", format!(
                    "the period of {} is not the log's: its rows are {mean} apart, so windows are \
                     not as long as they say; pass that period, or none",
                    duration(period)
                ));
            }
        }
        // Where samples come in bursts, long gaps are usual too.
        let is_rare = self.gaps.count_from(longest / 4) <= (gaps / 20).max(3);
        if request.options.max_age.is_none() && longest / LONG_GAP > usual && is_rare {
            outbox.warn_as("long-gap", format!(
                "there is no row for {} after {}, though rows are usually {} apart; the last values \
                 hold meanwhile, unless ⟦max-age⟧ sets a limit",
                duration(longest),
                style.readable(self.longest_until.saturating_sub(longest)),
                duration(usual)
            ));
        }
    }
}

/// The longest waits for a sample of one signal.
#[derive(Clone, Copy, Default)]
pub struct SampleGaps {
    samples: usize,
    last: i64,
    /// Its length and its start.
    longest: (i64, i64),
    second_longest: i64,
}

impl SampleGaps {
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

    /// The length and start of a wait up to `end` that is far longer than `usual` and any other.
    fn odd(mut self, end: i64, usual: i64) -> Option<(i64, i64)> {
        let has_rhythm = self.samples >= MIN_SAMPLES;
        self.note(&[end]);
        (has_rhythm && self.longest.0 / LONG_GAP > usual.max(self.second_longest))
            .then_some(self.longest)
    }
}
