//! A leaf beside a formula that is decided in order, as in `request -> F[0, t] reply`.

use bytemuck::Zeroable;

use super::{Decided, Operand, Run, TickQueue, Track, Update};
use crate::{Usage, values::storage::Storage};

/// `p && q`, of a leaf `p` and a `q` that is decided in order.
///
/// The ticks at which `p` holds wait for `q` in a queue. What it decides is read as it leaves the
/// queue and never stored, so it has one user.
#[derive(Clone, Zeroable)]
pub struct Awaiting<Queue>(pub(super) Queue);

impl<Queue: TickQueue> Awaiting<Queue> {
    /// Forgets the trace.
    pub fn start(&mut self, capacity: usize) {
        self.0.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enqueue(&mut self, p: &Operand<'_, impl Storage>) {
        for run in p.runs() {
            self.0.push(run.first, run.last, run.value);
        }
    }

    /// Decides `G[start, end] !(p && q)`. The window is no narrower than `q`'s horizon, so it fits
    /// between no two ticks that wait, and is decided in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update(
        &mut self,
        track: &mut Track<impl Storage, impl Storage>,
        update: Update,
        (start, end): (i64, i64),
        p: Operand<'_, impl Storage>,
        q: Operand<'_, impl Storage>,
    ) {
        self.enqueue(&p);
        let queue = &mut self.0;
        for run in q.runs() {
            if !run.value {
                queue.drop_through(run.last);
                continue;
            }
            while queue.first() <= run.last {
                track.extend(queue.first() - 1 - end, true);
                track.prolong(queue.pop(run.last) - start, false);
            }
        }
        let unseen = if update.finishing { 0 } else { end };
        track.extend(queue.first() - 1 - unseen, true);
    }

    /// Reads `p && q` as a property.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report<'a, P: Storage, Q: Storage>(
        &'a mut self,
        negated: bool,
        p: Operand<'a, P>,
        q: Operand<'a, Q>,
    ) -> impl Decided + 'a {
        self.enqueue(&p);
        Leaving {
            queue: &mut self.0,
            negated,
            p,
            q,
            taken: [0; 2],
        }
    }

    /// Adds what it holds.
    pub fn add_usage(&self, usage: &mut Usage) {
        self.0.add_usage(usage);
    }
}

/// The ticks that `q` lets out of the queue, merged with those that `p` decides at once.
struct Leaving<'a, Queue, P: Storage, Q: Storage> {
    queue: &'a mut Queue,
    negated: bool,
    p: Operand<'a, P>,
    q: Operand<'a, Q>,
    /// How many runs of each it is past.
    taken: [usize; 2],
}

impl<Queue: TickQueue, P: Storage, Q: Storage> Decided for Leaving<'_, Queue, P, Q> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_run(&mut self) -> Option<Run> {
        let (first, [of_p, of_q]) = (self.queue.first(), &mut self.taken);
        while self.p.run(*of_p).is_some_and(|run| run.value) {
            *of_p += 1;
        }
        while self.q.run(*of_q).is_some_and(|run| run.last < first) {
            *of_q += 1;
        }
        let run = match (self.q.run(*of_q), self.p.run(*of_p)) {
            (Some(answer), refusal) if refusal.is_none_or(|run| first < run.first) => {
                let last = self.queue.pop(answer.last);
                Run {
                    first,
                    last,
                    ..answer
                }
            }
            (_, refusal) => {
                *of_p += 1;
                refusal?
            }
        };
        Some(Run {
            value: run.value != self.negated,
            ..run
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in_order(&self) -> bool {
        false
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first_open(&self) -> i64 {
        self.queue.first()
    }
}
