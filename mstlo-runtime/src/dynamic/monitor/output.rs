//! What one update reports.

use alloc::{string::String, vec::Vec};
use core::{cell::Cell, fmt};

use super::{UpdateError, sync::Synchronizer};
use crate::{Verdict, dynamic::row_engine::RowEngine};

/// What one update reports. It borrows the monitor, and computes open RoSI intervals only when
/// they are read.
///
/// It prints one verdict or error a line, or `No verdicts available`.
pub struct Output<'a, V> {
    pub(super) finals: &'a [Verdict<V>],
    pub(super) errors: &'a [UpdateError],
    pub(super) properties: &'a [String],
    pub(super) synchronizer: &'a Synchronizer,
    /// Set until the open intervals are read, if the update has any to report.
    pub(super) unread: Cell<Option<Unread<'a, V>>>,
    pub(super) all: Cell<&'a [Verdict<V>]>,
}

pub(super) struct Unread<'a, V> {
    pub engine: &'a mut dyn RowEngine<V>,
    pub buffer: &'a mut Vec<Verdict<V>>,
}

impl<'a, V: Copy> Unread<'a, V> {
    /// `finals`, and then the open intervals.
    fn after(self, finals: &[Verdict<V>], properties: usize) -> &'a [Verdict<V>] {
        self.buffer.clear();
        self.buffer.extend_from_slice(finals);
        self.engine.open(false, self.buffer);
        // One property's come in time order, and there can be thousands.
        if properties > 1 {
            sort(&mut self.buffer[finals.len()..]);
        }
        self.buffer
    }
}

/// By time, and then by property. No two verdicts of an update share both.
#[inline]
pub(super) fn sort<V>(verdicts: &mut [Verdict<V>]) {
    if verdicts.len() > 1 {
        verdicts.sort_unstable_by_key(|verdict| (verdict.time, verdict.property));
    }
}

impl<'a, V: Copy> Output<'a, V> {
    /// The final verdicts in time order, and then, for RoSI, the open intervals in time order.
    #[inline]
    pub fn verdicts(&self) -> &'a [Verdict<V>] {
        if let Some(unread) = self.unread.take() {
            self.all
                .set(unread.after(self.finals, self.properties.len()));
        }
        self.all.get()
    }

    /// The verdicts that will not change, in time order. This never computes open intervals.
    #[inline]
    pub fn finals(&self) -> &'a [Verdict<V>] {
        self.finals
    }

    /// RoSI's open intervals, in time order; none if the update did not move the frontier.
    pub fn open(&self) -> &'a [Verdict<V>] {
        &self.verdicts()[self.finals.len()..]
    }

    /// Whether there is no verdict.
    pub fn is_empty(&self) -> bool {
        self.finals.is_empty() && self.verdicts().is_empty()
    }

    /// Why the input was refused; for a batch, the first reason.
    #[inline]
    pub fn error(&self) -> Option<&'a UpdateError> {
        self.errors.first()
    }

    /// Every refusal of the update.
    pub fn errors(&self) -> &'a [UpdateError] {
        self.errors
    }

    /// The signals whose next sample the next row needs.
    pub fn waiting_for(&self) -> impl Iterator<Item = &'a str> + use<'a, V> {
        self.synchronizer.waiting_for()
    }

    /// The names of the properties, which `Verdict::property` is an index into.
    pub fn properties(&self) -> &'a [String] {
        self.properties
    }
}

impl<'a, V: Copy> IntoIterator for &Output<'a, V> {
    type Item = &'a Verdict<V>;
    type IntoIter = core::slice::Iter<'a, Verdict<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.verdicts().iter()
    }
}

impl<V: Copy + fmt::Display> fmt::Display for Output<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.errors.is_empty() && self.is_empty() {
            return f.write_str("No verdicts available");
        }
        let mut separator = "";
        for verdict in self.verdicts() {
            f.write_str(core::mem::replace(&mut separator, "\n"))?;
            if self.properties.len() > 1 {
                write!(f, "{} ", self.properties[verdict.property])?;
            }
            write!(f, "t={}: {}", verdict.time, verdict.value)?;
        }
        for error in self.errors {
            f.write_str(core::mem::replace(&mut separator, "\n"))?;
            write!(f, "error: {error}")?;
        }
        Ok(())
    }
}

impl<V: Copy + fmt::Debug> fmt::Debug for Output<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output")
            .field("verdicts", &self.verdicts())
            .field("errors", &self.errors)
            .finish()
    }
}
