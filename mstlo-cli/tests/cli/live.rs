//! The command between two pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::harness::{Folder, check};

/// Only a command that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Live {
    child: Child,
    input: ChildStdin,
    lines: Receiver<String>,
    _folder: Folder,
}

impl Live {
    fn start(formula: &str) -> Self {
        Self::of(&["run", "-e", formula, "-"])
    }

    fn of(args: &[&str]) -> Self {
        let folder = Folder::new();
        let mut child = folder.spawn(args);
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            output
                .lines()
                .try_for_each(|line| sender.send(line.unwrap()))
        });
        let input = child.stdin.take().unwrap();
        Self {
            child,
            input,
            lines,
            _folder: folder,
        }
    }

    #[track_caller]
    fn exchange(&mut self, input: &str, expected: &[&str]) {
        self.input.write_all(input.as_bytes()).unwrap();
        for line in expected {
            assert_eq!(self.lines.recv_timeout(PATIENCE).unwrap(), *line);
        }
    }

    /// What it wrote to standard error.
    fn end(self) -> String {
        drop(self.input);
        let output = self.child.wait_with_output().unwrap();
        assert!(output.status.success());
        assert_eq!(self.lines.recv().ok(), None);
        String::from_utf8(output.stderr).unwrap()
    }
}

#[test]
fn verdicts_come_while_the_pipe_is_open() {
    let mut live = Live::start("x > 0");
    live.exchange("time,x\n0,1\n", &["property,time,value", "formula,0,1"]);
    live.exchange("1,2\n2,", &["formula,1,2"]);
    live.exchange("3\n", &["formula,2,3"]);
    live.exchange("2,4\n3,\n", &["formula,3,4"]);
    assert!(live.end().contains("line 5: time 2 s comes again"));

    let mut live = Live::start("x > 0");
    live.exchange(
        "{\"t\": 0, \"x\": 1}\n",
        &["property,time,value", "formula,0,1"],
    );
    assert_eq!(live.end(), "");
}

#[test]
fn in_a_long_log_other_signals_move_time_on() {
    let mut live = Live::start("F[0, 5] x > y");
    live.exchange(
        "time,signal,value\n0,x,1\n0,y,3\n",
        &["property,time,value"],
    );
    live.exchange("6,other,0\n", &["formula,0,-2"]);
    assert_eq!(live.end(), "");
}

#[test]
fn by_the_wall_clock_a_deadline_expires_in_silence() {
    let (formula, request) = ("req -> F[0, 0.3] ack", "time,req,ack\n0,1,0\n");
    let mut live = Live::of(&[
        "run",
        "-e",
        formula,
        "-",
        "--wall-clock",
        "--semantics",
        "EagerQualitative",
    ]);
    live.exchange(request, &["property,time,value", "formula,0,false"]);
    live.exchange("0.1,0,1\n", &[]);
    let late = live.lines.recv_timeout(PATIENCE).unwrap();
    assert!(
        late.split(',').nth(1).unwrap().parse::<f64>().unwrap() > 0.3,
        "{late}"
    );
    assert!(live.end().contains("came late"));

    let mut live = Live::of(&["check", "-e", formula, "-", "--wall-clock"]);
    live.exchange(request, &[]);
    let alarm = live.lines.recv_timeout(PATIENCE).unwrap();
    assert!(
        alarm.starts_with("FAIL formula: violated from 0 s, known at "),
        "{alarm}"
    );
    drop(live.input);
    assert_eq!(live.child.wait().unwrap().code(), Some(1));
    let rest = Vec::from_iter(live.lines);
    assert!(rest[0].starts_with("standard input: 1 row"), "{rest:?}");

    check(formula, request, "--wall-clock --period 1s").assert_error(&["period"]);
}

#[test]
fn by_the_wall_clock_a_silent_signal_grows_too_old() {
    let options = ["--wall-clock", "--max-age", "0.2s"];
    let mut live = Live::of(&[&["check", "-e", "x > 0", "-"], &options[..]].concat());
    let alarm = "FAIL --max-age: `x` is stale from ";
    live.exchange("time,x\n0,1\n", &[&format!("{alarm}0.2 s")]);
    // The log's own times show the first gap, but not the second.
    live.exchange("100,1\n", &[&format!("{alarm}100.2 s")]);
    live.exchange("100.1,1\n", &[]);
    let third = live.lines.recv_timeout(PATIENCE).unwrap();
    assert!(third.starts_with(alarm), "{third}");
    drop(live.input);
    assert_eq!(live.child.wait().unwrap().code(), Some(1));
    let rest = String::from_iter(live.lines);
    assert!(
        rest.contains("in 3 gaps  `x` is stale from 0.2 s until 100 s"),
        "{rest}"
    );
}

#[test]
fn the_groups_of_a_pipe_print_as_they_come_and_each_has_a_clock() {
    let mut live = Live::of(&["run", "-e", "x > 0", "-", "--by", "id"]);
    let header = "group,property,time,value";
    live.exchange("time,id,x\n0,a,1\n", &[header, "a,formula,0,1"]);
    live.exchange("0,b,2\n", &["b,formula,0,2"]);
    live.exchange("1,a,3\n", &["a,formula,1,3"]);
    assert_eq!(live.end(), "");

    let options = "run -e req->F[0,0.3]ack - --by id --wall-clock --semantics EagerQualitative";
    let mut live = Live::of(&Vec::from_iter(options.split(' ')));
    live.exchange("time,id,req,ack\n0,quiet,1,0\n", &[header]);
    // The deadline of one group passes while the other keeps the pipe busy.
    let has_failed = (0..6000).any(|time| {
        live.exchange(&format!("{time},busy,0,0\n"), &[]);
        thread::sleep(Duration::from_millis(10));
        (live.lines.try_iter()).any(|line| line == "quiet,formula,0,false")
    });
    assert!(has_failed);
    drop(live.input);
    assert!(live.child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn a_check_that_is_stopped_prints_its_result_and_ends_by_the_signal() {
    use std::os::unix::process::ExitStatusExt;

    for (options, said) in [
        ("--format=text", "stopped by a signal"),
        ("--format=json", "\"stopped\": true"),
    ] {
        let mut live = Live::of(&["check", "-e", "x > 100", "-", options]);
        // Once more than a pipe holds has been written, the command is reading.
        let rows = String::from_iter((1..30_000).map(|time| format!("{time},150\n")));
        live.exchange(&format!("time,x\n0,5\n{rows}30000,15"), &[]);
        let id = live.child.id().to_string();
        let mut kill = std::process::Command::new("sh");
        assert!(
            kill.args(["-c", "kill -TERM $0", &id])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(live.child.wait().unwrap().signal(), Some(15));
        let out = String::from_iter(live.lines);
        assert!(out.contains(said), "{out}");
        // The half line is no row, though it would be a violation.
        assert!(
            out.contains("violated at 1 of") || out.contains("\"violated_rows\": 1,"),
            "{out}"
        );
    }
}

/// Another program may have left the streams so.
#[cfg(unix)]
#[test]
fn non_blocking_streams_are_waited_for() {
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    let [(mut input, their_input), (output, their_output)] =
        [(); 2].map(|()| UnixStream::pair().unwrap());
    let [stdin, stdout] = [their_input, their_output].map(|stream| {
        stream.set_nonblocking(true).unwrap();
        OwnedFd::from(stream)
    });
    let mut command = std::process::Command::new(crate::harness::MSTLO);
    let mut child = command
        .args(["run", "-e", "x > 0", "-"])
        .stdin(stdin)
        .stdout(stdout)
        .spawn()
        .unwrap();
    drop(command);
    let rows = String::from_iter((0..60_000).map(|time| format!("{time},1\n")));
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(100));
        write!(input, "time,x\n{rows}")
    });
    // Long enough for the output to fill its buffer.
    thread::sleep(Duration::from_millis(700));
    assert_eq!(BufReader::new(output).lines().count(), 60_001);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new();
    let mut child = folder.spawn(&["run", "-e", "x > 0", "-"]);
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"time,x\n0,1\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
    drop(input);
}
