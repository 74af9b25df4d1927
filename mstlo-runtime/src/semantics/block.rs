//! Many clocked rows in one call of a generated monitor, and the block that takes their values.

use core::{
    fmt,
    ops::{BitOrAssign, Index},
};

use bytemuck::Zeroable;

use super::{
    kinds::DelayedSemantics,
    program::Program,
    timeline::{Ticked, Timeline},
};
use crate::{
    DelayedQuantitative, Rows, StepError, Time, Verdict,
    kernels::blocks::{
        InstructionSet, PADDING, Packed, STRIP, Signed, Spare, Strip, simd::vectorized,
    },
    kernels::{Flow, Moment},
    values::{
        lattice::{Lattice, Truth},
        storage::{Slots, Storage},
    },
};

/// A clocked program that can also step its pipeline over a strip of rows.
pub trait BlockProgram: Program + Default {
    /// Room for the columns that are in use at once. The atoms come in the first.
    type Columns: Storage;

    /// With fewer rows, a strip of robustness is quicker row by row.
    const FEWEST_ROWS: usize;

    /// Steps the pipeline over a strip, and passes each property's column to `put`.
    fn eval_strip<V: Flow + Packed>(
        pipeline: &mut Self::Pipeline<V>,
        at: &mut Strip<'_, V>,
        columns: &mut [V::Column],
        put: impl FnMut(usize, Signed<'_, V>),
    );
}

/// The `Property` of a generated module with a period.
pub trait Properties: Copy {
    /// That module's operators.
    type Program: BlockProgram;

    /// Its place among the properties.
    fn index(self) -> usize;
}

type NumberOf<P> = <<P as Properties>::Program as Program>::Number;
type ForProperties<P, T> = <<<P as Properties>::Program as Program>::Properties as Storage>::Of<T>;
type ForColumns<P, T> = <<<P as Properties>::Program as BlockProgram>::Columns as Storage>::Of<T>;

/// The values that `tick_block` gives for up to 1,024 rows, of the properties `P` under `S`.
pub type Block<P, S = DelayedQuantitative> = SizedBlock<P, S, 1024>;

/// A [`Block`] for up to `ROWS` rows.
///
/// Each call of `tick_block` overwrites it. It also has the room that the call works in, but no
/// state: one block can serve many monitors.
#[derive(Zeroable)]
#[zeroable(bound = "")]
#[repr(C)]
pub struct SizedBlock<P: Properties, S: DelayedSemantics<NumberOf<P>>, const ROWS: usize> {
    // A vector that lies across two cache lines is slow to store.
    alignment: [CacheLine; 0],
    columns: ForColumns<P, <S::Atom as Packed>::Column>,
    spare: Spare<S::Atom>,
    /// At each row, the value for the row that is a horizon earlier.
    values: ForProperties<P, ([S::Atom; ROWS], [u32; PADDING])>,
    first_tick: i64,
    first_time: Time,
    rows: usize,
    set: InstructionSet,
    is_set_chosen: bool,
}

#[derive(Zeroable)]
#[cfg_attr(target_pointer_width = "64", repr(align(64)))]
struct CacheLine;

/// A row that `tick_block` refused. The rows before it were taken, and the block has their values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct BlockError {
    /// Its index among the rows that were given.
    pub row: usize,
    /// Why it was refused.
    pub cause: StepError,
}

impl fmt::Display for BlockError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {} of the block: {}", self.row, self.cause)
    }
}

impl core::error::Error for BlockError {}

impl<P: Properties, S: DelayedSemantics<NumberOf<P>>, const ROWS: usize> SizedBlock<P, S, ROWS> {
    /// The most rows that it holds.
    pub const CAPACITY: usize = ROWS;

    /// An empty block. As a `static` it takes no flash.
    pub const fn new() -> Self {
        bytemuck::zeroed()
    }

    /// Like `new`, but built in place on the heap, for one too large for the stack.
    #[cfg(feature = "alloc")]
    pub fn boxed() -> alloc::boxed::Box<Self> {
        bytemuck::zeroed_box()
    }

    /// Makes an empty block of memory that C has given, in constant time.
    ///
    /// # Safety
    ///
    /// `place` is aligned, and is room for a block that nothing else uses during `'a`. Its bytes
    /// may be any, but not ones that Rust left uninitialised.
    #[doc(hidden)]
    #[allow(unsafe_code)]
    pub unsafe fn adopt<'a>(place: *mut Self) -> &'a mut Self {
        // SAFETY: the caller's promise. The other fields are numbers, but for Boolean `values`, and
        // none of those is read before it is written.
        unsafe {
            ((*place).first_tick, (*place).rows) = (0, 0);
            ((*place).set, (*place).is_set_chosen) = (InstructionSet::widest(), true);
            &mut *place
        }
    }

    /// Has `tick_block` use these vector instructions, and not the widest.
    pub fn use_instruction_set(&mut self, set: InstructionSet) {
        (self.set, self.is_set_chosen) = (set, true);
    }

    /// How many rows the last call took.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The values that those rows settled for `property`, a period apart and oldest first.
    ///
    /// There is one for each row once the property's horizon has passed. One without a horizon has
    /// none, as its verdict comes from `finish`.
    #[inline]
    pub fn values(&self, property: P) -> &[S::Value] {
        &self.values.slots()[property.index()].0[self.first_ripe(property)..self.rows]
    }

    /// The time that the first of the [`values`](Self::values) is about, if there is one.
    #[inline]
    pub fn first_time(&self, property: P) -> Option<Time> {
        let (program, row) = (P::Program::default(), self.first_ripe(property));
        let horizon = program
            .horizon(property.index())
            .filter(|_| row < self.rows)?;
        let later = (row as i64 - horizon) * program.shape().spacing;
        Some(Time::from_nanos(self.first_time.as_nanos() + later))
    }

    /// The [`values`](Self::values) as the verdicts that `tick` would have given.
    pub fn verdicts(&self, property: P) -> impl Iterator<Item = Verdict<S::Value, P>> {
        let first = self.first_time(property).unwrap_or_default().as_nanos();
        let period = P::Program::default().shape().spacing;
        (self.values(property).iter().zip(0..)).map(move |(&value, row)| Verdict {
            property,
            time: Time::from_nanos(first + row * period),
            value,
        })
    }

    /// The first row at which the horizon of `property` has passed.
    #[inline]
    fn first_ripe(&self, property: P) -> usize {
        let horizon = P::Program::default().horizon(property.index());
        let wait = horizon.map_or(i64::MAX, |horizon| horizon - self.first_tick);
        wait.clamp(0, self.rows as i64) as usize
    }

    /// Takes `rows`. `read` computes the atoms of each strip of them.
    #[doc(hidden)]
    #[inline]
    pub fn take<R, K: Storage, const ATOMS: usize>(
        &mut self,
        timeline: &mut Ticked<P::Program, S, Rows, K>,
        rows: &[R],
        mut read: impl FnMut(Unread<'_, R, S::Atom, ATOMS>) -> Option<BlockError>,
    ) -> Result<(), BlockError> {
        if !self.is_set_chosen {
            self.use_instruction_set(InstructionSet::widest());
        }
        let (program, set) = (&P::Program::default(), self.set);
        let room = timeline.room(program).clamp(0, ROWS.min(rows.len()) as i64) as usize;
        (self.rows, self.first_time) = (0, timeline.next_time(program));
        for strip in rows[..room].chunks(STRIP) {
            let (columns, time) = (self.columns.slots_mut(), timeline.next_time(program));
            let atoms = columns.first_chunk_mut().expect("each atom has a column");
            let refusal = read(Unread {
                rows: strip,
                atoms,
                first: time,
                period: program.shape().spacing,
                set,
            });
            let (first, count) = (self.rows, refusal.map_or(strip.len(), |it| it.row));
            if count > 0 {
                let now = timeline.rows();
                timeline.pass_rows(program, count);
                let (spare, values) = (&mut self.spare, self.values.slots_mut());
                let pipeline = timeline.pipeline();
                if S::Atom::HAS_MARGIN && count < P::Program::FEWEST_ROWS {
                    for row in 0..count {
                        let atoms: [_; ATOMS] =
                            core::array::from_fn(|atom| S::Atom::get(&columns[atom], row));
                        let at = &mut Moment::new(now + row as i64, None, false);
                        program.eval(
                            pipeline,
                            0,
                            at,
                            &atoms,
                            #[cfg_attr(not(debug_assertions), inline(always))]
                            |property, value: S::Atom| {
                                values[property].0[first + row] = value.tidy();
                            },
                        );
                    }
                } else {
                    let at = &mut Strip {
                        now,
                        rows: count,
                        set,
                        spare,
                    };
                    P::Program::eval_strip(pipeline, at, columns, |property, column| {
                        S::Atom::unpack(set, column, &mut values[property].0[first..][..count]);
                    });
                }
                (self.first_tick, self.rows) = (now - first as i64, first + count);
            }
            if let Some(refusal) = refusal {
                return Err(BlockError {
                    row: self.rows,
                    ..refusal
                });
            }
        }
        if room == rows.len() {
            return Ok(());
        }
        let time = timeline.next_time(program);
        let cause = match room {
            _ if timeline.is_finished() => StepError::Finished,
            _ if room == ROWS => StepError::BlockFull { time },
            _ => StepError::TimeOverflow { time },
        };
        Err(BlockError { row: room, cause })
    }
}

/// A strip of rows, and the columns for their atoms. Both ways to fill those go as far as the first
/// row that is refused.
pub struct Unread<'a, R, V: Packed, const ATOMS: usize> {
    rows: &'a [R],
    atoms: &'a mut [V::Column; ATOMS],
    first: Time,
    period: i64,
    set: InstructionSet,
}

impl<R, V: Packed, const ATOMS: usize> Unread<'_, R, V, ATOMS> {
    #[inline(always)]
    fn clock(&self) -> impl Fn(usize) -> Time + use<R, V, ATOMS> {
        let (first, period) = (self.first.as_nanos(), self.period);
        move |row| Time::from_nanos(first + row as i64 * period)
    }

    /// `read` gives the atoms of a row, and tells the functions of the past of it.
    #[inline(always)]
    pub fn one_by_one(
        self,
        mut read: impl FnMut(Time, &R) -> Result<[V; ATOMS], StepError>,
    ) -> Option<BlockError> {
        let (time, mut refusal) = (self.clock(), None);
        V::gather(
            self.rows,
            self.atoms,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |row, values| {
                if refusal.is_none() {
                    match read(time(row), values) {
                        Ok(atoms) => return atoms,
                        Err(cause) => refusal = Some(BlockError { row, cause }),
                    }
                }
                [V::BOTTOM; ATOMS]
            },
        );
        refusal
    }

    /// `scan` gives the atoms of a row with no branch, so that its loop becomes vector instructions,
    /// and bits that are 0 if the row is sound. Only if some are not, `check` is asked.
    #[inline(always)]
    pub fn at_once<Bits: BitOrAssign + Default + PartialEq>(
        self,
        scan: impl Fn(&R) -> ([V; ATOMS], Bits) + Copy,
        check: impl Fn(Time, &R) -> Option<StepError>,
    ) -> Option<BlockError> {
        let (time, rows, atoms) = (self.clock(), self.rows, self.atoms);
        let is_sound = vectorized!(self.set, {
            // As a local, what it has captured stays in registers.
            let (scan, mut doubts) = (scan, Bits::default());
            V::gather(
                rows,
                atoms,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |_, values| {
                    let (atoms, doubt) = scan(values);
                    doubts |= doubt;
                    atoms
                },
            );
            doubts == Bits::default()
        });
        if is_sound {
            return None;
        }
        rows.iter().enumerate().find_map(|(row, values)| {
            check(time(row), values).map(|cause| BlockError { row, cause })
        })
    }
}

impl<P: Properties, S: DelayedSemantics<NumberOf<P>>, const ROWS: usize> Default
    for SizedBlock<P, S, ROWS>
{
    fn default() -> Self {
        Self::new()
    }
}

/// `block[property]` is [`block.values(property)`](SizedBlock::values).
impl<P: Properties, S: DelayedSemantics<NumberOf<P>>, const ROWS: usize> Index<P>
    for SizedBlock<P, S, ROWS>
{
    type Output = [S::Value];

    fn index(&self, property: P) -> &[S::Value] {
        self.values(property)
    }
}

impl<P: Properties, S: DelayedSemantics<NumberOf<P>>, const ROWS: usize> fmt::Debug
    for SizedBlock<P, S, ROWS>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Block").field("rows", &self.rows)).finish_non_exhaustive()
    }
}
