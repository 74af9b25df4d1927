//! The report in a real browser.

use serde_json::{Value, json};

use super::chromium::Browser;
use super::{campaign, report};
use crate::harness::Folder;

const WIDE: [u32; 2] = [1000, 800];
const PHONE: [u32; 2] = [390, 800];
const FITS: &str = "document.documentElement.scrollWidth <= innerWidth";

fn open(folder: Folder, args: &[&str], size: [u32; 2], runs_scripts: bool) -> Browser {
    report(&folder, args);
    Browser::open(folder, "report.html", size, runs_scripts)
}

/// What the first plot says that it shows, but for the time of its cursor.
fn view(browser: &mut Browser) -> Value {
    browser.value("one('.status').textContent.replace(/ · values at [^ ]* s/, '')")
}

#[test]
#[ignore = "needs Chromium"]
fn with_scripts_off_it_is_drawn_and_names_stay_text() {
    let folder = Folder::new();
    let spec =
        (folder.read("oven.stl")).replace("property safe", "/// <u>\nproperty \"<img src=a>\"");
    let spec = spec.replace("heater", "\"</svg><u>\"");
    let log = folder.read("bake.csv").replace("heater", "</svg><u>");
    let folder = folder.with("oven.stl", spec).with("bake.csv", log);
    let browser = &mut open(folder, &["oven.stl", "bake.csv"], WIDE, false);
    let headings = browser.value("all('h2').map((it) => it.textContent)");
    assert_eq!(
        headings,
        json!(["FAIL recovers", "PASS <img src=a>", "PASS interlock"])
    );
    assert_eq!(browser.value("all('img, u, .explorer').length"), 0);
    assert_eq!(
        browser.value("performance.getEntriesByType('resource').length"),
        0
    );
    assert_eq!(browser.value(FITS), true);
    let narrowest = "Math.min(...all('.line').map((it) => it.getBoundingClientRect().width))";
    assert!(browser.value(narrowest).as_f64().unwrap() > 400.0);
    let shade = browser.value(
        "((lane, shade) => [shade.left, shade.right].map((x) => Math.round(100 * (x - lane.left) / lane.width)))\
         (one('.overview svg').getBoundingClientRect(), one('.overview .false').getBoundingClientRect())",
    );
    // 1114 s to 1190 s, of 1798 s.
    assert_eq!(shade, json!([62, 66]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_campaign_is_explored_by_keyboard_and_by_pointer() {
    let browser = &mut open(campaign(), &["s.stl", "runs"], WIDE, true);
    // The digest's link, the first cell of the matrix, and then along its row to the violation.
    let keys = ["Tab", "Tab"].into_iter().chain(["ArrowRight"; 7]);
    keys.chain(["Enter"]).for_each(|key| browser.press(key));
    assert_eq!(browser.value("location.hash"), "#log7-property0");
    let (first, second) = (
        "violation 1 of 2 listed · trigger 1 of 2 listed",
        "violation 2 of 2 listed · trigger 2 of 2 listed",
    );
    assert_eq!(view(browser), format!("35 s to 68 s · {first}"));
    for (key, expected) in [
        ("n", format!("135 s to 168 s · {second}")),
        ("+", format!("142.5 s to 159 s · {second}")),
        ("ArrowLeft", format!("139.2 s to 155.7 s · {second}")),
        ("T", format!("35 s to 67 s · {first}")),
        ("0", format!("0 s to 199 s · {first}")),
    ] {
        browser.press(key);
        assert_eq!(view(browser), expected, "{key}");
    }
    let readouts = "[...one('.explorer').querySelectorAll('.readout')].map((it) => it.textContent)";
    browser.press(".");
    assert_eq!(
        browser.value(readouts),
        json!(["0", "0", "true", "false", "true, 1", "false, -1"])
    );

    let answer = browser.point("canvas", 53.5 / 199.0);
    browser.hover(answer);
    assert_eq!(
        browser.value(readouts),
        json!(["0", "2", "true", "false", "true, 1", "true, 1"])
    );
    let span = |browser: &mut Browser| {
        let ends =
            browser.value("one('.status').textContent.match(/[0-9.]+/g).slice(0, 2).map(Number)");
        serde_json::from_value::<[f64; 2]>(ends)
            .unwrap()
            .map(|it| (it / 5.0).round() * 5.0)
    };
    let [middle, right] = [0.5, 0.9].map(|along| browser.point("canvas", along));
    browser.wheel(middle, -200);
    assert_eq!(span(browser), [50.0, 150.0]);
    browser.drag(middle, right);
    assert_eq!(span(browser), [10.0, 110.0]);

    let picture = "all('canvas')[1].toDataURL()";
    let alone = browser.value(picture);
    browser.click(".controls button:last-child");
    assert!(
        view(browser)
            .as_str()
            .unwrap()
            .ends_with("9 other runs, aligned at trigger 1")
    );
    assert!(browser.value(picture) != alone);

    browser.click(".matrix a:not([href])");
    assert_eq!(
        browser.value("one('.command:not(:empty)').textContent.split('\\n')[1]"),
        r"mstlo check s.stl 'runs/<u>'\''10' --only='</script><u>' --report one.html"
    );
    assert_eq!(browser.value("all('u').length"), 0);
}

#[test]
#[ignore = "needs Chromium"]
fn on_a_phone_a_spike_of_one_row_shows_at_every_zoom() {
    let value = |time| if time == 12_345 { 900 } else { time % 7 };
    let rows = String::from_iter((0..20_000).map(|time| format!("{time},{}\n", value(time))));
    let folder = Folder::new().with("log", format!("time,x\n{rows}"));
    let browser = &mut open(folder, &["-e", "x < 100", "log"], PHONE, true);
    // The signal's blue, high in its lane.
    let has_spike = "((pen) => (pen.drawImage(one('canvas'), 0, 0), pen.getImageData(0, 12, 400, 1)))\
        (new OffscreenCanvas(400, 60).getContext('2d')).data\
        .some((blue, at, all) => at % 4 == 2 && blue > all[at - 2] + 20 && all[at + 1] > 100)";
    for zoom in 0..11 {
        assert_eq!(browser.value(has_spike), true, "{zoom}: {}", view(browser));
        browser.click(".controls button:nth-child(2)");
    }
    assert!(
        view(browser)
            .as_str()
            .unwrap()
            .starts_with("0 s to 19999 s")
    );
    assert_eq!(browser.value(FITS), true);
}

#[test]
#[ignore = "needs Chromium"]
#[should_panic = "consoleAPICalled"]
fn an_error_on_the_console_fails_a_test() {
    let folder = Folder::new().with("page.html", "<script>console.error('oh')</script>");
    Browser::open(folder, "page.html", PHONE, true);
}
