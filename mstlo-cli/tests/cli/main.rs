//! Tests of the `mstlo` command, run as a user runs it.

mod bad_logs;
mod campaigns;
mod check;
mod codes;
mod compile;
mod conformance;
#[cfg(unix)]
mod docs;
mod examples;
mod formats;
mod harness;
mod instants;
mod instruments;
mod language;
mod laws_of_run;
mod live;
mod long_checks;
mod report;
mod runs;
mod times;
mod tune;
mod watch;
