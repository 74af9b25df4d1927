//! Many clocked rows in one call, a strip at a time, on the state that single rows use.

mod board;
mod reading;
mod stepping;

use alloc::boxed::Box;
use core::any::Any;

use bytemuck::Zeroable;

use self::{
    board::{Aligned, Board},
    reading::Reader,
};
use super::{atoms::Atoms, cells::Cells};
use crate::{
    Form, Semantics, Time,
    dynamic::{
        arrays::has_gaps_within,
        blocks::{Arrays, GivenColumns, Series},
    },
    kernels::{
        Flow,
        blocks::{Packed, STRIP, Spare, Strip, simd::vectorized},
    },
    semantics::{
        program::Program,
        timeline::{RecentTimes, Stamped},
    },
    values::{clock, lattice::Truth},
};

/// The room that strips are computed in. It holds no state, and is made at its first use.
#[derive(Clone)]
pub(super) struct Scratch<V: Packed> {
    spare: Aligned<Spare<V>>,
    board: Board<V>,
    reader: Reader,
}

/// With fewer rows in a block, a deque gains little over a block fold.
const FEWEST_FOR_DEQUES: usize = 16;

/// `RowEngine::step_columns`, for a clocked interpreter of a delayed semantics. Its `timeline` is
/// [`Stamped`], its pipeline is [`Cells`], and the values of `out` are its atoms.
pub(super) fn step<P: Program<Number = f64>, S: Semantics, F: Form<S::Value>>(
    program: &P,
    timeline: &mut dyn Any,
    atoms: &mut Atoms<S::Atom>,
    scratch: &mut Option<Box<Scratch<S::Atom>>>,
    given: &GivenColumns<'_>,
    out: &mut dyn Any,
) -> usize {
    let timeline: &mut Stamped<P, S, F> = timeline.downcast_mut().expect("it is clocked");
    let (ticked, stamps) = timeline.parts();
    let (now, room) = (ticked.rows(), ticked.room(program));
    let pipeline: &mut dyn Any = ticked.pipeline();
    let cells: &mut Cells<S::Atom> = pipeline.downcast_mut().expect("it is interpreted");
    if now == 0 {
        if given.rows.len() >= FEWEST_FOR_DEQUES {
            cells.groups_mut()[0].prefer_deques();
        }
        return 0;
    }
    if room < given.rows.len() as i64 {
        return 0;
    }
    let out: &mut Arrays<S::Atom> = out.downcast_mut().expect("it is delayed");
    let (horizon, period) = (
        &|property| program.horizon(property),
        program.shape().spacing,
    );
    let engine = Engine {
        atoms,
        cells,
        stamps,
        scratch,
        horizon,
        period,
        now,
    };
    let count = engine.step(given, &mut out.series);
    ticked.pass_rows(program, count);
    count
}

/// The parts of an interpreter that has taken a row. One copy serves every type of program.
struct Engine<'a, V: Flow + Packed> {
    atoms: &'a mut Atoms<V>,
    cells: &'a mut Cells<V>,
    stamps: RecentTimes<'a>,
    scratch: &'a mut Option<Box<Scratch<V>>>,
    horizon: &'a dyn Fn(usize) -> Option<i64>,
    period: i64,
    /// The next tick.
    now: i64,
}

impl<V: Flow + Packed + Truth<f64>> Engine<'_, V> {
    /// Takes the rows before the first that `step_row` would refuse, and returns how many those are.
    // Crates share the copies of a generic function that is never inlined.
    #[inline(never)]
    fn step(mut self, given: &GivenColumns<'_>, out: &mut [Series<V>]) -> usize {
        let (end, start) = (self.end_of_sound_times(given), given.rows.start);
        let (group, formulas) = (
            &mut self.cells.groups_mut()[0],
            self.atoms.row.formulas.len(),
        );
        let Scratch {
            spare,
            board,
            reader,
        } = &mut **self.scratch.get_or_insert_with(|| {
            Box::new(Scratch {
                spare: Aligned::zeroed(),
                board: Board::new(formulas + group.values.len() / 2),
                reader: Reader::new(self.atoms, given.signals.len()),
            })
        });
        let mut first = start;
        while first < end {
            let (now, rows) = (self.now + (first - start) as i64, STRIP.min(end - first));
            let at = &mut Strip {
                now,
                rows,
                set: given.set,
                spare: &mut spare.0,
            };
            let count = reader.read(self.atoms, (given, first), at, board);
            if count > 0 {
                at.rows = count;
                stepping::step(group, at, (board, formulas), |property, column| {
                    if let Some(horizon) = (self.horizon)(property) {
                        let values = &mut out[property].values;
                        V::unpack(given.set, column, values.grow(count, V::BOTTOM));
                        values
                            .drop_first_of(count, (horizon - now).clamp(0, count as i64) as usize);
                    }
                });
            }
            first += count;
            if count < rows {
                break;
            }
        }
        if first > start {
            self.pass_times(given, first - start, out);
        }
        first - start
    }

    /// The first row whose time would be refused, or else the end of the rows.
    fn end_of_sound_times(&self, given: &GivenColumns<'_>) -> usize {
        let (newest, period, rows) = (self.stamps.newest(), self.period, given.rows.clone());
        let Some(nanos) = given.nanos.map(|nanos| &nanos[rows.clone()]) else {
            let span = period.checked_mul(rows.len() as i64);
            let fits = span.and_then(|span| newest.as_nanos().checked_add(span));
            return fits.map_or(rows.start, |_| rows.end);
        };
        let follows = |time: i64, previous| {
            clock::check_period::<()>(Time::from_nanos(time), previous, period).is_ok()
        };
        if !nanos.first().is_some_and(|&time| follows(time, newest)) {
            return rows.start;
        }
        if has_gaps_within(given.set, nanos, clock::gaps(period)) {
            return rows.end;
        }
        let pairs = nanos.windows(2);
        rows.start
            + 1
            + pairs
                .take_while(|it| follows(it[1], Time::from_nanos(it[0])))
                .count()
    }

    /// Reports the times of the values that `count` rows have settled, and keeps those of the rows.
    fn pass_times(&mut self, given: &GivenColumns<'_>, count: usize, out: &mut [Series<V>]) {
        let (period, newest) = (self.period, self.stamps.newest().as_nanos());
        let nanos = given.nanos.map(|it| &it[given.rows.start..][..count]);
        let times = Times {
            nanos,
            newest,
            period,
        };
        vectorized!(given.set, {
            for (property, series) in out.iter_mut().enumerate() {
                let horizon = (self.horizon)(property).filter(|_| series.times_of == property);
                let Some(horizon) = horizon else { continue };
                let ripe = (self.now + count as i64 - horizon).clamp(0, count as i64) as usize;
                let mut rest = series.nanos.grow(ripe, 0);
                for earlier in self.stamps.last(horizon.min(self.now) as usize) {
                    let slots;
                    (slots, rest) = rest.split_at_mut(earlier.len().min(rest.len()));
                    for (slot, time) in slots.iter_mut().zip(earlier) {
                        *slot = time.as_nanos();
                    }
                }
                times.write(0, rest, |nanos| nanos);
            }
            self.stamps.push_many(
                count,
                #[inline(always)]
                |first, slots| times.write(first, slots, Time::from_nanos),
            );
        });
    }
}

/// The times of new rows: as given, or else a period apart from the `newest`.
struct Times<'a> {
    nanos: Option<&'a [i64]>,
    newest: i64,
    period: i64,
}

impl Times<'_> {
    /// Fills `out`, starting at the row `first`.
    #[inline(always)]
    fn write<T>(&self, first: usize, out: &mut [T], convert: impl Fn(i64) -> T) {
        if let Some(nanos) = self.nanos {
            for (slot, &time) in out.iter_mut().zip(&nanos[first..]) {
                *slot = convert(time);
            }
            return;
        }
        let (mut time, period) = (self.newest + first as i64 * self.period, self.period);
        for slot in out {
            time += period;
            *slot = convert(time);
        }
    }
}

impl<V: Packed> Scratch<V> {
    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.board.heap_bytes() + self.reader.heap_bytes()
    }
}
