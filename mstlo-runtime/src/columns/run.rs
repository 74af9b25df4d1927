//! Runs a schedule over a trace, tile by tile and node by node.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use mstlo_spec::dag::{Comparison, Dag, Named, Node, NodeId, Term, TermId};

use super::{
    End, Error,
    algebra::{Algebra, Direction, Extremum},
    allocation::{or_out_of_memory, reserved},
    grid::{Grid, Tile},
    input::Trace,
    past,
    pool::{Array, Pool},
    refusals::RowsToCheck,
    schedule::{Instruction, Schedule},
};
use crate::dynamic::arrays::{self, Operand, Predicate};
use crate::kernels::blocks::InstructionSet;
use crate::{StepError, dynamic::interpreter::memory::Flags, values::lattice::Lattice};

/// How many values are computed between two questions whether to cancel.
const CANCEL_INTERVAL: usize = 1 << 22;
/// A timed formula may change this often in a tile (1 GiB), or four times a row if that is more.
const CHANGE_LIMIT: usize = 1 << 26;

/// All that one evaluation reads.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub dag: &'a Dag,
    pub schedule: &'a Schedule,
    pub trace: &'a Trace<'a>,
    pub grid: Grid<'a>,
    pub end: End,
    pub set: InstructionSet,
}

/// The arrays that the schedule was built for.
pub(super) struct Outputs<V> {
    pub formulas: Vec<Vec<V>>,
    pub numbers: Vec<Vec<f64>>,
    pub undefined: Option<StepError<String>>,
}

impl Job<'_> {
    pub fn run<A: Algebra>(self, algebra: A) -> Result<Outputs<A::Value>, Error> {
        or_out_of_memory(|| self.run_tiles(algebra))
    }

    /// Where each signal that the function `id` heeds has a sample; `None` if every row has one.
    fn samples_of(&self, id: TermId) -> Option<Vec<&[bool]>> {
        self.trace.sampled.first()?;
        let signals = self.dag.samples_of(id).filter(|it| !it.is_empty())?;
        signals
            .into_iter()
            .map(|it| self.trace.samples(it))
            .collect()
    }

    fn run_tiles<A: Algebra>(self, algebra: A) -> Result<Outputs<A::Value>, Error> {
        let rows = self.trace.rows;
        let length = |&horizon| match self.end {
            End::Open => self.grid.decided(horizon),
            End::Truncate => rows,
        };
        let lengths: Vec<usize> = self.schedule.horizons.iter().map(length).collect();
        let number_lengths = core::iter::repeat_n(rows, self.schedule.numbers);
        let mut machine = Machine {
            job: self,
            algebra,
            tile: 0..0,
            terms: vec![TermValue::Scalar(0.0); self.dag.terms.len()],
            nodes: self.dag.nodes.iter().map(|_| None).collect(),
            pool: Pool::default(),
            to_check: RowsToCheck::from_row(self.trace.history),
            work: 0,
            outputs: Outputs {
                formulas: lengths.iter().copied().map(reserved).collect(),
                numbers: number_lengths.map(reserved).collect(),
                undefined: None,
            },
            lengths,
        };
        let mut reach = self.schedule.reach;
        // Steps come from a single tile, which an unbounded reach gives.
        reach.unbounded_ahead |= A::GIVES_STEPS;
        // The sample before the latest can be any number of rows back.
        let look_back = match self.trace.sampled.is_empty() {
            true => &self.schedule.look_back[..],
            false => &[i64::MAX],
        };
        for tile in self.grid.tiles(reach, look_back) {
            machine.run(tile)?;
        }
        Ok(machine.outputs)
    }
}

#[derive(Clone)]
enum TermValue<'a> {
    Scalar(f64),
    Borrowed(&'a [f64]),
    Owned(Array<f64>),
}

impl TermValue<'_> {
    fn operand(&self) -> Operand<'_> {
        match self {
            Self::Scalar(value) => Operand::Scalar(*value),
            Self::Borrowed(values) => Operand::Column(values),
            Self::Owned(values) => Operand::Column(values),
        }
    }
}

struct Machine<'a, A: Algebra> {
    job: Job<'a>,
    algebra: A,
    /// The rows that the current tile reads.
    tile: Range<usize>,
    terms: Vec<TermValue<'a>>,
    nodes: Vec<Option<A::Signal>>,
    pool: Pool<f64>,
    to_check: RowsToCheck,
    /// The values computed since the last question whether to cancel.
    work: usize,
    outputs: Outputs<A::Value>,
    /// How long each formula's output is to be.
    lengths: Vec<usize>,
}

impl<'a, A: Algebra> Machine<'a, A> {
    fn run(&mut self, tile: Tile) -> Result<(), Error> {
        self.tile = tile.read.clone();
        self.algebra.begin(tile.read.clone());
        for instruction in &self.job.schedule.instructions {
            let values = match instruction.computes {
                Named::Number(term) => self.run_term(term, instruction, &tile),
                Named::Formula(node) => self.run_node(node, instruction, &tile),
            };
            self.count_work(values)?;
            instruction.frees.iter().for_each(|&value| self.free(value));
        }
        let Job {
            dag,
            trace,
            schedule,
            ..
        } = self.job;
        let past = |index: usize, row| self.terms[schedule.past[index]].operand().at(row);
        self.to_check.check(dag, trace, tile.read, past)?;
        schedule
            .past
            .iter()
            .for_each(|&term| self.free(Named::Number(term)));
        Ok(())
    }

    /// Returns how many values it computed.
    fn run_term(&mut self, term: TermId, instruction: &Instruction, tile: &Tile) -> usize {
        self.terms[term] = self.term(term);
        let number = self.terms[term].operand();
        for &output in &instruction.outputs {
            let values = tile.answered_before(usize::MAX).map(|row| number.at(row));
            self.outputs.numbers[output].extend(values);
        }
        tile.read.len()
    }

    /// Returns how many values it computed.
    fn run_node(&mut self, id: NodeId, instruction: &Instruction, tile: &Tile) -> usize {
        let connective = match self.job.dag.nodes[id] {
            Node::And(p, q) => Some((Extremum::Min, p, q)),
            Node::Or(p, q) => Some((Extremum::Max, p, q)),
            _ => None,
        };
        if let (Some((extremum, p, q)), &[output]) = (connective, &instruction.outputs[..])
            && instruction.frees.contains(&instruction.computes)
        {
            let operands = (computed(&self.nodes, p), computed(&self.nodes, q));
            let rows = tile.answered_before(self.lengths[output]);
            let out = &mut self.outputs.formulas[output];
            self.algebra.append_combined(extremum, operands, rows, out);
            return tile.read.len();
        }
        let signal = self.node(id);
        for &output in &instruction.outputs {
            let rows = tile.answered_before(self.lengths[output]);
            let out = &mut self.outputs.formulas[output];
            self.algebra.append(&signal, rows, out);
        }
        A::size(self.nodes[id].insert(signal))
    }

    fn free(&mut self, value: Named) {
        match value {
            Named::Number(term) => {
                let number = core::mem::replace(&mut self.terms[term], TermValue::Scalar(0.0));
                if let TermValue::Owned(values) = number {
                    self.pool.give(values);
                }
            }
            Named::Formula(node) => {
                if let Some(signal) = self.nodes[node].take() {
                    self.algebra.recycle(signal);
                }
            }
        }
    }

    fn count_work(&mut self, values: usize) -> Result<(), Error> {
        let Job { dag, trace, .. } = self.job;
        let limit = CHANGE_LIMIT.max(self.tile.len().saturating_mul(4));
        if values > limit {
            let time = trace.time(self.tile.start, dag.timing);
            return Err(Error::TooManyChanges { time, limit });
        }
        self.work += values;
        if self.work >= CANCEL_INTERVAL {
            self.work = 0;
            if trace.cancel.is_some_and(|cancelled| cancelled()) {
                return Err(Error::Cancelled);
            }
        }
        Ok(())
    }

    fn term(&mut self, id: TermId) -> TermValue<'a> {
        let Job { dag, set, .. } = self.job;
        let (term, single) = (dag.terms[id], dag.single_precision);
        let is_scalar = |x: TermId| matches!(self.terms[x], TermValue::Scalar(_));
        let mut result = match term {
            Term::Signal(signal) => return self.signal(signal),
            Term::Const(value) => TermValue::Scalar(value),
            Term::Param(param) => TermValue::Scalar(self.job.trace.params[param]),
            Term::Unary(..) | Term::Binary(..) | Term::If(..) if term.operands().all(is_scalar) => {
                TermValue::Scalar(0.0)
            }
            _ => TermValue::Owned(self.pool.take(self.tile.len())),
        };
        let out = match &mut result {
            TermValue::Scalar(value) => core::slice::from_mut(value),
            TermValue::Owned(values) => values,
            TermValue::Borrowed(_) => unreachable!("only signals are borrowed"),
        };
        let operand = |term: TermId| self.terms[term].operand();
        match term {
            Term::Unary(op, x) => arrays::unary(set, single, op, operand(x), out),
            Term::Binary(op, x, y) => arrays::binary(set, single, op, operand(x), operand(y), out),
            Term::If(p, x, y) => arrays::choose([p, x, y].map(operand), out),
            Term::Half(signal, half) => {
                let values = self.checked_signal(signal, true);
                out.iter_mut()
                    .zip(values)
                    .for_each(|(slot, &value)| *slot = half.of(value));
            }
            Term::Past(..) | Term::Since(..) | Term::Sampled(_) | Term::Age(_) => {
                self.past(id, out)
            }
            Term::Const(_) | Term::Signal(_) | Term::Param(_) => {}
        }
        if single {
            arrays::round_to_single(set, out);
        }
        result
    }

    fn past(&mut self, id: TermId, out: &mut [f64]) {
        let Job {
            dag,
            trace,
            grid,
            set,
            ..
        } = self.job;
        let (term, tile) = (dag.terms[id], self.tile.clone());
        if let Some(signal) = term.signal() {
            self.checked_signal(signal, true);
        }
        for operand in term.operands().map(|x| self.terms[x].operand()) {
            let has_nan = match operand {
                Operand::Scalar(value) => value.is_nan(),
                Operand::Column(values) => arrays::has_nan(set, values),
            };
            if has_nan {
                self.to_check
                    .note(out.len(), |row| operand.at(row).is_nan());
            }
        }
        let mut operands = term.operands().map(|x| self.terms[x].operand());
        let constant;
        let x = match operands.next().unwrap_or(Operand::Scalar(0.0)) {
            Operand::Column(values) => values,
            Operand::Scalar(value) => {
                constant = vec![value; out.len()];
                &constant
            }
        };
        let each: Vec<bool>;
        let flags = match operands.next() {
            Some(Operand::Scalar(p)) => Flags::Always(p == 1.0),
            Some(Operand::Column(p)) => {
                each = p.iter().map(|&p| p == 1.0).collect();
                Flags::Each(&each)
            }
            None => match self.job.samples_of(id) {
                Some(signals) => {
                    each = tile
                        .clone()
                        .map(|row| signals.iter().any(|it| it[row]))
                        .collect();
                    Flags::Each(&each)
                }
                None => Flags::Always(true),
            },
        };
        let rows = past::PastRows {
            set,
            timing: dag.timing,
            grid,
            times: trace.times.as_deref().map(|times| &times[tile]),
            flags,
            first_age: term.signal().map_or(0, |signal| trace.first_age(signal)),
        };
        rows.run(term, x, out, &mut self.pool);
    }

    /// A signal's column. A row at which it is not of its type is to be checked, and so does one at
    /// which it is NaN if the predicates `would_miss_nan`.
    fn checked_signal(&mut self, signal: usize, would_miss_nan: bool) -> &'a [f64] {
        let Job {
            dag, trace, set, ..
        } = self.job;
        let values = &trace.signals[signal][self.tile.clone()];
        let signal = &dag.signals[signal];
        if signal.is_labelled() || signal.integer.is_some() {
            let is_new = |row: usize| row == 0 || values[row] != values[row - 1];
            if (0..values.len()).any(|row| is_new(row) && !signal.accepts(values[row])) {
                (self.to_check).note(values.len(), |row| !signal.accepts(values[row]));
            }
        } else if would_miss_nan && arrays::has_nan(set, values) {
            self.to_check.note(values.len(), |row| values[row].is_nan());
        }
        values
    }

    fn signal(&mut self, signal: usize) -> TermValue<'a> {
        let values = self.checked_signal(signal, self.job.schedule.can_hide_nan);
        if !self.job.dag.single_precision {
            return TermValue::Borrowed(values);
        }
        let mut rounded = self.pool.copy_of(values);
        arrays::round_to_single(self.job.set, &mut rounded);
        TermValue::Owned(rounded)
    }

    fn node(&mut self, id: NodeId) -> A::Signal {
        use Direction::{Future, Past};
        use Extremum::{Max, Min};

        let (algebra, nodes, grid) = (&mut self.algebra, &self.nodes, self.job.grid);
        let of = |node: NodeId| computed(nodes, node);
        match self.job.dag.nodes[id] {
            Node::Const(value) => algebra.predicate(flag(Operand::Scalar(f64::from(value)))).0,
            Node::Flag(x) => checked(
                algebra,
                flag(self.terms[x].operand()),
                &self.tile,
                &mut self.to_check,
            ),
            Node::Compare(comparison, left, right) => {
                let predicate = Predicate {
                    comparison,
                    left: self.terms[left].operand(),
                    right: self.terms[right].operand(),
                    crisp: false,
                };
                checked(algebra, predicate, &self.tile, &mut self.to_check)
            }
            Node::Not(p) => algebra.not(of(p)),
            Node::And(p, q) => algebra.combine(Min, of(p), of(q)),
            Node::Or(p, q) => algebra.combine(Max, of(p), of(q)),
            Node::Globally(bounds, p) => algebra.window(Future, Min, grid.scale(bounds), of(p)),
            Node::Eventually(bounds, p) => algebra.window(Future, Max, grid.scale(bounds), of(p)),
            Node::Historically(bounds, p) => algebra.window(Past, Min, grid.scale(bounds), of(p)),
            Node::Once(bounds, p) => algebra.window(Past, Max, grid.scale(bounds), of(p)),
            Node::Until(bounds, p, q) => algebra.until(Future, grid.scale(bounds), of(p), of(q)),
            Node::Since(bounds, p, q) => algebra.until(Past, grid.scale(bounds), of(p), of(q)),
        }
    }
}

fn flag(number: Operand) -> Predicate {
    Predicate {
        comparison: Comparison::Ne,
        left: number,
        right: Operand::Scalar(0.0),
        crisp: true,
    }
}

fn computed<S>(nodes: &[Option<S>], node: NodeId) -> &S {
    nodes[node].as_ref().expect("operands come first")
}

/// Evaluates a predicate. Where it is undefined, it is false with a margin of 0, and the row is to
/// be checked.
fn checked<A: Algebra>(
    algebra: &mut A,
    predicate: Predicate,
    tile: &Range<usize>,
    to_check: &mut RowsToCheck,
) -> A::Signal {
    let (signal, may_be_nan) = algebra.predicate(predicate);
    let Predicate { left, right, .. } = predicate;
    let is_undefined = |row: usize| (left.at(row) - right.at(row)).is_nan();
    if !(may_be_nan && to_check.note(tile.len(), is_undefined)) {
        return signal;
    }
    algebra.recycle(signal);
    let mut compare = |comparison, value: &dyn Fn(usize) -> [f64; 2]| {
        let pair = |row| {
            if is_undefined(row) {
                [0.0; 2]
            } else {
                value(row)
            }
        };
        let [left, right] =
            [0, 1].map(|side| Vec::from_iter((0..tile.len()).map(|row| pair(row)[side])));
        let (left, right) = (Operand::Column(&left), Operand::Column(&right));
        algebra
            .predicate(Predicate {
                comparison,
                left,
                right,
                crisp: false,
            })
            .0
    };
    if predicate.crisp {
        return compare(Comparison::Gt, &|row| [f64::of(left.at(row) != 0.0), 0.0]);
    }
    let value = compare(predicate.comparison, &|row| [left.at(row), right.at(row)]);
    let is_defined = compare(Comparison::Gt, &|_| [f64::INFINITY, 0.0]);
    let both = algebra.combine(Extremum::Min, &value, &is_defined);
    algebra.recycle(value);
    algebra.recycle(is_defined);
    both
}
