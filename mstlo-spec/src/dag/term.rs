//! Number expressions.

/// An index into [`Dag::terms`](super::Dag::terms).
pub type TermId = usize;

/// A number expression. NaN means undefined, and every operation passes it on, except as it says.
///
/// A *condition* is a formula without temporal operators, as a number: 1, 0 or NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    /// A literal, with its sign. Never NaN.
    Const(f64),
    /// An index into [`Dag::signals`](super::Dag::signals).
    Signal(usize),
    /// Half of an integer signal's bits. It is exact under `f32`, where the whole is not.
    Half(usize, Half),
    /// An index into [`Dag::params`](super::Dag::params).
    Param(usize),
    /// A function of one number.
    Unary(UnaryOp, TermId),
    /// A function of two numbers.
    Binary(BinaryOp, TermId, TermId),
    /// `if(condition, x, y)`. The branch that is not taken may be NaN.
    If(TermId, TermId, TermId),
    /// A function of the past, with the ticks of its window. A row at which the operand is NaN is
    /// refused.
    Past(PastOp, TermId, i64),
    /// A function of the first term, whose window starts at the latest tick at which the second, a
    /// condition, held. Until it has, the window is the whole trace.
    Since(PastOp, TermId, TermId),
    /// `sampled(s)`: the condition that the signal has a sample at this tick.
    Sampled(usize),
    /// `age(s)`: the seconds since the signal's latest sample.
    Age(usize),
}

impl Term {
    /// The terms that this one is made of.
    pub fn operands(self) -> impl Iterator<Item = TermId> {
        let operands = match self {
            Self::Const(_) | Self::Signal(_) | Self::Half(..) | Self::Param(_) => [None; 3],
            Self::Sampled(_) | Self::Age(_) => [None; 3],
            Self::Unary(_, x) | Self::Past(_, x, _) => [Some(x), None, None],
            Self::Binary(_, x, y) | Self::Since(_, x, y) => [Some(x), Some(y), None],
            Self::If(condition, x, y) => [Some(condition), Some(x), Some(y)],
        };
        operands.into_iter().flatten()
    }

    /// Whether it is a function of the past.
    pub fn remembers(self) -> bool {
        match self {
            Self::Past(..) | Self::Since(..) | Self::Sampled(_) | Self::Age(_) => true,
            Self::Const(_) | Self::Signal(_) | Self::Half(..) | Self::Param(_) => false,
            Self::Unary(..) | Self::Binary(..) | Self::If(..) => false,
        }
    }

    /// The signal whose value or samples it reads itself.
    pub fn signal(mut self) -> Option<usize> {
        self.signal_mut().copied()
    }

    pub(super) fn signal_mut(&mut self) -> Option<&mut usize> {
        match self {
            Self::Signal(it) | Self::Half(it, _) | Self::Sampled(it) | Self::Age(it) => Some(it),
            Self::Const(_) | Self::Param(_) | Self::Past(..) | Self::Since(..) => None,
            Self::Unary(..) | Self::Binary(..) | Self::If(..) => None,
        }
    }

    /// The same operation on other operands.
    pub(super) fn renumbered(self, new: impl Fn(TermId) -> TermId) -> Self {
        match self {
            Self::Const(_) | Self::Signal(_) | Self::Half(..) | Self::Param(_) => self,
            Self::Sampled(_) | Self::Age(_) => self,
            Self::Since(op, x, p) => Self::Since(op, new(x), new(p)),
            Self::Unary(op, x) => Self::Unary(op, new(x)),
            Self::Binary(op, x, y) => Self::Binary(op, new(x), new(y)),
            Self::If(condition, x, y) => Self::If(new(condition), new(x), new(y)),
            Self::Past(op, x, ticks) => Self::Past(op, new(x), ticks),
        }
    }
}

/// The upper or the lower 16 bits of a 32-bit integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Half {
    /// `v >> 16`, with the sign of `v`.
    High,
    /// `v & 0xffff`
    Low,
}

impl Half {
    /// This half of a whole number.
    pub fn of(self, value: f64) -> f64 {
        match self {
            Self::High => (value as i64 >> 16) as f64,
            Self::Low => (value as i64 & 0xffff) as f64,
        }
    }
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `-x`
    Neg,
    /// `abs(x)`
    Abs,
    /// `sqrt(x)`
    Sqrt,
    /// `exp(x)`
    Exp,
    /// `ln(x)`
    Ln,
    /// `log10(x)`
    Log10,
    /// `sin(x)`
    Sin,
    /// `cos(x)`
    Cos,
    /// `tan(x)`
    Tan,
    /// `asin(x)`
    Asin,
    /// `acos(x)`
    Acos,
    /// `atan(x)`
    Atan,
    /// `floor(x)`
    Floor,
    /// `ceil(x)`
    Ceil,
    /// `round(x)`, with halves away from 0.
    Round,
    /// `sign(x)`: -1, 0 or 1.
    Sign,
    /// `!` of a condition.
    Not,
}

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `x + y`
    Add,
    /// `x - y`
    Sub,
    /// `x * y`
    Mul,
    /// `x / y`
    Div,
    /// `x % y`, with the sign of `y`.
    Rem,
    /// `x^y`
    Pow,
    /// `min(x, y)`
    Min,
    /// `max(x, y)`
    Max,
    /// `atan2(x, y)`
    Atan2,
    /// `hypot(x, y)`
    Hypot,
    /// `bit(x, y)`
    Bit,
    /// A comparison as a condition.
    Holds(Comparison),
    /// `&&` of conditions. A false one makes it false, even beside NaN.
    And,
    /// `||` of conditions. A true one makes it true, even beside NaN.
    Or,
}

/// A comparison of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `>`
    Gt,
    /// `>=`
    Ge,
    /// `==`
    Eq,
    /// `!=`
    Ne,
}

/// A function of the past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PastOp {
    /// `previous(x)`. Its window is one tick, which always reaches the sample before.
    Previous,
    /// The condition that `previous(x)` has a sample before to give. Its window is one tick.
    HasPrevious,
    /// `changed(x)`, as a condition. Its window is one tick.
    Changed,
    /// `ago(x, d)`; since a condition, `held(x, p)`.
    Ago,
    /// `moving_min(x, d)`
    Min,
    /// `moving_max(x, d)`
    Max,
    /// `moving_mean(x, d)`
    Mean,
    /// `duration(p, d)`, of a condition.
    Duration,
    /// `count(p, d)`, of a condition.
    Count,
    /// `count(e, d)`, of an event: the ticks at which it holds.
    Events,
    /// `integral(x, d)`
    Integral,
    /// `time_since(p)`: the length of the window, which is since a condition. It ignores `x`.
    Elapsed,
}
