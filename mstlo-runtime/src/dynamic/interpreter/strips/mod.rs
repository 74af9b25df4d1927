//! Many clocked rows in one call, a strip at a time, on the state that single rows use.

mod board;
mod reading;

use alloc::boxed::Box;
use core::{any::Any, ops::Range};

use bytemuck::Zeroable;
use mstlo_spec::{
    dag::Dag,
    plan::{Plan, StripStep, strip_steps},
};

use self::{
    board::{Aligned, Board},
    reading::Reader,
};
use super::{
    atoms::Atoms,
    cells::{Cells, Group},
    wires::Home,
    wiring::Wiring,
};
use crate::{
    Form, Semantics, Time,
    dynamic::{
        arrays::has_gaps_within,
        blocks::{Arrays, EvenRun, GivenColumns, Series},
    },
    kernels::{
        Flow,
        blocks::{Packed, STRIP, Spare, Strip},
    },
    semantics::{
        kinds::Final,
        program::Program,
        timeline::{Stamped, Stamps},
    },
    values::{clock, lattice::Truth, storage::Heap},
};

/// With fewer rows in a block, a deque gains little over a block fold.
const FEWEST_FOR_DEQUES: usize = 16;

/// How an interpreter with a period takes blocks.
#[derive(Clone)]
pub(super) struct Strips<V: Packed> {
    steps: Box<[StripStep]>,
    columns: usize,
    homes: Box<[Home]>,
    horizons: Box<[Option<i64>]>,
    period: i64,
    /// How many signals and params a row has.
    inputs: (usize, usize),
    /// Ticks whose rows are known to be exactly a period apart.
    even: Range<i64>,
    /// It holds no state, and is made at its first use.
    room: Option<Box<Room<V>>>,
}

#[derive(Clone)]
struct Room<V: Packed> {
    spare: Aligned<Spare<V>>,
    board: Board<V>,
    reader: Reader,
    /// How many of the first steps join the reader's predicates into atoms.
    joins: usize,
}

impl<V: Flow + Packed + Truth<f64>> Strips<V> {
    pub fn new(dag: &Dag, plan: &Plan, wiring: &Wiring) -> Self {
        let (steps, columns) = strip_steps(&plan.delayed.groups[0], plan.atoms.len());
        Self {
            steps: steps.into(),
            columns,
            homes: wiring.groups[0].homes.clone(),
            horizons: dag.properties.iter().map(|it| it.horizon).collect(),
            period: dag.timing.tick(),
            inputs: (dag.signals.len(), dag.params.len()),
            even: 0..0,
            room: None,
        }
    }

    pub fn reset(&mut self) {
        self.even = 0..0;
    }

    /// `TakesRows::step_columns`. The `timeline` is [`Stamped`], and its pipeline is [`Cells`].
    #[inline(always)]
    pub fn step<P, S, F>(
        &mut self,
        (program, timeline): (&P, &mut dyn Any),
        atoms: &mut Atoms<V>,
        given: &GivenColumns<'_>,
        out: &mut Arrays<S::Value>,
    ) -> usize
    where
        P: Program<Number = f64, Stamps = Heap>,
        S: Semantics<Atom = V>,
        F: Form<S::Value>,
    {
        let timeline: &mut Stamped<P, S, F> = timeline.downcast_mut().expect("it is clocked");
        let (ticked, stamps) = timeline.parts();
        let (now, room) = (ticked.rows(), ticked.room(program));
        let pipeline: &mut dyn Any = ticked.pipeline();
        let cells: &mut Cells<V> = pipeline.downcast_mut().expect("it is interpreted");
        let group = &mut cells.groups_mut()[0];
        if now == 0 && given.rows.len() >= FEWEST_FOR_DEQUES {
            group.prefer_deques();
        }
        if now == 0 || room < given.rows.len() as i64 {
            return 0;
        }
        let count = self.take((atoms, group, stamps), now, given, &mut out.series);
        ticked.pass_rows(program, count);
        count
    }

    /// Takes the rows before the first that `step_row` would refuse, and returns how many those are.
    /// The first is at the tick `now`, which is not 0. One copy serves every type of program.
    #[inline(never)]
    fn take<W: Final<V> + Copy>(
        &mut self,
        (atoms, group, stamps): (&mut Atoms<V>, &mut Group<V>, &mut Stamps<Heap>),
        now: i64,
        given: &GivenColumns<'_>,
        out: &mut [Series<W>],
    ) -> usize {
        let (start, end) = (
            given.rows.start,
            self.end_of_sound_times(stamps.newest(), given),
        );
        let room = match &mut self.room {
            Some(room) => &mut **room,
            none => none.insert(Room::new(&mut self.steps, self.columns, atoms, self.inputs)),
        };
        let (board, spare, mut first) = (&mut room.board, &mut room.spare.0, start);
        while first < end {
            let (now, rows) = (now + (first - start) as i64, STRIP.min(end - first));
            let at = &mut Strip {
                now,
                rows,
                set: given.set,
                spare,
            };
            let mut steps = &*self.steps;
            if !room.reader.read_columns(atoms, (given, first), at, board) {
                at.rows = room
                    .reader
                    .read_rows(atoms, (given, first..first + rows), board);
                steps = if at.rows == 0 {
                    &[]
                } else {
                    &steps[room.joins..]
                };
            }
            let count = at.rows;
            board.run(steps, (group, &self.homes), at, |property, values| {
                if let Some(horizon) = self.horizons[property] {
                    let unripe = (horizon - now).clamp(0, count as i64) as usize;
                    out[property].add((count, unripe), W::FILLER, |slots| {
                        W::from_column(given.set, values, slots)
                    });
                }
            });
            first += count;
            if count < rows {
                break;
            }
        }
        if first > start {
            let nanos = given.nanos.map(|nanos| &nanos[start..first]);
            self.pass_times(stamps, now..now + (first - start) as i64, nanos, out);
        }
        first - start
    }

    /// The first row whose time would be refused, or else the end of the rows.
    #[inline]
    fn end_of_sound_times(&self, newest: i64, given: &GivenColumns<'_>) -> usize {
        let (period, rows) = (self.period, given.rows.clone());
        let Some(nanos) = given.nanos.map(|nanos| &nanos[rows.clone()]) else {
            let span = period.checked_mul(rows.len() as i64);
            let fits = span.and_then(|span| newest.checked_add(span));
            return fits.map_or(rows.start, |_| rows.end);
        };
        let follows = |time, previous| {
            clock::check_period::<()>(Time::from_nanos(time), Time::from_nanos(previous), period)
                .is_ok()
        };
        if !nanos.first().is_some_and(|&time| follows(time, newest)) {
            return rows.start;
        }
        if has_gaps_within(given.set, nanos, clock::gaps(period)) {
            return rows.end;
        }
        let sound = nanos.windows(2).take_while(|it| follows(it[1], it[0]));
        rows.start + 1 + sound.count()
    }

    /// Reports the times of the values that the rows at `ticks` have settled, and keeps those of
    /// the rows. Without `nanos`, each row is a period after the last.
    #[inline]
    fn pass_times<W>(
        &mut self,
        stamps: &mut Stamps<Heap>,
        ticks: Range<i64>,
        nanos: Option<&[i64]>,
        out: &mut [Series<W>],
    ) {
        let (now, newest, period) = (ticks.start, stamps.newest(), self.period);
        if self.even.end != now {
            self.even = now - 1..now;
        }
        for (property, (series, &horizon)) in out.iter_mut().zip(&self.horizons).enumerate() {
            let Some(horizon) = horizon.filter(|&it| series.times_of == property && it < ticks.end)
            else {
                continue;
            };
            let ripe = (now - horizon).max(0)..ticks.end - horizon;
            // The times before this tick are in the stamps alone.
            let split = nanos
                .map_or(self.even.start, |_| now)
                .clamp(ripe.start, ripe.end);
            if split > ripe.start {
                let (last, count) = ((now - ripe.start) as usize, (split - ripe.start) as usize);
                stamps.read(last, count, series.times.list());
            }
            let count = (ripe.end - split) as usize;
            match nanos {
                Some(nanos) => series.times.list().extend_from_slice(&nanos[..count]),
                None if count == 0 => {}
                None => {
                    // The product can overflow where the first time is negative, but not the sum.
                    let first = newest.wrapping_add((split + 1 - now).wrapping_mul(period));
                    series.times.add_run(EvenRun {
                        first,
                        period,
                        count,
                    });
                }
            }
        }
        match nanos {
            Some(nanos) => stamps.push_all(nanos.len(), |row| nanos[row]),
            None => {
                stamps.push_even(
                    (now - self.even.start) as usize,
                    (ticks.end - now) as usize,
                    period,
                );
                self.even.end = ticks.end;
            }
        }
    }

    pub fn heap_bytes(&self) -> usize {
        let room = self.room.as_deref().map_or(0, |it| {
            size_of_val(it) + it.board.heap_bytes() + it.reader.heap_bytes()
        });
        size_of::<Self>()
            + size_of_val(&*self.steps)
            + size_of_val(&*self.homes)
            + size_of_val(&*self.horizons)
            + room
    }
}

impl<V: Packed + Truth<f64>> Room<V> {
    /// It puts the steps of the atoms before the `steps` of the pipeline, which need `columns`.
    #[cold]
    fn new(
        steps: &mut Box<[StripStep]>,
        columns: usize,
        atoms: &Atoms<V>,
        inputs: (usize, usize),
    ) -> Box<Self> {
        let (reader, joins) = Reader::new(atoms, inputs);
        *steps = [&joins[..], steps].concat().into();
        Box::new(Self {
            spare: Aligned::zeroed(),
            board: Board::new(columns.max(atoms.row.formulas.len())),
            reader,
            joins: joins.len(),
        })
    }
}
