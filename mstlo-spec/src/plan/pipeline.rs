//! Straight-line steps that turn atoms into delayed values.
//!
//! All steps run on one clock. A formula with horizon `h` has *lag* `h`: at moment `now` it yields
//! its value for tick `now - h`. So every window looks back from `now`, whichever way its operator
//! looks, and operands with different lags are lined up by delays.

use std::collections::HashMap;

use super::{
    Class, Group, Kernel, Op, OpId, Output, Pipeline, Step,
    changes::{Rate, moments_of, rate_of},
    slots,
};
use crate::dag::{Bounds, Dag, MomentCount, Node, NodeId, Timing};

/// The pipeline of all properties, and how far it must run past the frontier to settle them.
pub(super) fn delayed(dag: &Dag, classes: &[Class], atoms: &[NodeId]) -> (Pipeline, i64) {
    let roots = dag.properties.iter().map(|property| property.root);
    let (pipeline, built) = build(dag, classes, atoms, Class::Endless, roots.collect());
    let drain = built.iter().map(|output| output.lag).max();
    (pipeline, drain.unwrap_or(0))
}

/// What is known of an output's timing.
pub(super) struct Pace {
    pub(super) lag: i64,
    /// Known under `min_gap` only.
    pub(super) rate: Option<Rate>,
}

/// Builds the nodes up to `class`. Output `i` is the value of `outputs[i]`.
pub(super) fn build(
    dag: &Dag,
    classes: &[Class],
    atoms: &[NodeId],
    class: Class,
    outputs: Vec<NodeId>,
) -> (Pipeline, Vec<Pace>) {
    let stateful = |node: NodeId| classes[node] > Class::Stateless && classes[node] <= class;
    let (group_of, groups) = find_groups(dag, stateful, &outputs);
    let moments = moments_of(dag, atoms);
    let mut builders: Vec<Builder> = (0..groups)
        .map(|_| Builder::new(dag.timing, &moments))
        .collect();
    let mut built: Vec<Option<Lagged>> = vec![None; dag.nodes.len()];
    let value_of = |builder: &mut Builder, built: &[Option<Lagged>], node: NodeId| {
        built[node].unwrap_or_else(|| {
            let atom = atoms.binary_search(&node).expect("operands come first");
            builder.at_lag(Op::Atom(atom), 0)
        })
    };
    for node in (0..dag.nodes.len()).filter(|&node| stateful(node)) {
        let builder = &mut builders[group_of[node]];
        builder.node = node;
        let formula = dag.nodes[node];
        let connects_endless = classes[node] == Class::Endless && formula.bounds().is_none();
        let mut operands = Vec::new();
        for operand in formula.operands() {
            let mut value = value_of(builder, &built, operand);
            if connects_endless && classes[operand] != Class::Endless {
                value.op = builder.run(Kernel::Latch, value.lag, [value.op; 2]);
            }
            operands.push(value);
        }
        let (p, q) = (operands[0], operands[operands.len() - 1]);
        built[node] = Some(match classes[node] {
            Class::Endless => builder.endless(formula, p, q),
            _ => builder.bounded(formula, p, q),
        });
    }
    let mut paces = Vec::new();
    for (target, node) in outputs.into_iter().enumerate() {
        let builder = &mut builders[group_of[node]];
        let Lagged { op, lag } = value_of(builder, &built, node);
        builder.group.outputs.push(Output { target, op });
        let rate = builder.rates.get(op).cloned();
        paces.push(Pace { lag, rate });
    }
    let groups = builders.into_iter().map(Builder::finish).collect();
    (Pipeline { groups }, paces)
}

/// Numbers the connected parts of the stateful nodes. Stateless outputs share one group.
fn find_groups(
    dag: &Dag,
    stateful: impl Fn(NodeId) -> bool,
    outputs: &[NodeId],
) -> (Vec<usize>, usize) {
    let count = dag.nodes.len();
    if matches!(dag.timing, Timing::Clocked { .. }) {
        return (vec![0; count], 1);
    }
    // Union-find, in which a node's leader is never before it.
    let mut leader: Vec<NodeId> = (0..=count).collect();
    let find = |leader: &mut [NodeId], mut node: NodeId| {
        while leader[node] != node {
            leader[node] = leader[leader[node]];
            node = leader[node];
        }
        node
    };
    for node in 0..count {
        if !stateful(node) {
            leader[node] = count;
            continue;
        }
        for operand in dag.nodes[node].operands().filter(|&p| stateful(p)) {
            let root = find(&mut leader, operand);
            leader[root] = node;
        }
    }
    let mut numbers: HashMap<NodeId, usize> = HashMap::new();
    let mut group_of = vec![0; count];
    let members = (0..count).filter(|&node| stateful(node));
    for node in outputs.iter().copied().chain(members) {
        let next = numbers.len();
        group_of[node] = *numbers.entry(find(&mut leader, node)).or_insert(next);
    }
    (group_of, numbers.len())
}

/// A step, and how many ticks its value is behind the present.
#[derive(Clone, Copy)]
struct Lagged {
    op: OpId,
    lag: i64,
}

struct Builder<'a> {
    timing: Timing,
    /// By atom, under `min_gap`.
    moments: &'a [MomentCount],
    group: Group,
    known: HashMap<Op, OpId>,
    rates: Vec<Rate>,
    /// The node being built.
    node: NodeId,
}

impl<'a> Builder<'a> {
    fn new(timing: Timing, moments: &'a [MomentCount]) -> Self {
        Self {
            timing,
            moments,
            group: Group::default(),
            known: HashMap::new(),
            rates: Vec::new(),
            node: 0,
        }
    }

    fn bounded(&mut self, formula: Node, p: Lagged, q: Lagged) -> Lagged {
        match formula {
            Node::Not(_) => self.at_lag(Op::Not(p.op), p.lag),
            Node::And(..) => self.connect(Op::And, p, q),
            Node::Or(..) => self.connect(Op::Or, p, q),
            Node::Globally(bounds, _) => self.ahead(Kernel::All, bounds, p),
            Node::Eventually(bounds, _) => self.ahead(Kernel::Any, bounds, p),
            Node::Historically(bounds, _) => self.behind(Kernel::All, bounds, p),
            Node::Once(bounds, _) => self.behind(Kernel::Any, bounds, p),
            Node::Until(bounds, ..) => self.until(bounds, p, q),
            Node::Since(bounds, ..) => self.since(bounds, p, q),
            Node::Const(_) | Node::Compare(..) | Node::Flag(_) => unreachable!("an atom"),
        }
    }

    /// The value for the first row, so far. Its lag is how long it takes to settle.
    fn endless(&mut self, formula: Node, p: Lagged, q: Lagged) -> Lagged {
        let lag = p.lag.max(q.lag);
        let start = formula.bounds().map_or(0, |bounds| bounds.start);
        let op = match formula {
            Node::Not(_) => return self.at_lag(Op::Not(p.op), lag),
            Node::And(..) => return self.at_lag(Op::And(p.op, q.op), lag),
            Node::Or(..) => return self.at_lag(Op::Or(p.op, q.op), lag),
            Node::Until(..) => {
                let (p, q) = self.line_up(p, q);
                let (p, q) = (self.after(p, true), self.after(q, false));
                let inputs = [
                    self.before(p, lag, true),
                    self.before(q, lag + start, false),
                ];
                self.run(Kernel::FirstUntil, 0, inputs)
            }
            Node::Const(_) | Node::Compare(..) | Node::Flag(_) => unreachable!("an atom"),
            Node::Historically(..) | Node::Once(..) | Node::Since(..) => {
                unreachable!("the checks leave nothing unbounded inside it")
            }
            Node::Globally(..) | Node::Eventually(..) => {
                let all = matches!(formula, Node::Globally(..));
                let cut = self.after(p, all);
                let input = self.before(cut, lag + start, all);
                self.window(if all { Kernel::All } else { Kernel::Any }, None, input)
            }
        };
        let lag = lag + start + 1;
        Lagged { op, lag }
    }

    fn ahead(&mut self, kernel: Kernel, bounds: Bounds, p: Lagged) -> Lagged {
        let input = self.after(p, kernel == Kernel::All);
        let op = self.window(kernel, bounds.width(), input);
        let lag = p.lag + bounds.end.expect("a bounded operator");
        Lagged { op, lag }
    }

    fn behind(&mut self, kernel: Kernel, bounds: Bounds, p: Lagged) -> Lagged {
        let fill = kernel == Kernel::All;
        let input = self.before(p.op, p.lag, fill);
        let window = self.window(kernel, bounds.width(), input);
        let op = match bounds.start {
            0 => window,
            start => {
                let delayed = self.run(Kernel::Delay, start, [window; 2]);
                self.before(delayed, p.lag + start, fill)
            }
        };
        Lagged { op, lag: p.lag }
    }

    fn until(&mut self, bounds: Bounds, p: Lagged, q: Lagged) -> Lagged {
        let width = bounds.width().expect("a bounded operator");
        let (carrier, goal) = self.line_up(p, q);
        let inputs = [self.after(carrier, true), self.after(goal, false)];
        let op = match width {
            0 => goal.op,
            _ => self.run(Kernel::Until, width, inputs),
        };
        let lag = goal.lag + width;
        self.start_late(Self::ahead, bounds, p, Lagged { op, lag })
    }

    /// `p S[0, w] q` is `O[0, w] q && p S q`.
    fn since(&mut self, bounds: Bounds, p: Lagged, q: Lagged) -> Lagged {
        let (carrier, goal) = self.line_up(p, q);
        let lag = goal.lag;
        let goal = self.before(goal.op, lag, false);
        let mut op = self.run(Kernel::Since, 0, [carrier.op, goal]);
        if let Some(width) = bounds.width() {
            let recent = self.window(Kernel::Any, Some(width), goal);
            op = self.add(Op::And(recent, op));
        }
        self.start_late(Self::behind, bounds, p, Lagged { op, lag })
    }

    /// An until or a since, given the same one with its window moved to the present.
    fn start_late(
        &mut self,
        window: fn(&mut Self, Kernel, Bounds, Lagged) -> Lagged,
        bounds: Bounds,
        p: Lagged,
        from_now: Lagged,
    ) -> Lagged {
        let Some((lead_in, jump)) = bounds.split_start() else {
            return from_now;
        };
        let held = window(self, Kernel::All, lead_in, p);
        let reached = window(self, Kernel::Any, jump, from_now);
        self.connect(Op::And, held, reached)
    }

    fn window(&mut self, kernel: Kernel, width: Option<i64>, input: OpId) -> OpId {
        match width {
            Some(0) => input,
            Some(width) => self.run(kernel, width, [input; 2]),
            None if kernel == Kernel::Any => {
                let always = self.add(Op::True);
                self.run(Kernel::Since, 0, [always, input])
            }
            None => {
                let failed = self.add(Op::Not(input));
                let ever_failed = self.window(Kernel::Any, None, failed);
                self.add(Op::Not(ever_failed))
            }
        }
    }

    fn connect(&mut self, op: fn(OpId, OpId) -> Op, p: Lagged, q: Lagged) -> Lagged {
        let (p, q) = self.line_up(p, q);
        self.at_lag(op(p.op, q.op), p.lag)
    }

    fn line_up(&mut self, p: Lagged, q: Lagged) -> (Lagged, Lagged) {
        let lag = p.lag.max(q.lag);
        let mut delay = |value: Lagged| match lag - value.lag {
            0 => value,
            width => {
                let op = self.run(Kernel::Delay, width, [value.op; 2]);
                Lagged { op, lag }
            }
        };
        (delay(p), delay(q))
    }

    fn before(&mut self, input: OpId, start: i64, fill: bool) -> OpId {
        match start {
            0 => input,
            _ => self.add(Op::Before { input, start, fill }),
        }
    }

    fn after(&mut self, Lagged { op: input, lag }: Lagged, fill: bool) -> OpId {
        self.add(Op::After { input, lag, fill })
    }

    fn run(&mut self, kernel: Kernel, width: i64, inputs: [OpId; 2]) -> OpId {
        self.add(Op::Run {
            kernel,
            width,
            inputs,
        })
    }

    fn at_lag(&mut self, op: Op, lag: i64) -> Lagged {
        let op = self.add(op);
        Lagged { op, lag }
    }

    fn add(&mut self, op: Op) -> OpId {
        if let Some(&known) = self.known.get(&op) {
            return known;
        }
        let entries = match (self.timing, op) {
            (Timing::Timed { min_gap: Some(gap) }, _) => {
                let (rate, entries) = rate_of(op, &self.rates, self.moments, gap);
                self.rates.push(rate);
                entries
            }
            (Timing::Clocked { .. }, Op::Run { kernel, width, .. }) if kernel.has_storage() => {
                width
            }
            _ => 0,
        };
        let id = self.group.steps.len();
        let (node, capacity) = (self.node, slots(entries));
        self.group.steps.push(Step { op, node, capacity });
        self.known.insert(op, id);
        id
    }

    /// Drops the steps that no output needs, such as the left side of `p U[0, 0] q`.
    fn finish(self) -> Group {
        let Group { steps, mut outputs } = self.group;
        let mut needed = vec![false; steps.len()];
        outputs.iter().for_each(|output| needed[output.op] = true);
        for (id, step) in steps.iter().enumerate().rev() {
            if needed[id] {
                step.op.inputs().for_each(|p| needed[p] = true);
            }
        }
        let mut new_id = vec![0; steps.len()];
        let mut kept = Vec::new();
        for (id, mut step) in steps.into_iter().enumerate().filter(|(id, _)| needed[*id]) {
            step.op.inputs_mut().for_each(|p| *p = new_id[*p]);
            new_id[id] = kept.len();
            kept.push(step);
        }
        outputs.iter_mut().for_each(|out| out.op = new_id[out.op]);
        Group {
            steps: kept,
            outputs,
        }
    }
}
