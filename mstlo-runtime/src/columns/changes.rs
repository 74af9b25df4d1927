//! A formula's value at every instant, and not only at the rows.

use alloc::vec::Vec;

/// Each value holds from its start until the next one's.
#[derive(Clone, Debug, PartialEq)]
pub struct Changes<V> {
    /// Rising times, from that of the first row. `None` stands for the rows' own.
    pub starts: Option<Vec<i64>>,
    /// With the end open, only those that start a horizon before the last row are meaningful.
    pub values: Vec<V>,
}

impl<V> Changes<V> {
    pub(super) fn at_rows(starts: Option<Vec<i64>>, values: Vec<V>) -> Self {
        let starts = starts.map(|mut starts| {
            starts.truncate(values.len());
            starts
        });
        Self { starts, values }
    }

    pub(super) fn of_steps(steps: Vec<(i64, V)>) -> Self {
        let (starts, values) = steps.into_iter().unzip();
        let starts = Some(starts);
        Self { starts, values }
    }
}
