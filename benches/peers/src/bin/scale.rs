//! Many properties, and ten times the rows and windows: the suite `scale`.

use mstlo_peers::{
    Trace, Workload, common::signals::ROWS, engines::compiled::Compiled, lineup, mode::Robustness,
};

mstlo_peers::specs!(fleet, phi1, phi2_x10, phi3_x10, phig_x10);

fn main() {
    measure::<fleet::Code>(&Trace::fleet(ROWS), ROWS / 4);
    let chirp = Trace::chirp(10 * ROWS);
    measure::<phi1::Code>(&chirp, usize::MAX);
    measure::<phi2_x10::Code>(&chirp, usize::MAX);
    measure::<phi3_x10::Code>(&chirp, ROWS);
    measure::<phig_x10::Code>(&chirp, usize::MAX);
}

fn measure<C: Compiled<Robustness>>(trace: &Trace, peer_rows: usize) {
    Workload::new("scale", C::SPEC, trace)
        .with::<Robustness>(lineup::robustness::<C>(trace, peer_rows))
        .measure();
}
