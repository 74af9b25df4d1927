//! Sums up any number of response times in bounded memory.

use crate::outcome::Response;

/// The most times that are listed.
pub const MAX_LISTED: usize = 1000;
/// How many times are sorted at once.
const BUFFERED: usize = 512;
/// Past this many different times, each keeps only its highest bits.
const MAX_DISTINCT: usize = 64 << 10;
/// That moves a median by less than a thousandth.
const KEPT_BITS: u32 = 11;

/// Times in ticks, none negative.
#[derive(Clone, Default)]
pub struct ResponseTimes {
    pub max_listed: usize,
    first: Vec<i64>,
    unsorted: Vec<i64>,
    /// Rising times, and how often each came.
    counted: Vec<(i64, u64)>,
    /// In place of `counted` once that is too long: how many came in each [`bucket`].
    buckets: Vec<u64>,
    /// The least and the greatest, never rounded.
    extremes: Option<(i64, i64)>,
}

/// The number of a time among those that have only their highest bits.
fn bucket(ticks: i64) -> usize {
    let dropped = (i64::BITS - ticks.leading_zeros()).saturating_sub(KEPT_BITS);
    ((i64::from(dropped) << (KEPT_BITS - 1)) + (ticks >> dropped)) as usize
}

/// The least time in a bucket.
fn least_in(bucket: usize) -> i64 {
    let dropped = (bucket >> (KEPT_BITS - 1)).saturating_sub(1);
    ((bucket - (dropped << (KEPT_BITS - 1))) as i64) << dropped
}

impl ResponseTimes {
    #[inline]
    pub fn add(&mut self, ticks: i64) {
        self.unsorted.push(ticks);
        if self.unsorted.len() >= BUFFERED.max(self.counted.len()) {
            self.count();
        }
    }

    fn count(&mut self) {
        let room = self.max_listed - self.first.len();
        self.first.extend(self.unsorted.iter().take(room));
        for &ticks in &self.unsorted {
            let (least, most) = self.extremes.unwrap_or((ticks, ticks));
            self.extremes = Some((least.min(ticks), most.max(ticks)));
        }
        if self.buckets.is_empty() {
            self.count_exactly();
        } else {
            (self.unsorted.iter()).for_each(|&ticks| self.buckets[bucket(ticks)] += 1);
        }
        self.unsorted.clear();
    }

    fn count_exactly(&mut self) {
        self.unsorted.sort_unstable();
        let equal = self.unsorted.chunk_by(|a, b| a == b);
        self.counted
            .extend(equal.map(|it| (it[0], it.len() as u64)));
        self.counted.sort();
        self.counted.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        if self.counted.len() > MAX_DISTINCT {
            self.buckets = vec![0; bucket(i64::MAX) + 1];
            for (ticks, count) in std::mem::take(&mut self.counted) {
                self.buckets[bucket(ticks)] += count;
            }
        }
    }

    /// `deadline` is in ticks, each of which has `tick` nanoseconds.
    pub fn summary(mut self, unanswered: u64, deadline: Option<i64>, tick: i64) -> Response {
        self.count();
        let buckets = self.buckets.iter().enumerate();
        (self.counted).extend(buckets.map(|(bucket, &count)| (least_in(bucket), count)));
        let nanos = |ticks: i64| ticks.saturating_mul(tick);
        let count: u64 = self.counted.iter().map(|it| it.1).sum();
        let nth = |mut rank: u64| {
            let mut counted = self.counted.iter();
            let found = counted.find(|it| rank.checked_sub(it.1).map(|rest| rank = rest).is_none());
            Some(nanos(found?.0.max(self.extremes?.0)))
        };
        let middle = nth(count.saturating_sub(1) / 2).zip(nth(count / 2));
        Response {
            count,
            unanswered,
            min: self.extremes.map(|it| nanos(it.0)),
            median: middle.map(|(low, high)| low.midpoint(high)),
            max: self.extremes.map(|it| nanos(it.1)),
            deadline: deadline.map(nanos),
            times: self.first.iter().copied().map(nanos).collect(),
        }
    }
}

#[test]
fn a_median_of_too_many_different_times_is_within_a_thousandth() {
    let mut times = ResponseTimes::default();
    (0..=200_000).for_each(|it| times.add(1_000_001 + it * 7919 % 200_001));
    assert!(times.counted.is_empty());
    let summary = times.summary(0, None, 1);
    assert_eq!(
        (summary.count, summary.min, summary.max),
        (200_001, Some(1_000_001), Some(1_200_001))
    );
    assert!(summary.median.unwrap().abs_diff(1_100_001) < 1100);
}
