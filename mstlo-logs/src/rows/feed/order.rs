//! Waits for dates to show their order, and explains times that are out of order.

use anyhow::{Error, Result};

use super::{Record, Shape, TableReader};
use crate::error::refusal;
use crate::names;
use crate::rows::timeline::Misplaced;
use crate::spool::Spool;
use crate::text::{printable, quoted};
use crate::times::TimeStyle;
use crate::times::date::{self, DateOrder};

impl TableReader<'_, '_> {
    /// Holds records back for as long as their dates could have the day or the month first.
    #[inline]
    pub(super) fn take_dated(&mut self, record: Record, month_first: Option<i64>) -> Result<()> {
        let is_doubtful = month_first.is_some() || self.undecided.is_some();
        let (Some(time), true) = (&self.records[self.section].time, is_doubtful) else {
            return self.take(record);
        };
        if time.order.is_none() {
            let (spool, _) = match &mut self.undecided {
                Some(undecided) => undecided,
                None => {
                    let column = *time.source.date.first().unwrap_or(&time.source.column);
                    let text = quoted(&self.table.cell(column).text());
                    let cause = format!("{text} {}", date::EITHER_ORDER);
                    let error = self.table.time_error(column, cause);
                    if self.live && self.layout.by.is_none() {
                        return Err(error);
                    }
                    self.undecided.insert((Spool::new(), error))
                }
            };
            let times = [record.time, month_first.unwrap_or(record.time)];
            spool.push(&times.map(i64::cast_unsigned))?;
            let (group, series) = (record.group.into(), record.series.into());
            spool.push(&[record.number, group, series, self.row.len() as u64])?;
            return (self.row.iter()).try_for_each(|value| spool.push(&[value.to_bits()]));
        }
        let reading = usize::from(time.order == Some(DateOrder::Mdy));
        if let Some((mut spool, _)) = self.undecided.take() {
            let (mut held, row) = (spool.reader()?, std::mem::take(&mut self.row));
            let (mut words, mut values) = ([0; 6], Vec::new());
            while held.next(&mut words)? {
                let [_, _, number, group, series, width] = words;
                values.resize(width as usize, 0);
                held.next(&mut values)?;
                self.row = values.iter().copied().map(f64::from_bits).collect();
                self.take(Record {
                    time: words[reading] as i64,
                    number,
                    group: group as u32,
                    series: series as u32,
                })?;
            }
            self.row = row;
        }
        self.take(record)
    }

    #[cold]
    pub(super) fn misplaced(&self, record: Record, cause: Misplaced) -> Error {
        let (place, style) = (self.place(record.number), self.timeline.style);
        let Misplaced::OutOfOrder { time, last, number } = cause else {
            let written = self.written_style().readable(record.time);
            return refusal(
                "bad-time",
                format!(
                    "{place}: the clocks of this zone skipped {written}; if the log keeps one offset all year, pass that, as in ⟦zone +01:00⟧"
                ),
            );
        };
        let whose = match &self.shape {
            Shape::Long(long) => format!("the time of {}", quoted(long.name(record.series))),
            Shape::Wide(_) if self.records.len() > 1 => format!(
                "the time in column {}",
                self.layout.times[record.series as usize].column + 1
            ),
            Shape::Wide(_) => "time".into(),
        };
        let way = if time < last {
            "backwards"
        } else {
            "backwards at first, but here forwards"
        };
        let mut advice = String::new();
        if style == (TimeStyle::Date { offset: None }) && last.abs_diff(time) <= crate::HOUR as u64
        {
            advice += "if the clocks went back, pass ⟦zone⟧; ";
        }
        if let Some(other) = self.layout.other_time {
            let name = names::shown(self.table.columns(), other);
            advice += &format!(
                "if column {} is the time, pass ⟦time '{}'⟧; ",
                quoted(&name),
                printable(&name)
            );
        }
        if self.layout.by.is_none() {
            // A label that has never changed cannot tell these rows apart.
            advice += &match self
                .layout
                .device
                .filter(|_| self.side_columns.device.has_changed())
            {
                Some(column) => format!(
                    "if the log has several devices or runs, pass ⟦by '{}'⟧; ",
                    printable(&names::shown(self.table.columns(), column))
                ),
                None => {
                    "if a column tells several devices or runs apart, name it with ⟦by⟧; ".into()
                }
            };
        }
        refusal(
            "time-order",
            format!(
                "{place}: {whose} goes {way}, to {} from {} on {}; {advice}if rows may come in any order, pass ⟦sort⟧",
                style.readable(time),
                style.readable(last),
                self.place(number)
            ),
        )
    }
}
