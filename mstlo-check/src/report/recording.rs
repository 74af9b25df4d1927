//! Keeps the rows of traces on disk, and replays them into tracks.

use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use mstlo_logs::{Batch, TimeStyle};
use mstlo_spec::dag::NodeId;
use tempfile::SpooledTempFile;

use super::track::{Frame, Reading, Track};
use crate::spec::Spec;
use crate::sweep::{ALWAYS, Detail, Formula, Pace, Piece, Route, Sink, Sweep};

const IN_MEMORY: usize = 1 << 20;
const FAILED: &str = "cannot use a temporary file (TMPDIR names their folder)";

/// One temporary file for all traces of a check, which may be thousands.
#[derive(Clone)]
pub struct Archive(Arc<Mutex<SpooledTempFile>>);

/// A trace's rows.
pub struct Recording {
    archive: Archive,
    chunks: Vec<Chunk>,
    /// The time through which the trace is known.
    frontier: i64,
}

/// A batch in the archive: its times, and then each column.
struct Chunk {
    offset: u64,
    rows: usize,
    times: RangeInclusive<i64>,
}

/// What a replay saw.
pub struct Tracks {
    /// For each bucket, whether a row lies in it.
    pub has_row: Vec<bool>,
    pub signals: Vec<Track>,
    /// For each of `nodes`.
    pub formulas: Vec<Track>,
    nodes: Vec<NodeId>,
    pub frame: Frame,
}

impl Tracks {
    /// The track of a formula, if it was replayed.
    pub fn of(&self, node: NodeId) -> Option<&Track> {
        Some(&self.formulas[self.nodes.iter().position(|&it| it == node)?])
    }
}

/// Is shown what a replay finds, each signal and formula in time order.
pub trait Viewer {
    fn rows(&mut self, batch: &Batch);

    /// What the formula with this index is from `time` on.
    fn formula(&mut self, index: usize, time: i64, reading: Reading);
}

/// What a signal is from each row on. It has no value before its first sample.
pub fn signal_readings(batch: &Batch, signal: usize) -> impl Iterator<Item = (i64, Reading)> {
    let readings = batch.column(signal).iter().map(|&value| Reading {
        value: Some(value).filter(|value| !value.is_nan()),
        holds: Some(true),
    });
    batch.times.iter().copied().zip(readings)
}

impl Archive {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(SpooledTempFile::new(IN_MEMORY))))
    }

    fn append(&self, bytes: &[u8]) -> Result<u64> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let offset = file.seek(SeekFrom::End(0)).context(FAILED)?;
        file.write_all(bytes).context(FAILED)?;
        Ok(offset)
    }

    fn read(&self, chunk: &Chunk, width: usize) -> Result<Batch> {
        let mut words = vec![[0; 8]; chunk.rows * (1 + width)];
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(chunk.offset)).context(FAILED)?;
        file.read_exact(words.as_flattened_mut()).context(FAILED)?;
        let (times, values) = words.split_at(chunk.rows);
        let times = times.iter().copied().map(i64::from_ne_bytes).collect();
        let column = |words: &[[u8; 8]]| words.iter().copied().map(f64::from_ne_bytes).collect();
        let columns = values.chunks(chunk.rows).map(column).collect();
        Ok(Batch::from_columns(times, columns, TimeStyle::Seconds)?)
    }
}

impl Recording {
    pub fn new(archive: &Archive) -> Self {
        Self {
            archive: archive.clone(),
            chunks: Vec::new(),
            frontier: i64::MIN,
        }
    }

    /// Takes the rows of a batch, of which there are some, with `width` signals.
    pub fn add(&mut self, batch: &Batch, width: usize) -> Result<()> {
        let rows = batch.times.len();
        let mut words = Vec::with_capacity(rows * (1 + width));
        words.extend(batch.times.iter().map(|time| time.to_ne_bytes()));
        for signal in 0..width {
            words.extend(batch.column(signal).iter().map(|value| value.to_ne_bytes()));
        }
        self.frontier = batch.times[rows - 1];
        self.chunks.push(Chunk {
            offset: self.archive.append(words.as_flattened())?,
            rows,
            times: batch.times[0]..=self.frontier,
        });
        Ok(())
    }

    pub fn hold_through(&mut self, time: i64) {
        self.frontier = self.frontier.max(time);
    }

    /// The first and the last instant.
    pub fn extent(&self) -> RangeInclusive<i64> {
        let first = self.chunks.first().map(|first| *first.times.start());
        first.unwrap_or(self.frontier)..=self.frontier
    }

    /// The signals and `formulas` over `frame`, whose values depend only on the times `needed`.
    pub fn replay(
        &self,
        spec: &Spec,
        formulas: &[NodeId],
        frame: Frame,
        focus: Option<i64>,
        needed: RangeInclusive<i64>,
    ) -> Result<Tracks> {
        let width = spec.flat.signals.len();
        let mut tracks = Tracks {
            has_row: vec![false; frame.buckets],
            signals: vec![Track::new(frame, focus); width],
            formulas: vec![Track::new(frame, focus); formulas.len()],
            nodes: formulas.to_vec(),
            frame,
        };
        let end = self.play(spec, formulas, needed, &mut tracks)?;
        let all = tracks.signals.iter_mut().chain(&mut tracks.formulas);
        all.for_each(|track| track.hold_until(end.saturating_add(1)));
        Ok(tracks)
    }

    /// Shows `viewer` the rows and `formulas` over the times `needed`, and gives the last instant shown.
    pub fn play(
        &self,
        spec: &Spec,
        formulas: &[NodeId],
        needed: RangeInclusive<i64>,
        viewer: &mut dyn Viewer,
    ) -> Result<i64> {
        let (width, is_timed) = (spec.flat.signals.len(), spec.period().is_none());
        let mut sink = Readings { viewer, is_timed };
        let wanted = Vec::from_iter(formulas.iter().map(|&node| Formula {
            node,
            ticks: ALWAYS,
            rows_only: false,
            property: "the report".into(),
        }));
        let route = Route::new(spec, &spec.flat, wanted, Detail::Every, Pace::Bulk)?;
        let mut sweep = Sweep::new(&Arc::new(route))?;
        // The last row before the needed times still holds at their start.
        let all = &self.chunks;
        let first = all.partition_point(|chunk| chunk.times.start() <= needed.start());
        let after = all.partition_point(|chunk| chunk.times.end() <= needed.end());
        let chunks = first.saturating_sub(1)..all.len().min(after + 1);
        let mut end = self.frontier;
        for chunk in &self.chunks[chunks.clone()] {
            let batch = self.archive.read(chunk, width)?;
            sink.viewer.rows(&batch);
            sweep.add(&batch, &mut sink)?;
            if chunks.end < self.chunks.len() {
                end = *chunk.times.end();
            }
        }
        sweep.advance(end, &mut sink)?;
        sweep.finish(&mut sink)?;
        Ok(end)
    }
}

impl Viewer for Tracks {
    fn rows(&mut self, batch: &Batch) {
        for bucket in batch.times.iter().filter_map(|&it| self.frame.bucket(it)) {
            self.has_row[bucket] = true;
        }
        for (signal, track) in self.signals.iter_mut().enumerate() {
            signal_readings(batch, signal).for_each(|(time, reading)| track.add(time, reading));
        }
    }

    fn formula(&mut self, index: usize, time: i64, reading: Reading) {
        self.formulas[index].add(time, reading);
    }
}

/// Turns the pieces of a sweep into readings.
struct Readings<'a> {
    viewer: &'a mut dyn Viewer,
    is_timed: bool,
}

impl Sink for Readings<'_> {
    /// An open instant is drawn only if it is sure to be a dip, at the least depth that it can have.
    #[inline]
    fn take(&mut self, formula: usize, piece: &Piece) {
        let time = match self.is_timed {
            true => piece.ticks.start,
            false => piece.shown.start,
        };
        let value = (piece.lower == piece.upper || piece.upper < 0.0).then_some(piece.upper);
        let holds = piece.holds;
        self.viewer.formula(formula, time, Reading { value, holds });
    }
}
