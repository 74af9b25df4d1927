//! What the keys of a watch share while one of them is judged.

use mstlo_runtime::{Span, interpreter::Truths};

use crate::{engine::Spare, notices::Outbox, program::Program, signals::OtherTexts};

pub(crate) struct Context<'a> {
    pub program: &'a Program,
    pub texts: &'a OtherTexts,
    pub out: &'a mut Outbox,
    pub buffers: &'a mut Buffers,
}

/// Room that is used again for each row.
#[derive(Clone)]
pub(crate) struct Buffers {
    /// A key's signals at one instant: each one's value or NaN, and whether it has a sample.
    pub instant: Vec<(f64, bool)>,
    /// One for each property.
    pub spares: Vec<Spare>,
    /// Also one for each.
    pub truths: Vec<Option<Truths>>,
    pub row: Vec<f64>,
    pub sampled: Vec<bool>,
    pub spans: Vec<Span<bool>>,
}

impl Buffers {
    pub fn new(program: &Program) -> Self {
        let engines = program.properties.iter().map(|it| it.engine.clone());
        Self {
            instant: Vec::new(),
            spares: engines.map(Spare::new).collect(),
            truths: Vec::from_iter(program.properties.iter().map(|it| it.truths.clone())),
            row: Vec::new(),
            sampled: Vec::new(),
            spans: Vec::new(),
        }
    }
}
