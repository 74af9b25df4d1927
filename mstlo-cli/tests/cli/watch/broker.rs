//! `mstlo watch` on a real Mosquitto, which these tests start. They run with `--ignored`.

use std::collections::BTreeSet;
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use super::{Running, folder, words};
use crate::harness::Folder;

/// A broker on a free local port, which keeps its sessions when it is stopped.
struct Mosquitto {
    folder: Folder,
    port: u16,
    child: Option<Child>,
}

impl Mosquitto {
    fn new(settings: &str) -> Self {
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let settings = format!(
            "user root\nlistener {port} 127.0.0.1\npersistence true\nmax_queued_messages 0\n{settings}\n"
        );
        let mut broker = Self {
            folder: Folder::new().with("conf", settings),
            port,
            child: None,
        };
        broker.start();
        broker
    }

    fn start(&mut self) {
        let mut command = Command::new("mosquitto");
        command
            .args(["-c", "conf"])
            .current_dir(self.folder.path(""))
            .stderr(Stdio::null());
        self.child = Some(command.spawn().expect("Mosquitto is installed"));
        let is_up = (0..3000).any(|_| {
            thread::sleep(Duration::from_millis(10));
            TcpStream::connect(("127.0.0.1", self.port)).is_ok()
        });
        assert!(is_up);
    }

    fn stop(&mut self) {
        if let Some(mut child) = self.child.take() {
            super::signal(&child, "TERM");
            child.wait().unwrap();
        }
    }

    fn client(&self, program: &str, line: &str) -> String {
        let line = format!("-h 127.0.0.1 -p {} -q 1 {line}", self.port);
        let output = Command::new(program).args(words(&line)).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn publish(&self, topic: &str, payload: &str) {
        self.client("mosquitto_pub", &format!("-t {topic} -m {payload}"));
    }

    /// Starts to send messages.
    fn sender(&self, topic: &str, messages: &[String]) -> Child {
        let line = format!("-h 127.0.0.1 -p {} -q 1 -l -t {topic}", self.port);
        let mut child = Command::new("mosquitto_pub")
            .args(words(&line))
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        writeln!(child.stdin.take().unwrap(), "{}", messages.join("\n")).unwrap();
        child
    }

    fn watch(&self, folder: &Folder, rest: &str) -> Running {
        let running = Running::new(
            folder,
            &format!("watch s.stl mqtt://127.0.0.1:{}/{rest}", self.port),
        );
        running.await_remark(": connected");
        running
    }
}

impl Drop for Mosquitto {
    fn drop(&mut self) {
        self.stop();
    }
}

#[test]
#[ignore = "needs Mosquitto"]
fn messages_come_from_a_broker_and_events_go_back_across_its_restart() {
    let (mut broker, folder) = (Mosquitto::new("allow_anonymous true"), folder());
    broker.client("mosquitto_sub", "-c -i desk -t alarms/# -E");
    let running = broker.watch(
        &folder,
        "plant/{key}/{signal} --publish alarms/{key}/{property} --lateness 0",
    );
    broker.publish("plant/$a%/x", "9");
    assert!(running.next().starts_with("$a%25/low/raised/"));
    broker.stop();
    running.await_remark("trying to connect");
    broker.start();
    broker.publish("plant/$a%/x", "1");
    // If its acknowledgement was lost, the first message comes again, and changes nothing.
    assert!(running.next().starts_with("$a%25/low/cleared/"));
    broker.publish("plant/b/x", r#"{"time":4000000000,"value":9}"#);
    running.expect("b/low/raised/4000000000");
    broker.publish("plant/b/x", "{garbled");
    assert!(running.next().contains("skipped"));
    let first = broker.client("mosquitto_sub", "-c -i desk -t alarms/# -v -C 1 -W 60");
    assert!(
        first.starts_with(r#"alarms/%24a%25/low {"id":"$a%25/low/raised/"#),
        "{first}"
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_broker_that_refuses_the_watch_is_an_error() {
    let broker = Mosquitto::new("allow_anonymous false");
    let line = format!("watch s.stl mqtt://127.0.0.1:{}/plant", broker.port);
    folder()
        .mstlo(&words(&line))
        .assert_error(&["NotAuthorized"]);
}

#[test]
fn a_bad_address_or_topic_is_refused_and_a_password_is_not_shown() {
    for (rest, cause) in [
        ("me:secret@127.0.0.1/plant", "MSTLO_MQTT_PASSWORD"),
        ("127.0.0.1/plant/x{key}", "one whole level"),
        ("127.0.0.1", "HOST:PORT/TOPIC"),
        ("127.0.0.1/plant/# --publish plant/alarms", "its own events"),
        ("127.0.0.1/plant --publish alarms/+", "without wildcards"),
        ("127.0.0.1/{key} --by id", "either"),
    ] {
        let output = folder().mstlo(&words(&format!("watch s.stl mqtt://{rest}")));
        output.assert_error(&[cause]);
        assert!(!output.err.contains("secret"));
    }
}

#[test]
#[ignore = "needs Mosquitto"]
fn kills_and_a_restart_of_the_broker_lose_no_alarm() {
    let (mut broker, mut dice) = (
        Mosquitto::new("allow_anonymous true"),
        fastrand::Rng::with_seed(1),
    );
    let folder = Folder::new().with("s.stl", super::DEADLINE);
    let message = |step: u32| {
        let (req, ack) = (dice.u8(..3) == 0, dice.u8(..4) == 0);
        format!(
            r#"{{"time":{},"id":"{}","req":{req},"ack":{ack}}}"#,
            step / 5,
            step % 5
        )
    };
    let mut messages = Vec::from_iter((0..1000).map(message));
    // These end every alarm, and the last brings out what the lateness holds back.
    let last = |key| format!(r#"{{"time":205,"id":"{key}","req":false,"ack":true}}"#);
    messages.extend((0..5).map(last));
    messages.push(last(0).replace("205", "300"));
    let options = "--by id --lateness 30";
    let unbroken = folder.pipe(
        &words(&format!("watch s.stl - {options}")),
        messages.join("\n").as_bytes(),
    );
    let is_alarm = |id: &String| id.contains("/raised/") || id.contains("/cleared/");
    let expected = BTreeSet::from_iter(super::ids(&unbroken).into_iter().filter(is_alarm));
    let mut found = BTreeSet::new();
    let rest = format!("plant --state db {options}");
    let mut running = broker.watch(&folder, &rest);
    for (round, some) in messages.chunks(100).enumerate() {
        let mut sender = broker.sender("plant", some);
        thread::sleep(Duration::from_millis(dice.u64(..120)));
        running.child.kill().unwrap();
        found.extend(
            running
                .out
                .iter()
                .filter(|it| it.ends_with('}'))
                .map(|it| super::id(&it)),
        );
        assert!(sender.wait().unwrap().success());
        if round == 4 {
            broker.stop();
            broker.start();
        }
        drop(running);
        running = broker.watch(&folder, &rest);
    }
    while !expected.is_subset(&found) {
        found.insert(running.next());
    }
    found.retain(is_alarm);
    assert!(expected.len() > 100);
    assert_eq!(found, expected);
}
