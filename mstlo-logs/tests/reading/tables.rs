//! Arrow, Parquet and workbooks. `tests/data/write.py` wrote the files.

use std::fs;
use std::sync::Arc;

use arrow_array::types::{Float32Type, Int8Type};
use arrow_array::{
    ArrayRef, Date32Array, Decimal128Array, DictionaryArray, DurationSecondArray, Float32Array,
    Int64Array, ListArray, RecordBatch, RecordBatchIterator, StructArray, Time32SecondArray,
    TimestampNanosecondArray, TimestampSecondArray,
};
use mstlo_logs::{Input, LogOptions, inspect};

use crate::reading::{Reading, bytes, read};

fn file(name: &str) -> Vec<u8> {
    fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read_file(name: &str, arguments: &str) -> Reading {
    read(bytes(name, file(name)), arguments)
}

/// A table that comes in two batches.
fn table<const N: usize>(columns: [(&str, ArrayRef); N]) -> Input {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let parts = [batch.slice(0, 1), batch.slice(1, batch.num_rows() - 1)];
    Input::arrow(
        "table",
        RecordBatchIterator::new(parts.map(Ok), batch.schema()),
    )
}

fn wholes(values: &[i64]) -> ArrayRef {
    Arc::new(Int64Array::from(values.to_vec()))
}

#[test]
fn a_float32_is_the_decimal_that_was_meant() {
    let tenths: ArrayRef = Arc::new(Float32Array::from(vec![0.1, 0.2, 0.3, 0.7]));
    let log = table([("time", tenths.clone()), ("x", tenths)]);
    read(log, "x").assert_rows("0.1 0.1; 0.2 0.2; 0.3 0.3; 0.7 0.7");
}

#[test]
fn tables_follow_the_rules_of_text() {
    let labels = DictionaryArray::<Int8Type>::from_iter(["a", "b", "a", "a"]);
    let field: ArrayRef = Arc::new(Int64Array::from(vec![Some(1), Some(2), None, Some(-99)]));
    let imu = StructArray::try_from(vec![("x", field)]).unwrap();
    let log = || {
        table([
            ("time_ms", wholes(&[0, 0, 500, 700])),
            ("rig", Arc::new(labels.clone())),
            ("imu", Arc::new(imu.clone())),
        ])
    };
    read(log(), "imu.x --by rig --null -99").assert_rows("[a]; 0 1; 0.5 1; 0.7 1; [b]; 0 2");
    assert!(read(log(), "imu.x").warnings[0].contains("--by 'rig'"));
}

#[test]
fn dates_in_a_table_take_the_zone() {
    // 01:59 and 03:00 on the night that the clocks went forward.
    let local = TimestampSecondArray::from(vec![1_774_749_540, 1_774_753_200]);
    let log = table([("time", Arc::new(local)), ("x", wholes(&[1, 2]))]);
    read(log, "x --zone Europe/Berlin")
        .assert_rows("2026-03-29T01:59:00+01:00 1; 2026-03-29T02:00:00+01:00 2");
}

#[test]
fn rounding_a_whole_number_names_its_column() {
    let log = table([
        ("t", wholes(&[0, 1, 2, 3])),
        ("sent", wholes(&[0, 1, 2, (1 << 60) + 100])),
    ]);
    assert!(read(log, "sent").warnings[0].starts_with("row 4: `sent` has whole numbers past 2^53"));
}

#[test]
fn rounding_a_date_names_its_column() {
    let dates = [0, 0, 0, 100].map(|nanos| 1_700_000_000_000_000_000 + nanos);
    let dates = Arc::new(TimestampNanosecondArray::from(dates.to_vec()));
    let log = table([("t", wholes(&[0, 1, 2, 3])), ("got", dates)]);
    assert!(read(log, "got").warnings[0].starts_with("row 4: `got` has times past 2^53 ns"));
}

#[test]
fn durations_have_the_unit_of_the_schema() {
    let reading = read_file("durations.parquet", "x lag");
    reading.assert_rows("0 1 0; 0.5 9 0.5; 1.5 2 1.5");
    assert_eq!(reading.warnings, [""; 0]);
}

#[test]
fn an_index_that_is_only_in_the_metadata_is_a_column() {
    read_file("range.parquet", "x").assert_rows("10 1; 12 9; 14 2");
}

#[test]
fn an_int96_date_does_not_wrap_round() {
    read_file("int96.parquet", "x").assert_rows("2026-03-01T23:59:59 1; 2026-03-02T23:59:59 9");
    read_file("int96_far.parquet", "x").assert_refused("outside the years");
}

#[test]
fn a_page_with_a_wrong_checksum_is_refused() {
    let mut log = file("checksums.parquet");
    read(bytes("log", &*log), "x").assert_rows("0 1; 1 9; 2 2");
    let page = Vec::from_iter([1.0, 9.0, 2.0].into_iter().flat_map(f64::to_le_bytes));
    let start = log.windows(page.len()).position(|it| it == page).unwrap();
    log[start + 15] = 0;
    read(bytes("log", log), "x").assert_refused("checksum");
}

const ENCODED: &str = "i16 i64 f16 f32 f64 text d9 d60 outer.lag grid.2.1 odd";

#[test]
fn every_encoding_gives_the_same_rows() {
    let rows = (0..150_i64).map(|time| {
        let sampled = if time % 7 == 3 { time - 1 } else { time };
        let value = sampled * sampled % 97 - 40;
        format!("{time}{} {}", format!(" {value}").repeat(10), value & 1)
    });
    let rows = Vec::from_iter(rows).join("; ");
    for name in ["dictionaries.parquet", "encodings.parquet"] {
        read_file(name, ENCODED).assert_rows(&rows);
        read_file(name, "map").assert_refused("holds lists or records");
        let lists = read_file(
            name,
            r#"grid=[[],null,[null,"-39"]]|[[],null,[null,"-40"],["0"],["0"]]"#,
        );
        assert_eq!(lists.rows[..2], ["0 2", "1 1"]);
    }
}

#[test]
fn alp_floats_and_older_lists_are_read() {
    let reading = read_file("alp.parquet", "x y r.1 l.0");
    assert_eq!(reading.rows[4], "4 -2.91 -1.6 9 8");
    assert_eq!(reading.rows[7], "7 0.3333333333333333 -1.3 15 14");
    assert_eq!(reading.rows[38], "38 11.44 1.8 77 76");
}

#[test]
fn no_damage_makes_the_parquet_reader_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let rounds = std::env::var("MSTLO_SEEDS").map_or(40, |seeds| seeds.parse().unwrap());
    for (name, signals) in [
        ("dictionaries", ENCODED),
        ("encodings", ENCODED),
        ("alp", "x y r.1"),
    ] {
        for _ in 0..rounds {
            let mut log = file(&format!("{name}.parquet"));
            let at = random.usize(4..log.len());
            log[at] = [0, 0x7f, 0xff, random.u8(..)][random.usize(..4)];
            let error = read(bytes("log", log), signals)
                .error
                .map(|it| it.to_string());
            // Only a thread that died is reported in these words.
            let has_died = |error: &String| {
                error.ends_with("a closed channel") || error.ends_with("may be damaged")
            };
            assert!(!error.as_ref().is_some_and(has_died), "{name} at {at}");
        }
    }
}

#[test]
fn a_workbook_is_read_as_its_sheets_show() {
    let unaided = read_file("sheets.xlsx", "x");
    assert!(unaided.warnings[0].starts_with("sheet `Dates` is read, and not `Notes`, `Apart`"));
    let dates = read_file("sheets.xlsx", "x on --sheet dates");
    dates.assert_rows(
        "2026-03-01T23:59:59 1 0; 2026-03-01T23:59:59.5 9 1; 2026-03-02T00:00:00.5 2 0",
    );
    assert!(dates.warnings[0].starts_with("row 7 is skipped"));
    read_file("sheets.xlsx", "x --sheet Apart").assert_refused("row 4, column 3 (`x`): `#DIV/0!`");
    read_file("sheets.xlsx", "x --sheet Apart --invalid hold").assert_rows(
        "2026-03-01T23:59:59 1.234; 2026-03-01T23:59:59.5 1.234; 2026-03-02T00:00:00.5 1.234",
    );
    read_file("sheets.xlsx", "x --sheet Other").assert_refused("`Notes`, `Dates`, `Apart`");
}

#[test]
fn a_formula_that_was_never_calculated_is_not_empty() {
    read_file("formulas.xlsx", "x").assert_refused("`B3` is a formula without a stored value");
    read_file("formulas.xlsx", "x --invalid hold").assert_refused("`B3`");
    read_file("formulas.xlsx", "y").assert_rows("0 1; 1 2");
}

#[test]
fn a_table_is_described_as_it_is_read() {
    let log = bytes("log", file("durations.parquet"));
    let description = inspect(log, &LogOptions::default()).unwrap().to_json();
    assert_eq!(description["longest_gap"], 1);
    assert_eq!(description["signals"][0]["max"], 9.0);
    assert_eq!(description["signals"][1]["max"], 1.5);
}

#[test]
fn days_in_a_zone_go_with_times_of_day() {
    // The midnights in Berlin before and after the clocks went forward.
    let days = TimestampSecondArray::from(vec![1_774_738_800, 1_774_821_600]);
    let log = table([
        ("date", Arc::new(days.with_timezone("Europe/Berlin"))),
        ("time", Arc::new(Time32SecondArray::from(vec![3600, 7200]))),
        ("x", wholes(&[1, 2])),
    ]);
    read(log, "x").assert_rows("2026-03-29T01:00:00+01:00 1; 2026-03-30T01:00:00+01:00 2");
}

#[test]
fn durations_beside_days_count_from_midnight_unless_they_have_elapsed() {
    let log = |name| {
        table([
            ("date", Arc::new(Date32Array::from(vec![0, 2]))),
            (name, Arc::new(DurationSecondArray::from(vec![60, 90]))),
            ("x", wholes(&[1, 2])),
        ])
    };
    read(log("time"), "x").assert_rows("1970-01-01T00:01:00 1; 1970-01-03T00:01:30 2");
    let elapsed = read(log("elapsed"), "x");
    elapsed.assert_rows("60 1; 90 2");
    assert!(elapsed.warnings[0].contains("`date` changes"));
}

#[test]
fn decimals_and_lists_are_exact() {
    let decimals = Decimal128Array::from(vec![-5, 1234]).with_precision_and_scale(9, 3);
    let lists = [
        Some(vec![Some(0.1), Some(0.2)]),
        Some(vec![None, Some(0.3)]),
    ];
    let lists = ListArray::from_iter_primitive::<Float32Type, _, _>(lists);
    let log = table([
        ("time", Arc::new(decimals.unwrap())),
        ("a", Arc::new(lists)),
    ]);
    read(log, "a.0 a.1").assert_rows("-0.005 0.1 0.2; 1.234 0.1 0.3");
}
