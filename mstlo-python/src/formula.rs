//! `mstlo.Formula`.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    sync::OnceLock,
};

use mstlo_spec::{Formula as Syntax, Number, Window, dag::Comparison};
use pyo3::{
    exceptions::{PyTypeError, PyUserWarning},
    prelude::*,
    types::PyString,
};

use crate::{
    arguments::Real,
    errors::{option_error, parse_error},
    pickle, times,
};

/// Reads a formula from its text. A `ParseError` shows each mistake under its place.
#[pyfunction]
pub fn parse_formula(formula_str: &str) -> PyResult<Formula> {
    Formula::new(formula_str)
}

/// One formula: from text, from the static methods, or from others with `&`, `|`, `^` and `~`.
/// Comparing a `Number` gives one too.
///
/// Bounds are seconds, a timedelta, or text such as "500ms"; the end may be `math.inf`.
///
/// >>> Formula.always(0, 10, Formula("oil < 130")) & ~Formula("alarm")
/// Formula('G[0, 10] (oil < 130) && !alarm')
#[pyclass(module = "mstlo", frozen)]
pub struct Formula {
    pub syntax: Syntax,
    hash: OnceLock<u64>,
    /// Whether asking for its truth is an error, and not just a warning.
    refuses_truth: bool,
}

impl From<Syntax> for Formula {
    fn from(syntax: Syntax) -> Self {
        Self {
            syntax,
            hash: OnceLock::new(),
            refuses_truth: false,
        }
    }
}

type Any<'py> = Bound<'py, PyAny>;

#[pymethods]
impl Formula {
    #[new]
    pub fn new(text: &str) -> PyResult<Self> {
        Ok(Syntax::parse(text).map_err(parse_error)?.into())
    }

    /// `signal > value`
    #[staticmethod]
    fn gt(signal: &str, value: Real) -> PyResult<Self> {
        threshold(signal, Comparison::Gt, value)
    }

    /// `signal < value`
    #[staticmethod]
    fn lt(signal: &str, value: Real) -> PyResult<Self> {
        threshold(signal, Comparison::Lt, value)
    }

    /// `signal >= value`
    #[staticmethod]
    fn ge(signal: &str, value: Real) -> PyResult<Self> {
        threshold(signal, Comparison::Ge, value)
    }

    /// `signal <= value`
    #[staticmethod]
    fn le(signal: &str, value: Real) -> PyResult<Self> {
        threshold(signal, Comparison::Le, value)
    }

    /// `signal > $variable`
    #[staticmethod]
    fn gt_var(signal: &str, variable: &str) -> Self {
        compare(signal, Comparison::Gt, Number::variable(variable))
    }

    /// `signal < $variable`
    #[staticmethod]
    fn lt_var(signal: &str, variable: &str) -> Self {
        compare(signal, Comparison::Lt, Number::variable(variable))
    }

    /// A signal alone: true where it is not 0.
    #[staticmethod]
    fn signal(name: &str) -> Self {
        Syntax::signal(name).into()
    }

    /// `true`
    #[staticmethod]
    fn true_() -> Self {
        Syntax::constant(true).into()
    }

    /// `false`
    #[staticmethod]
    fn false_() -> Self {
        Syntax::constant(false).into()
    }

    /// `left && right`
    #[staticmethod]
    fn and_(left: &Self, right: &Self) -> Self {
        left.part().and(right.part()).into()
    }

    /// `left || right`
    #[staticmethod]
    fn or_(left: &Self, right: &Self) -> Self {
        left.part().or(right.part()).into()
    }

    /// `!child`
    #[staticmethod]
    fn not_(child: &Self) -> Self {
        (!child.part()).into()
    }

    /// `left -> right`
    #[staticmethod]
    fn implies(left: &Self, right: &Self) -> Self {
        left.part().implies(right.part()).into()
    }

    /// `left <-> right`
    #[staticmethod]
    fn iff(left: &Self, right: &Self) -> Self {
        left.part().iff(right.part()).into()
    }

    /// `left xor right`
    #[staticmethod]
    fn xor(left: &Self, right: &Self) -> Self {
        left.part().xor(right.part()).into()
    }

    /// `next child`, which needs a period.
    #[staticmethod]
    fn next(child: &Self) -> Self {
        child.part().next().into()
    }

    /// `prev child`, which needs a period.
    #[staticmethod]
    fn prev(child: &Self) -> Self {
        child.part().prev().into()
    }

    /// `rise(child)`
    #[staticmethod]
    fn rise(child: &Self) -> Self {
        child.part().rise().into()
    }

    /// `fall(child)`
    #[staticmethod]
    fn fall(child: &Self) -> Self {
        child.part().fall().into()
    }

    /// `G[start, end] child`
    #[staticmethod]
    fn always(start: &Any<'_>, end: &Any<'_>, child: &Self) -> PyResult<Self> {
        Ok(child.part().globally(window(start, end)?).into())
    }

    /// `F[start, end] child`
    #[staticmethod]
    fn eventually(start: &Any<'_>, end: &Any<'_>, child: &Self) -> PyResult<Self> {
        Ok(child.part().eventually(window(start, end)?).into())
    }

    /// `H[start, end] child`
    #[staticmethod]
    fn historically(start: &Any<'_>, end: &Any<'_>, child: &Self) -> PyResult<Self> {
        Ok(child.part().historically(window(start, end)?).into())
    }

    /// `O[start, end] child`
    #[staticmethod]
    fn once(start: &Any<'_>, end: &Any<'_>, child: &Self) -> PyResult<Self> {
        Ok(child.part().once(window(start, end)?).into())
    }

    /// `left U[start, end] right`
    #[staticmethod]
    fn until(start: &Any<'_>, end: &Any<'_>, left: &Self, right: &Self) -> PyResult<Self> {
        Ok(left.part().until(window(start, end)?, right.part()).into())
    }

    /// `left S[start, end] right`
    #[staticmethod]
    fn since(start: &Any<'_>, end: &Any<'_>, left: &Self, right: &Self) -> PyResult<Self> {
        Ok(left.part().since(window(start, end)?, right.part()).into())
    }

    /// `left W[start, end] right`
    #[staticmethod]
    fn unless(start: &Any<'_>, end: &Any<'_>, left: &Self, right: &Self) -> PyResult<Self> {
        Ok(left.part().unless(window(start, end)?, right.part()).into())
    }

    /// `left R[start, end] right`
    #[staticmethod]
    fn release(start: &Any<'_>, end: &Any<'_>, left: &Self, right: &Self) -> PyResult<Self> {
        let window = window(start, end)?;
        Ok(left.part().release(window, right.part()).into())
    }

    /// The signals that it reads, in order of first use.
    #[getter]
    fn signals(&self) -> Vec<String> {
        self.syntax.signals()
    }

    /// The variables that it reads, without their `$`.
    #[getter]
    fn variables(&self) -> Vec<String> {
        self.syntax.variables()
    }

    fn __and__(&self, other: &Self) -> Self {
        Self::and_(self, other)
    }

    fn __or__(&self, other: &Self) -> Self {
        Self::or_(self, other)
    }

    fn __xor__(&self, other: &Self) -> Self {
        Self::xor(self, other)
    }

    fn __invert__(&self) -> Self {
        Self::not_(self)
    }

    /// `p and q` would drop `p` in silence.
    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        if self.refuses_truth {
            return Err(PyTypeError::new_err(
                "a comparison of a Number is a Formula, which is neither True nor False: write \
                 (0 < x) & (x < 5), with & | ~ in place of and, or, not and chains",
            ));
        }
        let message = c"a Formula always counts as True: combine formulas with & | ~, \
                        not with and, or, not";
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), message, 1)?;
        Ok(true)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.syntax == other.syntax
    }

    fn __hash__(&self) -> u64 {
        *self.hash.get_or_init(|| hash_of(&self.__str__()))
    }

    fn __str__(&self) -> String {
        self.syntax.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("Formula({:?})", PyString::new(py, &self.__str__()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickle::Reduced<'py>> {
        let text = self.__str__();
        // A composed formula can outgrow the limits on text. Better to fail now than on loading.
        Self::new(&text)?;
        pickle::reduce(py, pickle::FORMULA, &text, &[])
    }
}

impl Formula {
    /// What Python's operators made of numbers. It would take `0 < x < 5` for `x < 5`.
    pub fn of_numbers(syntax: Syntax) -> Self {
        Self {
            refuses_truth: true,
            ..syntax.into()
        }
    }

    fn part(&self) -> Syntax {
        self.syntax.clone()
    }
}

pub fn hash_of(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

fn threshold(signal: &str, comparison: Comparison, Real(value): Real) -> PyResult<Formula> {
    if value.is_nan() {
        return Err(option_error(format!("cannot compare `{signal}` with NaN")));
    }
    Ok(compare(signal, comparison, value.into()))
}

fn compare(signal: &str, comparison: Comparison, right: Number) -> Formula {
    Syntax::compare(Number::signal(signal), comparison, right).into()
}

fn window(start: &Any<'_>, end: &Any<'_>) -> PyResult<Window> {
    let end = match end.extract() {
        Ok(f64::INFINITY) => None,
        _ => Some(times::duration("end", end)?),
    };
    Window::new(times::duration("start", start)?, end).map_err(option_error)
}
