//! Finds where a recording ends, though some of its times may be strays.

use super::merge::is_far_past;
use crate::times::MINUTE;

const MAX_STRETCHES: usize = 64;

/// Times with no long gap between them.
#[derive(Clone, Copy)]
struct Stretch {
    first: i64,
    last: i64,
    count: u64,
}

/// The times of a recording's messages, in any order.
#[derive(Default)]
pub struct Extent {
    /// In order.
    stretches: Vec<Stretch>,
    /// The index of the one that had the last message.
    current: usize,
}

impl Extent {
    /// No time is a stray unless there is a longer gap before it.
    pub const LONG_GAP: i64 = MINUTE;

    #[inline]
    pub fn add(&mut self, time: i64) {
        match self.stretches.get_mut(self.current) {
            Some(near)
                if near.first <= time && time.saturating_sub(near.last) <= Self::LONG_GAP =>
            {
                near.last = near.last.max(time);
                near.count += 1;
            }
            _ => self.add_elsewhere(time),
        }
    }

    /// Adds times that do not fall.
    pub fn add_all(&mut self, times: &[i64]) {
        match *times {
            [first, ref between @ .., last] if last.saturating_sub(first) <= Self::LONG_GAP => {
                self.add(first);
                self.add(last);
                self.stretches[self.current].count += between.len() as u64;
            }
            _ => times.iter().for_each(|&time| self.add(time)),
        }
    }

    #[cold]
    fn add_elsewhere(&mut self, time: i64) {
        let (first, last, all) = (time, time, &mut self.stretches);
        let index = all.partition_point(|earlier| earlier.first <= time);
        all.insert(
            index,
            Stretch {
                first,
                last,
                count: 1,
            },
        );
        let gap = |pair: &[Stretch]| pair[1].first.saturating_sub(pair[0].last);
        while let Some((gap, index)) = all.windows(2).map(gap).zip(0..).min()
            && (gap <= Self::LONG_GAP || all.len() > MAX_STRETCHES)
        {
            let later = all.remove(index + 1);
            all[index].last = all[index].last.max(later.last);
            all[index].count += later.count;
        }
        self.current = all.partition_point(|earlier| earlier.first <= time) - 1;
    }

    pub fn start(&self) -> Option<i64> {
        Some(self.stretches.first()?.first)
    }

    /// The last time that is no stray, and how many messages are later.
    pub fn end(&self) -> Option<(i64, u64)> {
        let total: u64 = self.stretches.iter().map(|stretch| stretch.count).sum();
        // Strays are a small part of the whole, and may come before it too.
        let (few, mut passed, mut start) = (total / 5, 0, None);
        for pair in self.stretches.windows(2) {
            passed += pair[0].count;
            start = start.or((passed > few).then_some(pair[0].first));
            let is_far = |start| is_far_past(pair[1].first, start, pair[0].last);
            if total - passed <= few && start.is_some_and(is_far) {
                return Some((pair[0].last, total - passed));
            }
        }
        Some((self.stretches.last()?.last, 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::times::SECOND;

    #[track_caller]
    fn assert_end(seconds: impl Iterator<Item = i64>, end: i64, strays: u64) {
        let mut seconds: Vec<_> = seconds.collect();
        for order in [|time| time, |time: i64| -time, |time| time * 7919 % 101] {
            seconds.sort_by_key(|&time| order(time));
            let mut extent = Extent::default();
            seconds.iter().for_each(|time| extent.add(time * SECOND));
            assert_eq!(extent.end(), Some((end * SECOND, strays)));
        }
    }

    #[test]
    fn only_a_few_far_times_are_strays() {
        assert_end((0..100).chain([1089]), 1089, 0);
        assert_end((0..100).chain([1090]), 99, 1);
        assert_end((0..100).chain(5000..5020).chain([90_000]), 99, 21);
        assert_end((0..100).chain(5000..5030), 5029, 0);
        assert_end((70_000..70_100).chain([0, 90_000]), 70_099, 1);
        assert_end(
            (0..300).map(|step| step * 600).chain([9_000_000]),
            179_400,
            1,
        );
    }
}
