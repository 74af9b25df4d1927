//! What `run` says of a property depends on that property and its signals alone.

use std::io::{self, Read};

use fastrand::Rng;
use mstlo_check::{Input, LogOptions, RunOptions, Spec, SpecOptions};
use mstlo_runtime::SemanticsKind::{
    self, DelayedQualitative, DelayedQuantitative, EagerQualitative,
};
use mstlo_testkit::seeds;

use crate::harness::run;

/// In each, `#` is the signal. Those from `READS_SAMPLES` on can tell a repeated row.
const FORMULAS: [&str; 9] = [
    "# < 3",
    "# > 1 -> F[0, 3] # < 1",
    "H[1, 4] # > 0",
    "duration(# > 1, 5) <= 2",
    "moving_max(#, 3) - # < 2",
    "count(changed(#), inf) < 3 || elapsed() > 20",
    "# >= previous(#)",
    "age(#) < 3s",
    "O[0, 2] sampled(#)",
];
const READS_SAMPLES: usize = 6;

/// A time, and a sample or none of `x` and of `y`.
type Row = (u32, [Option<u8>; 2]);

/// Rows with late starts, empty cells and silences.
fn rows(rng: &mut Rng) -> Vec<Row> {
    let (starts, mut time) = ([rng.usize(0..5), rng.usize(0..5)], 0);
    Vec::from_iter((0..rng.usize(6..20)).map(|row| {
        time += [2, 2, 4, 10][rng.usize(0..4)];
        let sample = |start| (row == start || (row > start && rng.bool())).then(|| rng.u8(0..4));
        (time, starts.map(sample))
    }))
}

fn wide(rows: &[Row]) -> String {
    let cell = |value: Option<u8>| value.map_or(String::new(), |value| value.to_string());
    let lines = rows
        .iter()
        .map(|&(time, [x, y])| format!("{time},{},{}\n", cell(x), cell(y)));
    format!("time,x,y\n{}", String::from_iter(lines))
}

fn long(rows: &[Row]) -> String {
    let lines = rows.iter().flat_map(|&(time, values)| {
        let samples = ["x", "y"].into_iter().zip(values);
        samples.filter_map(move |(name, value)| Some(format!("{time},{name},{}\n", value?)))
    });
    format!("time,signal,value\n{}", String::from_iter(lines))
}

/// Gives a text in pieces of random lengths.
struct Pieces(io::Cursor<String>, Rng);

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.1.usize(1..40).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

/// The lines about the property `p`, in time order, with neighbouring spans of one value joined.
fn verdicts(
    spec: &str,
    log: &str,
    semantics: SemanticsKind,
    spans: bool,
    cuts: u64,
) -> Vec<Vec<String>> {
    let options = RunOptions {
        semantics,
        oldest_open: false,
        spans,
        log: LogOptions::default(),
        wall_clock: false,
        deny_warnings: false,
    };
    let spec = Spec::parse(spec, &SpecOptions::default()).unwrap();
    let input = Input::reader(
        "log",
        Pieces(io::Cursor::new(log.into()), Rng::with_seed(cuts)),
    );
    let mut out = Vec::new();
    mstlo_check::run(&spec, vec![input], &options, &mut out, &mut |_| ()).unwrap();
    let text = String::from_utf8(out).unwrap();
    let lines = text.lines().filter_map(|line| line.strip_prefix("p,"));
    let mut lines =
        Vec::from_iter(lines.map(|line| Vec::from_iter(line.split(',').map(String::from))));
    lines.sort_by_key(|line| (line[0].parse::<f64>().unwrap() * 1e9).round() as i64);
    lines.dedup_by(|next, last| {
        let goes_on = spans && (&last[1], &last[2]) == (&next[0], &next[2]);
        last[1] = if goes_on { &next[1] } else { &last[1] }.clone();
        goes_on
    });
    lines
}

#[test]
fn a_property_has_the_verdicts_that_it_has_alone_wherever_the_input_is_cut() {
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let [p, q] =
            ["x", "y"].map(|signal| FORMULAS[rng.usize(..FORMULAS.len())].replace('#', signal));
        let log = [wide, long][rng.usize(..2)](&rows(&mut rng));
        let semantics = [DelayedQuantitative, DelayedQualitative, EagerQualitative][rng.usize(..3)];
        let spans = rng.bool();
        let alone = format!("property p = {p};");
        let both = format!("property q = {q}; {alone}");
        assert_eq!(
            verdicts(&both, &log, semantics, spans, seed),
            verdicts(&alone, &log, semantics, spans, !seed),
            "seed {seed}: {both}\n{log}"
        );
    }
}

#[test]
fn a_repeated_row_changes_no_boolean() {
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let spec = format!(
            "property p = {};",
            FORMULAS[rng.usize(..READS_SAMPLES)].replace('#', "x")
        );
        let (rows, mut repeated, mut held) = (rows(&mut rng), Vec::new(), [None; 2]);
        for &(time, samples) in &rows {
            repeated.extend((held[0].is_some() && rng.bool()).then_some((time - 1, held)));
            repeated.push((time, samples));
            held = [samples[0].or(held[0]), samples[1].or(held[1])];
        }
        let spans = |rows| verdicts(&spec, &wide(rows), DelayedQualitative, true, seed);
        assert_eq!(
            spans(&repeated),
            spans(&rows),
            "seed {seed}: {spec}\n{}",
            wide(&rows)
        );
    }
}

#[test]
fn previous_steps_only_at_samples() {
    let log = "time,c,d\n0,1,0\n1,2,\n1.5,,1\n2,3,\n";
    let output = run("c > previous(c)", log, "--semantics DelayedQualitative");
    assert_eq!(
        output.verdicts(),
        ["0,false", "1,true", "1.5,true", "2,true"]
    );
}

#[test]
fn a_property_that_keeps_the_log_knows_how_old_a_signal_is_at_its_start() {
    let log = "time,x,y\n0,,1\n4,1,\n5,1,\n";
    let output = run("F (x > -9) && age(y) < 9s", log, "--end truncate");
    assert_eq!(output.verdicts(), ["4,5", "5,4"]);
}

#[test]
fn a_signal_that_never_speaks_mutes_only_its_own_properties() {
    let spec =
        "property cool = temp < 100; property sound = !fault; property alive = age(fault) < 1s;";
    let folder = crate::harness::Folder::new().with("s.stl", spec);
    let folder = folder.with("log", "time,temp,fault\n0,20,\n1,150,\n");
    let output = folder.line("run s.stl log");
    let expected = "property,time,value\ncool,0,80\nalive,0,1\ncool,1,-50\nalive,1,0\n";
    assert_eq!(output.out, expected);
    output.assert_says(&["in `sound`", "[never-started]"]);
    let alone = folder.line("run s.stl log --only sound");
    alone.assert_error(&["no value for `fault`"]);
}
