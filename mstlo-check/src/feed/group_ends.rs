//! Notices a group that stops while others go on, as a device does that falls silent for good.

use mstlo_logs::text::{count, quoted};
use mstlo_logs::{TimeStyle, Warning};

/// A group that is silent for this many of its usual gaps has stopped.
const MISSED_ROWS: i64 = 10;

/// When a group had rows.
pub struct GroupExtent {
    pub name: String,
    pub start: i64,
    pub end: i64,
    pub usual_gap: Option<i64>,
    pub style: TimeStyle,
}

/// The first of `groups` that stops long before one that it overlaps, and a warning about all such.
pub fn early_end(groups: &[GroupExtent], max_age: Option<i64>) -> Option<(usize, Warning)> {
    let mut by_start = Vec::from_iter(groups);
    by_start.sort_by_key(|group| group.start);
    let longest_so_far =
        Vec::from_iter(by_start.iter().scan(*by_start.first()?, |last, &group| {
            *last = if group.end > last.end { group } else { *last };
            Some(*last)
        }));
    let mut early = groups.iter().enumerate().filter_map(|(index, group)| {
        let has_begun =
            |other: &&GroupExtent| other.start < group.end || other.start <= group.start;
        let other = longest_so_far[by_start.partition_point(has_begun) - 1];
        let usual = group.usual_gap.or(other.usual_gap);
        let limits = usual.map(|gap| gap.saturating_mul(MISSED_ROWS)).into_iter();
        (other.end.saturating_sub(group.end) > limits.chain(max_age).min()?)
            .then_some((index, other))
    });
    let (index, other) = early.next()?;
    let more = match early.count() {
        0 => String::new(),
        more => format!(", and so it is with {}", count(more as u64, "other group")),
    };
    let text = format!(
        "this group ends at {}, while {} goes on to {}{more}; nothing is judged in that silence: \
         if the groups are devices, pass ⟦group-end log⟧",
        other.style.readable(groups[index].end),
        quoted(&other.name),
        other.style.readable(other.end)
    );
    Some((index, Warning::new("group-ends-early", text)))
}
