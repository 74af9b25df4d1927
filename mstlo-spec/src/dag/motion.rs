//! How numbers move between the rows of a timed trace.

use super::{BinaryOp, Dag, PastOp, Term, Timing, UnaryOp};

/// How a number moves while the signals hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// It changes only at rows.
    Steady,
    /// It also changes at moments between them.
    Step,
    /// It moves between moments too.
    Ramp {
        /// From so many ticks after the first row, it moves in a straight line between moments.
        straight_from: i64,
        /// From so many, it moves one way.
        monotone_from: i64,
    },
}

impl Motion {
    const STRAIGHT: Self = Self::ramp(0, 0);
    /// A ramp of which nothing is known.
    const CURVED: Self = Self::ramp(i64::MAX, i64::MAX);

    const fn ramp(straight_from: i64, monotone_from: i64) -> Self {
        Self::Ramp {
            straight_from,
            monotone_from,
        }
    }

    /// Whether it moves between moments.
    pub fn is_ramp(self) -> bool {
        matches!(self, Self::Ramp { .. })
    }

    /// The ticks from which a ramp is straight, and from which it is monotone.
    fn starts(self) -> Option<(i64, i64)> {
        match self {
            Self::Ramp {
                straight_from,
                monotone_from,
            } => Some((straight_from, monotone_from)),
            Self::Steady | Self::Step => None,
        }
    }

    /// Of one of two numbers, chosen by something that is no ramp.
    fn either(self, other: Self) -> Self {
        match (self.starts(), other.starts()) {
            (Some((a, b)), Some((c, d))) => Self::ramp(a.max(c), b.max(d)),
            _ if self.is_ramp() || other == Self::Steady => self,
            _ => other,
        }
    }

    /// Of a sum or a difference. Two ramps are sure to move one way together only if both are straight.
    pub(super) fn plus(self, other: Self) -> Self {
        match self.either(other) {
            Self::Ramp { straight_from, .. } if self.is_ramp() && other.is_ramp() => {
                Self::ramp(straight_from, straight_from)
            }
            only => only,
        }
    }

    /// Of a function of it that never turns back.
    fn bent(self) -> Self {
        match self {
            Self::Ramp { monotone_from, .. } => Self::ramp(i64::MAX, monotone_from),
            Self::Steady | Self::Step => self,
        }
    }

    /// Of any function of it.
    fn curved(self) -> Self {
        if self.is_ramp() { Self::CURVED } else { self }
    }

    /// Of something that reads it only at moments.
    fn held(self) -> Self {
        if self.is_ramp() { Self::Step } else { self }
    }

    fn unary(self, op: UnaryOp) -> Self {
        use UnaryOp::*;
        match op {
            Neg | Not => self,
            Sqrt | Exp | Ln | Log10 | Atan | Floor | Ceil | Round | Sign => self.bent(),
            Abs | Sin | Cos | Tan | Asin | Acos => self.curved(),
        }
    }

    fn binary(self, op: BinaryOp, other: Self) -> Self {
        use BinaryOp::*;
        let (either, are_ramps) = (self.either(other), self.is_ramp() && other.is_ramp());
        match op {
            Add | Sub => self.plus(other),
            Mul if !are_ramps => either,
            Div if !other.is_ramp() => either,
            Min | Max if !are_ramps => either.bent(),
            // The tick at which a comparison turns is a moment.
            Holds(_) => either.held(),
            Mul | Div | Min | Max | Rem | Pow | Atan2 | Hypot | Bit | And | Or => either.curved(),
        }
    }
}

impl Dag {
    /// By term. With a period there is no time between rows, and all are steady.
    pub fn motions(&self) -> Vec<Motion> {
        use PastOp::*;
        let mut motions: Vec<Motion> = Vec::with_capacity(self.terms.len());
        for &term in &self.terms {
            let of = |x: usize| motions[x];
            motions.push(match term {
                _ if matches!(self.timing, Timing::Clocked { .. }) => Motion::Steady,
                Term::Const(_) | Term::Signal(_) | Term::Half(..) | Term::Param(_) => {
                    Motion::Steady
                }
                Term::Unary(op, x) => of(x).unary(op),
                Term::Binary(op, x, y) => of(x).binary(op, of(y)),
                Term::If(p, x, y) => of(p).curved().either(of(x).either(of(y))),
                Term::Past(Previous | HasPrevious, ..) => Motion::Steady,
                Term::Past(Changed | Ago | Min | Max | Count | Events, ..) | Term::Sampled(_) => {
                    Motion::Step
                }
                // While its window fills, a mean is a straight line over the time that has passed.
                Term::Past(Mean, _, ticks) => Motion::ramp(ticks, 0),
                Term::Since(Mean, ..) => Motion::STRAIGHT.bent(),
                Term::Past(Duration | Integral | Elapsed, ..)
                | Term::Since(Duration | Integral | Elapsed, ..)
                | Term::Age(_) => Motion::STRAIGHT,
                Term::Since(
                    Previous | HasPrevious | Changed | Ago | Min | Max | Count | Events,
                    x,
                    p,
                ) => of(x).either(of(p)).held(),
            });
        }
        motions
    }

    /// By term: whether it can jump, as a signal does and a mean does not.
    pub(super) fn jumps(&self, params_jump: bool) -> Vec<bool> {
        use PastOp::{Duration, Elapsed, Integral, Mean};
        let mut jumps: Vec<bool> = Vec::with_capacity(self.terms.len());
        for &term in &self.terms {
            jumps.push(match term {
                Term::Const(_) => false,
                Term::Param(_) => params_jump,
                Term::Past(op, ..) => !matches!(op, Mean | Duration | Integral),
                Term::Since(op, _, p) => {
                    !matches!(op, Mean | Duration | Integral | Elapsed)
                        || self.terms[p] != Term::Const(0.0)
                }
                Term::Signal(_) | Term::Half(..) | Term::Sampled(_) | Term::Age(_) => true,
                Term::Unary(..) | Term::Binary(..) | Term::If(..) => {
                    term.operands().any(|x| jumps[x])
                }
            });
        }
        jumps
    }

    /// By node: whether it reads a function of the past that can change between rows.
    pub fn moving_nodes(&self) -> Vec<bool> {
        let motions = self.motions();
        let mut moves: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let own = node.terms().any(|x| motions[x] != Motion::Steady);
            moves.push(own || node.operands().any(|p| moves[p]));
        }
        moves
    }

    /// Whether some function of the past can change between rows.
    pub fn moves_between_rows(&self) -> bool {
        self.motions().iter().any(|&it| it != Motion::Steady)
    }
}
