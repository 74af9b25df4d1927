//! `run` between two pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::harness::Folder;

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
        let folder = Folder::new();
        let mut child = folder.spawn(&["run", "-e", formula, "-"]);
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
