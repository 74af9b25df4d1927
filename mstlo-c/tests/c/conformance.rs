//! Cases of the corpus and random specs, through C under the sanitizers.

use std::fmt::Write;

use mstlo_runtime::{
    Alarm, AlarmKind, Alarms, DelayedQualitative, DelayedQuantitative, EagerQualitative, Form,
    RobustnessInterval, Rosi, Rows, Semantics, SemanticsKind, Span, Spans, Time, Verdict,
    naive::NaiveEngine, row_engine::TakesRows,
};
use mstlo_spec::dag::{self, Dag};
use mstlo_testkit::{
    Dice, Input, SpecShape, Timing, TraceShape,
    corpus::{self, Case},
    lower, random_inputs, random_spec_from, seeds,
};

use crate::project::{Project, SANITIZED};

/// Any report as `replay.c` prints it: property, start, end, and two numbers.
type Line = (usize, i64, i64, [f64; 2]);

/// Whether a call was accepted, and its reports, property by property.
type Outcome = (bool, Vec<Line>);

trait Numbers: Copy {
    fn numbers(self) -> [f64; 2];
    fn of(numbers: [f64; 2]) -> Self;
}

impl Numbers for f64 {
    fn numbers(self) -> [f64; 2] {
        [self; 2]
    }

    fn of([value, _]: [f64; 2]) -> Self {
        value
    }
}

impl Numbers for bool {
    fn numbers(self) -> [f64; 2] {
        [self.into(); 2]
    }

    fn of([value, _]: [f64; 2]) -> Self {
        value == 1.0
    }
}

impl Numbers for RobustnessInterval {
    fn numbers(self) -> [f64; 2] {
        [self.lower, self.upper]
    }

    fn of([lower, upper]: [f64; 2]) -> Self {
        Self { lower, upper }
    }
}

trait Report {
    fn line(&self) -> Line;
}

impl<V: Numbers> Report for Verdict<V> {
    fn line(&self) -> Line {
        let time = self.time.as_nanos();
        (self.property, time, time, self.value.numbers())
    }
}

impl<V: Numbers> Report for Span<V> {
    fn line(&self) -> Line {
        let (start, end) = (self.start.as_nanos(), self.end.as_nanos());
        (self.property, start, end, self.value.numbers())
    }
}

impl Report for Alarm {
    fn line(&self) -> Line {
        let kind = [AlarmKind::Raised, AlarmKind::Cleared].map(|kind| f64::from(self.kind == kind));
        (
            self.property,
            self.start.as_nanos(),
            self.end.as_nanos(),
            kind,
        )
    }
}

struct Subject {
    text: String,
    dag: Dag,
    case: Option<Case>,
}

/// Every tenth of `cases` from the `first`, and two random specs: one timed, one clocked with states.
fn subjects(cases: Vec<Case>, first: usize, stamped: bool) -> Vec<Subject> {
    let of_case = |case: Case| {
        let times = || case.times.iter().map(|time| time.as_nanos());
        let gap = times().zip(times().skip(1)).map(|(a, b)| b - a).min()?;
        let text = match case.period {
            // A finer gap would take megabytes.
            None if gap >= 1_000_000 => format!("min_gap {gap}ns;\n{}", case.spec_text()),
            Some(period) if stamped || times().zip(0..).all(|(t, k)| t == k * period) => {
                case.spec_text()
            }
            _ => return None,
        };
        Some((text, Some(case)))
    };
    let cases = cases.into_iter().filter_map(of_case);
    let random = [(Timing::MinGap, "min_gap"), (Timing::Clocked, "enum")].map(|(timing, word)| {
        let shape = SpecShape {
            timing: Some(timing),
            ..SpecShape::default()
        };
        let specs = (0..).map(|seed| random_spec_from(&mut Dice::seeded(seed), shape));
        let text = specs.filter(|text| text.contains(word)).nth(first);
        (text.unwrap(), None)
    });
    let subject = |(text, case): (String, _)| Subject {
        dag: lower(&text),
        text,
        case,
    };
    cases
        .skip(first)
        .step_by(10)
        .chain(random)
        .map(subject)
        .collect()
}

fn is_timed(dag: &Dag) -> bool {
    matches!(dag.timing, dag::Timing::Timed { .. })
}

/// Builds `replay`. The library is instrumented too, or its own accesses would go unchecked.
fn build(project: &Project, subjects: &[Subject], options: &str, defines: &str) {
    let (mut source, mut table) = (String::new(), String::new());
    for (index, Subject { text, dag, .. }) in subjects.iter().enumerate() {
        project.write(&format!("s{index}.stl"), text);
        let (signals, params) = (dag.signals.len(), dag.params.len());
        let values = |range: std::ops::Range<usize>| match range.is_empty() {
            true => "0".to_owned(),
            false => range.map(|index| format!("v[{index}], ")).collect(),
        };
        let member = |(index, signal): (usize, &dag::Signal)| match &signal.element {
            Some(it) if it.position == 0 => format!("{{ {} }}, ", values(index..index + it.len)),
            Some(_) => String::new(),
            None => values(index..index + 1),
        };
        let row = match signals {
            0 => values(0..0),
            _ => dag.signals.iter().enumerate().map(member).collect(),
        };
        let all_params = values(signals..signals + params);
        let set_params = match params {
            0 => String::new(),
            _ => format!("monitor->params = (s{index}_params){{ {all_params} }}"),
        };
        let timing = match (is_timed(dag), options.contains("--stamped")) {
            (true, _) => "#define TIMED",
            (false, true) => "",
            (false, false) => "#define TICKED",
        };
        writeln!(
            source,
            "#include \"s{index}.h\"\n#define SUBJECT(name) s{index}_##name\n{timing}\n\
             #define SIGNALS {signals}\n#define PARAMS {params}\n#define ROW {{ {row} }}\n\
             #define SET_PARAMS {set_params}\n#include \"replay.h\""
        )
        .unwrap();
        write!(table, "s{index}_replay, ").unwrap();
    }
    source += &format!("static void (*const subjects[])(void) = {{ {table} }};\n");
    project.write("subjects.h", &source);
    project.copy("tests/c/programs", &["replay.c", "replay.h"]);
    project.run(&format!(
        r#"RUSTC_BOOTSTRAP=1 RUSTFLAGS='-Zsanitizer=address -Cdebug-assertions -Copt-level=0' \
           "$COMPILE" --build-dir "$BUILD_DIR/sanitized" --name subjects {options} *.stl &&
           cc {SANITIZED} {defines} replay.c libsubjects.a -o replay"#
    ));
}

/// A call, or `None` for `nominal`.
type Call = Option<Input>;

fn replay(project: &Project, subject: usize, calls: &[Call]) -> Vec<Outcome> {
    let line = |call: &Call| match call {
        Some(Input::Row {
            time,
            signals,
            params,
        }) => {
            let values = signals
                .iter()
                .chain(params)
                .map(|value| format!(" {value:e}"));
            format!("s {}{}\n", time.as_nanos(), values.collect::<String>())
        }
        Some(Input::Advance(time)) => format!("a {}\n", time.as_nanos()),
        Some(Input::Open { oldest_only: false }) => "o 0\n".to_owned(),
        Some(Input::Open { oldest_only: true }) => "l 0\n".to_owned(),
        Some(Input::Finish) => "f 0\n".to_owned(),
        Some(Input::Reset) => "r 0\n".to_owned(),
        None => "n 0\n".to_owned(),
    };
    project.write("calls", &calls.iter().map(line).collect::<String>());
    let (mut outcomes, mut lines) = (Vec::new(), Vec::<Line>::new());
    for line in project.run(&format!("./replay {subject} <calls")).lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["=", accepted] => {
                lines.sort_by_key(|line| line.0);
                outcomes.push((accepted == "1", std::mem::take(&mut lines)));
            }
            [property, start, end, lower, upper] => lines.push((
                property.parse().unwrap(),
                start.parse().unwrap(),
                end.parse().unwrap(),
                [lower, upper].map(|number| number.parse().unwrap()),
            )),
            _ => panic!("{line}"),
        }
    }
    assert_eq!(outcomes.len(), calls.len());
    outcomes
}

fn reference<S: Semantics, F: Form<S::Value>>(dag: &Dag, calls: &[Call]) -> Vec<Outcome>
where
    F::Item<usize>: Report,
{
    let mut naive = NaiveEngine::<S, F>::new(dag);
    let outcome = |call: &Call| {
        let (mut out, mut nominal, mut result) = (Vec::new(), Vec::new(), Ok(()));
        match call {
            Some(Input::Row {
                time,
                signals,
                params,
            }) => {
                result = naive.step(*time, signals, params, &mut out);
            }
            Some(Input::Advance(time)) => result = naive.advance(*time, &mut out),
            Some(Input::Open { oldest_only }) => naive.open(*oldest_only, &mut out),
            Some(Input::Finish) => naive.finish(&mut out),
            Some(Input::Reset) => naive.reset(),
            None => naive.nominal(&mut nominal),
        }
        let lines = out.iter().map(Report::line);
        let mut lines: Vec<Line> = lines.chain(nominal.iter().map(Report::line)).collect();
        lines.sort_by_key(|line| line.0);
        (result.is_ok(), lines)
    };
    calls.iter().map(outcome).collect()
}

/// The rows must bring the verdicts, or the spans, that the corpus lists.
fn check_case<S: Semantics<Value: Numbers>>(
    project: &Project,
    index: usize,
    dag: &Dag,
    case: &Case,
    has_spans: bool,
) {
    let open = (S::KIND == SemanticsKind::Rosi).then_some(Input::Open { oldest_only: false });
    let row = |(&time, signals): (&Time, Vec<f64>)| Input::Row {
        time,
        signals,
        params: Vec::new(),
    };
    let rows = case.times.iter().zip(case.rows(dag)).map(row);
    let calls = rows.flat_map(|row| [Some(row), open.clone()]);
    let outcomes = replay(
        project,
        index,
        &calls.filter(Option::is_some).collect::<Vec<_>>(),
    );
    assert!(outcomes.iter().all(|it| it.0), "{} is refused", case.id);
    if has_spans {
        let lines = outcomes.into_iter().flat_map(|(_, lines)| lines);
        let spans = lines.map(|(property, start, end, value)| Span {
            property,
            start: Time::from_nanos(start),
            end: Time::from_nanos(end),
            value: Numbers::of(value),
        });
        return case.assert_spans::<S>(spans.collect());
    }
    for (fed, outcomes) in outcomes.chunks(1 + usize::from(open.is_some())).enumerate() {
        let lines = outcomes.iter().flat_map(|(_, lines)| lines);
        let got = lines.map(|&(_, time, _, value)| (Time::from_nanos(time), Numbers::of(value)));
        case.assert_reported::<S>(fed, &got.collect::<Vec<_>>());
    }
}

/// `flags` are the command's. Each `first` takes another sample of the corpus.
fn check<S: Semantics<Value: Numbers>, F: Form<S::Value>>(first: usize, flags: &str)
where
    F::Item<usize>: Report,
{
    let (is_rosi, stamped) = (S::KIND == SemanticsKind::Rosi, flags.contains("--stamped"));
    let define = match flags {
        _ if is_rosi => "-DROSI",
        _ if flags.contains("--spans") => "-DSPANS",
        _ if flags.contains("--alarms") => "-DALARMS",
        _ => "",
    };
    let (has_spans, has_alarms) = (define == "-DSPANS", define == "-DALARMS");
    let (cases, least) = match has_spans || has_alarms {
        true => (corpus::span_cases(), 5),
        false => (corpus::all_cases(), 20),
    };
    let subjects = subjects(cases, first, stamped);
    assert!(subjects.len() >= least, "{}", subjects.len());
    let project = Project::new();
    let options = format!("--semantics {:?} {flags}", S::KIND);
    build(&project, &subjects, &options, define);

    for (index, Subject { text, dag, case }) in subjects.iter().enumerate() {
        if let Some(case) = case.as_ref().filter(|_| !has_alarms) {
            check_case::<S>(&project, index, dag, case, has_spans);
        }
        // The reference rounds its sums in another order.
        if case.as_ref().is_some_and(|case| case.tolerance > 0.0) {
            continue;
        }
        let shape = TraceShape {
            own_times: stamped || is_timed(dag),
            ..TraceShape::default()
        };
        let traces = seeds(8).flat_map(|seed| {
            let inputs = random_inputs(dag, &mut Dice::seeded(seed), shape);
            inputs.into_iter().chain([Input::Reset])
        });
        let mut calls = Vec::new();
        for input in traces {
            match input {
                Input::Open { .. } if !is_rosi => {}
                Input::Advance(_) if !is_timed(dag) => {}
                Input::Open { oldest_only: true } => calls.extend([Some(input), None]),
                _ => calls.push(Some(input)),
            }
        }
        let expected = reference::<S, F>(dag, &calls);
        let got = replay(&project, index, &calls);
        for (place, call) in calls.iter().enumerate() {
            assert_eq!(
                got[place], expected[place],
                "call {place}, {call:?}, of\n{text}"
            );
        }
    }
}

macro_rules! checks {
    ($($name:ident: $semantics:ty, $form:ty, $first:literal, $flags:literal;)*) => {$(
        #[test]
        #[ignore = "needs a C compiler with sanitizers"]
        fn $name() {
            check::<$semantics, $form>($first, $flags);
        }
    )*};
}

checks! {
    robustness: DelayedQuantitative, Rows, 0, "";
    booleans: DelayedQualitative, Rows, 1, "--stamped";
    eager: EagerQualitative, Rows, 2, "";
    rosi: Rosi, Rows, 3, "--stamped";
    spans_of_robustness: DelayedQuantitative, Spans, 4, "--spans --stamped";
    eager_spans: EagerQualitative, Spans, 5, "--spans";
    eager_alarms: EagerQualitative, Alarms, 6, "--alarms";
}
