//! Loads the spec, with the options that complete it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, bail};
use mstlo_spec::dag::{Dag, NodeId, Timing};
use mstlo_spec::{Formula, Options};

use crate::args::{End, SpecOptions, Until};
use crate::subformulas::{Parts, drop_unused_signals};
use mstlo_logs::text::{list, quoted};
use mstlo_logs::{LogOptions, Request};

/// A spec that is ready to monitor.
pub struct Spec {
    /// It has only the signals that some property reads.
    pub dag: Dag,
    /// In the DAG's order.
    pub params: Vec<f64>,
    pub truncates: bool,
    /// In bytes.
    pub state_limit: usize,
}

/// Takes the spec's file off the front of `files`, unless a formula stands in for it.
pub fn split_files<'a>(
    files: &'a [PathBuf],
    options: &SpecOptions,
) -> Result<(Option<&'a Path>, &'a [PathBuf])> {
    let is_spec = |path: &Path| path.extension().is_some_and(|extension| extension == "stl");
    match (files, &options.formula) {
        ([first, ..], Some(_)) if is_spec(first) => bail!("give either a spec or -e, not both"),
        (logs, Some(_)) => Ok((None, logs)),
        ([first, rest @ ..], None) if !is_spec(first) && rest.iter().any(|path| is_spec(path)) => {
            bail!("the spec goes before the log")
        }
        ([spec, logs @ ..], None) if !logs.is_empty() => Ok((Some(spec), logs)),
        _ => bail!("name a spec and then a log, or use -e 'FORMULA' LOG; - is standard input"),
    }
}

/// Reads the spec in `file`, or else the formula in `options`, and prints its warnings.
pub fn read(file: Option<&Path>, options: &SpecOptions) -> Result<mstlo_spec::Spec> {
    let spec = match file {
        Some(file) => mstlo_spec::Spec::load(file)?,
        None => {
            let formula: Formula = options.formula.as_deref().unwrap_or_default().parse()?;
            mstlo_spec::Spec::from_formula(formula)
        }
    };
    let warnings = spec.warnings();
    if !warnings.is_empty() {
        crate::tell(warnings);
    }
    Ok(spec)
}

pub fn lower(spec: &mstlo_spec::Spec, options: &SpecOptions) -> Result<Dag> {
    let mut lowering = Options {
        period: options.period,
        until_closed: options.until == Until::Closed,
        whole_trace: options.end == End::Truncate,
    };
    spec.lower(&lowering).map_err(|errors| {
        lowering.whole_trace = true;
        if spec.lower(&lowering).is_err() {
            return errors.into();
        }
        crate::tell(errors);
        anyhow!("this spec needs the whole log; pass --end truncate")
    })
}

/// Each variable's value, from `--set` or else the spec.
pub fn param_values(dag: &Dag, options: &SpecOptions) -> Result<Vec<Option<f64>>> {
    let names = || dag.params.iter().map(|param| param.name.as_str());
    let mut values: Vec<_> = dag.params.iter().map(|param| param.default).collect();
    for (name, value) in &options.set {
        let Some(index) = names().position(|known| known == name) else {
            bail!(
                "--set names {}, but the spec's variables are: {}",
                quoted(name),
                list(names())
            );
        };
        values[index] = Some(*value);
    }
    Ok(values)
}

impl Spec {
    pub fn load(file: Option<&Path>, options: &SpecOptions) -> Result<Self> {
        let dag = lower(&read(file, options)?, options)?;
        let used = Parts::of(&dag, dag.properties.iter().map(|property| property.root)).params;
        let values = param_values(&dag, options)?;
        if let Some(unset) = (0..values.len()).find(|&index| used[index] && values[index].is_none())
        {
            let name = &dag.params[unset].name;
            bail!("`${name}` has no value; pass --set {name}=VALUE");
        }
        Ok(Self::new(dag, &values, options))
    }

    /// A variable without a value must be one that is never read.
    pub fn new(mut dag: Dag, params: &[Option<f64>], options: &SpecOptions) -> Self {
        drop_unused_signals(&mut dag);
        Self {
            dag,
            params: params.iter().map(|value| value.unwrap_or(0.0)).collect(),
            truncates: options.end == End::Truncate,
            state_limit: options.state_limit.saturating_mul(1 << 20),
        }
    }

    pub fn period(&self) -> Option<i64> {
        match self.dag.timing {
            Timing::Clocked { period } => Some(period),
            Timing::Timed { .. } => None,
        }
    }

    /// Some ticks, in nanoseconds.
    pub fn nanos(&self, ticks: i64) -> i64 {
        ticks.saturating_mul(self.period().unwrap_or(1))
    }

    /// What to read from a log.
    pub fn request(&self, options: &LogOptions, live: bool) -> Request {
        Request {
            signals: self
                .dag
                .signals
                .iter()
                .map(|signal| signal.name.clone())
                .collect(),
            period: self.period(),
            options: options.clone(),
            live,
        }
    }

    /// The error for a formula whose windows need more than the state limit.
    pub fn too_large(&self, root: NodeId, cause: &impl Display) -> Error {
        let property = self
            .dag
            .properties
            .iter()
            .find(|property| property.root == root);
        let name = property.map_or("a subformula".into(), |property| quoted(&property.name));
        anyhow!("in {name}, {cause}; --state-limit raises the limit")
    }
}
