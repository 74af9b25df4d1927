//! How far apart a log's rows are.

/// A bucket spans an eighth of a doubling.
const STEP_BITS: u32 = 3;

/// A histogram of the gaps between rows.
#[derive(Clone, Default)]
pub struct Gaps {
    /// How many gaps each bucket has, and their sum.
    buckets: Vec<(u64, u64)>,
    longest: i64,
}

fn bucket(gap: i64) -> usize {
    let float = (gap.max(1) as f64).to_bits() - 1_f64.to_bits();
    (float >> (52 - STEP_BITS)) as usize
}

impl Gaps {
    /// Counts gaps, if they are above zero.
    #[inline]
    pub fn add_many(&mut self, gap: i64, count: u64) {
        if gap <= 0 {
            return;
        }
        let index = bucket(gap);
        if self.buckets.len() <= index {
            self.buckets.resize(index + 1, (0, 0));
        }
        let (gaps, sum) = &mut self.buckets[index];
        (*gaps, *sum) = (*gaps + count, sum.saturating_add(gap as u64 * count));
        self.longest = self.longest.max(gap);
    }

    /// Counts the gaps between rising times, and gives the longest.
    pub fn add_between(&mut self, times: &[i64]) -> i64 {
        self.buckets.resize(bucket(i64::MAX) + 1, (0, 0));
        let (buckets, mut longest) = (&mut self.buckets[..], 0);
        for pair in times.windows(2) {
            let gap = (pair[1].wrapping_sub(pair[0]) as u64).min(i64::MAX as u64) as i64;
            let (gaps, sum) = &mut buckets[bucket(gap)];
            // The gaps between rising times cannot add up to more than 64 bits.
            (*gaps, *sum, longest) = (*gaps + 1, sum.wrapping_add(gap as u64), longest.max(gap));
        }
        self.longest = self.longest.max(longest);
        longest
    }

    pub fn count(&self) -> u64 {
        self.count_from(0)
    }

    /// How many gaps are about `gap` or longer.
    pub fn count_from(&self, gap: i64) -> u64 {
        self.buckets
            .iter()
            .skip(bucket(gap))
            .map(|(gaps, _)| gaps)
            .sum()
    }

    /// The median, to within an eighth.
    pub fn usual(&self) -> Option<i64> {
        let (half, mut passed) = (self.count().div_ceil(2).max(1), 0);
        let middle = self.buckets.iter().find(|(gaps, _)| {
            passed += gaps;
            passed >= half
        });
        middle.map(|(gaps, sum)| (sum / gaps) as i64)
    }

    pub fn longest(&self) -> Option<i64> {
        (self.longest > 0).then_some(self.longest)
    }
}
