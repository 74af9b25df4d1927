//! Evaluates formulas on a block of rows by the column path.

use std::cell::OnceCell;

use anyhow::Result;
use mstlo_logs::Batch;
use mstlo_runtime::columns::{Changes, Evaluator};

use super::route::Params;
use super::series::Series;
use super::timeline::Axis;
use crate::engines::{column_error, input};

/// The values of an evaluator's properties. Margins mostly tell the verdicts, which are then not
/// evaluated.
pub struct Values<'a> {
    evaluator: &'a Evaluator,
    params: &'a Params,
    rows: &'a Batch,
    /// The ticks of `rows`.
    points: Axis<'a>,
    /// Empty if they are infinite, or not wanted.
    margins: Vec<Changes<f64>>,
    truths: OnceCell<Vec<Changes<bool>>>,
}

impl<'a> Values<'a> {
    /// `None` if a row is at fault.
    pub fn new(
        evaluator: &'a Evaluator,
        params: &'a Params,
        rows: &'a Batch,
        points: Axis<'a>,
        has_margins: bool,
    ) -> Option<Self> {
        let mut values = Self {
            evaluator,
            params,
            rows,
            points,
            margins: Vec::new(),
            truths: OnceCell::new(),
        };
        if has_margins {
            let given = input(evaluator.dag(), rows, &params.margins);
            values.margins = evaluator.robustness_changes(&given).ok()?;
        } else {
            values.truths().ok()?;
        }
        Some(values)
    }

    pub fn margins(&self, property: usize) -> Option<Series<'_, f64>> {
        Some(Series::new(self.margins.get(property)?, self.points))
    }

    /// A property's verdicts, which may be written to `room`.
    pub fn holds<'s>(
        &'s self,
        property: usize,
        room: &'s mut Vec<bool>,
    ) -> Result<Series<'s, bool>> {
        let margins = self.margins(property);
        let margins = margins.filter(|_| self.truths.get().is_none());
        match margins.and_then(|margins| margins.signs(room)) {
            Some(signs) => Ok(signs),
            None => Ok(Series::new(&self.truths()?[property], self.points)),
        }
    }

    /// Whether a property holds at a tick, and its margin there.
    pub fn at(&self, property: usize, tick: i64) -> Result<(bool, f64)> {
        match self.margins(property).map(|margins| margins.at(tick)) {
            Some(margin) if margin != 0.0 => Ok((margin > 0.0, margin)),
            margin => {
                let holds = Series::new(&self.truths()?[property], self.points).at(tick);
                Ok((holds, margin.unwrap_or(infinity(holds))))
            }
        }
    }

    fn truths(&self) -> Result<&[Changes<bool>]> {
        if let Some(truths) = self.truths.get() {
            return Ok(truths);
        }
        let given = input(self.evaluator.dag(), self.rows, &self.params.truths);
        let truths = self.evaluator.satisfaction_changes(&given);
        let truths = truths.map_err(|error| column_error(error, self.rows))?;
        Ok(self.truths.get_or_init(|| truths))
    }
}

/// The margin of a formula that has no comparison.
pub fn infinity(holds: bool) -> f64 {
    if holds {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
    }
}
