//! A series of any length, squeezed into buckets that each keep their lowest and highest value.

/// A stretch of time cut into equal buckets.
#[derive(Clone, Copy)]
pub struct Frame {
    pub start: i64,
    pub end: i64,
    pub buckets: usize,
}

impl Frame {
    /// How far along `time` is: 0 at the start, 1 at the end.
    pub fn fraction(self, time: i64) -> f64 {
        time.saturating_sub(self.start) as f64 / self.end.saturating_sub(self.start).max(1) as f64
    }

    /// The bucket of a time in the frame.
    #[inline]
    pub fn bucket(self, time: i64) -> Option<usize> {
        let index = (self.fraction(time) * self.buckets as f64) as usize;
        (self.start..=self.end)
            .contains(&time)
            .then_some(index.min(self.buckets - 1))
    }
}

/// What a signal or a formula is for a while.
#[derive(Clone, Copy, PartialEq)]
pub struct Reading {
    /// `None` is a margin that is not final.
    pub value: Option<f64>,
    /// `None` is undecided.
    pub holds: Option<bool>,
}

/// A value, and the time from which it holds.
#[derive(Clone, Copy)]
pub struct Point {
    pub time: i64,
    pub value: f64,
}

/// The values in one bucket.
#[derive(Clone, Copy)]
pub struct Extremes {
    pub lowest: Point,
    pub highest: Point,
    pub last: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Bucket {
    pub values: Option<Extremes>,
    pub has_undecided: bool,
    pub has_false: bool,
}

impl Bucket {
    #[inline]
    fn add(&mut self, time: i64, Reading { value, holds }: Reading) {
        self.has_undecided |= holds.is_none();
        self.has_false |= holds == Some(false);
        let Some(value) = value else {
            return;
        };
        let point = Point { time, value };
        let extremes = self.values.get_or_insert(Extremes {
            lowest: point,
            highest: point,
            last: value,
        });
        extremes.last = value;
        if value < extremes.lowest.value {
            extremes.lowest = point;
        } else if value > extremes.highest.value {
            extremes.highest = point;
        }
    }
}

/// A signal, or a formula's robustness and verdicts.
#[derive(Clone)]
pub struct Track {
    frame: Frame,
    pub buckets: Vec<Bucket>,
    /// The reading that is not in the buckets yet, and its start.
    current: Option<(i64, Reading)>,
    focus: Option<i64>,
    pub at_focus: Option<Reading>,
}

impl Track {
    pub fn new(frame: Frame, focus: Option<i64>) -> Self {
        Self {
            frame,
            buckets: vec![Bucket::default(); frame.buckets],
            current: None,
            focus,
            at_focus: None,
        }
    }

    /// Takes the next reading in time order, which holds until the one after it.
    #[inline]
    pub fn add(&mut self, time: i64, reading: Reading) {
        if self.current.is_none_or(|(_, current)| current != reading) {
            self.hold_until(time);
            self.current = Some((time, reading));
        }
    }

    /// Ends the latest reading.
    #[inline]
    pub fn hold_until(&mut self, until: i64) {
        let Some((from, reading)) = self.current.take() else {
            return;
        };
        if self.focus.is_some_and(|it| (from..until).contains(&it)) {
            self.at_focus = Some(reading);
        }
        let Frame { start, end, .. } = self.frame;
        let (first, last) = (from.max(start), (until - 1).min(end));
        if let Some((first, last)) = self.frame.bucket(first).zip(self.frame.bucket(last)) {
            self.buckets[first..=last]
                .iter_mut()
                .for_each(|bucket| bucket.add(from, reading));
        }
    }

    /// Every bucket's extremes.
    pub fn extremes(&self) -> impl Iterator<Item = Extremes> {
        self.buckets.iter().filter_map(|bucket| bucket.values)
    }

    pub fn lowest(&self) -> f64 {
        self.extremes()
            .map(|extremes| extremes.lowest.value)
            .fold(f64::INFINITY, f64::min)
    }
}
