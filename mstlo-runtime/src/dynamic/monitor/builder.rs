//! Describes a monitor, and builds it.

use alloc::{
    boxed::Box,
    string::{String, ToString},
    vec::Vec,
};
use core::{
    marker::PhantomData,
    sync::atomic::{AtomicUsize, Ordering},
};

use mstlo_spec::{Options, Spec, dag::Dag, limits::DEFAULT_STATE_BYTES};

use super::{
    BuildError, StlMonitor, UpdateError, Variables,
    intake::Intake,
    names::Names,
    sync::{DEFAULT_QUEUE_LIMIT, SynchronizationStrategy, Synchronizer},
    variables::Params,
};
use crate::{
    DelayedQuantitative, Form, Rows, Semantics, Time, dynamic::formula::Formula,
    dynamic::interpreter, dynamic::naive::NaiveEngine, dynamic::row_engine::RowEngine,
};

/// How verdicts are computed. Both give the same ones, at the same moments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Each row updates the state of each operator, at a cost that does not grow with the windows.
    #[default]
    Incremental,
    /// Each row evaluates the definitions afresh over the stored rows. It is a slow reference,
    /// and keeps the whole trace for unbounded operators.
    Naive,
}

/// What evaluates a monitor's formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    /// The code that `stl!` generated for the formula.
    Compiled,
    /// The interpreter.
    Interpreted,
    /// The reference of [`Algorithm::Naive`].
    Naive,
}

/// Describes an [`StlMonitor`]. The calls can come in any order.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct StlMonitorBuilder<S = DelayedQuantitative, F = Rows> {
    settings: Settings,
    output: PhantomData<(S, F)>,
}

#[derive(Clone, Debug)]
enum Source {
    Formula(Formula),
    Spec(Spec),
}

#[derive(Clone, Debug, Default)]
struct Settings {
    source: Option<Source>,
    variables: Option<Variables>,
    algorithm: Algorithm,
    strategy: SynchronizationStrategy,
    options: Options,
    initial_values: Vec<(String, f64)>,
    ignores_unknown_signals: bool,
    state_limit: Option<usize>,
    queue_limit: Option<usize>,
}

impl<S: Semantics, F> StlMonitorBuilder<S, F> {
    /// The formula to monitor, as one property named `formula`. It replaces any spec.
    pub fn formula(mut self, formula: impl Into<Formula>) -> Self {
        self.settings.source = Some(Source::Formula(formula.into()));
        self
    }

    /// The properties to monitor. They replace any formula.
    pub fn spec(mut self, spec: Spec) -> Self {
        self.settings.source = Some(Source::Spec(spec));
        self
    }

    /// What to report, and when. The default is [`DelayedQuantitative`].
    pub fn semantics<T: Semantics>(self, _semantics: T) -> StlMonitorBuilder<T, F> {
        StlMonitorBuilder {
            settings: self.settings,
            output: PhantomData,
        }
    }

    /// The form of the output: [`Rows`], which is the default, [`Spans`](crate::Spans) or
    /// [`Alarms`](crate::Alarms).
    pub fn report<G>(self, _form: G) -> StlMonitorBuilder<S, G> {
        StlMonitorBuilder {
            settings: self.settings,
            output: PhantomData,
        }
    }

    /// The default is [`Algorithm::Incremental`].
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.settings.algorithm = algorithm;
        self
    }

    /// The default is [`SynchronizationStrategy::ZeroOrderHold`].
    pub fn synchronization_strategy(mut self, strategy: SynchronizationStrategy) -> Self {
        self.settings.strategy = strategy;
        self
    }

    /// The values of `$variables`. They take precedence over a spec's `param` statements.
    pub fn variables(mut self, variables: Variables) -> Self {
        self.settings.variables = Some(variables);
        self
    }

    /// Clocked time, with one row each `period`, in place of a spec's `period` or `min_gap`.
    pub fn period(mut self, period: impl TryInto<Time>) -> Self {
        // `build` refuses 0.
        self.settings.options.period = Some(period.try_into().map_or(0, Time::as_nanos));
        self
    }

    /// Reads `p U q` as `p U (p && q)`, and likewise `S`, as if the spec said `until closed;`.
    pub fn until_closed(mut self, closed: bool) -> Self {
        self.settings.options.until_closed = closed;
        self
    }

    /// The value of `signal` before its first sample, so that rows can start earlier.
    pub fn initial_value(mut self, signal: &str, value: f64) -> Self {
        self.settings.initial_values.push((signal.into(), value));
        self
    }

    /// Skips samples of signals that the spec does not have, which are otherwise refused.
    pub fn ignore_unknown_signals(mut self, ignore: bool) -> Self {
        self.settings.ignores_unknown_signals = ignore;
        self
    }

    /// The most bytes that windows may hold. The default is 1 GiB.
    pub fn state_limit(mut self, bytes: usize) -> Self {
        self.settings.state_limit = Some(bytes);
        self
    }

    /// The most samples that may wait for a silent signal. The default is 1,000,000.
    pub fn queue_limit(mut self, samples: usize) -> Self {
        self.settings.queue_limit = Some(samples);
        self
    }

    /// Checks the description, and builds the monitor.
    pub fn build(self) -> Result<StlMonitor<S, F>, BuildError>
    where
        F: Form<S::Value>,
    {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        let settings = self.settings;
        let spec = match &settings.source {
            None => return Err(BuildError::NoFormula),
            Some(Source::Formula(formula)) => Spec::from(formula),
            Some(Source::Spec(spec)) => spec.clone(),
        };
        if settings.options.period.is_some_and(|period| period <= 0) {
            return Err(BuildError::BadPeriod);
        }
        let dag = spec.lower(&settings.options)?;
        let params = settings.params(&dag)?;
        let synchronizer = settings.synchronizer(&dag)?;
        let (engine, engine_kind) = settings.engine::<S, F>(&spec, &dag)?;
        let tick = dag.timing.tick();
        let in_nanos = |ticks: i64| Time::from_nanos(ticks.saturating_mul(tick));
        Ok(StlMonitor {
            intake: Intake::new(&dag, engine, synchronizer, params),
            with_open: Vec::new(),
            nominal: Vec::new(),
            finals_are_owed: false,
            ignores_unknown_signals: settings.ignores_unknown_signals,
            kinds: dag.signals.iter().map(|it| it.kind.clone()).collect(),
            properties: Names::new(dag.properties.iter().map(|property| &property.name)),
            horizons: (dag.properties.iter().map(|p| p.horizon.map(in_nanos))).collect(),
            engine_kind,
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
        })
    }
}

type Boxed<S, F> = Box<dyn RowEngine<<S as Semantics>::Value, F>>;

impl Settings {
    fn params(&self, dag: &Dag) -> Result<Params, BuildError> {
        let mut params = Params::new(&dag.params, self.variables.clone().unwrap_or_default());
        params.read();
        let Some(variable) = params.unusable().cloned() else {
            return Ok(params);
        };
        let mut unread = params.variables.names();
        unread.retain(|name| params.names.position(name).is_none());
        Err(BuildError::UnsetVariable {
            suggestion: Names::new(unread).nearest(&variable),
            variable,
        })
    }

    fn synchronizer(&self, dag: &Dag) -> Result<Synchronizer, BuildError> {
        let names = Names::new(dag.signals.iter().map(|signal| &signal.name));
        // If the properties read no signal, any may give them rows.
        let none_used = dag.signals.iter().all(|signal| !signal.used);
        let awaited = |column: usize| none_used || dag.signals[column].used;
        let mut synchronizer = Synchronizer::waiting_only_for(names, awaited, self.strategy);
        synchronizer.set_queue_limit(self.queue_limit.unwrap_or(DEFAULT_QUEUE_LIMIT));
        (0..dag.signals.len())
            .filter(|&column| dag.signals[column].is_labelled())
            .for_each(|column| synchronizer.always_hold(column));
        for (signal, value) in &self.initial_values {
            (synchronizer.set_initial_value(signal, *value)).map_err(BuildError::InitialValue)?;
            let mut own = dag.signals.iter().filter(|it| it.name == *signal);
            if own.any(|it| !it.kind.accepts(*value)) {
                return Err(BuildError::InitialValue(UpdateError::UnknownState {
                    signal: signal.clone(),
                    state: value.to_string(),
                    suggestion: None,
                }));
            }
        }
        Ok(synchronizer)
    }

    fn engine<S: Semantics, F: Form<S::Value>>(
        &self,
        spec: &Spec,
        dag: &Dag,
    ) -> Result<(Boxed<S, F>, EngineKind), BuildError> {
        let state_limit = self.state_limit.unwrap_or(DEFAULT_STATE_BYTES);
        if self.algorithm == Algorithm::Naive {
            let engine = NaiveEngine::<S, F>::new(dag).with_state_limit(state_limit);
            return Ok((Box::new(engine), EngineKind::Naive));
        }
        // Code is generated for the default options only.
        let compiled = match &self.source {
            Some(Source::Formula(formula)) if self.options == Options::default() => {
                formula.compiled()
            }
            _ => None,
        };
        match interpreter::build_with::<S, F>(dag, state_limit, compiled) {
            Ok(engine) if compiled.is_some() => Ok((engine, EngineKind::Compiled)),
            Ok(engine) => Ok((engine, EngineKind::Interpreted)),
            Err(error) => Err(spec.error_at_property(error.property, error).into()),
        }
    }
}
