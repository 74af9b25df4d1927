//! Saves what the deciders have left undecided.
//!
//! A set of ticks is saved as the number of its separate spans, their first and last ticks, and the
//! tick from which it has all. Each is a distance from the one before, starting at the frontier.

use alloc::vec::Vec;

use super::{
    Awaiting, Behind, BitQueue, Chain, Shift, SpanQueue, TickQueue, Track, tick_set::TickSet,
};
use crate::values::{
    saving::{Field, Restored, ensure, read_after, write_after},
    storage::{Heap, Slots},
};

/// What a decider keeps between two updates, the last of which reached `frontier`.
pub(crate) trait Undecided {
    fn save(&self, frontier: i64, bytes: &mut Vec<u8>);

    /// Restores one that has just been started.
    fn restore(&mut self, frontier: i64, bytes: &mut &[u8]) -> Restored;
}

fn write_set(
    spans: impl Iterator<Item = (i64, i64)> + Clone,
    tail: i64,
    mut frontier: i64,
    bytes: &mut Vec<u8>,
) {
    spans.clone().count().write(bytes);
    for (first, last) in spans {
        write_after(&mut frontier, first, bytes);
        write_after(&mut frontier, last, bytes);
    }
    write_after(&mut frontier, tail, bytes);
}

/// Passes on each separate span, and returns the tail.
fn read_set(
    frontier: i64,
    bytes: &mut &[u8],
    mut put: impl FnMut(i64, i64) -> Restored,
) -> Restored<i64> {
    let (mut tick, mut next) = (frontier, 0);
    for _ in 0..usize::read(bytes)? {
        let (first, last) = (read_after(&mut tick, bytes)?, read_after(&mut tick, bytes)?);
        ensure(next <= first && first <= last && last <= frontier)?;
        put(first, last)?;
        next = last + 1;
    }
    let tail = read_after(&mut tick, bytes)?;
    ensure((next..=frontier + 1).contains(&tail)).map(|()| tail)
}

impl Undecided for TickSet<Heap> {
    fn save(&self, frontier: i64, bytes: &mut Vec<u8>) {
        let spans = (0..self.spans()).map(|index| self.span(index));
        write_set(spans, self.tail(), frontier, bytes);
    }

    fn restore(&mut self, frontier: i64, bytes: &mut &[u8]) -> Restored {
        let tail = read_set(frontier, bytes, |first, last| {
            self.insert(self.spans(), (first, last));
            Ok(())
        })?;
        self.skip_to(tail);
        Ok(())
    }
}

/// Saves a decider as these of its fields, which are each [`Undecided`].
macro_rules! undecided_fields {
    ($own:ty: $($($field:tt).+),+) => {
        impl Undecided for $own {
            fn save(&self, frontier: i64, bytes: &mut Vec<u8>) {
                $(self.$($field).+.save(frontier, bytes);)+
            }

            fn restore(&mut self, frontier: i64, bytes: &mut &[u8]) -> Restored {
                $(self.$($field).+.restore(frontier, bytes)?;)+
                Ok(())
            }
        }
    };
}

undecided_fields!(Track<Heap, Heap>: open);
undecided_fields!(Shift<Heap>: not_false);
undecided_fields!(Chain<Heap>: holds.blocked, holds.unreached, fails.blocked, fails.unreached);
undecided_fields!(Awaiting<BitQueue<Heap>>: 0);
undecided_fields!(Awaiting<SpanQueue<Heap>>: 0);

impl Undecided for Behind {
    fn save(&self, mut frontier: i64, bytes: &mut Vec<u8>) {
        write_after(&mut frontier, self.false_through, bytes);
    }

    fn restore(&mut self, mut frontier: i64, bytes: &mut &[u8]) -> Restored {
        read_after(&mut frontier, bytes).map(|tick| self.false_through = tick)
    }
}

impl Undecided for SpanQueue<Heap> {
    fn save(&self, frontier: i64, bytes: &mut Vec<u8>) {
        let older = (0..self.older.len()).map(|index| self.older.at(index));
        write_set(older, self.newest, frontier, bytes);
    }

    fn restore(&mut self, frontier: i64, bytes: &mut &[u8]) -> Restored {
        self.newest = read_set(frontier, bytes, |first, last| {
            self.older.push_back((first, last));
            Ok(())
        })?;
        self.end = frontier + 1;
        Ok(())
    }
}

impl Undecided for BitQueue<Heap> {
    fn save(&self, frontier: i64, bytes: &mut Vec<u8>) {
        let span_from = |tick| {
            let first = self.find(tick, self.end, true);
            (first, self.find(first, self.end, false) - 1)
        };
        let spans = core::iter::successors(Some(span_from(self.first)), |span| {
            (span.1 < frontier).then(|| span_from(span.1 + 1))
        });
        let tail = spans.clone().last().map_or(self.end, |span| span.0);
        write_set(spans.filter(|it| it.1 < frontier), tail, frontier, bytes);
    }

    fn restore(&mut self, frontier: i64, bytes: &mut &[u8]) -> Restored {
        let room = 32 * self.words.slots().len() as i64;
        (self.first, self.end) = (frontier + 1, frontier + 1);
        self.words.slots_mut().fill(0);
        let mut wait = |first: i64, last: i64| {
            ensure(frontier - first < room)?;
            self.first = self.first.min(first);
            (first..=last).for_each(|tick| self.push(tick, tick, true));
            Ok(())
        };
        let tail = read_set(frontier, bytes, &mut wait)?;
        wait(tail, frontier)?;
        self.end = frontier + 1;
        Ok(())
    }
}
