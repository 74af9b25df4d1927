//! Delayed robustness on other signals, and whole arrays: the suites `signals` and `columns`.

use mstlo_peers::{
    Trace, Workload,
    common::{bare::*, signals::ROWS},
    engine::Engine,
    engines::{bare, columns, compiled::Compiled},
    lineup,
    mode::Robustness,
};

mstlo_peers::specs!(phi1, phi2, phi3, phig, f1000);

fn main() {
    for trace in [Trace::chirp, Trace::noise, Trace::ramp, Trace::jittered] {
        let trace = &trace(ROWS);
        let phi2_loops = vec![
            bare::lemire::<Phi2Lemire>(),
            bare::two_stacks::<Phi2TwoStacks>(),
        ];
        let phig_loops = vec![
            bare::lemire::<PhiGLemire>(),
            bare::two_stacks::<PhiGTwoStacks>(),
        ];
        streaming::<phi1::Code>(trace, vec![bare::plain::<Phi1>()]);
        streaming::<phi2::Code>(trace, phi2_loops);
        streaming::<phi3::Code>(trace, vec![bare::two_stacks::<Phi3>()]);
        streaming::<phig::Code>(trace, phig_loops);
        streaming::<f1000::Code>(trace, Vec::new());
    }
    for trace in [Trace::chirp, Trace::noise, Trace::jittered] {
        let trace = &trace(10 * ROWS);
        whole_array::<phi1::Code>(trace);
        whole_array::<phi2::Code>(trace);
        whole_array::<phi3::Code>(trace);
        whole_array::<phig::Code>(trace);
    }
}

fn streaming<C: Compiled<Robustness>>(trace: &Trace, loops: Vec<Engine>) {
    let only_clocked = loops.into_iter().chain([C::realtime()]);
    Workload::new("signals", C::SPEC, trace)
        .with::<Robustness>(lineup::robustness::<C>(trace, usize::MAX))
        .with::<Robustness>(only_clocked.filter(|_| trace.is_even()))
        .measure();
}

fn whole_array<C: Compiled<Robustness>>(trace: &Trace) {
    let streaming = if trace.is_even() {
        C::clocked()
    } else {
        C::timed()
    };
    Workload::new("columns", C::SPEC, trace)
        .with::<Robustness>([columns::robustness(C::SPEC), columns::copy(), streaming])
        .measure();
}
