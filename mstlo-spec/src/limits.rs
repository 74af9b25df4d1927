//! The sizes past which a spec is refused.

/// The most bytes of text, as UTF-8, in a spec or a formula.
pub const MAX_TEXT_BYTES: usize = 1 << 20;

/// The most parentheses, functions, and prefix and temporal operators around any one operand.
pub const MAX_NESTING: usize = 256;

/// The most formula nodes in a DAG, and the most number expressions.
pub const MAX_NODES: usize = 100_000;

/// The most bytes of window state in a monitor, unless the program sets another limit.
pub const DEFAULT_STATE_BYTES: usize = 1 << 30;
