//! Heap bytes and the cache size K as the rows come: the suite `memory`.
//!
//! It has a binary of its own, since counting allocations would slow the timed suites.

use std::alloc::System;

use mstlo_peers::{
    Trace, Workload,
    common::signals::ROWS,
    engines::{compiled::Compiled, interpreter, published, published::PublishedMode, sentil},
    mode::{Boolean, Eager, Robustness, RosiOpen},
};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

mstlo_peers::specs!(phi1, phi2, phi3, phig, warms, cools);

/// The rows between two readings.
const STRIDE: usize = 50;
/// The paper's tool takes milliseconds a row in RoSI. By here its longest window is full.
const PUBLISHED_ROSI_ROWS: usize = 1_200;

fn main() {
    let (chirp, incubator) = (Trace::chirp(ROWS), Trace::incubator(ROWS));
    macro_rules! follow_all {
        ($($id:ident on $trace:ident),+) => {$(
            follow::<$id::Code, Robustness>(&$trace);
            follow::<$id::Code, Boolean>(&$trace);
            follow::<$id::Code, Eager>(&$trace);
            follow::<$id::Code, RosiOpen>(&$trace);
            let workload = Workload::new("memory", $id::SPEC, &$trace);
            print_readings(workload.with::<Robustness>([sentil::engine($id::SPEC)]), &$trace);
        )+};
    }
    follow_all!(phi1 on chirp, phi2 on chirp, phi3 on chirp, phig on chirp);
    follow_all!(warms on incubator, cools on incubator);
}

fn follow<C: Compiled<M>, M: PublishedMode>(trace: &Trace) {
    let peer_rows = if M::READS_OPEN {
        PUBLISHED_ROSI_ROWS
    } else {
        usize::MAX
    };
    let workload = Workload::new("memory", C::SPEC, trace)
        .with::<M>([C::clocked(), C::timed(), interpreter::steps::<M>(C::SPEC)])
        .with::<M>([published::engine::<M>(C::SPEC).capped(peer_rows)]);
    print_readings(workload, trace);
}

fn print_readings(workload: Workload, trace: &Trace) {
    for (key, engine) in workload.into_engines() {
        let rows = trace.rows().min(engine.most_rows);
        let mut bytes = Vec::with_capacity(rows / STRIDE);
        let mut cache = Vec::with_capacity(rows / STRIDE);
        let region = Region::new(ALLOCATOR);
        let mut monitor = (engine.build)(trace);
        for start in (0..rows).step_by(STRIDE) {
            monitor.time(trace, start..start + STRIDE);
            let change = region.change();
            bytes.push(
                change
                    .bytes_allocated
                    .saturating_sub(change.bytes_deallocated),
            );
            cache.extend(monitor.cache_len());
        }
        println!(r#"{{"key": "{key}", "rows": {rows}, "samples": {bytes:?}, "cache": {cache:?}}}"#);
    }
}
