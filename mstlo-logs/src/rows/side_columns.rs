//! Watches columns that are not read, for signs that those which are would be misread.

use std::collections::HashMap;

use super::timeline::TrackId;
use crate::cells::{Cell, decode, looks_like_value, with_any_mark};
use crate::columns::layout::Layout;
use crate::context::Context;
use crate::names;
use crate::table::Table;
use crate::text::{printable, quoted};

/// The last label in a column, and whether a change of it was warned of.
#[derive(Clone, Default)]
pub struct Label {
    text: Option<Vec<u8>>,
    is_reported: bool,
}

impl Label {
    pub fn has_changed(&self) -> bool {
        self.is_reported
    }

    /// The text that must not change in silence, if any.
    pub fn watched(&self) -> Option<Vec<u8>> {
        (!self.is_reported).then(|| self.text.clone().unwrap_or_default())
    }

    /// Takes the current record's label, and gives the one before if that was another.
    #[inline]
    fn change(&mut self, table: &dyn Table, column: Option<usize>) -> Option<(usize, Vec<u8>)> {
        let column =
            column.filter(|&column| !self.is_reported && !table.cell(column).is_empty())?;
        table.cell(column).with_bytes(|label| {
            (self.text.as_deref() != Some(label)).then_some(())?;
            Some((column, self.text.replace(label.into())?))
        })
    }
}

/// What a log's watched columns have shown.
#[derive(Default)]
pub struct SideColumns {
    pub device: Label,
    /// One for each series of a long log.
    units: Vec<Label>,
    /// The tags of each series of each group.
    tags: HashMap<TrackId, Vec<Label>>,
    day: Label,
    clock: i64,
}

impl SideColumns {
    #[inline]
    pub fn device(&mut self, table: &dyn Table, layout: &Layout, cx: &Context) {
        if let Some((column, _)) = self.device.change(table, layout.device) {
            self.warn_of_devices(table, column, cx);
        }
    }

    fn warn_of_devices(&mut self, table: &dyn Table, column: usize, cx: &Context) {
        self.device.is_reported = true;
        let (changes, name) = (
            changes(table, column),
            names::shown(table.columns(), column),
        );
        let advice = match cx.options.by {
            None => format!("pass ⟦by '{}'⟧ to judge each on its own", printable(&name)),
            Some(_) => "export each on its own".into(),
        };
        cx.warn_as(
            "mixed-devices",
            format!("{changes}; if the log mixes devices or runs, {advice}"),
        );
    }

    /// Watches the tags and the unit of the current record, which is used.
    #[inline]
    pub fn series(&mut self, table: &dyn Table, layout: &Layout, track: TrackId, cx: &Context) {
        if !layout.tags.is_empty() && !self.device.is_reported {
            let labels = self.tags.entry(track).or_default();
            labels.resize(layout.tags.len(), Label::default());
            let mut tags = labels.iter_mut().zip(&layout.tags);
            if let Some((column, _)) = tags.find_map(|(it, &tag)| it.change(table, Some(tag))) {
                self.warn_of_devices(table, column, cx);
            }
        }
        let (Some(_), series) = (layout.unit, track.1 as usize) else {
            return;
        };
        self.units
            .resize(self.units.len().max(series + 1), Label::default());
        if let Some((column, before)) = self.units[series].change(table, layout.unit) {
            self.units[series].is_reported = true;
            cx.warn_as("mixed-units", format!(
                "{} from {} for one signal, and numbers are taken as written; export it in one unit",
                changes(table, column),
                quoted(&decode(&before))
            ));
        }
    }

    /// A day that changes while the `clock` goes on leaves out the time between.
    #[inline]
    pub fn day(&mut self, table: &dyn Table, layout: &Layout, clock: i64, cx: &Context) {
        let goes_on = std::mem::replace(&mut self.clock, clock) <= clock && clock < crate::DAY;
        if let Some((column, _)) = self.day.change(table, layout.day).filter(|_| goes_on)
            && let Some(time) = layout.times.first()
        {
            self.day.is_reported = true;
            let [day, name] = [column, time.column].map(|it| names::shown(table.columns(), it));
            let both = format!(
                "; if it has their days, pass ⟦time '{}'⟧",
                printable(&format!("{day},{name}"))
            );
            let count = match table.cell(time.column) {
                Cell::Nanos(..) => None,
                cell => with_any_mark(&cell.text()),
            };
            let (read, advice) = match count {
                None if looks_like_value(&table.cell(column).text()) => ("times of day", both),
                None => ("times of day", String::new()),
                Some(count) if (count - clock as f64 / 1e9).abs() < 1.0 => {
                    ("seconds beside it", both + " and ⟦time-format %s⟧")
                }
                Some(_) => ("times beside it", String::new()),
            };
            let changes = changes(table, column);
            let warning = format!("{changes}, but only the {read} are read{advice}");
            cx.warn_as("ignored-days", warning);
        }
    }
}

fn changes(table: &dyn Table, column: usize) -> String {
    format!(
        "{}: column {} changes to {}",
        table.place(),
        quoted(&names::shown(table.columns(), column)),
        quoted(&table.cell(column).text())
    )
}
