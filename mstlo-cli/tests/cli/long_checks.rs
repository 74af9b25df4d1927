//! A log of several blocks gives the results that a stream does.

use std::fmt::Write;

use crate::harness::{Folder, check};

/// With this many properties a block is small.
const PROPERTIES: &str = "
    property now = x < 0.9;
    property zero_margin = y == 1 -> x > -0.8;
    property ahead = G[0, 7] (x > 0.5 -> F[0, 5] x < 0);
    property out_of_order = x > -0.9 && (y == 1 || F[2, 9] x > 0.9);
    property both_ways = O[3, 40] (x > 0.9 && F[0, 3] y == 1) || H[0, 2] x > 0;
    property until_since = (x > -0.95 U[1, 6] y == 1) || (x > 0 S[2, 5] y == 0);
    property edge = rise(x > 0.7) -> G[0, 2] x > -0.7;
    property long_violation = G[0, 20] z > 0 && F[0, 9] z > -2;
    property worsening = x > -0.97 || z > 5;
    property carried = x > -0.99 S[2, inf] (y == 1 && F[0, 2] x > 0.9);
    property always = G (x > 0.9 -> F[0, 5] x < 0);
    property recalled = moving_mean(x, 30) < 0.2 || F[0, 3] previous(x) > ago(x, 9000);
    property holds = F[0, 3] x < 2;
";

fn log(rows: u32, jitter: f64) -> String {
    let mut dice = fastrand::Rng::with_seed(7);
    let mut log = String::from("time,x,y,z\n");
    for row in 0..rows {
        let time = f64::from(row) + jitter * dice.f64();
        let (x, y) = (2.0 * dice.f64() - 1.0, dice.u8(..3));
        let z = match row {
            8_000..17_000 => -1.0,
            _ => 4.0 - f64::from(row) / 1e4 + dice.f64(),
        };
        writeln!(log, "{time:.2},{x:.3},{y},{z:.3}").unwrap();
    }
    log
}

fn assert_same_as_streamed(jitter: f64, options: &[&str]) {
    let folder = Folder::new()
        .with("log", log(26_000, jitter))
        .with("blocks.stl", PROPERTIES);
    // A wall clock makes a stream of a file, in which it never has to wait.
    let [blocks, stream] = [&[][..], &["--wall-clock"]].map(|pace| {
        let output = folder.mstlo(
            &[
                &["check", "blocks.stl", "log", "--format", "json"],
                options,
                pace,
            ]
            .concat(),
        );
        output.json()["logs"][0]["properties"]
            .as_array()
            .unwrap()
            .clone()
    });
    assert_eq!(blocks.len(), 13);
    for (found, expected) in blocks.iter().zip(&stream) {
        assert_eq!(found, expected);
        assert_eq!(
            found["status"] == "holds",
            found["name"] == "holds",
            "{found}"
        );
    }
}

#[test]
fn uneven_rows() {
    assert_same_as_streamed(0.9, &["--max-violations", "9999"]);
}

#[test]
fn even_rows_with_only_the_worst_violation_listed() {
    assert_same_as_streamed(0.0, &["--max-violations", "1", "--end", "truncate"]);
}

#[test]
fn a_fault_inside_a_block_has_its_line() {
    let rows = String::from_iter((0..50_000).map(|time| format!("{time},{}\n", time - 40_000)));
    let rows = format!(
        "time,x\n{rows}{}",
        String::from_iter((50_000..70_000).map(|t| format!("{t},1\n")))
    );
    check("x / x > 0", rows, "").assert_error(&["line 40002", "NaN"]);
}
