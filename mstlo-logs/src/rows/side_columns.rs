//! Watches columns that are not read, for signs that those which are would be misread.

use crate::cells::{decode, looks_like_value};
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
    day: Label,
    clock: i64,
}

impl SideColumns {
    #[inline]
    pub fn device(&mut self, table: &dyn Table, layout: &Layout, cx: &Context) {
        if let Some((column, _)) = self.device.change(table, layout.device) {
            self.device.is_reported = true;
            let name = names::shown(table.columns(), column);
            cx.warn_as(
                "mixed-devices",
                format!(
                    "{}; if the log mixes devices or runs, pass ⟦by '{}'⟧ to judge each on its own",
                    changes(table, column),
                    printable(&name)
                ),
            );
        }
    }

    /// `series` is that of the current record, which is used.
    #[inline]
    pub fn unit(&mut self, table: &dyn Table, layout: &Layout, series: usize, cx: &Context) {
        if layout.unit.is_none() {
            return;
        }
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
            let [day, clock] = [column, time.column].map(|it| names::shown(table.columns(), it));
            let mut warning = changes(table, column) + ", but only the times of day are read";
            if looks_like_value(&table.cell(column).text()) {
                let both = format!("{day},{clock}");
                warning += &format!("; if it has their days, pass ⟦time '{}'⟧", printable(&both));
            }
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
