//! Small logs on which a verdict was once wrong, or missing.

use mstlo_logs::{Batch, SECOND, TimeStyle, Warning};

use crate::judge::{Judge, JudgePlan};
use crate::sweep::Pace;
use crate::{
    Check, End, GroupEnd, Input, LogOutcome, Options, PropertyOutcome, Settings, Spec, SpecOptions,
    Status,
};

pub fn input(log: &str) -> Vec<Input> {
    vec![Input::reader("log", std::io::Cursor::new(log.to_owned()))]
}

pub fn check(spec: &str, log: &str, end: End) -> LogOutcome {
    let spec = Spec::parse(
        spec,
        &SpecOptions {
            end,
            ..SpecOptions::default()
        },
    )
    .unwrap();
    let results = Check::new(spec, Options::default())
        .unwrap()
        .logs(input(log), &|| false);
    results.unwrap().logs()[0].clone()
}

fn formula(formula: &str, log: &str, end: End) -> PropertyOutcome {
    let log = check(&format!("property p = {formula};"), log, end);
    log.findings.unwrap().properties.remove(0)
}

fn codes(warnings: &[Warning]) -> Vec<&str> {
    warnings.iter().map(Warning::code).collect()
}

/// The violations, in seconds.
fn violations(outcome: &PropertyOutcome) -> Vec<[f64; 2]> {
    Vec::from_iter(
        outcome
            .violations
            .iter()
            .map(|it| [it.from, it.until].map(|time| time as f64 / 1e9)),
    )
}

#[test]
fn a_signal_that_starts_late_or_never_hides_no_other_violation() {
    let spec = "property cool = temp < 100; property sound = !fault;";
    let late = check(
        spec,
        "time,temp,fault\n0,20,\n1,150,\n2,20,\n3,20,0\n",
        End::Open,
    );
    assert_eq!(codes(&late.coded_warnings), ["late-start"]);
    let [cool, sound] = late.properties() else {
        panic!()
    };
    assert_eq!((violations(cool), cool.from), (vec![[1.0, 2.0]], Some(0)));
    assert_eq!(
        (sound.status, sound.from),
        (Status::Holds, Some(3 * SECOND))
    );

    let never = check(spec, "time,temp,fault\n0,20,\n1,150,\n", End::Open);
    let [cool, sound] = never.properties() else {
        panic!()
    };
    assert_eq!(
        [cool.status, sound.status],
        [Status::Violated, Status::Undecided]
    );
    assert_eq!(
        (codes(&sound.coded_warnings), &sound.lacking[..]),
        (vec!["never-started"], &["fault".into()][..])
    );

    let none = check(spec, "time,temp,fault\n0,,\n1,,\n", End::Open).findings;
    assert_eq!(
        none.err().unwrap(),
        "the log has no value for `temp`, `fault`"
    );
}

#[test]
fn a_row_that_is_undefined_for_one_property_leaves_the_others_judged() {
    let spec = "property a = x / y > 0; property b = x < 5; property c = moving_max(x / y, 9) < 9;";
    let log = check(spec, "time,x,y\n0,1,1\n1,0,0\n2,9,1\n", End::Open);
    let statuses = Vec::from_iter(log.properties().iter().map(|it| it.status));
    assert_eq!(statuses, [Status::Error, Status::Violated, Status::Error]);
    assert!(
        log.properties()[0]
            .error
            .as_ref()
            .unwrap()
            .to_string()
            .starts_with("line 3")
    );
    assert_eq!(log.status(), Status::Error);
}

#[test]
fn only_a_property_that_is_undefined_between_rows_is_warned_of_it() {
    let spec = "property a = sqrt(ago(x, 1)) < 9; property b = ago(x, 1) < 9; \
                property c = ln(ago(x, 1)) < 9;";
    let log = check(spec, "time,x\n0,1\n2,-1\n2.5,1\n9,1\n", End::Open);
    let warned = (log.properties().iter()).map(|it| codes(&it.coded_warnings));
    let undefined = vec!["undefined-moment"];
    assert_eq!(
        Vec::from_iter(warned),
        [undefined.clone(), vec![], undefined]
    );
}

#[test]
fn the_last_instant_of_a_live_log_has_its_margin() {
    let spec = Spec::parse(
        "property p = duration(on, 60) < 2;",
        &SpecOptions::default(),
    );
    let options = Options::default();
    let plan = JudgePlan::new(&spec.unwrap().into(), &options, Pace::Live, false, false).unwrap();
    let mut judge = Judge::new(&plan, &options, 1, None);
    let row = Batch::from_columns(vec![0], vec![vec![1.0]], TimeStyle::Seconds);
    judge.add(&row.unwrap()).unwrap();
    (1..=7).for_each(|seconds| judge.advance(seconds * SECOND).unwrap());
    let worst = judge.finish().unwrap().properties[0].worst.unwrap();
    assert_eq!((worst.value, worst.time), (-5.0, 7 * SECOND));
}

#[test]
fn previous_and_age_heed_samples() {
    let log = "time,c,d,gps\n0,1,0,\n1,2,,\n1.5,,1,\n2,3,,\n";
    assert_eq!(
        violations(&formula("c > previous(c)", log, End::Open)),
        [[0.0, 1.0]]
    );
    let silent = formula("age(gps) < 1.25", log, End::Open);
    assert_eq!((silent.status, silent.from), (Status::Violated, Some(0)));
    // The age is the log's, though the property starts later.
    let late = formula(
        "age(gps) < 1 || x > 0",
        "time,gps,x\n0,1,\n5,,0\n",
        End::Open,
    );
    assert_eq!(
        (late.status, late.from),
        (Status::Violated, Some(5 * SECOND))
    );
}

#[test]
fn an_implication_without_a_bound_is_judged_at_every_instant() {
    let answered = "time,req,ack\n0,0,0\n1,1,0\n2,0,1\n3,0,0\n";
    let waiting = format!("{answered}4,1,0\n5,0,0\n");
    assert_eq!(
        formula("req -> F (ack)", answered, End::Open).status,
        Status::Holds
    );
    for text in ["req -> F (ack)", "G (req -> F (ack))"] {
        let open = formula(text, &waiting, End::Open);
        assert_eq!((open.status, open.pending_count), (Status::Undecided, 1));
        assert_eq!(open.pending[0], 4 * SECOND..5 * SECOND);
        assert_eq!(
            formula(text, &waiting, End::Truncate).status,
            Status::Violated
        );
    }
    let weak = "rise(fault) -> !motor W reset";
    let off = "time,fault,motor,reset\n0,0,1,0\n1,1,0,0\n2,1,0,0\n";
    assert_eq!(formula(weak, off, End::Open).status, Status::Holds);
    let on = formula(weak, &format!("{off}3,1,1,0\n4,1,1,1\n"), End::Open);
    assert_eq!(
        (on.violations[0].from, on.violations[0].known_at),
        (SECOND, 3 * SECOND)
    );
}

#[test]
fn an_instant_that_waits_on_a_bounded_window_alone_is_not_pending() {
    let text = "req -> F[0, 5] (a) && F (b)";
    assert_eq!(
        formula(text, "time,req,a,b\n0,0,0,0\n1,1,0,1\n", End::Open).status,
        Status::Holds
    );
    assert_eq!(
        formula(text, "time,req,a,b\n0,0,0,0\n1,1,0,0\n", End::Open).pending_count,
        1
    );
}

#[test]
fn a_verdict_on_the_first_row_warns_of_what_comes_later() {
    let warns = |text, later| {
        let outcome = formula(
            text,
            &format!("time,x,armed\n0,1,0\n1,{later},1\n"),
            End::Open,
        );
        codes(&outcome.coded_warnings) == ["first-row-judged"]
    };
    assert!(warns("x < 5 && F (armed)", 9) && warns("!(x > 5 || G (!armed))", 9));
    assert!(!warns("x < 5 && F (armed)", 2) && !warns("F (armed && x < 5)", 9));
}

#[test]
fn a_group_that_stops_early_is_warned_of_or_judged() {
    let mut log = String::from("time,device,beat\n");
    for time in 0..30 {
        log += &format!("{time},a,1\n");
        log += &if time < 5 {
            format!("{time},b,1\n")
        } else {
            String::new()
        };
    }
    let check = |group_end, log: &str| {
        let (mut options, mut settings) = (Options::default(), Settings::default());
        (options.log.by, settings.group_end) = (Some("device".into()), group_end);
        let spec = Spec::parse("property alive = age(beat) < 3;", &SpecOptions::default()).unwrap();
        let results = Check::with_settings(spec, options, settings)
            .unwrap()
            .logs(input(log), &|| false);
        let last = results.unwrap().logs()[1].clone();
        (
            last.status(),
            codes(&last.coded_warnings).contains(&"group-ends-early"),
        )
    };
    assert_eq!(check(GroupEnd::Own, &log), (Status::Holds, true));
    assert_eq!(check(GroupEnd::Log, &log), (Status::Violated, false));
    let in_turn = "time,device,beat\n50,a,1\n51,a,1\n0,b,1\n1,b,1\n";
    assert_eq!(check(GroupEnd::Own, in_turn), (Status::Holds, false));
}

#[test]
fn functions_of_the_past_fail_between_rows() {
    let cases = [
        (
            "duration(x, 10min) <= 240",
            "0,1\n3600,0",
            [240.000000001, 3600.000000001],
        ),
        (
            "moving_max(x, 3) - moving_min(x, 3) > 0.01 || !O[3, 3] true",
            "0,1\n1,2\n50,3",
            [4.0, 50.0],
        ),
        ("abs(rate(x, 2)) < 1", "0,0\n1,10\n30,10", [1.0, 3.0]),
        (
            "O[0, 1] count(x, 5) >= 1 || !O[2, 2] true",
            "0,0\n1,1\n2,0\n40,1",
            [7.0, 40.0],
        ),
    ];
    for (text, rows, expected) in cases {
        let found = formula(text, &format!("time,x\n{rows}\n"), End::Open);
        assert_eq!(violations(&found), [expected], "{text}");
    }
}
