//! The Timescales patterns at each scale, and at all three together: the suite `timescales`.

use mstlo_peers::{
    Trace, Workload,
    common::signals::ROWS,
    engines::{columns, compiled::Compiled, interpreter},
    mode::{Boolean, Eager},
};

mstlo_peers::specs!(scale10, scale100, scale1000, scales);

fn main() {
    let trace = Trace::sparse(ROWS);
    measure::<scale10::Code>(&trace);
    measure::<scale100::Code>(&trace);
    measure::<scale1000::Code>(&trace);
    measure::<scales::Code>(&trace);
}

fn measure<C: Compiled<Boolean> + Compiled<Eager>>(trace: &Trace) {
    let spec = <C as Compiled<Boolean>>::SPEC;
    Workload::new("timescales", spec, trace)
        .with::<Boolean>([
            <C as Compiled<Boolean>>::clocked(),
            interpreter::rows::<Boolean>(spec),
            columns::boolean(spec),
        ])
        .with::<Eager>([
            <C as Compiled<Eager>>::clocked(),
            interpreter::rows::<Eager>(spec),
        ])
        .measure();
}
