//! One HTML page that shows why each property held or failed.
//!
//! The rows are put aside while the log is checked. They are then replayed for an overview, and
//! again around each property's worst instant, into a fixed number of buckets that keep their
//! extremes.

mod axis;
mod charts;
mod figure;
mod lane;
mod page;
mod recording;
mod track;
mod tree;

use std::cmp::Reverse;

use anyhow::Result;

use self::charts::Painter;
use self::page::{Page, Section};
use crate::outcome::LogOutcome;
use crate::render::overall::Overall;
pub use recording::{Archive, Recording};

/// How many properties a page draws, over all its logs.
const MAX_SECTIONS: usize = 300;

/// The report on some logs, given the rows of each.
pub fn page(all: &Overall<'_>, recordings: &[&Recording]) -> Result<String> {
    let Overall { spec, logs, .. } = *all;
    let roots = Vec::from_iter(spec.dag.properties.iter().map(|property| property.root));
    let of_log = |(log, outcome): (usize, &LogOutcome)| {
        (0..outcome.properties().len()).map(move |property| (log, property))
    };
    let mut drawn = Vec::from_iter(logs.iter().enumerate().flat_map(of_log));
    // Failures first: they are what the reader came for.
    let gravity =
        |&(log, property): &(usize, usize)| Reverse(logs[log].properties()[property].status);
    drawn.sort_by_key(gravity);
    let omitted = drawn.drain(MAX_SECTIONS.min(drawn.len())..).count();
    drawn.sort_by_key(|&(log, _)| log);

    let buckets = charts::buckets(spec, drawn.iter().map(|&(_, property)| roots[property]));
    let mut sections = Vec::new();
    for drawn in drawn.chunk_by(|a, b| a.0 == b.0) {
        let log = drawn[0].0;
        let findings = logs[log].findings.as_ref().expect("it has properties");
        let wanted = drawn
            .iter()
            .map(|&(_, index)| (roots[index], &findings.properties[index]));
        let painter = Painter::new(spec, recordings[log], findings, buckets);
        for (&(_, property), charts) in drawn.iter().zip(painter.charts(&Vec::from_iter(wanted))?) {
            sections.push(Section {
                log,
                property,
                findings,
                charts,
            });
        }
    }
    Ok(Page {
        all,
        sections,
        omitted,
    }
    .to_string())
}
