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

/// A value, and the time of its row.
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
    /// How many rows have a verdict.
    pub decided: u64,
    pub has_false: bool,
}

/// A signal, or a formula's robustness and verdicts.
#[derive(Clone)]
pub struct Track {
    frame: Frame,
    pub buckets: Vec<Bucket>,
    /// The value that holds from before the frame.
    pub before: Option<f64>,
    focus: Option<i64>,
    pub value_at_focus: Option<f64>,
    pub holds_at_focus: Option<bool>,
}

impl Track {
    pub fn new(frame: Frame, focus: Option<i64>) -> Self {
        Self {
            frame,
            buckets: vec![Bucket::default(); frame.buckets],
            before: None,
            focus,
            value_at_focus: None,
            holds_at_focus: None,
        }
    }

    /// Takes the next value in time order.
    #[inline]
    pub fn add_value(&mut self, time: i64, value: f64) {
        if Some(time) == self.focus {
            self.value_at_focus = Some(value);
        }
        let Some(index) = self.frame.bucket(time) else {
            if time < self.frame.start {
                self.before = Some(value);
            }
            return;
        };
        let point = Point { time, value };
        let extremes = self.buckets[index].values.get_or_insert(Extremes {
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

    /// Takes a verdict, in any order.
    #[inline]
    pub fn add_verdict(&mut self, time: i64, holds: bool) {
        if Some(time) == self.focus {
            self.holds_at_focus = Some(holds);
        }
        if let Some(index) = self.frame.bucket(time) {
            self.buckets[index].decided += 1;
            self.buckets[index].has_false |= !holds;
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
