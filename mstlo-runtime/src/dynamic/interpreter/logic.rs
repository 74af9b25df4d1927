//! The steps that compute a row's formulas.

use mstlo_spec::dag::{Comparison, Node};

use crate::values::predicates;

/// Computes a formula from numbers or earlier formulas.
#[derive(Clone, Copy)]
pub(super) enum Logic {
    Greater(usize, usize),
    AtLeast(usize, usize),
    Equal(usize, usize),
    Unequal(usize, usize),
    NonZero(usize),
    Const(bool),
    Not(usize),
    And(usize, usize),
    Or(usize, usize),
}

impl Logic {
    /// `None` for a formula with a temporal operator.
    pub fn of(
        node: Node,
        number_at: &[usize],
        place: impl Fn(usize) -> Option<usize>,
    ) -> Option<Self> {
        Some(match node {
            Node::Const(truth) => Self::Const(truth),
            Node::Flag(x) => Self::NonZero(number_at[x]),
            Node::Compare(comparison, x, y) => {
                let (x, y) = (number_at[x], number_at[y]);
                match comparison {
                    Comparison::Gt => Self::Greater(x, y),
                    Comparison::Ge => Self::AtLeast(x, y),
                    Comparison::Lt => Self::Greater(y, x),
                    Comparison::Le => Self::AtLeast(y, x),
                    Comparison::Eq => Self::Equal(x, y),
                    Comparison::Ne => Self::Unequal(x, y),
                }
            }
            Node::Not(p) => Self::Not(place(p)?),
            Node::And(p, q) => Self::And(place(p)?, place(q)?),
            Node::Or(p, q) => Self::Or(place(p)?, place(q)?),
            Node::Globally(..)
            | Node::Eventually(..)
            | Node::Historically(..)
            | Node::Once(..)
            | Node::Until(..)
            | Node::Since(..) => return None,
        })
    }

    /// The margin and the truth of a predicate.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compare(self, numbers: &[f64]) -> (f64, bool) {
        match self {
            Self::Greater(x, y) => predicates::greater(numbers[x], numbers[y]),
            Self::AtLeast(x, y) => predicates::at_least(numbers[x], numbers[y]),
            Self::Equal(x, y) => predicates::equal(numbers[x], numbers[y]),
            Self::Unequal(x, y) => predicates::unequal(numbers[x], numbers[y]),
            Self::NonZero(x) => predicates::flag(numbers[x]),
            Self::Const(truth) => predicates::flag(f64::from(truth)),
            Self::Not(_) | Self::And(..) | Self::Or(..) => {
                unreachable!("a connective has no numbers")
            }
        }
    }
}
