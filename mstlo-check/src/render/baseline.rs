//! Compares a check with an earlier one.

use std::collections::{HashMap, HashSet};
use std::fmt;

use anyhow::Result;
use mstlo_logs::text::{count, printable, rounded};
use serde::Deserialize;
use serde_json::Value;

use super::prose;
use crate::options::coded_error;
use crate::outcome::{LogOutcome, Status};

/// The results of an earlier check, to compare new ones with.
#[derive(Clone, Debug, Deserialize)]
pub struct Baseline {
    logs: Vec<OldLog>,
}

#[derive(Clone, Debug, Deserialize)]
struct OldLog {
    log: String,
    group: Option<String>,
    #[serde(default)]
    stale_count: u64,
    properties: Vec<OldProperty>,
}

#[derive(Clone, Debug, Deserialize)]
struct OldProperty {
    name: String,
    status: String,
    /// Older JSON lacks it, but warns only of what was not tested.
    tested: Option<bool>,
    #[serde(default)]
    warnings: Vec<String>,
    #[serde(default)]
    headroom: Value,
}

/// What is compared of one property on one log.
#[derive(Clone, Copy)]
struct Verdict {
    is_violated: bool,
    is_tested: bool,
    headroom: Option<f64>,
}

/// How a property on a log differs from the baseline, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangeKind {
    NewlyViolated,
    /// It is violated, and the baseline has no result to compare.
    Unpaired,
    NewlyUntested,
    /// The baseline has a log that this check lacks.
    Missing,
    Fixed,
    HeadroomFell,
}

impl ChangeKind {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::NewlyViolated => "newly_violated",
            Self::Unpaired => "unpaired",
            Self::NewlyUntested => "newly_untested",
            Self::Missing => "missing",
            Self::Fixed => "fixed",
            Self::HeadroomFell => "headroom_fell",
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::NewlyViolated => "newly violated",
            Self::Unpaired => "violated and not in the baseline",
            Self::NewlyUntested => "newly untested",
            Self::Missing => "only in the baseline",
            Self::Fixed => "fixed",
            Self::HeadroomFell => "with less headroom",
        }
    }
}

/// One difference. It displays as its kind, with the headrooms if they are what changed.
pub struct Change {
    pub kind: ChangeKind,
    pub log: String,
    pub group: Option<String>,
    /// Empty for a whole log.
    pub property: String,
    /// The headroom in the baseline, and now.
    pub headrooms: Option<(f64, f64)>,
}

impl Change {
    pub fn title(&self) -> String {
        prose::title_of(&self.log, self.group.as_deref())
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind, self.headrooms) {
            (ChangeKind::HeadroomFell, Some((old, new))) => {
                let [old, new] = [old, new].map(|it| rounded(it, prose::MARGIN_DIGITS));
                write!(f, "headroom fell from {old} to {new}")
            }
            (kind, _) => f.write_str(kind.words()),
        }
    }
}

/// The differences from a baseline. It displays as their counts.
pub struct Comparison {
    /// By their kind, and then in the order of the logs.
    pub changes: Vec<Change>,
}

impl Comparison {
    /// The status of `logs`, in which a violation that the baseline has too does not count.
    pub fn status(&self, logs: &[LogOutcome]) -> Status {
        let denied = logs.iter().filter(|log| log.denied).map(|_| Status::Error);
        let others = logs.iter().flat_map(LogOutcome::statuses);
        let is_new = |it: &&Change| it.kind <= ChangeKind::Unpaired;
        let new = self.changes.iter().find(is_new).map(|_| Status::Violated);
        let all = others.filter(|&status| status != Status::Violated);
        all.chain(denied).chain(new).max().unwrap_or(Status::Holds)
    }

    /// A line for each change.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.changes.iter().map(|change| match &*change.property {
            "" => format!("{change}: {}", change.title()),
            name => format!("{change}: {} in {}", printable(name), change.title()),
        })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = self.changes.chunk_by(|a, b| a.kind == b.kind);
        let counts = Vec::from_iter(kinds.map(|all| match all[0].kind {
            kind @ ChangeKind::Missing => {
                format!("{} {}", count(all.len() as u64, "log"), kind.words())
            }
            kind => format!("{} {}", all.len(), kind.words()),
        }));
        match counts.is_empty() {
            true => f.write_str("no change"),
            false => f.write_str(&counts.join(", ")),
        }
    }
}

impl Baseline {
    /// Reads the JSON of a check, of this release or an earlier one.
    pub fn parse(json: &str) -> Result<Self> {
        serde_json::from_str(json.trim_start_matches('\u{feff}')).map_err(|error| {
            let cause = printable(&error.to_string()).into_owned();
            let text = format!("the baseline is not what ⟦format json⟧ writes: {cause}");
            coded_error("bad-baseline", text)
        })
    }

    pub(crate) fn compare(&self, logs: &[LogOutcome]) -> Comparison {
        let old_paths = below_shared_folder(self.logs.iter().map(|old| &*old.log));
        let paths = below_shared_folder(logs.iter().map(|log| &*log.name));
        let (mut by_name, mut by_path) = (HashMap::new(), HashMap::new());
        for (index, (old, path)) in self.logs.iter().zip(&old_paths).enumerate() {
            by_name.insert((&old.log, &old.group), index);
            by_path.insert((path, &old.group), index);
        }
        // A check of fewer logs than the baseline's may share a deeper folder, so whole names go first.
        let named = |log: &LogOutcome| by_name.get(&(&log.name, &log.group)).copied();
        let mut paired = HashSet::<usize>::from_iter(logs.iter().filter_map(named));
        let mut changes = Vec::new();
        for (log, path) in logs.iter().zip(&paths) {
            let below = by_path.get(&(path, &log.group)).copied();
            let old = named(log).or_else(|| below.filter(|&it| paired.insert(it)));
            let old = old.map(|index| self.logs[index].verdicts());
            for (name, new) in verdicts(log) {
                let old = old.as_ref().and_then(|old| old.get(name)).copied();
                changes.extend(change(old, new).map(|kind| Change {
                    kind,
                    log: log.name.clone(),
                    group: log.group.clone(),
                    property: name.into(),
                    headrooms: old.and_then(|old| old.headroom).zip(new.headroom),
                }));
            }
        }
        let olds = self.logs.iter().zip(0..);
        let missing = olds.filter(|it| !paired.contains(&it.1));
        changes.extend(missing.map(|(old, _)| Change {
            kind: ChangeKind::Missing,
            log: old.log.clone(),
            group: old.group.clone(),
            property: String::new(),
            headrooms: None,
        }));
        changes.sort_by_key(|change| change.kind);
        Comparison { changes }
    }
}

fn change(old: Option<Verdict>, new: Verdict) -> Option<ChangeKind> {
    let Some(old) = old else {
        return new.is_violated.then_some(ChangeKind::Unpaired);
    };
    let fell = |(old, new): (f64, f64)| old.is_finite() && new < old;
    match (old.is_violated, new.is_violated) {
        (false, true) => Some(ChangeKind::NewlyViolated),
        // A violation that is gone because nothing tests it any more is not fixed.
        (_, false) if (old.is_tested || old.is_violated) && !new.is_tested => {
            Some(ChangeKind::NewlyUntested)
        }
        (true, false) => Some(ChangeKind::Fixed),
        _ => (old.headroom.zip(new.headroom).is_some_and(fell)).then_some(ChangeKind::HeadroomFell),
    }
}

/// Stale signals are compared as a property is.
fn staleness(stale_count: u64) -> (&'static str, Verdict) {
    let verdict = Verdict {
        is_violated: stale_count > 0,
        is_tested: true,
        headroom: None,
    };
    (prose::MAX_AGE, verdict)
}

fn verdicts(log: &LogOutcome) -> impl Iterator<Item = (&str, Verdict)> {
    let all = log.properties().iter();
    let judged = all.filter(|it| it.status != Status::Error).map(|outcome| {
        let verdict = Verdict {
            is_violated: outcome.status == Status::Violated,
            is_tested: outcome.tested,
            headroom: outcome.headroom.map(|it| it.value),
        };
        (&*outcome.name, verdict)
    });
    judged.chain(log.findings.iter().map(|it| staleness(it.stale_count)))
}

impl OldLog {
    fn verdicts(&self) -> HashMap<&str, Verdict> {
        let judged = self.properties.iter().map(|old| {
            let is_sound_pass = old.status == Status::Holds.name() && old.warnings.is_empty();
            let verdict = Verdict {
                is_violated: old.status == Status::Violated.name(),
                is_tested: old.tested.unwrap_or(is_sound_pass),
                headroom: old.headroom["margin"].as_f64(),
            };
            (&*old.name, verdict)
        });
        judged.chain([staleness(self.stale_count)]).collect()
    }
}

/// The parts of each path that lie below the folder that all share.
fn below_shared_folder<'a>(paths: impl Iterator<Item = &'a str>) -> Vec<Vec<&'a str>> {
    let is_name = |part: &&str| !["", "."].contains(part);
    let paths = paths.map(|path| Vec::from_iter(path.split(['/', '\\']).filter(is_name)));
    let paths = Vec::from_iter(paths);
    let is_shared = |&depth: &usize| {
        (paths.iter()).all(|path| depth + 1 < path.len() && path[depth] == paths[0][depth])
    };
    let deepest = paths.first().map_or(0, Vec::len);
    let shared = (0..deepest).take_while(is_shared).count();
    Vec::from_iter(paths.iter().map(|path| path[shared..].to_vec()))
}
