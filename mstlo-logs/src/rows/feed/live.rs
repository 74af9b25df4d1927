//! Decides how much of a live log can be judged so far.

use anyhow::{Result, bail};

use super::{Feed, Head, Shape};
use crate::formats::Pause;

/// How far a live long log has come.
#[derive(Default)]
pub struct Progress {
    /// The last time of each series.
    by_series: Vec<Option<i64>>,
    newest_used: Option<i64>,
    newest: Option<i64>,
    pub used_out_of_order: bool,
    any_out_of_order: bool,
}

impl Feed<'_, '_> {
    /// A live long log that is in time order once every signal has appeared is taken to stay so.
    pub(super) fn follow(&mut self, head: Head, time: i64, is_used: bool) -> Result<()> {
        let progress = &mut self.progress;
        progress.any_out_of_order |= Some(time) < progress.newest;
        progress.newest = progress.newest.max(Some(time));
        if !is_used {
            return Ok(());
        }
        if let Some(newest) = progress.newest_used.filter(|&newest| time < newest) {
            progress.used_out_of_order = true;
            if self.run.rows().is_some() {
                let [time, newest] = [time, newest].map(|time| self.timeline.style.readable(time));
                bail!(
                    "{}: time goes backwards, to {time} from {newest}; pass --sort",
                    self.place(head.number)
                );
            }
        }
        progress.newest_used = progress.newest_used.max(Some(time));
        progress
            .by_series
            .resize(progress.by_series.len().max(head.series as usize + 1), None);
        progress.by_series[head.series as usize] = Some(time);
        Ok(())
    }

    pub(super) fn pause(&mut self, mut pause: Pause) -> Result<()> {
        let (Some(rows), progress) = (self.run.rows(), &self.progress) else {
            return Ok(());
        };
        if let Shape::Long(long) = &self.shape {
            // Until every signal has reported at the newest time, another still may.
            let is_whole = long
                .used()
                .all(|series| progress.by_series.get(series) == Some(&progress.newest_used));
            if let Some(newest) = progress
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
