//! The HTML report.

use std::env;
use std::process::Command;

use serde_json::{Value, json};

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
    assert!(page.len() < 100_000);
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

/// Appended to a report, this writes what the browser made of it into the page.
const PROBE: &str = r#"<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const first = document.querySelector("section .overview svg");
const lane = first.getBoundingClientRect();
const shade = first.querySelector(".false").getBoundingClientRect();
const percent = (x) => Math.round(100 * (x - lane.left) / lane.width);
document.body.textContent = "PROBE" + JSON.stringify({
  headings: all("h2").map((heading) => heading.textContent),
  injected: all("img, u").length + all("script").length - 1,
  loaded: performance.getEntriesByType("resource").length,
  blankLines: all(".line").filter((line) => line.getBoundingClientRect().width < lane.width / 2).length,
  overflows: document.documentElement.scrollWidth > innerWidth,
  shade: [percent(shade.left), percent(shade.right)],
}) + "PROBE";
</script>"#;

fn in_chromium(folder: Folder, page: &str) -> Value {
    let folder = folder.with("probed.html", format!("{page}{PROBE}"));
    let mut command = Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    command.args([
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    command.args(["--window-size=1000,800", "--dump-dom"]);
    command.arg(format!(
        "--user-data-dir={}",
        folder.path("profile").display()
    ));
    // Chromium does not start as root with its sandbox on.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path("probed.html").metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let output = command.arg(folder.path("probed.html")).output();
    let output = output.expect("put chromium on PATH, or its path in CHROMIUM");
    let dom = String::from_utf8(output.stdout).unwrap();
    let probe = dom.split("PROBE").nth(1);
    let probe = probe.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    serde_json::from_str(&probe.replace("&lt;", "<").replace("&gt;", ">")).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_draws_it_and_names_stay_text() {
    let folder = Folder::new();
    let spec = folder
        .read("oven.stl")
        .replace("property safe", "/// <u>\nproperty \"<img src=a>\"");
    let spec = spec.replace("heater", "\"</svg><u>\"");
    let log = folder.read("bake.csv").replace("heater", "</svg><u>");
    let folder = folder.with("oven.stl", spec).with("bake.csv", log);
    let page = report(&folder, &["oven.stl", "bake.csv"]);
    let expected = json!({
        "headings": ["FAIL recovers", "PASS <img src=a>", "PASS interlock"],
        "injected": 0,
        "loaded": 0,
        "blankLines": 0,
        "overflows": false,
        // 1114 s to 1190 s, of 1798 s.
        "shade": [62, 66],
    });
    assert_eq!(in_chromium(folder, &page), expected);
}
