//! The registers that are saved of each running total.

use super::{Areas, First, Least, Marks, Mean, Measure, Rises, Running, TimedRunning};
use crate::{saved_fields, values::saving::Field};

saved_fields!(for [T: Field] Running<T>: has_row, total);
saved_fields!(First<f64>: 0);
saved_fields!(Least<f64>: 0);
saved_fields!(Rises: count, was_false);
saved_fields!(for [const COUNTS: bool] Marks<COUNTS>: 0);
saved_fields!(Areas<f64>: 0);
saved_fields!(Mean<f64>: sum, rows, last, varies);
saved_fields!(
    for [F: Measure<f64, Fold: Field>] TimedRunning<f64, F>:
    has_row, is_restarting, start, ended, newest, since
);
