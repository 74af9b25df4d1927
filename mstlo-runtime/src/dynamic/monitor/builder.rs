//! Describes a monitor, and builds it.

use alloc::{
    boxed::Box,
    collections::BTreeMap,
    string::{String, ToString},
    vec::Vec,
};
use core::{
    marker::PhantomData,
    sync::atomic::{AtomicUsize, Ordering},
};

use mstlo_spec::{
    Options, Spec,
    dag::{Dag, Timing},
    limits::DEFAULT_STATE_BYTES,
};

use super::{
    BuildError, StlMonitor, UpdateError, Variables,
    intake::Intake,
    names::Names,
    params::Params,
    saved_description::{Choices, Description, FormKind},
    stepper::Stepper,
    sync::{DEFAULT_QUEUE_LIMIT, SynchronizationStrategy, Synchronizer},
};
use crate::{
    DelayedQuantitative, Form, Rows, Semantics, Time, dynamic::fast_paths::FastPaths,
    dynamic::formula::Formula, dynamic::interpreter, dynamic::naive::NaiveEngine,
    dynamic::row_engine::RowEngine, dynamic::saving::SpecText,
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
enum Monitored {
    Formula(Formula),
    Spec(Spec),
}

#[derive(Clone, Debug, Default)]
struct Settings {
    monitored: Option<Monitored>,
    variables: Option<Variables>,
    algorithm: Algorithm,
    constants: BTreeMap<String, String>,
    choices: Choices,
    fast_paths: FastPaths,
}

impl<S: Semantics, F> StlMonitorBuilder<S, F> {
    pub(super) fn with_choices(choices: Choices) -> Self {
        let settings = Settings {
            choices,
            ..Settings::default()
        };
        Self {
            settings,
            output: PhantomData,
        }
    }

    /// The formula to monitor, as one property named `formula`. It replaces any spec.
    pub fn formula(mut self, formula: impl Into<Formula>) -> Self {
        self.settings.monitored = Some(Monitored::Formula(formula.into()));
        self
    }

    /// The properties to monitor. They replace any formula.
    pub fn spec(mut self, spec: Spec) -> Self {
        self.settings.monitored = Some(Monitored::Spec(spec));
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
        self.settings.choices.strategy = strategy;
        self
    }

    /// The values of `$variables`. They take precedence over a spec's `param` statements.
    pub fn variables(mut self, variables: Variables) -> Self {
        self.settings.variables = Some(variables);
        self
    }

    /// Replaces the value of a `const` of the spec: by a number, or by a text such as `"3s"`.
    pub fn constant(mut self, name: &str, value: impl ToString) -> Self {
        self.settings
            .constants
            .insert(name.into(), value.to_string());
        self
    }

    /// Clocked time, with one row each `period`, in place of a spec's `period` or `min_gap`.
    pub fn period(mut self, period: impl TryInto<Time>) -> Self {
        // `build` refuses 0.
        self.settings.choices.options.period = Some(period.try_into().map_or(0, Time::as_nanos));
        self
    }

    /// Reads `p U q` as `p U (p && q)`, and likewise `S`, as if the spec said `until closed;`.
    pub fn until_closed(mut self, closed: bool) -> Self {
        self.settings.choices.options.until_closed = closed;
        self
    }

    /// The value of `signal` before its first sample, so that rows can start earlier.
    pub fn initial_value(mut self, signal: &str, value: f64) -> Self {
        self.settings
            .choices
            .initial_values
            .push((signal.into(), value));
        self
    }

    /// Skips samples of signals that the spec does not have, which are otherwise refused.
    pub fn ignore_unknown_signals(mut self, ignore: bool) -> Self {
        self.settings.choices.ignores_unknown_signals = ignore;
        self
    }

    /// The most bytes that windows may hold. The default is 1 GiB.
    pub fn state_limit(mut self, bytes: usize) -> Self {
        self.settings.choices.state_limit = Some(bytes);
        self
    }

    /// The most samples that may wait for a silent signal. The default is 1,000,000.
    pub fn queue_limit(mut self, samples: usize) -> Self {
        self.settings.choices.queue_limit = Some(samples);
        self
    }

    /// For tests: takes only these fast paths.
    #[doc(hidden)]
    pub fn fast_paths(mut self, paths: FastPaths) -> Self {
        self.settings.fast_paths = paths;
        self
    }

    /// Checks the description, and builds the monitor.
    pub fn build(self) -> Result<StlMonitor<S, F>, BuildError>
    where
        F: Form<S::Value>,
    {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        let settings = self.settings;
        let spec = match &settings.monitored {
            None => return Err(BuildError::NoFormula),
            Some(Monitored::Formula(formula)) => Spec::from(formula),
            Some(Monitored::Spec(spec)) => spec.clone(),
        };
        let constants = settings.constants.iter();
        let spec = match settings.constants.is_empty() {
            true => spec,
            false => spec.with_consts(constants.map(|(name, value)| (&**name, &**value)))?,
        };
        let options = settings.choices.options;
        if options.period.is_some_and(|period| period <= 0) {
            return Err(BuildError::BadPeriod);
        }
        let mut dag = spec.lower(&options)?;
        let params = settings.params(&dag)?;
        let synchronizer = settings.synchronizer(&dag)?;
        let min_gap = take_min_gap(&mut dag);
        let (engine, engine_kind) = settings.engine::<S, F>(&spec, &dag)?;
        let stepper = Stepper::new(&dag, engine, params, min_gap, settings.fast_paths);
        let tick = dag.timing.tick();
        let in_nanos = |ticks: i64| Time::from_nanos(ticks.saturating_mul(tick));
        Ok(StlMonitor {
            intake: Intake::new(&dag, stepper, synchronizer, settings.fast_paths),
            with_open: Vec::new(),
            nominal: Vec::new(),
            columns: None,
            finals_are_owed: false,
            ignores_unknown_signals: settings.choices.ignores_unknown_signals,
            kinds: dag.signals.iter().map(|it| it.kind.clone()).collect(),
            properties: Names::new(dag.properties.iter().map(|property| &property.name)),
            horizons: (dag.properties.iter().map(|p| p.horizon.map(in_nanos))).collect(),
            engine_kind,
            description: Box::new(Description {
                semantics: S::KIND,
                form: FormKind::of::<F>(),
                spec: SpecText::new(&spec, &dag.properties[0].text),
                choices: settings.choices,
            }),
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
        })
    }
}

/// A change of the variables may come as a row of its own, at any instant. So where there are
/// variables the engine takes rows at any times, and the gap is checked before it.
fn take_min_gap(dag: &mut Dag) -> Option<Time> {
    match &mut dag.timing {
        Timing::Timed { min_gap } if !dag.params.is_empty() => min_gap.take().map(Time::from_nanos),
        Timing::Timed { .. } | Timing::Clocked { .. } => None,
    }
}

type Boxed<S, F> = Box<dyn RowEngine<<S as Semantics>::Value, F>>;

impl Settings {
    fn params(&self, dag: &Dag) -> Result<Params, BuildError> {
        let params = Params::new(&dag.params, self.variables.clone().unwrap_or_default());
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
        let mut synchronizer =
            Synchronizer::waiting_only_for(names, awaited, self.choices.strategy);
        synchronizer.set_queue_limit(self.choices.queue_limit.unwrap_or(DEFAULT_QUEUE_LIMIT));
        (0..dag.signals.len())
            .filter(|&column| {
                dag.signals[column].is_labelled() || dag.signals[column].integer.is_some()
            })
            .for_each(|column| synchronizer.always_hold(column));
        // A signal that only `age` and `sampled` read does not delay the start.
        for (column, needs_value) in dag.needs_value().into_iter().enumerate() {
            if !needs_value && dag.signals[column].used {
                synchronizer.start_without(column);
            }
        }
        for (signal, value) in &self.choices.initial_values {
            (synchronizer.set_initial_value(signal, *value)).map_err(BuildError::InitialValue)?;
            let mut own = dag.signals.iter().filter(|it| it.name == *signal);
            if let Some(own) = own.find(|it| !it.accepts(*value)) {
                let (signal, value) = (signal.clone(), value.to_string());
                return Err(BuildError::InitialValue(match own.integer {
                    Some(integer) => UpdateError::InitialValueOutOfType {
                        signal,
                        value,
                        integer: integer.name(),
                    },
                    None => UpdateError::UnknownState {
                        signal,
                        state: value,
                        suggestion: None,
                    },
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
        let state_limit = self.choices.state_limit.unwrap_or(DEFAULT_STATE_BYTES);
        if self.algorithm == Algorithm::Naive {
            let engine = NaiveEngine::<S, F>::new(dag).with_state_limit(state_limit);
            return Ok((Box::new(engine), EngineKind::Naive));
        }
        // Code is generated for the default options only.
        let compiled = match &self.monitored {
            Some(Monitored::Formula(formula)) if self.choices.options == Options::default() => {
                formula.compiled()
            }
            _ => None,
        };
        match interpreter::build_using::<S, F>(dag, state_limit, compiled, self.fast_paths) {
            Ok(engine) if compiled.is_some() => Ok((engine, EngineKind::Compiled)),
            Ok(engine) => Ok((engine, EngineKind::Interpreted)),
            Err(error) => Err(spec.error_at_property(error.property, error).into()),
        }
    }
}
