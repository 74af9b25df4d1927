//! The state size that `explain` gives, against the size of the generated structs.

use mstlo::prelude::*;
use mstlo_spec::plan::{Footprint, Plan};
use mstlo_testkit::lower;

/// What the estimate may leave out: the registers of the monitor, and those of each operator.
const REGISTERS: (usize, usize) = (160, 128);

macro_rules! sizes {
    ($($module:ident: $text:literal,)*) => {
        $(stl! { mod $module { $text } })*

        const SIZES: &[(&str, [usize; 4])] = &[$(($text, [
            $module::Monitor::<DelayedQuantitative>::STATE_BYTES,
            $module::Monitor::<DelayedQualitative>::STATE_BYTES,
            $module::Monitor::<EagerQualitative>::STATE_BYTES,
            $module::Monitor::<Rosi>::STATE_BYTES,
        ])),*];
    };
}

sizes! {
    response: "period 1ms; number f32; property p = G[0, 10] (x > 1 -> F[0, 5] x < 0);",
    until: "period 1ms; property p = x > 0 U[2, 9] y > 0; property q = x > 0 S[1, 4] y > 1;",
    realtime: "period 1ms; realtime; property p = F[0, 3] x > 0 -> G[1, 8] y > 0;",
    past: "period 1ms; number f32;
        property p = moving_mean(x, 5) + moving_max(x, 4) + ago(x, 3) > duration(x > 0, 60);",
    timed: "min_gap 1ms; property p = G[0, 10] (x > 1 -> F[0, 5] x < 0);",
    timed_until: "min_gap 1ms; number f32; property p = x > 0 U[2, 9] H[0, 3] y > 0;",
    timed_extremes: "min_gap 1ms; number f32; property p = moving_max(x, 4) > ago(x, 3);",
    timed_sums: "min_gap 1ms; property p = moving_mean(x, 5) > duration(x > 0, 6) + count(x > 1, 2);",
}

#[test]
fn the_estimate_is_the_size_of_the_struct_but_for_its_registers() {
    use Footprint::*;
    let mut misses = Vec::new();
    for (text, sizes) in SIZES {
        let dag = lower(text);
        let plan = Plan::new(&dag);
        for (&size, footprint) in sizes.iter().zip([Robustness, Boolean, Eager, Intervals]) {
            let estimate = plan.monitor_bytes(&dag, footprint);
            let registers = REGISTERS.0 + REGISTERS.1 * (dag.nodes.len() + dag.terms.len());
            if estimate > size + size / 50 || size > estimate + registers {
                misses.push(format!(
                    "{footprint:?}: {estimate} for {size} bytes in {text}"
                ));
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
