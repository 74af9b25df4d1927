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
use crate::feed::Cohort;
use crate::outcome::LogOutcome;
use crate::render::overall::Overall;
pub use recording::{Archive, Recording};

/// The rows of each cohort of a trace.
pub type Recordings = Vec<(Cohort, Recording)>;

/// How many properties a page draws, over all its logs.
const MAX_SECTIONS: usize = 300;

/// The report on some logs, given the rows of each.
pub fn page(all: &Overall<'_>, recordings: &[&Recordings]) -> Result<String> {
    let Overall { spec, logs, .. } = *all;
    let roots = Vec::from_iter(spec.dag.properties.iter().map(|property| property.root));
    let of_log = |(log, outcome): (usize, &LogOutcome)| {
        let properties = outcome.properties().iter().enumerate();
        let judged = properties.filter(|(_, it)| it.from.is_some());
        Vec::from_iter(judged.map(|(property, _)| (log, property)))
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
        for (cohort, recording) in recordings[log] {
            let place = |&(_, property): &(usize, usize)| {
                let own = cohort.properties.binary_search(&property).ok()?;
                let root = cohort.spec.dag.properties[own].root;
                Some((property, (root, &findings.properties[property])))
            };
            let (properties, wanted): (Vec<_>, Vec<_>) = drawn.iter().filter_map(place).unzip();
            if wanted.is_empty() {
                continue;
            }
            let painter = Painter::new(&cohort.spec, recording, findings, buckets);
            for (property, charts) in properties.into_iter().zip(painter.charts(&wanted)?) {
                sections.push(Section {
                    log,
                    property,
                    findings,
                    charts,
                });
            }
        }
    }
    sections.sort_by_key(|it| (it.log, gravity(&(it.log, it.property)), it.property));
    Ok(Page {
        all,
        sections,
        omitted,
    }
    .to_string())
}
