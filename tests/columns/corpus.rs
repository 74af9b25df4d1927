//! The conformance corpus.

use mstlo::{
    DelayedQualitative, DelayedQuantitative, Semantics,
    columns::{End, Input, InstructionSet},
};
use mstlo_testkit::corpus::{Case, all_cases};

use crate::oracle::evaluator;

fn reported<S: Semantics>(case: &Case) -> Vec<S::Value> {
    let verdicts = (0..case.times.len()).flat_map(|fed| case.expected::<S>(fed));
    verdicts.map(|(_, value)| value).collect()
}

#[test]
fn every_case_passes_on_every_instruction_set() {
    let cases = all_cases();
    assert!(cases.len() > 100);
    for case in &cases {
        let text = case.spec_text();
        let (open, cut) = (evaluator(&text, End::Open), evaluator(&text, End::Truncate));
        let names = open.dag().signals.iter().map(|signal| &signal.name);
        let columns: Vec<_> = names.map(|name| (name, case.column(name))).collect();
        let nanos: Vec<i64> = case.times.iter().map(|time| time.as_nanos()).collect();
        let input = (columns.iter()).fold(Input::new().nanos(&nanos), |input, (name, values)| {
            input.column(name, values)
        });
        for set in InstructionSet::available() {
            let open = open.clone().with_instruction_set(set);
            let cut = cut.clone().with_instruction_set(set);
            case.assert_values(
                &open.robustness(&input).unwrap().properties[0].values,
                &reported::<DelayedQuantitative>(case),
            );
            case.assert_values(
                &open.satisfaction(&input).unwrap().properties[0].values,
                &reported::<DelayedQualitative>(case),
            );
            let truncated = cut.robustness(&input).unwrap();
            case.assert_values(&truncated.properties[0].values, &case.truncated);
        }
    }
}
