//! Checks the bulk of a long log by the column path, which is many times faster than a stream.
//!
//! Blocks overlap by what the properties look at, so each row's value is the one that it has in
//! the whole log. Only an eager monitor can tell when a violation became known, so one is run
//! around each violation that may be listed. The last rows are left to the streaming judge.

use std::ops::Range;

use anyhow::Result;
use mstlo_runtime::EagerQualitative;
use mstlo_runtime::columns::{End, Evaluator};
use mstlo_spec::dag::NodeId;

use super::ledger::Ledger;
use super::outcome::{Bound, Margin};
use crate::monitor::{Monitor, Unbounded, column_input};
use crate::spec::Spec;
use crate::subformulas::{Reach, reaches};
use mstlo_logs::Batch;

/// The numbers, in and out, of a block that stays in the processor's cache.
const BLOCK_NUMBERS: usize = 128 << 10;
/// The most numbers that blocks may overlap by; past that, a stream takes less memory.
const MAX_KEPT_NUMBERS: usize = 512 << 10;

/// The `known_at` of a row that is not the first known of any listed violation.
const NOT_NEEDED: i64 = i64::MAX;

/// The rows that wait to be judged, after those that they look back at.
pub struct Blocks<'a> {
    spec: &'a Spec,
    evaluator: Evaluator,
    /// The most ticks that a property looks back.
    behind: i64,
    rows: Batch,
    /// How many rows the last block left.
    kept: usize,
}

impl<'a> Blocks<'a> {
    /// `None` if a property looks without bound, so that no overlap is enough.
    pub fn new(spec: &'a Spec) -> Option<Self> {
        let reaches = reaches(&spec.dag);
        let is_bounded = |reach: &Reach| !reach.unbounded_ahead && !reach.unbounded_behind;
        reaches.iter().all(is_bounded).then(|| Self {
            spec,
            evaluator: Evaluator::from_dag(spec.dag.clone(), End::Open),
            behind: reaches.iter().map(|reach| reach.behind).max().unwrap_or(0),
            rows: Batch::default(),
            kept: 0,
        })
    }

    /// The rows that a stream needs to go on from here.
    pub fn into_rows(self) -> Batch {
        self.rows
    }

    /// Takes more rows. `false` means that a stream must take over.
    pub fn add(&mut self, batch: &Batch, ledgers: &mut [Ledger]) -> Result<bool> {
        self.rows.append(batch);
        let width = self.spec.dag.signals.len();
        let numbers_per_row = 2 + width + ledgers.len();
        if self.rows.times.len() < (BLOCK_NUMBERS / numbers_per_row).max(3 * self.kept) {
            return Ok(true);
        }
        let columns: Vec<_> = (0..width).map(|signal| self.rows.column(signal)).collect();
        let input = column_input(
            &self.spec.dag,
            &self.rows.times,
            &columns,
            &self.spec.params,
        );
        let evaluated = (
            self.evaluator.satisfaction(&input),
            self.evaluator.robustness(&input),
        );
        // If a row is at fault, the stream refuses it too, and names its line.
        let (Ok(verdicts), Ok(margins)) = evaluated else {
            return Ok(false);
        };
        let mut first_open = self.rows.times.len() - 1;
        for (index, ledger) in ledgers.iter_mut().enumerate() {
            let holds = &verdicts.properties[index].values;
            let root = self.spec.dag.properties[index].root;
            self.enter(root, holds, &margins.properties[index].values, ledger)?;
            first_open = first_open.min(holds.len());
        }
        self.rows.drop_first(self.first_needed_by(first_open));
        self.kept = self.rows.times.len();
        Ok(self.kept * numbers_per_row <= MAX_KEPT_NUMBERS)
    }

    /// The earliest row that the value at `row` depends on.
    fn first_needed_by(&self, row: usize) -> usize {
        let times = &self.rows.times;
        if self.spec.period().is_some() {
            return row.saturating_sub(self.behind.try_into().unwrap_or(usize::MAX));
        }
        let earliest = times[row].saturating_sub(self.behind);
        times
            .partition_point(|&time| time <= earliest)
            .saturating_sub(1)
    }

    /// Enters the newly decided rows of one property.
    fn enter(
        &self,
        root: NodeId,
        holds: &[bool],
        margins: &[f64],
        ledger: &mut Ledger,
    ) -> Result<()> {
        let times = &self.rows.times[..holds.len()];
        let first = times.partition_point(|&time| ledger.has_settled(time));
        let violated = (first..holds.len()).filter(|&row| !holds[row]);
        let worst = violated.reduce(|worst, row| {
            if margins[row] < margins[worst] {
                row
            } else {
                worst
            }
        });
        let mut replay = Replay {
            blocks: self,
            root,
            monitor: None,
            next_row: 0,
            false_rows: Vec::new(),
        };
        let mut start = first;
        for run in holds[first..].chunk_by(|a, b| a == b) {
            let rows = start..start + run.len();
            start = rows.end;
            // One that goes on into the next block may yet turn out to be the worst.
            let may_be_worst =
                rows.end == holds.len() || worst.is_some_and(|row| rows.contains(&row));
            let known_at = if !run[0] && ledger.needs_known_at(times[rows.start], may_be_worst) {
                replay.first_known(rows.clone())?
            } else {
                NOT_NEEDED
            };
            for row in rows {
                let margin = Margin {
                    value: margins[row],
                    time: times[row],
                    bound: Bound::Exact,
                };
                ledger.add_settled(margin, run[0], known_at);
            }
        }
        Ok(())
    }
}

/// An eager monitor that skips the rows between the violations that it is asked about.
struct Replay<'a> {
    blocks: &'a Blocks<'a>,
    root: NodeId,
    monitor: Option<Monitor<EagerQualitative>>,
    next_row: usize,
    /// For each row, when it was found false.
    false_rows: Vec<i64>,
}

impl Replay<'_> {
    /// When the first of `rows` was found false. They come after any that were asked about.
    fn first_known(&mut self, rows: Range<usize>) -> Result<i64> {
        let Blocks {
            spec, rows: block, ..
        } = self.blocks;
        self.false_rows.resize(block.times.len(), NOT_NEEDED);
        let first_needed = self.blocks.first_needed_by(rows.start);
        let monitor = match &mut self.monitor {
            Some(monitor) if first_needed <= self.next_row => monitor,
            monitor => {
                self.next_row = first_needed;
                monitor.insert(Monitor::new(
                    spec,
                    &spec.dag,
                    &[self.root],
                    Unbounded::FirstRow,
                )?)
            }
        };
        let mut known_at = self.false_rows[rows.clone()]
            .iter()
            .copied()
            .fold(NOT_NEEDED, i64::min);
        while known_at == NOT_NEEDED {
            let Some(&now) = block.times.get(self.next_row) else {
                anyhow::bail!("two of mstlo's engines disagree on a verdict; please report this");
            };
            let verdicts = monitor.feed(now, Some(block.row(self.next_row)))?;
            self.next_row += 1;
            for verdict in verdicts.iter().filter(|verdict| !verdict.value) {
                let row = block
                    .times
                    .partition_point(|&time| time < verdict.time.as_nanos());
                self.false_rows[row] = now;
                if rows.contains(&row) {
                    known_at = now;
                }
            }
        }
        Ok(known_at)
    }
}
