use std::fs;
use std::io::Cursor;
use std::path::Path;

use tempfile::tempdir;

use super::writers::{Bag, string};
use super::{Reading, assert_refused, input, read, read_input, read_log, request};
use crate::{Input, Kind, Log, LogOptions, Request, Signal, inspect_matching, is_recording_folder};

fn header(seconds: u32) -> Vec<u8> {
    [&seconds.to_le_bytes()[..], &[0; 4], &string("map")].concat()
}

fn by_stamps(bag: &Bag, signals: &[&str]) -> Result<Reading, String> {
    let mut request = request(signals);
    request.options.header_stamps = true;
    read_input(input(&bag.mcap()), request)
}

fn text_request(kind: Kind) -> Request {
    let name = "mode".into();
    Request {
        signals: vec![Signal { name, kind }],
        ..Request::default()
    }
}

#[test]
fn a_whole_name_wins_over_a_tail() {
    let bag = Bag::default()
        .topic("/odom", "uint8 x")
        .topic("/left/odom", "uint8 x\nuint8 y");
    let bag = bag.message(0, 1, &[&[1]]).message(1, 1, &[&[2, 3]]).mcap();
    let reading = read(&bag, &["odom.x", "/left/odom.x", "y"]).unwrap();
    assert_eq!(reading.rows, [(1, vec![1.0, 2.0, 3.0])]);
    assert_refused(read(&bag, &["x"]), "`left.odom.x`, `odom.x`");
    assert_refused(
        read(&bag, &["speed"]),
        "its topics are `/left/odom`, `/odom`",
    );
}

#[test]
fn an_element_that_a_message_lacks_holds() {
    let bag = Bag::default().topic("/scan", "uint8[<=9] ranges\nuint8 after");
    let bag = bag
        .message(0, 1, &[&[2, 0, 0, 0, 5, 6, 1]])
        .message(0, 2, &[&[1, 0, 0, 0, 7, 2]])
        .mcap();
    let reading = read(&bag, &["ranges.1", "ranges.length", "after"]).unwrap();
    assert_eq!(
        reading.rows,
        [(1, vec![6.0, 2.0, 1.0]), (2, vec![6.0, 1.0, 2.0])]
    );
    reading.assert_warns("`scan.ranges.1` is lacking in 1 of the 2 messages");
    assert_refused(read(&bag, &["ranges.2"]), "too short in every message");
}

#[test]
fn a_tail_must_give_its_index() {
    let bag = Bag::default().topic("/a", "P[] points\n===\nMSG: pkg/P\nuint8 x");
    let bag = bag.message(0, 1, &[&[2, 0, 0, 0, 5, 6]]).mcap();
    assert_refused(read(&bag, &["x"]), "`a.points.0.x`, `a.points.1.x`");
    assert_eq!(read(&bag, &["1.x"]).unwrap().column(0), [6.0]);
}

#[test]
fn strings_are_texts_and_states() {
    let wide = |text: &str| {
        let units: Vec<_> = text.encode_utf16().map(u32::from).collect();
        let words = [units.len() as u32].into_iter().chain(units);
        words.flat_map(u32::to_le_bytes).collect()
    };
    for (definition, encode) in [
        ("string<=9 mode", string as fn(&str) -> Vec<u8>),
        ("wstring mode", wide),
    ] {
        let bag = Bag::default().topic("/a", definition);
        let bag = bag
            .message(0, 1, &[&encode("Prêt")])
            .message(0, 2, &[&encode("AUTO")]);
        let states = Kind::States(vec![("Prêt".into(), 4), ("Auto".into(), 7)]);
        let reading = read_input(input(&bag.mcap()), text_request(states.clone()));
        assert_eq!(reading.unwrap().column(0), [4.0, 7.0]);
        // An empty string is a value, and not a gap in which `AUTO` holds.
        let bag = bag.message(0, 3, &[&encode("")]).mcap();
        let reading = read_input(input(&bag), text_request(Kind::Texts(vec!["AUTO".into()])));
        assert_eq!(reading.unwrap().column(0), [0.0, 1.0, 0.0]);
        assert_refused(read_input(input(&bag), text_request(states)), "mode");
    }
}

#[test]
fn constants_are_signals_that_take_no_bytes() {
    let definition = "int8 LOST = -1 # no fix\nuint8 MASK=0x10\nstring NAME=\"a # b\"\nOnly only\n\
        uint8 status 3 # x=1\n===\nMSG: pkg/msg/Only\nfloat32 GAIN=0.1";
    let bag = Bag::default()
        .topic("/gps", definition)
        .message(0, 1, &[&[0, 9]]);
    let reading = read(&bag.mcap(), &["LOST", "MASK", "GAIN", "status"]).unwrap();
    assert_eq!(reading.rows, [(1, vec![-1.0, 16.0, 0.1, 9.0])]);
}

#[test]
fn big_endian_messages_are_read() {
    let mut bag = Bag::default().topic("/a", "uint8 first\nint16[] x");
    bag.messages
        .push((0, 1, vec![0, 0, 0, 0, 1, 9, 9, 9, 0, 0, 0, 1, 0xff, 0xfe]));
    assert_eq!(read(&bag.mcap(), &["x.0"]).unwrap().column(0), [-2.0]);
}

#[test]
fn every_message_of_one_time_is_judged() {
    let bag = Bag::counting(1..3)
        .message(0, 2, &[&[9, 0, 0, 0]])
        .message(0, 1, &[&[8, 0, 0, 0]]);
    assert_eq!(
        read(&bag.mcap(), &["x"]).unwrap().column(0),
        [1.0, 8.0, 2.0, 9.0]
    );
}

#[test]
fn header_stamps_order_the_messages_and_end_the_recording() {
    let stamped = "std_msgs/Header header\nuint8 x";
    let bag = Bag::default()
        .topic("/a", stamped)
        .topic("/b", stamped)
        .topic("/wall", stamped);
    let bag = bag.topic("/bare", "uint8 x");
    let bag = bag.topic("/tf", &format!("S[] all\n===\nMSG: pkg/S\n{stamped}"));
    let bag = (0..40).fold(bag, |bag, _| bag.message(2, 1, &[&header(1000), &[0]]));
    let bag = bag
        .message(0, 2, &[&header(6), &[2]])
        .message(0, 3, &[&header(5), &[1]])
        .message(1, 4, &[&header(7), &[0]])
        .message(2, 5, &[&header(1000), &[0]])
        .message(3, 6, &[&[0]])
        .message(4, 7, &[&[1, 0, 0, 0], &header(4), &[3]]);
    let reading = by_stamps(&bag, &["a.x"]).unwrap();
    assert_eq!(reading.rows, [(5000, vec![1.0]), (6000, vec![2.0])]);
    assert_eq!(reading.end, 7000);
    assert_eq!(
        by_stamps(&bag, &["all.0.x"]).unwrap().rows,
        [(4000, vec![3.0])]
    );
    assert_refused(by_stamps(&bag, &["bare.x"]), "leave out --header-stamps");
    let unset = Bag::default().topic("/a", stamped);
    let unset = (0..2).fold(unset, |bag, time| bag.message(0, time, &[&header(0), &[0]]));
    assert_refused(by_stamps(&unset, &["x"]), "every header stamp of `/a` is 0");
}

#[test]
fn only_used_topics_are_decoded() {
    let mut bag = Bag::counting(1..3).topic("/b", "float64 y");
    for _ in 0..3 {
        bag = bag.topic("", "");
    }
    let topics = &mut bag.topics;
    (topics[2].name, topics[2].encoding) = ("/c", "protobuf");
    (topics[3].name, topics[3].definition_encoding) = ("/d", "ros2idl");
    topics[3].definition = "module pkg {};".into();
    (topics[4].name, topics[4].definition) = ("/e", "uint8 y\nT4[] inner".into());
    let mut bag = (1..5).fold(bag, |bag, topic| bag.message(topic, 3, &[]));
    assert_eq!(read(&bag.mcap(), &["x"]).unwrap().end, 3);
    assert_refused(
        read(&bag.mcap(), &["b.y"]),
        "`/b` at 0.003 s cannot be read as `pkg/msg/T1`",
    );
    assert_refused(read(&bag.mcap(), &["c.y"]), "encoded in `protobuf`");
    assert_refused(read(&bag.mcap(), &["d.y"]), "defined in `ros2idl`");
    assert_refused(read(&bag.mcap(), &["e.y"]), "`pkg/T4` contains itself");
    bag.messages[0].2[1] = 7;
    assert_refused(read(&bag.mcap(), &["x"]), "XCDR2");
    assert_refused(read(&bag.mcap_in_chunks(Some("bz2"), 1), &["x"]), "`bz2`");
}

#[test]
fn a_topic_that_changes_its_type_loses_no_sample() {
    let bag = Bag::counting(1..2)
        .topic("/a", "uint8 y\nuint8 x")
        .message(1, 2, &[&[0, 5]])
        .mcap();
    assert_eq!(read(&bag, &["x"]).unwrap().column(0), [1.0, 5.0]);
    assert_refused(
        read(&bag, &["y"]),
        "also has messages of the type `pkg/msg/T0`",
    );
}

#[test]
fn chunks_of_other_topics_are_passed_over() {
    let bag = Bag::counting(1..3).topic("/b", "string y");
    let mark = |time| string(if time == 3 { "mark" } else { "" });
    let bag = (3..400).fold(bag, |bag, time| bag.message(1, time, &[&mark(time)]));
    let mut bytes = bag.mcap_in_chunks(Some(""), 1);
    let mark = memchr::memmem::find(&bytes, b"mark").unwrap();
    bytes[mark] = b'd';
    let reading = read(&bytes, &["x"]).unwrap();
    assert_eq!((reading.column(0), reading.end), (vec![1.0, 2.0], 399));
    assert_refused(read(&bytes, &["y"]), "wrong checksum");
}

#[test]
fn an_older_bag_takes_its_definitions_from_a_folder() {
    let folder = tempdir().unwrap();
    let (bag, share) = (
        folder.path().join("old ?#%.db3"),
        folder.path().join("share"),
    );
    let message = [&header(1)[..], &7_u32.to_le_bytes()].concat();
    Bag::default()
        .topic("/a", "")
        .message(0, 1, &[&message])
        .sqlite(&bag, "");
    let read = |msg_dirs: &[&Path]| {
        let mut request = request(&["a.inner.x"]);
        request.options.msg_dirs = msg_dirs.iter().map(Into::into).collect();
        read_input(Input::path(&bag), request)
    };
    let define = |file: &str, text: &str| {
        fs::create_dir_all(share.join(file).parent().unwrap()).unwrap();
        fs::write(share.join(file), text).unwrap();
    };
    assert_refused(
        read(&[]),
        "pass --msg-dir with a folder that has `pkg/msg/T0.msg`",
    );
    assert_refused(read(&[&share]), "cannot read the --msg-dir");
    define(
        "pkg/msg/T0.msg",
        "std_msgs/Header header\r\nother/Inner inner\r\n",
    );
    define("wrong/msg/Inner.msg", "float32 x");
    assert_refused(read(&[&share]), "`other/msg/Inner.msg`");
    define("Inner.msg", "uint32 x");
    assert_eq!(read(&[&share]).unwrap().column(0), [7.0]);
    define("other/msg/Inner.msg", "uint32 x\nuint32 y");
    assert_refused(read(&[&share]), "the one that the bag was recorded with");
    define("src/other/msg/Inner.msg", "uint32 x");
    assert_refused(read(&[&share]), "differ");
    assert_eq!(
        read(&[&share.join("src"), &share]).unwrap().column(0),
        [7.0]
    );
    define("pkg/msg/T0.msg", "other/Inner inner");
    assert_refused(
        read(&[&share.join("src"), &share]),
        "goes on after the last field",
    );
}

#[test]
fn a_folder_is_one_bag() {
    let parent = tempdir().unwrap();
    let folder = parent.path().join("run");
    fs::create_dir(&folder).unwrap();
    let read = || read_input(Input::path(&folder), request(&["x"]));
    let name = |part| format!("run_{part}.mcap");
    for part in 0..11 {
        fs::write(
            folder.join(name(part)),
            Bag::counting(part..part + 1).mcap(),
        )
        .unwrap();
    }
    fs::write(folder.join(name(11)), "").unwrap();
    assert!(is_recording_folder(&folder) && !is_recording_folder(parent.path()));
    let crashed = read().unwrap();
    assert_eq!(
        crashed.column(0),
        (0..11).map(f64::from).collect::<Vec<_>>()
    );
    crashed.assert_warns("no metadata.yaml");
    crashed.assert_warns("run_11.mcap: the file is cut off");
    fs::remove_file(folder.join(name(5))).unwrap();
    assert_refused(read(), "`run_6.mcap` is not the part after `run_4.mcap`");
    let list = |parts: std::ops::Range<u32>| {
        let files: String = parts
            .map(|part| format!("    - {}\n", name(part)))
            .collect();
        let text = format!("rosbag2_bagfile_information:\n  relative_file_paths:\n{files}  x: 1");
        fs::write(folder.join("metadata.yaml"), text).unwrap();
    };
    list(0..7);
    assert_refused(read(), "lists `run_5.mcap`, which is missing");
    list(0..2);
    assert_eq!(read().unwrap().column(0), [0.0, 1.0]);
    read().unwrap().assert_warns("does not list `run_2.mcap`");
}

#[test]
fn the_dated_files_of_a_crashed_recorder_are_one_bag() {
    let folder = tempdir().unwrap();
    let write = |part: u32, bag: &str| {
        let name = format!("{part}_{bag}_2026_04_14-09_{part:02}_11.mcap");
        fs::write(
            folder.path().join(name),
            Bag::counting(part..part + 1).mcap(),
        )
        .unwrap();
    };
    (8..12).for_each(|part| write(part, "my_run"));
    let reading = read_input(Input::path(&folder), request(&["x"])).unwrap();
    assert_eq!(reading.column(0), [8.0, 9.0, 10.0, 11.0]);
    reading.assert_warns("as after a crash");
    write(12, "other");
    assert!(!is_recording_folder(folder.path()));
}

#[test]
fn a_byte_is_signed_in_a_bag_that_rosbags_converted() {
    let mut bag = Bag::default()
        .topic("/a", "byte x")
        .message(0, 1, &[&[0xfd]]);
    assert_eq!(read(&bag.mcap(), &["x"]).unwrap().column(0), [253.0]);
    bag.writer = "rosbags-0.11.9";
    assert_eq!(read(&bag.mcap(), &["x"]).unwrap().column(0), [-3.0]);
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.db3");
    let setup = "CREATE TABLE schema(ros_distro); INSERT INTO schema VALUES ('rosbags')";
    bag.sqlite(&path, setup);
    fs::write(folder.path().join("T0.msg"), "byte x").unwrap();
    let mut request = request(&["x"]);
    request.options.msg_dirs.push(folder.path().into());
    assert_eq!(
        read_input(Input::path(path), request).unwrap().column(0),
        [-3.0]
    );
}

#[test]
fn a_stray_in_an_unused_chunk_does_not_extend_the_bag() {
    let bag = Bag::counting(1..3).topic("/b", "uint8 y");
    let bag = (3..40)
        .chain([900_000])
        .fold(bag, |bag, time| bag.message(1, time, &[&[0]]));
    for per_chunk in [1, 7] {
        let bytes = bag.mcap_in_chunks(Some(""), per_chunk);
        assert_eq!(read(&bytes, &["x"]).unwrap().end, 39);
        read(&bytes, &["y"])
            .unwrap()
            .assert_warns("at 900 s, far past the end");
    }
}

#[test]
fn inspect_lists_topics_and_narrows() {
    let bag = Bag::counting(1..4).topic("/scan", "uint8 MAX=9\nuint8[50] ranges");
    let ranges: Vec<_> = (0..50).collect();
    let bag = bag
        .topic("/bad", "T2 inner")
        .message(1, 2, &[&ranges])
        .mcap();
    let inspect = |pattern| inspect_matching(input(&bag), &LogOptions::default(), pattern).unwrap();
    let names = |pattern| Vec::from_iter(inspect(pattern).signals.into_iter().map(|it| it.name));
    let all = inspect("");
    let text = all.to_string();
    assert!(text.contains("/a (pkg/msg/T0): 3 messages at 1000 Hz, at most 1 ms apart\na.x "));
    assert!(text.contains("0 messages; not read: the type `pkg/T2` contains itself"));
    assert_eq!(
        (all.signals.len(), all.signals[0].range),
        (37, Some((1.0, 3.0)))
    );
    assert_eq!(all.to_json()["topics"][0]["signals"][0], "a.x");
    assert_eq!(names("/scan/ranges[49]"), ["scan.ranges.49"]);
    assert_eq!(names("scan*max"), ["scan.MAX"]);
    assert_eq!(inspect("lidar").warnings, ["no name contains `lidar`"]);
}

#[test]
fn bags_merge_with_other_logs() {
    let merged = |signals: &[&str]| {
        let bag = Input::reader("a.mcap", Cursor::new(Bag::counting(1..3).mcap()));
        let table = Input::reader("oil.csv", &b"time_ms,oil\n1,7\n"[..]);
        read_log(Log::merge(vec![bag, table], request(signals)))
    };
    let rows = [(1, vec![1.0, 7.0]), (2, vec![2.0, 7.0])];
    assert_eq!(merged(&["a.x", "oil"]).unwrap().rows, rows);
    assert_eq!(merged(&["a.a.x", "oil"]).unwrap().rows, rows);
    assert_refused(merged(&["a.xx", "oil"]), "no column for `a.xx`");
}
