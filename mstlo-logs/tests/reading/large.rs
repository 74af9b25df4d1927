//! Many files and groups, and what lies past the stated limits.

use std::io::{self, Cursor, Read, Write};

use mstlo_logs::Input;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::reading::{bytes, read, read_merged};

#[test]
fn a_thousand_parts_are_one_run() {
    let part = |index: u32| {
        let start = index * 7 % 1000 * 2;
        bytes(
            &format!("{index}.csv"),
            format!("time,x\n{start},{start}\n{},1\n", start + 1),
        )
    };
    let rows = (0..1000).map(|index| format!("{0} {0}; {1} 1", 2 * index, 2 * index + 1));
    read_merged((0..1000).map(part).collect(), "x").assert_rows(&Vec::from_iter(rows).join("; "));
}

#[test]
fn ten_thousand_groups_are_kept_apart() {
    let row = |index| format!("{},{},{index}\n", index / 10_000, index % 10_000);
    let log = format!("time,run,x\n{}", String::from_iter((0..20_000).map(row)));
    let traces = (0..10_000).map(|run| format!("[{run}]; 0 {run}; 1 {}", run + 10_000));
    read(bytes("log", log), "x --by run").assert_rows(&Vec::from_iter(traces).join("; "));
}

#[test]
fn a_second_device_is_noticed_far_down() {
    let rows = String::from_iter((0..1000).map(|index| format!("{index},{},1\n", index / 900)));
    let warnings = read(bytes("log", format!("time,pump_id,x\n{rows}")), "x").warnings;
    assert!(warnings[0].starts_with("line 902: column `pump_id` changes"));
}

#[test]
fn a_sensor_that_is_silent_while_rows_go_on_is_noticed() {
    let cell = |has_sample| if has_sample { "1" } else { "" };
    let row = |time| {
        format!(
            "{time},{},{}\n",
            cell(!(500..600).contains(&time)),
            cell(time % 50 == 0)
        )
    };
    let log = format!("time,x,slow\n{}", String::from_iter((0..1000).map(row)));
    let warnings = read(bytes("log", log), "x slow").warnings;
    assert_eq!(warnings.len(), 1);
    assert!(warnings[0].starts_with("`x` has no sample for 1.68 min after 499 s"));
}

#[test]
fn a_column_of_too_many_groups_is_refused() {
    let rows = String::from_iter((0..=100_000).map(|index| format!("0,{index},1\n")));
    read(bytes("log", format!("time,run,x\n{rows}")), "x --by run").assert_refused("line 100002");
}

#[test]
fn a_decompression_bomb_is_refused() {
    let pack = |text: &[u8]| zstd::encode_all(text, 1).unwrap();
    let comment = pack(format!("# {}\n", " ".repeat(1 << 20)).as_bytes());
    let bomb = [pack(b"time,x\n0,1\n"), comment.repeat(10_000)].concat();
    read(bytes("log", bomb), "x").assert_refused("decompression bomb");
}

#[test]
fn json_that_ends_in_zeros_was_cut_off() {
    let log = format!("{{\"time\": 0, \"x\": 1}}\n{}", "\0".repeat(4096));
    assert_eq!(
        read(bytes("log", log), "x").warnings,
        ["line 2 is cut off, and is skipped"]
    );
}

#[test]
fn a_line_without_end_is_refused() {
    let endless = Cursor::new("[{\"time\": 0, \"x\": 1},{\"a\": \"").chain(io::repeat(b'a'));
    read(Input::reader("log", endless), "x").assert_refused("16 MiB");
}

#[test]
fn an_oversized_workbook_is_refused_by_the_size_that_it_states() {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("xl/sharedStrings.xml", SimpleFileOptions::default())
        .unwrap();
    archive.write_all(b"<sst/>").unwrap();
    let mut book = archive.finish().unwrap().into_inner();
    let entry = book.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    book[entry + 24..][..4].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    read(bytes("log", book), "x").assert_refused("save the sheet as CSV");
}

#[test]
fn thousands_of_signals_each_find_their_column() {
    let each = |word: fn(usize) -> String| String::from_iter((0..3000).map(word));
    let header = each(|index| format!(",Cell {index} [V]"));
    let log = format!("time{header}\n0{}\n", each(|index| format!(",{index}.5")));
    let reading = read(bytes("log", log), &each(|index| format!(" cell.{index}")));
    reading.assert_rows(&format!("0{}", each(|index| format!(" {index}.5"))));
}
