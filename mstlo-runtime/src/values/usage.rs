//! Accounting for a monitor's memory.

/// What a monitor holds, added up over its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// Bytes allocated on the heap.
    pub heap_bytes: usize,
    /// Bytes of growable state that hold a value now.
    pub live_bytes: usize,
    /// Elements held by temporal operators: the paper's K.
    pub elements: usize,
}
