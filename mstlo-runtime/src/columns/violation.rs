//! Runs of rows at which a property is false.

use alloc::vec::Vec;

/// A maximal run of rows at which a property is false.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Violation {
    /// The first false row.
    pub first_row: usize,
    /// The last false row.
    pub last_row: usize,
    /// The first row with the lowest robustness.
    pub worst_row: usize,
    /// The lowest robustness.
    pub worst_margin: f64,
}

/// The violations of a property, from its satisfaction and its robustness over the same rows.
///
/// It takes both because a robustness of 0 does not tell whether the property holds.
///
/// # Panics
///
/// If the two differ in length.
pub fn violations(holds: &[bool], robustness: &[f64]) -> Vec<Violation> {
    assert_eq!(
        holds.len(),
        robustness.len(),
        "satisfaction and robustness must cover the same rows"
    );
    let mut found: Vec<Violation> = Vec::new();
    for (row, (&holds, &margin)) in holds.iter().zip(robustness).enumerate() {
        if holds {
            continue;
        }
        match found.last_mut() {
            Some(run) if run.last_row + 1 == row => {
                run.last_row = row;
                if margin < run.worst_margin {
                    (run.worst_row, run.worst_margin) = (row, margin);
                }
            }
            _ => found.push(Violation {
                first_row: row,
                last_row: row,
                worst_row: row,
                worst_margin: margin,
            }),
        }
    }
    found
}
