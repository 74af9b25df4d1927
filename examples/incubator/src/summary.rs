//! Gathers one property's verdicts into violations.

use std::{collections::VecDeque, fmt};

use mstlo::Time;

use crate::incubator::Property;

/// Consecutive rows at which the property is false.
struct Violation {
    first: Time,
    last: Time,
    rows: usize,
    worst_margin: f64,
}

/// What is known of one property.
pub struct Summary {
    property: Property,
    /// The robustness of the rows whose Boolean verdict is yet to come.
    margins: VecDeque<f64>,
    verdicts: usize,
    lowest_margin: f64,
    is_failing: bool,
    violations: Vec<Violation>,
}

impl Summary {
    /// The summary of no rows.
    pub fn new(property: Property) -> Self {
        Self {
            property,
            margins: VecDeque::new(),
            verdicts: 0,
            lowest_margin: f64::INFINITY,
            is_failing: false,
            violations: Vec::new(),
        }
    }

    /// Takes the next row's robustness.
    pub fn expect(&mut self, margin: f64) {
        self.margins.push_back(margin);
    }

    /// Takes the next row's Boolean verdict.
    pub fn judge(&mut self, time: Time, holds: bool) {
        let margin = self.margins.pop_front().expect("its robustness came first");
        self.verdicts += 1;
        self.lowest_margin = self.lowest_margin.min(margin);
        match self.violations.last_mut() {
            _ if holds => {}
            Some(violation) if self.is_failing => {
                violation.last = time;
                violation.rows += 1;
                violation.worst_margin = violation.worst_margin.min(margin);
            }
            _ => self.violations.push(Violation {
                first: time,
                last: time,
                rows: 1,
                worst_margin: margin,
            }),
        }
        self.is_failing = !holds;
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            property,
            verdicts,
            lowest_margin,
            ..
        } = self;
        if *verdicts == 0 {
            return writeln!(
                f,
                "{property}: no verdict, as the log is shorter than its horizon"
            );
        }
        let outcome = if self.violations.is_empty() {
            "holds"
        } else {
            "VIOLATED"
        };
        writeln!(
            f,
            "{property}: {outcome}, {verdicts} verdicts, lowest robustness {lowest_margin}"
        )?;
        for Violation {
            first,
            last,
            rows,
            worst_margin,
        } in &self.violations
        {
            writeln!(
                f,
                "  false from {first} to {last} ({rows} rows), worst margin {worst_margin:.3}"
            )?;
        }
        Ok(())
    }
}
