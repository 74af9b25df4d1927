//! A clone of a monitor is in the same state, and independent.

use mstlo::prelude::*;

use crate::support::{accepted, builder, secs};

#[test]
fn a_clone_goes_on_alone_from_the_same_state() {
    fn check<S: Semantics>(algorithm: Algorithm) {
        let start = || {
            let text = "param low = 0; property p = G[0, 2] (x > $low && sqrt(y) > 0);";
            let mut monitor = builder::<S>(text).algorithm(algorithm).build().unwrap();
            monitor.set_variable("low", 1.0).unwrap();
            monitor.update_batch(steps!["x": [(3.0, 0s), (2.0, 1s), (5.0, 2s)], "y": [(9.0, 0s)]]);
            monitor
        };
        let go_on = |monitor: &mut StlMonitor<S>| {
            let mut verdicts = accepted(monitor.update(&step!("y", 16.0, 3s)));
            verdicts.extend(accepted(monitor.finish()));
            assert_eq!(verdicts.last().map(|last| last.0), Some(secs(2)));
            verdicts
        };
        let mut original = start();
        let handle = original.signal("y").unwrap();
        let (mut twin, mut other) = (original.clone(), original.clone());
        other.set_variable("low", 100.0).unwrap();
        assert_eq!(other.update_signal(handle, 0.0, secs(5)).error(), None);
        let expected = go_on(&mut start());
        assert_eq!(go_on(&mut original), expected);
        assert_eq!(go_on(&mut twin), expected);
    }
    in_every_semantics!(check(Incremental));
    in_every_semantics!(check(Naive));
}
