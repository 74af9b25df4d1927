use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::writers::{Bag, string};
use super::{Reading, assert_refused, read, read_input, request};
use crate::Input;

const COMPRESSIONS: [Option<&str>; 4] = [None, Some(""), Some("zstd"), Some("lz4")];

/// How many of the values 1, 2, 3… were read.
#[track_caller]
fn counted(reading: &Reading) -> usize {
    let values = reading.column(0);
    assert!(
        values
            .iter()
            .copied()
            .eq((1..=values.len()).map(|x| x as f64)),
        "{values:?}"
    );
    values.len()
}

#[test]
fn a_cut_mcap_is_read_up_to_the_cut() {
    for compression in COMPRESSIONS {
        let bytes = Bag::counting(1..7).mcap_in_chunks(compression, 3);
        let mut counts = vec![0];
        for length in (8..bytes.len()).step_by(5) {
            for zeros in [0, 4096] {
                let cut = [&bytes[..length], &vec![0; zeros]].concat();
                match read(&cut, &["x"]) {
                    Ok(reading) => {
                        reading.assert_warns("cut off");
                        let count = counted(&reading);
                        counts.extend((zeros == 0).then_some(count));
                    }
                    Err(_) if zeros > 0 => assert!(counts.last() < Some(&6)),
                    Err(error) => assert_eq!(counts, [0], "{error}"),
                }
            }
        }
        counts.dedup();
        // A compressed block is lost as a whole.
        match compression {
            None | Some("") => assert_eq!(counts, [0, 1, 2, 3, 4, 5, 6]),
            _ => assert_eq!(counts, [0, 3, 6]),
        }
    }
}

#[test]
fn no_changed_byte_changes_a_value_in_silence() {
    for compression in COMPRESSIONS {
        let bytes = Bag::counting(1..4).mcap_in_chunks(compression, 2);
        for position in 8..bytes.len() {
            let mut changed = bytes.clone();
            changed[position] ^= 0x81;
            match read(&changed, &["x"]) {
                Ok(reading) if reading.warnings.is_empty() => {
                    assert_eq!(counted(&reading), 3, "{compression:?} at {position}");
                }
                Ok(reading) => reading.assert_warns("cut off"),
                Err(error) => assert!(!error.contains("may be damaged"), "{position} panics"),
            }
        }
    }
}

#[test]
fn wrong_checksums_and_lengths_are_named() {
    let bag =
        Bag::default()
            .topic("/a", "string s\nuint8 x")
            .message(0, 1, &[&string("mark"), &[1]]);
    let changed = |compression, offset: isize, bytes: &[u8]| {
        let mut file = bag.mcap_in_chunks(compression, 1);
        let at = memchr::memmem::find(&file, b"mark")
            .unwrap()
            .wrapping_add_signed(offset);
        file[at..][..bytes.len()].copy_from_slice(bytes);
        read(&file, &["x"])
    };
    assert_refused(changed(Some(""), 0, b"d"), "a chunk has a wrong checksum");
    assert_refused(changed(None, 0, b"d"), "the data has a wrong checksum");
    // The string's own length, and then that of its record.
    assert_refused(changed(None, -4, &[0xff; 4]), "it ends before the fields");
    assert_refused(
        changed(None, -38, &[0xff; 8]),
        "goes past the end of the file",
    );
    let huge = Bag::default().topic("/a", "string[] s\nuint8[4294967295] y\nuint8 x");
    assert_refused(
        read(&huge.message(0, 1, &[&[0xff; 4]]).mcap(), &["x"]),
        "it ends before",
    );
}

fn read_sqlite(path: &Path) -> Result<Reading, String> {
    read_sqlite_as(path, "uint32 x")
}

fn read_sqlite_as(path: &Path, definition: &str) -> Result<Reading, String> {
    let mut request = request(&["x"]);
    let folder = path.parent().unwrap();
    fs::write(folder.join("T0.msg"), definition).unwrap();
    request.options.msg_dirs.push(folder.into());
    read_input(Input::path(path), request)
}

#[test]
fn a_cut_sqlite_file_is_read_up_to_the_cut() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("bag.db3");
    Bag::counting(1..2001).sqlite(&path, "PRAGMA page_size = 512");
    let bytes = fs::read(&path).unwrap();
    let mut last = 0;
    for tenths in 1..10 {
        let length = bytes.len() * tenths / 10;
        for padded in [length, bytes.len()] {
            fs::write(
                &path,
                [&bytes[..length], &vec![0; padded - length]].concat(),
            )
            .unwrap();
            let reading = read_sqlite(&path).unwrap();
            reading.assert_warns("cut off");
            assert!(counted(&reading) >= last.max(150 * tenths));
            last = counted(&reading);
        }
    }
    let mut damaged = bytes.clone();
    damaged[bytes.len() / 2..][..4096].fill(0xee);
    fs::write(&path, damaged).unwrap();
    assert_refused(read_sqlite(&path), "the file is damaged after");
}

#[test]
fn long_messages_of_a_cut_sqlite_file_are_put_together() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("bag.db3");
    let bag = (1..=300_u32).fold(Bag::default().topic("/a", ""), |bag, x| {
        let text = string(&"-".repeat(x as usize * 37 % 1500));
        bag.message(0, i64::from(x).pow(4) - 99, &[&text, &x.to_le_bytes()])
    });
    bag.sqlite(&path, "PRAGMA page_size = 512");
    let (bytes, mut last) = (fs::read(&path).unwrap(), 0);
    for length in (bytes.len() / 10..bytes.len()).step_by(9000) {
        fs::write(&path, &bytes[..length]).unwrap();
        let reading = read_sqlite_as(&path, "string text\nuint32 x").unwrap();
        assert!(counted(&reading) > last);
        last = counted(&reading);
        assert_eq!(reading.rows[0].0, -98);
        assert_eq!(reading.rows[last - 1].0, (last as i64).pow(4) - 99);
    }
    assert!(last > 280);
    fs::write(&path, &bytes).unwrap();
    let whole = read_sqlite_as(&path, "string text\nuint32 x").unwrap();
    assert_eq!(
        (
            counted(&whole),
            whole.warnings.iter().any(|it| it.contains("cut"))
        ),
        (300, false)
    );
}

#[test]
fn a_sqlite_file_that_was_edited_gives_the_rows_of_a_query() {
    let again = "ALTER TABLE messages RENAME TO old; CREATE TABLE messages";
    let from_old = "FROM old WHERE id <= 1500";
    for edit in [
        "DELETE FROM messages WHERE id > 1500".into(),
        "PRAGMA secure_delete = 0; DELETE FROM messages WHERE id BETWEEN 1501 AND 1700;
         PRAGMA secure_delete = 1; DELETE FROM messages WHERE id > 1700"
            .into(),
        format!("{again} AS SELECT *{} {from_old}", ", 5".repeat(140)),
        format!("{again} AS SELECT *, 'more' {from_old}"),
        format!("{again} AS SELECT data, timestamp, topic_id {from_old}"),
        format!(
            "{again}(id PRIMARY KEY, topic_id, timestamp, data) WITHOUT ROWID; INSERT INTO messages SELECT * {from_old}"
        ),
    ] {
        let folder = tempdir().unwrap();
        let path = folder.path().join("bag.db3");
        let bag = Bag::counting(1..2001).sqlite(&path, "PRAGMA page_size = 512");
        bag.execute_batch(&edit).unwrap();
        let before = fs::read(&path).unwrap();
        let reading = read_sqlite(&path).unwrap();
        assert_eq!(
            (counted(&reading), reading.warnings.len()),
            (1500, 0),
            "{edit}"
        );
        assert_eq!(fs::read(&path).unwrap(), before);
    }
}

#[test]
fn deleted_rows_stay_out_of_a_cut_sqlite_file() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("bag.db3");
    let bag = Bag::counting(1..2001).sqlite(&path, "PRAGMA page_size = 512");
    let edit = "PRAGMA secure_delete = 0; DELETE FROM messages WHERE id > 1000";
    bag.execute_batch(edit).unwrap();
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
    assert_eq!(counted(&read_sqlite(&path).unwrap()), 1000);
}

#[test]
fn a_crash_within_a_transaction_that_has_no_journal_is_warned_of() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("bag.db3");
    let setup = "PRAGMA page_size = 512; PRAGMA journal_mode = MEMORY; PRAGMA cache_size = 2";
    let recorder = Bag::counting(1..101).sqlite(&path, setup);
    let again = "INSERT INTO messages SELECT NULL, 0, timestamp + 1000, data FROM messages;";
    let unfinished = format!("BEGIN; {}", again.repeat(4));
    recorder.execute_batch(&unfinished).unwrap();
    let reading = read_sqlite(&path).unwrap();
    reading.assert_warns("cut off");
    assert!(reading.rows.len() > 100);
}

#[test]
fn damage_to_the_structure_of_a_sqlite_file_is_refused() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("bag.db3");
    Bag::counting(1..101).sqlite(&path, "PRAGMA page_size = 512");
    let bytes = fs::read(&path).unwrap();
    // The key of row 50, and the size and types in its header.
    let row = memchr::memmem::find(&bytes, &[50, 5, 0, 8, 4, 28]).unwrap();
    let cell_count = row / 512 * 512 + 4;
    for (at, byte) in [(row, 49), (row + 4, 3), (row + 5, 30), (cell_count, 0)] {
        let mut damaged = bytes.clone();
        damaged[at] = byte;
        fs::write(&path, damaged).unwrap();
        assert_refused(read_sqlite(&path), "the file is damaged after");
    }
}

#[test]
fn what_a_crash_left_in_the_journal_is_read() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("bag.db3");
    let _recorder = Bag::counting(1..9).sqlite(&path, "PRAGMA journal_mode = WAL");
    let before = fs::read(&path).unwrap();
    assert_eq!(counted(&read_sqlite(&path).unwrap()), 8);
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn another_database_is_no_bag() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("other.db");
    let views = "CREATE TABLE topics(x); CREATE VIEW messages AS SELECT 1";
    rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch(views)
        .unwrap();
    assert_refused(read_sqlite(&path), "no ROS 2 bag");
}
