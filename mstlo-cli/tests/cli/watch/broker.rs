//! `mstlo watch` on a real Mosquitto, which these tests start. They run with `--ignored`.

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
