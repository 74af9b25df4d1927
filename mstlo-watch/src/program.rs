//! What every key shares: the spec, with an engine for each property, and the options.

use std::collections::BTreeMap;

use mstlo_runtime::{
    EagerQualitative, Spans, Time,
    interpreter::{self, Truths},
};
use mstlo_spec::{
    Spec,
    dag::{Bounds, Dag, Param, SignalKind, Timing},
    nearest_name,
};

use crate::{Error, Options, engine::LiveEngine, formulas::Formulas, signals::Signals};

/// The most bytes that the windows of one property may hold for one key.
const STATE_LIMIT: usize = 1 << 28;

#[derive(Clone)]
pub(crate) struct Program {
    pub spec: Spec,
    pub options: Options,
    param_names: Vec<String>,
    /// The text of the first property, for a spec that has none of its own.
    pub first_formula: String,
    pub signals: Signals,
    pub properties: Vec<Property>,
    /// For each signal, the properties that read it.
    pub readers: Vec<Vec<usize>>,
    /// In nanoseconds.
    pub period: Option<i64>,
    /// Whether some property must be given every tick.
    pub has_clocked_engine: bool,
}

#[derive(Clone)]
pub(crate) struct Property {
    pub name: String,
    /// Its position among the properties.
    pub index: usize,
    /// The positions of its signals among all, and whether it needs a value of each to start.
    pub signals: Vec<usize>,
    pub needs_value: Vec<bool>,
    pub params: Vec<f64>,
    pub causes: Vec<String>,
    /// The ticks after its start at which it is judged.
    pub ticks: Bounds,
    /// It has seen no row.
    pub engine: LiveEngine,
    /// How many nanoseconds of the trace are one of the engine's.
    pub scale: i64,
    /// Whether its engine must be given every tick, as it has a period and a function of the past.
    pub is_clocked: bool,
    /// An instant is decided once the trace is this many nanoseconds past it.
    pub horizon: i64,
    /// `None` if its engine must have every row.
    pub truths: Option<Truths>,
    dag: Dag,
}

impl Program {
    pub fn new(spec: &Spec, options: &Options) -> Result<Self, Error> {
        let lowering = mstlo_spec::Options {
            period: options.period.map(Time::as_nanos),
            until_closed: options.until_closed,
            whole_trace: true,
        };
        let constants = options.variables.iter().filter(|it| spec.has_const(&it.0));
        let constants: BTreeMap<_, _> = constants.map(|it| (&it.0, it.1.to_string())).collect();
        let spec = match constants.is_empty() {
            true => spec.clone(),
            false => spec.with_consts(constants).map_err(Error::new)?,
        };
        let (mut dag, texts) = spec.lower_with_texts(&lowering).map_err(Error::new)?;
        dag.drop_unused_signals();
        let period = match &mut dag.timing {
            Timing::Clocked { period } => Some(*period),
            Timing::Timed { min_gap } => {
                // Signals that arrive apart, and late samples, make rows at any times.
                *min_gap = None;
                None
            }
        };
        let horizons = dag.horizons();
        let property = |(index, own): (usize, &mstlo_spec::dag::Property)| {
            let cannot = |why: &dyn std::fmt::Display| {
                Error::new(format_args!("`{}` cannot be watched: {why}", own.name))
            };
            let formulas =
                Formulas::new(&dag, &horizons, &texts, own).map_err(|why| cannot(&why))?;
            let engine =
                interpreter::build_as::<EagerQualitative, Spans>(&formulas.dag, STATE_LIMIT);
            let params = formulas
                .params
                .iter()
                .map(|&it| value_of(&dag.params[it], options));
            Ok(Property {
                name: own.name.clone(),
                index,
                needs_value: formulas.dag.needs_value(),
                params: params.collect::<Result<_, _>>()?,
                engine: engine.map_err(|why| cannot(&why))?,
                signals: formulas.signals,
                causes: formulas.causes,
                scale: dag.timing.tick() / formulas.dag.timing.tick(),
                is_clocked: matches!(formulas.dag.timing, Timing::Clocked { .. }),
                horizon: (formulas.horizon)
                    .map_or(i64::MAX, |it| it.saturating_mul(dag.timing.tick())),
                // With no horizon, only the engine knows which values an alarm may have to show.
                truths: formulas.horizon.and_then(|_| Truths::new(&formulas.dag)),
                ticks: formulas.ticks,
                dag: formulas.dag,
            })
        };
        let properties = dag.properties.iter().enumerate().map(property);
        let properties: Vec<Property> = properties.collect::<Result<_, Error>>()?;
        let mut readers = vec![Vec::new(); dag.signals.len()];
        for property in &properties {
            for &signal in &property.signals {
                readers[signal].push(property.index);
            }
        }
        Ok(Self {
            has_clocked_engine: properties.iter().any(|it| it.is_clocked),
            properties,
            readers,
            spec,
            first_formula: dag
                .properties
                .first()
                .map(|it| it.text.clone())
                .unwrap_or_default(),
            param_names: dag.params.iter().map(|it| it.name.clone()).collect(),
            options: options.clone(),
            signals: Signals::new(dag.signals),
            period,
        })
    }

    /// Refuses a variable of the options that the spec does not have.
    pub fn check_variables(&self) -> Result<(), Error> {
        let names = || (self.param_names.iter().map(String::as_str)).chain(self.spec.const_names());
        let mut given = self.options.variables.iter().map(|it| it.0.as_str());
        given
            .find(|&name| !names().any(|it| it == name))
            .map_or(Ok(()), |name| {
                let hint = nearest_name(name, names()).map(|it| format!("; did you mean `{it}`?"));
                Err(Error::new(format_args!(
                    "unknown variable `{name}`{}",
                    hint.unwrap_or_default()
                )))
            })
    }

    /// The nanoseconds of a tick.
    pub fn tick(&self) -> i64 {
        self.period.unwrap_or(1)
    }

    /// Whether the state of `old`, a property of `before`, is that of `new`.
    pub fn has_meaning(&self, new: &Property, before: &Self, old: &Property) -> bool {
        let (a, b) = (&new.dag, &old.dag);
        let is_same_signal = |(&own, &other): (&usize, &usize)| {
            let (own, other) = (&self.signals.all[own], &before.signals.all[other]);
            own.name == other.name
                && own.integer == other.integer
                && have_same_codes(&own.kind, &other.kind)
        };
        (a.timing, a.single_precision, new.ticks) == (b.timing, b.single_precision, old.ticks)
            && new.scale == old.scale
            && (&a.terms, &a.nodes, &a.properties) == (&b.terms, &b.nodes, &b.properties)
            && a.params
                .iter()
                .zip(&b.params)
                .all(|(a, b)| a.name == b.name)
            && new.signals.iter().zip(&old.signals).all(is_same_signal)
    }
}

/// Whether every code that both have stands for the same.
fn have_same_codes(a: &SignalKind, b: &SignalKind) -> bool {
    match (a, b) {
        (SignalKind::State(a), SignalKind::State(b)) => a.states.iter().all(|own| {
            (b.states.iter()).all(|other| (own.code == other.code) == (own.name == other.name))
        }),
        (SignalKind::Text(a), SignalKind::Text(b)) => a.iter().zip(b).all(|(a, b)| a == b),
        _ => a == b,
    }
}

fn value_of(param: &Param, options: &Options) -> Result<f64, Error> {
    let given = options.variables.iter().rfind(|it| it.0 == param.name);
    let value = given
        .map(|it| it.1)
        .or(param.default)
        .filter(|it| !it.is_nan());
    value.ok_or_else(|| Error::new(format_args!("variable `${}` is NaN or not set", param.name)))
}
