//! Plain records are read many at a time, with the result of reading them one by one.

use fastrand::Rng;

use crate::reading::{bytes, read};

const ODD_CELLS: [&str; 16] = [
    "",
    "true",
    "FALSE",
    "on",
    " 5",
    "+5",
    ".5",
    "5.",
    "1e3",
    "-0",
    "0x1F",
    "\"7\"",
    "inf",
    "NaN",
    "0.30000000000000004",
    "9007199254740993",
];

fn number(dice: &mut Rng) -> String {
    let most = 10_i64.pow(dice.u32(1..16));
    let value = dice.i64(-most..most) as f64 / 10_f64.powi(dice.i32(0..9));
    value.to_string()
}

fn log(dice: &mut Rng, rows: usize) -> String {
    let (form, oddness) = (dice.u8(..4), [20, 500, 20_000][dice.usize(..3)]);
    let ending = if dice.bool() { "\n" } else { "\r\n" };
    let mut lines = Vec::from_iter((form < 3).then(|| "time,x,unused,y".to_owned()));
    let mut millis = 0;
    for _ in 0..rows {
        millis += if dice.u32(..oddness) == 0 {
            0
        } else {
            dice.u32(1..99)
        };
        let time = format!("{:02}.{:03}", millis / 1000 % 60, millis % 1000);
        let [x, unused, y] = [(); 3].map(|()| match dice.u32(..oddness) {
            0 if form < 3 => ODD_CELLS[dice.usize(..ODD_CELLS.len())].into(),
            0 => ["null", "true", "\"5\"", "1e3", "[1]"][dice.usize(..5)].into(),
            _ => number(dice),
        });
        let seconds = f64::from(millis) / 1000.0;
        lines.push(match form {
            0 => format!("{seconds},{x},{unused},{y}"),
            1 => format!("{seconds:.4};{x};{unused};{y}").replace('.', ","),
            2 => format!(
                "2026-03-01T00:{:02}:{time}Z,{x},{unused},{y}",
                millis / 60_000
            ),
            _ => format!(r#"{{"t": {seconds}, "x": {x}, "unused": {unused}, "y": {y}}}"#),
        });
    }
    if form == 1 {
        lines[0] = lines[0].replace(',', ";");
    }
    lines.join(ending)
}

#[test]
fn blocks_agree_with_single_records() {
    for seed in 0..42 {
        let mut dice = Rng::with_seed(seed);
        // The longest are shared between threads.
        let text = log(&mut dice, if seed < 2 { 30_000 } else { 600 });
        let more = ["", "--repeats last", "--max-age 90ms", "--sort"][dice.usize(..4)];
        let arguments = format!(
            "y x --invalid hold --decimal {} {more}",
            if text.contains(';') { "comma" } else { "point" }
        );
        let blocks = read(bytes("log", &*text), &arguments);
        // With a text for empty cells, no record is plain.
        let singly = read(bytes("log", text), &format!("{arguments} --null never"));
        assert!(blocks == singly, "seed {seed}");
        assert!(
            blocks.error.is_none() && blocks.rows.len() > 500,
            "seed {seed}: {:?}",
            blocks.error
        );
    }
}
