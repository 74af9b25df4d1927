//! A lane's values for the script: every step where they fit, and else ranges that keep each spike.

use std::fmt::{self, Formatter};
use std::ops::RangeInclusive;

use mstlo_logs::TimeStyle;
use mstlo_logs::text::{Exact, rounded};

use super::track::{Frame, Reading};

/// A range is only drawn, so it needs few digits.
const RANGE_DIGITS: usize = 6;

/// What holds from `time` until the next step.
#[derive(Clone, Copy)]
struct Step {
    time: i64,
    /// The lowest and the highest value, which differ only if several steps were joined.
    range: Option<(f64, f64)>,
    /// False if any joined step is, else undecided if any is.
    holds: Option<bool>,
}

/// Steps in time order, of a bounded number. It displays as the members of a JSON object.
pub struct Series {
    /// Once there are too many steps, those in one bucket are joined.
    frame: Frame,
    /// The times in which none are, as long as `exact_room` lasts.
    exact: Vec<RangeInclusive<i64>>,
    exact_room: usize,
    max_steps: usize,
    is_joining: bool,
    steps: Vec<Step>,
}

impl Series {
    /// A series of about `max_steps` at most.
    pub fn new(
        extent: RangeInclusive<i64>,
        exact: Vec<RangeInclusive<i64>>,
        max_steps: usize,
    ) -> Self {
        let (start, end) = extent.into_inner();
        Self {
            // A bucket leaves two steps: the joined ones, and the one that lasts into the next.
            frame: Frame {
                start,
                end,
                buckets: max_steps / 4,
            },
            exact,
            exact_room: max_steps / 2,
            max_steps,
            is_joining: false,
            steps: Vec::new(),
        }
    }

    /// Takes the next reading in time order, which holds until the one after it.
    #[inline]
    pub fn add(&mut self, time: i64, Reading { value, holds }: Reading) {
        let range = value.map(|value| (value, value));
        if (self.steps.last()).is_some_and(|last| (last.range, last.holds) == (range, holds)) {
            return;
        }
        self.push(Step { time, range, holds });
        if !self.is_joining && self.steps.len() > self.max_steps {
            self.is_joining = true;
            std::mem::take(&mut self.steps)
                .into_iter()
                .for_each(|step| self.push(step));
        }
    }

    /// A step is joined to the one before only once it has ended, so that a long one stays as it is.
    #[inline]
    fn push(&mut self, step: Step) {
        if let (true, [.., earlier, last]) = (self.is_joining, &mut self.steps[..])
            && self.frame.bucket(earlier.time) == self.frame.bucket(step.time)
        {
            let meets = |times: &RangeInclusive<i64>| {
                earlier.time <= *times.end() && step.time > *times.start()
            };
            if self.exact_room > 0 && self.exact.iter().any(meets) {
                self.exact_room -= 1;
            } else {
                let ranges = earlier.range.into_iter().chain(last.range);
                earlier.range = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
                if earlier.holds != Some(false) && last.holds != Some(true) {
                    earlier.holds = last.holds;
                }
                self.steps.pop();
            }
        }
        self.steps.push(step);
    }
}

/// A number for `JSON.parse`, which reads one that is too large as infinite.
fn number(value: Exact) -> String {
    match value.0 {
        f64::INFINITY => "1e999".into(),
        f64::NEG_INFINITY => "-1e999".into(),
        _ => value.to_string(),
    }
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let list =
            |cell: &dyn Fn(&Step) -> String| Vec::from_iter(self.steps.iter().map(cell)).join(",");
        let since_start = |step: &Step| step.time.saturating_sub(self.frame.start);
        let times = list(&|step| TimeStyle::Seconds.plain(since_start(step)).to_string());
        let values = list(&|step| match step.range {
            None => "null".into(),
            Some((low, high)) if low == high => number(Exact(low)),
            Some((low, high)) => {
                let [low, high] = [low, high].map(|it| number(rounded(it, RANGE_DIGITS)));
                format!("[{low},{high}]")
            }
        });
        let verdicts = String::from_iter(self.steps.iter().map(|step| match step.holds {
            Some(true) => 't',
            Some(false) => 'f',
            None => 'u',
        }));
        write!(
            f,
            r#""times":[{times}],"values":[{values}],"verdicts":"{verdicts}""#
        )
    }
}
