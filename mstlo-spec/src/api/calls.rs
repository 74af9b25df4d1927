//! Functions of the past by name, for bindings to other languages.

use super::{formula::Formula, number::Number, part::Part};
use crate::ast::{Lookback, Op, Past};

/// An argument of [`Number::call`] or [`Formula::call`].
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

/// The call, and whether it is an event.
fn call(name: &str, mut operands: Vec<Operand>) -> Option<(Part, bool)> {
    let past = Past::ALL.into_iter().find(|past| past.name() == name)?;
    past.arguments().contains(&operands.len()).then_some(())?;
    let (lookback, since) = match operands.pop_if(|_| past.takes_time()) {
        None => (Lookback::None, None),
        Some(Operand::Nanos(nanos)) => (Lookback::Nanos(nanos), None),
        Some(_) if !past.takes_any_window() => return None,
        Some(Operand::Ever) => (Lookback::Ever, None),
        Some(Operand::Since(p)) => (Lookback::Since, Some(Part::new(Op::Since, [p.0]))),
        Some(_) => return None,
    };
    let parts = operands.into_iter().map(|operand| match operand {
        Operand::Number(x) => Some(x.0),
        Operand::Formula(p) => Some(p.0),
        _ => None,
    });
    let parts: Vec<Part> = parts.chain(since.map(Some)).collect::<Option<_>>()?;
    let op = Op::Past(past, lookback);
    let is_event = op.is_event();
    Some((Part::new(op, parts), is_event))
}

impl Number {
    /// A function of the past, such as `held`. `None` if there is none that takes so many arguments
    /// and such a window. Other mistakes show when a monitor is built.
    #[doc(hidden)]
    pub fn call(name: &str, operands: Vec<Operand>) -> Option<Self> {
        call(name, operands).and_then(|(part, is_event)| (!is_event).then_some(Self(part)))
    }
}

impl Formula {
    /// Likewise, `changed` or `sampled`.
    #[doc(hidden)]
    pub fn call(name: &str, operands: Vec<Operand>) -> Option<Self> {
        call(name, operands).and_then(|(part, is_event)| is_event.then_some(Self(part)))
    }
}
