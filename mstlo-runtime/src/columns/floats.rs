//! Clocked robustness: one `f64` a row.

use alloc::vec::Vec;
use core::ops::Range;

use mstlo_spec::dag::Bounds;

use super::{
    algebra::{Algebra, Direction, Extremum, cut_to_tile},
    pool::{Array, Pool},
};
use crate::dynamic::arrays::{self, Predicate};
use crate::kernels::blocks::{
    InstructionSet,
    floats::{combine, map, since},
    simd::vectorized,
    sliding::{self, Max, Min, Pick},
};

pub(super) struct Floats {
    set: InstructionSet,
    single_precision: bool,
    rows: usize,
    pub pool: Pool<f64>,
}

impl Floats {
    pub fn new(set: InstructionSet, single_precision: bool) -> Self {
        Self {
            set,
            single_precision,
            rows: 0,
            pool: Pool::default(),
        }
    }
}

/// The operations that go value by value take arrays of any length.
impl Algebra for Floats {
    type Signal = Array<f64>;
    type Value = f64;

    fn begin(&mut self, rows: Range<usize>) {
        self.rows = rows.len();
    }

    fn predicate(&mut self, predicate: Predicate<'_>) -> (Array<f64>, bool) {
        let mut out = self.pool.take(self.rows);
        let nan = arrays::robustness(self.set, predicate, &mut out);
        if self.single_precision {
            arrays::round_to_single(self.set, &mut out);
        }
        (out, nan)
    }

    fn not(&mut self, p: &Array<f64>) -> Array<f64> {
        let mut out = self.pool.take(p.len());
        vectorized!(self.set, map(p, &mut out, |p| -p));
        out
    }

    fn combine(&mut self, extremum: Extremum, p: &Array<f64>, q: &Array<f64>) -> Array<f64> {
        let mut out = self.pool.take(p.len());
        match extremum {
            Extremum::Min => vectorized!(self.set, combine(p, q, &mut out, Min::pick)),
            Extremum::Max => vectorized!(self.set, combine(p, q, &mut out, Max::pick)),
        }
        out
    }

    fn window(
        &mut self,
        direction: Direction,
        extremum: Extremum,
        bounds: Bounds,
        p: &Array<f64>,
    ) -> Array<f64> {
        let pool = &mut self.pool;
        match extremum {
            Extremum::Min => vectorized!(self.set, window::<Min>(direction, bounds, p, pool)),
            Extremum::Max => vectorized!(self.set, window::<Max>(direction, bounds, p, pool)),
        }
    }

    fn chain(&mut self, direction: Direction, p: &Array<f64>, q: &Array<f64>) -> Array<f64> {
        let mut out = self.pool.take(p.len());
        vectorized!(self.set, {
            let rows = out.iter_mut().zip(&p[..]).zip(&q[..]);
            match direction {
                Direction::Future => since(f64::NEG_INFINITY, [false; 2], rows.rev()),
                Direction::Past => since(f64::NEG_INFINITY, [false; 2], rows),
            }
        });
        out
    }

    fn append(&self, p: &Array<f64>, rows: Range<usize>, out: &mut Vec<f64>) {
        out.extend_from_slice(&p[rows]);
    }

    /// The arithmetic is free here, as it happens while the stores wait for memory.
    fn append_combined(
        &mut self,
        extremum: Extremum,
        (p, q): (&Array<f64>, &Array<f64>),
        rows: Range<usize>,
        out: &mut Vec<f64>,
    ) {
        let pairs = p[rows.clone()].iter().zip(&q[rows]);
        vectorized!(self.set, {
            match extremum {
                Extremum::Min => out.extend(pairs.map(|(&p, &q)| Min::pick(p, q))),
                Extremum::Max => out.extend(pairs.map(|(&p, &q)| Max::pick(p, q))),
            }
        });
    }

    fn size(p: &Array<f64>) -> usize {
        p.len()
    }

    fn recycle(&mut self, p: Array<f64>) {
        self.pool.give(p);
    }
}

/// [`sliding::slide`], with spare arrays from the pool.
#[inline(always)]
pub(super) fn slide<P: Pick>(x: &[f64], width: usize, out: &mut [f64], pool: &mut Pool<f64>) {
    let mut spare = [(); 2].map(|()| pool.take(sliding::spare_length(x.len(), width)));
    sliding::slide::<_, P>(x, width, out, spare.each_mut().map(|it| &mut **it));
    spare.into_iter().rev().for_each(|array| pool.give(array));
}

#[inline(always)]
fn window<P: Pick>(
    direction: Direction,
    bounds: Bounds,
    p: &[f64],
    pool: &mut Pool<f64>,
) -> Array<f64> {
    let mut out = pool.take(p.len());
    let (start, width) = cut_to_tile(bounds, p.len());
    if width == 0 {
        out.fill(P::IDENTITY);
        return out;
    }
    // A row's window is whole, or cut by an end of the tile, or empty.
    let seen = p.len() - start;
    let (p, whole) = match direction {
        Direction::Future => {
            let p = &p[start..];
            let (out, empty) = out.split_at_mut(seen);
            let (whole, cut) = out.split_at_mut(seen - (width - 1));
            empty.fill(P::IDENTITY);
            accumulate::<P>(cut.iter_mut().rev().zip(p.iter().rev()));
            (p, whole)
        }
        Direction::Past => {
            let p = &p[..seen];
            let (empty, out) = out.split_at_mut(start);
            let (cut, whole) = out.split_at_mut(width - 1);
            empty.fill(P::IDENTITY);
            accumulate::<P>(cut.iter_mut().zip(p));
            (p, whole)
        }
    };
    slide::<P>(p, width, whole, pool);
    out
}

#[inline(always)]
fn accumulate<'a, P: Pick>(rows: impl Iterator<Item = (&'a mut f64, &'a f64)>) {
    let mut so_far = P::IDENTITY;
    for (slot, &value) in rows {
        so_far = P::pick(so_far, value);
        *slot = so_far;
    }
}
