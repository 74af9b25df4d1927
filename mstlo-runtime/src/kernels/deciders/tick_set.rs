//! A set of ticks that only shrinks.

use bytemuck::Zeroable;

use crate::{Usage, values::ring::Ring, values::storage::Storage};

/// The first and last tick of a stretch.
type Span = (i64, i64);

/// Separate spans, and then every tick from `tail` on. It starts as all ticks from 0.
///
/// The spans sit in two queues, so that besides both ends, the place where the queues meet can be
/// edited in constant time. That place follows the edits, which tend to recur at one age.
#[derive(Clone, Zeroable)]
pub(super) struct TickSet<S: Storage> {
    tail: i64,
    older: Ring<Span, S>,
    newer: Ring<Span, S>,
}

impl<S: Storage> TickSet<S> {
    pub(super) fn start(&mut self, capacity: usize) {
        self.tail = 0;
        self.older.start(capacity);
        self.newer.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tail(&self) -> i64 {
        self.tail
    }

    /// Takes out all ticks before `tail`, of a set that has no separate spans.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip_to(&mut self, tail: i64) {
        self.tail = tail;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn spans(&self) -> usize {
        if size_of::<S::Of<Span>>() == 0 {
            return 0;
        }
        self.older.len() + self.newer.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn span(&self, index: usize) -> Span {
        let in_newer = || self.newer.get(index - self.older.len());
        (self.older.get(index).or_else(in_newer)).unwrap_or((self.tail, i64::MAX))
    }

    /// The index of the first span that ends at or after `tick`. The tail counts as the last.
    #[inline]
    fn find(&self, tick: i64) -> usize {
        let ends_before = |span: Span| span.1 < tick;
        match self.older.back() {
            Some(span) if !ends_before(span) => self.older.partition_point(ends_before),
            _ => self.older.len() + self.newer.partition_point(ends_before),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn first(&self) -> i64 {
        if self.spans() == 0 {
            self.tail
        } else {
            self.span(0).0
        }
    }

    /// The span that holds `tick`, if one does.
    #[inline]
    pub(super) fn span_at(&self, tick: i64) -> Option<Span> {
        Some(self.span(self.find(tick))).filter(|span| span.0 <= tick)
    }

    /// The longest stretch outside the set around `tick`, which is outside it, down to tick 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn gap_at(&self, tick: i64) -> Span {
        if self.spans() == 0 {
            return (0, self.tail - 1);
        }
        let next = self.find(tick);
        let first = if next == 0 {
            0
        } else {
            self.span(next - 1).1 + 1
        };
        (first, self.span(next).0 - 1)
    }

    /// Visits the stretches of `first..=last` that are outside the set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn for_gaps(&self, mut first: i64, last: i64, mut visit: impl FnMut(i64, i64)) {
        let last = last.min(self.tail - 1);
        if first > last {
            return;
        }
        if self.spans() == 0 {
            return visit(first, last);
        }
        let mut index = self.find(first);
        loop {
            let span = self.span(index);
            if first < span.0 {
                visit(first, last.min(span.0 - 1));
            }
            if span.1 >= last {
                return;
            }
            (first, index) = (span.1 + 1, index + 1);
        }
    }

    /// Takes `first..=last` out of the set, and visits the stretches of it that were in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn remove(&mut self, first: i64, last: i64, mut visit: impl FnMut(i64, i64)) {
        if first > last {
            return;
        }
        if first < self.tail && self.spans() > 0 {
            self.remove_from_spans(first, last, &mut visit);
        }
        if last >= self.tail {
            if first > self.tail {
                self.newer.push_back((self.tail, first - 1));
            }
            visit(first.max(self.tail), last);
            self.tail = last + 1;
        }
    }

    fn remove_from_spans(&mut self, first: i64, last: i64, visit: &mut impl FnMut(i64, i64)) {
        let mut index = self.find(first);
        while index < self.spans() {
            let span = self.span(index);
            if span.0 > last {
                return;
            }
            visit(span.0.max(first), span.1.min(last));
            match (span.0 < first, span.1 > last) {
                (false, false) => self.delete(index),
                (false, true) => return self.span_mut(index).0 = last + 1,
                (true, keeps_end) => {
                    self.span_mut(index).1 = first - 1;
                    index += 1;
                    if keeps_end {
                        return self.insert(index, (last + 1, span.1));
                    }
                }
            }
        }
    }

    fn span_mut(&mut self, index: usize) -> &mut Span {
        match index.checked_sub(self.older.len()) {
            Some(index) => self.newer.at_mut(index),
            None => self.older.at_mut(index),
        }
    }

    pub(super) fn insert(&mut self, index: usize, span: Span) {
        if index == self.spans() {
            return self.newer.push_back(span);
        }
        self.meet_at(index);
        self.older.push_back(span);
    }

    fn delete(&mut self, index: usize) {
        if index == 0 && self.older.len() > 0 {
            self.older.drop_front();
        } else if index + 1 == self.spans() && self.newer.len() > 0 {
            self.newer.drop_back();
        } else {
            self.meet_at(index);
            self.newer.drop_front();
        }
    }

    /// Moves spans between the queues until `older` holds `index` of them.
    fn meet_at(&mut self, index: usize) {
        while self.older.len() < index {
            self.older.push_back(self.newer.at(0));
            self.newer.drop_front();
        }
        while self.older.len() > index {
            self.newer.push_front(self.older.at(self.older.len() - 1));
            self.older.drop_back();
        }
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        self.older.add_usage(usage);
        self.newer.add_usage(usage);
        usage.elements += 1;
    }
}
