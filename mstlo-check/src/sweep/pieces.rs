//! Turns one formula's values over a block into pieces.

use std::ops::Range;

use anyhow::Result;

use super::replay::Replay;
use super::route::Column;
use super::runs::{Margins, Run, Runs};
use super::series::Series;
use super::sink::{Detail, Sink};
use super::timeline::Timeline;
use super::values::{Values, infinity};

/// Some ticks of one formula on their way to a sink.
pub struct Pieces<'a> {
    /// The formula's index in the route.
    pub index: usize,
    pub detail: Detail,
    pub rows_only: bool,
    /// They are not empty, and if only rows are wanted they start at one.
    pub ticks: Range<i64>,
    pub values: &'a Values<'a>,
    pub timeline: &'a Timeline,
    pub replay: Replay<'a>,
}

impl<'a> Pieces<'a> {
    /// Hands on ticks whose whole horizon has passed.
    pub fn hand_on_final(mut self, column: Column, sink: &mut dyn Sink) -> Result<()> {
        let (ticks, values) = (self.ticks.clone(), self.values);
        let (mut margins_room, mut signs_room, mut holds_room) = Default::default();
        let margins = values.margins(column.property);
        let margins = margins.map(|it| self.as_wanted(it, &mut margins_room));
        let Column { near, far, .. } = column;
        let read = ticks.start + near..ticks.end + far;
        let lowest = margins.filter(|_| self.detail != Detail::Every);
        let lowest = lowest.map(|margins| margins.lowest(&read, &mut 0));
        let mut as_one_piece = |holds, (margin, tick): (f64, i64)| {
            let (lowest, rows_only) = ((margin, tick.saturating_sub(far)), self.rows_only);
            let piece =
                (self.timeline).piece(ticks.clone(), rows_only, &mut 0, Some(holds), lowest);
            piece.inspect(|piece| sink.take(self.index, piece));
            Ok(())
        };
        let is_worst = self.detail == Detail::Worst;
        match lowest {
            Some(lowest) if lowest.0 > 0.0 => return as_one_piece(true, lowest),
            Some(lowest) if lowest.0 < 0.0 && is_worst => return as_one_piece(false, lowest),
            _ => {}
        }
        let holds = values.holds(column.property, &mut signs_room)?;
        let holds = self.as_wanted(holds, &mut holds_room);
        if !is_worst {
            return self.hand_on_runs(holds, margins, sink);
        }
        let first_false = match holds.run(read.start, &mut 0) {
            (true, end) => end,
            (false, _) => read.start,
        };
        if first_false < read.end {
            let margin = margins.map_or(infinity(false), |it| it.at(first_false));
            return as_one_piece(false, (margin, first_false));
        }
        as_one_piece(true, lowest.unwrap_or((infinity(true), read.start)))
    }

    fn as_wanted<'s, V: Copy>(&self, all: Series<'s, V>, room: &'s mut Vec<V>) -> Series<'s, V>
    where
        'a: 's,
    {
        match self.rows_only {
            true => all.at_rows(self.timeline.axis(), room),
            false => all,
        }
    }

    fn hand_on_runs(
        &mut self,
        holds: Series<'_, bool>,
        margins: Option<Series<'_, f64>>,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let (Range { start, end }, index) = (self.ticks.clone(), self.index);
        let (mut from, [mut row, mut holds_place, mut margins_place]) = (start, [0; 3]);
        while from < end && sink.wants_more(index) {
            let (value, run_end) = holds.run(from, &mut holds_place);
            let run_end = run_end.min(end);
            while from < run_end {
                let (lowest, until) = match margins {
                    None => ((infinity(value), from), run_end),
                    Some(margins) if self.detail == Detail::Every => {
                        let (margin, next) = margins.step(from, &mut margins_place);
                        ((margin, from), next.min(run_end))
                    }
                    Some(margins) => (
                        margins.lowest(&(from..run_end), &mut margins_place),
                        run_end,
                    ),
                };
                let ticks = std::mem::replace(&mut from, until)..until;
                let piece =
                    (self.timeline).piece(ticks, self.rows_only, &mut row, Some(value), lowest);
                let Some(mut piece) = piece else { continue };
                if !value && sink.needs_known_at(index, &piece, until == end) {
                    piece.known_at = self.replay.known_at(piece.ticks.clone())?;
                }
                sink.take(index, &piece);
            }
        }
        Ok(())
    }

    /// Hands on the last ticks of a trace, given the properties that have the `ends` of their
    /// values. Those before `first_open` are final.
    pub fn hand_on_last(
        mut self,
        ends: [usize; 2],
        first_open: i64,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let (values, timeline) = (self.values, self.timeline);
        let (mut least_room, mut most_room) = Default::default();
        let holds = [
            values.holds(ends[0], &mut least_room)?,
            values.holds(ends[1], &mut most_room)?,
        ];
        let margins = match ends.map(|end| values.margins(end)) {
            [Some(least), Some(most)] => Margins::Between([least, most]),
            _ => Margins::Infinite,
        };
        let mut runs = Runs::new(self.index, self.rows_only, margins, timeline);
        let (mut from, mut row) = (self.ticks.start, 0);
        let (mut current, mut places) = ([(false, from); 2], [0; 2]);
        while from < self.ticks.end {
            for end in [0, 1] {
                if current[end].1 <= from {
                    current[end] = holds[end].run(from, &mut places[end]);
                }
            }
            let [(is_sure, sure_until), (is_possible, possible_until)] = current;
            let is_final = from < first_open;
            let until = (self.ticks.end.min(sure_until).min(possible_until)).min(if is_final {
                first_open
            } else {
                i64::MAX
            });
            let ticks = std::mem::replace(&mut from, until)..until;
            let mut known_at = i64::MAX;
            let lowest = (infinity(false), ticks.start);
            if !is_possible
                && let Some(piece) =
                    timeline.piece(ticks.clone(), self.rows_only, &mut row, Some(false), lowest)
                && sink.needs_known_at(self.index, &piece, true)
            {
                known_at = self.replay.known_at(piece.ticks)?;
            }
            let run = Run {
                ticks,
                holds: (is_sure == is_possible).then_some(is_sure),
                is_pending: false,
                is_final,
                known_at,
            };
            runs.hand_on(run, sink);
        }
        Ok(())
    }
}
