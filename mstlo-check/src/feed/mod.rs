//! A log's events, with time running on by this machine's clock if that is wanted.

mod ages;
mod cohorts;
mod group_ends;
mod reads;
mod wall_clock;

use std::collections::VecDeque;
use std::time::Duration;

use anyhow::{Result, bail};
use mstlo_logs::text::{count, rounded};
use mstlo_logs::{
    Event, Facts, Input, Item, Log, LogOptions, Progress, ReadOptions, Request, TimeStyle, Warning,
};
use mstlo_runtime::Time;

use self::ages::Ages;
pub use self::cohorts::{Cohort, Cohorts};
pub use self::group_ends::{GroupExtent, early_end};
use self::wall_clock::WallClock;
use crate::options::{GroupEnd, Settings};
use crate::spec::Spec;

/// How long a silence lasts before the caller hears of it.
const POLL: Duration = Duration::from_millis(25);
/// How many logs of a merged run are named.
const NAMED_PARTS: usize = 3;

/// How the inputs of a run are taken.
pub struct Sources {
    /// Rows are wanted as soon as they arrive.
    pub is_live: bool,
    /// While a live log is silent, time runs on.
    pub wall_clock: bool,
    pub progress: Option<Progress>,
}

/// A log that is being read.
pub struct Feed {
    log: Log,
    clock: Option<WallClock>,
    ages: Option<Ages>,
    /// Events that were read, and those that the clock put before them.
    ready: VecDeque<Item>,
}

/// Refuses a wall clock where it has no meaning.
pub fn check_wall_clock(spec: &Spec, options: &LogOptions, merges: bool) -> Result<()> {
    if spec.period().is_some() {
        bail!("--wall-clock cannot be used with a period, under which only rows move time");
    }
    if options.sort || options.by.is_some() || merges {
        bail!(
            "--wall-clock cannot be used with --sort, --merge or --by, which wait for the log's end"
        );
    }
    Ok(())
}

/// What the logs of one run are called in messages.
pub fn run_name(inputs: &[Input]) -> String {
    let mut name = Vec::from_iter(inputs.iter().take(NAMED_PARTS).map(Input::name)).join(" + ");
    if let more @ 1.. = inputs.len().saturating_sub(NAMED_PARTS) {
        name += &format!(" + {}", count(more as u64, "other log"));
    }
    name
}

/// How logs are read under `settings`.
pub fn read_options(settings: &Settings) -> ReadOptions {
    let mut options = settings.read.clone();
    options.hold_groups |= settings.group_end == GroupEnd::Log;
    options
}

/// A warning if the times look to be in another unit than the seconds that they were taken for.
pub fn guessed_unit(spec: &Spec, facts: &Facts) -> Option<Warning> {
    let windows = spec.dag.nodes.iter().filter_map(|node| node.bounds()?.end);
    let windows = windows.chain(spec.dag.past_functions().map(|function| function.ticks));
    // The one tick of an edge is no window that anyone wrote.
    let longest = windows.max().filter(|&ticks| ticks > 1)?;
    let gap = facts.usual_gap.filter(|&gap| longest < gap)?;
    (facts.unit_assumed && spec.period().is_none()).then(|| {
        let text = format!(
            "the times were taken for seconds, so rows are usually {} s apart, which is more than \
             the spec's longest window, {}; ⟦time-unit⟧ states their unit",
            rounded(Time::from_nanos(gap).as_secs_f64(), 3),
            TimeStyle::Seconds.readable(longest)
        );
        Warning::new("guessed-time-unit", text)
    })
}

impl Feed {
    /// Starts to read the logs of one run.
    pub fn with_options(
        inputs: Vec<Input>,
        spec: &Spec,
        options: &LogOptions,
        read: ReadOptions,
        sources: Sources,
    ) -> Self {
        let request = Request {
            live: sources.is_live,
            progress: sources.progress,
            ..spec.request(options)
        };
        let runs_on = sources.wall_clock && sources.is_live;
        let max_age = options.max_age.filter(|_| runs_on);
        Self {
            log: Log::with_options(inputs, request, spec.read_options(read)),
            clock: runs_on.then(|| WallClock::new(spec.min_gap())),
            ages: max_age.map(|max_age| Ages::new(spec.signals(), max_age)),
            ready: VecDeque::new(),
        }
    }

    /// The next event, which is a silence if none comes soon.
    pub fn next_item(&mut self) -> Result<Option<Item>, mstlo_logs::Error> {
        if self.ready.is_empty()
            && let Some(mut item) = self.log.next_item(POLL)?
        {
            if let (Some(clock), Item::Event(event)) = (&mut self.clock, &mut item) {
                if let Some(ages) = &mut self.ages {
                    let ended = ages.take(event, clock.reached());
                    self.ready
                        .extend(ended.into_iter().map(Event::Stale).map(Item::Event));
                }
                if let Event::Rows(batch) = event {
                    self.ready.extend(
                        clock
                            .admit(batch)
                            .map(|text| Item::Warning(Warning::new("late-row", text))),
                    );
                }
            }
            self.ready.push_back(item);
        }
        Ok(self.ready.pop_front())
    }

    /// In a silence, the time that the wall clock has moved on to.
    pub fn run_on(&mut self) -> Option<i64> {
        self.clock.as_mut()?.run_on()
    }

    /// By the wall clock, the signals that have become too old since the last call, and when.
    pub fn newly_stale(&mut self) -> Vec<(String, i64)> {
        match (&mut self.ages, &self.clock) {
            (Some(ages), Some(clock)) => ages.expire(clock.reached()),
            _ => Vec::new(),
        }
    }
}
