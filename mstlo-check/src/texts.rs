//! Notices a text that a spec compares a signal with, and that the log never has.

use mstlo_logs::Batch;
use mstlo_logs::text::{printable, quoted};
use mstlo_spec::dag::{Parts, SignalKind};

use crate::spec::Spec;

/// Each text that no row has had, as its signal and code.
pub struct UnseenTexts(Vec<(usize, f64)>);

impl UnseenTexts {
    pub fn new(spec: &Spec) -> Self {
        let signals = spec.dag.signals.iter().enumerate();
        Self(Vec::from_iter(signals.flat_map(|(index, signal)| {
            let texts = match &signal.kind {
                SignalKind::Text(texts) => &texts[..],
                _ => &[],
            };
            (texts.iter()).filter_map(move |text| Some((index, signal.kind.code(text)?)))
        })))
    }

    pub fn add(&mut self, batch: &Batch) {
        if !batch.times.is_empty() {
            (self.0).retain(|(signal, code)| !batch.column(*signal).contains(code));
        }
    }

    /// Those of the signals that one property reads.
    pub fn of_property(&self, spec: &Spec, property: usize) -> Self {
        let read = Parts::of(&spec.dag, [spec.dag.properties[property].root]).signals;
        Self(self.0.iter().copied().filter(|it| read[it.0]).collect())
    }

    pub fn warnings(&self, spec: &Spec) -> Vec<String> {
        Vec::from_iter(self.0.iter().map(|&(signal, code)| {
            let signal = &spec.dag.signals[signal];
            format!(
                "{} is never '{}'; texts must match exactly, and `mstlo inspect` lists the log's",
                quoted(&signal.name),
                printable(signal.kind.label(code).unwrap_or_default())
            )
        }))
    }
}
