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

/// Appended to a report, this writes what the browser made of it into the page.
const PROBE: &str = r#"<script>
const all = (selector) => [...document.querySelectorAll(selector)];
document.querySelector("section").classList.remove("explored");
const first = document.querySelector("section .overview svg");
const lane = first.getBoundingClientRect();
const shade = first.querySelector(".false").getBoundingClientRect();
const percent = (x) => Math.round(100 * (x - lane.left) / lane.width);
document.body.textContent = "PROBE" + JSON.stringify({
  headings: all("h2").map((heading) => heading.textContent),
  injected: all("img, u").length,
  errors,
  loaded: performance.getEntriesByType("resource").length,
  blankLines: all("section:not(.explored) .line").filter((line) => line.getBoundingClientRect().width < lane.width / 2).length,
  overflows: document.documentElement.scrollWidth > innerWidth,
  shade: [percent(shade.left), percent(shade.right)],
}) + "PROBE";
</script>"#;

/// Put before a page's own script, this gathers its errors.
const ERRORS: &str = r#"<script>
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
console.error = (message) => errors.push(message);
</script>"#;

/// Uses the first plot of [`campaign`] and a cell of its matrix, and notes what each step shows.
const EXPLORE: &str = r#"<script>
const plot = document.querySelector(".explorer");
const [canvas, seen] = [plot.querySelector("canvas"), []];
const note = () => seen.push(plot.querySelector(".status").textContent);
const press = (key) => note(plot.dispatchEvent(new KeyboardEvent("keydown", { key })));
const point = (Kind, type, along, more) => {
  const { left, width } = canvas.getBoundingClientRect();
  canvas.dispatchEvent(new Kind(type, { clientX: left + along * width, ...more }));
};
note();
[..."n+T0"].forEach(press);
point(PointerEvent, "pointermove", 53.5 / 199);
const readouts = [...plot.querySelectorAll(".readout")].map((it) => it.textContent);
note(point(WheelEvent, "wheel", 0, { deltaY: -200, ctrlKey: true }));
press("ArrowRight");
point(PointerEvent, "pointerdown", 0.5);
note(point(PointerEvent, "pointermove", 1, { buttons: 1 }));
const picture = () => plot.querySelectorAll("canvas")[1].toDataURL();
const alone = picture();
note([...plot.querySelectorAll("button")].pop().click());
const isOverlaid = picture() !== alone;
const cell = document.querySelector(".matrix a:not([href])");
cell.click();
const command = document.querySelector(".command:not(:empty)").textContent.split("\n")[1];
const injected = document.querySelectorAll("u").length;
const views = seen.map((text) => text.replace(/ · values at [^ ]* s/, ""));
document.body.textContent = "PROBE" + JSON.stringify({ views, readouts, isOverlaid, command, injected, errors }) + "PROBE";
</script>"#;

fn in_chromium(folder: Folder, page: &str, probe: &str) -> Value {
    let page = page.replacen("<style>", &format!("{ERRORS}<style>"), 1);
    let folder = folder.with("probed.html", page + probe);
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
        "errors": [],
        "loaded": 0,
        "blankLines": 0,
        "overflows": false,
        // 1114 s to 1190 s, of 1798 s.
        "shade": [62, 66],
    });
    assert_eq!(in_chromium(folder, &page, PROBE), expected);
}

#[test]
#[ignore = "needs Chromium"]
fn a_plot_is_explored_by_pointer_and_by_keyboard() {
    let folder = campaign();
    let page = report(&folder, &["s.stl", "runs"]);
    let expected = json!({
        "views": [
            "35 s to 68 s · violation 1 of 2 listed · trigger 1 of 2 listed",
            "135 s to 168 s · violation 2 of 2 listed · trigger 2 of 2 listed",
            "142.5 s to 159 s · violation 2 of 2 listed · trigger 2 of 2 listed",
            "35 s to 67 s · violation 1 of 2 listed · trigger 1 of 2 listed",
            "0 s to 199 s · violation 1 of 2 listed · trigger 1 of 2 listed",
            "0 s to 99.5 s",
            "19.9 s to 119.4 s",
            "0 s to 99.5 s",
            "0 s to 99.5 s · other runs, each from its first trigger: 9",
        ],
        "readouts": ["0", "2", "true, inf", "false, -inf", "true, 1", "true, 1"],
        "isOverlaid": true,
        "command": r"mstlo check s.stl 'runs/<u>'\''10' --only='</script><u>' --report one.html",
        "injected": 0,
        "errors": [],
    });
    assert_eq!(in_chromium(folder, &page, EXPLORE), expected);
}
