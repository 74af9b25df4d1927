//! The atoms of a strip of rows.

use alloc::{vec, vec::Vec};
use core::any::Any;

use bytemuck::Zeroable;
use mstlo_spec::dag::Comparison;

use super::board::{Aligned, Board};
use crate::{
    Time,
    dynamic::{
        arrays::{self, Operand, Predicate},
        interpreter::{atoms::Atoms, logic::Logic, numbers::Arithmetic},
        row_engine::{Given, GivenColumns},
    },
    kernels::blocks::{Packed, STRIP, Strip, WORDS},
    values::lattice::Truth,
};

/// Computes the formulas without a temporal operator, which are the first values of a board.
#[derive(Clone)]
pub(super) struct Reader {
    /// A column for each step of the arithmetic.
    numbers: Vec<Aligned<[f64; STRIP]>>,
    /// The step that computes each number, if one does.
    steps: Vec<Option<usize>>,
    /// The signals that no predicate compares directly, and so might hide NaN. `None` if rows must be read one by one.
    unseen: Option<Vec<usize>>,
    row: Vec<f64>,
}

impl Reader {
    pub fn new<V>(atoms: &Atoms<V>, signals: usize) -> Self {
        let numbers = &atoms.row.numbers;
        let places = numbers.values.len();
        let (mut steps, mut is_read) = (vec![None; places], vec![false; places]);
        for (index, &(place, _)) in numbers.arithmetic.iter().enumerate() {
            steps[place] = Some(index);
        }
        for (_, x, y) in atoms.row.logic.iter().filter_map(|it| comparison(it.1)) {
            (is_read[x], is_read[y.unwrap_or(x)]) = (true, true);
        }
        let has_columns = !numbers.is_special() && !numbers.single_precision;
        Self {
            numbers: vec![
                Aligned::zeroed();
                if has_columns {
                    numbers.arithmetic.len()
                } else {
                    0
                }
            ],
            steps,
            unseen: has_columns.then(|| (0..signals).filter(|&it| !is_read[it]).collect()),
            row: vec![0.0; signals],
        }
    }

    /// Reads the strip that starts at the row `first`. Returns how many of its rows come before
    /// one that is refused.
    pub fn read<V: Truth<f64> + Packed>(
        &mut self,
        atoms: &mut Atoms<V>,
        (given, first): (&GivenColumns<'_>, usize),
        at: &mut Strip<'_, V>,
        board: &mut Board<V>,
    ) -> usize {
        if self.read_columns(atoms, (given, first), at, board) {
            return at.rows;
        }
        for row in 0..at.rows {
            for (value, column) in self.row.iter_mut().zip(given.signals) {
                *value = column[first + row];
            }
            // With a period, only an error holds the time, and that is not reported from here.
            if (atoms.read(Given::complete(Time::ZERO, &self.row, given.params))).is_err() {
                return row;
            }
            for (atom, &value) in atoms.of_row().iter().enumerate() {
                V::set(board.own(atom), row, value);
            }
            atoms.accept(Time::ZERO);
        }
        at.rows
    }

    /// Returns false unless every row is sure to be sound.
    fn read_columns<V: Packed>(
        &mut self,
        atoms: &Atoms<V>,
        (given, first): (&GivenColumns<'_>, usize),
        at: &mut Strip<'_, V>,
        board: &mut Board<V>,
    ) -> bool {
        let (set, rows, numbers) = (at.set, at.rows, &atoms.row.numbers);
        let signal = |signal: usize| &given.signals[signal][first..first + rows];
        let has_nan = |&it: &usize| arrays::has_nan(set, signal(it));
        if self.unseen.as_ref().is_none_or(|it| it.iter().any(has_nan))
            || given.params.iter().any(|value| value.is_nan())
        {
            return false;
        }
        let sources = Sources {
            given,
            first,
            rows,
            steps: &self.steps,
            constants: &numbers.values,
        };
        for (index, &(_, step)) in numbers.arithmetic.iter().enumerate() {
            let (earlier, rest) = self.numbers.split_at_mut(index);
            let (of, out) = (
                |place| sources.operand(earlier, place),
                &mut rest[0].0[..rows],
            );
            match step {
                Arithmetic::Unary(op, x) => arrays::unary(set, false, op, of(x), out),
                Arithmetic::Binary(op, x, y) => arrays::binary(set, false, op, of(x), of(y), out),
                Arithmetic::If(p, x, y) => arrays::choose([p, x, y].map(of), out),
                Arithmetic::Past(..) => unreachable!("functions of the past are read row by row"),
            }
        }
        for &(place, step) in &atoms.row.logic {
            let wires = &board.wires;
            match step {
                Logic::Not(p) => board.wires[place] = !wires[p],
                Logic::And(p, q) => board.wires[place] = board.and(at, [wires[p], wires[q]], place),
                Logic::Or(p, q) => board.wires[place] = board.or(at, [wires[p], wires[q]], place),
                Logic::Const(truth) => V::fill(board.own(place), rows, V::of(truth)),
                Logic::Greater(..)
                | Logic::AtLeast(..)
                | Logic::Equal(..)
                | Logic::Unequal(..)
                | Logic::NonZero(_) => {
                    let (comparison, x, y) = comparison(step).expect("these compare");
                    let of = |place| sources.operand(&self.numbers, place);
                    let (left, right) = (of(x), y.map_or(Operand::Scalar(0.0), of));
                    let predicate = Predicate {
                        comparison,
                        left,
                        right,
                        crisp: y.is_none(),
                    };
                    if judge(at, predicate, board.own(place)) {
                        return false;
                    }
                }
            }
        }
        true
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.numbers)
            + size_of_val(&*self.steps)
            + self.unseen.as_deref().map_or(0, size_of_val)
            + size_of_val(&*self.row)
    }
}

/// The comparison that a step makes, and its operands. A number alone is compared with 0.
fn comparison(step: Logic) -> Option<(Comparison, usize, Option<usize>)> {
    match step {
        Logic::Greater(x, y) => Some((Comparison::Gt, x, Some(y))),
        Logic::AtLeast(x, y) => Some((Comparison::Ge, x, Some(y))),
        Logic::Equal(x, y) => Some((Comparison::Eq, x, Some(y))),
        Logic::Unequal(x, y) => Some((Comparison::Ne, x, Some(y))),
        Logic::NonZero(x) => Some((Comparison::Ne, x, None)),
        Logic::Const(_) | Logic::Not(_) | Logic::And(..) | Logic::Or(..) => None,
    }
}

/// Writes the predicate's values, and tells whether its margin may be NaN at some row.
fn judge<V: Packed>(at: &Strip<'_, V>, predicate: Predicate<'_>, out: &mut V::Column) -> bool {
    let out: &mut dyn Any = out;
    if let Some(words) = out.downcast_mut::<[u64; WORDS]>() {
        return arrays::truth(at.set, predicate, at.rows, words);
    }
    let margins: &mut [f64; STRIP] = out.downcast_mut().expect("the only other value is `f64`");
    arrays::robustness(at.set, predicate, &mut margins[..at.rows])
}

/// Where the numbers of a strip are. By place, they are the signals, the params and the rest.
struct Sources<'a> {
    given: &'a GivenColumns<'a>,
    first: usize,
    rows: usize,
    steps: &'a [Option<usize>],
    constants: &'a [f64],
}

impl<'a> Sources<'a> {
    #[inline]
    fn operand(&self, computed: &'a [Aligned<[f64; STRIP]>], place: usize) -> Operand<'a> {
        let GivenColumns {
            signals, params, ..
        } = self.given;
        if let Some(column) = signals.get(place) {
            return Operand::Column(&column[self.first..][..self.rows]);
        }
        match (self.steps[place], params.get(place - signals.len())) {
            (Some(step), _) => Operand::Column(&computed[step].0[..self.rows]),
            (None, param) => Operand::Scalar(*param.unwrap_or(&self.constants[place])),
        }
    }
}
