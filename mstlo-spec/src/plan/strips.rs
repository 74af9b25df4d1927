//! A clocked group as steps over columns, each of which holds a value for a strip of rows.
//!
//! A column can stand for its own negation, so `!` takes no step, `&&` is `||` between negations,
//! and a sliding maximum is a minimum between negations.

use std::ops::Not;

use super::ops::{Group, Kernel, Op};

/// Where a value is.
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    /// The index of its column.
    pub column: usize,
    /// Whether the column holds its negation.
    pub is_negated: bool,
}

impl Wire {
    /// The column as it is.
    pub fn plain(column: usize) -> Self {
        let is_negated = false;
        Self { column, is_negated }
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        let is_negated = !self.is_negated;
        Self { is_negated, ..self }
    }
}

/// What a [`StripStep`] does. A gate's or a kernel's output is negated if its first input is.
#[derive(Clone, Copy, Debug)]
pub enum StripOp {
    /// Always true.
    True,
    /// The greater value.
    Or,
    /// Copies a column, unless it is also the output, and writes `fill` to its early rows.
    Before {
        /// The first moment at which the input shows.
        start: i64,
        /// What the column holds until then.
        fill: bool,
    },
    /// Runs a kernel. That of [`Kernel::Any`] is given its input negated.
    Run {
        /// Its place among the group's kernels.
        index: usize,
        /// Its kind.
        kernel: Kernel,
        /// Its width in ticks.
        width: i64,
    },
    /// Reports the input as the value of this property.
    Put(usize),
}

/// An operation on columns.
#[derive(Clone, Copy, Debug)]
pub struct StripStep {
    /// What it does.
    pub op: StripOp,
    /// Its operands. One alone is there twice.
    pub inputs: [Wire; 2],
    /// Where its result goes.
    pub out: Wire,
}

/// The steps of `group`, and how many columns they need. The first columns bring the `atoms`.
pub fn strip_steps(group: &Group, atoms: usize) -> (Vec<StripStep>, usize) {
    let mut targets = vec![Vec::new(); group.steps.len()];
    (group.outputs.iter()).for_each(|output| targets[output.op].push(output.target));
    let (mut steps, mut wires, mut kernels) = (Vec::new(), Vec::<Wire>::new(), 0);
    for (step, targets) in group.steps.iter().zip(targets) {
        let mut add = |op, inputs, is_negated| {
            let column = atoms + steps.len();
            let out = Wire { column, is_negated };
            steps.push(StripStep { op, inputs, out });
            out
        };
        let wire = match step.op {
            Op::Atom(atom) => Wire::plain(atom),
            Op::True => add(StripOp::True, [Wire::plain(0); 2], false),
            Op::Not(p) => !wires[p],
            Op::And(p, q) => !add(StripOp::Or, [!wires[p], !wires[q]], true),
            Op::Or(p, q) => add(StripOp::Or, [wires[p], wires[q]], false),
            // A strip is never past the frontier.
            Op::After { input, .. } => wires[input],
            Op::Before { input, start, fill } => {
                let (p, fill) = (wires[input], fill != wires[input].is_negated);
                add(StripOp::Before { start, fill }, [p; 2], p.is_negated)
            }
            Op::Run {
                kernel,
                width,
                inputs,
            } => {
                let flip = |wire: Wire| if kernel == Kernel::Any { !wire } else { wire };
                let (index, inputs) = (kernels, inputs.map(|input| flip(wires[input])));
                kernels += 1;
                flip(add(
                    StripOp::Run {
                        index,
                        kernel,
                        width,
                    },
                    inputs,
                    inputs[0].is_negated,
                ))
            }
        };
        for target in targets {
            add(StripOp::Put(target), [wire; 2], false);
        }
        wires.push(wire);
    }
    let columns = reuse_columns(&mut steps, atoms);
    (steps, columns)
}

/// Given steps that each have a column of their own, uses a column again once nothing reads it.
fn reuse_columns(steps: &mut [StripStep], atoms: usize) -> usize {
    let mut last_use = vec![0; atoms + steps.len()];
    for (id, step) in steps.iter().enumerate() {
        if !matches!(step.op, StripOp::True) {
            step.inputs.iter().for_each(|it| last_use[it.column] = id);
        }
    }
    let (mut column_of, mut free, mut columns) = (Vec::from_iter(0..atoms), Vec::new(), atoms);
    for (id, step) in steps.iter_mut().enumerate() {
        let mut ending = Vec::new();
        for input in (step.inputs.iter_mut()).filter(|_| !matches!(step.op, StripOp::True)) {
            ending.extend((last_use[input.column] == id).then_some(column_of[input.column]));
            input.column = column_of[input.column];
        }
        ending.dedup();
        step.out.column = match step.op {
            StripOp::Put(_) => step.inputs[0].column,
            StripOp::Before { .. } if !ending.is_empty() => ending.remove(0),
            _ => free.pop().unwrap_or_else(|| {
                columns += 1;
                columns - 1
            }),
        };
        column_of.push(step.out.column);
        free.extend(ending);
    }
    columns
}
