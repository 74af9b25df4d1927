//! The HTML report.

mod browser;
mod chromium;

use serde_json::Value;

use crate::harness::Folder;

fn report(folder: &Folder, args: &[&str]) -> String {
    let output = folder.mstlo(&[&["check", "--report", "report.html"], args].concat());
    assert!(output.code != 2, "{output:?}");
    folder.read("report.html")
}

/// The text between each `start` and the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start)
        .skip(1)
        .map(|rest| rest.split(end).next().unwrap())
        .collect()
}

/// The values in the first close-up, of the signals and then the subformulas.
pub fn close_up_values(page: &str) -> Vec<&str> {
    let section = between(page, "<section", "</section>")[0];
    let values = between(section, r#"<span class="value "#, "</span>").into_iter();
    values
        .map(|value| value.split_once('>').unwrap().1)
        .collect()
}

#[test]
fn no_dip_is_lost_among_many_rows() {
    let dips = [7_001, 33_333, 59_999];
    let value = |t: i32| if dips.contains(&t) { -50 } else { 10 + t % 7 };
    let rows = String::from_iter((0..60_000).map(|t| format!("{t},{}\n", value(t))));
    let folder = Folder::new().with("log", format!("time,x\n{rows}"));
    let page = report(&folder, &["-e", "x > 0", "log"]);
    assert!(page.len() < 300_000);
    let overview = between(&page, "chart overview", "chart close-up")[0];
    let lines = between(overview, r#"class="line" d=""#, "\"");
    let shades = between(overview, r#"<path class="false" d=""#, "\"");
    assert_eq!((lines.len(), shades.len()), (2, 2));
    for (line, shade) in lines.into_iter().zip(shades) {
        // 188 is the foot of a lane.
        assert_eq!(
            (line.matches("V188").count(), shade.matches('M').count()),
            (3, 3)
        );
    }
}

#[test]
fn the_close_up_agrees_with_the_whole_log() {
    let value = |t| match t {
        0 => 7,
        500 => 3,
        _ => 0,
    };
    let rows = String::from_iter((0..600).map(|t| format!("{t},{}\n", value(t))));
    let folder = Folder::new().with("log", format!("time,x\n{rows}"));
    let page = report(&folder, &["-e", "x == 3 -> H (x < 5)", "log"]);
    assert_eq!(
        close_up_values(&page),
        ["3", "false, 0", "true, 0", "false, -2", "true, 2"]
    );
    let page = report(
        &folder,
        &["-e", "G (x > 1 -> F (x > 5))", "log", "--end", "truncate"],
    );
    assert!(page.contains("with the values at 500 s"));
}

#[test]
fn of_many_subformulas_the_false_one_is_shown() {
    let parts =
        Vec::from_iter((0..40).map(|n| format!("x < {}", if n == 29 { 0 } else { 10 + n })));
    let folder = Folder::new().with("log", "time,x\n0,1\n");
    let page = report(&folder, &["-e", &parts.join(" && "), "log"]);
    assert!(page.contains(r#"x &lt; 0 <span class="value violated">false, -1"#));
}

/// The data of each plot.
fn plots(page: &str) -> Vec<Value> {
    let texts = between(page, r#"<script type="application/json">"#, "</script>");
    Vec::from_iter(texts.iter().map(|text| serde_json::from_str(text).unwrap()))
}

#[test]
fn a_plot_keeps_every_spike_and_the_rows_around_a_violation() {
    let value = |t: usize| match t {
        12_345 => 900.0,
        40_000 => -50.0,
        _ => (10 + t % 7) as f64,
    };
    let rows = String::from_iter((0..60_000).map(|t| format!("{t},{}\n", value(t))));
    let folder = Folder::new().with("log", format!("time,x\n{rows}"));
    let lane = &plots(&report(&folder, &["-e", "x > 0", "log"]))[0]["lanes"][0];
    let times = lane["times"].as_array().unwrap().iter();
    let times = Vec::from_iter(
        times
            .map(|time| time.as_u64().unwrap() as usize)
            .chain([60_000]),
    );
    assert!(times.len() < 5000);
    for (step, found) in times.windows(2).zip(lane["values"].as_array().unwrap()) {
        let values = || (step[0]..step[1]).map(value);
        let range = [values().fold(1e9, f64::min), values().fold(-1e9, f64::max)];
        let ends = [0, 1].map(|end| found.as_f64().or(found[end].as_f64()).unwrap());
        assert_eq!(ends, range, "{step:?}");
    }
    assert!((39_900..40_100).all(|time| times.binary_search(&time).is_ok()));
}

#[test]
fn the_element_that_decides_is_named() {
    let cells =
        |odd: usize, value| String::from_iter((0..20).map(|i| if i == odd { value } else { ",4" }));
    let header = String::from_iter((0..20).map(|i| format!(",cell.{i}")));
    let log = format!(
        "time{header}\n0{}\n1{}\n2{}\n9{}\n",
        cells(3, ",3.5"),
        cells(17, ",1"),
        cells(15, ",7"),
        cells(0, ",4")
    );
    let folder = Folder::new().with("log", log);
    for (formula, said) in [
        (
            "min(cell) > 3",
            "min</code> is decided by <b>cell[17]</b> at 1 s, with the value 1",
        ),
        (
            "G[0, 5] max(cell) < 5",
            "max</code> is decided by <b>cell[15]</b> at 2 s",
        ),
        (
            "all(i in 0..19: cell[i + 1] - cell[i] > -2.5)",
            "all</code> is decided by <b>cell[16], cell[17]</b>",
        ),
        (
            "moving_min(min(cell), 20) > 3 || elapsed() < 9",
            "min</code> is decided by <b>cell[17]</b> at 1 s, with the value 1",
        ),
        (
            "ago(max(cell), 7) < 5",
            "max</code> is decided by <b>cell[15]</b> at 2 s",
        ),
        (
            "integral(max(cell), inf) < 50",
            "max</code> is decided by <b>cell[15]</b> at 2 s, with the value 7",
        ),
        (
            "count(any(i in 0..20: cell[i] < 2), 20) < 1 || elapsed() < 9",
            "any</code> is decided by <b>cell[17]</b> at 1 s, with the margin 1",
        ),
        (
            "!any(i in 0..20: cell[i] > 5)",
            "any</code> is decided by <b>cell[15]</b> at 2 s",
        ),
    ] {
        let spec = format!("signal cell[20]; property p = {formula};");
        std::fs::write(folder.path("s.stl"), spec).unwrap();
        let page = report(&folder, &["s.stl", "log"]);
        assert!(
            page.contains(said),
            "{formula}: {:?}",
            between(&page, "<p><code>", "</p>")
        );
        let first = plots(&page)[0]["lanes"][0]["label"].to_string();
        assert!(
            said.contains(&first.replace("\"cell.", "[").replace('"', "]")),
            "{first}"
        );
    }
}

#[test]
fn an_idle_trigger_is_not_red_and_the_close_up_is_of_the_least_headroom() {
    let folder = Folder::new().with(
        "log",
        "time,gear,v\n0,1,150\n1,2,101\n2,2,130\n3,1,0\n4,1,0\n",
    );
    let page = report(&folder, &["-e", "G (gear == 2 -> v < 100)", "log"]);
    assert!(page.contains("with the values at 2 s"));
    let close_up = between(&page, "chart close-up", "<script")[0];
    let lanes = between(close_up, "lane formula", "</svg>").into_iter();
    let is_red = Vec::from_iter(lanes.map(|lane| lane.contains(r#"class="false""#)));
    assert_eq!(is_red, [true, false, true]);
}

/// Runs of which one has two late answers. There are more results than a page draws.
fn campaign() -> Folder {
    let spec =
        r#"property "</script><u>" = p -> F[0, 2] x > 1; property low for i in 0..30 = x < 5 + i;"#;
    (0..11).fold(Folder::new().with("s.stl", spec), |folder, run| {
        let delay = if run == 7 { 3 } else { 1 };
        let row = |t| {
            format!(
                "{t},{},{}\n",
                u8::from(t % 100 == 50),
                2 * u8::from(t % 100 == 50 + delay)
            )
        };
        let rows = String::from_iter((0..200).map(row));
        folder.with(&format!("runs/<u>'{run:02}"), format!("time,p,x\n{rows}"))
    })
}

#[test]
fn a_campaign_opens_on_a_matrix_that_leads_to_plots_or_commands() {
    let page = report(
        &campaign(),
        &["s.stl", "runs", "--format=csv", "--at", "every"],
    );
    let cells = between(
        between(&page, "class=\"matrix", "class=\"note")[0],
        "<a class=",
        "</a>",
    );
    let links = cells.iter().filter(|cell| cell.contains("href")).count();
    assert_eq!((cells.len(), links), (11 * 31, 300));
    assert!(cells[7].starts_with("\"fail") && cells[7].ends_with("#log7-property0\">×"));
    assert!(between(&page, "<section", ">")[0].contains("log7-property0"));
    assert!(page.contains("mstlo check s.stl --at every LOG --only=PROPERTY --report one.html"));
    assert!(page.contains("22 values · deadline 2 s, dashed · 2 late"));
    assert!(!page.contains("<u>"));
}

#[test]
fn a_near_miss_is_named_in_the_text_and_above_the_matrix() {
    let spec = "property cool = x < 10; property far = x < 99; property idle = x > 50 -> x < 0;";
    let folder = (0..5).fold(Folder::new().with("s.stl", spec), |folder, run| {
        let x = if run == 3 { 9.5 } else { 2.0 };
        folder.with(&format!("runs/{run}"), format!("time,x\n0,{x}\n"))
    });
    let text = folder.line("check s.stl runs --report page.html").out;
    assert!(
        text.contains("0.5 in runs/3, a near miss (usually 8)\n")
            && text.contains("89.5 in runs/3\n"),
        "{text}"
    );
    let page = folder.read("page.html");
    let digest = between(&page, r#"class="digest">"#, "</p>").into_iter();
    let words = Vec::from_iter(digest.map(|line| between(line, "\">", "<").join(" ")));
    assert_eq!(words, ["NOT TESTED idle", "NEAR MISS cool"]);
}
