//! One HTML page that shows why each property held or failed.
//!
//! The rows are put aside while the log is checked. They are then replayed for an overview, again
//! around each property's worst instant, and once more for the plots that the page's script
//! explores. Each has a bounded number of points, which keep the extremes.

mod axis;
mod badge;
mod charts;
mod command;
mod elements;
mod figure;
mod folds;
mod histogram;
mod lane;
mod matrix;
mod page;
mod plot;
mod recording;
mod section;
mod series;
mod track;
mod tree;

use anyhow::Result;

use self::charts::{Painter, Resolution};
use self::matrix::Grader;
use self::page::Page;
use self::section::Section;
use crate::feed::Cohort;
use crate::outcome::{LogOutcome, Status};
use crate::parallel::in_parallel;
use crate::render::overall::Overall;
use crate::render::prose;
pub use command::CheckCommand;
pub use recording::{Archive, Recording};

/// The rows of each cohort of a trace.
pub type Recordings = Vec<(Cohort, Recording)>;

/// How many properties a page draws, over all its logs.
const MAX_SECTIONS: usize = 300;
/// How many of them one thread draws from one replay.
const SECTIONS_OF_A_JOB: usize = 4;

/// The report on some logs, given the rows of each.
pub fn page(
    all: &Overall<'_>,
    recordings: &[&Recordings],
    command: &CheckCommand,
) -> Result<String> {
    let Overall { spec, logs, .. } = *all;
    let of_log = |(log, outcome): (usize, &LogOutcome)| {
        let properties = outcome.properties().iter().enumerate();
        let judged = properties.filter(|(_, it)| it.from.is_some());
        Vec::from_iter(judged.map(|(property, _)| (log, property)))
    };
    let mut drawn = Vec::from_iter(logs.iter().enumerate().flat_map(of_log));
    // Failures first: they are what the reader came for.
    let grader = Grader::new(all);
    let are_many = logs.len() > prose::FEW_LOGS;
    let gravity = |&(log, property): &(usize, usize)| {
        let (grade, part) = grader.grade(property, &logs[log].properties()[property]);
        // Among few logs, a part of the usual headroom means little, and the spec's order is clearer.
        (grade, if are_many { part } else { 0.0 })
    };
    drawn.sort_by(|a, b| {
        let (a, b) = (gravity(a), gravity(b));
        a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
    });
    let omitted = drawn.drain(MAX_SECTIONS.min(drawn.len())..).count();
    let gravest_first = drawn.clone();
    drawn.sort_unstable();
    let roots = drawn.iter().map(|&(log, property)| {
        let is_violated = logs[log].properties()[property].status == Status::Violated;
        (spec.dag.properties[property].root, is_violated)
    });
    let resolution = Resolution::new(spec, roots, logs.len());
    let mut jobs = Vec::new();
    for drawn in drawn.chunk_by(|a, b| a.0 == b.0) {
        let log = drawn[0].0;
        for (cohort, recording) in recordings[log] {
            let own = (drawn.iter()).filter_map(|it| cohort.properties.binary_search(&it.1).ok());
            let own = Vec::from_iter(own);
            let parts = own.chunks(SECTIONS_OF_A_JOB);
            jobs.extend(parts.map(|own| (log, cohort, recording, own.to_vec())));
        }
    }
    let painted = in_parallel(jobs, &|| false, |(log, cohort, recording, own), _| {
        let findings = logs[log].findings.as_ref().expect("it has properties");
        let wanted = Vec::from_iter(own.iter().map(|&own| {
            let root = cohort.spec.dag.properties[own].root;
            (root, &findings.properties[cohort.properties[own]])
        }));
        let charts = Painter::new(&cohort.spec, recording, findings, resolution).charts(&wanted)?;
        let sections = own.into_iter().zip(charts).map(|(own, charts)| Section {
            log,
            property: cohort.properties[own],
            findings,
            charts,
        });
        anyhow::Ok(Vec::from_iter(sections))
    })?;
    let mut sections = Vec::new();
    for some in painted {
        sections.extend(some?);
    }
    let rank = |it: &Section<'_>| {
        gravest_first
            .iter()
            .position(|&own| own == (it.log, it.property))
    };
    sections.sort_by_cached_key(rank);
    Ok(Page {
        all,
        grader: &grader,
        command,
        sections,
        omitted,
    }
    .to_string())
}
