//! Round times to mark along a chart.

use super::track::Frame;
use mstlo_logs::{DAY, HOUR, MINUTE, SECOND, TimeStyle};

const MAX_TICKS: i64 = 7;

/// Each tick's time and label.
pub fn ticks(frame: Frame, style: TimeStyle) -> Vec<(i64, String)> {
    let decimal = |unit: i64| {
        (0..19).flat_map(move |power| {
            [1, 2, 5].map(|digit| 10_i64.pow(power).saturating_mul(digit).saturating_mul(unit))
        })
    };
    let sixtieths = [1, 2, 5, 10, 15, 30];
    let clock = (decimal(1).take_while(|&step| step < SECOND))
        .chain(sixtieths.map(|count| count * SECOND))
        .chain(sixtieths.map(|count| count * MINUTE))
        .chain([1, 2, 3, 6, 12].map(|count| count * HOUR))
        .chain(decimal(DAY));
    let fits = |step: &i64| frame.end.saturating_sub(frame.start) / step < MAX_TICKS;
    let (step, offset) = match style {
        TimeStyle::Seconds => (decimal(1).find(fits), 0),
        TimeStyle::Clock => ({ clock }.find(fits), 0),
        TimeStyle::Date { offset } => (
            { clock }.find(fits),
            i64::from(offset.unwrap_or(0)) * SECOND,
        ),
    };
    let step = step.unwrap_or(i64::MAX);
    let past_tick = frame.start.saturating_add(offset).rem_euclid(step);
    let first = frame.start.checked_add((step - past_tick) % step);
    let times = std::iter::successors(first, |time| time.checked_add(step));
    let label = |time: i64| match style {
        TimeStyle::Date { .. } => {
            let local = TimeStyle::Date { offset: None }.plain(time.saturating_add(offset));
            let local = local.to_string();
            let (day, time) = local.split_once('T').unwrap_or_default();
            match step {
                DAY.. => day.to_owned(),
                HOUR.. => format!("{day} {}", &time[..5]),
                _ => time.to_owned(),
            }
        }
        _ => style.readable(time).to_string(),
    };
    times
        .take_while(|&time| time <= frame.end)
        .map(|time| (time, label(time)))
        .collect()
}
