//! Keeps a log's rows on disk, and replays them into tracks.

use std::ops::RangeInclusive;

use anyhow::Result;
use mstlo_runtime::{EagerQualitative, RobustnessInterval, Rosi, Verdict};
use mstlo_spec::dag::NodeId;

use super::track::{Frame, Track};
use crate::monitor::{Monitor, Unbounded};
use crate::spec::Spec;
use mstlo_logs::Batch;
use mstlo_logs::spool::Spool;

/// A log's rows.
pub struct Recording {
    rows: Spool,
    /// A time after the last row, which that row holds through.
    through: Option<i64>,
}

/// What a replay saw.
pub struct Tracks {
    /// How many rows each bucket has.
    pub rows: Vec<u64>,
    pub signals: Vec<Track>,
    pub formulas: Vec<Track>,
}

struct Replay {
    frame: Frame,
    tracks: Tracks,
    verdicts: Monitor<EagerQualitative>,
    margins: Monitor<Rosi>,
}

impl Recording {
    pub fn new() -> Self {
        Self {
            rows: Spool::new(),
            through: None,
        }
    }

    pub fn add(&mut self, batch: &Batch) -> Result<()> {
        for (time, row) in batch.steps() {
            self.through = row.is_none().then_some(time);
            if let Some(row) = row {
                self.rows.push(&[time as u64])?;
                row.iter()
                    .try_for_each(|value| self.rows.push(&[value.to_bits()]))?;
            }
        }
        Ok(())
    }

    /// The signals and `formulas` over `frame`, whose values depend only on the times `needed`.
    pub fn replay(
        &mut self,
        spec: &Spec,
        formulas: &[NodeId],
        frame: Frame,
        focus: Option<i64>,
        needed: RangeInclusive<i64>,
    ) -> Result<Tracks> {
        let width = spec.dag.signals.len();
        let mut replay = Replay {
            frame,
            tracks: Tracks {
                rows: vec![0; frame.buckets],
                signals: vec![Track::new(frame, focus); width],
                formulas: vec![Track::new(frame, focus); formulas.len()],
            },
            verdicts: Monitor::new(spec, &spec.dag, formulas, Unbounded::EveryRow)?,
            margins: Monitor::new(spec, &spec.dag, formulas, Unbounded::EveryRow)?,
        };
        let mut reader = self.rows.reader()?;
        let (mut words, mut row) = (vec![0; 1 + width], vec![0.0; width]);
        // The last row before the needed times still holds at their start.
        let mut held = None;
        while reader.next(&mut words)? {
            let time = words[0] as i64;
            if let Some(earlier) = held.take_if(|_| time >= *needed.start()) {
                replay.step(earlier, Some(&row))?;
            }
            row.iter_mut()
                .zip(&words[1..])
                .for_each(|(value, &bits)| *value = f64::from_bits(bits));
            if time < *needed.start() {
                held = Some(time);
                continue;
            }
            replay.step(time, Some(&row))?;
            if time > *needed.end() {
                return Ok(replay.tracks);
            }
        }
        if let Some(time) = self.through {
            replay.step(time, None)?;
        }
        replay.finish()
    }
}

impl Replay {
    #[inline]
    fn step(&mut self, time: i64, row: Option<&[f64]>) -> Result<()> {
        if let Some(row) = row {
            if let Some(bucket) = self.frame.bucket(time) {
                self.tracks.rows[bucket] += 1;
            }
            let signals = self.tracks.signals.iter_mut().zip(row);
            signals.for_each(|(track, &value)| track.add_value(time, value));
        }
        self.verdicts
            .feed(time, row)?
            .iter()
            .for_each(|verdict| self.tracks.add_verdict(verdict));
        self.margins
            .feed(time, row)?
            .iter()
            .for_each(|margin| self.tracks.add_margin(margin));
        Ok(())
    }

    fn finish(mut self) -> Result<Tracks> {
        self.verdicts
            .finish(|verdict| self.tracks.add_verdict(verdict))?;
        self.margins
            .finish_or_open(|margin| self.tracks.add_margin(margin))?;
        Ok(self.tracks)
    }
}

impl Tracks {
    #[inline]
    fn add_verdict(&mut self, verdict: &Verdict<bool>) {
        self.formulas[verdict.property].add_verdict(verdict.time.as_nanos(), verdict.value);
    }

    /// An open row is drawn only if it is sure to be a dip, at the least depth that it can have.
    #[inline]
    fn add_margin(&mut self, margin: &Verdict<RobustnessInterval>) {
        let RobustnessInterval { lower, upper } = margin.value;
        if lower == upper || upper < 0.0 {
            self.formulas[margin.property].add_value(margin.time.as_nanos(), upper);
        }
    }
}
