//! A [`RowEngine`] made of a program, its predicates and a timeline.

use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::{any::Any, marker::PhantomData};

use super::{atoms::Atoms, saved_order::SavedOrder, saving, strips::Strips};
use crate::{
    Form, RobustnessInterval, Semantics, SemanticsKind, StepError, Time, Usage, Verdict,
    dynamic::row_engine::{Arrays, Given, GivenColumns, Refusable, RowEngine, TakesRows},
    kernels::blocks::Packed,
    semantics::program::Program,
    semantics::{Open, drivers::ReportedTicks, timeline::saving::Saved},
    values::saving::{Field, Restored, StateError, read_value, write_value},
    values::storage::Heap,
};

#[derive(Clone)]
struct Assembled<P, S: Semantics, F, T> {
    program: P,
    atoms: Atoms<S::Atom>,
    timeline: T,
    order: Arc<SavedOrder>,
    strips: Option<Box<Strips<S::Atom>>>,
    form: PhantomData<F>,
}

/// What an engine needs beside its program.
pub(super) struct Fittings<V: Packed> {
    pub atoms: Atoms<V>,
    pub order: Arc<SavedOrder>,
    /// `Some` if it has a period and [`takes_blocks`].
    pub strips: Option<Box<Strips<V>>>,
    pub state_limit: usize,
}

/// Whether a clocked row changes nothing but the delayed pipeline, as a block does.
pub(super) const fn takes_blocks<S: Semantics, F: Form<S::Value>>() -> bool {
    !matches!(S::KIND, SemanticsKind::EagerQualitative) && size_of::<F::Memory<Heap>>() == 0
}

pub(super) fn assemble<
    P: Program<Number = f64, Stamps = Heap>,
    S: Semantics,
    F: Form<S::Value>,
    T: Saved<P, S, F>,
>(
    program: P,
    Fittings {
        atoms,
        order,
        strips,
        state_limit,
    }: Fittings<S::Atom>,
) -> Box<dyn RowEngine<S::Value, F>> {
    let mut timeline = T::zeroed();
    timeline.limit_state(state_limit);
    timeline.reserve(&program);
    Box::new(Assembled::<P, S, F, T> {
        program,
        atoms,
        timeline,
        order,
        strips,
        form: PhantomData,
    })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn append<T>(out: &mut Vec<T>) -> impl FnMut(T) {
    #[cfg_attr(not(debug_assertions), inline(always))]
    |item| out.push(item)
}

fn tick_before(time: Time) -> Time {
    Time::from_nanos(time.as_nanos() - 1)
}

impl<P, S, F, T> Assembled<P, S, F, T>
where
    P: Program<Number = f64, Stamps = Heap>,
    S: Semantics,
    F: Form<S::Value>,
    T: Saved<P, S, F>,
{
    #[inline(never)]
    fn feed_moments(&mut self, last: Time, before_row: bool, out: &mut Vec<F::Item<usize>>) {
        while let Some((time, atoms)) = self.atoms.next_moment(last, before_row) {
            self.timeline.feed(&self.program, time, atoms, append(out));
        }
    }

    /// Reads a row, and feeds the timeline the moments before it.
    fn read_after_moments(&mut self, row: Given<'_>, out: &mut Vec<F::Item<usize>>) -> Refusable {
        self.atoms.read_ahead(row)?;
        self.timeline.check_next(&self.program, row.time, true)?;
        self.feed_moments(tick_before(row.time), true, out);
        if self.atoms.waits_for_moments()
            && let Err(error) = self.atoms.read(row)
        {
            self.advance(tick_before(row.time), out)?;
            return Err(error);
        }
        Ok(())
    }

    /// Restores an engine that has just been reset.
    fn restore_trace(&mut self, bytes: &mut &[u8]) -> Restored {
        self.atoms.restore(&self.order, bytes)?;
        if bool::read(bytes)? {
            self.timeline.finish(&self.program, |_| {});
        } else if bool::read(bytes)? {
            let (now, (atoms, kernels)) = self.timeline.restore(&self.program, bytes)?;
            for &atom in &self.order.atoms {
                atoms[atom] = read_value(bytes)?;
            }
            saving::restore(kernels, &self.order, now, bytes)?;
        }
        Ok(())
    }
}

impl<P, S, F, T> TakesRows<S::Value, F> for Assembled<P, S, F, T>
where
    P: Program<Number = f64, Stamps = Heap>,
    S: Semantics,
    F: Form<S::Value>,
    T: Saved<P, S, F>,
{
    fn check_row(&mut self, row: Given<'_>) -> Refusable {
        self.atoms.read_ahead(row)
    }

    fn has_try_step(&self) -> bool {
        self.atoms.need_only_signals()
    }

    fn try_step(&mut self, time: Time, signals: &[f64], out: &mut Vec<F::Item<usize>>) -> bool {
        self.atoms.try_read(time, signals)
            && (self.timeline)
                .step::<()>(&self.program, time, self.atoms.of_row(), append(out))
                .is_ok()
    }

    fn has_try_sample(&self) -> bool {
        P::LONE && self.atoms.need_only_signals() && self.atoms.only_limits().is_some()
    }

    fn try_sample(&mut self, time: Time, value: f64, out: &mut Vec<F::Item<usize>>) -> bool {
        if P::LONE
            && let Some(only) = self.atoms.only_limits()
            && let Some(atom) = only.judge(value)
        {
            return (self.timeline)
                .step::<()>(&self.program, time, &[atom], append(out))
                .is_ok();
        }
        false
    }

    fn step_row(&mut self, row: Given<'_>, out: &mut Vec<F::Item<usize>>) -> Refusable {
        let time = row.time;
        let are_moving = !P::CLOCKED && self.atoms.are_moving();
        match are_moving {
            true => self.read_after_moments(row, out)?,
            false => self.atoms.read(row)?,
        }
        let taken = (self.timeline).step(&self.program, time, self.atoms.of_row(), append(out));
        if are_moving && taken.is_err() {
            self.advance(tick_before(time), out)?;
        }
        taken?;
        self.atoms.accept(time);
        Ok(())
    }

    fn step_columns(&mut self, rows: &GivenColumns<'_>, out: &mut Arrays<S::Value>) -> usize {
        if const { P::CLOCKED && takes_blocks::<S, F>() }
            && let Some(strips) = &mut self.strips
        {
            return strips.step::<P, S, F>(
                (&self.program, &mut self.timeline),
                &mut self.atoms,
                rows,
                out,
            );
        }
        0
    }

    fn take_undefined(&mut self) -> Option<StepError<String>> {
        self.atoms.take_undefined()
    }

    fn advance(&mut self, time: Time, out: &mut Vec<F::Item<usize>>) -> Refusable {
        if !P::CLOCKED && self.atoms.are_moving() {
            self.timeline.check_next(&self.program, time, false)?;
            self.feed_moments(time, false, out);
        }
        self.timeline.advance(&self.program, time, append(out))
    }

    fn finish(&mut self, out: &mut Vec<F::Item<usize>>) {
        self.timeline.finish(&self.program, append(out));
    }

    fn reset(&mut self) {
        self.timeline.reset();
        self.atoms.reset();
        self.strips.iter_mut().for_each(|it| it.reset());
    }

    fn open(&mut self, oldest_only: bool, out: &mut Vec<F::Item<usize>>) {
        let which = if oldest_only { Open::Oldest } else { Open::All };
        self.timeline.open(&self.program, which, append(out));
    }

    fn nominal(&mut self, out: &mut Vec<Verdict<f64>>) {
        self.timeline.open(&self.program, Open::Nominal, |item| {
            let verdict = (&item as &dyn Any).downcast_ref::<Verdict<RobustnessInterval>>();
            out.extend(verdict.map(Verdict::lower_end));
        });
    }
}

impl<P, S, F, T> RowEngine<S::Value, F> for Assembled<P, S, F, T>
where
    P: Program<Number = f64, Stamps = Heap>,
    S: Semantics,
    F: Form<S::Value>,
    T: Saved<P, S, F>,
{
    fn set_first_ages(&mut self, ages: &[i64]) {
        self.atoms.set_first_ages(ages);
    }

    fn steps_in_order(&self) -> bool {
        let mut horizons = (0..self.program.shape().properties).map(|p| self.program.horizon(p));
        let first = horizons.next();
        (P::CLOCKED || self.program.is_lone())
            && !F::ReportedTicks::EVERY_TICK
            && S::KIND != SemanticsKind::EagerQualitative
            && horizons.all(|horizon| Some(horizon) == first)
    }

    fn raised(&self, out: &mut Vec<F::Item<usize>>) {
        self.timeline.raised(append(out));
    }

    fn state_names(&self) -> &[u64] {
        &self.order.names
    }

    fn save(&self, bytes: &mut Vec<u8>) -> Result<(), StateError> {
        self.atoms.save(&self.order, bytes);
        self.timeline.is_finished().write(bytes);
        if self.timeline.is_finished() {
            return Ok(());
        }
        let has_row = self.timeline.frontier(&self.program).is_some();
        has_row.write(bytes);
        if has_row {
            let (now, (atoms, kernels)) = self.timeline.save(&self.program, bytes);
            (self.order.atoms.iter()).for_each(|&atom| write_value(atoms[atom], bytes));
            saving::save(kernels, &self.order, now, bytes);
        }
        Ok(())
    }

    fn restore(&mut self, bytes: &mut &[u8]) -> Restored {
        self.reset();
        self.restore_trace(bytes).inspect_err(|_| self.reset())
    }

    fn boxed_clone(&self) -> Box<dyn RowEngine<S::Value, F>> {
        Box::new(self.clone())
    }

    fn usage(&self) -> Usage {
        let mut usage = self.timeline.usage(&self.program);
        usage.heap_bytes += size_of::<Self>() + self.program.heap_bytes() + self.order.heap_bytes();
        usage.heap_bytes += self.strips.as_ref().map_or(0, |it| it.heap_bytes());
        self.atoms.add_usage(&mut usage);
        usage
    }
}
