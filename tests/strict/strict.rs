//! Every macro, in a crate that calls mstlo `stl` and forbids what generated code might allow.
#![forbid(dead_code, unused_imports, unused_mut, unused_variables)]
#![forbid(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![forbid(
    missing_copy_implementations,
    missing_docs,
    unreachable_pub,
    unsafe_code
)]
#![deny(warnings)]

use stl::prelude::*;

include_spec!("oven");

stl! {
    mod door {
        signal isOpen, unused;
        property shut = !isOpen;
    }
}

#[test]
fn a_spec_file_compiles() {
    let mut values = Vec::new();
    let mut monitor = oven::Monitor::<DelayedQuantitative>::new();
    for row in [[210.0, 0.0], [205.0, 0.0], [203.0, 0.0]] {
        let row = oven::Row::from_array(row);
        monitor
            .tick(row, |verdict| values.push(verdict.value))
            .unwrap();
    }
    assert_eq!(values, [-3.0]);
}

#[test]
fn a_module_compiles() {
    let mut values = Vec::new();
    let mut monitor = door::Monitor::<EagerQualitative>::new();
    let row = door::Row::from_array([1.0, 0.0]);
    monitor
        .step(Time::ZERO, row, |verdict| values.push(verdict.value))
        .unwrap();
    assert_eq!(values, [false]);
}

#[test]
fn expressions_and_steps_compile() {
    let low = stl!(x < 5);
    let mut monitor = StlMonitor::builder()
        .formula(stl!(H[0, 1] low))
        .build()
        .unwrap();
    assert_eq!(
        monitor.update(&step!("x", 3.0, 1.5s)).to_string(),
        "t=1.5s: 2"
    );
}
