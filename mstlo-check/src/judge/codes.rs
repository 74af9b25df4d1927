//! The stable names of what judging may say. Some others are shared with `mstlo-logs`.

/// Each code, and when it is given.
#[rustfmt::skip]
pub const CODES: &[(&str, &str)] = &[
    ("refused-row", "Error: a property is undefined at a row, or the row does not suit the spec's period or `min_gap`"),
    ("state-limit", "Error: a property's windows need more memory than the state limit"),
    ("never-started", "Warning: a signal never has a value, so a property that reads it is not judged"),
    ("not-tested", "Warning: no verdict reached the right side of an implication, or the inside of a window"),
    ("first-row-judged", "Warning: a property is judged at the first row alone, and a part of it goes against it later"),
    ("undefined-moment", "Warning: a comparison is undefined between two rows, and keeps its value there"),
    ("undefined-measure", "Warning: a measure is undefined at some tick, and leaves values out"),
    ("unseen-text", "Warning: the spec compares a signal with a text that the log never has"),
    ("group-ends-early", "Warning: a group stops while others go on, and nothing is judged in its silence"),
    ("coarse-margin", "Note: the log is too long to keep for a property that looks ahead without bound, so only the sign of its margin is known"),
];
