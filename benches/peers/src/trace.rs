//! The inputs, each held in the form that every engine takes, so that no conversion is timed.

use std::time::Duration;

use crate::common::signals;

pub const SECOND: i64 = 1_000_000_000;

/// Signals sampled together.
pub struct Trace {
    /// Its name in results.
    pub id: &'static str,
    pub names: Vec<&'static str>,
    pub columns: Vec<Vec<f64>>,
    /// The same values, row after row.
    pub cells: Vec<f64>,
    pub nanos: Vec<i64>,
    pub seconds: Vec<f64>,
    pub durations: Vec<Duration>,
}

impl Trace {
    fn new(id: &'static str, signals: Vec<(&'static str, Vec<f64>)>, nanos: Vec<i64>) -> Self {
        let (names, columns): (_, Vec<Vec<f64>>) = signals.into_iter().unzip();
        let row = |row| columns.iter().map(move |column: &Vec<f64>| column[row]);
        Self {
            id,
            names,
            cells: (0..nanos.len()).flat_map(row).collect(),
            columns,
            seconds: nanos.iter().map(|&time| time as f64 / 1e9).collect(),
            durations: (nanos.iter().map(|&time| Duration::from_nanos(time as u64))).collect(),
            nanos,
        }
    }

    fn every_second(id: &'static str, x: Vec<f64>) -> Self {
        let times = even_times(x.len(), SECOND);
        Self::new(id, vec![("x", x)], times)
    }

    pub fn chirp(rows: usize) -> Self {
        Self::every_second("chirp", signals::chirp(rows))
    }

    pub fn noise(rows: usize) -> Self {
        Self::every_second("noise", signals::noise(rows, 1))
    }

    /// Rises from -1 to 1, which keeps the deque of a minimum full.
    pub fn ramp(rows: usize) -> Self {
        let x = (0..rows).map(|row| 2.0 * row as f64 / rows as f64 - 1.0);
        Self::every_second("ramp", x.collect())
    }

    /// The chirp's values, each up to 0.4 s late.
    pub fn jittered(rows: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(2);
        let late = |time| time + random.i64(0..400_000) * 1_000;
        let times = even_times(rows, SECOND).into_iter().map(late).collect();
        Self::new("jitter", vec![("x", signals::chirp(rows))], times)
    }

    /// A box under a thermostat, read every 3 s, whose lid is open for 200 rows in each 1,500.
    pub fn incubator(rows: usize) -> Self {
        let (mut temperature, mut heating) = (25.0, true);
        let read = |(row, noise): (usize, f64)| {
            heating = temperature < if heating { 38.5 } else { 36.5 };
            let leak = if row % 1500 >= 1300 { 0.03 } else { 0.004 };
            temperature += if heating { 0.15 } else { 0.0 } - leak * (temperature - 22.0);
            temperature + 0.02 * noise
        };
        let x = signals::noise(rows, 3).into_iter().enumerate().map(read);
        let times = even_times(rows, 3 * SECOND);
        Self::new("incubator", vec![("x", x.collect())], times)
    }

    /// 20 signals `s0`, `s1`, …: the chirp from different starts, with a little noise.
    pub fn fleet(rows: usize) -> Self {
        let signal = |index: usize| {
            let mut x = signals::chirp(rows);
            x.rotate_left(index * rows / 20);
            for (x, noise) in x.iter_mut().zip(signals::noise(rows, index as u64)) {
                *x += 0.05 * noise;
            }
            (&*format!("s{index}").leak(), x)
        };
        let times = even_times(rows, SECOND);
        Self::new("chirps", (0..20).map(signal).collect(), times)
    }

    /// The array `cell`, of voltages that are a little apart.
    pub fn cells(count: usize, rows: usize) -> Self {
        let signal = |index: usize| {
            let noise = signals::noise(rows, index as u64).into_iter();
            let name = &*format!("cell.{index}").leak();
            (name, noise.map(|x| 3.7 + 0.05 * x).collect())
        };
        let times = even_times(rows, SECOND);
        Self::new("cells", (0..count).map(signal).collect(), times)
    }

    /// The signals `p`, `q`, `r` and `s`, each 1 in 3% of the rows and else 0.
    pub fn sparse(rows: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(4);
        let signal = |name| {
            (
                name,
                (0..rows).map(|_| f64::from(random.f64() < 0.03)).collect(),
            )
        };
        let signals = ["p", "q", "r", "s"].map(signal);
        Self::new("sparse", signals.into(), even_times(rows, SECOND))
    }

    pub fn rows(&self) -> usize {
        self.nanos.len()
    }

    pub fn is_even(&self) -> bool {
        (self.nanos.windows(3)).all(|times| times[1] - times[0] == times[2] - times[1])
    }
}

fn even_times(rows: usize, period: i64) -> Vec<i64> {
    (0..rows as i64).map(|row| row * period).collect()
}
