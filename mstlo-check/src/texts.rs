//! Notices a text that a spec compares a signal with, and that the log never has.

use mstlo_logs::text::{printable, quoted};
use mstlo_logs::{Batch, Warning};
use mstlo_spec::dag::{Parts, Signal, SignalKind};

use crate::spec::Spec;

/// Each text that no row has had, as its signal and code.
pub struct UnseenTexts(Vec<(usize, f64)>);

impl UnseenTexts {
    pub fn new(spec: &Spec) -> Self {
        let mut all = Vec::new();
        for (index, signal) in spec.dag.signals.iter().enumerate() {
            if let SignalKind::Text(texts) = &signal.kind {
                let codes = texts.iter().filter_map(|text| signal.kind.code(text));
                all.extend(codes.map(|code| (index, code)));
            }
        }
        Self(all)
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

    pub fn warnings(&self, spec: &Spec) -> impl Iterator<Item = Warning> {
        self.0.iter().map(|&(signal, code)| {
            let Signal { name, kind, .. } = &spec.dag.signals[signal];
            let text = format!(
                "{} is never '{}'; texts must match exactly, and `mstlo inspect` lists the log's",
                quoted(name),
                printable(kind.label(code).unwrap_or_default())
            );
            Warning::new("unseen-text", text)
        })
    }
}
