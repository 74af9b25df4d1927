//! The steps that compute a row's formulas.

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
