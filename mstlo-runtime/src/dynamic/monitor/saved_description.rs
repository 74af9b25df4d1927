//! What a monitor keeps of its builder, so that saved state can build it again.

use alloc::{string::String, vec::Vec};
use core::any::TypeId;

use mstlo_spec::Options;

use super::queue::SynchronizationStrategy;
use crate::{Alarms, Rows, SemanticsKind, dynamic::saving::SpecText, saved_as, saved_fields};

/// All that a monitor was built from, but its variables.
#[derive(Clone, Debug)]
pub struct Description {
    /// What it reports, and when.
    pub semantics: SemanticsKind,
    /// The form of its output.
    pub form: FormKind,
    /// What it monitors.
    pub spec: SpecText,
    /// The builder's other settings.
    pub choices: Choices,
}

/// The forms of output, as values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum FormKind {
    Rows,
    Spans,
    Alarms,
}

/// The settings of a builder, each under the name of its method.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Choices {
    pub strategy: SynchronizationStrategy,
    pub options: Options,
    pub initial_values: Vec<(String, f64)>,
    pub ignores_unknown_signals: bool,
    pub state_limit: Option<usize>,
    pub queue_limit: Option<usize>,
}

saved_fields!(Description: semantics, form, spec, choices);
saved_fields!(
    Choices: strategy, options, initial_values, ignores_unknown_signals, state_limit, queue_limit
);
saved_fields!(Options: period, until_closed, whole_trace);
saved_as!(SemanticsKind as u8, |it| *it as u8, |it| {
    use SemanticsKind::{DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi};
    let all = [
        DelayedQuantitative,
        DelayedQualitative,
        EagerQualitative,
        Rosi,
    ];
    all.get(usize::from(it)).copied()
});
saved_as!(FormKind as u8, |it| *it as u8, |it| {
    let all = [FormKind::Rows, FormKind::Spans, FormKind::Alarms];
    all.get(usize::from(it)).copied()
});
saved_as!(SynchronizationStrategy as u8, |it| *it as u8, |it| {
    use SynchronizationStrategy::{Linear, ZeroOrderHold};
    [ZeroOrderHold, Linear].get(usize::from(it)).copied()
});

impl FormKind {
    pub(super) fn of<F: 'static>() -> Self {
        match TypeId::of::<F>() {
            id if id == TypeId::of::<Rows>() => Self::Rows,
            id if id == TypeId::of::<Alarms>() => Self::Alarms,
            _ => Self::Spans,
        }
    }
}

impl Description {
    /// Its own size counts, since it lives on the heap.
    pub(super) fn heap_bytes(&self) -> usize {
        let initial_values = self.choices.initial_values.iter();
        size_of::<Self>()
            + self.spec.heap_bytes()
            + (initial_values.map(|it| size_of_val(it) + it.0.len())).sum::<usize>()
    }
}
