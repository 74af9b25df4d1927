//! Decides how much of a live log can be judged so far.

use anyhow::{Result, bail};

use super::{Record, Shape, TableReader};
use crate::table::Pause;

/// How far a live long log has come.
#[derive(Default)]
pub struct LiveOrder {
    /// The last time of each series.
    by_series: Vec<Option<i64>>,
    newest_used: Option<i64>,
    newest: Option<i64>,
    pub used_out_of_order: bool,
    any_out_of_order: bool,
}

impl TableReader<'_, '_> {
    /// A live long log that is in time order once every signal has appeared is taken to stay so.
    pub(super) fn follow(&mut self, record: Record, time: i64, is_used: bool) -> Result<()> {
        let order = &mut self.order;
        order.any_out_of_order |= Some(time) < order.newest;
        order.newest = order.newest.max(Some(time));
        if !is_used {
            return Ok(());
        }
        if let Some(newest) = order.newest_used.filter(|&newest| time < newest) {
            order.used_out_of_order = true;
            if self.run.rows().is_some() {
                let [time, newest] = [time, newest].map(|time| self.timeline.style.readable(time));
                bail!(
                    "{}: time goes backwards, to {time} from {newest}; pass --sort",
                    self.place(record.number)
                );
            }
        }
        order.newest_used = order.newest_used.max(Some(time));
        order.by_series.resize(
            progress.by_series.len().max(record.series as usize + 1),
            None,
        );
        order.by_series[record.series as usize] = Some(time);
        Ok(())
    }

    pub(super) fn pause(&mut self, mut pause: Pause) -> Result<()> {
        let (Some(rows), order) = (self.run.rows(), &self.order) else {
            return Ok(());
        };
        if let Shape::Long(long) = &self.shape {
            // Until every signal has reported at the newest time, another still may.
            let is_whole = long
                .used()
                .all(|series| order.by_series.get(series) == Some(&progress.newest_used));
            if let Some(newest) = order
                .newest
                .filter(|_| !progress.any_out_of_order && pause == Pause::Long)
            {
                rows.hold_through(newest.saturating_sub(1))?;
            }
            pause = if is_whole { pause } else { Pause::Brief };
        }
        rows.pause(pause)
    }
}
