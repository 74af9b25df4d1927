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

    // Its examples are tests of this program.
    mod valve {
        enum Position { Shut = 2, Open };
        signal position: Position, armed: bool, flow[3], count: i8;
        property tight = G (position == Shut -> flow[1] < 1);
        property arms = F (armed);
        property answers = count < 0 -> F (armed);
        property gentle for i in 0..3 = F[0, 1] flow[i] < 9;

        example leaks fails tight at 2s { time 0 1 2; position Open _ Shut; flow[1] _ 5 _; }
        example dry holds tight { time 0; position Shut; flow[1] 0; }
        example waits fails arms { time 0 5; armed 0 _; }
        example comes holds arms { time 0 5; armed 0 1; }
        example surges fails gentle at 1s { time 0 1 3; flow 0 0 0; flow[2] 0 9 _; }
        example unanswered fails answers { time 0 1; count 0 -1; armed 0 0; }
    }

    mod lift {
        period 1s;
        enum Mode { Idle, Auto = 7 };
        enum spare_states { off };
        signal mode: Mode, door: bool, gear, speed;
        property slow = mode == Auto && door && gear != 'P' -> moving_max(speed, 2s) < 10;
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
fn states_texts_and_alarms_compile() {
    let row = lift::Row {
        mode: lift::Mode::Auto,
        door: true,
        gear: lift::GearText::from_text("D"),
        speed: 12.0,
    };
    assert_eq!(lift::Row::try_from_array([7.0, 1.0, 0.0, 12.0]), Ok(row));
    for (values, signal) in [
        ([1.0, 1.0, 0.0, 0.0], "mode"),
        ([7.5, 1.0, 0.0, 0.0], "mode"),
        ([f64::NAN, 1.0, 0.0, 0.0], "mode"),
        ([7.0, 2.0, 0.0, 0.0], "door"),
        ([7.0, 1.0, 2.0, 0.0], "gear"),
    ] {
        assert_eq!(lift::Row::try_from_array(values), Err(signal));
    }
    let mut told = Vec::new();
    let mut monitor = lift::Monitor::<EagerQualitative, stl::Alarms>::new();
    monitor
        .tick(row, |alarm| told.push(alarm.to_string()))
        .unwrap();
    assert_eq!(told, ["fails from 0s"]);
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
