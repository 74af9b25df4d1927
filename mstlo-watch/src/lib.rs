//! Watches a live fleet against a spec: messages in, alarms out.
//!
//! Each message has a key, a time and samples of some signals, and each key is a trace of its own.
//! Messages may be late, repeated or bad. The crate knows no files, sockets, threads or clocks.
//!
//! ```
//! use mstlo_watch::{Options, Sample, Spec, Time, Watch};
//!
//! let spec = Spec::parse("property answered = request -> F[0, 2s] ack;")?;
//! let mut watch = Watch::new(&spec, &Options::default())?;
//! let seconds = |count: i64| Time::from_nanos(count * 1_000_000_000);
//! let samples = [("request", Sample::Number(1.0)), ("ack", Sample::Number(0.0))];
//! assert!(watch.update(Some("pump-7"), seconds(12), samples).is_empty());
//!
//! // The pump says no more, and time passes.
//! let events = watch.advance(seconds(15));
//! assert_eq!(events[0].id(), "pump-7/answered/raised/12");
//! assert_eq!(events[0].because.as_deref(), Some("F[0, 2s] ack"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alarms;
mod context;
mod engine;
mod error;
mod event;
mod formulas;
mod history;
mod key;
mod key_bytes;
mod keys;
mod monitor;
mod notices;
mod options;
mod program;
mod running;
mod signals;
mod trace;
mod watch;

pub use error::Error;
pub use event::{Event, Kind, Value};
pub use mstlo_runtime::Time;
pub use mstlo_spec::Spec;
pub use options::Options;
pub use signals::Sample;
pub use watch::{Stats, Watch, queries::Unstarted, saving::Changes};
