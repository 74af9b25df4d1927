//! Compiles the conformance corpus and seeded random specs, and lists them for the tests.

use std::{collections::BTreeMap, env, error::Error, fmt::Write, fs, path::PathBuf};

use mstlo_testkit::{
    Dice, SpecShape, Timing, corpus, lower, random_response_spec, random_spec_from,
    random_spec_with_past,
};

/// Every kind of time gets this many random specs.
const SPECS_A_TIMING: u64 = 6;
/// One of this many cases of the corpus is compiled as a spec of its own.
const ALONE_ONE_IN: usize = 19;

/// Every kind of reader between rows, in queues that `min_gap` bounds.
const MOVING: &str = "min_gap 250ms;
    let q = floor(min(max(x, -4), 4) * 4) / 4;
    property ramp = G[0, 1s] abs(moving_mean(q, 750ms) - y) < 1;
    property step = H[0, 500ms] rate(y, 500ms) > count(changed(x), 1s) - 2;
    property nested = duration(integral(q, since fall(y > 0)) > 0.25, 2s) == 0.5;
    property curved = F[0, 250ms] sin(8 * time_since(sampled(y) && x > 0)) > previous(x, 0);
    property guarded = age(y) < 1 && sqrt(0.75 - age(y)) > 0.5 || moving_max(elapsed(), 1s) < 2;";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../conformance");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut specs = Vec::new();
    let mut add = |list: &mut String, name: String, text: &str, input: &str| {
        let path = out.join(format!("{name}.stl"));
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            fs::write(&path, text).expect("OUT_DIR is writable");
        }
        specs.push(path);
        let dag = lower(text);
        let params: Vec<&str> = dag.params.iter().map(|param| &*param.name).collect();
        let params = params.join(", ");
        let only_numbers =
            (dag.signals.iter()).all(|it| it.kind == Default::default() && it.integer.is_none());
        let row = if only_numbers { "numbers" } else { "states" };
        let rows = if dag.reads_samples() {
            "PartialRows"
        } else {
            "CompleteRows"
        };
        writeln!(
            list,
            "({name}, {name:?}, {input}, [{row}: {params}; {rows}], {text:?}),"
        )
    };

    let (mut cases, mut single_cases, mut random) = (String::new(), String::new(), String::new());
    let corpus = corpus::all_cases();
    for (index, (text, input)) in merged(&corpus, false).iter().enumerate() {
        add(&mut cases, format!("case_{index}"), text, input)?;
    }
    for (index, (text, input)) in merged(&corpus::cases(), true).iter().enumerate() {
        add(&mut single_cases, format!("single_{index}"), text, input)?;
    }
    let (mut span_cases, mut random_spans) = (String::new(), String::new());
    for (index, (text, input)) in merged(&corpus::span_cases(), false).iter().enumerate() {
        add(&mut span_cases, format!("span_case_{index}"), text, input)?;
    }
    let timings = [
        Timing::Timed,
        Timing::MinGap,
        Timing::Clocked,
        Timing::Realtime,
    ];
    for (seed, timing) in (0..4 * SPECS_A_TIMING).zip(timings.into_iter().cycle()) {
        let shape = SpecShape {
            timing: Some(timing),
            properties: 5,
            ..SpecShape::default()
        };
        let input = match timing {
            Timing::Timed | Timing::MinGap => "timed",
            _ if seed % 8 < 4 => "ticked",
            _ => "stamped",
        };
        let text = match seed % 3 {
            0 => random_spec_with_past(&mut Dice::seeded(seed), shape),
            _ => random_spec_from(&mut Dice::seeded(seed), shape),
        };
        add(&mut random, format!("random_{seed}"), &text, input)?;
        if seed < 8 {
            add(&mut random_spans, format!("spans_{seed}"), &text, input)?;
        }
    }
    add(&mut random, "connected".into(), &connected(""), "timed")?;
    add(
        &mut random_spans,
        "connected_spans".into(),
        &connected("min_gap 250ms;"),
        "timed",
    )?;

    add(&mut random_spans, "moving".into(), MOVING, "timed")?;

    for (seed, timing) in (0..6).zip([Timing::Timed, Timing::MinGap, Timing::Clocked].repeat(2)) {
        let text = random_response_spec(&mut Dice::seeded(seed), timing);
        let input = if timing == Timing::Clocked {
            "ticked"
        } else {
            "timed"
        };
        add(&mut random, format!("response_{seed}"), &text, input)?;
        if seed < 3 {
            add(&mut random_spans, format!("awaited_{seed}"), &text, input)?;
        }
    }

    for (kind, name, list) in [
        ("subjects", "cases", cases),
        ("subjects", "single_cases", single_cases),
        ("subjects", "random", random),
        ("span_subjects", "span_cases", span_cases),
        ("span_subjects", "random_spans", random_spans),
    ] {
        fs::write(
            out.join(format!("{name}.list")),
            format!("{kind}! {{ {name}:\n{list}}}"),
        )?;
    }
    fs::write(out.join("expressions.list"), expressions(&corpus)?)?;
    Ok(mstlo_codegen::compile(&specs)?)
}

/// The cases as the properties of a few specs, which keeps the build short. Each spec comes with
/// the way to feed it.
fn merged(cases: &[corpus::Case], is_embedded: bool) -> Vec<(String, &'static str)> {
    let mut specs = BTreeMap::new();
    for (index, case) in cases.iter().enumerate() {
        let on_the_dot = |period| {
            (0..)
                .zip(&case.times)
                .all(|(k, t)| t.as_nanos() == k * period)
        };
        let input = match case.period {
            None => "timed",
            Some(period) if !is_embedded && on_the_dot(period) => "ticked",
            Some(_) => "stamped",
        };
        // A spec of one property takes other paths through the drivers.
        let alone = (!is_embedded && index % ALONE_ONE_IN == 0).then_some(index);
        let has_mean = case.formula.contains("moving_mean");
        let text = specs
            .entry((case.period, input, has_mean, alone, &case.declarations))
            .or_insert_with(|| {
                let period = case.period.map(|period| format!("period {period}ns;\n"));
                match (is_embedded, period) {
                    (true, Some(period)) => format!("number f32;\n{period}realtime;\n"),
                    (true, None) => "number f32;\n".into(),
                    (false, period) => period.unwrap_or_default() + &case.declarations,
                }
            });
        text.push_str(&case.property(&case.id));
    }
    specs.into_iter().map(|(key, text)| (text, key.1)).collect()
}

/// A timed spec with so many connected windows, ahead and behind, that they are stepped from an agenda.
fn connected(header: &str) -> String {
    let property = |index: usize| {
        let (own, next) = (250 + 130 * index, 250 + 130 * (index + 1));
        let formula = match index % 4 {
            0 => format!("G[0, {own}ms] seen"),
            1 => format!("H[0, {own}ms] seen || O[0, {next}ms] seen"),
            2 => format!("y > 0 U[0, {own}ms] O[0, {own}ms] seen"),
            _ => format!("y < 1 S[250ms, {next}ms] !seen"),
        };
        format!("property p{index} = {formula};\n")
    };
    let properties: String = (0..28).map(property).collect();
    format!("{header}\nlet seen = O[0, 300ms] x > 0;\nproperty always = G (seen);\n{properties}")
}

/// An array of timed specs, each with the code that a `stl!` expression would carry for it.
fn expressions(corpus: &[corpus::Case]) -> Result<String, Box<dyn Error>> {
    let shape = SpecShape {
        timing: Some(Timing::Timed),
        single_precision: false,
        ..SpecShape::default()
    };
    let random = (0..20).map(|seed| random_spec_from(&mut Dice::seeded(seed), shape));
    let responses = (0..8).map(|seed| random_response_spec(&mut Dice::seeded(seed), Timing::Timed));
    let timed = corpus.iter().filter(|case| case.period.is_none());
    let mut list = String::from("[");
    for text in timed
        .map(corpus::Case::spec_text)
        .chain(random)
        .chain(responses)
    {
        let code = mstlo_codegen::emit::expression_code(&lower(&text), &"::mstlo".parse()?)?;
        writeln!(list, "({text:?}, {code}),")?;
    }
    Ok(list + "]")
}
