//! Plain records, which need no decision and are read many at a time.
//!
//! A record is plain if its time is written as those before it were, and each of its values is a
//! bare number, `true`, `false` or empty. Any other is read on its own, with the same result.

use crate::times::Unit;
use crate::times::date::DateOrder;

/// What to read of plain records.
#[derive(Default)]
pub struct PlainColumns {
    pub time: Option<(usize, PlainTime)>,
    /// The column of each of a [`Block`]'s, and its decimal mark if that is settled.
    pub values: Vec<(usize, Option<u8>)>,
    /// A column, and the text that it must have.
    pub constant: Option<(usize, Vec<u8>)>,
}

/// How a plain record's time is written.
#[derive(Clone, Copy)]
pub enum PlainTime {
    Number {
        unit: Unit,
        mark: Option<u8>,
    },
    Date {
        order: Option<DateOrder>,
        has_zone: bool,
    },
}

/// Consecutive records, by columns.
#[derive(Default)]
pub struct Block {
    /// The first record's number.
    pub number: u64,
    /// Zeros if the plan has no time.
    pub times: Vec<i64>,
    /// NaN for an empty cell.
    pub columns: Vec<Vec<f64>>,
}

impl Block {
    /// Leaves `width` columns of no records.
    pub fn reset(&mut self, width: usize) {
        self.columns.resize(width, Vec::new());
        self.truncate(0);
    }

    pub fn truncate(&mut self, records: usize) {
        self.times.truncate(records);
        self.columns
            .iter_mut()
            .for_each(|column| column.truncate(records));
    }
}

/// Whether a row that starts so may sum up those above it. Such a one is not plain.
#[inline]
pub fn may_be_total(start: &[u8]) -> bool {
    let letters = start.first_chunk().map(|it| it.map(|byte| byte | 0x20));
    matches!(
        letters.as_ref(),
        Some(b"tot" | b"sum" | b"ave" | b"avg" | b"mea" | b"ges" | b"mit")
    )
}
