//! Whether a row's undefined predicates are guarded.

/// What the present row alone shows of a formula.
#[derive(Clone, Copy)]
pub enum Shown<Name> {
    /// Its truth.
    Known(bool),
    /// Nothing: other rows decide it.
    Open,
    /// That it depends on this predicate, which is undefined.
    Undefined(Name),
}

impl<Name> Shown<Name> {
    /// A predicate, from its margin's being NaN and its truth.
    #[inline]
    pub fn of(is_undefined: bool, holds: bool, name: Name) -> Self {
        if is_undefined {
            Self::Undefined(name)
        } else {
            Self::Known(holds)
        }
    }

    /// `!self`
    #[inline]
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Known(truth) => Self::Known(!truth),
            same => same,
        }
    }

    /// `self && other`
    #[inline]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Known(false), _) | (_, Self::Known(false)) => Self::Known(false),
            (Self::Undefined(name), _) | (_, Self::Undefined(name)) => Self::Undefined(name),
            (Self::Known(true), other) => other,
            (Self::Open, _) => Self::Open,
        }
    }

    /// `self || other`
    #[inline]
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        self.negated().and(other.negated()).negated()
    }
}
