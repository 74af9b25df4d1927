//! A fleet of pumps, each of which speaks every ten seconds.
//!
//! `fleet watch SPEC KEYS MESSAGES` prints the nanoseconds that a `Watch` takes for a message, and
//! `fleet write KEYS MESSAGES` prints the same messages as JSON Lines.

use std::fmt::Write as _;
use std::io::{BufWriter, Write, stdout};
use std::time::Instant;

use mstlo_watch::{Options, Sample, Spec, Time, Watch};

const SIGNALS: [&str; 3] = ["running", "flow", "temperature"];
const MILLISECOND: i64 = 1_000_000;

/// Calls `take` with the key, the milliseconds and the values of each message.
fn messages(keys: usize, count: usize, mut take: impl FnMut(&str, i64, [f64; 3])) {
    let mut name = String::new();
    let mut order = Vec::from_iter(0..keys);
    let mut random = fastrand::Rng::with_seed(1);
    for index in 0..count {
        let (round, place) = (index / keys, index % keys);
        // Keys that spoke in the order of their memory would flatter the cache.
        if place == 0 {
            random.shuffle(&mut order);
        }
        let phase = (round + 7 * order[place]) % 20;
        let flow = match phase {
            2..15 => f64::from(random.u32(800..1000)) / 100.0,
            _ => 0.0,
        };
        let overheats = random.u32(..5000) == 0;
        let temperature = f64::from(random.u32(500..700) + 300 * u32::from(overheats)) / 10.0;
        let time = 10_000 * round + 10_000 * place / keys;
        let values = [f64::from(phase < 15), flow, temperature];
        name.clear();
        write!(name, "pump-{}", order[place]).expect("a string has room");
        take(&name, time as i64, values);
    }
}

fn watch(spec: &str, keys: usize, count: usize) {
    let mut options = Options::default();
    options.lateness = Time::from_nanos(2_000 * MILLISECOND);
    let spec = Spec::parse(spec).expect("the spec is valid");
    let mut watch = Watch::new(&spec, &options).expect("the spec can be watched");
    let start = Instant::now();
    messages(keys, count, |key, time, values| {
        let samples = SIGNALS.into_iter().zip(values.map(Sample::Number));
        watch.update(Some(key), Time::from_nanos(time * MILLISECOND), samples);
    });
    println!("{}", start.elapsed().as_nanos() as f64 / count as f64);
    let stats = watch.stats();
    assert!(
        stats.raised > 0 && stats.late + stats.skipped == 0,
        "{stats:?}"
    );
}

fn write(keys: usize, count: usize) {
    let mut out = BufWriter::new(stdout().lock());
    messages(keys, count, |key, time, [running, flow, temperature]| {
        let time = time as f64 / 1000.0;
        writeln!(
            out,
            r#"{{"time":{time},"pump":"{key}","running":{running},"flow":{flow},"temperature":{temperature}}}"#
        )
        .expect("the log can be written");
    });
    out.flush().expect("the log can be written");
}

fn main() {
    let words = Vec::from_iter(std::env::args().skip(1));
    let count = |word: &str| word.parse().expect("a count is a whole number");
    match Vec::from_iter(words.iter().map(String::as_str))[..] {
        ["watch", spec, keys, messages] => watch(spec, count(keys), count(messages)),
        ["write", keys, messages] => write(count(keys), count(messages)),
        _ => panic!("give `watch SPEC KEYS MESSAGES` or `write KEYS MESSAGES`"),
    }
}
