//! The interpreter's numbers and predicates at the moments between rows.

use alloc::{boxed::Box, vec::Vec};

use bytemuck::Zeroable;
use mstlo_spec::dag::{self, Dag, Motion, Reads, Side, TermId};

use super::{
    guards::Guards,
    logic::Logic,
    memory::Memory,
    numbers::{Arithmetic, Numbers},
};
use crate::{
    Time,
    dynamic::operations::rounded,
    kernels::{
        NEVER,
        past::{self, Kept, Moments, Reader, Schedule},
    },
    values::{lattice::Truth, predicates, saving::Restored, storage::Heap},
};

const _: () = assert!(past::MOST_CROSSINGS == dag::MOST_CROSSINGS);

/// A step that computes something that moves.
#[derive(Clone, Copy)]
struct Step<T> {
    place: usize,
    computes: T,
    reader: Option<usize>,
}

/// What a reader keeps.
#[derive(Clone, Copy)]
pub(super) enum Keeps {
    /// Those of the function of the past with this index, which are at these places.
    Operands(usize, [usize; 2]),
    /// The number at this place.
    Condition(usize),
    /// With its place among the formulas.
    Predicate(Logic, usize),
}

#[derive(Clone)]
struct Threshold {
    /// The place of each side, if it is not 0, and its sign.
    sides: [(Option<usize>, f64); 2],
    is_strict: bool,
    /// The ramps that lead to its sides.
    ramps: Box<[Step<Arithmetic>]>,
}

impl Threshold {
    #[inline]
    fn compare(&self, values: &[f64]) -> (f64, bool) {
        let side = |(place, sign): (Option<usize>, f64)| place.map_or(0.0, |it| sign * values[it]);
        let (left, right) = (side(self.sides[0]), side(self.sides[1]));
        match self.is_strict {
            true => predicates::greater(left, right),
            false => predicates::at_least(left, right),
        }
    }
}

/// What never changes.
#[derive(Clone)]
struct Tables {
    readers: Box<[Reader]>,
    sources: Box<[usize]>,
    monotone_from: Box<[i64]>,
    keeps: Box<[Keeps]>,
    thresholds: Box<[Threshold]>,
    arithmetic: Box<[Step<Arithmetic>]>,
    logic: Box<[Step<Logic>]>,
    is_single: bool,
    /// See [`dag::Moments::is_continuous`].
    is_continuous: bool,
}

impl Tables {
    fn schedule(&self) -> Schedule<'_> {
        Schedule {
            readers: &self.readers,
            sources: &self.sources,
            monotone_from: &self.monotone_from,
        }
    }

    fn due(&self, reader: usize, memory: &Memory) -> i64 {
        match self.keeps[reader] {
            Keeps::Operands(function, _) => memory.due(function),
            Keeps::Condition(_) | Keeps::Predicate(..) => NEVER,
        }
    }

    fn compare(&self, predicate: Logic, values: &[f64]) -> (f64, bool) {
        let (margin, holds) = predicate.compare(values);
        (rounded(margin, self.is_single), holds)
    }
}

#[derive(Clone)]
pub(super) struct Between<V> {
    tables: Tables,
    moments: Moments<f64, Heap, Heap>,
    /// As in a row, at the latest moment.
    pub values: Box<[f64]>,
    pub formulas: Box<[V]>,
    pub is_nested: bool,
}

impl<V: Truth<f64>> Between<V> {
    /// `None` if nothing moves. `number_at` has the place of each term, and `logic` the step and the
    /// place of each node without a temporal operator.
    pub fn new(
        dag: &Dag,
        numbers: &Numbers,
        number_at: &[usize],
        logic: &[Option<(Logic, usize)>],
    ) -> Option<Self> {
        let plan = dag.moments();
        plan.readers.first()?;
        let step = |term: TermId| {
            let index = numbers
                .arithmetic
                .partition_point(|it| it.0 < number_at[term]);
            let ((place, computes), reader) =
                (numbers.arithmetic[index], plan.reader(Reads::Term(term)));
            Step {
                place,
                computes,
                reader,
            }
        };
        let keeps = plan.readers.iter().map(|reader| match reader.reads {
            Reads::Term(term) => match step(term).computes {
                Arithmetic::Past(function, x, p) => Keeps::Operands(function, [x, p]),
                _ => Keeps::Condition(number_at[term]),
            },
            Reads::Node(node) => {
                let (predicate, place) = logic[node].expect("a predicate has no temporal operator");
                Keeps::Predicate(predicate, place)
            }
        });
        let side = |it: Side| {
            (
                it.term.map(|x| number_at[x]),
                if it.is_negated { -1.0 } else { 1.0 },
            )
        };
        let thresholds = plan.thresholds.iter().map(|threshold| {
            let terms = plan.terms_of(dag, threshold).into_iter();
            Threshold {
                sides: threshold.sides.map(side),
                is_strict: threshold.is_strict,
                ramps: terms
                    .filter(|&x| plan.motions[x].is_ramp())
                    .map(step)
                    .collect(),
            }
        });
        let mut sources = Vec::new();
        let readers = plan.readers.iter().map(|reader| {
            sources.extend(&reader.sources);
            Reader {
                sources: sources.len() - reader.sources.len()..sources.len(),
                thresholds: reader.thresholds.clone(),
                jumps: reader.jumps,
            }
        });
        let moving_terms = (0..dag.terms.len()).filter(|&x| plan.motions[x] != Motion::Steady);
        let moving_nodes = dag.moving_nodes().into_iter().zip(logic).enumerate();
        let formulas = moving_nodes.filter_map(|(node, (moves, &step))| {
            let ((computes, place), reader) =
                (step.filter(|_| moves)?, plan.reader(Reads::Node(node)));
            Some(Step {
                place,
                computes,
                reader,
            })
        });
        let tables = Tables {
            readers: readers.collect(),
            sources: sources.into(),
            monotone_from: plan.thresholds.iter().map(|it| it.monotone_from).collect(),
            keeps: keeps.collect(),
            thresholds: thresholds.collect(),
            arithmetic: moving_terms.map(step).collect(),
            logic: formulas.collect(),
            is_single: dag.single_precision,
            is_continuous: plan.is_continuous,
        };
        let mut moments = Moments::zeroed();
        moments.reserve(tables.schedule());
        Some(Self {
            tables,
            moments,
            values: numbers.values.clone(),
            formulas: logic.iter().flatten().map(|_| V::BOTTOM).collect(),
            is_nested: plan.is_nested,
        })
    }

    pub fn has_row(&self) -> bool {
        self.moments.has_row()
    }

    pub fn reset(&mut self) {
        self.moments.reset();
    }

    /// Takes a row with these numbers and formulas, which `memory` has been told of.
    pub fn take_row(&mut self, time: Time, numbers: &Numbers, formulas: &[V], memory: &Memory) {
        let (tables, values) = (&self.tables, &mut *self.values);
        values.copy_from_slice(&numbers.values);
        self.formulas.copy_from_slice(formulas);
        numbers
            .sample_places()
            .for_each(|place| values[place] = 0.0);
        let taken = |reader: usize| match tables.keeps[reader] {
            Keeps::Operands(_, [x, p]) => (values[x], values[p] == 1.0),
            Keeps::Condition(place) => (values[place], false),
            Keeps::Predicate(predicate, _) => {
                predicates::guarded(tables.compare(predicate, values))
            }
        };
        let due = |reader| tables.due(reader, memory);
        let threshold = |index: usize| tables.thresholds[index].compare(values);
        (self.moments).take_row(tables.schedule(), time, taken, due, threshold);
    }

    /// Whether there is surely no moment through `last`, given the numbers of a row at the tick after.
    /// That is so for most rows, and saves a search.
    #[inline]
    pub fn is_clear_through(&self, last: Time, row: &[f64]) -> bool {
        let tables = &self.tables;
        // A margin that moves one way, and has its old truth at the row, had it all along.
        let at_row = |_: &[Kept<f64>], index: usize, _| tables.thresholds[index].compare(row);
        tables.is_continuous
            && (self.moments).is_clear_until(tables.schedule(), last, V::HAS_MARGIN, at_row)
    }

    /// Goes on to the next moment, if there is one through `last`.
    #[inline(never)]
    pub fn next(
        &mut self,
        last: Time,
        before_row: bool,
        memory: &mut Memory,
        guards: &mut Guards,
    ) -> Option<Time> {
        let Self {
            tables,
            moments,
            values,
            formulas,
            ..
        } = self;
        let probe = |kept: &[Kept<f64>], index: usize, time| {
            let threshold = &tables.thresholds[index];
            for step in &*threshold.ramps {
                values[step.place] =
                    step.computes
                        .value(tables.is_single, values, |function, _, _| {
                            let (x, p) = kept[step.reader.expect("a function that moves")].pair();
                            memory.recall(function, time, x, p)
                        });
            }
            threshold.compare(values)
        };
        let time = moments.next(tables.schedule(), last, (before_row, V::HAS_MARGIN), probe)?;
        for step in &*tables.arithmetic {
            let mut condition = step.reader;
            let value = step
                .computes
                .value(tables.is_single, values, |function, x, p| {
                    let reader = condition.take().expect("a function that moves");
                    let (x, p) = moments.operands(reader, time, x, p);
                    let value = memory.recall(function, time, x, p);
                    if moments.is_moment(reader) {
                        memory.push_one(function, time, x, p);
                    }
                    value
                });
            values[step.place] = condition.map_or(value, |reader| moments.condition(reader, value));
        }
        for step in &*tables.logic {
            formulas[step.place] = match (step.computes, step.reader) {
                (Logic::Not(p), _) => formulas[p].not(),
                (Logic::And(p, q), _) => formulas[p].and(formulas[q]),
                (Logic::Or(p, q), _) => formulas[p].or(formulas[q]),
                (predicate, reader) => {
                    let (reader, now) = (
                        reader.expect("a predicate that moves"),
                        tables.compare(predicate, values),
                    );
                    predicates::judge(moments.predicate(reader, now))
                }
            };
        }
        moments.check_guards(time, || {
            guards
                .unguarded(values)
                .or_else(|| guards.uncovered(values))
                .is_none()
        });
        let due = |reader| tables.due(reader, memory);
        let threshold = |index: usize| tables.thresholds[index].compare(values);
        moments.settle(tables.schedule(), time, due, threshold);
        Some(time)
    }

    /// Whether a predicate has the value that the latest numbers give it, and not an earlier one.
    pub fn is_current(&self, reader: usize) -> bool {
        matches!(self.tables.keeps[reader], Keeps::Predicate(predicate, _)
            if self.tables.compare(predicate, &self.values) == self.moments.kept()[reader].pair())
    }

    /// What was first undefined between rows since the last call, and when.
    pub fn take_undefined(&mut self) -> Option<(Keeps, Time)> {
        let (reader, time) = self.moments.take_undefined()?;
        Some((self.tables.keeps[reader], time))
    }

    pub fn save_moments(&self, readers: &[usize], bytes: &mut Vec<u8>) {
        self.moments.save(self.tables.schedule(), readers, bytes);
    }

    /// `memory` must have been restored.
    pub fn restore_moments(
        &mut self,
        readers: &[usize],
        memory: &Memory,
        bytes: &mut &[u8],
    ) -> Restored {
        let due = |reader| self.tables.due(reader, memory);
        (self.moments).restore(self.tables.schedule(), readers, due, bytes)
    }

    pub fn heap_bytes(&self) -> usize {
        let tables = &self.tables;
        let ramps = tables.thresholds.iter().map(|it| size_of_val(&*it.ramps));
        let lists = [
            size_of_val(&*tables.readers),
            size_of_val(&*tables.sources),
            size_of_val(&*tables.monotone_from),
            size_of_val(&*tables.keeps),
            size_of_val(&*tables.thresholds),
            size_of_val(&*tables.arithmetic),
            size_of_val(&*tables.logic),
            size_of_val(&*self.values),
            size_of_val(&*self.formulas),
        ];
        size_of::<Self>() + self.moments.heap_bytes() + ramps.chain(lists).sum::<usize>()
    }
}
