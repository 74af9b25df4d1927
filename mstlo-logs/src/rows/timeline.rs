//! Places written times on one axis, across midnight and daylight saving, and checks their order.

use std::collections::HashMap;

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::context::Context;
use crate::place::Place;
use crate::times::{DAY, SECOND, TimeStyle, zone};

/// The records whose times must keep their order: a group, and in a long log a name.
pub type TrackId = (u32, u32);

/// Why a time has no place.
pub enum Misplaced {
    /// It goes the wrong way from this time, of this record.
    OutOfOrder { time: i64, last: i64, number: u64 },
    /// The zone's clocks skipped it.
    Skipped,
}

/// A track's last record.
#[derive(Clone, Copy)]
struct Last {
    time: i64,
    number: u64,
    /// How far it was from the time before.
    step: i64,
}

/// The order of one log's times.
pub struct Timeline<'a> {
    cx: &'a Context<'a>,
    /// How the placed times are written.
    pub style: TimeStyle,
    /// Known once two times of a track have differed.
    pub is_newest_first: Option<bool>,
    /// Times went both ways.
    pub is_shuffled: bool,
    /// After how long a clock starts again.
    pub cycle: i64,
    /// The first and last time of day of the log before this one.
    pub continues: Option<(i64, i64)>,
    /// The first times of day mostly fall.
    pub seems_newest_first: bool,
    /// The name of a column that could be the time instead.
    pub other_time: Option<String>,
    /// Some times of day were far apart.
    is_scattered: bool,
    pub zone: Option<TimeZone>,
    /// The tracks of the first group, which most logs have alone.
    first_group: Vec<Option<Last>>,
    other_groups: HashMap<TrackId, Last>,
    /// The first and the latest time that was placed.
    ends: Option<(i64, i64)>,
    passed_midnight: bool,
    warned_order: bool,
}

impl<'a> Timeline<'a> {
    /// A log that is `live` cannot be turned round.
    pub fn new(cx: &'a Context<'a>, live: bool) -> anyhow::Result<Self> {
        let zone = cx.options.zone.as_deref().map(zone::named).transpose();
        Ok(Self {
            cx,
            style: TimeStyle::Seconds,
            is_newest_first: (live && !cx.options.sort).then_some(false),
            is_shuffled: false,
            cycle: DAY,
            continues: None,
            seems_newest_first: false,
            other_time: None,
            is_scattered: false,
            zone: zone.map_err(anyhow::Error::msg)?,
            first_group: Vec::new(),
            other_groups: HashMap::new(),
            ends: None,
            passed_midnight: false,
            warned_order: false,
        })
    }

    /// Whether times of this style are placed as they are written.
    pub fn keeps(&self, style: TimeStyle) -> bool {
        match style {
            TimeStyle::Clock => false,
            TimeStyle::Date { offset: None } => self.zone.is_none(),
            _ => true,
        }
    }

    #[inline]
    fn last_record(&self, track: TrackId) -> Option<Last> {
        match track {
            (0, series) => self.first_group.get(series as usize).copied().flatten(),
            _ => self.other_groups.get(&track).copied(),
        }
    }

    /// The time of a track's last record.
    pub fn last(&self, track: TrackId) -> Option<i64> {
        self.last_record(track).map(|last| last.time)
    }

    /// The time that `written` stands for. Only the order of an `ordered` track is checked.
    #[inline]
    pub fn place(
        &mut self,
        track: TrackId,
        ordered: bool,
        written: i64,
        style: TimeStyle,
        place: Place,
    ) -> Result<i64, Misplaced> {
        let keeps = self.keeps(style);
        if keeps {
            self.style = style;
            if !ordered {
                return Ok(written);
            }
        }
        let last = self.last_record(track);
        let time = match style {
            _ if keeps => written,
            TimeStyle::Clock => self.on_its_day(written, last, place),
            _ => self.in_zone(written, last, place)?,
        };
        let mut step = 0;
        if let Some(last) = last {
            step = if time == last.time {
                last.step
            } else {
                time.saturating_sub(last.time)
            };
            let falls = time < last.time;
            if ordered && time != last.time && *self.is_newest_first.get_or_insert(falls) != falls {
                self.is_shuffled = true;
                if !self.cx.options.sort {
                    return Err(Misplaced::OutOfOrder {
                        time,
                        last: last.time,
                        number: last.number,
                    });
                }
            }
        }
        self.ends = Some((self.ends.map_or(time, |(first, _)| first), time));
        let last = Last {
            time,
            number: place.number,
            step,
        };
        match track {
            (0, series) => {
                if self.first_group.len() <= series as usize {
                    self.first_group.resize(series as usize + 1, None);
                }
                self.first_group[series as usize] = Some(last);
            }
            _ => drop(self.other_groups.insert(track, last)),
        }
        Ok(time)
    }

    /// A clock that goes back by over half its cycle has started again.
    fn on_its_day(&mut self, clock: i64, last: Option<Last>, place: Place) -> i64 {
        self.style = TimeStyle::Clock;
        let (cycle, near) = (self.cycle, self.cycle / 24);
        if clock >= cycle {
            return clock;
        }
        let nearest = |to: i64| clock + (to - clock + cycle / 2).div_euclid(cycle) * cycle;
        let time = match (last, self.ends) {
            (Some(last), _) => {
                let (same_day, nearest) = (
                    clock + last.time.div_euclid(cycle) * cycle,
                    nearest(last.time),
                );
                let is_near = (nearest - last.time).abs() <= near;
                self.is_scattered |= !is_near;
                let falls = self
                    .is_newest_first
                    .unwrap_or(self.seems_newest_first && is_near);
                let passes = match self.cx.options.sort {
                    true => !self.is_scattered || (self.passed_midnight && is_near),
                    false => (nearest < same_day) == falls || (self.passed_midnight && is_near),
                };
                if passes { nearest } else { same_day }
            }
            // A new track starts again where the log did, or joins the others where they are.
            (None, Some((first, latest)))
                if self.passed_midnight && (nearest(first) - first).abs() > near =>
            {
                nearest(latest)
            }
            (None, Some((first, _))) => nearest(first).max(clock),
            // A part of a run goes on where the one before it ended, or runs beside it.
            (None, None) => self.continues.map_or(clock, |(first, latest)| {
                let fits = |time: &i64| (first - near..=latest + near).contains(time);
                [clock, nearest(first), nearest(latest)]
                    .into_iter()
                    .find(fits)
                    .unwrap_or(clock)
            }),
        };
        if time != clock && !std::mem::replace(&mut self.passed_midnight, true) {
            let passed = if cycle == DAY { "midnight" } else { "the hour" };
            let other = self.other_time.as_deref().map_or(String::new(), |name| {
                format!(
                    "; if it starts again with each step, pass ⟦time '{}'⟧",
                    crate::text::printable(name)
                )
            });
            self.cx.warn_as(
                "guessed-order",
                format!("{place}: the clock is taken to have passed {passed}{other}"),
            );
        }
        if self.cx.options.sort
            && self.is_scattered
            && (nearest(last.map_or(clock, |last| last.time)) != time)
        {
            self.warn_of_order(place, "times of day are sorted as those of one day; a log that passes midnight needs dates, or no ⟦sort⟧");
        }
        time
    }

    /// Of the two instants that a time has when the clocks go back, the first that keeps the order.
    fn in_zone(
        &mut self,
        written: i64,
        last: Option<Last>,
        place: Place,
    ) -> Result<i64, Misplaced> {
        let (Some(zone), Ok(as_utc)) = (&self.zone, Timestamp::from_nanosecond(written.into()))
        else {
            return Ok(written);
        };
        let at = |offset: Offset| written.saturating_sub(i64::from(offset.seconds()) * SECOND);
        let offset = match zone
            .to_ambiguous_timestamp(Offset::UTC.to_datetime(as_utc))
            .offset()
        {
            AmbiguousOffset::Unambiguous { offset } => offset,
            AmbiguousOffset::Gap { .. } => return Err(Misplaced::Skipped),
            AmbiguousOffset::Fold { before, after } => {
                if self.cx.options.sort {
                    self.warn_of_order(place, "this time came twice, as the clocks went back; the order of the rows decides which is meant");
                }
                let falls = self.is_newest_first == Some(true);
                let (near, far) = if falls {
                    (after, before)
                } else {
                    (before, after)
                };
                let is_passed = last.is_some_and(|last| {
                    let ahead = (at(near) - last.time) * if falls { -1 } else { 1 };
                    // In an hourly log the same time again is the next hour; in others, a repeat.
                    ahead < 0 || (ahead == 0 && last.step.abs() >= (at(after) - at(before)))
                });
                if is_passed { far } else { near }
            }
        };
        if self.ends.is_none() {
            self.style = TimeStyle::Date {
                offset: Some(offset.seconds()),
            };
        }
        Ok(at(offset))
    }

    fn warn_of_order(&mut self, place: Place, warning: &str) {
        if !std::mem::replace(&mut self.warned_order, true) {
            self.cx
                .warn_as("guessed-order", format!("{place}: {warning}"));
        }
    }
}
