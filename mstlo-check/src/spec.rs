//! A spec, with the options that complete it.

use std::path::Path;

use anyhow::{Error, Result, bail};
use mstlo_logs::text::{list, quoted};
use mstlo_logs::{Kind, LogOptions, Request, Signal};
use mstlo_spec::dag::{Dag, Parts, SignalKind, Timing};

/// What becomes of the instants whose windows reach past the end of the log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    /// They stay undecided, unless what the log has decides them.
    #[default]
    Open,
    /// Their windows are cut at the end.
    Truncate,
}

/// What completes a spec.
#[derive(Clone, Debug, PartialEq)]
pub struct SpecOptions {
    /// Values of `$variables`, by their names without the `$`.
    pub set: Vec<(String, f64)>,
    /// Makes each row one tick of this length.
    pub period: Option<i64>,
    /// What becomes of the last instants.
    pub end: End,
    /// `p U q` needs `p` at the instant of `q` too.
    pub until_closed: bool,
    /// The most bytes that a monitor's windows may take.
    pub state_limit: usize,
}

impl Default for SpecOptions {
    fn default() -> Self {
        Self {
            set: Vec::new(),
            period: None,
            end: End::Open,
            until_closed: false,
            state_limit: 1 << 30,
        }
    }
}

impl SpecOptions {
    /// The lowered form of `spec` under these options.
    #[doc(hidden)]
    pub fn lower(&self, spec: &mstlo_spec::Spec) -> Result<Dag> {
        let mut lowering = mstlo_spec::Options {
            period: self.period,
            until_closed: self.until_closed,
            whole_trace: self.end == End::Truncate,
        };
        spec.lower(&lowering).map_err(|errors| {
            lowering.whole_trace = true;
            match spec.lower(&lowering) {
                Ok(_) => {
                    Error::new(errors).context("this spec needs the whole log; pass --end truncate")
                }
                Err(_) => errors.into(),
            }
        })
    }

    /// Each variable's value, from `set` or else the spec.
    pub(crate) fn param_values(&self, dag: &Dag) -> Result<Vec<Option<f64>>> {
        let names = || dag.params.iter().map(|param| param.name.as_str());
        let mut values: Vec<_> = dag.params.iter().map(|param| param.default).collect();
        for (name, value) in &self.set {
            let Some(index) = names().position(|known| known == name) else {
                bail!(
                    "--set names {}, but the spec's variables are: {}",
                    quoted(name),
                    list(names())
                );
            };
            if value.is_nan() {
                bail!("the value of the variable {} is NaN", quoted(name));
            }
            values[index] = Some(*value);
        }
        Ok(values)
    }
}

/// A spec that is ready to check logs.
#[derive(Clone, Debug)]
pub struct Spec {
    /// It has only the signals that some property reads.
    pub(crate) dag: Dag,
    /// The same, with a further signal in place of each function of the past.
    pub(crate) flat: Dag,
    /// In the DAG's order.
    pub(crate) params: Vec<f64>,
    pub(crate) truncates: bool,
    /// In bytes.
    pub(crate) state_limit: usize,
    /// Its text drew a warning.
    pub(crate) has_warnings: bool,
}

impl Spec {
    /// Reads a `.stl` file.
    pub fn load(path: impl AsRef<Path>, options: &SpecOptions) -> Result<Self> {
        Self::new(&mstlo_spec::Spec::load(path)?, options)
    }

    /// Reads the text of a spec.
    pub fn parse(text: &str, options: &SpecOptions) -> Result<Self> {
        Self::new(&mstlo_spec::Spec::parse(text)?, options)
    }

    /// Completes a parsed spec. Every variable that a property reads needs a value.
    pub fn new(spec: &mstlo_spec::Spec, options: &SpecOptions) -> Result<Self> {
        let dag = options.lower(spec)?;
        let used = Parts::of(&dag, dag.properties.iter().map(|property| property.root)).params;
        let values = options.param_values(&dag)?;
        if let Some(unset) = (0..values.len()).find(|&index| used[index] && values[index].is_none())
        {
            let name = &dag.params[unset].name;
            bail!("`${name}` has no value; pass --set {name}=VALUE");
        }
        let is_warning = |d: &mstlo_spec::Diagnostic| d.severity() == mstlo_spec::Severity::Warning;
        Ok(Self {
            has_warnings: spec.warnings().iter().any(is_warning),
            ..Self::from_dag(dag, &values, options)
        })
    }

    /// Takes a lowered spec. A variable without a value must be one that is never read.
    #[doc(hidden)]
    pub fn from_dag(mut dag: Dag, params: &[Option<f64>], options: &SpecOptions) -> Self {
        dag.drop_unused_signals();
        Self {
            flat: dag.without_past(),
            dag,
            params: params.iter().map(|value| value.unwrap_or(0.0)).collect(),
            truncates: options.end == End::Truncate,
            state_limit: options.state_limit,
            has_warnings: false,
        }
    }

    /// The signals that its properties read.
    pub fn signals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.dag.signals.iter().map(|signal| signal.name.as_str())
    }

    /// The names of its properties.
    pub fn properties(&self) -> impl ExactSizeIterator<Item = &str> {
        self.dag.properties.iter().map(|p| p.name.as_str())
    }

    pub(crate) fn period(&self) -> Option<i64> {
        match self.dag.timing {
            Timing::Clocked { period } => Some(period),
            Timing::Timed { .. } => None,
        }
    }

    pub(crate) fn min_gap(&self) -> Option<i64> {
        match self.dag.timing {
            Timing::Clocked { .. } => None,
            Timing::Timed { min_gap } => min_gap,
        }
    }

    /// Some ticks, in nanoseconds.
    pub(crate) fn nanos(&self, ticks: i64) -> i64 {
        ticks.saturating_mul(self.period().unwrap_or(1))
    }

    /// What to read from a log.
    #[doc(hidden)]
    pub fn request(&self, options: &LogOptions) -> Request {
        let signals = self.dag.signals.iter().map(|signal| Signal {
            name: signal.name.clone(),
            kind: cell_kind(&signal.kind),
        });
        Request {
            signals: signals.collect(),
            period: self.period(),
            min_gap: self.min_gap(),
            options: options.clone(),
            ..Request::default()
        }
    }
}

/// How a log's cells become the numbers that engines take for a kind of signal.
fn cell_kind(kind: &SignalKind) -> Kind {
    match kind {
        SignalKind::Number => Kind::Number,
        SignalKind::Bool => Kind::Boolean,
        SignalKind::State(states) => Kind::States(Vec::from_iter(
            (states.states.iter()).map(|state| (state.name.clone(), state.code.into())),
        )),
        SignalKind::Text(texts) => Kind::Texts(texts.clone()),
    }
}
