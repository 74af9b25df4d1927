//! Functions by name, for bindings to other languages.

use super::{formula::Formula, number::Number, part::Part};
use crate::{
    ast::{Lookback, Op},
    syntax,
};

/// An argument of a function, or its value.
#[derive(Clone, Debug)]
pub enum Operand {
    /// A number expression.
    Number(Number),
    /// A condition.
    Formula(Formula),
    /// A window of so many nanoseconds.
    Nanos(i64),
    /// The window `inf`.
    Ever,
    /// The window `since p`.
    Since(Formula),
}

impl Operand {
    /// The value of a function such as `abs` or `held`, which for an event is a formula. `None` if
    /// there is none that takes so many arguments and such a window. Other mistakes show when a
    /// monitor is built.
    pub fn call(name: &str, mut operands: Vec<Self>) -> Option<Self> {
        let mut op = syntax::find_function(name, operands.len(), &Default::default()).ok()?;
        match &mut op {
            Op::Shorthand(_) => return None,
            Op::Binary(_) if operands.len() > 2 => return None,
            Op::Past(past, lookback) if past.takes_time() => {
                *lookback = match operands.pop()? {
                    Self::Nanos(nanos) => Lookback::Nanos(nanos),
                    Self::Ever if past.takes_any_window() => Lookback::Ever,
                    Self::Since(p) if past.takes_any_window() => {
                        operands.push(Self::Formula(Formula(Part::new(Op::Since, [p.0]))));
                        Lookback::Since
                    }
                    _ => return None,
                }
            }
            _ => {}
        }
        let parts = operands.into_iter().map(|operand| match operand {
            Self::Number(Number(part)) | Self::Formula(Formula(part)) => Some(part),
            Self::Nanos(_) | Self::Ever | Self::Since(_) => None,
        });
        let parts: Vec<Part> = parts.collect::<Option<_>>()?;
        Some(match op.is_event() {
            true => Self::Formula(Formula(Part::new(op, parts))),
            false => Self::Number(Number(Part::new(op, parts))),
        })
    }
}
