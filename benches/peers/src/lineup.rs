//! Which engines meet in each mode.

use crate::{
    Trace, Workload,
    engine::Engine,
    engines::{columns, compiled::Compiled, interpreter, published, sentil},
    mode::{Boolean, Eager, Mode, Robustness, RosiFinals},
};

/// Our streaming engines; the clocked ones only if the trace is evenly spaced.
pub fn ours<C: Compiled<M>, M: Mode>(trace: &Trace) -> Vec<Engine> {
    let mut engines = vec![C::timed(), interpreter::steps::<M>(C::SPEC)];
    if trace.is_even() {
        engines.extend([C::clocked(), interpreter::rows::<M>(C::SPEC)]);
    }
    engines
}

/// Delayed robustness, which every engine has. The peers get at most `peer_rows` rows.
pub fn robustness<C: Compiled<Robustness>>(trace: &Trace, peer_rows: usize) -> Vec<Engine> {
    let mut engines = ours::<C, Robustness>(trace);
    engines.extend([
        interpreter::timed_rows::<Robustness>(C::SPEC),
        columns::robustness(C::SPEC),
        published::engine::<Robustness>(C::SPEC).capped(peer_rows),
        sentil::engine(C::SPEC).capped(peer_rows),
    ]);
    engines
}

/// Measures the four semantics, RoSI by its finals. `extra` joins in delayed robustness.
pub fn measure_all_semantics<C>(suite: &'static str, trace: &Trace, extra: Vec<Engine>)
where
    C: Compiled<Robustness> + Compiled<Boolean> + Compiled<Eager> + Compiled<RosiFinals>,
{
    let spec = <C as Compiled<Robustness>>::SPEC;
    let workload = Workload::new(suite, spec, trace);
    workload
        .with::<Robustness>(robustness::<C>(trace, usize::MAX))
        .with::<Robustness>(extra)
        .with::<Boolean>(ours::<C, Boolean>(trace))
        .with::<Boolean>([columns::boolean(spec), published::engine::<Boolean>(spec)])
        .with::<Eager>(ours::<C, Eager>(trace))
        .with::<Eager>([published::engine::<Eager>(spec)])
        .with::<RosiFinals>(ours::<C, RosiFinals>(trace))
        .measure();
}
