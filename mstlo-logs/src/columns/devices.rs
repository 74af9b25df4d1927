//! Notices a log that mixes several devices or runs.

use std::collections::HashSet;

use super::names::words;
use super::preview::Preview;
use super::time_names::rank_in;

/// What a log may have several of.
const THINGS: &str = "device dev vehicle truck car bus robot drone uav aircraft ship vessel host \
    hostname node station site machine asset meter sensor serial vin imei mac mmsi icao callsign \
    run trial experiment episode session trip flight patient subject participant entity instance \
    agent turbine rig dut plate";

/// Words that say that a column identifies something.
const LABELS: &str = "id uid uuid name no nr num number serial";

/// Whether a name is like `truck` or `deviceId`.
pub fn is_device_name(name: &str) -> bool {
    let is_glued =
        |word: &str| rank_in(THINGS, word.to_lowercase().trim_end_matches("id")).is_some();
    match words(name)[..] {
        [thing] => is_glued(thing),
        [.., thing, label] => is_glued(thing) && rank_in(LABELS, label).is_some(),
        [] => false,
    }
}

/// Whether a column that is named for a device holds labels, and not that device's readings.
pub fn has_labels(preview: &Preview, column: usize, name: &str) -> bool {
    let cells = preview.filled(column);
    let labels: HashSet<_> = cells.clone().collect();
    let is_whole = |cell: &&str| cell.bytes().all(|byte| byte.is_ascii_digit());
    let is_labelled = words(name).len() > 1 || name.to_lowercase().ends_with("id");
    let is_counted = labels.iter().all(is_whole)
        && rank_in("sensor meter", name).is_none()
        && 2 * labels.len() <= cells.count().max(2);
    is_labelled || is_counted || preview.has_text(column)
}

/// Whether a column's few values take turns, as the labels of devices do.
pub fn takes_turns(preview: &Preview, column: usize, name: &str, keys: &[usize]) -> bool {
    let cells: Vec<_> = preview.column(column).collect();
    let labels: HashSet<_> = cells.iter().collect();
    if labels.len() < 2 || 2 * labels.len() > cells.len() || cells.contains(&"") {
        return false;
    }
    let changes = cells.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let is_id = words(name)
        .last()
        .is_some_and(|last| last.eq_ignore_ascii_case("id"));
    // `AB-12` and `B` are labels, where `idle` and `busy` are states.
    let is_code = |label: &&&str| label.len() == 1 || label.contains(|c: char| c.is_ascii_digit());
    let has_text = preview.has_text(column);
    let has_codes =
        has_text && labels.iter().all(is_code) && changes > 5 && 2 * changes >= cells.len();
    if has_codes || (is_id && changes >= labels.len()) {
        return true;
    }
    // The rows that share a time are told apart by this column alone.
    let mut rows = vec![Vec::new(); cells.len()];
    for &key in keys {
        rows.iter_mut()
            .zip(preview.column(key))
            .for_each(|(row, cell)| row.push(cell));
    }
    let times: HashSet<_> = rows.iter().collect();
    let labelled: HashSet<_> = rows.iter().zip(&cells).collect();
    let is_whole = |label: &&&str| label.bytes().all(|byte| byte.is_ascii_digit());
    (has_text || labels.iter().all(is_whole))
        && labelled.len() == cells.len()
        && 3 * times.len() <= 2 * cells.len()
}
