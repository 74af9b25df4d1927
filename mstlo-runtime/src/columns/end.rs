//! The end of a trace.

/// What becomes of the rows whose horizon lies past the end of the trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    /// They are undecided, and left out.
    #[default]
    Open,
    /// Their windows are cut at the last row, so every row has a value. Unbounded operators
    /// may nest freely.
    Truncate,
}
