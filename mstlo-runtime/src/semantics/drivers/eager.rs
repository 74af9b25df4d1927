//! The eager Boolean semantics.

use bytemuck::Zeroable;

use super::{Driver, Emit, ReportedTicks, Run, held::Held, pending::Pending};
use crate::{
    Usage,
    kernels::deciders::{Decided, Outcomes, Update},
    semantics::program::Program,
};

/// Reports each value in the first update that decides it.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Eager<P: Program, G: ReportedTicks> {
    pub(super) next_tick: i64,
    pub(super) held: Held<P, bool>,
    pub(super) pending: Pending<P, G>,
    pub(super) deciders: P::Deciders,
}

impl<P: Program, G: ReportedTicks> Eager<P, G> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn feed_leaves(&mut self, program: &P, now: i64, atoms: Option<&[bool]>) {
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
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decide(&mut self, program: &P, update: Update, emit: impl Emit<bool>) {
        let mut emitter = Emitter {
            program,
            pending: &mut self.pending,
            first_open: None,
            emit,
        };
        program.decide(&mut self.deciders, update, &mut emitter);
        if let Some(first_open) = emitter.first_open {
            self.pending.drop_through(first_open - 1);
        }
    }
}

/// Reports what the deciders decided, at the ticks that `G` chooses.
struct Emitter<'a, P: Program, G: ReportedTicks, E> {
    program: &'a P,
    pending: &'a mut Pending<P, G>,
    /// The oldest tick that some property still needs, if rows are left to drop.
    first_open: Option<i64>,
    emit: E,
}

impl<P: Program, G: ReportedTicks, E: Emit<bool>> Outcomes for Emitter<'_, P, G, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, property: usize, mut decided: impl Decided) {
        let (rows, emit) = (&mut self.pending.ticks, &mut self.emit);
        let every_row = self.program.horizon(property).is_some();
        if G::EVERY_TICK {
            return emit_joined(property, decided, emit);
        }
        if !P::CLOCKED && every_row && self.program.is_lone() && decided.is_in_order() {
            while let Some(run) = decided.next_run() {
                while let Some(tick) = rows.front().filter(|&tick| tick <= run.last) {
                    rows.drop_front();
                    emit(property, Run::at(tick), run.value);
                }
            }
            return;
        }
        while let Some(run) = decided.next_run() {
            if P::CLOCKED || !every_row {
                for tick in run.first..run.last + 1 {
                    emit(property, Run::at(tick), run.value);
                }
                continue;
            }
            let mut row = rows.partition_point(|tick| tick < run.first);
            while let Some(tick) = rows.get(row).filter(|&tick| tick <= run.last) {
                emit(property, Run::at(tick), run.value);
                row += 1;
            }
        }
        if !P::CLOCKED {
            let own = if every_row {
                decided.first_open()
            } else {
                i64::MAX
            };
            self.first_open = Some(self.first_open.map_or(own, |others| others.min(own)));
        }
    }
}

/// Reports what an update decided, with neighbours of one value as one run.
#[cfg_attr(not(debug_assertions), inline(always))]
fn emit_joined(property: usize, mut decided: impl Decided, emit: &mut impl Emit<bool>) {
    let mut next = decided.next_run();
    while let Some(run) = next {
        let (first, mut last) = (run.first, run.last);
        next = decided.next_run();
        while let Some(joined) = next.filter(|it| it.first == last + 1 && it.value == run.value) {
            (last, next) = (joined.last, decided.next_run());
        }
        let unreported = next
            .map_or(i64::MAX, |next| next.first)
            .min(decided.first_open());
        emit(
            property,
            Run {
                first,
                last,
                unreported,
            },
            run.value,
        );
    }
}

impl<P: Program, G: ReportedTicks> Driver<P, bool, bool> for Eager<P, G> {
    fn start(&mut self, program: &P) {
        self.next_tick = 0;
        let shape = program.shape();
        self.held.start(shape.atoms, shape.leaf_groups);
        self.pending.start(program);
        program.start_deciders(&mut self.deciders);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&mut self, program: &P, now: i64, atoms: Option<&[bool]>, emit: impl Emit<bool>) {
        self.feed_leaves(program, now, atoms);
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

    #[inline]
    fn feed(&mut self, program: &P, now: i64, atoms: &[bool], _: impl Emit<bool>) {
        self.feed_leaves(program, now, Some(atoms));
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
