//! The atoms of a strip of rows.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{any::Any, ops::Range};

use bytemuck::Zeroable;
use mstlo_spec::{
    dag::Comparison,
    plan::{StripOp, StripStep, Wire},
};

use super::board::{Aligned, Board};
use crate::{
    Time,
    dynamic::{
        arrays::{self, Operand, Predicate},
        interpreter::{atoms::Atoms, logic::Logic, numbers::Arithmetic},
        row_engine::{Given, GivenColumns},
    },
    kernels::blocks::{COLUMN, Packed, Strip, WORDS},
    values::lattice::Truth,
};

/// Where the values of a number are.
#[derive(Clone, Copy)]
enum Source {
    Signal(usize),
    Param(usize),
    Constant(f64),
    /// In the column of this step of the arithmetic.
    Computed(usize),
}

/// A predicate, and the column that it fills.
#[derive(Clone, Copy)]
struct Test {
    comparison: Comparison,
    sides: [Source; 2],
    crisp: bool,
    column: usize,
}

/// Computes the predicates. A formula's column is at its place among the formulas of a row.
#[derive(Clone)]
pub(super) struct Reader {
    /// Whether it can read columns, and not only row by row.
    has_columns: bool,
    /// By place among the numbers.
    sources: Box<[Source]>,
    /// A column for each step of the arithmetic.
    computed: Box<[Aligned<[f64; COLUMN]>]>,
    tests: Box<[Test]>,
    /// The signals that no predicate compares directly, and so might hide NaN.
    unseen: Box<[usize]>,
    row: Box<[f64]>,
}

impl Reader {
    /// With the steps that then join the predicates into atoms.
    pub fn new<V: Truth<f64>>(
        atoms: &Atoms<V>,
        (signals, params): (usize, usize),
    ) -> (Self, Vec<StripStep>) {
        let numbers = &atoms.row.numbers;
        let mut sources: Box<[_]> = (0..signals)
            .map(Source::Signal)
            .chain((0..params).map(Source::Param))
            .chain(
                numbers.values[signals + params..]
                    .iter()
                    .copied()
                    .map(Source::Constant),
            )
            .collect();
        for (index, &(place, _)) in numbers.arithmetic.iter().enumerate() {
            sources[place] = Source::Computed(index);
        }
        let (tests, steps) = tests_and_joins(atoms, &sources);
        let mut is_seen = vec![false; signals];
        for side in tests.iter().flat_map(|test| test.sides) {
            if let Source::Signal(signal) = side {
                is_seen[signal] = true;
            }
        }
        let has_columns = !numbers.is_special() && !numbers.single_precision;
        let computed = numbers.arithmetic.iter().filter(|_| has_columns);
        let reader = Self {
            has_columns,
            sources,
            computed: computed.map(|_| Aligned::zeroed()).collect(),
            tests: tests.into(),
            unseen: (0..signals).filter(|&signal| !is_seen[signal]).collect(),
            row: vec![0.0; signals].into(),
        };
        (reader, steps)
    }

    /// Computes the predicates of the strip that starts at the row `first`. Returns false unless
    /// every row is sure to be sound.
    #[inline]
    pub fn read_columns<V: Packed>(
        &mut self,
        atoms: &Atoms<V>,
        (given, first): (&GivenColumns<'_>, usize),
        at: &Strip<'_, V>,
        board: &mut Board<V>,
    ) -> bool {
        let (set, rows) = (at.set, first..first + at.rows);
        let has_nan = |&signal: &usize| arrays::has_nan(set, &given.signals[signal][rows.clone()]);
        if !self.has_columns
            || self.unseen.iter().any(has_nan)
            || given.params.iter().any(|value| value.is_nan())
        {
            return false;
        }
        for (index, &(_, step)) in atoms.row.numbers.arithmetic.iter().enumerate() {
            let (earlier, rest) = self.computed.split_at_mut(index);
            let of = |place: usize| self.sources[place].operand(given, rows.clone(), earlier);
            let out = &mut rest[0].0[..at.rows];
            match step {
                Arithmetic::Unary(op, x) => arrays::unary(set, false, op, of(x), out),
                Arithmetic::Binary(op, x, y) => arrays::binary(set, false, op, of(x), of(y), out),
                Arithmetic::If(p, x, y) => arrays::choose([p, x, y].map(of), out),
                Arithmetic::Past(..) => unreachable!("functions of the past are read row by row"),
            }
        }
        self.tests.iter().all(|test| {
            let left = test.sides[0].operand(given, rows.clone(), &self.computed);
            let right = test.sides[1].operand(given, rows.clone(), &self.computed);
            let predicate = Predicate {
                comparison: test.comparison,
                left,
                right,
                crisp: test.crisp,
            };
            !judge(at, predicate, board.column(test.column))
        })
    }

    /// Computes the atoms of `rows`, one by one. Returns how many come before one that is refused.
    #[inline(never)]
    pub fn read_rows<V: Truth<f64> + Packed>(
        &mut self,
        atoms: &mut Atoms<V>,
        (given, rows): (&GivenColumns<'_>, Range<usize>),
        board: &mut Board<V>,
    ) -> usize {
        for (place, row) in rows.clone().enumerate() {
            for (value, column) in self.row.iter_mut().zip(given.signals) {
                *value = column[row];
            }
            // With a period, only an error holds the time, and that is not reported from here.
            if (atoms.read(Given::complete(Time::ZERO, &self.row, given.params))).is_err() {
                return place;
            }
            for (atom, &value) in atoms.of_row().iter().enumerate() {
                V::set(board.column(atom), place, value);
            }
            atoms.accept(Time::ZERO);
        }
        rows.len()
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.sources)
            + size_of_val(&*self.computed)
            + size_of_val(&*self.tests)
            + size_of_val(&*self.unseen)
            + size_of_val(&*self.row)
    }
}

/// The predicates that the atoms need, and the steps that join them.
fn tests_and_joins<V: Truth<f64>>(
    atoms: &Atoms<V>,
    sources: &[Source],
) -> (Vec<Test>, Vec<StripStep>) {
    let (places, first_inner) = (atoms.row.formulas.len(), atoms.of_row().len());
    let (mut tests, mut steps) = (vec![None; places], Vec::new());
    let mut wires = Vec::from_iter((0..places).map(Wire::plain));
    for &(column, logic) in &atoms.row.logic {
        let test = |comparison, left, right: Option<usize>| {
            let sides = [left, right.map_or(Source::Constant(0.0), |it| sources[it])];
            Some(Test {
                comparison,
                sides,
                crisp: right.is_none(),
                column,
            })
        };
        let mut or = |inputs, out| {
            steps.push(StripStep {
                op: StripOp::Or,
                inputs,
                out,
            })
        };
        match logic {
            Logic::Greater(x, y) => tests[column] = test(Comparison::Gt, sources[x], Some(y)),
            Logic::AtLeast(x, y) => tests[column] = test(Comparison::Ge, sources[x], Some(y)),
            Logic::Equal(x, y) => tests[column] = test(Comparison::Eq, sources[x], Some(y)),
            Logic::Unequal(x, y) => tests[column] = test(Comparison::Ne, sources[x], Some(y)),
            Logic::NonZero(x) => tests[column] = test(Comparison::Ne, sources[x], None),
            Logic::Const(truth) => {
                tests[column] = test(Comparison::Ne, Source::Constant(truth.into()), None)
            }
            Logic::Not(p) if column >= first_inner => wires[column] = !wires[p],
            // An atom must be in its own column.
            Logic::Not(p) => match tests[p] {
                Some(test) => tests[column] = Some(Test::negated(test, column)),
                None => or([!wires[p]; 2], wires[column]),
            },
            Logic::And(p, q) => or([!wires[p], !wires[q]], !wires[column]),
            Logic::Or(p, q) => or([wires[p], wires[q]], wires[column]),
        }
    }
    // A predicate that a negated atom reads is in that atom's test, which then sees its NaN.
    let mut is_needed = vec![true; places];
    for &(column, logic) in &atoms.row.logic {
        if let (Logic::Not(p), Some(_)) = (logic, tests[column]) {
            is_needed[p] = p < first_inner;
        }
    }
    (steps.iter().flat_map(|step| step.inputs)).for_each(|it| is_needed[it.column] = true);
    let tests = tests.into_iter().flatten();
    (tests.filter(|it| is_needed[it.column]).collect(), steps)
}

impl Test {
    /// Its negation wherever it is defined, for another column.
    fn negated(self, column: usize) -> Self {
        let comparison = match self.comparison {
            Comparison::Lt => Comparison::Ge,
            Comparison::Le => Comparison::Gt,
            Comparison::Gt => Comparison::Le,
            Comparison::Ge => Comparison::Lt,
            Comparison::Eq => Comparison::Ne,
            Comparison::Ne => Comparison::Eq,
        };
        Self {
            comparison,
            column,
            ..self
        }
    }
}

impl Source {
    #[inline(always)]
    fn operand<'a>(
        self,
        given: &GivenColumns<'a>,
        rows: Range<usize>,
        computed: &'a [Aligned<[f64; COLUMN]>],
    ) -> Operand<'a> {
        match self {
            Self::Signal(signal) => Operand::Column(&given.signals[signal][rows]),
            Self::Param(param) => Operand::Scalar(given.params[param]),
            Self::Constant(value) => Operand::Scalar(value),
            Self::Computed(step) => Operand::Column(&computed[step].0[..rows.len()]),
        }
    }
}

/// Writes the predicate's values, and tells whether its margin may be NaN at some row.
#[inline(always)]
fn judge<V: Packed>(at: &Strip<'_, V>, predicate: Predicate<'_>, out: &mut V::Column) -> bool {
    let out: &mut dyn Any = out;
    if let Some(words) = out.downcast_mut::<[u64; WORDS]>() {
        return arrays::truth(at.set, predicate, at.rows, words);
    }
    let margins: &mut [f64; COLUMN] = out.downcast_mut().expect("the only other value is `f64`");
    arrays::robustness(at.set, predicate, &mut margins[..at.rows])
}
