//! Parts of a DAG as short text, for messages and reports.

use crate::{
    Window,
    ast::{
        Connective, ExprId, Lookback, Op, Past, Prefix, Shorthand, Temporal, Temporal2,
        print::{Expressions, Extent, print},
    },
    dag::{
        BinaryOp, Bounds, Comparison, Dag, Half, Node, NodeId, PastOp, SignalKind, Term, TermId,
        UnaryOp,
    },
    text::{duration, names::Written},
};

const EXTENT: Extent = Extent {
    bytes: 200,
    depth: 24,
};

/// An operator and its operands.
type Expression = (Op, Vec<ExprId>);

/// A longer array is not recognised in a sum or the like, because that takes a step an element.
const LONGEST_ARRAY: usize = 1024;

impl Dag {
    /// A node as a formula of at most about 200 bytes, with `…` for what is left out.
    pub fn describe(&self, node: NodeId) -> String {
        print(self, self.terms.len() + node, EXTENT)
    }

    /// A number expression, likewise.
    pub fn describe_term(&self, term: TermId) -> String {
        print(self, term, EXTENT)
    }

    /// Some ticks, in nanoseconds.
    pub fn nanos(&self, ticks: i64) -> i64 {
        ticks.saturating_mul(self.timing.tick())
    }

    fn window_of(&self, bounds: Bounds) -> Window {
        let (start, end) = (
            self.nanos(bounds.start),
            bounds.end.map(|it| self.nanos(it)),
        );
        Window { start, end }
    }

    fn signal_op(&self, signal: usize) -> Op {
        let signal = &self.signals[signal];
        match signal.is_derived {
            // Spaces at its end only keep its name apart from another's.
            true => Op::Verbatim(signal.name.trim_end().into()),
            false => Op::Name(signal.name.as_str().into()),
        }
    }

    fn constant_op(&self, value: f64) -> Op {
        // The shortest digits that name the `f32`, not those of its exact value.
        let short = self
            .single_precision
            .then(|| (value as f32).to_string().parse().ok());
        Op::number(short.flatten().unwrap_or(value))
    }

    /// The id of a part of a term's text that is no term itself. Each term can have two.
    fn extra(&self, term: TermId, slot: usize) -> ExprId {
        self.terms.len() + self.nodes.len() + 2 * term + slot
    }

    fn extra_expression(&self, term: TermId, slot: usize) -> Expression {
        let op = match self.terms[term] {
            Term::Since(_, _, p) => return (Op::Since, vec![p]),
            Term::If(..) => match self.point(term, slot == 1) {
                Some(point) => return (Op::Shorthand(Shorthand::Pair), point.into()),
                None => None,
            },
            Term::Sampled(signal) | Term::Age(signal) => Some(self.signal_op(signal)),
            Term::Binary(BinaryOp::Add, ..) => {
                self.halves(term).and_then(|it| self.joined(it[slot]))
            }
            _ => self.label(term, slot),
        };
        (op.unwrap_or(Op::Invalid), Vec::new())
    }

    /// The name of the constant that side `side` of the condition `test` is, if it is a state, a
    /// Boolean or a text.
    fn label(&self, test: TermId, side: usize) -> Option<Op> {
        let sides: Vec<TermId> = self.terms[test].operands().collect();
        let Term::Const(code) = self.terms[sides[side]] else {
            return None;
        };
        let kind = &self.signals[self.origin(sides[1 - side]).signal()?].kind;
        let label = kind.label(code)?.into();
        Some(match kind {
            SignalKind::Text(_) => Op::Text(label),
            SignalKind::Bool => Op::Verbatim(label),
            _ => Op::Name(label),
        })
    }

    /// The term whose values `id` has, through `previous`, `ago` and `held`.
    fn origin(&self, mut id: TermId) -> Term {
        loop {
            id = match self.terms[id] {
                Term::Past(PastOp::Previous | PastOp::Ago, x, _)
                | Term::Since(PastOp::Ago, x, _) => x,
                Term::If(_, x, _) if self.with_first(id).is_some() => x,
                Term::Age(_) | Term::Sampled(_) => return Term::Const(0.0),
                other => return other,
            }
        }
    }

    /// `previous(x, first)` or `held(x, p, first)`, if that is what `id` was lowered from.
    fn with_first(&self, id: TermId) -> Option<Expression> {
        let Term::If(has_one, value, first) = self.terms[id] else {
            return None;
        };
        let (past, operands) = match (self.terms[has_one], self.terms[value]) {
            (Term::Past(PastOp::HasPrevious, ..), Term::Past(PastOp::Previous, x, _)) => {
                (Past::Previous, vec![x, first])
            }
            (Term::Since(PastOp::Max, q, _), Term::Since(PastOp::Ago, x, p)) if p == q => {
                (Past::Held, vec![x, p, first])
            }
            _ => return None,
        };
        Some((Op::Past(past, Lookback::None), operands))
    }

    /// The number, the constant and the two branches of `if(x < constant, below, above)`.
    fn branch(&self, id: TermId) -> Option<[TermId; 4]> {
        let Term::If(test, below, above) = self.terms[id] else {
            return None;
        };
        let [x, key] = self.sides_of(test, BinaryOp::Holds(Comparison::Lt))?;
        matches!(self.terms[key], Term::Const(_)).then_some([x, key, below, above])
    }

    /// The two numbers of the point of a `lookup` at which it has the branch `id`.
    fn point(&self, id: TermId, is_last: bool) -> Option<[TermId; 2]> {
        let [x, key, _, mut piece] = self.branch(id)?;
        while let Some([.., below, _]) = self.branch(piece).filter(|it| it[0] == x) {
            piece = below;
        }
        match is_last {
            true => Some([key, piece]),
            false => Some([key, self.sides_of(piece, BinaryOp::Add)?[0]]),
        }
    }

    /// `lookup(x, points…)`, if `root` has the value that it would.
    fn lookup(&self, root: TermId) -> Option<Expression> {
        let x = self.branch(root)?[0];
        // From left to right, pieces and branches take turns.
        let (mut pieces, mut branches, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
        let mut next = Some(root);
        while let Some(id) = next.filter(|_| pieces.len() < LONGEST_ARRAY) {
            next = match self.branch(id).filter(|it| it[0] == x) {
                Some([.., below, above]) => {
                    waiting.push((id, above));
                    Some(below)
                }
                None => {
                    pieces.push(id);
                    let (branch, above) = waiting.pop().unzip();
                    branches.extend(branch);
                    above
                }
            };
        }
        let is_last = |index: usize| index + 1 == branches.len();
        let points = (0..branches.len()).map(|index| self.point(branches[index], is_last(index)));
        let points: Vec<_> = points.collect::<Option<_>>()?;
        let mut lines = points.windows(2).zip(&pieces[1..]);
        let is_lookup = next.is_none()
            && points.len() > 1
            && pieces[0] == points[0][1]
            && lines.all(|(ends, &piece)| self.is_line(piece, x, ends[0], ends[1]) == Some(true));
        let pairs = (0..branches.len()).map(|it| self.extra(branches[it], is_last(it).into()));
        let operands = [x].into_iter().chain(pairs).collect();
        is_lookup.then_some((Op::Shorthand(Shorthand::Lookup), operands))
    }

    /// Whether `piece` is `y0 + (x - x0) / (x1 - x0) * (y1 - y0)`.
    fn is_line(
        &self,
        piece: TermId,
        x: TermId,
        [x0, y0]: [TermId; 2],
        [x1, y1]: [TermId; 2],
    ) -> Option<bool> {
        let [share, rise] =
            self.sides_of(self.sides_of(piece, BinaryOp::Add)?[1], BinaryOp::Mul)?;
        let [along, width] = self.sides_of(share, BinaryOp::Div)?;
        let is_difference =
            |id: TermId, a: TermId, b: TermId| match [id, a, b].map(|it| self.terms[it]) {
                [Term::Const(own), Term::Const(a), Term::Const(b)] => own == self.rounded(a - b),
                [own, ..] => own == Term::Binary(BinaryOp::Sub, a, b),
            };
        let is_along = is_difference(along, x, x0) && is_difference(width, x1, x0);
        Some(is_along && is_difference(rise, y1, y0))
    }

    /// The operands of `id`, if it is an `op`.
    fn sides_of(&self, id: TermId, op: BinaryOp) -> Option<[TermId; 2]> {
        match self.terms[id] {
            Term::Binary(own, x, y) if own == op => Some([x, y]),
            _ => None,
        }
    }

    fn is_half(&self, id: TermId, half: Half) -> bool {
        matches!(self.origin(id), Term::Half(_, own) if own == half)
    }

    /// The high and low half of each side, if `id` is the exact difference of two integers.
    fn halves(&self, id: TermId) -> Option<[[TermId; 2]; 2]> {
        let sides = |id, op| self.sides_of(id, op);
        let [scaled, low] = sides(id, BinaryOp::Add)?;
        let high = sides(sides(scaled, BinaryOp::Mul)?[0], BinaryOp::Sub)?;
        let low = sides(low, BinaryOp::Sub)?;
        (low.iter().any(|&it| self.is_half(it, Half::Low)))
            .then_some([[high[0], low[0]], [high[1], low[1]]])
    }

    /// The constant with these halves.
    fn joined(&self, halves: [TermId; 2]) -> Option<Op> {
        match halves.map(|half| self.terms[half]) {
            [Term::Const(high), Term::Const(low)] => Some(Op::number(high * 65_536.0 + low)),
            _ => None,
        }
    }

    /// The sides of a comparison as they were written. A half is printed as its whole signal.
    fn sides(&self, x: TermId, y: TermId) -> Vec<ExprId> {
        let Some(halves) = self.halves(x) else {
            return vec![x, y];
        };
        let side = |slot: usize| {
            self.joined(halves[slot])
                .map_or(halves[slot][1], |_| self.extra(x, slot))
        };
        vec![side(0), side(1)]
    }

    /// `max(cell)` or the like, if `root` joins all the elements of a long array by `op`.
    fn over_array(&self, root: TermId, op: BinaryOp) -> Option<Op> {
        let name = match op {
            BinaryOp::Add => "sum",
            BinaryOp::Min => "min",
            BinaryOp::Max => "max",
            _ => return None,
        };
        let (mut pending, mut last, mut count) = (vec![root], None, 0);
        while let Some(id) = pending.pop() {
            match self.terms[id] {
                Term::Binary(own, x, y) if own == op && pending.len() < LONGEST_ARRAY => {
                    pending.extend([x, y])
                }
                Term::Signal(signal) => {
                    let element = self.signals[signal].element.as_ref()?;
                    count += 1;
                    let is_next = element.array == last.get_or_insert(element).array
                        && element.position + count == element.len;
                    if !is_next || element.len > LONGEST_ARRAY {
                        return None;
                    }
                }
                _ => return None,
            }
        }
        let array = &last.filter(|it| it.len == count && count > 3)?.array;
        Some(Op::Verbatim(format!("{name}({})", Written(array)).into()))
    }

    /// The operand and the nanoseconds of `rate`, if `change / seconds` is what it was lowered to.
    fn rate(&self, change: TermId, seconds: TermId) -> Option<(TermId, i64)> {
        let [x, earlier] = self.sides_of(change, BinaryOp::Sub)?;
        let Term::Past(PastOp::Ago, operand, ticks) = self.terms[earlier] else {
            return None;
        };
        let nanos = self.nanos(ticks);
        let divisor = Term::Const(self.rounded(duration::seconds(nanos)));
        (operand == x && self.terms[seconds] == divisor).then_some((x, nanos))
    }

    fn term_expression(&self, id: TermId) -> Expression {
        let operands: Vec<ExprId> = self.terms[id].operands().collect();
        let call = |past, operands| (Op::Past(past, Lookback::None), operands);
        let op = match self.terms[id] {
            Term::Const(value) => self.constant_op(value),
            Term::Signal(signal) | Term::Half(signal, _) => self.signal_op(signal),
            Term::Param(param) => Op::Variable(self.params[param].name.as_str().into()),
            Term::Unary(UnaryOp::Not, _) => Op::Prefix(Prefix::Not),
            Term::Unary(op, _) => Op::Unary(op),
            Term::Binary(op, x, y) => return self.binary_expression(id, op, x, y),
            Term::If(..) => {
                let written = self.with_first(id).or_else(|| self.lookup(id));
                return written.unwrap_or((Op::If, operands));
            }
            Term::Sampled(_) => return call(Past::Sampled, vec![self.extra(id, 0)]),
            Term::Age(_) => return call(Past::Age, vec![self.extra(id, 0)]),
            Term::Past(op, _, ticks) => function(op, Lookback::Nanos(self.nanos(ticks))),
            Term::Since(op, x, p) => {
                return match (op, self.terms[p] == Term::Const(0.0)) {
                    (PastOp::Ago, _) => call(Past::Held, operands),
                    (PastOp::Elapsed, true) => call(Past::Elapsed, Vec::new()),
                    (PastOp::Elapsed, false) => call(Past::TimeSince, vec![p]),
                    (_, true) => (function(op, Lookback::Ever), vec![x]),
                    (_, false) => (function(op, Lookback::Since), vec![x, self.extra(id, 0)]),
                };
            }
        };
        (op, operands)
    }

    fn binary_expression(&self, id: TermId, op: BinaryOp, x: TermId, y: TermId) -> Expression {
        let watched = match self.terms[y] {
            Term::Past(PastOp::Changed, watched, _) => Some(watched),
            _ => None,
        };
        let own = match (op, watched) {
            (BinaryOp::And, Some(p)) if x == p => return (Op::Prefix(Prefix::Rise), vec![p]),
            (BinaryOp::And, Some(p)) if self.terms[x] == Term::Unary(UnaryOp::Not, p) => {
                return (Op::Prefix(Prefix::Fall), vec![p]);
            }
            (BinaryOp::Or, Some(half)) if self.is_half(half, Half::Low) => {
                return self.term_expression(y);
            }
            (BinaryOp::Mul, _) if self.is_half(x, Half::High) => return self.term_expression(x),
            (BinaryOp::And, _) => Op::Connective(Connective::And),
            (BinaryOp::Or, _) => Op::Connective(Connective::Or),
            (BinaryOp::Holds(comparison), _) => {
                let mut sides = self.sides(x, y);
                for side in (0..2).filter(|&side| self.label(id, side).is_some()) {
                    sides[side] = self.extra(id, side);
                }
                return (Op::Compare(comparison), sides);
            }
            (BinaryOp::Div, _) => match self.rate(x, y) {
                Some((x, nanos)) => return (Op::Past(Past::Rate, Lookback::Nanos(nanos)), vec![x]),
                None => Op::Binary(op),
            },
            _ => match self.over_array(id, op) {
                Some(whole) => return (whole, Vec::new()),
                None => Op::Binary(op),
            },
        };
        (own, vec![x, y])
    }
}

/// The function that `op` over a window is written as.
fn function(op: PastOp, window: Lookback) -> Op {
    let past = match op {
        PastOp::HasPrevious => return Op::Call("has_previous".into()),
        PastOp::Previous => Past::Previous,
        PastOp::Changed => Past::Changed,
        PastOp::Ago => Past::Ago,
        PastOp::Min => Past::Min,
        PastOp::Max => Past::Max,
        PastOp::Mean => Past::Mean,
        PastOp::Duration => Past::Duration,
        PastOp::Count | PastOp::Events => Past::Count,
        PastOp::Integral => Past::Integral,
        PastOp::Elapsed => Past::TimeSince,
    };
    match past.takes_time() {
        true => Op::Past(past, window),
        false => Op::Past(past, Lookback::None),
    }
}

/// The terms come first, then the nodes, then two [extra](Dag::extra) parts for each term.
impl Expressions for Dag {
    fn get(&self, id: ExprId) -> Expression {
        let Some(node) = id.checked_sub(self.terms.len()) else {
            return self.term_expression(id);
        };
        if let Some(extra) = node.checked_sub(self.nodes.len()) {
            return self.extra_expression(extra / 2, extra % 2);
        }
        let node = self.nodes[node];
        let op = match node {
            Node::Compare(comparison, l, r) => return (Op::Compare(comparison), self.sides(l, r)),
            Node::Const(truth) => Op::Truth(truth),
            Node::Flag(x) => return self.term_expression(x),
            Node::Not(_) => Op::Prefix(Prefix::Not),
            Node::And(..) => Op::Connective(Connective::And),
            Node::Or(..) => Op::Connective(Connective::Or),
            Node::Globally(b, _) => Op::Temporal(Temporal::Globally, self.window_of(b)),
            Node::Eventually(b, _) => Op::Temporal(Temporal::Eventually, self.window_of(b)),
            Node::Historically(b, _) => Op::Temporal(Temporal::Historically, self.window_of(b)),
            Node::Once(b, _) => Op::Temporal(Temporal::Once, self.window_of(b)),
            Node::Until(b, ..) => Op::Temporal2(Temporal2::Until, self.window_of(b)),
            Node::Since(b, ..) => Op::Temporal2(Temporal2::Since, self.window_of(b)),
        };
        (op, node.operands().map(|p| self.terms.len() + p).collect())
    }
}
