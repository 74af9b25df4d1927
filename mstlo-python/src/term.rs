//! What is inside an `mstlo.Number`.

use mstlo_spec::{Formula as Syntax, Number, Operand, dag::Comparison};
use pyo3::{exceptions::PyValueError, prelude::*};

use crate::formula::Formula;

/// A number expression.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Term(Number);

#[derive(FromPyObject)]
enum Argument<'py> {
    Term(Bound<'py, Term>),
    Formula(Bound<'py, Formula>),
    Text(String),
    Nanos(i64),
    Constant(f64),
    /// A window since a condition, or with `None` one without end.
    Window((Option<Bound<'py, Formula>>,)),
}

impl Argument<'_> {
    fn operand(&self) -> Option<Operand> {
        match self {
            Self::Term(x) => Some(Operand::Number(x.get().0.clone())),
            Self::Formula(p) => Some(Operand::Formula(p.get().syntax.clone())),
            Self::Nanos(time) => Some(Operand::Nanos(*time)),
            Self::Window((Some(p),)) => Some(Operand::Since(p.get().syntax.clone())),
            Self::Window((None,)) => Some(Operand::Ever),
            Self::Text(_) | Self::Constant(_) => None,
        }
    }
}

#[pymethods]
impl Term {
    /// The function or operator of this name, applied to its operands.
    #[new]
    #[pyo3(signature = (name, *operands))]
    fn new(name: &str, operands: Vec<Argument<'_>>) -> PyResult<Self> {
        use Argument as Is;
        let of = |term: &Bound<'_, Self>| term.get().0.clone();
        Ok(Self(match (name, &operands[..]) {
            ("constant", &[Is::Constant(value)]) => Number::constant(value),
            ("signal", [Is::Text(name)]) => Number::signal(name),
            ("variable", [Is::Text(name)]) => Number::variable(name),
            ("text", [Is::Text(text)]) => Number::text(text),
            ("neg", [Is::Term(x)]) => -of(x),
            ("add", [Is::Term(x), Is::Term(y)]) => of(x) + of(y),
            ("sub", [Is::Term(x), Is::Term(y)]) => of(x) - of(y),
            ("mul", [Is::Term(x), Is::Term(y)]) => of(x) * of(y),
            ("div", [Is::Term(x), Is::Term(y)]) => of(x) / of(y),
            ("rem", [Is::Term(x), Is::Term(y)]) => of(x) % of(y),
            ("pow", [Is::Term(x), Is::Term(y)]) => of(x).pow(of(y)),
            _ => {
                let operands: Option<_> = operands.iter().map(Is::operand).collect();
                match operands.and_then(|operands| Operand::call(name, operands)) {
                    Some(Operand::Number(value)) => value,
                    _ => return Err(unknown(name)),
                }
            }
        }))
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
        match Operand::call(name, vec![Operand::Number(self.0.clone())]) {
            Some(Operand::Formula(event)) => Ok(Formula::of_numbers(event)),
            _ => Err(unknown(name)),
        }
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

fn unknown(name: &str) -> PyErr {
    PyValueError::new_err(format!("`{name}` does not take these operands"))
}
