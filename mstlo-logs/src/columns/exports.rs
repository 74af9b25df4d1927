//! Programs whose exports are known by their columns, and do not explain themselves.

/// What a program's columns mean.
pub struct Export {
    /// The columns that it always has. The first is the time.
    columns: &'static [&'static str],
    /// It has a line for each sample, with names in the second column and values in the third.
    is_long: bool,
    /// Its other columns are tags, and one name may have a series for each set of them.
    pub has_tags: bool,
    /// Columns of times, and the nanoseconds in their unit.
    units: &'static [(&'static str, i64)],
    /// Columns that are neither another time nor a device's label.
    bookkeeping: &'static [&'static str],
    /// What it writes for an empty cell.
    pub empty_cell: Option<&'static str>,
    /// A column that is 0 where the value is no reading.
    pub validity: Option<&'static str>,
    /// How the names of its lines that are no samples start.
    pub marker: Option<&'static str>,
}

const PLAIN: Export = Export {
    columns: &[],
    is_long: false,
    has_tags: false,
    units: &[],
    bookkeeping: &[],
    empty_cell: None,
    validity: None,
    marker: None,
};

const EXPORTS: [Export; 5] = [
    // WinCC, whose `Time_ms` counts millionths of a day.
    Export {
        columns: &["TimeString", "VarName", "VarValue"],
        is_long: true,
        units: &[("Time_ms", 86_400_000)],
        bookkeeping: &["Time_ms", "Validity"],
        validity: Some("Validity"),
        marker: Some("$RT_"),
        ..PLAIN
    },
    // Torque, whose GPS time has whole seconds and stands still without a fix.
    Export {
        columns: &["Device Time", "GPS Time"],
        bookkeeping: &["GPS Time"],
        empty_cell: Some("-"),
        ..PLAIN
    },
    // InfluxDB.
    Export {
        columns: &["_time", "_field", "_value"],
        is_long: true,
        has_tags: true,
        bookkeeping: &["result", "table", "_start", "_stop"],
        ..PLAIN
    },
    // Prometheus, as `formats` lays out its series.
    Export {
        columns: &["time", "__name__", "value"],
        is_long: true,
        has_tags: true,
        ..PLAIN
    },
    // A topic of a PX4 log.
    Export {
        columns: &["timestamp", "timestamp_sample"],
        units: &[("timestamp", 1_000), ("timestamp_sample", 1_000)],
        ..PLAIN
    },
];

pub fn place(columns: &[String], name: &str) -> Option<usize> {
    columns
        .iter()
        .position(|column| column.eq_ignore_ascii_case(name))
}

impl Export {
    pub fn of(columns: &[String]) -> Option<&'static Self> {
        let has_all = |export: &&Self| export.columns.iter().all(|it| place(columns, it).is_some());
        EXPORTS.iter().find(has_all)
    }

    pub fn time(&self, columns: &[String]) -> Option<usize> {
        place(columns, self.columns[0])
    }

    /// The columns of names and of values.
    pub fn long(&self, columns: &[String]) -> Option<(usize, usize)> {
        self.is_long.then_some(())?;
        place(columns, self.columns[1]).zip(place(columns, self.columns[2]))
    }

    pub fn unit(&self, column: &str) -> Option<i64> {
        let known = self
            .units
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(column));
        known.map(|&(_, nanos)| nanos)
    }

    pub fn is_bookkeeping(&self, column: &str) -> bool {
        self.bookkeeping
            .iter()
            .any(|name| name.eq_ignore_ascii_case(column))
    }
}
