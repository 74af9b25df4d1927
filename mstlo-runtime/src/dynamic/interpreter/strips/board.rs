//! The columns that the interpreter computes a strip of rows in.

use alloc::{vec, vec::Vec};
use core::ops::Not;

use bytemuck::Zeroable;

use crate::kernels::blocks::{Packed, Strip};

/// A vector that lies across two cache lines is slow to store.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

/// Where a value is: in a column, or its negation is. So `!` costs nothing until a kernel reads it.
#[derive(Clone, Copy)]
pub(super) struct Wire {
    column: usize,
    is_negated: bool,
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        let is_negated = !self.is_negated;
        Self { is_negated, ..self }
    }
}

/// The columns after those of the values: two for negated operands, and two for partial results.
const TEMPORARY: usize = 4;

/// A column for each value.
#[derive(Clone)]
pub(super) struct Board<V: Packed> {
    columns: Vec<Aligned<V::Column>>,
    /// By value.
    pub wires: Vec<Wire>,
}

impl<V: Packed> Board<V> {
    pub fn new(values: usize) -> Self {
        let (column, is_negated) = (0, false);
        Self {
            columns: vec![Aligned::zeroed(); values + TEMPORARY],
            wires: vec![Wire { column, is_negated }; values],
        }
    }

    /// The first of the two columns for partial results.
    pub fn partial(&self) -> usize {
        self.wires.len() + 2
    }

    /// Has `compute` fill the column `out` from the values of `inputs`.
    #[inline]
    pub fn compute<const ARITY: usize>(
        &mut self,
        at: &mut Strip<'_, V>,
        inputs: [Wire; ARITY],
        out: usize,
        compute: impl FnOnce(&mut Strip<'_, V>, [&V::Column; ARITY], &mut V::Column),
    ) -> Wire {
        let inputs = core::array::from_fn(|operand| self.resolve(at, inputs[operand], operand));
        let (inputs, column) = self.split(inputs, out);
        compute(at, inputs, column);
        Wire {
            column: out,
            is_negated: false,
        }
    }

    /// `p || q`
    pub fn or(&mut self, at: &mut Strip<'_, V>, [p, q]: [Wire; 2], out: usize) -> Wire {
        match p.is_negated && q.is_negated {
            true => !self.compute(at, [!p, !q], out, |at, [p, q], out| at.and(p, q, out)),
            false => self.compute(at, [p, q], out, |at, [p, q], out| at.or(p, q, out)),
        }
    }

    /// `p && q`
    pub fn and(&mut self, at: &mut Strip<'_, V>, [p, q]: [Wire; 2], out: usize) -> Wire {
        !self.or(at, [!p, !q], out)
    }

    /// The values of a wire.
    pub fn read(&mut self, at: &Strip<'_, V>, wire: Wire) -> &V::Column {
        let column = self.resolve(at, wire, 0);
        &self.columns[column].0
    }

    /// The column of `value`, which is to be written.
    pub fn own(&mut self, value: usize) -> &mut V::Column {
        (self.wires[value].column, self.wires[value].is_negated) = (value, false);
        &mut self.columns[value].0
    }

    /// A column that has the values of the wire, which is the operand of this index.
    #[inline]
    fn resolve(&mut self, at: &Strip<'_, V>, wire: Wire, operand: usize) -> usize {
        if !wire.is_negated {
            return wire.column;
        }
        let temporary = self.wires.len() + operand;
        let ([negation], out) = self.split([wire.column], temporary);
        at.not(negation, out);
        temporary
    }

    #[inline]
    fn split<const ARITY: usize>(
        &mut self,
        inputs: [usize; ARITY],
        out: usize,
    ) -> ([&V::Column; ARITY], &mut V::Column) {
        let (before, rest) = self.columns.split_at_mut(out);
        let (column, after) = rest.split_at_mut(1);
        let (before, after) = (&*before, &*after);
        let read = |index: usize| before.get(index).unwrap_or_else(|| &after[index - out - 1]);
        (inputs.map(|index| &read(index).0), &mut column[0].0)
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.columns) + size_of_val(&*self.wires)
    }
}
