//! Reads the options of `mstlo.Monitor`.

use mstlo_runtime::{SemanticsKind, monitor::Algorithm, sync::SynchronizationStrategy};
use mstlo_spec::dag::Dag;
use pyo3::prelude::*;

use crate::{
    arguments::Choices,
    errors::{no_such, option_error},
    variables::Variables,
};

pub const SEMANTICS: Choices<SemanticsKind> = Choices(&[
    ("DelayedQuantitative", SemanticsKind::DelayedQuantitative),
    ("DelayedQualitative", SemanticsKind::DelayedQualitative),
    ("EagerQualitative", SemanticsKind::EagerQualitative),
    ("Rosi", SemanticsKind::Rosi),
]);
pub const ALGORITHMS: Choices<Algorithm> = Choices(&[
    ("Incremental", Algorithm::Incremental),
    ("Naive", Algorithm::Naive),
]);
pub const STRATEGIES: Choices<SynchronizationStrategy> = Choices(&[
    ("ZeroOrderHold", SynchronizationStrategy::ZeroOrderHold),
    ("Linear", SynchronizationStrategy::Linear),
    ("None", SynchronizationStrategy::ZeroOrderHold),
]);
pub const HOLDS: Choices<bool> = Choices(&[("error", false), ("hold", true)]);
pub const UNTIL_CLOSED: Choices<bool> = Choices(&[("open", false), ("closed", true)]);

pub fn strategy(
    synchronization: Option<&str>,
    signal_interpolation: Option<&str>,
) -> PyResult<SynchronizationStrategy> {
    let parse = |argument, name: Option<&str>| name.map(|n| STRATEGIES.parse(argument, n));
    let older = parse("synchronization", synchronization).transpose()?;
    let newer = parse("signal_interpolation", signal_interpolation).transpose()?;
    Ok(newer.or(older).unwrap_or_default())
}

pub fn limit(argument: &str, value: i64) -> PyResult<usize> {
    (value.try_into()).map_err(|_| option_error(format!("{argument} cannot be {value}")))
}

pub fn shared_variables(
    py: Python<'_>,
    given: Option<&Bound<'_, PyAny>>,
    dag: &Dag,
) -> PyResult<Py<Variables>> {
    if let Some(shared) = given.and_then(|given| given.cast::<Variables>().ok()) {
        return Ok(shared.clone().unbind());
    }
    // Unlike a shared `Variables`, a dict is written for this spec, so a stray name is a typo.
    let variables = Variables::new(given, None)?;
    let known: Vec<_> = dag.params.iter().map(|param| param.name.clone()).collect();
    match variables.0.names().iter().find(|n| !known.contains(n)) {
        Some(stray) => Err(option_error(no_such(py, "variable", stray, &known)?)),
        None => Py::new(py, variables),
    }
}
