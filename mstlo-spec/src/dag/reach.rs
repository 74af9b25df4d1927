//! How far formulas look from the tick that they are judged at.

use super::{Dag, Node};

/// How far a formula's temporal operators look, in ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reach {
    /// The most that finite future bounds add up to along one path.
    pub ahead: i64,
    /// The same for past bounds.
    pub behind: i64,
    /// The same for both together.
    pub total: i64,
    /// It has an unbounded future operator.
    pub unbounded_ahead: bool,
    /// It has an unbounded past operator.
    pub unbounded_behind: bool,
    /// An unbounded future operator is inside another temporal one, which no monitor can answer.
    pub needs_whole_trace: bool,
}

impl Reach {
    /// The farthest tick ahead that matters; `None` if there is no limit.
    pub fn horizon(self) -> Option<i64> {
        (!self.unbounded_ahead).then_some(self.ahead)
    }

    /// The farthest tick behind that matters; `None` if there is no limit.
    pub fn history(self) -> Option<i64> {
        (!self.unbounded_behind).then_some(self.behind)
    }

    /// The reach of two formulas together.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self {
            ahead: self.ahead.max(other.ahead),
            behind: self.behind.max(other.behind),
            total: self.total.max(other.total),
            unbounded_ahead: self.unbounded_ahead || other.unbounded_ahead,
            unbounded_behind: self.unbounded_behind || other.unbounded_behind,
            needs_whole_trace: self.needs_whole_trace || other.needs_whole_trace,
        }
    }

    /// The reach of `node`, if this is that of its operands.
    fn through(mut self, node: Node) -> Self {
        let Some(bounds) = node.bounds() else {
            return self;
        };
        let own = bounds.end.unwrap_or(bounds.start);
        self.total = self.total.saturating_add(own);
        self.needs_whole_trace |= self.unbounded_ahead;
        let (ticks, unbounded) = match node.looks_ahead() {
            true => (&mut self.ahead, &mut self.unbounded_ahead),
            false => (&mut self.behind, &mut self.unbounded_behind),
        };
        *ticks = ticks.saturating_add(own);
        *unbounded |= bounds.end.is_none();
        self
    }
}

impl Dag {
    /// The reach of every node.
    pub fn reaches(&self) -> Vec<Reach> {
        let mut reaches: Vec<Reach> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            let operands = node.operands().map(|p| reaches[p]);
            reaches.push(operands.fold(Reach::default(), Reach::union).through(node));
        }
        reaches
    }

    /// Each node's horizon in ticks; `None` if it has an unbounded future operator.
    pub fn horizons(&self) -> Vec<Option<i64>> {
        self.reaches().into_iter().map(Reach::horizon).collect()
    }

    /// The most ticks that the finite bounds along one path add up to, past and future alike.
    pub fn reach(&self) -> i64 {
        self.reaches().iter().map(|it| it.total).max().unwrap_or(0)
    }
}
