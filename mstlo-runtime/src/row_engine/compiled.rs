//! The generated code that a `stl!` expression carries.

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::{any::Any, fmt};

use super::{ReadAtoms, RowEngine, assemble};
use crate::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Semantics, SemanticsKind,
    StepError, Time, lattice::Truth, program::Program, timeline::Timed,
};

/// A generated timed program that reads rows as slices, in the order of its DAG.
pub trait Expression: Program<Number = f64> + Default {
    /// Computes the atoms of a row into `atoms`.
    fn read<V: Truth<f64>>(
        time: Time,
        signals: &[f64],
        params: &[f64],
        atoms: &mut [V],
    ) -> Result<(), StepError>;
}

/// Builds engines that run one formula's generated code.
#[derive(Clone, Copy)]
pub struct Compiled {
    build: fn(SemanticsKind, usize) -> Box<dyn Any>,
}

impl Compiled {
    /// The engines of `P`.
    pub const fn of<P: Expression>() -> Self {
        Self { build: build::<P> }
    }

    /// An engine whose windows may take `state_limit` bytes.
    pub fn engine<S: Semantics>(self, state_limit: usize) -> Box<dyn RowEngine<S::Value>> {
        let engine = (self.build)(S::KIND, state_limit).downcast();
        *engine.expect("a kind of semantics has one type of value")
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Compiled")
    }
}

fn build<P: Expression>(kind: SemanticsKind, state_limit: usize) -> Box<dyn Any> {
    match kind {
        SemanticsKind::DelayedQuantitative => build_as::<P, DelayedQuantitative>(state_limit),
        SemanticsKind::DelayedQualitative => build_as::<P, DelayedQualitative>(state_limit),
        SemanticsKind::EagerQualitative => build_as::<P, EagerQualitative>(state_limit),
        SemanticsKind::Rosi => build_as::<P, Rosi>(state_limit),
    }
}

fn build_as<P: Expression, S: Semantics>(state_limit: usize) -> Box<dyn Any> {
    let program = P::default();
    let atoms = Generated {
        atoms: vec![crate::lattice::Lattice::of(false); program.shape().atoms],
        read: P::read::<S::Atom>,
    };
    Box::new(assemble::<P, S, Timed<P, S>>(program, atoms, state_limit))
}

type Read<V> = fn(Time, &[f64], &[f64], &mut [V]) -> Result<(), StepError>;

struct Generated<V> {
    atoms: Vec<V>,
    read: Read<V>,
}

impl<V: Send + 'static> ReadAtoms<V> for Generated<V> {
    #[inline]
    fn read(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
    ) -> Result<&[V], StepError<String>> {
        (self.read)(time, signals, params, &mut self.atoms)
            .map_err(|error| error.map_name(String::from))?;
        Ok(&self.atoms)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.atoms[..])
    }
}
