//! The functions of the past over one tile, which is taken for a whole trace.

use mstlo_spec::dag::{PastOp, Timing};

use super::{
    grid::Grid,
    moving,
    pool::Pool,
    simd::{InstructionSet, vectorized},
    sliding::{Max, Min, Pick, slide},
};
use crate::{dynamic::interpreter::memory::function, values::lattice::Lattice};

/// The rows that a function runs over.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub set: InstructionSet,
    pub timing: Timing,
    pub grid: Grid<'a>,
    pub times: Option<&'a [i64]>,
}

impl Rows<'_> {
    pub fn run(self, op: PastOp, ticks: i64, x: &[f64], out: &mut [f64], pool: &mut Pool<f64>) {
        // Here and in `behind`, a window that is longer than the tile is cut to it.
        let (ticks, times) = match self.timing {
            Timing::Clocked { .. } => (ticks.min(x.len() as i64), None),
            Timing::Timed { .. } => (ticks, self.times),
        };
        let behind = match self.grid {
            _ if op == PastOp::Previous => Some(1),
            Grid::Even { spacing, .. } => Some(ticks.unsigned_abs().div_ceil(spacing as u64)),
            Grid::Uneven(_) => None,
        };
        let behind = behind.map(|rows| rows.min(x.len() as u64) as usize);
        match (op, behind) {
            (PastOp::Previous | PastOp::Ago, Some(behind)) => {
                out[..behind].fill(x[0].tidy());
                out[behind..]
                    .iter_mut()
                    .zip(x)
                    .for_each(|(slot, x)| *slot = x.tidy());
            }
            (PastOp::Min, Some(behind)) => {
                vectorized!(self.set, extremes::<Min>(x, behind, out, pool))
            }
            (PastOp::Max, Some(behind)) => {
                vectorized!(self.set, extremes::<Max>(x, behind, out, pool))
            }
            (PastOp::Min | PastOp::Max | PastOp::Mean, _) => {
                let mut room = pool.take(x.len() + 1);
                match (op, times) {
                    (PastOp::Mean, Some(times)) => {
                        moving::mean_over_time(ticks, times, x, out, &mut room)
                    }
                    (_, Some(times)) => {
                        let sign = if op == PastOp::Min { 1.0 } else { -1.0 };
                        moving::extreme_over_time(sign, ticks, times, x, out, &mut room)
                    }
                    (_, None) => moving::mean_of_rows(ticks as usize, x, out, &mut room),
                }
                pool.give(room);
            }
            _ => function(op, ticks, self.timing).run(times, x, out),
        }
    }
}

#[inline(always)]
fn extremes<P: Pick>(x: &[f64], behind: usize, out: &mut [f64], pool: &mut Pool<f64>) {
    let (cut, whole) = out.split_at_mut(behind);
    let mut extreme = P::IDENTITY;
    for (slot, &x) in cut.iter_mut().zip(x) {
        extreme = P::pick(x, extreme);
        *slot = extreme;
    }
    if !whole.is_empty() {
        slide::<P>(x, behind + 1, whole, pool);
    }
    out.iter_mut().for_each(|value| *value = value.tidy());
}
