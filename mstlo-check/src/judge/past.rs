//! Computes the functions of the past once, as further columns, so that no block needs to look
//! back for them.

use anyhow::Result;
use mstlo_logs::{Batch, Error, ErrorKind};
use mstlo_runtime::Time;
use mstlo_runtime::interpreter::PastValues;
use mstlo_spec::dag::Node;
use mstlo_spec::plan::{Footprint, Plan};

use crate::engines::refusal;
use crate::spec::Spec;
use crate::subformulas::Builder;

/// The functions of the past over one trace.
#[derive(Clone)]
pub struct Past {
    values: PastValues,
    functions: usize,
}

impl Past {
    /// `None` if the spec has no such function. It fails if their windows pass the state limit.
    pub fn new(spec: &Spec) -> Result<Option<Self>> {
        let mut dag = Builder::new(spec.dag.clone());
        let functions = spec.dag.past_functions();
        let flags = Vec::from_iter(functions.map(|function| dag.add(Node::Flag(function.term))));
        if flags.is_empty() {
            return Ok(None);
        }
        let alone = dag.dag.with_roots(&flags);
        let fits = Plan::new(&alone).check_size(&alone, Footprint::Robustness, spec.state_limit);
        fits.map_err(|cause| {
            let text = format!("{cause}; ⟦state-limit⟧ raises the limit");
            Error::with_code(ErrorKind::Options, "state-limit", text)
        })?;
        Ok(Some(Self {
            values: PastValues::new(&spec.dag, spec.state_limit),
            functions: flags.len(),
        }))
    }

    /// Adds a column for each function to the trace's next rows.
    pub fn extend(&mut self, batch: &mut Batch, params: &[f64]) -> Result<()> {
        let mut columns = vec![vec![0.0; batch.times.len()]; self.functions];
        for (row, &time) in batch.times.iter().enumerate() {
            let values = (self.values)
                .step(Time::from_nanos(time), batch.row(row), params)
                .map_err(|error| refusal(error, batch, time))?;
            for (column, value) in columns.iter_mut().zip(values) {
                column[row] = value;
            }
        }
        batch.add_columns(columns);
        Ok(())
    }
}
