//! `stl!` reads Rust tokens as `parse_stl` reads text.

use mstlo::prelude::*;

#[track_caller]
fn assert_reads(formula: Formula, text: &str) {
    assert_eq!(formula, parse_stl(text).unwrap());
}

#[test]
fn tokens_that_rust_splits_or_joins() {
    assert_reads(stl!(G[0:5] x<-1 && y>.5), "G[0, 5] x < -1 && y > 0.5");
    assert_reads(stl!(F[1.s, 2.5 min] x < 1e-3), "F[1, 150] x < 0.001");
    assert_reads(stl!(F[.5ms, inf] x<$limit), "F[500us, inf] x < $limit");
    assert_reads(
        stl!(x > 0 and .5 < y U .25 < z),
        "x > 0 && (0.5 < y U 0.25 < z)",
    );
    assert_reads(stl!(imu.acc_x > motor.1.amps), "imu.acc_x > motor.1.amps");
    assert_reads(stl!(a>0<->b>0->!c>=-1), "a > 0 <-> (b > 0 -> !(c >= -1))");
    assert_reads(stl!(r#type == 1 || mod == 2), "type == 1 || mod == 2");
    assert_reads(stl!(r#"a "b""# > $"c\td"), r#""a \"b\"" > $"c\td""#);
}

#[test]
fn functions_and_text() {
    assert_reads(stl!(-x^2 % 3 > .5 W .5 < y), "-x^2 % 3 > 0.5 W 0.5 < y");
    assert_reads(
        stl!(if(x > 0, x, 1) > ago(x, 1d)),
        "if(x > 0, x, 1) > ago(x, 24h)",
    );
    assert_reads(
        stl!(gear == 'R' xor bit(flags, 2)),
        "gear == 'R' xor bit(flags, 2)",
    );
}

#[test]
fn comments_are_skipped() {
    let formula = stl!(
        /// Documented.
        x > 0 /* inline */ && // to the end
        y > 0
    );
    assert_reads(formula, "x > 0 && y > 0");
}

#[test]
fn a_string_is_text_whose_bare_names_are_signals() {
    assert_reads(
        stl!("□[0, 1] (lid → t ≤ 5) # why"),
        "G[0, 1] (lid -> t <= 5)",
    );
}

#[test]
fn bare_names_are_borrowed_rust_values() {
    struct Rules {
        cold: Formula,
    }
    impl Rules {
        fn warm(&self) -> Formula {
            stl!(!self.cold)
        }
    }
    let hot = stl!(t > 39 || t > $max);
    let rules = Rules { cold: stl!(t < 36) };
    let borrowed = &hot;
    assert_reads(
        stl!(hot and not rules.cold),
        "(t > 39 || t > $max) && !(t < 36)",
    );
    assert_reads(rules.warm(), "!(t < 36)");
    assert_reads(stl!(borrowed), "t > 39 || t > $max");
    assert_reads(
        stl!("hot" && hot > 0 -> F[0, 1] hot),
        "hot && hot > 0 -> F[0, 1] (t > 39 || t > $max)",
    );
}

#[test]
fn formulas_that_need_a_period_or_a_whole_trace_still_compile() {
    assert_reads(stl!(next x > 0), "next x > 0");
    assert_reads(stl!(G (x > 0 -> F (y > 0))), "G (x > 0 -> F (y > 0))");
}

#[test]
fn fragments_of_other_macros_keep_their_grouping() {
    macro_rules! scaled {
        ($sum:expr, $deadline:literal, $floor:literal, $rule:ident) => {
            stl!(F[0, $deadline] 2 * $sum > $floor && $rule)
        };
    }
    let rule = stl!(z > 0);
    assert_reads(
        scaled!(x + y, 5ms, -1, rule),
        "F[0, 5ms] 2 * (x + y) > -1 && z > 0",
    );
}

#[test]
fn only_formulas_that_name_no_rust_value_carry_generated_code() {
    let vars = Variables::new();
    vars.set("b", 1.0);
    vars.set("a", 10.0);
    let run = |formula: Formula| {
        let builder = StlMonitor::builder()
            .formula(formula)
            .variables(vars.clone());
        let mut monitor = builder.build().unwrap();
        monitor.update(&step!("x", 100.0, 0s));
        let printed = monitor.update(&step!("y", 1000.0, 0s)).to_string();
        (monitor.engine(), printed)
    };
    let plain = stl!(y - $b > x + $a);
    let expected = run(parse_stl("y - $b > x + $a").unwrap()).1;
    assert!(expected.contains("889"), "{expected}");
    assert_eq!(
        run(stl!(plain)),
        (EngineKind::Interpreted, expected.clone())
    );
    assert_eq!(
        run(stl!("y − $b > x + $a")),
        (EngineKind::Compiled, expected.clone())
    );
    assert_eq!(run(plain), (EngineKind::Compiled, expected));
}

stl! {
    /// A module keeps its attributes and visibility.
    pub(crate) mod motor {
        period 1ms;
        /// Winding current.
        signal amps;
        param limit = 9;
        property cools = amps > $limit -> F[0, 1ms] amps < 5;
    }

    #[cfg(any())]
    mod motor { property left_out = true; }

    mod from_text { "period 1ms; property low = □[0, 1ms] amps ≤ 9; # Unicode" }
}

#[test]
fn modules_hold_working_monitors() {
    let mut motor = motor::Monitor::<DelayedQuantitative>::new();
    let mut from_text = from_text::Monitor::<DelayedQuantitative>::new();
    let mut margins = Vec::new();
    for amps in [12.0, 3.0] {
        motor
            .tick(motor::Row { amps }, |verdict| margins.push(verdict.value))
            .unwrap();
        from_text
            .tick(from_text::Row { amps }, |verdict| {
                margins.push(verdict.value)
            })
            .unwrap();
    }
    assert_eq!(margins, [2.0, -3.0]);
}

#[test]
fn other_macros_can_name_a_module_and_pass_it_text() {
    macro_rules! spec {
        ($visibility:vis $name:ident, $text:literal) => {
            stl! { $visibility mod $name { $text } }
        };
    }
    spec!(pub wrapped, "property p = x > 0;");
    assert_eq!(wrapped::Row::SIGNALS, ["x"]);
}

#[test]
fn ranges_sets_and_windows_with_memory() {
    assert_reads(
        stl!(all(i in 0..2: c[i] > 0) && any(j in 1..=2: on[j]) && x in {-1, .5}),
        "c.0 > 0 && c.1 > 0 && (on.1 || on.2) && (x == -1 || x == 0.5)",
    );
    let reset = stl!(x < 0);
    assert_reads(
        stl!(all(i in 1..3: count(changed(x), since reset) < i)),
        "count(changed(x), since x < 0) < 1 && count(changed(x), since x < 0) < 2",
    );
}

mstlo::stl! {
    mod pack {
        use "limits.stl";
        period 1s;
        property cool for i in 0..n = below(cell[i]);
        example warm fails cool[1] at 1s { cell[0] -1 _; cell[1] 1 5; }
    }
}

#[test]
fn a_module_uses_a_file_beside_its_own() {
    let mut monitor = pack::Monitor::<DelayedQuantitative>::new();
    let mut found = Vec::new();
    let row = pack::Row {
        cell_0: 1.0,
        cell_1: 5.0,
    };
    monitor
        .tick(row, |it| found.push((it.property, it.value)))
        .unwrap();
    assert_eq!(
        found,
        [(pack::Property::Cool0, 3.0), (pack::Property::Cool1, -1.0)]
    );
}

mstlo::stl! {
    mod many {
        property p for i in 0..140 = duration(x > i, 5s) < 3 -> O[0, 1] y < i;
    }
}

#[test]
fn a_family_whose_values_are_declared_at_once_gives_each_members_verdict() {
    let mut monitor = many::Monitor::<mstlo::DelayedQualitative>::new();
    let mut failing = Vec::new();
    for seconds in [0.0, 4.0] {
        let time = mstlo::Time::from_secs_f64(seconds).unwrap();
        failing.clear();
        let keep = |it: mstlo::Verdict<bool, many::Property>| {
            failing.extend((!it.value).then_some(it.property as usize));
        };
        monitor
            .step(time, many::Row { x: 50.0, y: 60.0 }, keep)
            .unwrap();
    }
    failing.sort_unstable();
    assert_eq!(failing, Vec::from_iter(50..=60));
}
