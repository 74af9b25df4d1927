//! Writes each spec of the benchmarks as `stl!` modules, beside its text for the other engines.

use std::{env, fmt::Write, fs, io, path::Path};

/// A spec over `signals`, whose rows are `period` seconds apart.
struct Spec {
    id: String,
    signals: Vec<String>,
    period: u32,
    /// With the parentheses that every peer's parser needs.
    formulas: Vec<String>,
}

fn single(id: &str, formula: &str) -> Spec {
    Spec {
        id: id.into(),
        signals: vec!["x".into()],
        period: 1,
        formulas: vec![formula.into()],
    }
}

fn incubator(id: &str, formula: &str) -> Spec {
    Spec {
        period: 3,
        ..single(id, formula)
    }
}

/// 50 properties on 20 signals: limits, responses, holds and untils, with windows of many widths.
fn fleet() -> Spec {
    let formula = |index: usize| {
        let (a, b) = (index % 20, (index * 7 + 3) % 20);
        let width = 10 + 10 * index;
        match index % 5 {
            0 => format!("(s{a} < 0.9) && (s{b} > -0.9)"),
            1 => format!("G[0,{width}] (s{a} < 0.95)"),
            2 => format!("(s{a} > 0.5) -> (F[0,{width}] (s{b} < 0.0))"),
            3 => format!("G[0,{width}] ((s{a} > 0.5) -> (F[0,50] (s{b} < 0.0)))"),
            _ => format!("(s{a} < 0.5) U[0,{width}] (s{b} < 0.0)"),
        }
    };
    Spec {
        id: "fleet".into(),
        signals: (0..20).map(|index| format!("s{index}")).collect(),
        period: 1,
        formulas: (0..50).map(formula).collect(),
    }
}

/// The ten Timescales patterns at each of `scales`.
fn timescales(id: &str, scales: &[u32]) -> Spec {
    let at_scale = |&scale: &u32| {
        let bodies = include_str!("timescales.txt").lines();
        bodies
            .filter(|line| !line.starts_with('#'))
            .map(move |body| {
                let body = body.replace("LOW", &(3 * scale / 10).to_string());
                format!("H ({})", body.replace("HIGH", &scale.to_string()))
            })
    };
    Spec {
        id: id.into(),
        signals: ["p", "q", "r", "s"].map(String::from).into(),
        period: 1,
        formulas: scales.iter().flat_map(at_scale).collect(),
    }
}

/// Windows from 2 s to about 11 s over one shared window, each due at moments of its own.
fn connected(count: usize) -> Spec {
    let formula = |index: usize| {
        let width = 2_000 + index * (9_000 / count + 1);
        format!("G[0,{width}ms] (F[0,2500ms] (x > 0.0))")
    };
    Spec {
        formulas: (0..count).map(formula).collect(),
        ..single(&format!("connected{count}"), "")
    }
}

fn specs() -> Vec<Spec> {
    let mut specs = vec![
        single("phi1", "(x < 0.5) && (x > -0.5)"),
        incubator("warms", "G[0,30] ((x <= 36.0) -> (F[0,360] (x >= 36.0)))"),
        incubator("cools", "G[0,30] ((x >= 39.0) -> (F[0,360] (x <= 39.0)))"),
        single("comparison", "x < 0.3"),
        Spec {
            signals: vec!["cell[96]".into()],
            ..single("spread", "max(cell) - min(cell) < 0.1")
        },
        fleet(),
        connected(30),
        connected(300),
        timescales("scale10", &[10]),
        timescales("scale100", &[100]),
        timescales("scale1000", &[1000]),
        timescales("scales", &[10, 100, 1000]),
    ];
    for (suffix, b) in [("", 1000), ("_x10", 10_000)] {
        let inner = b / 10;
        let phi2 = format!("G[0,{b}] ((x > 0.5) -> (F[0,{inner}] (x < 0.0)))");
        let phi3 = format!("(x < 0.5) U[0,{b}] (x < 0.0)");
        specs.push(single(&format!("phi2{suffix}"), &phi2));
        specs.push(single(&format!("phi3{suffix}"), &phi3));
        specs.push(single(
            &format!("phig{suffix}"),
            &format!("G[0,{b}] (x > 0.0)"),
        ));
    }
    for b in [1, 10, 100, 1000, 5000] {
        for operator in ["G", "F", "H", "O", "U", "S"] {
            let formula = match operator {
                "U" | "S" => format!("(x > 0.0) {operator}[0,{b}] (x < 0.0)"),
                _ => format!("{operator}[0,{b}] (x > 0.0)"),
            };
            specs.push(single(&format!("{}{b}", operator.to_lowercase()), &formula));
        }
    }
    for rows in [100, 5000] {
        for name in [
            "ago",
            "rate",
            "moving_min",
            "moving_max",
            "moving_mean",
            "duration",
            "count",
        ] {
            let formula = format!("{name}({}, {rows}s) < 0.3", operand_of(name));
            specs.push(single(&format!("{name}{rows}"), &formula));
        }
    }
    for (id, window) in [("inf", "inf"), ("since", "since x > 0.9")] {
        for name in [
            "moving_min",
            "moving_max",
            "moving_mean",
            "integral",
            "duration",
            "count",
        ] {
            let formula = format!("{name}({}, {window}) < 0.3", operand_of(name));
            specs.push(single(&format!("{name}_{id}"), &formula));
        }
    }
    specs
}

fn operand_of(function: &str) -> &'static str {
    match function {
        "duration" | "count" => "x > 0.0",
        _ => "x",
    }
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out_dir = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    for spec in specs() {
        let Spec {
            id,
            signals,
            period,
            formulas,
        } = spec;
        let mut body = format!("signal {};", signals.join(", "));
        for (index, formula) in formulas.iter().enumerate() {
            write!(body, " property p{index} = {formula};").expect("a string grows");
        }
        let mut code = format!(
            "pub const SPEC: ::mstlo_peers::Spec = ::mstlo_peers::Spec {{
                id: {id:?}, period: {period}, text: {body:?}, formulas: &{formulas:?},
            }};
            ::mstlo::stl! {{ pub mod clocked {{ period {period}s; {body} }} }}
            ::mstlo::stl! {{ pub mod realtime {{ period {period}s; realtime; {body} }} }}
            ::mstlo::stl! {{ pub mod timed {{ {body} }} }}"
        );
        if ["phi1", "phi2", "phi3", "phig"].contains(&id.as_str()) {
            code += &format!(
                "#[allow(dead_code)] pub fn expression() -> ::mstlo::Formula {{ ::mstlo::stl!({}) }}",
                formulas[0]
            );
        }
        fs::write(Path::new(&out_dir).join(format!("{id}.rs")), code)?;
    }
    Ok(())
}
