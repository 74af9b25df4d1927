//! `mstlo watch` on files and pipes. What a watch makes of messages is tested in `mstlo-watch`.

#[cfg(all(unix, feature = "mqtt"))]
mod broker;

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::Value;

use crate::harness::{Folder, Output};

fn id(line: &str) -> String {
    let event: Value = serde_json::from_str(line).unwrap();
    event["id"].as_str().unwrap().into()
}

fn ids(output: &Output) -> Vec<String> {
    output.out.lines().map(id).collect()
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn folder() -> Folder {
    Folder::new().with("s.stl", "property low = x < 5;")
}

fn append(folder: &Folder, name: &str, text: &str) {
    let file = File::options().append(true).open(folder.path(name));
    file.unwrap().write_all(text.as_bytes()).unwrap();
}

fn lines(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    let mut all = BufReader::new(stream).lines().map_while(Result::ok);
    thread::spawn(move || all.try_for_each(|line| sender.send(line)));
    lines
}

/// A watch that is running. Dropping it kills it.
struct Running {
    child: Child,
    out: Receiver<String>,
    err: Receiver<String>,
}

const PATIENCE: Duration = Duration::from_secs(60);

impl Running {
    fn new(folder: &Folder, line: &str) -> Self {
        Self::of(folder.spawn(&words(line)))
    }

    fn of(mut child: Child) -> Self {
        let (out, err) = (
            lines(child.stdout.take().unwrap()),
            lines(child.stderr.take().unwrap()),
        );
        Self { child, out, err }
    }

    fn write(&mut self, text: &str) {
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(text.as_bytes())
            .unwrap();
    }

    /// The `id` of the next event.
    #[track_caller]
    fn next(&self) -> String {
        let line = self.out.recv_timeout(PATIENCE);
        id(&line.unwrap_or_else(|_| panic!("no event: {:?}", Vec::from_iter(self.err.try_iter()))))
    }

    #[track_caller]
    fn expect(&self, id: &str) {
        assert_eq!(self.next(), id);
    }

    #[track_caller]
    fn await_remark(&self, part: &str) {
        while !self.err.recv_timeout(PATIENCE).unwrap().contains(part) {}
    }
}

#[cfg(unix)]
fn signal(child: &Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[test]
fn a_file_gives_each_key_its_alarms_in_any_layout() {
    for log in [
        "Time [ms];id;X [V]\n0;a;1\n0;b;1\n2000;a;2\n1000;a;9,5\n3000;b;1\n",
        "time,id,signal,value\n0,a,x,1\n0,b,x,1\n2,a,x,2\n1,a,x,9.5\n3,b,other,idle\n",
        r#"{"time":0,"id":"a"}
           {"time":0,"id":"b","x":1}
           {"time":2,"id":"a","x":2}
           {"time":1,"id":"a","x":9.5}"#,
    ] {
        let output = folder()
            .with("log", log)
            .mstlo(&words("watch s.stl log --by id --lateness 2s"));
        assert_eq!(
            (output.code, ids(&output)),
            (1, vec!["a/low/raised/1".into(), "a/low/cleared/1".into()]),
            "{output:?}"
        );
        assert!(output.out.contains(r#""values":{"x":9.5}"#), "{output:?}");
    }
}

#[test]
fn a_bad_message_is_skipped_with_its_place_and_the_rest_count() {
    let long = "9".repeat(17 << 20);
    for (log, reason) in [
        (
            "time,x,y\n0,1,1\n1,1\n2,9,1\n",
            "line 3: the row has 2 cells",
        ),
        (
            "time,x,y\n0,1,1\nrebooting\n2,9,1\n",
            "line 3: the row has 1 cell",
        ),
        ("time,x,y\n0,1,1\n1,\"1,1\n2,9,1\n", "line 3: a quote"),
        ("time,x,y\n0?,1,1\n2,9,1\n", "`0?` is not a time"),
        ("time,x,y\n2,9,NaN\n", "line 2, column 3 (`y`): `NaN`"),
        (
            "{\"time\":0,\"x\":1}\n{\"time\":1,\n{\"time\":2,\"x\":9}\n",
            "line 2",
        ),
        ("{\"x\":1}\n{\"time\":2,\"x\":9}\n", "it has no time"),
        (
            &format!("time,x,y\n0,1,1\n{long}\n2,9,1\n"),
            "line 3: the line is longer",
        ),
    ] {
        let folder = Folder::new().with("s.stl", "property low = x < 5; property any = y < 5;");
        let output = folder.with("log", log).mstlo(&words("watch s.stl log"));
        let skipped = Vec::from_iter(
            output
                .out
                .lines()
                .filter(|it| it.contains(r#""kind":"skipped""#)),
        );
        assert!(
            skipped.len() == 1 && skipped[0].contains(reason),
            "{reason}: {output:?}"
        );
        assert!(
            output.code == 1 && output.out.contains("low/raised/2"),
            "{reason}: {output:?}"
        );
    }
}

#[test]
fn the_status_tells_a_property_that_was_never_judged() {
    let watch = |log: &str, options: &str| {
        folder().pipe(&words(&format!("watch s.stl - {options}")), log.as_bytes())
    };
    assert_eq!(watch("time,x\n0,1\n", "").code, 0);
    let misspelt = watch("time,ex\n0,1\n", "");
    misspelt.assert_says(&["`low` has not been judged", "`x`"]);
    assert_eq!(misspelt.code, 3);
    assert_eq!(watch("x\n9\n", "--time arrival").code, 1);
    let joined_late = watch("e\":0,\"x\":1}\n{\"time\":1,\"x\":9}\n", "");
    joined_late.assert_says(&["line 1"]);
    assert_eq!(joined_late.code, 1);
    watch("x\n9\n", "").assert_error(&["no time column"]);
    watch("time,x\n0,1\n", "--sort").assert_error(&["--lateness"]);
    watch("time,x\n0,1\n", "--follow").assert_error(&["needs a file"]);
}

#[test]
fn the_wall_clock_raises_a_missed_deadline_on_a_silent_pipe() {
    let folder = Folder::new().with("s.stl", "property answered = req -> F[0, 100ms] ack;");
    let mut running = Running::new(&folder, "watch s.stl - --by id --wall-clock");
    running.write("time,id,req,ack\n7,a,1,0\n");
    running.expect("a/answered/raised/7");
}

#[test]
fn a_followed_file_may_grow_be_renamed_and_be_emptied() {
    let folder = folder().with("log", "time,id,x\n0,a,9\n1,a,1");
    let running = Running::new(&folder, "watch s.stl log --by id --follow");
    running.expect("a/low/raised/0");
    append(&folder, "log", "0\n2,a,1\n");
    running.expect("a/low/cleared/0");
    fs::rename(folder.path("log"), folder.path("log.1")).unwrap();
    append(&folder, "log.1", "3,b,9\n");
    fs::write(folder.path("log"), "x,id,time\n9,c,4\n").unwrap();
    running.expect("b/low/raised/3");
    running.expect("c/low/raised/4");
    fs::write(folder.path("log"), "time,id,x\n5,d,9\n6,d,9\n7,d,9\n").unwrap();
    running.expect("d/low/raised/5");
}

#[cfg(unix)]
#[test]
fn a_hangup_reads_the_spec_again_and_a_mistake_leaves_the_old() {
    let folder = folder();
    let mut running = Running::new(&folder, "watch s.stl - --by id");
    running.write("time,id,x,y\n0,a,9,9\n");
    running.expect("a/low/raised/0");
    fs::write(folder.path("s.stl"), "property low = x <;").unwrap();
    signal(&running.child, "HUP");
    running.await_remark("the old spec goes on");
    fs::write(
        folder.path("s.stl"),
        "property low = x < 5; property new = y < 5;",
    )
    .unwrap();
    signal(&running.child, "HUP");
    running.await_remark("read again");
    running.write("1,a,9,9\n");
    running.expect("a/new/raised/1");
    signal(&running.child, "TERM");
    assert_eq!(running.child.wait().unwrap().code(), Some(0));
}

const DEADLINE: &str = "property answered = req -> F[0, 2] ack;";

#[test]
fn a_state_goes_on_from_its_place_in_a_log_that_grew_or_was_rotated() {
    let folder = Folder::new()
        .with("s.stl", DEADLINE)
        .with("log", "time,id,req,ack\n0,a,1,0\n0,b,1,0\n1,b,0,1\n3,a,");
    let watch = |more: &str| {
        let output = folder.mstlo(&words(&format!(
            "watch s.stl log --by id --state db {more}"
        )));
        (output.code, ids(&output).join(" "))
    };
    assert_eq!(watch(""), (0, "".into()));
    append(&folder, "log", "0,0\n");
    assert_eq!(watch(""), (1, "a/answered/raised/0".into()));
    assert_eq!(watch(""), (0, "".into()));
    append(&folder, "log", "4,c,1,0\n");
    fs::rename(folder.path("log"), folder.path("log.1")).unwrap();
    fs::write(folder.path("log"), "").unwrap();
    assert_eq!(watch(""), (0, "".into()));
    append(&folder, "log", "time,id,req,ack\n7,c,1,0\n");
    let rest = "c/answered/raised/4 a/answered/cleared/0 c/answered/unresolved/4";
    assert_eq!(watch("--finish"), (1, rest.into()));
}

#[test]
fn a_state_that_is_in_use_or_is_none_is_refused() {
    let folder = folder().with("log", "time,x\n0,9\n");
    let running = Running::new(&folder, "watch s.stl log --state db --follow");
    assert!(running.next().ends_with("low/raised/0"));
    let watch = |state: &str| folder.mstlo(&["watch", "s.stl", "log", "--state", state]);
    watch("db").assert_error(&["another process"]);
    watch("s.stl").assert_error(&["cannot open the state in s.stl"]);
    assert_eq!(folder.read("s.stl"), "property low = x < 5;");
}

#[test]
fn a_state_keeps_totals_and_deadlines_that_have_no_bound() {
    let spec = "property budget = integral(x, inf) < 5; property reset = x > 0 -> y < 1 W x < 0;";
    let folder = Folder::new()
        .with("s.stl", spec)
        .with("log", "time,x,y\n0,1,0\n3,0,0\n");
    let watch = || ids(&folder.mstlo(&words("watch s.stl log --state db")));
    assert_eq!(watch(), [""; 0]);
    append(&folder, "log", "50,2,0\n52,0,1\n");
    assert_eq!(watch()[..2], ["/budget/raised/51", "/reset/raised/0"]);
}

/// The file is the state after the first 40 rows of the log.
#[test]
fn a_state_of_the_first_format_goes_on_as_an_unbroken_watch_does() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/compat/saved");
    let folder = Folder::new();
    for name in ["watch-1.stl", "watch-1.csv", "watch-1.sqlite"] {
        fs::copy(format!("{stored}/{name}"), folder.path(name)).unwrap();
    }
    let line = "watch watch-1.stl watch-1.csv --by key --lateness 2";
    let unbroken = folder.mstlo(&words(line));
    let resumed = folder.mstlo(&words(&format!("{line} --state watch-1.sqlite --finish")));
    let counts = [&resumed, &unbroken].map(|it| it.out.lines().count());
    assert!(20 < counts[0] && counts[0] + 20 < counts[1], "{resumed:?}");
    assert!(unbroken.out.ends_with(&resumed.out), "{resumed:?}");
}

#[test]
fn a_key_stays_text_in_events_and_in_the_state() {
    let key = "a'); DROP TABLE keys; --\"\\\n\0</script>";
    let message = |time, x| format!("{}\n", serde_json::json!({"time": time, "id": key, "x": x}));
    let folder = folder().with("log", message(0, 9));
    let watch = || {
        let output = folder.mstlo(&words("watch s.stl log --by id --state db"));
        let event: Value = serde_json::from_str(&output.out).unwrap();
        assert_eq!(event["key"], key);
        event["kind"].clone()
    };
    assert_eq!(watch(), "raised");
    append(&folder, "log", &message(1, 1));
    assert_eq!(watch(), "cleared");
}

#[cfg(unix)]
#[test]
fn a_full_disk_stops_it_with_a_state_that_opens() {
    let rows = String::from_iter((0..3000).map(|key| format!("0,{key},1\n")));
    let folder = folder().with("log", format!("time,id,x\n{rows}1,0,9\n"));
    let line = "watch s.stl log --by id --state db";
    let limited = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {line}");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &limited, crate::harness::MSTLO])
        .current_dir(folder.path(""));
    let full = shell.output().unwrap();
    assert_eq!(full.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&full.stderr).contains("cannot write the state to db"));
    assert_eq!(ids(&folder.mstlo(&words(line))), ["0/low/raised/1"]);
}
