//! What one update reports.

use alloc::{string::String, vec::Vec};
use core::{cell::Cell, fmt};

use super::{UpdateError, sync::Synchronizer};
use crate::{Alarm, Alarms, Form, Rows, Span, Spans, dynamic::row_engine::RowEngine};

/// What one update reports. It borrows the monitor, and computes open RoSI intervals only when
/// they are read. Its verdicts are in the monitor's form `F`: `Verdict`s, [`Span`]s or [`Alarm`]s.
///
/// It prints one verdict or error a line, or `No verdicts available`.
pub struct Output<'a, V, F: Form<V> = Rows> {
    pub(super) finals: &'a [F::Item<usize>],
    pub(super) errors: &'a [UpdateError],
    pub(super) properties: &'a [String],
    pub(super) synchronizer: &'a Synchronizer,
    /// Set until the open intervals are read, if the update has any to report.
    pub(super) unread: Cell<Option<Unread<'a, V, F>>>,
    pub(super) all: Cell<&'a [F::Item<usize>]>,
}

pub(super) struct Unread<'a, V, F: Form<V>> {
    pub engine: &'a mut dyn RowEngine<V, F>,
    pub buffer: &'a mut Vec<F::Item<usize>>,
}

impl<'a, V, F: Form<V, Item<usize>: Copy>> Unread<'a, V, F> {
    /// `finals`, and then the open intervals.
    fn after(self, finals: &[F::Item<usize>], properties: usize) -> &'a [F::Item<usize>] {
        self.buffer.clear();
        self.buffer.extend_from_slice(finals);
        self.engine.open(false, self.buffer);
        // One property's come in time order, and there can be thousands.
        if properties > 1 {
            F::tidy(&mut self.buffer[finals.len()..], None);
        }
        self.buffer
    }
}

impl<'a, V, F: Form<V, Item<usize>: Copy>> Output<'a, V, F> {
    /// The final verdicts in time order, and then, for RoSI, the open intervals in time order.
    #[inline]
    pub fn verdicts(&self) -> &'a [F::Item<usize>] {
        if let Some(unread) = self.unread.take() {
            self.all
                .set(unread.after(self.finals, self.properties.len()));
        }
        self.all.get()
    }

    /// The verdicts that will not change, in time order. This never computes open intervals.
    #[inline]
    pub fn finals(&self) -> &'a [F::Item<usize>] {
        self.finals
    }

    /// RoSI's open intervals, in time order; none if the update did not move the frontier.
    pub fn open(&self) -> &'a [F::Item<usize>] {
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
    pub fn waiting_for(&self) -> impl Iterator<Item = &'a str> + use<'a, V, F> {
        self.synchronizer.waiting_for()
    }

    /// The names of the properties, which `Verdict::property` is an index into.
    pub fn properties(&self) -> &'a [String] {
        self.properties
    }
}

impl<'a, V> Output<'a, V, Spans>
where
    Spans: Form<V, Item<usize> = Span<V>>,
{
    /// The spans, in the order of their starts.
    #[inline]
    pub fn spans(&self) -> &'a [Span<V>] {
        self.finals
    }
}

impl<'a> Output<'a, bool, Alarms> {
    /// The alarms, by property, and each property's in the order that they happened.
    #[inline]
    pub fn alarms(&self) -> &'a [Alarm] {
        self.finals
    }
}

impl<'a, V, F: Form<V, Item<usize>: Copy>> IntoIterator for &Output<'a, V, F> {
    type Item = &'a F::Item<usize>;
    type IntoIter = core::slice::Iter<'a, F::Item<usize>>;

    fn into_iter(self) -> Self::IntoIter {
        self.verdicts().iter()
    }
}

impl<V: fmt::Display, F: Form<V, Item<usize>: Copy>> fmt::Display for Output<'_, V, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.errors.is_empty() && self.is_empty() {
            return f.write_str("No verdicts available");
        }
        let mut separator = "";
        for verdict in self.verdicts() {
            f.write_str(core::mem::replace(&mut separator, "\n"))?;
            if self.properties.len() > 1 {
                write!(f, "{} ", self.properties[F::property(verdict)])?;
            }
            F::print(verdict, f)?;
        }
        for error in self.errors {
            f.write_str(core::mem::replace(&mut separator, "\n"))?;
            write!(f, "error: {error}")?;
        }
        Ok(())
    }
}

impl<V, F: Form<V, Item<usize>: Copy + fmt::Debug>> fmt::Debug for Output<'_, V, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output")
            .field("verdicts", &self.verdicts())
            .field("errors", &self.errors)
            .finish()
    }
}
