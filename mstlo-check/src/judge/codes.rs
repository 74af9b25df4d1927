//! The stable names of what judging may say. Some others are shared with `mstlo-logs`.

/// Each code, and when it is given.
#[rustfmt::skip]
pub const CODES: &[(&str, &str)] = &[
    ("refused-row", "Error: a row is undefined, or breaks the period or `min_gap`"),
    ("state-limit", "Error: a window needs more memory than allowed"),
    ("never-started", "Warning: a property's signal never has a value"),
    ("not-tested", "Warning: a part of a property was never reached"),
    ("first-row-judged", "Warning: only the first row is judged; later ones disagree"),
    ("undefined-moment", "Warning: a comparison is undefined between rows"),
    ("undefined-measure", "Warning: a measure leaves out undefined values"),
    ("unseen-text", "Warning: the log never has a compared text"),
    ("group-ends-early", "Warning: a group stops while others go on"),
    ("coarse-margin", "Note: in a long log, only a margin's sign is known"),
];
