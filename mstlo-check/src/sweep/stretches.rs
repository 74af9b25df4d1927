//! Sets of ticks, as stretches that are in order and do not touch.

use std::ops::Range;

use mstlo_spec::dag::Bounds;

pub type Stretch = Range<i64>;

/// Adds a stretch that starts no earlier than any in the set. An empty one adds nothing.
#[inline]
pub fn push(set: &mut Vec<Stretch>, next: Stretch) {
    match set.last_mut() {
        _ if next.is_empty() => {}
        Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
        _ => set.push(next),
    }
}

/// The stretches that have one of `ticks`, whole.
pub fn touching<'a>(set: &'a [Stretch], ticks: &Stretch) -> &'a [Stretch] {
    let rest = &set[set.partition_point(|it| it.end <= ticks.start)..];
    &rest[..rest.partition_point(|it| it.start < ticks.end)]
}

/// Replaces the part of `set` from the start of `ticks` with the part of `new` in `ticks`.
pub fn replace_from(set: &mut Vec<Stretch>, new: &[Stretch], ticks: &Stretch) {
    set.truncate(set.partition_point(|it| it.start < ticks.start));
    if let Some(last) = set.last_mut() {
        last.end = last.end.min(ticks.start);
    }
    if let [first, rest @ ..] = touching(new, ticks) {
        push(set, first.start.max(ticks.start)..first.end.min(ticks.end));
        set.extend_from_slice(rest);
        if let Some(last) = set.last_mut() {
            last.end = last.end.min(ticks.end);
        }
    }
}

/// Those of `ticks` that are not in the set.
pub fn gaps(set: &[Stretch], ticks: &Stretch) -> Vec<Stretch> {
    let set = touching(set, ticks);
    let (mut gaps, mut from) = (Vec::with_capacity(set.len() + 1), ticks.start);
    for stretch in set {
        push(&mut gaps, from..stretch.start);
        from = stretch.end;
    }
    push(&mut gaps, from..ticks.end);
    gaps
}

pub fn union<'a>(mut a: &'a [Stretch], mut b: &'a [Stretch]) -> Vec<Stretch> {
    let mut either = Vec::with_capacity(a.len() + b.len());
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        let earlier = if x.start <= y.start { &mut a } else { &mut b };
        push(&mut either, earlier[0].clone());
        *earlier = &earlier[1..];
    }
    (a.iter().chain(b)).for_each(|rest| push(&mut either, rest.clone()));
    either
}

pub fn intersection<'a>(mut a: &'a [Stretch], mut b: &'a [Stretch]) -> Vec<Stretch> {
    let mut both = Vec::new();
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        push(&mut both, x.start.max(y.start)..x.end.min(y.end));
        let earlier = if x.end <= y.end { &mut a } else { &mut b };
        *earlier = &earlier[1..];
    }
    both
}

/// Where `p U q` holds, or with `is_past` where `p S q` does, given where its operands do.
pub fn chain(is_past: bool, bounds: Bounds, p: &[Stretch], q: &[Stretch]) -> Vec<Stretch> {
    let (near, far) = (bounds.start, bounds.end);
    let (mut found, mut goals) = (Vec::new(), q);
    for held in p {
        // `p` need not hold at the tick of `q`, so that may lie one tick outside.
        let within = match is_past {
            true => held.start.saturating_sub(1)..held.end,
            false => held.start..held.end.saturating_add(1),
        };
        while goals.first().is_some_and(|goal| goal.end <= within.start) {
            goals = &goals[1..];
        }
        for goal in goals.iter().take_while(|goal| goal.start < within.end) {
            let (start, end) = (goal.start.max(within.start), goal.end.min(within.end));
            let (start, end) = match is_past {
                true => (
                    start.saturating_add(near),
                    far.map_or(i64::MAX, |far| end.saturating_add(far)),
                ),
                false => (
                    far.map_or(i64::MIN, |far| start.saturating_sub(far)),
                    // A stretch without an end stays one.
                    end.saturating_sub(if end == i64::MAX { 0 } else { near }),
                ),
            };
            push(&mut found, start.max(held.start)..end.min(held.end));
        }
    }
    if near == 0 { union(&found, q) } else { found }
}
