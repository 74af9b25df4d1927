//! The order in which a DAG's terms and nodes are computed, and when their memory is free again.

use alloc::{vec, vec::Vec};

use mstlo_spec::dag::{Dag, Named, Node, Reach, Term, TermId};

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub computes: Named,
    /// The values that nothing reads after this.
    pub frees: Vec<Named>,
    /// The arrays of the result that take this value: indices among its formulas, or its numbers.
    pub outputs: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub instructions: Vec<Instruction>,
    /// The reach of all properties together.
    pub reach: Reach,
    /// The horizon of each formula of the result.
    pub horizons: Vec<Option<i64>>,
    /// How many numbers the result has.
    pub numbers: usize,
    /// The functions of the past, which are kept until their tile has been checked.
    pub past: Vec<TermId>,
    /// [`Dag::look_back`]
    pub look_back: Vec<i64>,
    /// Whether a signal can be NaN, though no predicate is.
    pub can_hide_nan: bool,
}

impl Schedule {
    /// A schedule whose result has the `wanted` formulas in order, and so the numbers.
    pub fn new(dag: &Dag, wanted: impl Iterator<Item = Named>) -> Self {
        let order = ordered(dag);
        let slot = |value| match value {
            Named::Number(term) => term,
            Named::Formula(node) => dag.terms.len() + node,
        };
        let mut position = vec![0; dag.terms.len() + dag.nodes.len()];
        let mut last_use = position.clone();
        let mut instructions = Vec::with_capacity(order.len());
        for (index, &value) in order.iter().enumerate() {
            position[slot(value)] = index;
            for used in operands(dag, value).chain([value]) {
                last_use[slot(used)] = index;
            }
            instructions.push(Instruction {
                computes: value,
                frees: Vec::new(),
                outputs: Vec::new(),
            });
        }
        let past: Vec<TermId> = dag.past_functions().map(|function| function.term).collect();
        let is_past =
            |value| matches!(value, Named::Number(term) if past.binary_search(&term).is_ok());
        for &value in order.iter().filter(|&&value| !is_past(value)) {
            instructions[last_use[slot(value)]].frees.push(value);
        }

        let reaches = dag.reaches();
        let (mut horizons, mut numbers) = (Vec::new(), 0);
        for value in wanted {
            let outputs = &mut instructions[position[slot(value)]].outputs;
            match value {
                Named::Formula(node) => {
                    outputs.push(horizons.len());
                    horizons.push(reaches[node].horizon());
                }
                Named::Number(_) => {
                    outputs.push(numbers);
                    numbers += 1;
                }
            }
        }
        Self {
            instructions,
            reach: reaches.into_iter().fold(Reach::default(), Reach::union),
            horizons,
            numbers,
            past,
            look_back: dag.look_back(),
            can_hide_nan: dag.guards().can_hide_nan,
        }
    }
}

/// The nodes in order, each term just before its first reader, so that few are alive at once.
fn ordered(dag: &Dag) -> Vec<Named> {
    let mut order = Vec::with_capacity(dag.terms.len() + dag.nodes.len());
    let mut done = vec![false; dag.terms.len()];
    let mut stack = Vec::new();
    // The operands of derived signals have no reader, but may be asked for.
    let terms = (0..dag.terms.len()).map(Named::Number);
    for root in (0..dag.nodes.len()).map(Named::Formula).chain(terms) {
        if matches!(root, Named::Number(term) if done[term]) {
            continue;
        }
        stack.push(root);
        while let Some(&value) = stack.last() {
            let is_waiting = |&operand: &Named| matches!(operand, Named::Number(t) if !done[t]);
            if let Some(operand) = operands(dag, value).find(is_waiting) {
                stack.push(operand);
                continue;
            }
            if let Named::Number(term) = value {
                done[term] = true;
            }
            order.extend(stack.pop());
        }
    }
    order
}

fn operands(dag: &Dag, value: Named) -> impl Iterator<Item = Named> {
    let (term, node) = match value {
        Named::Number(term) => (Some(dag.terms[term]), None),
        Named::Formula(node) => (None, Some(dag.nodes[node])),
    };
    let terms = term
        .into_iter()
        .flat_map(Term::operands)
        .chain(node.into_iter().flat_map(Node::terms));
    let nodes = node.into_iter().flat_map(Node::operands);
    terms.map(Named::Number).chain(nodes.map(Named::Formula))
}
