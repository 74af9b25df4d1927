//! Decides how much of a live log can be judged so far.

use anyhow::Result;

use super::{Record, Shape, TableReader};
use crate::error::refuse;
use crate::table::Pause;

/// How far a live long log has come.
#[derive(Default)]
pub struct LiveOrder {
    groups: Vec<Newest>,
    /// In some group, a used sample was earlier than one before it.
    pub used_out_of_order: bool,
    /// The log has had a long pause, so it is no file that is being copied.
    pub has_paused: bool,
}

/// The latest times in one group.
#[derive(Clone, Default)]
struct Newest {
    by_series: Vec<Option<i64>>,
    used: Option<i64>,
    any: Option<i64>,
    any_out_of_order: bool,
}

impl TableReader<'_, '_> {
    /// A live long log that is in time order once every signal has appeared is taken to stay so.
    pub(super) fn follow(&mut self, record: Record, time: i64, is_used: bool) -> Result<()> {
        let (groups, series) = (&mut self.order.groups, record.series as usize);
        groups.resize(
            groups.len().max(record.group as usize + 1),
            Newest::default(),
        );
        let newest = &mut groups[record.group as usize];
        newest.any_out_of_order |= Some(time) < newest.any;
        newest.any = newest.any.max(Some(time));
        if !is_used {
            return Ok(());
        }
        if let Some(later) = newest.used.filter(|&later| time < later) {
            self.order.used_out_of_order = true;
            if self.run.is_streaming() {
                let [time, later] = [time, later].map(|time| self.timeline.style.readable(time));
                refuse!(
                    "time-order",
                    "{}: time goes backwards, to {time} from {later}; pass ⟦sort⟧",
                    self.place(record.number)
                );
            }
        }
        newest.used = newest.used.max(Some(time));
        newest
            .by_series
            .resize(newest.by_series.len().max(series + 1), None);
        newest.by_series[series] = Some(time);
        Ok(())
    }

    pub(super) fn pause(&mut self, pause: Pause) -> Result<()> {
        if pause == Pause::Long && self.live && self.has_started() && self.undecided.is_none() {
            self.order.has_paused = true;
            self.timeline.is_newest_first.get_or_insert(false);
            self.stream_if_ready()?;
        }
        self.run.pause(pause, |group, rows, mut pause| {
            if let (Shape::Long(long), Some(newest)) =
                (&self.shape, self.order.groups.get(group as usize))
            {
                if let Some(time) = newest
                    .any
                    .filter(|_| !newest.any_out_of_order && pause == Pause::Long)
                {
                    rows.hold_through(time.saturating_sub(1))?;
                }
                // Until every signal has reported at the newest time, another still may.
                if !long
                    .used()
                    .all(|series| newest.by_series.get(series) == Some(&newest.used))
                {
                    pause = Pause::Brief;
                }
            }
            rows.pause(pause)
        })
    }
}
