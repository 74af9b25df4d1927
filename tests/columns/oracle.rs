//! Compares the column path with the naive reference.

use mstlo::{
    Time,
    columns::{End, Error, Evaluator, Input, InstructionSet, Options},
};
use mstlo_runtime::{naive, row_engine::Given};
use mstlo_spec::{Spec, dag::Timing};

pub fn evaluator(text: &str, end: End) -> Evaluator {
    let options = Options {
        end,
        ..Options::default()
    };
    (Spec::parse(text).and_then(|spec| Evaluator::new(&spec, &options)))
        .unwrap_or_else(|errors| panic!("{errors}"))
}

/// A trace with one column for each of a spec's signals, in order.
#[derive(Debug)]
pub struct Table {
    pub nanos: Vec<i64>,
    pub columns: Vec<Vec<f64>>,
}

impl Table {
    pub fn input<'a>(&'a self, evaluator: &'a Evaluator) -> Input<'a> {
        let columns = evaluator.dag().signals.iter().zip(&self.columns);
        columns.fold(Input::new().nanos(&self.nanos), |input, (signal, x)| {
            input.column(&signal.name, x)
        })
    }

    pub fn row(&self, row: usize) -> Vec<f64> {
        self.columns.iter().map(|column| column[row]).collect()
    }
}

/// Checks every subformula at every row, or else the refusal. Tells whether the trace was taken.
pub fn assert_agrees(text: &str, end: End, table: &Table) -> bool {
    let evaluator = evaluator(text, end);
    let dag = evaluator.dag().clone();
    let evaluator = evaluator.with_nodes(0..dag.nodes.len());
    // Where a value is repeated, some rows have no sample of it.
    let sampled =
        |x: &Vec<f64>| Vec::from_iter((0..x.len()).map(|row| row % 3 == 0 || x[row] != x[row - 1]));
    let sampled = Vec::from_iter(table.columns.iter().map(sampled));
    let input = (dag.signals.iter().zip(&sampled))
        .fold(table.input(&evaluator), |input, (signal, rows)| {
            input.sampled(&signal.name, rows)
        });
    let shown = match table.nanos.len() {
        ..100 => format!("{table:?}"),
        rows => format!("{rows} rows"),
    };

    let params: Vec<f64> = dag.params.iter().map(|p| p.default.unwrap()).collect();
    let mut reference = naive::Trace::new(&dag);
    for (row, &time) in table.nanos.iter().enumerate() {
        let flags = Vec::from_iter(sampled.iter().map(|rows| rows[row]));
        let signals = table.row(row);
        let given = Given {
            sampled: Some(&flags),
            ..Given::complete(Time::from_nanos(time), &signals, &params)
        };
        if reference.push_row(given).is_err() {
            let errors = [
                evaluator.robustness(&input).err(),
                evaluator.satisfaction(&input).err(),
            ];
            for error in errors {
                let same_row = matches!(error, Some(Error::Refused { row: at, .. }) if at == row);
                assert!(same_row, "{error:?}, not row {row}\n{text}\n{shown}");
            }
            return false;
        }
    }

    let nodes = 0..dag.nodes.len();
    let robustness: Vec<_> = nodes.clone().map(|id| reference.robustness(id)).collect();
    let truth: Vec<_> = nodes.clone().map(|id| reference.truth(id)).collect();
    let ticks: Vec<i64> = match dag.timing {
        Timing::Clocked { .. } => (0..table.nanos.len() as i64).collect(),
        Timing::Timed { .. } => table.nanos.clone(),
    };
    for set in InstructionSet::available() {
        let place = format!("{end:?} on {}\n{text}\n{shown}", set.name());
        let evaluator = evaluator.clone().with_instruction_set(set);
        let margins = evaluator.robustness(&input).expect(&place);
        let holds = evaluator.satisfaction(&input).expect(&place);
        // With no subformula asked for, a property's last operation can go straight to the result.
        let plain = evaluator.clone().with_nodes([]);
        let same = plain.robustness(&input).unwrap().properties == margins.properties
            && plain.satisfaction(&input).unwrap().properties == holds.properties;
        assert!(same, "asking for subformulas changed a property, {place}");
        for id in nodes.clone() {
            let place = || format!("`{}`, {place}", dag.describe(id));
            assert_prefix(&margins.nodes[id], &robustness[id], place);
            assert_prefix(&holds.nodes[id], &truth[id], place);
        }
        for (index, property) in dag.properties.iter().enumerate() {
            let is_decided = |&&tick: &&i64| {
                let left = ticks[ticks.len() - 1] - tick;
                end == End::Truncate || property.horizon.is_some_and(|horizon| horizon <= left)
            };
            let rows = ticks.iter().filter(is_decided).count();
            let root = property.root;
            let right = margins.properties[index].values == robustness[root][..rows]
                && holds.properties[index].values == truth[root][..rows]
                && margins.nodes[root].len() == rows;
            assert!(right, "{} should have {rows} rows, {place}", property.name);
        }
    }
    true
}

fn assert_prefix<V: PartialEq + std::fmt::Debug>(got: &[V], all: &[V], place: impl Fn() -> String) {
    if let Some(row) = (0..got.len()).find(|&row| got[row] != all[row]) {
        panic!(
            "row {row} is {:?}, not {:?}: {}",
            got[row],
            all[row],
            place()
        );
    }
}
