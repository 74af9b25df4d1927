//! Turns a group of the plan into fewer cells, for a loop that runs them all.
//!
//! Each value is kept beside its negation, so `!` is only a choice of index. `&&`, `||` and
//! unbounded `S` become [`Junction`]s, which run in batches. Kernels read atoms directly, and have
//! their gates built in.

use alloc::{vec, vec::Vec};

use mstlo_spec::plan::{Group, Kernel, Op, Output, Step};

use super::wires::{CellPlan, Gate, Gates, Home, Junction};

/// Twice a node's index, and one more for its negation.
type Edge = usize;

#[derive(Clone, Copy)]
enum Node {
    Atom(usize),
    Step(Step, Gates),
    Junction([Edge; 3]),
}

impl Node {
    fn edges_mut(&mut self) -> Vec<&mut Edge> {
        match self {
            Self::Atom(_) => Vec::new(),
            Self::Step(step, _) => step.op.inputs_mut().collect(),
            Self::Junction(edges) => edges.iter_mut().collect(),
        }
    }
}

/// A fused group. Its cells write their values in turn, each before its negation.
pub(super) struct Fused {
    pub(super) parts: Vec<CellPlan>,
    pub(super) outputs: Vec<Output>,
    pub(super) values: usize,
    pub(super) registers: usize,
    /// For each step of the plan that runs a kernel.
    pub(super) homes: Vec<Home>,
}

/// Unless it `merges`, each step keeps a cell of its own.
pub(super) fn fuse(group: &Group, merges: bool) -> Fused {
    let (mut nodes, mut outputs, kernels) = to_nodes(group, merges);
    read_atoms_directly(&mut nodes, &mut outputs);
    let order = schedule(&nodes, &outputs);
    let mut places = vec![0; nodes.len()];
    (order.iter().enumerate()).for_each(|(place, &node)| places[node] = place);
    let renumber = |edge: &mut Edge| {
        if let Some(place) = places.get(*edge / 2) {
            *edge = 2 * place + *edge % 2;
        }
    };
    outputs.iter_mut().for_each(|it| renumber(&mut it.op));
    let mut nodes: Vec<Node> = order.iter().map(|&node| nodes[node]).collect();
    (nodes.iter_mut().flat_map(Node::edges_mut)).for_each(renumber);
    let reads_itself = |&(place, node): &(usize, &Node)| matches!(node, Node::Junction(edges) if edges.contains(&(2 * place)));
    let batches = nodes.chunk_by(|a, b| {
        matches!(
            (a, b),
            (Node::Atom(_), Node::Atom(_)) | (Node::Junction(_), Node::Junction(_))
        )
    });
    let mut homes = Vec::new();
    for (cell, batch) in batches.clone().enumerate() {
        for node in batch {
            homes.push(match node {
                Node::Step(..) => Home::Cell(cell),
                Node::Atom(_) | Node::Junction(_) => Home::Value(2 * homes.len()),
            });
        }
    }
    Fused {
        homes: kernels.iter().map(|&node| homes[places[node]]).collect(),
        parts: batches.map(to_part).collect(),
        outputs,
        values: 2 * nodes.len(),
        registers: nodes.iter().enumerate().filter(reads_itself).count(),
    }
}

fn to_part(batch: &[Node]) -> CellPlan {
    let (mut atoms, mut junctions) = (Vec::new(), Vec::new());
    for &node in batch {
        match node {
            Node::Step(step, gates) => return CellPlan::Step(step, gates),
            Node::Atom(atom) => atoms.push(atom),
            Node::Junction(edges) => junctions.push(Junction(edges)),
        }
    }
    if atoms.is_empty() {
        CellPlan::Junctions(junctions.into())
    } else {
        CellPlan::Atoms(atoms.into())
    }
}

/// With the node of each step that runs a kernel.
fn to_nodes(group: &Group, merges: bool) -> (Vec<Node>, Vec<Output>, Vec<usize>) {
    // A gate needs a cell of its own only where something other than a kernel's cell reads it.
    let (mut needs_cell, mut readers) =
        (vec![false; group.steps.len()], vec![0; group.steps.len()]);
    let has_gates = |op| matches!(op, Op::Run { kernel, .. } if kernel != Kernel::Since);
    let inputs = |step: &Step| {
        let has_gates = has_gates(step.op);
        step.op.inputs().map(move |op| (op, has_gates))
    };
    let outputs = group.outputs.iter().map(|output| (output.op, false));
    for (op, has_gates) in group.steps.iter().flat_map(inputs).chain(outputs) {
        needs_cell[op] |= !has_gates;
        readers[op] += 1;
    }
    let is_delay = |op: usize| {
        matches!(
            group.steps[op].op,
            Op::Run {
                kernel: Kernel::Delay,
                ..
            }
        )
    };

    let mut nodes = Vec::new();
    let mut wires: Vec<(Edge, Gate)> = Vec::new();
    for (step, needs_cell) in group.steps.iter().copied().zip(needs_cell) {
        let (own, edge) = (2 * nodes.len(), |op: usize| wires[op].0);
        let own_cell = |mut step: Step| {
            let mut gates = Gates::default();
            for (input, gate) in step.op.inputs_mut().zip(&mut gates.operands) {
                (*input, *gate) = wires[*input];
            }
            (Some(Node::Step(step, gates)), (own, None))
        };
        let (node, wire) = match step.op {
            Op::Atom(atom) => (Some(Node::Atom(atom)), (own, None)),
            _ if !merges => own_cell(step),
            Op::Before { input, start, fill } if is_delay(input) && readers[input] == 1 => {
                if let Node::Step(_, gates) = &mut nodes[edge(input) / 2] {
                    gates.opening = (start, fill);
                }
                (None, wires[input])
            }
            Op::Not(p) => (None, (edge(p) ^ 1, None)),
            Op::After { input, lag, fill } if !needs_cell => {
                (None, (edge(input), Some((lag, fill))))
            }
            Op::Or(p, q) => (Some(either(&nodes, edge(p), edge(q))), (own, None)),
            Op::And(p, q) => {
                let negation = either(&nodes, edge(p) ^ 1, edge(q) ^ 1);
                (Some(negation), (own ^ 1, None))
            }
            Op::Run {
                kernel: Kernel::Since,
                inputs: [p, q],
                ..
            } => match group.steps[p].op {
                Op::True => (Some(either(&nodes, edge(q), own)), (own, None)),
                _ => (Some(Node::Junction([edge(p), own, edge(q)])), (own, None)),
            },
            Op::True | Op::Before { .. } | Op::After { .. } | Op::Run { .. } => own_cell(step),
        };
        nodes.extend(node);
        wires.push(wire);
    }
    let mut outputs = group.outputs.clone();
    outputs.iter_mut().for_each(|it| it.op = wires[it.op].0);
    let steps = group.steps.iter().zip(wires);
    let kernels = steps.filter(|(step, _)| matches!(step.op, Op::Run { .. }));
    (
        nodes,
        outputs,
        kernels.map(|(_, wire)| wire.0 / 2).collect(),
    )
}

/// `p || q`. If one of them is the `&&` of two values, it reads those instead.
fn either(nodes: &[Node], p: Edge, q: Edge) -> Node {
    let absorbing = |both: Edge, other: Edge| match nodes.get(both / 2) {
        Some(&Node::Junction([a, b, c])) if both % 2 == 1 && a == b => Some([a ^ 1, c ^ 1, other]),
        _ => None,
    };
    Node::Junction(absorbing(p, q).or(absorbing(q, p)).unwrap_or([p, p, q]))
}

/// Leaves a cell only to the atoms that a junction reads, or that are negated.
fn read_atoms_directly(nodes: &mut [Node], outputs: &mut [Output]) {
    let mut sources: Vec<Edge> = (0..2 * nodes.len()).collect();
    for (index, node) in nodes.iter().enumerate() {
        match *node {
            Node::Atom(atom) => sources[2 * index] = !atom,
            Node::Junction(edges) => edges.iter().for_each(|edge| sources[edge & !1] = edge & !1),
            Node::Step(..) => {}
        }
    }
    let steps = nodes.iter_mut().filter(|it| matches!(it, Node::Step(..)));
    let outputs = outputs.iter_mut().map(|output| &mut output.op);
    (steps.flat_map(Node::edges_mut).chain(outputs)).for_each(|edge| *edge = sources[*edge]);
}

/// The nodes that an output needs, operands first, with junctions in as few batches as can be.
fn schedule(nodes: &[Node], outputs: &[Output]) -> Vec<usize> {
    let operands = |index: usize| {
        let mut node = nodes[index];
        let operands = node.edges_mut().into_iter().map(|edge| *edge / 2);
        operands.filter(|&p| p < index).collect::<Vec<_>>()
    };
    let mut is_needed = vec![false; nodes.len()];
    let roots = outputs.iter().map(|output| output.op / 2);
    (roots.filter(|&root| root < nodes.len())).for_each(|root| is_needed[root] = true);
    for index in (0..nodes.len()).rev() {
        if is_needed[index] {
            (operands(index).into_iter()).for_each(|p| is_needed[p] = true);
        }
    }
    // Junctions run in the odd phases, and the others in the even ones. Within a phase, those of one
    // depth do not wait for each other.
    let mut ranks: Vec<(usize, usize)> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let (ready, depth) = operands(index)
            .into_iter()
            .map(|p| ranks[p])
            .max()
            .unwrap_or_default();
        let phase = match node {
            Node::Junction(_) => ready | 1,
            _ => ready.next_multiple_of(2),
        };
        let is_first = phase > ready || matches!(node, Node::Atom(_));
        ranks.push((phase, if is_first { 0 } else { depth + 1 }));
    }
    let mut order: Vec<usize> = (0..nodes.len()).filter(|&node| is_needed[node]).collect();
    order.sort_by_key(|&node| ranks[node]);
    order
}
