//! The eager Boolean semantics.

use bytemuck::Zeroable;

use super::{Driver, Emit, held::Held, lane::Pending};
use crate::{Usage, kernels::deciders::Update, semantics::program::Program};

/// Reports each row's value in the first update that decides it.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Eager<P: Program> {
    next_tick: i64,
    held: Held<P, bool>,
    pending: Pending<P>,
    deciders: P::Deciders,
}

impl<P: Program> Eager<P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decide(&mut self, program: &P, update: Update, mut emit: impl Emit<bool>) {
        let rows = &self.pending.ticks;
        let mut first_open = update.frontier + 1;
        program.decide(
            &mut self.deciders,
            update,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |property, decided| {
                let every_row = program.horizon(property).is_some();
                for run in decided.runs {
                    let value = run.value != decided.negated;
                    if P::CLOCKED || !every_row {
                        (run.first..run.last + 1).for_each(|tick| emit(property, tick, value));
                        continue;
                    }
                    let mut row = rows.partition_point(|tick| tick < run.first);
                    while let Some(tick) = rows.get(row).filter(|&tick| tick <= run.last) {
                        emit(property, tick, value);
                        row += 1;
                    }
                }
                if every_row {
                    first_open = first_open.min(decided.first_open);
                }
            },
        );
        if !P::CLOCKED {
            self.pending.drop_through(first_open - 1);
        }
    }
}

impl<P: Program> Driver<P, bool, bool> for Eager<P> {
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
        if !P::CLOCKED && atoms.is_some() {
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
