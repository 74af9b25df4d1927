//! Checks logs against a spec: rows in; findings out, with their text, JSON, JUnit and HTML.
//!
//! The `mstlo` command and the Python package are thin layers over this crate.
//!
//! ```
//! use mstlo_check::{Check, Input, Options, Spec, SpecOptions, Status};
//!
//! let spec = Spec::parse("property cool = temp < 8;", &SpecOptions::default())?;
//! let log = Input::reader("fridge", "time,temp\n0,4\n60,9\n90,5\n".as_bytes());
//! let results = Check::new(spec, Options::default())?.logs(vec![log], &|| false)?;
//!
//! assert_eq!(results.status(), Status::Violated);
//! assert!(results.text().contains("from 60 s until 90 s"));
//! # anyhow::Ok(())
//! ```
//!
//! Times are nanoseconds. An error in a spec's text downcasts to [`mstlo_spec::Diagnostics`], and
//! one in the options to [`Error`]. Errors, warnings and notes have stable [`codes`].
//! [`Settings`] has the options that are newer than [`Options`].

mod check;
mod codes;
mod engines;
mod examples;
mod explain;
mod feed;
mod judge;
mod options;
mod outcome;
mod parallel;
mod render;
mod report;
mod results;
mod run;
#[cfg(test)]
mod scenes;
mod shifts;
mod spec;
mod subformulas;
mod sweep;
mod texts;
mod trace;
mod tune;

pub use check::Check;
pub use codes::{Code, Level, codes, ensure_allowable};
pub use examples::{ExampleOutcome, test_example};
pub use explain::explain;
#[doc(hidden)]
pub use feed::Anchor;
pub use mstlo_logs::text::Hint;
pub use mstlo_logs::{Error, Input, LogOptions, ReadOptions, Stale, TimeStyle, Warning};
pub use options::{At, Cancelled, GroupEnd, Options, Settings};
pub use outcome::{
    Bound, Findings, LogOutcome, Margin, Measure, PropertyOutcome, Response, Rows, Status,
    Violation,
};
pub use render::baseline::Baseline;
#[doc(hidden)]
pub use render::json::safe_json;
pub use results::{Format, Results};
pub use run::{RunOptions, run, run_with_settings};
pub use spec::{End, Spec, SpecOptions};
pub use tune::{Tuned, Tuning};
