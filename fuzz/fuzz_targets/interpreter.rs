//! The interpreter beside the naive reference, on a spec and a trace that the input chooses.
#![no_main]

use libfuzzer_sys::fuzz_target;
use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Semantics, interpreter,
};
use mstlo_testkit::{
    Dice, SpecShape, TraceShape, assert_agrees_on, lower, random_inputs, random_spec_from,
};

fn check<S: Semantics>(mut dice: Dice) {
    let text = random_spec_from(&mut dice, SpecShape::default());
    let dag = lower(&text);
    let inputs = random_inputs(&dag, &mut dice, TraceShape::default());
    let mut engine = interpreter::build::<S>(&dag, 1 << 30).expect("random specs are small");
    assert_agrees_on::<S>(&text, &dag, &mut *engine, &inputs);
}

fuzz_target!(|bytes: &[u8]| {
    let mut dice = Dice::from_bytes(bytes);
    match dice.below(4) {
        0 => check::<DelayedQuantitative>(dice),
        1 => check::<DelayedQualitative>(dice),
        2 => check::<EagerQualitative>(dice),
        _ => check::<Rosi>(dice),
    }
});
