//! Events about the input, which are limited so that a broken device cannot flood the output.

use crate::{Event, Kind};

const MINUTE: u64 = 60_000_000_000;

/// How many events there are in a minute for one key and problem.
const MOST_A_MINUTE: u32 = 3;

/// What is wrong with the input. Saved state has these by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Late,
    TooOld,
    /// Messages keep being too old, as after a clock has been set back.
    AlwaysTooOld,
    BadSample,
    Unreadable,
    Undefined,
    Jump,
    OverLimit,
    Restarted,
}

impl Problem {
    /// In the order of their positions.
    pub const ALL: [Self; 9] = [
        Self::Late,
        Self::TooOld,
        Self::AlwaysTooOld,
        Self::BadSample,
        Self::Unreadable,
        Self::Undefined,
        Self::Jump,
        Self::OverLimit,
        Self::Restarted,
    ];

    pub fn event(self, time: Option<i64>, reason: String) -> Event {
        let kind = match self {
            Self::Late => Kind::Late,
            Self::Restarted => Kind::Restarted,
            _ => Kind::Skipped,
        };
        Event {
            reason: Some(reason),
            count: Some(1),
            ..Event::new(kind, time)
        }
    }
}

/// The problems that one key has had.
#[derive(Clone, Default)]
pub(crate) struct Notices(pub Vec<Tally>);

#[derive(Clone)]
pub(crate) struct Tally {
    pub problem: Problem,
    /// When the present minute began, and how many events it has had.
    pub since: i64,
    pub told: u32,
    /// The newest event that was held back, with the count of all of those.
    pub untold: Option<Box<Event>>,
}

impl Notices {
    /// The event, with the count of those held back before it, unless it is held back too.
    pub fn admit(&mut self, problem: Problem, now: i64, mut event: Event) -> Option<Event> {
        let index = (self.0.iter().position(|it| it.problem == problem)).unwrap_or_else(|| {
            self.0.push(Tally {
                problem,
                since: now,
                told: 0,
                untold: None,
            });
            self.0.len() - 1
        });
        let tally = &mut self.0[index];
        if now.abs_diff(tally.since) >= MINUTE {
            (tally.since, tally.told) = (now, 0);
        }
        event.count = Some(1 + tally.untold.take().and_then(|it| it.count).unwrap_or(0));
        if tally.told >= MOST_A_MINUTE {
            tally.untold = Some(Box::new(event));
            return None;
        }
        tally.told += 1;
        Some(event)
    }

    /// The events that are still held back.
    pub fn drain(&mut self) -> impl Iterator<Item = Event> {
        self.0.drain(..).filter_map(|it| it.untold).map(|it| *it)
    }
}

/// What has happened in one call of a watch.
#[derive(Default)]
pub(crate) struct Outbox {
    /// Each with its problem, if it is about the input. They have no key yet.
    pub events: Vec<(Event, Option<Problem>)>,
    /// Samples that were exact repeats.
    pub repeated: u64,
}

impl Outbox {
    pub fn alarm(&mut self, event: Event) {
        self.events.push((event, None));
    }

    /// Returns the event, to be told the property or the signal.
    pub fn notice(&mut self, problem: Problem, time: i64, reason: String) -> &mut Event {
        self.events
            .push((problem.event(Some(time), reason), Some(problem)));
        &mut self.events.last_mut().expect("one was just added").0
    }
}
