//! `step!` and `steps!`.

/// A [`Step`](crate::Step) from a signal's name, a value and a time.
///
/// The time is a literal with a unit (`ns us µs ms s min h`), a `Duration` or a
/// [`Time`](crate::Time). A literal is read exactly, and checked at compile time.
///
/// ```
/// use mstlo::prelude::*;
/// use std::time::Duration;
///
/// assert_eq!(step!("oil", 134.5, 1.5s), step!("oil", 134.5, Duration::from_millis(1500)));
/// assert_eq!(step!("oil", 134.5, -20ms).time(), Some(Time::from_nanos(-20_000_000)));
/// ```
///
/// ```compile_fail
/// mstlo::step!("oil", 134.5, 3fortnights);
/// ```
#[macro_export]
macro_rules! step {
    ($signal:expr, $value:expr, $time:expr $(,)?) => {
        $crate::Step::new($signal, $value, $crate::__step_time!($crate $time))
    };
}

/// An array of [`Step`](crate::Step)s for `update_batch`: in a list, or signal by signal.
///
/// ```
/// use mstlo::steps;
///
/// assert_eq!(
///     steps![("x", 1.0, 0s), ("x", 2.0, 1s), ("y", 5.0, 500ms)],
///     steps! { "x": [(1.0, 0s), (2.0, 1s)], "y": [(5.0, 500ms)] },
/// );
/// ```
#[macro_export]
macro_rules! steps {
    ($(($signal:expr, $value:expr, $time:expr $(,)?)),* $(,)?) => {
        [$($crate::step!($signal, $value, $time)),*]
    };
    ($($signal:tt: [$(($value:expr, $time:expr $(,)?)),* $(,)?]),+ $(,)?) => {
        [$($($crate::step!($signal, $value, $time),)*)+]
    };
}
