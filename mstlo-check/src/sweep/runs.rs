//! Hands on verdicts whose margins may still be open.

use std::ops::Range;

use super::series::Series;
use super::sink::Sink;
use super::timeline::Timeline;

/// Ticks with one verdict. The fields are as in a [`Piece`](super::Piece).
pub struct Run {
    pub ticks: Range<i64>,
    pub holds: Option<bool>,
    pub is_pending: bool,
    pub is_final: bool,
    pub known_at: i64,
}

/// What is known of a formula's margins.
#[derive(Clone, Copy)]
pub enum Margins<'a> {
    /// The least and the most that they can become.
    Between([Series<'a, f64>; 2]),
    /// They have the sign of the verdict.
    Signs,
    /// The same, and they are infinite.
    Infinite,
}

/// Cuts the runs of one formula, which come in order, wherever a bound on the margin changes.
pub struct Runs<'a> {
    /// The formula's index in the route.
    index: usize,
    rows_only: bool,
    margins: Margins<'a>,
    timeline: &'a Timeline,
    /// Where the last run ended, among the rows and in each series of margins.
    row: usize,
    places: [usize; 2],
}

impl<'a> Runs<'a> {
    pub fn new(
        index: usize,
        rows_only: bool,
        margins: Margins<'a>,
        timeline: &'a Timeline,
    ) -> Self {
        Self {
            index,
            rows_only,
            margins,
            timeline,
            row: 0,
            places: [0; 2],
        }
    }

    pub fn hand_on(&mut self, run: Run, sink: &mut dyn Sink) {
        let by_verdict = |nearest: f64| match run.holds {
            Some(true) => [nearest, f64::INFINITY],
            Some(false) => [f64::NEG_INFINITY, 0.0 - nearest],
            None => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let mut from = run.ticks.start;
        while from < run.ticks.end {
            let mut until = run.ticks.end;
            let [lower, upper] = match self.margins {
                Margins::Between(ends) => [0, 1].map(|end| {
                    let (margin, next) = ends[end].step(from, &mut self.places[end]);
                    until = until.min(next);
                    margin
                }),
                Margins::Signs => by_verdict(0.0),
                Margins::Infinite => by_verdict(f64::INFINITY),
            };
            let piece = self.timeline.piece(
                from..until,
                self.rows_only,
                &mut self.row,
                run.holds,
                (lower, from),
            );
            if let Some(mut piece) = piece {
                (piece.upper, piece.is_final) = (upper, run.is_final);
                (piece.is_pending, piece.known_at) = (run.is_pending, run.known_at);
                sink.take(self.index, &piece);
            }
            from = until;
        }
    }
}
