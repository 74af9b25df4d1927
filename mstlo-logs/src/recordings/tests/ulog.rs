use super::{assert_refused, input, read, read_input, request};
use crate::{Kind, Signal};

const SYNC: &[u8] = b"\x2f\x73\x13\x20\x25\x0c\xbb\x12";
/// Where the flags that a reader must know are, and then the offsets of appended data.
const FLAGS_AT: usize = 16 + 3 + 8;

struct Ulog(Vec<u8>);

impl Ulog {
    fn new(formats: &[&str]) -> Self {
        let mut log = Self(b"ULog\x01\x12\x35\x01\0\0\0\0\0\0\0\0".to_vec());
        log.record(b'B', &[0; 40]);
        formats
            .iter()
            .for_each(|format| log.record(b'F', format.as_bytes()));
        log
    }

    fn record(&mut self, kind: u8, body: &[u8]) {
        self.0.extend((body.len() as u16).to_le_bytes());
        self.0.push(kind);
        self.0.extend(body);
    }

    fn subscribe(&mut self, id: u8, format: &str, instance: u8) {
        self.record(b'A', &[&[instance, id, 0], format.as_bytes()].concat());
    }

    fn data(&mut self, id: u8, millis: u64, rest: &[u8]) {
        self.record(
            b'D',
            &[&[id, 0], &(millis * 1000).to_le_bytes()[..], rest].concat(),
        );
    }

    /// `a.x` counts from 1, once a second.
    fn counting(count: u8) -> Self {
        let mut log = Self::new(&["a:uint64_t timestamp;uint8_t x;"]);
        log.subscribe(0, "a", 0);
        (1..=count).for_each(|x| log.data(0, u64::from(x) * 1000, &[x]));
        log
    }
}

#[test]
fn instances_hold_their_values_in_time_order() {
    let mut log = Ulog::new(&[
        "cell:int16_t mv;uint8_t[2] _padding0;",
        "battery:uint64_t timestamp;cell[2] cells;float charge;uint8_t[4] _padding0;",
    ]);
    let battery =
        |mv: u8, charge: f32| [&[0, 0, 9, 9, mv, 0, 9, 9], &charge.to_le_bytes()[..]].concat();
    log.subscribe(0, "battery", 0);
    log.data(0, 30, &battery(3, 0.3));
    log.data(0, 10, &battery(1, 0.1));
    log.subscribe(1, "battery", 1);
    log.data(1, 10, &battery(7, 0.0));
    log.data(1, 20, &battery(8, 0.0));
    let reading = read(&log.0, &["battery.charge", "battery_1.cells.1.mv"]).unwrap();
    let rows = [
        (10, vec![0.1, 7.0]),
        (20, vec![0.1, 8.0]),
        (30, vec![0.3, 8.0]),
    ];
    assert_eq!(reading.rows, rows);
    assert_eq!(reading.warnings, [""; 0]);
    assert_refused(
        read(&log.0, &["charge"]),
        "`battery.charge`, `battery_1.charge`",
    );
    assert_refused(
        read(&log.0, &["battery.mv"]),
        "did you mean `battery.cells.0.mv`",
    );
    assert_refused(
        read(&log.0, &["battery.chrage"]),
        "did you mean `battery.charge`",
    );
    assert_refused(
        read(&log.0, &["battery.cells.2.mv"]),
        "`battery.cells.1.mv`",
    );
    assert_refused(read(&log.0, &["battery_1.cells"]), "no single value");
}

#[test]
fn an_instance_never_takes_the_name_of_a_topic() {
    let fields = "uint64_t timestamp;uint8_t x;";
    let mut log = Ulog::new(&[&format!("a:{fields}"), &format!("a_1:{fields}")]);
    log.subscribe(0, "a", 1);
    log.subscribe(1, "a_1", 0);
    log.data(0, 1, &[5]);
    log.data(1, 1, &[6]);
    assert_eq!(
        read(&log.0, &["a__1.x", "a_1.x"]).unwrap().rows,
        [(1, vec![5.0, 6.0])]
    );
}

#[test]
fn characters_are_text() {
    let mut log = Ulog::new(&["a:uint64_t timestamp;char[4] mode;"]);
    log.subscribe(0, "a", 0);
    for (time, mode) in [(1, b"AUTO"), (2, b"ON\0O"), (3, b"\0\0\0\0")] {
        log.data(0, time, mode);
    }
    let mut request = request(&["mode.0"]);
    request.signals.push(Signal {
        name: "mode".into(),
        kind: Kind::Texts(vec!["AUTO".into(), "ON".into()]),
    });
    let reading = read_input(input(&log.0), request).unwrap();
    assert_eq!(reading.column(0), [65.0, 79.0, 0.0]);
    assert_eq!(reading.column(1), [1.0, 2.0, 0.0]);
}

#[test]
fn it_ends_with_its_last_sample_but_not_a_stray() {
    let mut log = Ulog::counting(3);
    log.subscribe(1, "a", 1);
    log.data(1, 9_000_000, &[0]);
    (0..40).for_each(|step| log.data(1, 1000 + step * 100, &[0]));
    assert_eq!(read(&log.0, &["a.x"]).unwrap().end, 4900);
}

#[test]
fn a_silent_topic_is_an_error() {
    let mut log = Ulog::counting(3);
    log.subscribe(1, "a", 1);
    assert_refused(read(&log.0, &["a.x", "a_1.x"]), "`a_1` has no messages");
}

#[test]
fn dropouts_get_a_warning() {
    let mut log = Ulog::counting(2);
    log.record(b'O', &[30, 0]);
    log.data(0, 3000, &[3]);
    log.record(b'O', &[200, 0]);
    let warning = "lost 230 ms of data in 2 dropouts (the longest: 200 ms, after 3 s)";
    read(&log.0, &["x"]).unwrap().assert_warns(warning);
}

#[test]
fn appended_data_follows_an_unfinished_record() {
    let mut log = Ulog::counting(3);
    log.0.truncate(log.0.len() - 4);
    let offset = log.0.len() as u64;
    log.0[FLAGS_AT] = 1;
    log.0[FLAGS_AT + 8..][..8].copy_from_slice(&offset.to_le_bytes());
    log.data(0, 4000, &[4]);
    let reading = read(&log.0, &["x"]).unwrap();
    assert_eq!(reading.column(0), [1.0, 2.0, 4.0]);
    read(&log.0[..offset as usize - 10], &["x"])
        .unwrap()
        .assert_warns("cut off");
    log.0[FLAGS_AT] = 3;
    assert_refused(read(&log.0, &["x"]), "later version");
}

#[test]
fn a_cut_log_is_read_up_to_the_cut() {
    let (start, log) = (Ulog::counting(0).0.len(), Ulog::counting(3).0);
    let record = (log.len() - start) / 3;
    for length in 7..log.len() {
        let whole = length.saturating_sub(start) / record;
        let Ok(reading) = read(&log[..length], &["x"]) else {
            assert_eq!(whole, 0);
            continue;
        };
        assert_eq!(reading.column(0), [1.0, 2.0][..whole]);
        if (length - start) % record > 0 {
            reading.assert_warns("cut off");
        }
    }
    let zeroed = [&log[..log.len() - 3], &[0; 4096]].concat();
    let reading = read(&zeroed, &["x"]).unwrap();
    assert_eq!(reading.column(0), [1.0, 2.0]);
    reading.assert_warns("cut off");
}

#[test]
fn reading_goes_on_at_the_sync_after_damage() {
    for damage in [
        &b"\x05\x00\xffjunk"[..],
        b"\xff\xffDlong",
        b"\x03\x00D\0\0\0",
        b"\x02\x00D\x09\0",
    ] {
        let mut log = Ulog::counting(2);
        log.0.extend(damage);
        log.data(0, 3000, &[3]);
        log.record(b'S', SYNC);
        log.record(b'Z', b"of a later version");
        log.data(0, 4000, &[4]);
        let reading = read(&log.0, &["x"]).unwrap();
        assert_eq!(reading.column(0), [1.0, 2.0, 4.0]);
        reading.assert_warns("damaged in 1 place");
    }
}

#[test]
fn a_message_from_before_the_clock_is_set_is_left_out() {
    let mut log = Ulog::counting(0);
    log.subscribe(1, "a", 1);
    log.data(0, 0, &[9]);
    (0..2).for_each(|id| log.data(id, 5000, &[1]));
    let reading = read(&log.0, &["a.x"]).unwrap();
    assert_eq!(reading.rows, [(5000, vec![1.0])]);
    reading.assert_warns("`a` has 1 message with a timestamp of 0");
    assert_eq!(read(&log.0, &["a_1.x"]).unwrap().warnings, [""; 0]);
}

#[test]
fn a_record_of_an_unknown_type_is_skipped_unless_it_hides_data() {
    for (kind, size) in [(b'Z', 0), (b'X', 257), (b'z', 3), (0xf0, 60_000), (1, 9)] {
        let mut log = Ulog::counting(1);
        log.record(kind, &vec![b'D'; size]);
        log.data(0, 2000, &[2]);
        let reading = read(&log.0, &["x"]).unwrap();
        assert_eq!(
            (reading.column(0), reading.warnings),
            (vec![1.0, 2.0], vec![])
        );
    }
    let mut log = Ulog::counting(1);
    log.0.extend(b"\x0e\x00Z");
    log.data(0, 2000, &[2]);
    read(&log.0, &["x"]).unwrap().assert_warns("damaged");
}

#[test]
fn a_bad_type_matters_only_if_it_is_used() {
    let doubling = (0..40).map(|level| format!("t{level}:t{0} a;t{0} b;", level + 1));
    let doubling: Vec<_> = doubling.chain(["t40:float x;".into()]).collect();
    let cases = [
        (
            "b:uint64_t timestamp;c inner;",
            "the type `b` contains itself",
        ),
        ("b:uint64_t timestamp;d inner;", "no definition of `d`"),
        ("b:uint64_t timestamp;t0 inner;", "more than 65536 fields"),
        (
            "b:uint64_t timestamp;float[60000] y;",
            "larger than any record",
        ),
        ("b:uint64_t timestamp;float[-1] y;", "which is no field"),
        ("b:float y;", "no `uint64_t timestamp`"),
    ];
    for (format, error) in cases {
        let mut log = Ulog::counting(1);
        let others = doubling
            .iter()
            .map(String::as_str)
            .chain([format, "c:b[2] outer;"]);
        others.for_each(|format| log.record(b'F', format.as_bytes()));
        log.subscribe(1, "b", 0);
        log.data(1, 1000, &[]);
        assert_eq!(read(&log.0, &["a.x"]).unwrap().column(0), [1.0]);
        assert_refused(read(&log.0, &["b.y"]), error);
    }
}
