//! The eager Boolean semantics.

use bytemuck::Zeroable;

use super::{Driver, Emit, Grain, Run, held::Held, pending::Pending};
use crate::{
    Usage,
    kernels::deciders::{Decided, Update},
    semantics::program::Program,
};

/// Reports each value in the first update that decides it.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Eager<P: Program, G: Grain> {
    next_tick: i64,
    held: Held<P, bool>,
    pending: Pending<P, G>,
    deciders: P::Deciders,
}

impl<P: Program, G: Grain> Eager<P, G> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decide(&mut self, program: &P, update: Update, mut emit: impl Emit<bool>) {
        let rows = &self.pending.ticks;
        let mut first_open = update.frontier + 1;
        program.decide(
            &mut self.deciders,
            update,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |property, decided| {
                if G::EVERY_TICK {
                    return emit_joined(property, decided, &mut emit);
                }
                let every_row = program.horizon(property).is_some();
                for run in decided.runs {
                    let value = run.value != decided.negated;
                    if P::CLOCKED || !every_row {
                        (run.first..run.last + 1)
                            .for_each(|tick| emit(property, Run::at(tick), value));
                        continue;
                    }
                    let mut row = rows.partition_point(|tick| tick < run.first);
                    while let Some(tick) = rows.get(row).filter(|&tick| tick <= run.last) {
                        emit(property, Run::at(tick), value);
                        row += 1;
                    }
                }
                if every_row {
                    first_open = first_open.min(decided.first_open);
                }
            },
        );
        if Pending::<P, G>::IS_KEPT {
            self.pending.drop_through(first_open - 1);
        }
    }
}

/// Reports what an update decided, with neighbours of one value as one run.
#[cfg_attr(not(debug_assertions), inline(always))]
fn emit_joined(property: usize, decided: Decided<'_>, emit: &mut impl Emit<bool>) {
    let mut runs = decided.runs.iter().peekable();
    while let Some(run) = runs.next() {
        let (first, mut last) = (run.first, run.last);
        while let Some(next) =
            runs.next_if(|next| next.first == last + 1 && next.value == run.value)
        {
            last = next.last;
        }
        let next = runs.peek().map_or(i64::MAX, |next| next.first);
        let unreported = next.min(decided.first_open);
        emit(
            property,
            Run {
                first,
                last,
                unreported,
            },
            run.value != decided.negated,
        );
    }
}

impl<P: Program, G: Grain> Driver<P, bool, bool> for Eager<P, G> {
    fn start(&mut self, program: &P) {
        self.next_tick = 0;
        let shape = program.shape();
        self.held.start(shape.atoms, shape.leaf_groups);
        self.pending.start(program);
        program.start_deciders(&mut self.deciders);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&mut self, program: &P, now: i64, atoms: Option<&[bool]>, emit: impl Emit<bool>) {
        let groups = program.shape().leaf_groups;
        self.held.run_to(
            groups,
            now,
            atoms,
            None,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |group, at, atoms| {
                program.feed_leaves(&mut self.deciders, group, at, atoms);
            },
        );
        if Pending::<P, G>::IS_KEPT && atoms.is_some() {
            self.pending.ticks.push_back(now);
        }
        let update = Update {
            first: core::mem::replace(&mut self.next_tick, now + 1),
            frontier: now,
            finishing: false,
        };
        self.decide(program, update, emit);
    }

    fn finish(&mut self, program: &P, frontier: i64, emit: impl Emit<bool>) {
        let update = Update {
            first: frontier + 1,
            frontier,
            finishing: true,
        };
        self.decide(program, update, emit);
    }

    fn add_usage(&self, program: &P, usage: &mut Usage) {
        self.held.add_usage(usage);
        self.pending.ticks.add_bytes(usage);
        program.add_decider_usage(&self.deciders, usage);
    }
}
