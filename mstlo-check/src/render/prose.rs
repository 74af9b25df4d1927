//! The results in words: the sentences that the formats and the report share.
//!
//! Those that say so have options marked in them, as in `⟦end truncate⟧`, for the caller to word.

use mstlo_logs::text::{count, list, printable, quoted, rounded};
use mstlo_logs::{Stale, TimeStyle, Warning};
use mstlo_spec::dag::Property;

use crate::outcome::{
    Bound, Findings, LogOutcome, Margin, Measure, PropertyOutcome, Rows, Status, Violation, listed,
};
use crate::spec::Spec;

/// Enough for any sensor, and few enough to hide the noise of a float's last bits.
pub const MARGIN_DIGITS: usize = 10;

/// The name under which stale signals fail, as if it were a property's.
pub const MAX_AGE: &str = "--max-age";
/// What stands around an option in a message, for each front end to word.
const OPTION_MARKS: [char; 2] = ['⟦', '⟧'];
/// Of more logs than these, the text is a summary and the failures.
pub const FEW_LOGS: usize = 10;
const LISTS_MORE: &str = "⟦max-violations⟧ lists more";
const UNVIOLATED: &str = "nothing in the log violates it";
pub const NOT_TESTED: &str = "not tested";

/// A message with no control that a terminal would obey, and its options still marked.
pub fn printable_with_marks(message: &Warning) -> String {
    String::from_iter(message.marked().split_inclusive(OPTION_MARKS).map(|part| {
        let text = part.trim_end_matches(OPTION_MARKS);
        printable(text).into_owned() + &part[text.len()..]
    }))
}

pub fn is_untested_pass(outcome: &PropertyOutcome) -> bool {
    outcome.status == Status::Holds && !outcome.tested
}

/// A log's name, with its group.
pub fn title(log: &LogOutcome) -> String {
    title_of(&log.name, log.group.as_deref())
}

pub fn title_of(name: &str, group: Option<&str>) -> String {
    let name = printable(name);
    match group {
        Some(group) => format!("{name}, group {}", quoted(group)),
        None => name.into(),
    }
}

/// How many properties passed and failed.
pub fn summary(logs: &[LogOutcome]) -> String {
    let statuses: Vec<_> = logs.iter().flat_map(LogOutcome::statuses).collect();
    let number = |wanted| statuses.iter().filter(|&&status| status == wanted).count() as u64;
    let mut text = format!("{} passed", number(Status::Holds));
    let outcomes = logs.iter().flat_map(LogOutcome::properties);
    if let untested @ 1.. = outcomes.filter(|it| is_untested_pass(it)).count() {
        text += &format!(" ({untested} {NOT_TESTED})");
    }
    text += &format!(", {} failed", number(Status::Violated));
    if let undecided @ 1.. = number(Status::Undecided) {
        text += &format!(", {undecided} undecided");
    }
    let unread = logs.iter().filter(|log| log.findings.is_err()).count() as u64;
    if let errors @ 1.. = number(Status::Error) - unread {
        text += &format!(", {errors} with an error");
    }
    if unread > 0 {
        let is_group = |log: &LogOutcome| log.findings.is_ok() || log.group.is_some();
        let are_groups = logs.iter().all(is_group);
        let noun = if are_groups { "group" } else { "log" };
        text += &format!(", {} not checked", count(unread, noun));
    }
    if logs.iter().any(|log| log.denied) {
        text += ", with warnings that are denied";
    }
    text
}

/// A log's rows and times.
pub fn extent(findings: &Findings) -> String {
    let source = findings.time_column.as_ref();
    let source = source.map_or("the period".into(), |name| {
        format!("column {}", quoted(name))
    });
    let number = count(findings.rows.count, "row");
    let times = rows(findings.rows, findings.style);
    format!("{number}, {times}, timed by {source}")
}

/// The signals that were read from a column of another name, unless the group before said so.
pub fn inexact_matches(logs: &[LogOutcome], index: usize) -> Option<String> {
    let columns = |index: usize| Some(&logs[index].findings.as_ref().ok()?.columns);
    let is_repeat =
        logs[index].group.is_some() && index > 0 && columns(index - 1) == columns(index);
    let inexact = columns(index)?
        .iter()
        .filter(|(signal, column)| signal != column);
    let matches =
        inexact.map(|(signal, column)| format!("{} from {}", quoted(signal), quoted(column)));
    let matches = Vec::from_iter(matches).join(", ");
    (!matches.is_empty() && !is_repeat).then(|| format!("reading {matches}"))
}

/// A headline and a line for each listed stretch, if some signal was too old. Options are marked.
pub fn staleness(findings: &Findings, max: usize) -> Option<(String, Vec<String>)> {
    let first = findings.stale.iter().take(max);
    let mut lines = Vec::from_iter(first.map(|gap| stale(gap, findings.style)));
    lines.extend(unlisted(findings.stale_count, lines.len(), "gap"));
    let gaps = count(findings.stale_count, "gap");
    let headline = format!("a signal's last sample is too old in {gaps}");
    (findings.stale_count > 0).then_some((headline, lines))
}

pub fn stale(gap: &Stale, style: TimeStyle) -> String {
    let when = stretch(gap.from, gap.until, style);
    format!("{} is stale {when}", quoted(&gap.signal))
}

/// What a live check says as soon as a property starts to fail.
pub fn alarm(property: &str, from: i64, now: i64, style: TimeStyle) -> String {
    let (name, from) = (printable(property), instant(from, style));
    let (label, known) = (Status::Violated.label(), at(now, style));
    format!("{label} {name}: violated from {from}, known {known}")
}

/// What a live log says as soon as a signal is too old.
pub fn stale_alarm(signal: &str, from: i64, style: TimeStyle) -> String {
    let (label, from) = (Status::Violated.label(), instant(from, style));
    format!("{label} {MAX_AGE}: {} is stale from {from}", quoted(signal))
}

fn rows(rows: Rows, style: TimeStyle) -> String {
    let [start, end] = [rows.start, rows.end].map(|time| style.readable(time));
    match rows.start == rows.end {
        true => start.to_string(),
        false => format!("{start} to {end}"),
    }
}

/// A time that is one nanosecond off a round one, which words say better than digits.
fn near(time: i64, style: TimeStyle) -> Option<String> {
    let (side, round) = match time.rem_euclid(1000) {
        1 => ("after", time - 1),
        999 => ("before", time.checked_add(1)?),
        _ => return None,
    };
    Some(format!("just {side} {}", style.readable(round)))
}

pub fn instant(time: i64, style: TimeStyle) -> String {
    near(time, style).unwrap_or_else(|| style.readable(time).to_string())
}

pub fn at(time: i64, style: TimeStyle) -> String {
    near(time, style).unwrap_or_else(|| format!("at {}", style.readable(time)))
}

/// The instants from `from` up to, but not including, `until`.
pub fn stretch(from: i64, until: i64, style: TimeStyle) -> String {
    let first = instant(from, style);
    if until.saturating_sub(from) <= 1 {
        format!("the instant {first}")
    } else if until.rem_euclid(1000) == 1 {
        format!("from {first} through {}", style.readable(until - 1))
    } else {
        format!("from {first} until {}", instant(until, style))
    }
}

pub fn margin(margin: Margin, style: TimeStyle) -> String {
    let bound = match margin.bound {
        Bound::Exact => "",
        Bound::AtMost => " or less",
        Bound::AtLeast => " or more",
    };
    let value = rounded(margin.value, MARGIN_DIGITS);
    format!("{value}{bound} {}", at(margin.time, style))
}

/// Whether a property holds, in one line. Options are marked.
pub fn headline(outcome: &PropertyOutcome, style: TimeStyle) -> String {
    let decided = count(outcome.decided_rows, "decided row");
    let verdict = match (outcome.status, outcome.first_row_only) {
        (Status::Violated, true) if outcome.cause_count > 0 => {
            let causes = count(outcome.cause_count, "cause");
            format!("violated at the first row, by {causes}")
        }
        (Status::Violated, true) => "violated at the first row".into(),
        (Status::Violated, false) if outcome.violated_rows == 0 => "violated between rows".into(),
        (Status::Violated, false) => format!("violated at {} of {decided}", outcome.violated_rows),
        (Status::Holds, true) => "holds at the first row".into(),
        (Status::Holds, false) => format!("holds at {decided}"),
        (Status::Error, _) => {
            let cause = String::from_iter(outcome.error.iter().map(printable_with_marks));
            return format!("not judged: {cause}");
        }
        _ if !outcome.lacking.is_empty() => {
            let signals = list(&outcome.lacking);
            return format!("not judged: the log has no value of {signals}");
        }
        _ if outcome.pending_count > 0 => match outcome.pending_count {
            1 => format!("{UNVIOLATED}, but 1 stretch is pending"),
            many => format!("{UNVIOLATED}, but {many} stretches are pending"),
        },
        _ if outcome.holds_so_far => UNVIOLATED.into(),
        (_, true) => "the log ends before the first row is decided".into(),
        (_, false) => "the log ends before any row is decided".into(),
    };
    match finite_margin(outcome.worst, outcome.set_at, style) {
        Some(worst) => format!("{verdict}; worst margin {worst}"),
        None => verdict,
    }
}

/// A margin at the instant that sets it. A formula of bare signals has none to speak of.
fn finite_margin(of: Option<Margin>, set_at: Option<i64>, style: TimeStyle) -> Option<String> {
    let finite = of.filter(|it| it.value.is_finite())?;
    let time = set_at.unwrap_or(finite.time);
    Some(margin(Margin { time, ..finite }, style))
}

/// The stretches that explain a failure, and how many there are, with the noun for one.
pub fn failures(outcome: &PropertyOutcome) -> (&[Violation], u64, &'static str) {
    match outcome.cause_count {
        0 => (&outcome.violations, outcome.violation_count, "violation"),
        number => (&outcome.causes, number, "cause"),
    }
}

/// A line for each of up to `max` violations or causes, and then the [`limits`]. Options are
/// marked.
pub fn details(
    spec: &Spec,
    property: &Property,
    outcome: &PropertyOutcome,
    findings: &Findings,
    max: usize,
) -> Vec<String> {
    let style = findings.style;
    let (failures, number, noun) = failures(outcome);
    let mut lines = Vec::from_iter(listed(failures, max).iter().map(|violation| {
        let rows = match violation.rows.count {
            0 => "no row".into(),
            number => count(number, "row"),
        };
        format!(
            "{} ({rows}): known {}, worst margin {}",
            stretch(violation.from, violation.until, style),
            at(violation.known_at, style),
            margin(violation.worst, style)
        )
    }));
    lines.extend(unlisted(number, lines.len(), noun));
    lines.extend(reaction(outcome, style));
    lines.extend(limits(spec, property, outcome, findings, max));
    lines
}

/// How often a property was triggered, how close it came then, and how soon it was answered.
pub fn reaction(outcome: &PropertyOutcome, style: TimeStyle) -> Option<String> {
    let mut parts = vec![count(outcome.triggers.filter(|&it| it > 0)?, "trigger")];
    let headroom = finite_margin(outcome.headroom, outcome.headroom_set_at, style);
    parts.extend(headroom.map(|it| format!("headroom {it}")));
    if let Some(response) = &outcome.response {
        let times = [response.min, response.median, response.max];
        if let [Some(min), Some(median), Some(max)] =
            times.map(|it| Some(TimeStyle::Seconds.readable(it?)))
        {
            parts.push(match response.min == response.max {
                true => format!("answered after {min}"),
                false => format!("answered after {min} to {max}, median {median}"),
            });
        }
        parts.extend(
            (response.unanswered > 0).then(|| format!("{} unanswered", response.unanswered)),
        );
    }
    Some(parts.join("; "))
}

pub fn measure(measure: &Measure) -> String {
    let values = count(measure.count, "value");
    match [measure.min, measure.mean, measure.max].map(|it| Some(rounded(it?, MARGIN_DIGITS))) {
        [Some(min), Some(mean), Some(max)] => format!("{values}, {min} to {max}, mean {mean}"),
        _ => values,
    }
}

/// What the verdict leaves out: rows before its start, up to `max` pending stretches, and
/// undecided rows. Options are marked.
pub fn limits(
    spec: &Spec,
    property: &Property,
    outcome: &PropertyOutcome,
    findings: &Findings,
    max: usize,
) -> Vec<String> {
    let style = findings.style;
    let late = outcome.from.filter(|&from| from > findings.rows.start);
    let mut lines = Vec::from_iter(late.map(|from| {
        let from = instant(from, style);
        format!("judged from {from}, when its signals all have a value")
    }));
    let pending = &outcome.pending[..max.min(outcome.pending.len())];
    for span in pending {
        lines.push(format!("pending {}", stretch(span.start, span.end, style)));
    }
    if let more @ 1.. = outcome.pending_count - pending.len() as u64 {
        lines.push(format!("and {more} more pending ({LISTS_MORE})"));
    }
    lines.extend(undecided(spec, property, outcome, style));
    lines
}

fn unlisted(number: u64, listed: usize, noun: &str) -> Option<String> {
    let more = number - listed as u64;
    (more > 0).then(|| {
        format!(
            "and {} ({LISTS_MORE})",
            count(more, &format!("other {noun}"))
        )
    })
}

fn undecided(
    spec: &Spec,
    property: &Property,
    outcome: &PropertyOutcome,
    style: TimeStyle,
) -> Option<String> {
    let open = outcome.undecided?;
    let reach = match property.horizon {
        Some(ticks) => format!("{} ahead", TimeStyle::Seconds.readable(spec.nanos(ticks))),
        None => "ahead without bound".into(),
    };
    let advice = format!("it looks {reach}, and ⟦end truncate⟧ judges it on the log as it is");
    let (when, number) = (rows(open, style), count(open.count, "row"));
    let text = format!("undecided: {when} ({number})");
    Some(match outcome.status {
        _ if outcome.holds_so_far => format!("what comes later still could: {advice}"),
        Status::Undecided => format!("{text}; {advice}"),
        _ => text,
    })
}
