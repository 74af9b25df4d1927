//! Checks that logs can be one run: their names, their units and their times.

use anyhow::Result;

use super::channel::{Channel, LogFacts};
use crate::error::refuse;
use crate::event::Outbox;
use crate::names::{self, Names};
use crate::request::Request;
use crate::text::quoted;
use crate::times::{MINUTE, SECOND, TimeStyle};

/// Judges each signal's matches as those in one log are, now that all the names are known.
pub fn settle_names(
    request: &Request,
    logs: &[LogFacts],
    channels: &mut [Channel],
    outbox: &Outbox,
) -> Result<()> {
    let mut all = Vec::from_iter(logs.iter().flat_map(|log| log.names.iter().cloned()));
    all.sort_unstable();
    all.dedup();
    let all = Names::new(&all);
    let in_log = Vec::from_iter(logs.iter().map(|log| Names::new(&log.names)));
    let mut of_signal = Vec::from_iter(request.signals.iter().map(|_| Vec::new()));
    for channel in channels {
        if let Some(signal) = channel.signal {
            of_signal[signal].push(channel);
        }
    }
    let mut missing = Vec::new();
    for (index, (signal, bound)) in request.signals.iter().zip(of_signal).enumerate() {
        let doubt = |channel: &Channel| in_log[channel.log].doubt(&channel.name, &channel.spelling);
        let (mut read, doubtful): (Vec<_>, Vec<_>) = bound
            .into_iter()
            .partition(|channel| matches!(doubt(channel), Ok(None)));
        if let Some(sure) = read.first() {
            for channel in doubtful {
                (channel.signal, channel.is_used) = (None, false);
                outbox.warn_as(
                    "unread-name",
                    format!(
                        "{}: {} is not read, as {} has {}",
                        logs[channel.log].name,
                        quoted(&channel.name),
                        logs[sure.log].name,
                        quoted(&sure.name)
                    ),
                );
            }
        } else if let Some(first) = doubtful.first() {
            let is_of_one_log =
                first.spelling != names::Wanted::new(&signal.name, &request.options, None).column();
            let rivals = if is_of_one_log {
                &in_log[first.log]
            } else {
                &all
            };
            rivals
                .doubt(&first.name, &first.spelling)?
                .inspect(|doubt| outbox.warn_as("doubtful-name", doubt));
            read = doubtful;
        } else {
            missing.push(&*signal.name);
        }
        require_one_unit(index, &read, logs)?;
    }
    if missing.is_empty() {
        return Ok(());
    }
    Err(names::missing("the merged run", &missing, &all).into())
}

fn require_one_unit(signal: usize, channels: &[&mut Channel], logs: &[LogFacts]) -> Result<()> {
    let mut stated = channels.iter().filter_map(|channel| {
        let log = &logs[channel.log];
        let in_cells = log.units.get(signal).filter(|unit| !unit.is_empty());
        let unit = in_cells
            .map(String::as_str)
            .or_else(|| Some(names::unit_after(&channel.name, &channel.spelling)?.0))?;
        Some((unit, &channel.name, &log.name))
    });
    // `°C` is `degC`, and `km/h` is `kmh`.
    let plain = |unit: &str| {
        unit.to_lowercase()
            .replace("deg", "")
            .replace([' ', '/', '°', '^'], "")
    };
    if let Some((unit, name, log)) = stated.next()
        && let Some((other, _, other_log)) = stated.find(|(other, ..)| plain(other) != plain(unit))
    {
        refuse!(
            "bad-merge",
            "the unit of {} changes from {} in {log} to {} in {other_log}, and numbers are taken as \
             written; export the logs in one unit, or name one log's, as in FILE_STEM.name",
            quoted(name),
            quoted(unit),
            quoted(other)
        );
    }
    Ok(())
}

/// Where the run ends, if logs without used signals lie far past all others.
pub fn end_before_strays(logs: &[LogFacts], channels: &[Channel], outbox: &Outbox) -> Option<i64> {
    let mut is_used = vec![false; logs.len()];
    for channel in channels {
        is_used[channel.log] |= channel.signal.is_some();
    }
    let mut spans = Vec::from_iter((0..logs.len()).filter_map(|log| Some((logs[log].span?, log))));
    spans.sort_unstable();
    let &((start, mut end), _) = spans.first()?;
    for (index, &((first, last), log)) in spans.iter().enumerate() {
        if is_far_past(first, start, end) {
            let is_stray = !spans[index..].iter().any(|&(_, log)| is_used[log]);
            let effect = if is_stray {
                "it does not extend the run"
            } else {
                "their last values hold until then"
            };
            outbox.warn_as(
                "stray-times",
                format!(
                    "{} starts far past the end of the logs before it; {effect}",
                    logs[log].name
                ),
            );
            if is_stray {
                return Some(end);
            }
        }
        end = end.max(last);
    }
    None
}

/// Whether `time` is over ten times as far past `end` as that is from `start`, and over a minute.
pub fn is_far_past(time: i64, start: i64, end: i64) -> bool {
    time.saturating_sub(end) > end.saturating_sub(start).saturating_mul(10).max(MINUTE)
}

/// The style of the logs' times, if they can be on one axis.
pub fn common_style(logs: &[LogFacts]) -> Result<TimeStyle> {
    const FROM_A_START: &str = "times from a start";
    let mut logs = logs.iter().filter(|log| log.span.is_some());
    let Some(first) = logs.next() else {
        return Ok(TimeStyle::Seconds);
    };
    let kind = |log: &LogFacts| match log.style {
        TimeStyle::Seconds if log.span < Some((100_000_000 * SECOND, 0)) => FROM_A_START,
        TimeStyle::Clock => FROM_A_START,
        TimeStyle::Date { offset: None } => "dates without a zone",
        _ => "times in a known zone",
    };
    if let Some(other) = logs.find(|log| kind(log) != kind(first)) {
        let advice = match [kind(first), kind(other)].contains(&FROM_A_START) {
            true => "merged logs must count time from the same origin",
            false => "pass ⟦zone⟧, such as ⟦zone UTC⟧",
        };
        refuse!(
            "bad-merge",
            "{} has {}, but {} has {}; {advice}",
            first.name,
            kind(first),
            other.name,
            kind(other)
        );
    }
    Ok(first.style)
}
