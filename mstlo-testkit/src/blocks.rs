//! Clocked traces cut into blocks of any sizes and single rows, beside the naive reference.

use mstlo_runtime::{
    InstructionSet, Rows, Semantics, Time, Verdict,
    naive::NaiveEngine,
    row_engine::{Arrays, GivenColumns, TakesRows},
};
use mstlo_spec::dag::Dag;

use crate::{Dice, Input, apply, corpus::Case};

/// Gives `engine` the leading rows of `inputs` that have the same params, as one block. Returns how
/// many were offered, how many it took, and their verdicts by property.
fn give_block<V: Copy>(
    dag: &Dag,
    engine: &mut dyn TakesRows<V>,
    inputs: &[Input],
    set: InstructionSet,
) -> (usize, usize, Vec<Verdict<V>>) {
    let (mut nanos, mut columns) = (Vec::new(), vec![Vec::new(); dag.signals.len()]);
    let mut shared: Option<&[f64]> = None;
    for input in inputs {
        match input {
            Input::Row {
                time,
                signals,
                params,
            } if shared.get_or_insert(params) == params => {
                nanos.push(time.as_nanos());
                (columns.iter_mut().zip(signals)).for_each(|(column, &value)| column.push(value));
            }
            _ => break,
        }
    }
    let given = GivenColumns {
        nanos: Some(&nanos),
        signals: &Vec::from_iter(columns.iter().map(Vec::as_slice)),
        rows: 0..nanos.len(),
        params: shared.unwrap_or_default(),
        set,
    };
    let mut arrays = Arrays::new(0..dag.properties.len());
    let taken = engine.step_columns(&given, &mut arrays);
    let verdicts = (0..dag.properties.len()).flat_map(|property| {
        let (nanos, values) = (arrays.nanos(property), arrays.values(property));
        assert_eq!(nanos.len(), values.len());
        nanos
            .iter()
            .zip(values)
            .map(move |(&nanos, &value)| Verdict {
                property,
                time: Time::from_nanos(nanos),
                value,
            })
    });
    (nanos.len(), taken, verdicts.collect())
}

/// Resets `engine`, which must take blocks, and gives it `inputs` in random blocks and single
/// calls, with random instruction sets. Returns how many rows it took in blocks.
///
/// # Panics
/// If a verdict differs from the reference's, or a block stops anywhere but at a refused row.
pub fn assert_blocks_agree<S: Semantics>(
    text: &str,
    dag: &Dag,
    engine: &mut dyn TakesRows<S::Value>,
    inputs: &[Input],
    dice: &mut Dice,
) -> usize {
    engine.reset();
    let mut naive = NaiveEngine::<S, Rows>::new(dag);
    let is_call = |input: &&Input| !matches!(input, Input::Open { .. });
    let inputs = Vec::from_iter(inputs.iter().filter(is_call).cloned());
    let (mut next, mut in_blocks, mut has_row) = (0, 0, false);
    while next < inputs.len() {
        let longest = dice.pick(&[0, 3, 40, 1024]);
        let end = inputs.len().min(next + dice.between(0, longest) as usize);
        let set = dice.pick(&InstructionSet::available());
        let (offered, taken, got) = give_block(dag, engine, &inputs[next..end], set);
        let place = || {
            format!(
                "{:?}, {set:?}, from call {next}\n{text}\n{inputs:?}",
                S::KIND
            )
        };
        let mut expected = Vec::new();
        for input in &inputs[next..next + taken] {
            let (result, verdicts) = apply(&mut naive, input);
            assert_eq!(result, Ok(()), "a block took {input}: {}", place());
            expected.extend(verdicts);
        }
        expected.sort_by_key(|verdict| verdict.property);
        assert_eq!(got, expected, "{}", place());
        has_row |= taken > 0;
        // A single call follows each block that stops early, and some of the others.
        if let Some(input) = inputs
            .get(next + taken)
            .filter(|_| taken < offered || dice.one_in(2))
        {
            let ((result, got), (allowed, expected)) =
                (apply(engine, input), apply(&mut naive, input));
            assert_eq!(
                (result.is_ok(), got),
                (allowed.is_ok(), expected),
                "{}",
                place()
            );
            let is_stop_sound = taken == offered || allowed.is_err() || !has_row;
            assert!(is_stop_sound, "a block stopped at {input}: {}", place());
            has_row = match input {
                Input::Reset => false,
                _ => has_row || matches!(input, Input::Row { .. }) && allowed.is_ok(),
            };
            next += 1;
        }
        next += taken;
        in_blocks += taken;
    }
    in_blocks
}

/// Checks a clocked case, which is the `property` of `dag`, in blocks of a few sizes.
///
/// # Panics
/// If a verdict is not the case's.
pub fn check_case_in_blocks<S: Semantics>(
    case: &Case,
    engine: &mut dyn TakesRows<S::Value>,
    (dag, property): (&Dag, usize),
) {
    let rows = case.times.iter().zip(case.rows(dag));
    let rows = Vec::from_iter(rows.map(|(&time, signals)| Input::Row {
        time,
        signals,
        params: Vec::new(),
    }));
    for (size, set) in [3, rows.len()]
        .into_iter()
        .zip(InstructionSet::available().repeat(2))
    {
        engine.reset();
        let (result, mut got) = apply(engine, &rows[0]);
        result.unwrap();
        for block in rows[1..].chunks(size) {
            let (offered, taken, verdicts) = give_block(dag, engine, block, set);
            assert_eq!(taken, offered, "{}", case.id);
            got.extend(verdicts);
        }
        got.retain(|verdict| verdict.property == property);
        let mut got = got.iter().map(|verdict| (verdict.time, verdict.value));
        for fed in 0..rows.len() {
            let count = case.expected::<S>(fed).len();
            case.assert_reported::<S>(fed, &Vec::from_iter(got.by_ref().take(count)));
        }
        assert!(got.next().is_none(), "{}", case.id);
    }
}
