//! A spec, with the options that complete it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::text::{list, printable, quoted};
use mstlo_logs::{Kind, LogOptions, ReadOptions, Request, Signal};
use mstlo_spec::dag::{Dag, Parts, SignalKind, Timing};

use crate::options::{Settings, bad_option, coded_error};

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
    /// Values of `$variables`, by their names without the `$`, and of `const`s. A time is in seconds.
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
            state_limit: mstlo_spec::limits::DEFAULT_STATE_BYTES,
        }
    }
}

impl SpecOptions {
    /// The lowered form of `spec` under these options.
    #[doc(hidden)]
    pub fn lower(&self, spec: &mstlo_spec::Spec) -> Result<Dag> {
        Ok(spec.lower(&mstlo_spec::Options {
            period: self.period,
            until_closed: self.until_closed,
            whole_trace: true,
        })?)
    }

    /// `spec` with the values that `set` has for its `const`s, which are taken out of `set`.
    #[doc(hidden)]
    pub fn take_consts(&mut self, spec: &mstlo_spec::Spec) -> Result<mstlo_spec::Spec> {
        let consts = self.set.extract_if(.., |(name, _)| spec.has_const(name));
        // Of two values for one name, the later stands.
        let consts = BTreeMap::from_iter(consts.map(|(name, value)| (name, value.to_string())));
        match consts.is_empty() {
            true => Ok(spec.clone()),
            false => Ok(spec.with_consts(consts)?),
        }
    }

    /// Each variable's value, from `set` or else the spec.
    pub(crate) fn param_values(
        &self,
        spec: &mstlo_spec::Spec,
        dag: &Dag,
    ) -> Result<Vec<Option<f64>>> {
        let names = || dag.params.iter().map(|param| param.name.as_str());
        let mut values: Vec<_> = dag.params.iter().map(|param| param.default).collect();
        for (name, value) in &self.set {
            let Some(index) = names().position(|known| known == name) else {
                return Err(bad_option(format!(
                    "⟦set⟧ names {}, but the spec's variables and constants are: {}",
                    quoted(name),
                    list(names().chain(spec.const_names()))
                )));
            };
            if value.is_nan() {
                let text = format!("the value of the variable {} is NaN", quoted(name));
                return Err(bad_option(text));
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
    /// The same, with its measures as further properties, if it has any.
    pub(crate) with_measures: Option<Arc<Spec>>,
    /// The codes of the warnings that its text drew.
    pub(crate) warning_codes: Vec<&'static str>,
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
        let options = &mut options.clone();
        let spec = &options.take_consts(spec)?;
        let dag = options.lower(spec)?;
        let with_measures = spec.with_measures().map(|it| Self::new(&it, options));
        let with_measures = with_measures.transpose()?;
        if with_measures.is_some() {
            // The names are known to be right, and some may be of variables that only measures read.
            (options.set).retain(|(name, _)| dag.params.iter().any(|param| param.name == *name));
        }
        let used = Parts::of(&dag, dag.roots()).params;
        let values = options.param_values(spec, &dag)?;
        if let Some(unset) = (0..values.len()).find(|&index| used[index] && values[index].is_none())
        {
            let name = printable(&dag.params[unset].name);
            let message = format!("`${name}` has no value; pass ⟦set {name}=VALUE⟧");
            return Err(coded_error("unset-variable", message));
        }
        let warning_codes = Vec::from_iter(spec.warnings().iter().map(|it| it.code()));
        Ok(Self {
            warning_codes,
            with_measures: with_measures.map(Arc::new),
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
            warning_codes: Vec::new(),
            with_measures: None,
        }
    }

    /// The same options over other formulas. It copies none of its own, which may be thousands.
    pub(crate) fn with_dags(&self, flat: Dag, dag: Dag) -> Self {
        Self {
            dag,
            flat,
            params: self.params.clone(),
            with_measures: None,
            warning_codes: Vec::new(),
            ..*self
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

    /// Whether its text drew a warning that is not allowed.
    pub(crate) fn has_warning(&self, settings: &Settings) -> bool {
        !self.warning_codes.iter().all(|code| settings.allows(code))
    }

    pub(crate) fn period(&self) -> Option<i64> {
        self.dag.timing.period()
    }

    pub(crate) fn min_gap(&self) -> Option<i64> {
        match self.dag.timing {
            Timing::Clocked { .. } => None,
            Timing::Timed { min_gap } => min_gap,
        }
    }

    /// Some ticks, in nanoseconds.
    pub(crate) fn nanos(&self, ticks: i64) -> i64 {
        self.dag.nanos(ticks)
    }

    /// `options`, with the range of each integer signal.
    #[doc(hidden)]
    pub fn read_options(&self, mut options: ReadOptions) -> ReadOptions {
        let signals = self.dag.signals.iter();
        let integers = signals.filter_map(|it| Some((it.name.clone(), it.integer?.range())));
        options.integers.extend(integers);
        options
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
