//! What is inside an `mstlo.Number`.

use mstlo_spec::{Formula as Syntax, Number, Operand as Argument, dag::Comparison};
use pyo3::{exceptions::PyValueError, prelude::*};

use crate::formula::Formula;

/// A number expression.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Term(Number);

#[derive(FromPyObject)]
enum Operand<'py> {
    Term(Bound<'py, Term>),
    Formula(Bound<'py, Formula>),
    Text(String),
    Nanos(i64),
    Constant(f64),
    /// A window since a condition, or with `None` one without end.
    Window((Option<Bound<'py, Formula>>,)),
}

#[pymethods]
impl Term {
    /// The function or operator of this name, applied to its operands.
    #[new]
    #[pyo3(signature = (name, *operands))]
    fn new(name: &str, operands: Vec<Operand<'_>>) -> PyResult<Self> {
        use Operand as Is;
        let number = |term: &Bound<'_, Self>| term.get().0.clone();
        let formula = |formula: &Bound<'_, Formula>| formula.get().syntax.clone();
        let applied = match (name, &operands[..]) {
            ("constant", &[Is::Constant(value)]) => Some(Number::constant(value)),
            ("signal", [Is::Text(name)]) => Some(Number::signal(name)),
            ("variable", [Is::Text(name)]) => Some(Number::variable(name)),
            ("text", [Is::Text(text)]) => Some(Number::text(text)),
            ("duration", [Is::Formula(p), Is::Nanos(time)]) => Some(formula(p).duration(*time)),
            ("count", [Is::Formula(p), Is::Nanos(time)]) => Some(formula(p).count(*time)),
            ("if", [Is::Formula(p), Is::Term(x), Is::Term(y)]) => {
                Some(formula(p).choose(number(x), number(y)))
            }
            (_, [Is::Term(x)]) => of_one(name, number(x)),
            (_, [Is::Term(x), Is::Term(y)]) => of_two(name, number(x), number(y)),
            (_, [Is::Term(x), Is::Nanos(time)]) => of_the_past(name, number(x), *time),
            _ => None,
        };
        let applied = applied.or_else(|| Number::call(name, arguments(&operands)?));
        applied.map(Self).ok_or_else(|| unknown(name))
    }

    /// The formula that compares it with another, or tests its bit.
    fn test(&self, name: &str, other: &Self) -> PyResult<Formula> {
        let (x, y) = (self.0.clone(), other.0.clone());
        let comparison = match name {
            "bit" => return Ok(Formula::of_numbers(Syntax::bit(x, y))),
            "<" => Comparison::Lt,
            "<=" => Comparison::Le,
            ">" => Comparison::Gt,
            ">=" => Comparison::Ge,
            "==" => Comparison::Eq,
            "!=" => Comparison::Ne,
            _ => return Err(unknown(name)),
        };
        Ok(Formula::of_numbers(Syntax::compare(x, comparison, y)))
    }

    /// The event `changed` or `sampled` of it.
    fn event(&self, name: &str) -> PyResult<Formula> {
        let event = Syntax::call(name, vec![Argument::Number(self.0.clone())]);
        event.map(Formula::of_numbers).ok_or_else(|| unknown(name))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

fn arguments(operands: &[Operand<'_>]) -> Option<Vec<Argument>> {
    let argument = |operand: &Operand<'_>| match operand {
        Operand::Term(x) => Some(Argument::Number(x.get().0.clone())),
        Operand::Formula(p) => Some(Argument::Formula(p.get().syntax.clone())),
        Operand::Nanos(time) => Some(Argument::Nanos(*time)),
        Operand::Window((Some(p),)) => Some(Argument::Since(p.get().syntax.clone())),
        Operand::Window((None,)) => Some(Argument::Ever),
        Operand::Text(_) | Operand::Constant(_) => None,
    };
    operands.iter().map(argument).collect()
}

/// Calls the method of `Number` that has this name.
macro_rules! by_name {
    ($name:ident, $arguments:tt: $($method:ident)*) => {
        match $name {
            $(stringify!($method) => Some(Number::$method $arguments),)*
            _ => None,
        }
    };
}

fn of_one(name: &str, x: Number) -> Option<Number> {
    use std::ops::Neg;
    by_name!(name, (x): neg abs sqrt exp ln log10 sin cos tan asin acos atan floor ceil round sign previous)
}

fn of_two(name: &str, x: Number, y: Number) -> Option<Number> {
    use std::ops::{Add, Div, Mul, Rem, Sub};
    by_name!(name, (x, y): add sub mul div rem pow min max atan2 hypot bit)
}

fn of_the_past(name: &str, x: Number, time: i64) -> Option<Number> {
    by_name!(name, (x, time): ago rate moving_min moving_max moving_mean)
}

fn unknown(name: &str) -> PyErr {
    PyValueError::new_err(format!("`{name}` does not take these operands"))
}
