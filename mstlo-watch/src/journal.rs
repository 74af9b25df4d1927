//! The rows that can still matter to a property. Replayed, they rebuild its engine, so saved state
//! does not depend on how any engine lays out its own.

use mstlo_runtime::{Span, Spans, StepError, Time, row_engine::RowEngine};
use mstlo_spec::dag::{Dag, PastOp, Term, Timing};

pub(crate) type Engine = Box<dyn RowEngine<bool, Spans>>;

/// How far back a property's rows can matter.
#[derive(Clone, Copy)]
pub(crate) struct Memory {
    /// In nanoseconds before the newest instant.
    span: i64,
    /// Whether each signal's last two samples before that matter too.
    needs_samples: bool,
}

impl Memory {
    /// `None` if there is no bound. `has_horizon` is false if `dag` has stand-ins for unbounded windows.
    pub fn of(dag: &Dag, has_horizon: bool) -> Option<Self> {
        let is_timed = matches!(dag.timing, Timing::Timed { .. });
        let mut looks_back: Vec<i64> = Vec::new();
        for &term in &dag.terms {
            let below = term.operands().map(|x| looks_back[x]).max().unwrap_or(0);
            looks_back.push(match term {
                Term::Since(..) => return None,
                // The sample before the latest may be of any age, and its window with it.
                Term::Past(PastOp::Previous | PastOp::HasPrevious, ..) if is_timed && below > 0 => {
                    return None;
                }
                Term::Past(_, _, ticks) => below.saturating_add(ticks).saturating_add(1),
                _ => below + i64::from(term.remembers()),
            });
        }
        let mut windows = dag.nodes.iter().filter_map(|node| node.bounds());
        if !has_horizon || windows.any(|bounds| bounds.end.is_none()) {
            return None;
        }
        // An instant is undecided for at most the horizon, and looks back from there.
        let reaches = dag.reaches();
        let own = reaches[dag.properties[0].root];
        let ticks = [
            own.horizon()?,
            own.history()?,
            looks_back.into_iter().max().unwrap_or(0),
            1,
        ];
        Some(Self {
            span: (ticks.into_iter().fold(0, i64::saturating_add))
                .saturating_mul(dag.timing.tick()),
            needs_samples: is_timed && dag.reads_samples(),
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Journal {
    /// When each signal last had a sample before the first row here.
    pub sampled_before: Vec<i64>,
    pub times: Vec<i64>,
    /// For each row, its signals and then its params.
    pub numbers: Vec<f64>,
    pub sampled: Vec<bool>,
    /// How many rows were left when it was last trimmed.
    pub trimmed_len: usize,
}

impl Journal {
    /// Adds a row that the engine has taken.
    pub fn push(&mut self, memory: Memory, time: i64, row: (&[f64], &[bool]), params: &[f64]) {
        self.times.push(time);
        self.numbers.extend(row.0.iter().chain(params));
        self.sampled.extend(row.1);
        // Waiting until it has grown by a share keeps the cost constant for each row.
        if self.times.len() > self.trimmed_len + self.trimmed_len / 4 + 2 {
            self.trim(time.saturating_sub(memory.span), memory.needs_samples);
        }
    }

    /// Gives `engine`, which has seen no row, all of these, and holds the last through `reached`.
    /// `report` gets the spans of each call, and the time through which it took the trace.
    pub fn replay(
        &self,
        engine: &mut Engine,
        reached: i64,
        mut report: impl FnMut(i64, &[Span<bool>]),
    ) -> Result<(), StepError<String>> {
        let (signals, mut spans) = (self.sampled_before.len(), Vec::new());
        let age = |&since: &i64| self.times[0].saturating_sub(since).max(0);
        engine.set_first_ages(&self.sampled_before.iter().map(age).collect::<Vec<_>>());
        for (index, &time) in self.times.iter().enumerate() {
            let (row, params) =
                self.numbers[self.range(index, self.numbers.len())].split_at(signals);
            let sampled = &self.sampled[self.range(index, self.sampled.len())];
            engine.step_with(
                Time::from_nanos(time),
                row,
                Some(sampled),
                params,
                &mut spans,
            )?;
            report(time, &spans);
            spans.clear();
        }
        if self.times.last() < Some(&reached) {
            engine.advance(Time::from_nanos(reached), &mut spans)?;
            report(reached, &spans);
        }
        // What was undefined has been told before.
        engine.take_undefined();
        Ok(())
    }

    /// Where a row is in a list of `len` elements, which has as many for each.
    fn range(&self, row: usize, len: usize) -> std::ops::Range<usize> {
        let width = len / self.times.len();
        row * width..(row + 1) * width
    }

    /// Drops the rows before the one that holds at `start`, but for those with samples that matter.
    fn trim(&mut self, start: i64, needs_samples: bool) {
        let (len, signals) = (self.times.len(), self.sampled_before.len());
        let first_needed = self
            .times
            .partition_point(|&time| time <= start)
            .saturating_sub(1);
        let mut is_kept = vec![false; first_needed];
        for signal in (0..signals).filter(|_| needs_samples) {
            // The first row gives `previous` a value, whether it has a sample or not.
            let rows = (0..first_needed).rev();
            let samples = rows.filter(|&row| row == 0 || self.sampled[row * signals + signal]);
            samples.take(2).for_each(|row| is_kept[row] = true);
        }
        let (width, mut kept) = (self.numbers.len() / len, 0);
        for row in 0..len {
            let flags = row * signals..(row + 1) * signals;
            if is_kept.get(row).is_none_or(|&it| it) {
                self.times[kept] = self.times[row];
                (self.numbers).copy_within(row * width..(row + 1) * width, kept * width);
                self.sampled.copy_within(flags, kept * signals);
                kept += 1;
            } else if kept == 0 {
                let samples = self.sampled_before.iter_mut().zip(&self.sampled[flags]);
                samples
                    .filter(|it| *it.1)
                    .for_each(|it| *it.0 = self.times[row]);
            }
        }
        self.times.truncate(kept);
        self.numbers.truncate(kept * width);
        self.sampled.truncate(kept * signals);
        self.trimmed_len = kept;
    }
}
