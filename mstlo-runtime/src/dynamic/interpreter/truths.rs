//! Tells the rows that a Boolean engine cannot tell apart.

use mstlo_spec::{dag::Dag, plan::Plan};

use super::atoms::Atoms;
use crate::dynamic::row_engine::Given;

/// The atoms of a spec, as bits. A timed row with the bits of the one before it only moves time.
#[derive(Clone)]
pub struct Truths(Atoms<bool>);

impl Truths {
    /// `None` if the atoms depend on more than a row's values, or are too many for the bits.
    pub fn new(dag: &Dag) -> Option<Self> {
        let atoms = Plan::new(dag).atoms;
        (!dag.has_past_functions() && atoms.len() <= u64::BITS as usize)
            .then(|| Self(Atoms::with_places(dag, &atoms, None, usize::MAX).0))
    }

    /// `None` if an engine would refuse the row.
    pub fn of(&mut self, row: Given<'_>) -> Option<u64> {
        self.0.read(row).ok()?;
        let atoms = self.0.of_row().iter();
        Some(atoms.fold(0, |bits, &atom| bits << 1 | u64::from(atom)))
    }
}
