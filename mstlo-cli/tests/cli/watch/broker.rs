//! `mstlo watch` on a real Mosquitto, which these tests start. They run with `--ignored`.

use std::collections::BTreeSet;
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use super::{Running, folder, words};
use crate::harness::{Folder, MSTLO};

/// A broker on a free local port, which keeps its sessions when it is stopped.
struct Mosquitto {
    folder: Folder,
    port: u16,
    child: Option<Child>,
}

impl Mosquitto {
    fn new(settings: &str) -> Self {
        Self::in_folder(Folder::new(), settings)
    }

    fn in_folder(folder: Folder, settings: &str) -> Self {
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let settings = format!(
            "user root\nlistener {port} 127.0.0.1\npersistence true\nmax_queued_messages 0\n{settings}\n"
        );
        let mut broker = Self {
            folder: folder.with("conf", settings),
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
#[ignore = "needs Mosquitto and OpenSSL"]
fn tls_checks_the_broker_and_the_password_is_neither_shown_nor_stored() {
    const PASSWORD: &str = "correct-horse";
    let files = Folder::new();
    let certificate = |name| {
        format!(
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} \
             -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE \
             -keyout {name}.key -out {name}.pem"
        )
    };
    let users = format!("mosquitto_passwd -c -b users me {PASSWORD}");
    for line in [certificate("broker"), certificate("other"), users] {
        let words = words(&line);
        let mut command = Command::new(words[0]);
        let output = command
            .args(&words[1..])
            .current_dir(files.path(""))
            .output();
        assert!(output.unwrap().status.success(), "{line}");
    }
    let settings = "certfile broker.pem\nkeyfile broker.key\npassword_file users";
    let (broker, folder) = (Mosquitto::in_folder(files, settings), folder());
    let watch = |trusted: &str, password: &str| {
        let port = broker.port;
        let line = format!("watch s.stl mqtts://127.0.0.1:{port}/plant/{{signal}} --state db");
        let mut command = Command::new(MSTLO);
        command.args(words(&line)).current_dir(folder.path(""));
        command
            .env("SSL_CERT_FILE", broker.folder.path(trusted))
            .env_remove("SSL_CERT_DIR");
        command.envs([("MSTLO_MQTT_USER", "me"), ("MSTLO_MQTT_PASSWORD", password)]);
        Running::of(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    };
    let ending = |mut running: Running| {
        let said = String::from_iter(running.err.iter().chain(running.out.iter()));
        assert!(!said.contains(PASSWORD), "{said}");
        (running.child.wait().unwrap().code(), said)
    };
    let (code, said) = ending(watch("other.pem", PASSWORD));
    assert!(code == Some(2) && said.contains("certificate"), "{said}");
    let (code, said) = ending(watch("broker.pem", &format!("{PASSWORD}!")));
    assert!(code == Some(2) && said.contains("NotAuthorized"), "{said}");

    let running = watch("broker.pem", PASSWORD);
    let first = running.err.recv_timeout(super::PATIENCE).unwrap();
    assert!(
        first.ends_with(": connected") && !first.contains(PASSWORD),
        "{first}"
    );
    let trusted = broker.folder.path("broker.pem");
    let login = format!("--cafile {} -u me -P {PASSWORD}", trusted.display());
    broker.client("mosquitto_pub", &format!("{login} -t plant/x -m 9"));
    assert!(running.next().starts_with("/low/raised/"));
    super::signal(&running.child, "TERM");
    assert_eq!(ending(running).0, Some(0));
    for file in std::fs::read_dir(folder.path("")).unwrap() {
        let bytes = std::fs::read(file.unwrap().path()).unwrap();
        assert!(!String::from_utf8_lossy(&bytes).contains(PASSWORD));
    }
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
    for line in [
        "watch s.stl tcp://me:secret@127.0.0.1/plant",
        "watch mqtts://me:secret@127.0.0.1/plant -",
    ] {
        let output = folder().mstlo(&words(line));
        output.assert_error(&["MSTLO_MQTT_PASSWORD"]);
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
