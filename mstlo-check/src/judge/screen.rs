//! Finds the properties that are undefined at a row, so that the others can go on without them.

use mstlo_logs::Batch;

use mstlo_runtime::StepError;
use mstlo_runtime::columns::{self, End, Evaluator};
use mstlo_spec::dag::{Bounds, Dag, Role, Timing};

use crate::engines::{ColumnValue, input, untimed_input};

/// A property, and the time and the cause of the first row that it refuses.
pub type Refusal = (usize, i64, StepError<String>);

/// The properties that may be undefined at a row.
pub struct Screen {
    /// All properties, with each window shrunk to the present, so that rows are independent.
    dag: Dag,
    properties: Vec<usize>,
    /// It takes rows without their times, which is quickest.
    together: Evaluator,
}

impl Screen {
    /// `None` if no property of `dag`, which has no function of the past, may be undefined.
    pub fn new(dag: &Dag) -> Option<Self> {
        let mut is_fallible = Vec::new();
        for (node, role) in dag.nodes.iter().zip(dag.guards().roles) {
            is_fallible.push(role != Role::Safe || node.operands().any(|p| is_fallible[p]));
        }
        let mut dag = dag.clone();
        for bounds in dag.nodes.iter_mut().filter_map(|node| node.bounds_mut()) {
            *bounds = Bounds::between(0, 0);
        }
        for property in &mut dag.properties {
            property.horizon = Some(0);
        }
        let fallible = dag.roots().enumerate().filter(|it| is_fallible[it.1]);
        let properties = fallible.map(|it| it.0).collect();
        Self::of(dag, properties)
    }

    fn of(dag: Dag, properties: Vec<usize>) -> Option<Self> {
        (!properties.is_empty()).then(|| Self {
            together: evaluator(&dag, &properties, Timing::Clocked { period: 1 }),
            dag,
            properties,
        })
    }

    /// The properties that refuse one of `rows`.
    pub fn refusals(&self, rows: &Batch, params: &[f64]) -> Vec<Refusal> {
        let dag = self.together.dag();
        let has_rows = dag.signals.iter().any(|signal| signal.used);
        let all = untimed_input(dag, rows, params);
        if has_rows && self.together.satisfaction(&all).is_ok() {
            return Vec::new();
        }
        Vec::from_iter(self.properties.iter().filter_map(|&property| {
            let alone = evaluator(&self.dag, &[property], Timing::default());
            match bool::changes(&alone, &input(alone.dag(), rows, params)) {
                Err(columns::Error::Refused { row, reason }) => {
                    Some((property, rows.times[row], reason))
                }
                _ => None,
            }
        }))
    }

    /// The screen of the properties that have refused no row.
    pub fn without(&self, refusals: &[Refusal]) -> Option<Self> {
        let is_left = |&property: &usize| refusals.iter().all(|it| it.0 != property);
        let left = self.properties.iter().copied().filter(is_left);
        Self::of(self.dag.clone(), left.collect())
    }
}

fn evaluator(dag: &Dag, properties: &[usize], timing: Timing) -> Evaluator {
    let mut dag = dag.with_properties(properties.iter().copied());
    dag.timing = timing;
    Evaluator::from_dag(dag, End::Open)
}
