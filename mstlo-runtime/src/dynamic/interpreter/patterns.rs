//! The commonest groups, which are stepped up to the frontier by straight-line code.
//!
//! They keep the cells that the loop would have, so all else treats them as any other group.

use mstlo_spec::plan::{Kernel, Op, Step};

use super::{
    cell::{Cell, StepCells},
    fusing::Fused,
    wires::{CellPlan, Junction},
};
use crate::kernels::{Flow, Moment};

/// A group in which the last cell gives every output, and no value outlives a pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    /// One kernel.
    Kernel,
    /// Timed `p -> F q` or `p -> G q` of two atoms, alone or under `G`.
    Response,
}

impl Pattern {
    pub(super) fn of(group: &Fused, is_clocked: bool) -> Option<Self> {
        if !group
            .outputs
            .iter()
            .all(|it| it.op == group.values.wrapping_sub(2))
        {
            return None;
        }
        let is_atom = |edge: usize| edge >= group.values;
        let (reply, request, junctions, rest) = match &*group.parts {
            [only] => return kernel_of(only).map(|_| Self::Kernel),
            [reply, request, CellPlan::Junctions(junctions), rest @ ..] if !is_clocked => {
                (kernel_of(reply)?, request, junctions, rest)
            }
            _ => return None,
        };
        // A cell's value is at twice its index.
        let is_response = matches!(reply, (Kernel::All | Kernel::Any, q) if is_atom(q))
            && matches!(kernel_of(request), Some((Kernel::Delay, p)) if is_atom(p))
            && matches!(request, CellPlan::Step(_, gates) if gates.opening.0 == 0)
            && matches!(**junctions, [Junction([0, 0, 2] | [2, 2, 0])])
            && match rest {
                [] => true,
                [outer] => kernel_of(outer) == Some((Kernel::All, 4)),
                _ => false,
            };
        is_response.then_some(Self::Response)
    }

    /// The function for `cells`, which were made from a group of this pattern.
    pub(super) fn code<V: Flow>(self, cells: &[Cell<V>]) -> Option<StepCells<V>> {
        match self {
            Self::Kernel => cells[0].step_alone(),
            Self::Response => Some(step_response),
        }
    }
}

/// The kernel that a part runs, and its first operand.
fn kernel_of(part: &CellPlan) -> Option<(Kernel, usize)> {
    let Step {
        op: Op::Run { kernel, inputs, .. },
        ..
    } = part.step()?
    else {
        return None;
    };
    Some((kernel, inputs[0]))
}

fn step_response<V: Flow>(cells: &mut [Cell<V>], now: i64, atoms: &[V]) -> (V, i64) {
    let [reply, Cell::TimedDelay(request), _, rest @ ..] = cells else {
        unreachable!("the cells were made from the parts that matched")
    };
    let at = &mut Moment::new(now, None, false);
    let replied = if let Cell::TimedAny(window) = reply {
        let input = window.read(at, &[], atoms);
        at.run_negated(&mut window.kernel, window.width, input)
    } else if let Cell::TimedAll(window) = reply {
        let input = window.read(at, &[], atoms);
        at.run(&mut window.kernel, window.width, input)
    } else {
        unreachable!("the first part is a window")
    };
    let input = request.read(at, &[], atoms);
    let mut value = at
        .run(&mut request.kernel, request.width, input)
        .or(replied);
    if let [Cell::TimedAll(outer)] = rest {
        value = at.run(&mut outer.kernel, outer.width, [value]);
    }
    (value, at.due())
}
