//! The functions of the past over one tile, which is taken for a whole trace.

use mstlo_spec::dag::{PastOp, Term, Timing};

use super::{floats::slide, grid::Grid, moving, pool::Pool};
use crate::kernels::blocks::{
    InstructionSet,
    simd::vectorized,
    sliding::{Max, Min, Pick},
};
use crate::{
    dynamic::interpreter::memory::{Flags, Function, function},
    values::lattice::Lattice,
};

/// The rows that a function runs over.
#[derive(Clone, Copy)]
pub(super) struct PastRows<'a> {
    pub set: InstructionSet,
    pub timing: Timing,
    pub grid: Grid<'a>,
    pub times: Option<&'a [i64]>,
    pub flags: Flags<'a>,
    /// What an `age` is at the first row.
    pub first_age: i64,
}

impl PastRows<'_> {
    pub fn run(self, term: Term, x: &[f64], out: &mut [f64], pool: &mut Pool<f64>) {
        let (Term::Past(op, _, ticks), Flags::Always(_)) = (term, self.flags) else {
            return self.by_kernel(term, 1, x, out);
        };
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
            (PastOp::Min | PastOp::Max, None) => {
                let times = times.expect("an uneven grid has times");
                let sign = if op == PastOp::Min { 1.0 } else { -1.0 };
                moving::extreme_over_time(sign, ticks, times, x, out);
            }
            (PastOp::Mean, _) if times.is_none() => moving::mean_of_rows(ticks as usize, x, out),
            _ => self.by_kernel(term, ticks, x, out),
        }
    }

    /// A monitor's own kernel, so that sums are rounded as they are there.
    fn by_kernel(self, term: Term, ticks: i64, x: &[f64], out: &mut [f64]) {
        let Function {
            mut kernel, reach, ..
        } = function(term, ticks, self.timing);
        kernel.set_first_age(self.first_age);
        kernel.run(reach, self.times, (x, self.flags), out);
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
