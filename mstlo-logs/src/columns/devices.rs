//! Notices a log that mixes several devices or runs.

use std::collections::{HashMap, HashSet};

use crate::names::time_names::rank_in;
use crate::names::words;
use crate::table::Preview;

/// What a log may have several of.
const THINGS: &str = "device dev vehicle truck car bus robot drone uav aircraft ship vessel host \
    hostname node station site machine asset meter sensor serial vin imei mac mmsi icao callsign \
    run trial experiment episode session trip flight patient subject participant entity instance \
    agent turbine rig dut plate location room city server pod container user probe logger gpu";

/// Words that say that a column identifies something.
const LABELS: &str = "id uid uuid name no nr num number serial";

/// What one device may pass through.
const STATES: &str = "mode state status gear phase stage step event type kind level severity dir \
    direction code error fault flag quality command cmd action result message msg note comment \
    ack req request reply response packet frame seq sequence transaction tx order job task alarm";

/// Words for a device's number, which other numbers have too.
const PLACES: &str = "index idx i channel ch cpu core cell address addr slot port zone axis imu";

/// Whether a name is like `id` or `pump_id`, and not like `step_id`.
pub fn is_identifier(name: &str) -> bool {
    let words = words(name);
    words
        .last()
        .is_some_and(|last| rank_in("id uid uuid", last).is_some())
        && words.iter().all(|word| rank_in(STATES, word).is_none())
}

/// Whether a name is like `truck`, `deviceId` or `tags.host`.
pub fn is_device_name(name: &str) -> bool {
    let is_glued =
        |word: &str| rank_in(THINGS, word.to_lowercase().trim_end_matches("id")).is_some();
    match words(
        name.rsplit('.')
            .next()
            .filter(|last| is_glued(last))
            .unwrap_or(name),
    )[..]
    {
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
    let is_labelled = words(name)[1..]
        .iter()
        .any(|word| rank_in(LABELS, word).is_some())
        || name.to_lowercase().ends_with("id");
    let is_counted = labels.iter().all(is_whole)
        && rank_in("sensor meter probe room gpu user location", name).is_none()
        && !name.contains('.')
        && 2 * labels.len() <= cells.count().max(2);
    is_labelled || is_counted || preview.has_text(column)
}

/// Whether a column's few values take turns, as the labels of devices do. `times` are the columns
/// of the time, and `series` is that of a long log's names.
pub fn takes_turns(
    preview: &Preview,
    column: usize,
    name: &str,
    times: &[usize],
    series: Option<usize>,
) -> bool {
    let cells: Vec<_> = preview.column(column).collect();
    let labels: HashSet<_> = cells.iter().copied().collect();
    if labels.len() < 2 || 3 * labels.len() > 2 * cells.len() || labels.contains("") {
        return false;
    }
    // A unit that goes with each signal of a long log never changes.
    let signals = series.map_or(vec![""; cells.len()], |series| {
        preview.column(series).collect()
    });
    let mut last = HashMap::new();
    let changes = signals.iter().zip(&cells);
    let changes = changes
        .filter(|&(signal, cell)| last.insert(signal, cell).is_some_and(|last| last != cell))
        .count();
    let ends_in = |known: &str| {
        words(name)
            .last()
            .is_some_and(|word| rank_in(known, word).is_some())
    };
    let has_text = preview.has_text(column);
    let is_label = has_text
        || labels
            .iter()
            .all(|label| label.bytes().all(|byte| byte.is_ascii_digit()));
    let has_lists = labels
        .iter()
        .all(|label| label.starts_with('[') && label.contains(','));
    if !is_label || has_lists || changes == 0 {
        return false;
    }
    // Were the log split by this column, several traces would have more than one row.
    let comes_again = |label: &&&str| cells.iter().filter(|cell| cell == label).count() > 1;
    let makes_traces = labels.iter().filter(comes_again).count() > 1;
    if makes_traces && (is_identifier(name) || ends_in("unit source")) {
        return true;
    }
    // `AB-12` and `B` are more like labels than `idle` and `busy` are.
    let is_code = |label: &&str| label.len() == 1 || label.contains(|c: char| c.is_ascii_digit());
    let is_restless = changes > 5 && 2 * changes >= cells.len();
    if (has_text
        || (is_restless && ends_in(PLACES))
        || (words(name).len() == 1 && ends_in(PLACES) && changes + 1 == cells.len()))
        && !ends_in(STATES)
        && changes >= labels.len()
        && (is_restless || labels.iter().all(is_code))
    {
        return true;
    }
    // The rows that share a time are told apart by this column alone.
    let mut rows = Vec::from_iter(signals.iter().map(|&signal| vec![signal]));
    for &time in times {
        rows.iter_mut()
            .zip(preview.column(time))
            .for_each(|(row, cell)| row.push(cell));
    }
    let instants: HashSet<_> = rows.iter().collect();
    let labelled: HashSet<_> = rows.iter().zip(&cells).collect();
    !times.is_empty() && labelled.len() == cells.len() && 3 * instants.len() <= 2 * cells.len()
}
