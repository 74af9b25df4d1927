//! What kind of value an expression has.

use crate::ast::ExprId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// A mistake that has been reported, which suits any place.
    Invalid,
    Number,
    /// A number that counts seconds, and so can be compared with a time.
    Seconds,
    /// A constant with a unit.
    Time,
    Formula,
    /// `since p`
    Window,
    /// A number that can also stand alone as a formula: a signal, or `bit`.
    Either,
    /// A signal of type `bool`, which is also that.
    Bool,
    /// A signal with states or texts: the expression that names it.
    Labelled(ExprId),
    /// A state or a text: the expression that it is.
    Label(ExprId),
}

impl Sort {
    pub fn is_formula(self) -> bool {
        matches!(
            self,
            Self::Invalid | Self::Formula | Self::Either | Self::Bool
        )
    }

    pub fn is_number(self) -> bool {
        !matches!(
            self,
            Self::Formula | Self::Window | Self::Labelled(_) | Self::Label(_)
        )
    }

    /// Whether it can be added to a time, or compared with one.
    pub fn suits_time(self) -> bool {
        matches!(self, Self::Invalid | Self::Seconds | Self::Time)
    }
}
