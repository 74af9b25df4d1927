//! A [`RowEngine`] made of a program, its predicates and a timeline.

use alloc::{boxed::Box, vec::Vec};

use super::atoms::Atoms;
use crate::{
    Semantics, Time, Usage, Verdict,
    dynamic::row_engine::{Refusable, RowEngine},
    semantics::program::Program,
    semantics::timeline::{Report, Timeline},
};

struct Assembled<P, S: Semantics, T> {
    program: P,
    atoms: Atoms<S::Atom>,
    timeline: T,
}

pub(super) fn assemble<P: Program<Number = f64>, S: Semantics, T: Timeline<P, S>>(
    program: P,
    atoms: Atoms<S::Atom>,
    state_limit: usize,
) -> Box<dyn RowEngine<S::Value>> {
    let mut timeline = T::zeroed();
    timeline.limit_state(state_limit);
    timeline.reserve(&program);
    Box::new(Assembled::<P, S, T> {
        program,
        atoms,
        timeline,
    })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn append<V>(out: &mut Vec<Verdict<V>>) -> impl Report<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    |property, time, value| {
        out.push(Verdict {
            property,
            time,
            value,
        })
    }
}

impl<P, S, T> RowEngine<S::Value> for Assembled<P, S, T>
where
    P: Program<Number = f64>,
    S: Semantics,
    T: Timeline<P, S>,
{
    fn check_values(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.atoms.read(time, signals, params).map(drop)
    }

    fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        out: &mut Vec<Verdict<S::Value>>,
    ) -> Refusable {
        let atoms = self.atoms.read(time, signals, params)?;
        self.timeline.step(&self.program, time, atoms, append(out))
    }

    fn advance(&mut self, time: Time, out: &mut Vec<Verdict<S::Value>>) -> Refusable {
        self.timeline.advance(&self.program, time, append(out))
    }

    fn finish(&mut self, out: &mut Vec<Verdict<S::Value>>) {
        self.timeline.finish(&self.program, append(out));
    }

    fn reset(&mut self) {
        self.timeline.reset();
    }

    fn open(&mut self, oldest_only: bool, out: &mut Vec<Verdict<S::Value>>) {
        self.timeline.open(&self.program, oldest_only, append(out));
    }

    fn usage(&self) -> Usage {
        let mut usage = self.timeline.usage(&self.program);
        usage.heap_bytes += size_of::<Self>() + self.program.heap_bytes() + self.atoms.heap_bytes();
        usage
    }
}
