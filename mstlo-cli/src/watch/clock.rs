//! This machine's clock, for stamping messages and for letting time run on.

use std::time::{Duration, Instant, SystemTime};

use mstlo_check::Anchor;
use mstlo_logs::MINUTE;
use mstlo_runtime::Time;

/// Every key is judged at most this often.
const STEP: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Clock {
    /// The newest time of any message.
    anchor: Option<Anchor>,
    /// The last stamp, or the time that was run on to, if messages are stamped here.
    stamped: Option<i64>,
    ran_on: Option<Instant>,
    /// The messages have been seen to keep this machine's time.
    is_shared: bool,
}

fn now() -> i64 {
    let since = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    since.as_nanos().try_into().unwrap_or(i64::MAX)
}

impl Clock {
    /// A time for a message that has just come. It rises, though this machine's clock is set back.
    pub fn stamp(&mut self) -> Time {
        let now = now();
        let after = self.stamped.map_or(now, |last| last + 1);
        Time::from_nanos(*self.stamped.insert(now.max(after)))
    }

    /// Notes the newest time of any message so far.
    pub fn hear(&mut self, newest: Option<Time>) {
        let newest = newest.map(Time::as_nanos);
        if newest != self.anchor.map(|it| it.time) {
            self.anchor = newest.map(Anchor::new);
            self.is_shared |= newest.is_some_and(|time| time.abs_diff(now()) < MINUTE as u64);
        }
    }

    /// Keeps time from running on now, since messages may be held up.
    pub fn hold(&mut self) {
        self.ran_on = Some(Instant::now());
        self.anchor = self.anchor.map(|it| Anchor::new(it.time));
    }

    /// The time through which every message must have come, unless that was asked just now.
    pub fn run_on(&mut self, lateness: Time) -> Option<Time> {
        if self.ran_on.is_some_and(|then| then.elapsed() < STEP) {
            return None;
        }
        self.ran_on = Some(Instant::now());
        let anchor = self.anchor?;
        let reached = match self.stamped {
            Some(_) => self.stamp().as_nanos() - Anchor::GRACE,
            // One device with a clock far ahead must not make all the others late.
            None if self.is_shared && anchor.time > now() + MINUTE => now() - Anchor::GRACE,
            None => anchor.reached(),
        };
        Some(Time::from_nanos(
            reached.saturating_sub(lateness.as_nanos()),
        ))
    }
}
