//! Running a pipeline between rows, while each atom holds its value.

use bytemuck::Zeroable;

use crate::{
    Usage,
    kernels::Flow,
    kernels::{Moment, NEVER},
    semantics::program::Program,
    values::storage::{Slots, Storage},
};

/// The atoms of the last row, and when each group of a timed pipeline is next due.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Held<P: Program, V: Flow> {
    pub(super) atoms: <P::Atoms as Storage>::Of<V>,
    due: <P::Groups as Storage>::Of<i64>,
}

/// Copies a row's atoms, if there is a row. There may be room for more.
#[cfg_attr(not(debug_assertions), inline(always))]
fn hold<V: Copy>(held: &mut [V], atoms: Option<&[V]>) {
    match atoms {
        // The interpreter's lengths are not constants, and a call to copy so little is costly.
        Some(&[atom]) => held[0] = atom,
        Some(&[p, q]) => (held[0], held[1]) = (p, q),
        Some(atoms) => held[..atoms.len()].copy_from_slice(atoms),
        None => {}
    }
}

impl<P: Program, V: Flow> Held<P, V> {
    pub(super) fn start(&mut self, atoms: usize, groups: usize) {
        self.atoms.reserve(atoms);
        self.due.reserve(groups);
        self.wake_all(0);
    }

    pub(super) fn wake_all(&mut self, due: i64) {
        self.due.slots_mut().fill(due);
    }

    /// Evaluates every group at `now`, and before that, whenever it is due.
    ///
    /// The row's `atoms` apply from `now`. `frontier` is given when `now` is past it. A clocked
    /// pipeline is evaluated only at `now`, and the result is when it is next due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run_to(
        &mut self,
        groups: usize,
        now: i64,
        atoms: Option<&[V]>,
        frontier: Option<i64>,
        mut eval: impl FnMut(usize, &mut Moment, &[V]),
    ) -> i64 {
        if P::CLOCKED {
            let newest = atoms.unwrap_or_else(|| self.atoms.filled());
            let mut moment = Moment::new(now, frontier, false);
            eval(0, &mut moment, newest);
            return moment.due();
        }
        if P::LONE && frontier.is_none() {
            // A second copy of the pass is small here, and spares each row the choices below.
            let due = &mut self.due.filled_mut()[0];
            while *due < now {
                let mut moment = Moment::new(*due, None, true);
                eval(0, &mut moment, self.atoms.filled());
                *due = moment.due();
            }
            let mut moment = Moment::new(now, None, false);
            eval(0, &mut moment, atoms.unwrap_or(self.atoms.filled()));
            *due = moment.due();
            hold(self.atoms.filled_mut(), atoms);
            return NEVER;
        }
        let held = self.atoms.filled();
        let newest = atoms.unwrap_or(held);
        for (group, due) in self.due.filled_mut()[..groups].iter_mut().enumerate() {
            loop {
                let arrived = (P::STILL && frontier.is_none()) || *due >= now;
                let (tick, atoms) = if arrived { (now, newest) } else { (*due, held) };
                let is_quiet = !arrived && frontier != Some(tick - 1);
                let mut moment = Moment::new(tick, frontier, is_quiet);
                eval(group, &mut moment, atoms);
                *due = moment.due();
                if arrived {
                    break;
                }
            }
        }
        hold(self.atoms.filled_mut(), atoms);
        NEVER
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += self.atoms.heap_bytes() + self.due.heap_bytes();
    }
}
