//! The shorter ways to the same verdicts, each of which a test can turn off.

/// A way in which the interpreter or `StlMonitor` saves work where a spec allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FastPath {
    /// Thresholds and flags are read straight from the row.
    PlainAtoms,
    /// Connectives run in batches, and gates are built into kernels.
    Fusing,
    /// The commonest groups of kernels are stepped by straight-line code.
    Patterns,
    /// A large timed group steps only the kernels that are due.
    Agenda,
    /// Clocked robustness uses block folds in place of deques.
    BlockFolds,
    /// One property has a driver with no loops over properties.
    OneProperty,
    /// The eager semantics runs as the delayed one where nothing looks ahead.
    WithoutFuture,
    /// A monitor first offers a row to `RowEngine::try_step`.
    DirectRows,
    /// The samples of a monitor's only signal are not queued.
    OnlySignal,
    /// A monitor does not sort verdicts that come in order.
    Unsorted,
}

impl FastPath {
    /// Every one.
    pub const ALL: &[Self] = &[
        Self::PlainAtoms,
        Self::Fusing,
        Self::Patterns,
        Self::Agenda,
        Self::BlockFolds,
        Self::OneProperty,
        Self::WithoutFuture,
        Self::DirectRows,
        Self::OnlySignal,
        Self::Unsorted,
    ];
}

/// The fast paths that may be taken: by default, all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FastPaths {
    /// A bit for each that is turned off.
    off: u32,
}

impl FastPaths {
    /// No fast path.
    pub const NONE: Self = Self { off: u32::MAX };

    /// These, but for `path`.
    #[must_use]
    pub fn without(self, path: FastPath) -> Self {
        let off = self.off | 1 << path as u32;
        Self { off }
    }

    pub(crate) fn allow(self, path: FastPath) -> bool {
        self.without(path) != self
    }
}
