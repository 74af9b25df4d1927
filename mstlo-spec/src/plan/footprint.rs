//! How much memory a plan reserves, and the limit on it.

use std::fmt;

use super::{Capacity, Kernel, Op, Pipeline, Plan, Queue};
use crate::dag::{Dag, NodeId, PastOp, Term, Timing};

/// Clocked windows count ticks in 32 bits, to halve their entries in single precision.
const WIDEST_CLOCKED: usize = 1 << 31;

/// Which state a semantics keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Footprint {
    /// Delayed Boolean: the least.
    Boolean,
    /// Delayed robustness.
    Robustness,
    /// Eager Boolean.
    Eager,
    /// RoSI: the robustness pipeline, and a copy for each end of the open intervals.
    Intervals,
}

/// A spec whose windows need more memory than the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge {
    /// The property with the largest window.
    pub property: usize,
    /// About how many bytes the spec needs.
    pub bytes: usize,
    /// The limit, in bytes.
    pub limit: usize,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bytes, limit, .. } = *self;
        if bytes <= limit {
            return write!(
                f,
                "the state is too large: a clocked window may hold at most {WIDEST_CLOCKED} ticks"
            );
        }
        write!(
            f,
            "the state is too large: the windows need {bytes} bytes, and the limit is {limit}"
        )
    }
}

impl std::error::Error for TooLarge {}

impl Plan {
    /// About how many bytes the windows reserve. Growable windows reserve none.
    pub fn state_bytes(&self, dag: &Dag, footprint: Footprint) -> usize {
        let parts = self.parts(dag, footprint);
        parts.iter().fold(0, |sum, part| sum.saturating_add(part.1))
    }

    /// [`Self::state_bytes`] for a generated `Monitor`, which keeps no times of clocked rows.
    pub fn monitor_bytes(&self, dag: &Dag, footprint: Footprint) -> usize {
        let stamps = match dag.timing {
            Timing::Clocked { .. } => self.rows.saturating_mul(8),
            Timing::Timed { .. } => 0,
        };
        self.state_bytes(dag, footprint).saturating_sub(stamps)
    }

    /// Checks the reserved state against `limit` bytes.
    pub fn check_size(&self, dag: &Dag, kind: Footprint, limit: usize) -> Result<(), TooLarge> {
        let bytes = self.state_bytes(dag, kind);
        let clocked = matches!(dag.timing, Timing::Clocked { .. });
        let mut steps = self.delayed.groups.iter().flat_map(|group| &group.steps);
        let culprit = if bytes > limit {
            let largest = self.parts(dag, kind).into_iter().max_by_key(|part| part.1);
            largest.map(|(node, _)| node)
        } else {
            let too_wide = steps.find(|step| clocked && step.capacity > WIDEST_CLOCKED);
            too_wide.map(|step| step.node)
        };
        culprit.map_or(Ok(()), |node| {
            Err(TooLarge {
                property: first_user(dag, node),
                bytes,
                limit,
            })
        })
    }

    /// The bytes reserved for each node.
    fn parts(&self, dag: &Dag, footprint: Footprint) -> Vec<(NodeId, usize)> {
        let number = if dag.single_precision { 4 } else { 8 };
        let mut parts = match footprint {
            Footprint::Boolean => pipeline_parts(&self.delayed, dag, None, 1),
            Footprint::Robustness => pipeline_parts(&self.delayed, dag, Some(number), 1),
            Footprint::Intervals => pipeline_parts(&self.delayed, dag, Some(number), 3),
            Footprint::Eager => pipeline_parts(&self.leaves, dag, None, 1),
        };
        if footprint == Footprint::Eager {
            parts.extend(self.eager.deciders.iter().map(|decider| {
                let bytes = |room: Capacity, each: usize| room.unwrap_or(0).saturating_mul(each);
                let queue = match decider.queue {
                    Some(Queue::Bits(words)) => bytes(Some(words), 4),
                    Some(Queue::Spans(spans)) => bytes(spans, 16),
                    None => 0,
                };
                let sets = bytes(decider.spans, 32 * decider.rule.sets());
                let runs = bytes(decider.runs, 24);
                (
                    decider.node,
                    sets.saturating_add(runs).saturating_add(queue),
                )
            }));
        }
        parts.extend(past_parts(dag, number));
        let longest = dag.properties.iter().max_by_key(|p| p.horizon);
        parts.extend(longest.map(|property| (property.root, self.rows.saturating_mul(8))));
        parts
    }
}

/// The bytes of each function of the past, with a predicate that reads it.
fn past_parts(dag: &Dag, number: usize) -> Vec<(NodeId, usize)> {
    use PastOp::{Ago, Count, Duration, Events, Integral, Max, Mean, Min};
    let readers = dag.term_readers();
    let parts = dag
        .past_functions()
        .zip(dag.past_capacities())
        .map(|(function, capacity)| {
            let bits = match (dag.timing, dag.terms[function.term]) {
                (Timing::Clocked { .. }, Term::Past(Duration | Count | Events, ..)) => 1,
                (Timing::Clocked { .. }, Term::Past(Mean | Integral, ..)) => 16 * number,
                (Timing::Clocked { .. }, _) => 8 * number,
                (Timing::Timed { .. }, Term::Past(Events, ..)) => 64,
                (Timing::Timed { .. }, Term::Past(Ago, ..)) => 128,
                (Timing::Timed { .. }, Term::Past(Min | Max, ..)) => 64 + 16 * number,
                (Timing::Timed { .. }, Term::Past(Mean | Integral, ..)) => 128 + 16 * number,
                (Timing::Timed { .. }, _) => 192,
            };
            (
                readers[function.term],
                capacity.saturating_mul(bits).div_ceil(8),
            )
        });
    parts.collect()
}

/// `number` is the size of a robustness, or `None` for Booleans.
fn pipeline_parts(
    pipeline: &Pipeline,
    dag: &Dag,
    number: Option<usize>,
    copies: usize,
) -> Vec<(NodeId, usize)> {
    let clocked = matches!(dag.timing, Timing::Clocked { .. });
    let entry_bits = |kernel| match (kernel, number) {
        (Kernel::All | Kernel::Any, None) => 0,
        (_, None) if clocked => 1,
        (Kernel::Until, Some(8)) if !clocked => 192,
        _ if !clocked => 128,
        (Kernel::Delay, Some(bytes)) => 8 * bytes,
        (Kernel::All | Kernel::Any, Some(bytes)) if dag.realtime => 8 * bytes,
        (_, bytes) => 16 * bytes.unwrap_or(0),
    };
    let steps = pipeline.groups.iter().flat_map(|group| &group.steps);
    let parts = steps.filter_map(|step| match step.op {
        Op::Run { kernel, .. } => {
            let bits = step.capacity.saturating_mul(entry_bits(kernel) * copies);
            Some((step.node, bits.div_ceil(8)))
        }
        _ => None,
    });
    parts.collect()
}

fn first_user(dag: &Dag, node: NodeId) -> usize {
    let mut uses = vec![false; dag.nodes.len()];
    uses[node] = true;
    for later in node + 1..dag.nodes.len() {
        uses[later] = dag.nodes[later].operands().any(|operand| uses[operand]);
    }
    let user = dag.properties.iter().position(|p| uses[p.root]);
    user.unwrap_or(0)
}
