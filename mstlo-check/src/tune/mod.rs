//! Finds the value of a variable or a constant at which logs start to violate a spec.

mod grid;
mod kept;
mod trials;

use std::fmt;

use anyhow::{Result, ensure};
use mstlo_logs::text::{Exact, list, printable, quoted};
use mstlo_logs::{Input, SECOND, Warning};
use mstlo_spec::dag::Term;
use serde_json::json;

use self::grid::Grid;
use self::trials::{Trials, Violation};
use crate::check::Check;
use crate::options::{Options, Settings, bad_option, coded_error};
use crate::outcome::{LogOutcome, Status};
use crate::render::json::safe_json;
use crate::render::{messages, prose};
use crate::spec::{Spec, SpecOptions};

/// A search for the value at which logs go from all holding to one violated.
///
/// ```
/// use mstlo_check::{Input, Tuning};
///
/// let spec = mstlo_spec::Spec::parse("property cool = temp <= $limit;")?;
/// let log = || Input::reader("fridge", "time,temp\n0,4\n60,9.5\n".as_bytes());
/// let tuning = Tuning::new(spec, "limit", [0.0, 20.0]);
/// assert_eq!(tuning.run(vec![log()], &|_| Ok(log()), &|| false)?.value, 9.5);
/// # anyhow::Ok(())
/// ```
#[non_exhaustive]
pub struct Tuning {
    spec: mstlo_spec::Spec,
    name: String,
    between: [f64; 2],
    /// What completes the spec.
    pub spec_options: SpecOptions,
    /// How the logs are read and judged.
    pub options: Options,
    /// The newer options of that.
    pub settings: Settings,
    /// The most bytes of rows to keep in memory; a GiB by default.
    pub memory: usize,
}

/// What a [`Tuning`] found. It displays as two lines of text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// The variable or constant.
    pub name: String,
    /// The last value at which nothing is violated. A time is in seconds.
    pub value: f64,
    /// The next value, at which something is.
    pub violated_at: f64,
    /// The log that decides it.
    pub log: String,
    /// Its group, if it has groups.
    pub group: Option<String>,
    /// The property that decides it.
    pub property: String,
    /// The lines of notes and warnings that a check at `value` gives.
    pub messages: Vec<Warning>,
}

impl Tuned {
    /// The JSON of `mstlo tune`.
    pub fn json(&self) -> String {
        safe_json(&json!({
            "name": self.name,
            "value": self.value,
            "violated_at": self.violated_at,
            "log": self.log,
            "group": self.group,
            "property": self.property,
        }))
    }
}

impl fmt::Display for Tuned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = printable(&self.name);
        let log = prose::title_of(&self.log, self.group.as_deref());
        let (value, next) = (Exact(self.value), Exact(self.violated_at));
        writeln!(f, "{name} = {value}: nothing is violated")?;
        let property = quoted(&self.property);
        write!(f, "{name} = {next}: {property} is violated in {log}")
    }
}

impl Tuning {
    /// A search for `name` between two numbers, or times in seconds, with the default options.
    pub fn new(spec: mstlo_spec::Spec, name: &str, between: [f64; 2]) -> Self {
        Self {
            spec,
            name: name.into(),
            between,
            spec_options: SpecOptions::default(),
            options: Options::default(),
            settings: Settings::default(),
            memory: 1 << 30,
        }
    }

    /// Searches by narrowing the range, on every core. If the verdicts change more than once in the
    /// range, it finds one of the changes. It fails unless the logs all hold at exactly one end.
    ///
    /// Each log is read once and kept. One that does not fit in memory is opened again with
    /// `reopen`, by its index. `cancelled` is called on this thread, many times a second.
    pub fn run(
        &self,
        inputs: Vec<Input>,
        reopen: &dyn Fn(usize) -> Result<Input>,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Tuned> {
        let [low, high] = self.between;
        ensure!(!inputs.is_empty(), bad_option("there is no log to tune by"));
        let is_range = low.is_finite() && high.is_finite() && low < high;
        ensure!(
            is_range,
            bad_option("⟦between⟧ takes two finite values, the lower first")
        );
        ensure!(
            !self.options.wall_clock,
            bad_option("⟦wall-clock⟧ has no meaning in tuning")
        );
        let grid = self.grid()?;
        let signals = Vec::from_iter(self.spec_at(low)?.signals().map(String::from));
        let mut trials = Trials {
            name: &self.name,
            check_at: &|value| self.check_at(value, &signals),
            reopen,
            cancelled,
            runs: Vec::new(),
        };
        trials.read(low, inputs, self.options.merge, signals.len(), self.memory)?;
        let every_run = |value| Vec::from_iter((0..trials.runs.len()).map(|run| (run, value)));
        let ends = (
            trials.first_violation(&every_run(low))?,
            trials.first_violation(&every_run(high))?,
        );
        let (holding, mut violation) = match ends {
            (None, Some(violation)) => (low, violation),
            (Some(violation), None) => (high, violation),
            ends => return Err(self.no_threshold(ends)),
        };
        // Most runs hold at the value that an earlier one set, so they cost one check. The search
        // ends once all do.
        let value = loop {
            let (run, mut value) = (violation.run, holding);
            while let points @ [.., last] = &grid.thirds(value, violation.value)[..] {
                let tried = Vec::from_iter(points.iter().map(|&point| (run, point)));
                let Some(nearer) = trials.first_violation(&tried)? else {
                    value = *last;
                    continue;
                };
                if nearer.value != points[0] {
                    value = points[0];
                }
                violation = nearer;
            }
            let mut others = every_run(value);
            others.rotate_left(run);
            match trials.first_violation(&others[1..])? {
                Some(nearer) => violation = nearer,
                None => break value,
            }
        };
        let logs = trials.outcomes(&every_run(value))?;
        if logs.iter().any(|log| log.denied) {
            let (denied, mut lines) = (messages::denied(), messages::messages(&logs).into_iter());
            let first = lines.find(|line| line.marked().starts_with("warning"));
            let first = first.map_or(String::new(), |line| format!("\n{}", line.marked()));
            return Err(coded_error(
                denied.code(),
                denied.marked().to_owned() + &first,
            ));
        }
        let mut messages = messages::brief_messages(&logs);
        messages.extend(undecided(&logs));
        Ok(Tuned {
            name: self.name.clone(),
            value,
            violated_at: violation.value,
            log: violation.log,
            group: violation.group,
            property: violation.property,
            messages,
        })
    }

    fn spec_at(&self, value: f64) -> Result<Spec> {
        let mut options = self.spec_options.clone();
        options.set.push((self.name.clone(), value));
        Spec::new(&self.spec, &options)
    }

    /// A check of logs that were read for `signals`.
    fn check_at(&self, value: f64, signals: &[String]) -> Result<Check> {
        let spec = self.spec_at(value)?;
        let text = "a constant that changes which signals are read cannot be tuned";
        ensure!(spec.signals().eq(signals), bad_option(text));
        let options = Options {
            max_violations: Some(1),
            keep_rows: false,
            skip_known_at: true,
            ..self.options.clone()
        };
        let mut settings = self.settings.clone();
        settings.verdicts_only = true;
        Check::with_settings(spec, options, settings)
    }

    /// The finest values that the spec takes: a window is whole ticks, and an index a whole number.
    fn grid(&self) -> Result<Grid> {
        let [low, high] = self.between;
        let (at_low, at_high) = (self.spec_at(low)?, self.spec_at(high)?);
        if !self.spec.has_const(&self.name) {
            return Ok(Grid::Floats);
        }
        let numbers = |spec: &Spec| {
            let terms = spec.dag.terms.iter().copied();
            Vec::from_iter(terms.filter(|term| matches!(term, Term::Const(_))))
        };
        let floats = (numbers(&at_low) != numbers(&at_high)).then_some(Grid::Floats);
        let ticks = Grid::Multiples(at_low.nanos(1));
        let awkward = low + (high - low) * std::f64::consts::FRAC_1_PI;
        let takes = |grid: &Grid| self.spec_at(grid.value(grid.rank(awkward))).is_ok();
        let finer = floats.into_iter().chain([ticks]).find(takes);
        Ok(finer.unwrap_or(Grid::Multiples(SECOND)))
    }

    fn no_threshold(&self, ends: (Option<Violation>, Option<Violation>)) -> anyhow::Error {
        let (name, [low, high]) = (quoted(&self.name), self.between.map(Exact));
        let which = |it: Violation| {
            let log = prose::title_of(&it.log, it.group.as_deref());
            format!("{} is violated in {log}", quoted(&it.property))
        };
        let text = match ends {
            (Some(first), Some(second)) => format!(
                "the logs hold at neither end: with {name} at {low}, {}; at {high}, {}. Widen \
                 ⟦between⟧, or leave other properties out with ⟦only⟧",
                which(first),
                which(second)
            ),
            _ => format!(
                "the logs hold at both ends, with {name} at {low} and at {high}; widen ⟦between⟧"
            ),
        };
        coded_error("no-threshold", text)
    }
}

/// A warning if a property is not violated only because a log does not decide it.
fn undecided(logs: &[LogOutcome]) -> Option<Warning> {
    let open = logs.iter().flat_map(LogOutcome::properties);
    let open = open
        .filter(|it| it.status == Status::Undecided && (!it.holds_so_far || it.pending_count > 0));
    let names = std::collections::BTreeSet::from_iter(open.map(|it| &it.name));
    let text = format!(
        "warning: at that value, some log does not decide {} [not-tested]",
        list(&names)
    );
    (!names.is_empty()).then(|| Warning::new("not-tested", text))
}
