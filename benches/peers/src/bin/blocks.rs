//! Blocks of rows beside single ticks and the column path: the suite `blocks`.

use mstlo_peers::{
    Trace, Workload,
    common::signals::ROWS,
    engine::{Engine, Meaning},
    engines::{
        blocks::{self, Blocks},
        columns,
        compiled::Compiled,
    },
    mode::{Boolean, Mode, Robustness},
};

mstlo_peers::block_specs!(
    phi1,
    phi2,
    phi3,
    phig,
    g1,
    s100,
    moving_mean100,
    warms,
    scale100,
    fleet
);

trait Both: Compiled<Robustness> + Blocks<Robustness> + Compiled<Boolean> + Blocks<Boolean> {}

impl<C: Compiled<Robustness> + Blocks<Robustness> + Compiled<Boolean> + Blocks<Boolean>> Both
    for C
{
}

fn main() {
    for trace in [Trace::noise(5 * ROWS), Trace::chirp(5 * ROWS)] {
        measure::<phi1::Code>(&trace);
        measure::<phi2::Code>(&trace);
        measure::<phi3::Code>(&trace);
        measure::<phig::Code>(&trace);
    }
    let noise = &Trace::noise(ROWS);
    measure::<g1::Code>(noise);
    measure::<s100::Code>(noise);
    measure::<moving_mean100::Code>(noise);
    measure::<warms::Code>(&Trace::incubator(ROWS));
    measure::<scale100::Code>(&Trace::sparse(ROWS));
    measure::<fleet::Code>(&Trace::fleet(ROWS));
}

fn measure<C: Both>(trace: &Trace) {
    let spec = <C as Compiled<Boolean>>::SPEC;
    Workload::new("blocks", spec, trace)
        .with::<Robustness>(engines::<C, Robustness>(columns::robustness(spec)))
        .with::<Boolean>(engines::<C, Boolean>(columns::boolean(spec)))
        .measure();
}

fn engines<C: Compiled<M> + Blocks<M>, M: Mode>(columns: Engine) -> [Engine; 5] {
    let engines = [
        C::clocked(),
        C::blocks("blocks-32", 32),
        C::blocks("blocks-256", 256),
        blocks::interpreter::<M>("interpreter-blocks-256", C::SPEC, 256),
        columns,
    ];
    // Only a mean differs under a period.
    match C::SPEC.text.contains("moving_mean") {
        true => engines.map(|engine| engine.meaning(Meaning::Clocked)),
        false => engines,
    }
}
