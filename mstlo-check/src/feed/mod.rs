//! A log's events, with time running on by this machine's clock if that is wanted.

mod ages;
mod cohorts;
mod group_ends;
mod reads;
mod wall_clock;

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use anyhow::Result;
use mstlo_logs::text::{count, quoted, rounded};
use mstlo_logs::{
    Event, Facts, Input, Item, Log, LogOptions, Progress, ReadOptions, Request, TimeStyle, Warning,
};
use mstlo_runtime::Time;

pub use self::cohorts::{Cohort, Cohorts};
pub use self::group_ends::{GroupExtent, early_end};
pub use self::wall_clock::Anchor;
use self::wall_clock::WallClock;
use crate::options::{GroupEnd, Settings, bad_option};
use crate::spec::Spec;

/// How long a silence lasts before the caller hears of it.
const POLL: Duration = Duration::from_millis(25);
/// How much longer for each group, so that a large fleet's clocks leave time to read its rows.
const POLL_OF_A_GROUP: Duration = Duration::from_micros(20);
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
    /// `None` if every item is ready.
    log: Option<Log>,
    /// With the wall clock, one that has seen no row.
    blank_clock: Option<WallClock>,
    /// By group, the clock of each trace that has not ended.
    clocks: BTreeMap<Option<String>, WallClock>,
    /// The group of the last item that was given.
    group: Option<String>,
    /// When the groups were last given a silence.
    polled: Instant,
    /// Items that were read, and those that a clock put before them.
    ready: VecDeque<Item>,
}

/// Refuses a wall clock where it has no meaning.
pub fn check_clock_of_each_group(spec: &Spec, options: &LogOptions, merges: bool) -> Result<()> {
    let clash = match spec.period() {
        Some(_) => "a period, under which only rows move time",
        None if options.sort || merges => "⟦sort⟧ or ⟦merge⟧, which wait for the log's end",
        None => return Ok(()),
    };
    Err(bad_option(format!(
        "⟦wall-clock⟧ cannot be used with {clash}"
    )))
}

/// What the logs of one run are called in messages.
pub fn run_name(inputs: &[Input]) -> String {
    let mut name = Vec::from_iter(inputs.iter().take(NAMED_PARTS).map(Input::name)).join(" + ");
    if let more @ 1.. = inputs.len().saturating_sub(NAMED_PARTS) {
        name += &format!(" + {}", count(more as u64, "other log"));
    }
    name
}

/// An alarm of a live log, with the group that it is about if there is one.
pub fn in_group(alarm: String, group: Option<&str>) -> String {
    match group {
        Some(group) => format!("{alarm}, in group {}", quoted(group)),
        None => alarm,
    }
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
        Self {
            log: Some(Log::with_options(inputs, request, spec.read_options(read))),
            blank_clock: runs_on.then(|| WallClock::new(spec, options.max_age)),
            ..Self::of_items(VecDeque::new())
        }
    }

    /// Gives the items of a log that was read before.
    pub fn of_items(ready: VecDeque<Item>) -> Self {
        Self {
            log: None,
            blank_clock: None,
            clocks: BTreeMap::new(),
            group: None,
            polled: Instant::now(),
            ready,
        }
    }

    /// The next item, which is a silence if none comes soon.
    pub fn next_item(&mut self) -> Result<Option<Item>, mstlo_logs::Error> {
        if self.ready.is_empty() {
            self.read()?;
        }
        let item = self.ready.pop_front();
        if let Some(Item::Event(Event::Group(group))) = &item {
            self.group = Some(group.clone());
        }
        Ok(item)
    }

    fn read(&mut self) -> Result<(), mstlo_logs::Error> {
        let Some(mut item) = (self.log.as_mut()).map_or(Ok(None), |log| log.next_item(POLL))?
        else {
            return Ok(());
        };
        let (Some(blank), Item::Event(event)) = (&self.blank_clock, &mut item) else {
            self.ready.push_back(item);
            return Ok(());
        };
        let clock = self.clocks.entry(self.group.clone());
        self.ready
            .extend(clock.or_insert_with(|| blank.clone()).take(event));
        if matches!(event, Event::End(_) | Event::GroupError(_)) {
            self.clocks.remove(&self.group);
        }
        let is_of_group = matches!(event, Event::Rows(_) | Event::Silence) && self.group.is_some();
        self.ready.push_back(item);
        // A group may be silent though the log never is.
        if is_of_group && self.polled.elapsed() >= POLL {
            let groups = self.clocks.keys().flatten().cloned();
            let silences = groups.flat_map(|group| [Event::Group(group), Event::Silence]);
            let back = self.group.clone().map(Event::Group);
            self.ready.extend(silences.chain(back).map(Item::Event));
            self.polled = Instant::now() + POLL_OF_A_GROUP * self.clocks.len() as u32;
        }
        Ok(())
    }

    /// In a silence, the time that the wall clock has moved on to.
    pub fn run_on(&mut self) -> Option<i64> {
        self.clocks.get_mut(&self.group)?.run_on()
    }

    /// By the wall clock, the signals that have become too old since the last call, and when.
    pub fn newly_stale(&mut self) -> Vec<(String, i64)> {
        let clock = self.clocks.get_mut(&self.group);
        clock.map(WallClock::newly_stale).unwrap_or_default()
    }
}
