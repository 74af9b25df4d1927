//! The paper's formulas in all four semantics: the suites `paper` and `rosi`.

use mstlo_peers::{
    Trace, Workload,
    common::{bare::*, signals::ROWS},
    engines::{bare, compiled::Compiled, interpreter::expression, published},
    lineup::{self, measure_all_semantics},
    mode::{Robustness, RosiOpen},
};

mstlo_peers::specs!(phi1, phi2, phi3, phig, warms, cools);

/// The paper's tool takes milliseconds a row in RoSI, so every engine gets only these rows.
const ROSI_ROWS: usize = 2_000;

fn main() {
    let (chirp, incubator) = (Trace::chirp(ROWS), Trace::incubator(ROWS));
    let phi1_others = vec![
        bare::plain::<Phi1>(),
        expression::<Robustness>(phi1::expression),
    ];
    let phi3_others = vec![
        bare::two_stacks::<Phi3>(),
        expression::<Robustness>(phi3::expression),
    ];
    let phi2_others = vec![
        bare::lemire::<Phi2Lemire>(),
        bare::two_stacks::<Phi2TwoStacks>(),
        expression::<Robustness>(phi2::expression),
    ];
    let phig_others = vec![
        bare::lemire::<PhiGLemire>(),
        bare::two_stacks::<PhiGTwoStacks>(),
        expression::<Robustness>(phig::expression),
    ];
    measure_all_semantics::<phi1::Code>("paper", &chirp, phi1_others);
    measure_all_semantics::<phi2::Code>("paper", &chirp, phi2_others);
    measure_all_semantics::<phi3::Code>("paper", &chirp, phi3_others);
    measure_all_semantics::<phig::Code>("paper", &chirp, phig_others);
    measure_all_semantics::<warms::Code>("paper", &incubator, Vec::new());
    measure_all_semantics::<cools::Code>("paper", &incubator, Vec::new());

    open_intervals::<phi1::Code>(&chirp);
    open_intervals::<phi2::Code>(&chirp);
    open_intervals::<phi3::Code>(&chirp);
    open_intervals::<phig::Code>(&chirp);
    open_intervals::<warms::Code>(&incubator);
    open_intervals::<cools::Code>(&incubator);
}

fn open_intervals<C: Compiled<RosiOpen>>(trace: &Trace) {
    let mut engines = lineup::ours::<C, RosiOpen>(trace);
    engines.push(published::engine::<RosiOpen>(C::SPEC));
    Workload::new("rosi", C::SPEC, trace)
        .with::<RosiOpen>(engines.into_iter().map(|engine| engine.capped(ROSI_ROWS)))
        .measure();
}
