//! The paper's own tool, mstlo 0.2.2, through `update`, with one monitor a property.

use std::{fmt::Debug, hint::black_box, ops::Range};

use ::published::{
    RobustnessSemantics, Step,
    monitor::{StlMonitor, semantic_markers as markers, semantic_markers::SemanticType},
    parse_stl,
};

use crate::{
    Spec, Trace,
    engine::{Engine, Feed, Meaning, Reading, Sink},
    mode::{Boolean, Eager, Mode, Robustness, RosiOpen},
};

/// What its verdicts can be.
pub trait Value: RobustnessSemantics + Copy + Debug + Into<Reading> + 'static {}

impl<Y: RobustnessSemantics + Copy + Debug + Into<Reading> + 'static> Value for Y {}

/// The modes that it has. Its RoSI always computes the open intervals.
pub trait PublishedMode: Mode {
    type Marker: SemanticType<Output: Value>;
    const MARKER: Self::Marker;
}

impl PublishedMode for Robustness {
    type Marker = markers::DelayedQuantitative;
    const MARKER: Self::Marker = markers::DelayedQuantitative;
}

impl PublishedMode for Boolean {
    type Marker = markers::DelayedQualitative;
    const MARKER: Self::Marker = markers::DelayedQualitative;
}

impl PublishedMode for Eager {
    type Marker = markers::EagerQualitative;
    const MARKER: Self::Marker = markers::EagerQualitative;
}

impl PublishedMode for RosiOpen {
    type Marker = markers::Rosi;
    const MARKER: Self::Marker = markers::Rosi;
}

/// Each property's monitor, and the columns that it reads.
struct Published<Y>(Vec<(StlMonitor<f64, Y>, Vec<usize>)>);

pub fn engine<M: PublishedMode>(spec: Spec) -> Engine {
    let build = move |trace: &Trace| {
        let property = |formula: &&str| {
            let words = || formula.split(|c: char| !c.is_alphanumeric());
            let is_read = |&column: &usize| words().any(|word| word == trace.names[column]);
            let columns: Vec<usize> = (0..trace.names.len()).filter(is_read).collect();
            let mut builder = StlMonitor::builder().formula(parse_stl(formula).expect("it parses"));
            // With several signals it asks for initial values.
            if columns.len() > 1 {
                let first = |&column: &usize| (trace.names[column], trace.columns[column][0]);
                builder = builder.initialize_signals(columns.iter().map(first));
            }
            let monitor = builder.semantics(M::MARKER).build().expect("it builds");
            (monitor, columns)
        };
        Published(spec.formulas.iter().map(property).collect())
    };
    Engine::new("published", build).meaning(Meaning::UntilClosed)
}

impl<Y: Value> Feed for Published<Y> {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink) {
        let width = trace.names.len();
        let cells = trace.cells[rows.start * width..].chunks_exact(width);
        for (&time, row) in trace.durations[rows].iter().zip(cells) {
            for (property, (monitor, columns)) in self.0.iter_mut().enumerate() {
                for &column in &*columns {
                    let step = Step::new(trace.names[column], black_box(row[column]), time);
                    // Unlike `verdicts`, this allocates nothing.
                    for verdict in monitor.update(&step).raw_outputs() {
                        sink.take(property, verdict.timestamp.as_nanos() as i64, verdict.value);
                    }
                }
            }
        }
    }
}
