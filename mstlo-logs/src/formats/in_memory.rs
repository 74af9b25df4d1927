//! Arrow record batches as a log.

use anyhow::{Context, Result, anyhow};
use arrow_array::{RecordBatch, RecordBatchReader};

use super::batches::{BatchReader, Batches, Slice};
use crate::arrow::{SLICE_ROWS, decode_leaf, leaves};
use crate::table::column::Leaf;
use crate::table::{PREVIEW_ROWS, Table};
use crate::text::quoted;

/// The batches of a table in memory.
struct InMemory {
    reader: Box<dyn RecordBatchReader + Send>,
    leaves: Vec<Leaf>,
    /// For each leaf, the index of each field on the way to it.
    paths: Vec<Vec<usize>>,
    /// The rows of the newest batch that are still to be read.
    rest: Option<RecordBatch>,
}

pub fn open(reader: Box<dyn RecordBatchReader + Send>) -> Result<Box<dyn Table>> {
    let (leaves, paths) = leaves(reader.schema().fields()).into_iter().unzip();
    let mut stream = InMemory {
        leaves,
        paths,
        reader,
        rest: None,
    };
    stream.fill().context("cannot read the table")?;
    Ok(Box::new(Batches::new("Arrow", Box::new(stream))))
}

impl InMemory {
    fn fill(&mut self) -> Result<()> {
        while self.rest.as_ref().is_none_or(|rest| rest.num_rows() == 0) {
            self.rest = self.reader.next().transpose()?;
            if self.rest.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn first(&self, most: usize, columns: &[usize]) -> Result<Option<Slice>> {
        let Some(rest) = &self.rest else {
            return Ok(None);
        };
        let slice = rest.slice(0, most.min(rest.num_rows()));
        let decode = |&index: &usize| {
            let name = || quoted(&self.leaves[index].name);
            decode_leaf(&self.paths[index], &slice)
                .map_err(|cause| anyhow!("column {} {cause}", name()))
        };
        Ok(Some((
            slice.num_rows(),
            columns.iter().map(decode).collect::<Result<_>>()?,
        )))
    }
}

impl BatchReader for InMemory {
    fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    fn peek(&mut self, column: usize) -> Option<Slice> {
        self.first(PREVIEW_ROWS, &[column]).ok()?
    }

    fn next(&mut self, columns: &[usize]) -> Result<Option<Slice>> {
        if self.rest.is_some() {
            self.fill()?;
        }
        let slice = self.first(SLICE_ROWS, columns)?;
        if let (Some((rows, _)), Some(rest)) = (&slice, &mut self.rest) {
            *rest = rest.slice(*rows, rest.num_rows() - rows);
        }
        Ok(slice)
    }
}
