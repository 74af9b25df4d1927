//! A spec made ready for whole traces.

use alloc::{boxed::Box, vec::Vec};

use mstlo_spec::{
    Diagnostics, Spec,
    dag::{Dag, Let, Named, NodeId, TermId, Timing},
};

use super::{
    Changes, End, Error, Evaluation, Input, InstructionSet, Series,
    algebra::Algebra,
    allocation::or_out_of_memory,
    bits::Bits,
    floats::Floats,
    grid::{Grid, Wanted},
    input::Trace,
    moments::{self, Shortcuts, Widened},
    run::{Job, Outputs},
    schedule::Schedule,
    steps::{Reading, Steps},
};
use crate::Time;

/// How a spec is read. The default takes it as written, with the end open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Makes time clocked, as a `period` statement does.
    pub period: Option<Time>,
    /// Reads `p U q` as `p U (p && q)`, and likewise `S`, as `until closed;` does.
    pub until_closed: bool,
    /// What becomes of the last rows.
    pub end: End,
}

/// A spec made ready for whole traces. Threads can share one.
#[derive(Clone, Debug)]
pub struct Evaluator {
    dag: Dag,
    end: End,
    set: InstructionSet,
    lets: bool,
    nodes: Vec<NodeId>,
    terms: Vec<TermId>,
    schedule: Schedule,
    /// The DAG's `reach`, which limits the length of a timed trace.
    reach: i64,
    /// `None` unless a function of the past moves between rows.
    moving: Option<Box<Moving>>,
}

/// What evaluates a trace that has a row for each moment.
#[derive(Clone, Debug)]
struct Moving {
    shortcuts: Shortcuts,
    flat: Dag,
    schedule: Schedule,
}

impl Evaluator {
    /// An evaluator of `spec`. For one formula, pass `&formula.into()`.
    ///
    /// It fails if the spec does not suit the options, as with `next` and no period.
    pub fn new(spec: &Spec, options: &Options) -> Result<Self, Diagnostics> {
        let dag = spec.lower(&mstlo_spec::Options {
            period: options.period.map(Time::as_nanos),
            until_closed: options.until_closed,
            whole_trace: options.end == End::Truncate,
        })?;
        Ok(Self::from_dag(dag, options.end))
    }

    /// An evaluator of a spec that is already lowered.
    #[doc(hidden)]
    pub fn from_dag(dag: Dag, end: End) -> Self {
        let moving = dag.moves_between_rows().then(|| {
            let flat = moments::flat(&dag);
            Box::new(Moving {
                shortcuts: Shortcuts::new(&dag),
                schedule: Schedule::new(&flat, roots(&dag)),
                flat,
            })
        });
        Self {
            moving,
            schedule: Schedule::new(&dag, roots(&dag)),
            reach: dag.reach(),
            dag,
            end,
            set: InstructionSet::widest(),
            lets: false,
            nodes: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// The lowered spec: its signals, params, properties, nodes and terms.
    pub fn dag(&self) -> &Dag {
        &self.dag
    }

    /// Also gives the values of the `let`s that some property uses.
    pub fn with_lets(mut self) -> Self {
        self.lets = true;
        self.reschedule()
    }

    /// Also gives the values of these subformulas, by their index in [`dag`](Self::dag).
    ///
    /// # Panics
    ///
    /// If an index is out of range.
    pub fn with_nodes(mut self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.nodes = nodes.into_iter().collect();
        let count = self.dag.nodes.len();
        assert!(self.nodes.iter().all(|&node| node < count), "no such node");
        self.reschedule()
    }

    /// Also gives the values of these number expressions, by their index in [`dag`](Self::dag).
    ///
    /// # Panics
    ///
    /// If an index is out of range.
    pub fn with_terms(mut self, terms: impl IntoIterator<Item = TermId>) -> Self {
        self.terms = terms.into_iter().collect();
        let count = self.dag.terms.len();
        assert!(self.terms.iter().all(|&term| term < count), "no such term");
        self.reschedule()
    }

    /// Uses these vector instructions, and not the widest.
    pub fn with_instruction_set(mut self, set: InstructionSet) -> Self {
        self.set = set;
        self
    }

    /// The robustness at each row, as `DelayedQuantitative` reports it.
    pub fn robustness(&self, input: &Input<'_>) -> Result<Evaluation<f64>, Error> {
        self.evaluate(input, self.floats())
    }

    /// Whether the properties hold at each row, as `DelayedQualitative` reports it.
    pub fn satisfaction(&self, input: &Input<'_>) -> Result<Evaluation<bool>, Error> {
        self.evaluate(input, Bits::new(self.set))
    }

    /// Each property's robustness, for loops that cannot afford names. `signals` and `params` are
    /// in the DAG's order, and a signal that no property reads may be empty. `None` if
    /// [`robustness`](Self::robustness) would refuse the trace.
    #[doc(hidden)]
    pub fn robustness_in_order(
        &self,
        signals: Vec<&[f64]>,
        seconds: Option<&[f64]>,
        params: Vec<f64>,
    ) -> Option<Vec<Vec<f64>>> {
        let trace = Trace::in_order(&self.dag, signals, seconds, params)?;
        Some(self.at_rows(&trace, self.floats()).ok()?.formulas)
    }

    /// The robustness of each property at every instant.
    #[doc(hidden)]
    pub fn robustness_changes(&self, input: &Input<'_>) -> Result<Vec<Changes<f64>>, Error> {
        self.changes(input, self.floats())
    }

    /// Whether each property holds, at every instant.
    #[doc(hidden)]
    pub fn satisfaction_changes(&self, input: &Input<'_>) -> Result<Vec<Changes<bool>>, Error> {
        self.changes(input, Bits::new(self.set))
    }

    fn floats(&self) -> Floats {
        Floats::new(self.set, self.dag.single_precision)
    }

    fn kept_lets(&self) -> impl Iterator<Item = &Let> {
        self.dag.lets.iter().filter(|_| self.lets)
    }

    fn reschedule(mut self) -> Self {
        let wanted = roots(&self.dag)
            .chain(self.kept_lets().map(|named| named.value))
            .chain(self.nodes.iter().copied().map(Named::Formula))
            .chain(self.terms.iter().copied().map(Named::Number));
        let wanted = Vec::from_iter(wanted);
        self.schedule = Schedule::new(&self.dag, wanted.iter().copied());
        if let Some(moving) = &mut self.moving {
            moving.schedule = Schedule::new(&moving.flat, wanted.into_iter());
        }
        self
    }

    fn evaluate<A: Algebra<Value: Reading>>(
        &self,
        input: &Input<'_>,
        clocked: A,
    ) -> Result<Evaluation<A::Value>, Error> {
        let trace = input.bind(&self.dag)?;
        Ok(self.label(trace.rows, self.at_rows(&trace, clocked)?))
    }

    fn at_rows<A: Algebra<Value: Reading>>(
        &self,
        trace: &Trace<'_>,
        clocked: A,
    ) -> Result<Outputs<A::Value>, Error> {
        let widened = self.widen(trace, Wanted::AtRows)?;
        let wide = widened.as_ref().map(|it| it.trace(trace));
        let job = self.job(trace, wide.as_ref(), Wanted::AtRows);
        let mut outputs = match job.grid {
            Grid::Even { .. } => job.run(clocked),
            Grid::Uneven(times) => job.run(Steps::new(self.floats(), times)),
        }?;
        if let Some(widened) = widened {
            outputs
                .formulas
                .iter_mut()
                .for_each(|it| widened.narrow(it));
            outputs.numbers.iter_mut().for_each(|it| widened.narrow(it));
            outputs.undefined = widened.undefined;
        }
        Ok(outputs)
    }

    fn changes<A: Algebra<Value: Reading>>(
        &self,
        input: &Input<'_>,
        clocked: A,
    ) -> Result<Vec<Changes<A::Value>>, Error> {
        let trace = input.bind(&self.dag)?;
        let widened = self.widen(&trace, Wanted::Everywhere)?;
        let wide = widened.as_ref().map(|it| it.trace(&trace));
        let job = self.job(&trace, wide.as_ref(), Wanted::Everywhere);
        Ok(match job.grid {
            Grid::Even { .. } => {
                let formulas = job.run(clocked)?.formulas;
                let starts = || widened.as_ref().map(|it| it.times.clone());
                formulas
                    .into_iter()
                    .map(|values| Changes::at_rows(starts(), values))
                    .collect()
            }
            Grid::Uneven(times) => {
                let formulas = job.run(Steps::new(self.floats(), times))?.formulas;
                formulas.into_iter().map(Changes::of_steps).collect()
            }
        })
    }

    /// Checks the times of a trace, and adds the moments between its rows if they are needed.
    fn widen(&self, trace: &Trace<'_>, wanted: Wanted) -> Result<Option<Widened>, Error> {
        trace.check_times(self.set, self.dag.timing, self.reach)?;
        match (&self.moving, &trace.times) {
            (Some(moving), Some(times))
                if !moving.shortcuts.rows_suffice(self.set, times, wanted) =>
            {
                or_out_of_memory(|| Widened::new(&self.dag, &moving.flat, trace)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The job for a trace, or for its `wide` form if it has one.
    fn job<'a>(
        &'a self,
        trace: &'a Trace<'a>,
        wide: Option<&'a Trace<'a>>,
        wanted: Wanted,
    ) -> Job<'a> {
        let (dag, schedule, trace) = match (&self.moving, wide) {
            (Some(moving), Some(wide)) => (&moving.flat, &moving.schedule, wide),
            _ => (&self.dag, &self.schedule, trace),
        };
        let rows = trace.rows;
        let grid = match (dag.timing, &trace.times) {
            (Timing::Timed { .. }, Some(times)) => {
                Grid::timed(self.set, times, dag, self.end, wanted)
            }
            _ => Grid::Even { rows, spacing: 1 },
        };
        Job {
            dag,
            schedule,
            trace,
            grid,
            end: self.end,
            set: self.set,
        }
    }

    /// Takes the outputs apart in the order that `reschedule` asked for them.
    fn label<V>(&self, rows: usize, outputs: Outputs<V>) -> Evaluation<V> {
        fn series<'a, T>(
            names: impl Iterator<Item = &'a str>,
            arrays: &mut impl Iterator<Item = Vec<T>>,
        ) -> Vec<Series<T>> {
            let named = names.map(Into::into).zip(arrays);
            named
                .map(|(name, values)| Series { name, values })
                .collect()
        }
        let lets = |formula: bool| {
            self.kept_lets()
                .filter(move |named| matches!(named.value, Named::Formula(_)) == formula)
                .map(|named| named.name.as_str())
        };
        let properties = self.dag.properties.iter().map(|p| p.name.as_str());
        let mut formulas = outputs.formulas.into_iter();
        let mut numbers = outputs.numbers.into_iter();
        Evaluation {
            rows,
            properties: series(properties, &mut formulas),
            formula_lets: series(lets(true), &mut formulas),
            number_lets: series(lets(false), &mut numbers),
            nodes: formulas.collect(),
            terms: numbers.collect(),
            undefined: outputs.undefined,
        }
    }
}

fn roots(dag: &Dag) -> impl Iterator<Item = Named> {
    (dag.properties.iter()).map(|property| Named::Formula(property.root))
}
