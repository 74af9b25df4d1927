//! Many timed windows over one shared window: the suite `connected`.

use mstlo_peers::{Trace, Workload, engines::compiled::Compiled, mode::Robustness};

mstlo_peers::specs!(connected30, connected300);

fn main() {
    let noise = Trace::noise(4_000);
    Workload::new("connected", connected30::SPEC, &noise)
        .with::<Robustness>([<connected30::Code as Compiled<Robustness>>::timed()])
        .then(connected300::SPEC)
        .with::<Robustness>([<connected300::Code as Compiled<Robustness>>::timed()])
        .measure();
}
