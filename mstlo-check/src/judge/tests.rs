//! Streams and blocks of every size find what the naive reference does.

mod campaign;
mod laws;
mod paths;
mod verdicts;

use std::collections::BTreeSet;
use std::ops::Range;

use mstlo_logs::{Batch, TimeStyle};
use mstlo_runtime::naive::NaiveEngine;
use mstlo_runtime::row_engine::TakesRows;
use mstlo_runtime::{EagerQualitative, IntervalSpans, RobustnessInterval, Rosi, Span, Spans, Time};
use mstlo_spec::dag::{Node, NodeId};
use mstlo_testkit::{Dice, Input, SpecShape, TraceShape, random_inputs, random_spec_from};

use super::{Judge, JudgePlan};
use crate::outcome::{Bound, PropertyOutcome, Status, Violation, listed};
use crate::sweep::Pace;
use crate::{At, End, Options, Spec, SpecOptions};

struct Case {
    text: String,
    spec: Spec,
    options: Options,
    times: Vec<i64>,
    rows: Vec<Vec<f64>>,
    through: Option<i64>,
}

/// A formula around `p`, in which operators with and without bounds nest in any way.
fn nested(dice: &mut Dice, unit: i64, depth: u32) -> String {
    if depth == 0 {
        return dice.pick(&["p", "p", "x > 0", "x < 1", "x >= 2"]).into();
    }
    let start = unit * dice.pick(&[0, 0, 1, 3]);
    let window = match dice.one_in(3) {
        true => format!("[{start}ns, {}ns]", start + unit * dice.between(0, 6)),
        false => format!("[{start}ns, inf]"),
    };
    let [p, q] = [dice.below(depth.into()) as u32, depth - 1].map(|it| nested(dice, unit, it));
    match dice.pick(&[
        "G", "F", "F", "H", "O", "U", "S", "W", "&&", "||", "->", "!",
    ]) {
        "!" => format!("!({q})"),
        prefix @ ("G" | "F" | "H" | "O") => format!("{prefix}{window} ({q})"),
        infix @ ("U" | "S") if dice.one_in(2) => format!("({p}) {infix}{window} ({q})"),
        infix @ ("U" | "S") => format!("({q}) {infix}{window} ({p})"),
        infix => format!("({p}) {infix} ({q})"),
    }
}

/// Instants that are alike in every way.
#[derive(Clone)]
struct Cell {
    ticks: Range<i64>,
    times: Range<i64>,
    is_row: bool,
    /// The verdict, and when it came.
    verdict: Option<(bool, i64)>,
    margin: RobustnessInterval,
}

impl Case {
    /// With `nests`, the first property has operators without bounds inside others.
    fn random(seed: u64, nests: bool) -> Self {
        let dice = &mut Dice::seeded(seed);
        let mut text = random_spec_from(dice, SpecShape::default());
        if nests {
            let unit = match text.split_once("period ") {
                Some((_, rest)) => rest.split_once("ns").unwrap().0.parse().unwrap(),
                None if text.contains("0000000ns") => 10_000_000,
                None => 1,
            };
            let start = dice.pick(&["x > 0 ->", "x > 0 ->", "p ->", "G", ""]);
            let (depth, around) = (dice.between(1, 3) as u32, "property p0 = ");
            let formula = nested(dice, unit, depth);
            text = format!(
                "{}{around}{start} ({formula});\n",
                text.replace(around, "let p = ")
            );
        } else if dice.one_in(3) {
            let always = match text.contains("0000000ns") {
                true => dice.pick(&["G", "G", "G[0ns, 1s]", "G[1s, inf]"]),
                false => dice.pick(&["G", "G", "G[3ns, 20ns]", "G[9ns, inf]"]),
            };
            let wrapped = text.replace("property p0 = ", "let p = ");
            let wrapped = format!("{wrapped}property p0 = {always} (p);\n");
            if Spec::parse(&wrapped, &SpecOptions::default()).is_ok() {
                text = wrapped;
            }
        }
        let end = dice.pick(&[End::Open, End::Open, End::Truncate]);
        let options = SpecOptions {
            end: End::Truncate,
            ..SpecOptions::default()
        };
        let mut spec = Spec::parse(&text, &options).unwrap_or_else(|error| panic!("{error}"));
        spec.truncates = end == End::Truncate;
        let shape = TraceShape {
            rows: if nests { 40 } else { 90 },
            extremes: false,
            interruptions: false,
            own_times: true,
        };
        let row = |input| match input {
            Input::Row { time, signals, .. } => Some((time.as_nanos(), signals)),
            _ => None,
        };
        let (times, rows): (Vec<i64>, _) = random_inputs(&spec.dag, dice, shape)
            .into_iter()
            .filter_map(row)
            .unzip();
        let silence = dice.pick(&[1, 3, 20_000_000, 600_000_000]);
        let is_held = spec.period().is_none() && dice.one_in(4);
        Self {
            options: Options {
                at: dice.pick(&[At::Every, At::Every, At::Every, At::Rows, At::Start]),
                max_violations: Some(dice.pick(&[1, 2, 1000, 1000])),
                ..Options::default()
            },
            through: is_held.then(|| times[times.len() - 1] + silence),
            text,
            spec,
            times,
            rows,
        }
    }

    fn max_listed(&self) -> usize {
        self.options.max_violations.unwrap()
    }

    fn judge(&self, pace: Pace, batch_rows: usize) -> anyhow::Result<Vec<PropertyOutcome>> {
        let batch = |(times, rows): (&[i64], &[Vec<f64>])| {
            let column = |signal| rows.iter().map(|row| row[signal]).collect();
            let columns = (0..rows[0].len()).map(column).collect();
            Batch::from_columns(times.to_vec(), columns, TimeStyle::Seconds).unwrap()
        };
        let batches = Vec::from_iter(
            self.times
                .chunks(batch_rows)
                .zip(self.rows.chunks(batch_rows))
                .map(batch),
        );
        let plan = JudgePlan::new(&self.spec.clone().into(), &self.options, pace, false, false)?;
        let mut judge = Judge::new(&plan, &self.options, self.max_listed(), None);
        batches.iter().try_for_each(|batch| judge.add(batch))?;
        // No clock leads up to the end, so a live log ends as any other does.
        for (_, cohort) in &mut judge.judges {
            cohort.frontier = self.through.unwrap_or(cohort.frontier);
        }
        Ok(judge.finish()?.properties)
    }

    /// A formula's values by the naive reference; `None` if it refuses a row.
    fn cells(&self, node: NodeId) -> Option<Vec<Cell>> {
        self.cells_if(node, self.spec.truncates)
    }

    fn cells_if(&self, node: NodeId, truncates: bool) -> Option<Vec<Cell>> {
        let frontier = self.through.unwrap_or(self.times[self.times.len() - 1]);
        let ticks =
            (self.spec.period()).map_or(frontier - self.times[0], |_| self.times.len() as i64);
        // A window that is longer than the trace is as good as one without an end.
        let mut dag = self.spec.dag.clone();
        for node in &mut dag.nodes {
            if let Node::Globally(bounds, _)
            | Node::Eventually(bounds, _)
            | Node::Until(bounds, ..) = node
            {
                bounds.end.get_or_insert(bounds.start + ticks + 1);
            }
        }
        let (dag, params) = (dag.with_roots(&[node]), &self.spec.params);
        let mut eager = NaiveEngine::<EagerQualitative, Spans>::new(&dag);
        let mut rosi = NaiveEngine::<Rosi, IntervalSpans>::new(&dag);
        let (mut verdicts, mut known, mut margins) = (Vec::new(), Vec::new(), Vec::new());
        for (&now, row) in self.times.iter().zip(&self.rows) {
            eager
                .step(Time::from_nanos(now), row, params, &mut verdicts)
                .ok()?;
            rosi.step(Time::from_nanos(now), row, params, &mut margins)
                .ok()?;
            known.resize(verdicts.len(), now);
        }
        if self.through.is_some() {
            eager
                .advance(Time::from_nanos(frontier), &mut verdicts)
                .ok()?;
            rosi.advance(Time::from_nanos(frontier), &mut margins)
                .ok()?;
        }
        if truncates {
            eager.finish(&mut verdicts);
            rosi.finish(&mut margins);
        }
        rosi.open(false, &mut margins);
        known.resize(verdicts.len(), frontier);

        let tick = self.spec.nanos(1);
        let mut edges = BTreeSet::from_iter(self.times.iter().copied());
        if self.spec.period().is_none() {
            edges.extend(self.times.iter().map(|time| time + 1));
            edges.extend(
                verdicts
                    .iter()
                    .flat_map(|span| [span.start, span.end].map(Time::as_nanos)),
            );
            edges.extend(
                margins
                    .iter()
                    .flat_map(|span| [span.start, span.end].map(Time::as_nanos)),
            );
        }
        fn covers<V>(span: &Span<V>, time: i64, tick: i64) -> bool {
            (span.start.as_nanos()..=span.end.as_nanos() - tick).contains(&time)
        }
        let cell = |(index, &from): (usize, &i64)| {
            let margin = margins.iter().find(|span| covers(span, from, tick))?.value;
            let verdict = verdicts
                .iter()
                .zip(&known)
                .find(|(span, _)| covers(span, from, tick));
            let (ticks, times) = match self.spec.period() {
                Some(period) => (index as i64..index as i64 + 1, from..from + period),
                None => {
                    let until = *edges.range(from + 1..).next()?;
                    (from - self.times[0]..until - self.times[0], from..until)
                }
            };
            Some(Cell {
                ticks,
                times,
                is_row: self.times.contains(&from),
                verdict: verdict.map(|(span, &known_at)| (span.value, known_at)),
                margin,
            })
        };
        Some(edges.iter().enumerate().filter_map(cell).collect())
    }

    /// The cells of `p` in the window of a `G p`.
    fn window(&self, root: NodeId) -> Option<Vec<Cell>> {
        let Node::Globally(bounds, p) = self.spec.dag.nodes[root] else {
            return None;
        };
        let end = bounds.end.map_or(i64::MAX, |last| last + 1);
        let clip = |mut cell: Cell| {
            let ticks = cell.ticks.start.max(bounds.start)..cell.ticks.end.min(end);
            cell.is_row &= ticks.start == cell.ticks.start;
            cell.times.start += ticks.start - cell.ticks.start;
            cell.times.end -= cell.ticks.end - ticks.end;
            Cell { ticks, ..cell }
        };
        let is_inside = |cell: &Cell| cell.ticks.start < end && cell.ticks.end > bounds.start;
        Some(
            self.cells(p)?
                .into_iter()
                .filter(is_inside)
                .map(clip)
                .collect(),
        )
    }

    fn assert_outcome(&self, index: usize, found: &PropertyOutcome) {
        let property = &self.spec.dag.properties[index];
        let cells = self.cells(property.root);
        assert_eq!(
            found.status == Status::Error,
            cells.is_none(),
            "{:?}",
            found.error
        );
        let Some(mut cells) = cells else { return };
        let dag = &self.spec.dag;
        let trigger = dag
            .as_implication(property.root)
            .map_or(property.root, |(left, _)| left);
        let is_first_row = self.options.at == At::Start || dag.horizons()[trigger].is_none();
        cells.retain(|cell| match self.options.at {
            _ if is_first_row => cell.ticks.start == 0,
            At::Rows => cell.is_row,
            _ => true,
        });
        let rows = |is_decided| {
            cells
                .iter()
                .filter(|c| c.is_row && c.verdict.is_some() == is_decided)
                .count() as u64
        };
        assert_eq!(found.decided_rows, rows(true));
        assert_eq!(found.undecided.map_or(0, |rows| rows.count), rows(false));
        let expected = self.assert_violations(&cells, &found.violations, found.violation_count);
        let status = match (expected, rows(true)) {
            (1.., _) => Status::Violated,
            (0, 0) => Status::Undecided,
            _ if found.pending_count > 0 => Status::Undecided,
            _ => Status::Holds,
        };
        assert_eq!(found.status, status);
        if !is_first_row {
            self.assert_pending(property.root, &cells, found);
        }

        let holding = || {
            cells
                .iter()
                .filter(|cell| cell.verdict.is_some())
                .map(|cell| cell.margin)
        };
        let lowest = |margins: &mut dyn Iterator<Item = f64>| margins.reduce(f64::min);
        if status == Status::Holds {
            let exact = lowest(&mut holding().filter(|m| m.lower == m.upper).map(|m| m.lower));
            let expected = exact.or(lowest(&mut holding().map(|margin| margin.lower)));
            assert_eq!(found.worst.map(|worst| worst.value), expected);
        }
        let Some(window) = self.window(property.root).filter(|_| is_first_row) else {
            return assert!(found.causes.is_empty() && found.set_at.is_none());
        };
        self.assert_violations(&window, &found.causes, found.cause_count);
        assert_eq!(found.set_at.is_some(), !window.is_empty());
        if let Some((set_at, worst)) = found.set_at.zip(found.worst) {
            let there = window
                .iter()
                .find(|cell| cell.times.start == set_at)
                .unwrap()
                .margin;
            let end = |margin: RobustnessInterval| {
                if status == Status::Holds {
                    margin.lower
                } else {
                    margin.upper
                }
            };
            assert_eq!([end(there), end(cells[0].margin)], [worst.value; 2]);
        }
    }

    /// An undecided instant is pending if truncation makes it false. Near the end, it may instead
    /// be waiting on a bounded window alone.
    fn assert_pending(&self, root: NodeId, cells: &[Cell], found: &PropertyOutcome) {
        let reach = self.spec.dag.reaches()[root];
        if !reach.unbounded_ahead || self.spec.truncates {
            return assert_eq!(found.pending_count, 0);
        }
        let truncated = self.cells_if(root, true).unwrap();
        let is_listed = |time| found.pending.iter().any(|it| it.contains(&time));
        let all_listed = found.pending_count == found.pending.len() as u64;
        let end = truncated[truncated.len() - 1].ticks.end;
        for open in cells {
            let meets =
                |cut: &&Cell| cut.ticks.start < open.ticks.end && open.ticks.start < cut.ticks.end;
            for cut in truncated.iter().filter(meets) {
                let may_be = open.verdict.is_none() && !cut.verdict.unwrap().0;
                let must_be = may_be
                    && all_listed
                    && open.ticks.start.max(cut.ticks.start) + reach.ahead < end;
                let is = is_listed(open.times.start.max(cut.times.start));
                // A stretch of jittered rows ends a whole period after its last.
                let may_overlap = self.spec.period().is_some()
                    && found
                        .pending
                        .iter()
                        .any(|it| it.contains(&open.times.start) && it.end < open.times.end);
                assert!(
                    if is { may_be || may_overlap } else { !must_be },
                    "{:?} {:?}",
                    open.times,
                    found.pending
                );
            }
        }
    }

    /// Gives the number of runs of false cells.
    fn assert_violations(&self, cells: &[Cell], found: &[Violation], count: u64) -> usize {
        let runs = cells.split(|cell| !matches!(cell.verdict, Some((false, _))));
        let violation = |run: &[Cell]| {
            let worst = run.iter().reduce(|a, b| {
                if b.margin.upper < a.margin.upper {
                    b
                } else {
                    a
                }
            })?;
            let (from, rows) = (run[0].times.start, run.iter().filter(|cell| cell.is_row));
            let times = Vec::from_iter(rows.map(|cell| cell.times.start));
            let none = crate::Rows {
                start: from,
                end: from,
                count: 0,
            };
            let RobustnessInterval { lower, upper } = worst.margin;
            Some(Violation {
                rows: crate::Rows::at(&times).unwrap_or(none),
                from,
                until: run[run.len() - 1].times.end,
                known_at: run.iter().map(|cell| cell.verdict.unwrap().1).min()?,
                worst: crate::Margin {
                    value: upper,
                    time: worst.times.start,
                    instant: found
                        .iter()
                        .find(|v| v.from == from)
                        .map_or(0, |v| v.worst.instant),
                    bound: if lower == upper {
                        Bound::Exact
                    } else {
                        Bound::AtMost
                    },
                },
            })
        };
        let expected = Vec::from_iter(runs.filter_map(violation));
        assert_eq!(found, listed(&expected, self.max_listed()));
        assert_eq!(count, expected.len() as u64);
        expected.len()
    }
}

/// Says which case a failed assertion is about.
struct Blame<'a>(u64, &'a Case);

impl Drop for Blame<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let Case {
                text,
                spec,
                options,
                times,
                rows,
                through,
            } = self.1;
            let (seed, at, truncates) = (self.0, options.at, spec.truncates);
            eprintln!(
                "seed {seed}, {at:?}, truncates: {truncates}\n{text}{times:?} {through:?}\n{rows:?}"
            );
        }
    }
}
