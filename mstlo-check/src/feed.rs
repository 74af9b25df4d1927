//! A log's events, with time running on by this machine's clock if that is wanted.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use mstlo_logs::text::{count, rounded};
use mstlo_logs::{Batch, Event, Facts, Input, Log, LogOptions, Progress, Request, TimeStyle};
use mstlo_runtime::Time;

use crate::spec::Spec;

/// How long a silence lasts before the caller hears of it.
const POLL: Duration = Duration::from_millis(25);
/// The clock stays this far behind, so that a row is not late for being slow through the pipe.
const GRACE: Duration = Duration::from_millis(200);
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
    /// An event that waits behind its warning.
    held: Option<Event>,
}

#[derive(Default)]
struct WallClock {
    /// The least distance between two rows.
    gap: i64,
    /// The time of the newest row.
    last_row: Option<i64>,
    /// The newest time that the log gave, and when it did.
    anchor: Option<(i64, Instant)>,
    /// The time through which the signals are known to hold.
    reached: Option<i64>,
    warned: bool,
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

/// A warning if the times look to be in another unit than the seconds that they were taken for.
pub fn unit_warning(spec: &Spec, facts: &Facts) -> Option<String> {
    let windows = spec.dag.nodes.iter().filter_map(|node| node.bounds()?.end);
    let windows = windows.chain(spec.dag.past_functions().map(|function| function.ticks));
    // The one tick of an edge is no window that anyone wrote.
    let longest = windows.max().filter(|&ticks| ticks > 1)?;
    let gap = facts.usual_gap.filter(|&gap| longest < gap)?;
    (facts.unit_assumed && spec.period().is_none()).then(|| {
        format!(
            "the times were taken for seconds, so rows are usually {} s apart, which is more than \
             the spec's longest window, {}; --time-unit states their unit",
            rounded(Time::from_nanos(gap).as_secs_f64(), 3),
            TimeStyle::Seconds.readable(longest)
        )
    })
}

impl Feed {
    /// Starts to read the logs of one run.
    pub fn open(inputs: Vec<Input>, spec: &Spec, options: &LogOptions, sources: Sources) -> Self {
        let request = Request {
            live: sources.is_live,
            progress: sources.progress,
            ..spec.request(options)
        };
        let log = Log::merge(inputs, request);
        let clock = (sources.wall_clock && sources.is_live).then(|| WallClock {
            gap: spec.min_gap().unwrap_or(1),
            ..WallClock::default()
        });
        Self {
            log,
            clock,
            held: None,
        }
    }

    /// The next event, which is a silence if none comes soon.
    pub fn next(&mut self) -> Result<Option<Event>, mstlo_logs::Error> {
        if let Some(event) = self.held.take() {
            return Ok(Some(event));
        }
        let mut event = self.log.next_within(POLL)?;
        if let (Some(clock), Some(Event::Rows(batch))) = (&mut self.clock, &mut event)
            && let Some(warning) = clock.admit(batch)
        {
            self.held = event;
            return Ok(Some(Event::Warning(warning)));
        }
        Ok(event)
    }

    /// In a silence, the time that the wall clock has moved on to.
    pub fn run_on(&mut self) -> Option<i64> {
        let clock = self.clock.as_mut()?;
        let (time, then) = clock.anchor?;
        let passed = then.elapsed().checked_sub(GRACE)?;
        let now = time.checked_add(i64::try_from(passed.as_millis()).ok()? * 1_000_000)?;
        (Some(now) > clock.reached).then(|| *clock.reached.insert(now))
    }
}

impl WallClock {
    /// Moves late rows to the time reached. The first time that it does, it gives a warning.
    fn admit(&mut self, batch: &mut Batch) -> Option<String> {
        let mut warning = None;
        let mut earliest = self.reached.map(|time| time.saturating_add(1));
        let mut times = batch.times.clone();
        for time in &mut times {
            if let Some(earliest) = earliest.filter(|earliest| *time < *earliest) {
                if !std::mem::replace(&mut self.warned, true) {
                    warning = Some(format!(
                        "{}: the row of {} came late, when the wall clock had reached {}; it and \
                         any other late row count from the time reached",
                        batch.place(*time),
                        batch.style.readable(*time),
                        batch.style.readable(earliest - 1)
                    ));
                }
                let after_last = self.last_row.map(|last| last.saturating_add(self.gap));
                *time = earliest.max(after_last.unwrap_or(earliest));
            }
            self.last_row = Some(*time);
            earliest = Some(time.saturating_add(1));
        }
        batch.times = times;
        if let Some(newest) = batch.times.last().copied().max(batch.through()) {
            self.reached = self.reached.max(Some(newest));
            self.anchor = self.reached.map(|time| (time, Instant::now()));
        }
        warning
    }
}
