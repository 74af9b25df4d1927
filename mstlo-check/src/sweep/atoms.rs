//! Where the parts of formulas that have no temporal operator hold, as stretches.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use mstlo_runtime::columns::{End, Evaluator};
use mstlo_spec::dag::{Dag, NodeId, Timing};

use super::sink::Points;
use super::stretches::{Stretch, push};
use super::timeline::Axis;
use super::truths::Program;
use crate::engines::{column_error, untimed_input};
use crate::subformulas::without_temporal_operator;

/// The atoms of some formulas over one trace.
#[derive(Clone)]
pub struct Atoms {
    evaluator: Arc<Evaluator>,
    params: Vec<f64>,
    is_clocked: bool,
    /// The ticks since the last [`clear`](Self::clear); `None` before the first row.
    ticks: Option<Stretch>,
    /// How many points lie in them.
    pub points: usize,
    /// For each atom, where it holds in them.
    pub holds: Vec<Vec<Stretch>>,
    /// Each atom's value at the last tick.
    held: Vec<bool>,
}

impl Atoms {
    /// The atoms of the formulas `roots`, and a program over them for each formula.
    pub fn of(dag: &Dag, roots: &[NodeId], params: &[f64]) -> (Self, Vec<Arc<Program>>) {
        let is_atom = without_temporal_operator(dag);
        let (mut atoms, mut places) = (Vec::new(), HashMap::new());
        let mut atom = |node: NodeId| {
            let place = || {
                atoms.push(node);
                atoms.len() - 1
            };
            is_atom[node].then(|| *places.entry(node).or_insert_with(place))
        };
        let programs = Vec::from_iter(
            roots
                .iter()
                .map(|&it| Arc::new(Program::new(dag, it, &mut atom))),
        );
        let mut alone = dag.with_roots(&atoms);
        // Rows without their times are quickest, but then only a column can say how many they are.
        alone.timing = match alone.signals.iter().any(|signal| signal.used) {
            true => Timing::Clocked { period: 1 },
            false => Timing::default(),
        };
        let atoms = Self {
            evaluator: Arc::new(Evaluator::from_dag(alone, End::Open)),
            params: params.to_vec(),
            is_clocked: matches!(dag.timing, Timing::Clocked { .. }),
            ticks: None,
            points: 0,
            holds: vec![Vec::new(); atoms.len()],
            held: vec![false; atoms.len()],
        };
        (atoms, programs)
    }

    /// The ticks since the last [`clear`](Self::clear).
    pub fn ticks(&self) -> Stretch {
        self.ticks.clone().unwrap_or(0..0)
    }

    pub fn add(&mut self, points: Points<'_>) -> Result<()> {
        let (batch, length, dag) = (
            points.values,
            points.values.times.len(),
            self.evaluator.dag(),
        );
        let first = self.ticks().end;
        let (axis, end) = match self.is_clocked {
            true => (Axis::Counted { first, length }, first + length as i64),
            false => (Axis::Listed(&batch.times), points.through.saturating_add(1)),
        };
        let mut input = untimed_input(dag, batch, &self.params);
        if dag.timing == Timing::default() {
            input = input.nanos(&batch.times);
        }
        let values = self.evaluator.satisfaction(&input);
        let values = values
            .map_err(|error| column_error(error, batch))?
            .properties;
        // What held at the last tick holds until the first of these points.
        self.hold_until(axis.tick(0));
        let mut edges = Vec::new();
        for ((holds, held), series) in self.holds.iter_mut().zip(&mut self.held).zip(values) {
            edges.clear();
            push_changes(&series.values, &mut edges);
            *held = series.values[length - 1];
            let (pairs, open) = edges.as_chunks::<2>();
            let stretch = |&[start, end]: &[usize; 2]| axis.tick(start)..axis.tick(end);
            holds.reserve(pairs.len() + 1);
            // Only the first can touch an earlier one.
            if let [next, rest @ ..] = pairs {
                push(holds, stretch(next));
                holds.extend(rest.iter().map(stretch));
            }
            open.iter()
                .for_each(|&start| push(holds, axis.tick(start)..end));
        }
        self.ticks.get_or_insert(axis.tick(0)..end).end = end;
        self.points += length;
        Ok(())
    }

    /// Holds the last values until the tick `end`.
    pub fn hold_until(&mut self, end: i64) {
        let Some(ticks) = &mut self.ticks else { return };
        for (holds, _) in self.holds.iter_mut().zip(&self.held).filter(|it| *it.1) {
            push(holds, ticks.end..end);
        }
        ticks.end = ticks.end.max(end);
    }

    /// Forgets the ticks so far, which the formulas have taken.
    pub fn clear(&mut self) {
        self.ticks
            .iter_mut()
            .for_each(|ticks| ticks.start = ticks.end);
        // The room goes too, or a spec of many properties would keep that of a batch for each.
        self.holds.fill(Vec::new());
        self.points = 0;
    }
}

/// Adds each index whose value differs from the one before it, or for the first from `false`.
/// It looks at 64 at a time, as a branch on each noisy value would be mispredicted.
#[inline]
fn push_changes(values: &[bool], indices: &mut Vec<usize>) {
    /// Multiplying by it gathers the low bits of eight bytes in the highest.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut before = false;
    let (words, rest) = values.as_chunks::<64>();
    for (index, word) in words.iter().enumerate() {
        let bytes = word.as_chunks::<8>().0.iter().rev();
        let gathered =
            bytes.map(|it| u64::from_le_bytes(it.map(u8::from)).wrapping_mul(GATHER) >> 56);
        let bits = gathered.fold(0, |bits, byte| bits << 8 | byte);
        let mut changes = bits ^ (bits << 1 | u64::from(before));
        indices.extend((0..changes.count_ones()).map(|_| {
            let bit = changes.trailing_zeros() as usize;
            changes &= changes.wrapping_sub(1);
            64 * index + bit
        }));
        before = word[63];
    }
    for (index, &value) in (64 * words.len()..).zip(rest) {
        if std::mem::replace(&mut before, value) != value {
            indices.push(index);
        }
    }
}
