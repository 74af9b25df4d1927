//! The lines of a chart. It draws a track as SVG, a unit of x to a bucket.

use std::fmt::{self, Formatter};

use mstlo_spec::dag::{NodeId, SignalKind};

use super::track::{Frame, Track};

pub const MAX_LABEL_CHARS: usize = 160;
/// The units of y. Finite values keep `INSET` away from the edges, where infinities are drawn.
const HEIGHT: f64 = 200.0;
const INSET: f64 = 12.0;
/// The height of a row's mark.
const MARK: f64 = 30.0;
const BUCKETS_PER_MARK: usize = 6;

/// What a lane draws.
#[derive(Clone, Copy)]
pub enum Subject {
    Signal(usize),
    Formula(NodeId),
}

/// One line of a chart.
pub struct Lane {
    pub subject: Subject,
    pub label: String,
    /// The `let` that it is.
    pub name: Option<String>,
    /// How deep a subformula is; `None` for a signal.
    pub depth: Option<usize>,
    /// Where it is false, that counts against the property. So it is not on the left of a `->`.
    pub must_hold: bool,
    /// What the values of a signal stand for.
    pub kind: SignalKind,
    /// `None` for a formula that has a value at the first row only.
    pub track: Option<Track>,
}

/// The finite values that a lane spans.
#[derive(Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
}

impl Scale {
    /// `None` if there are no finite values. A robustness is always shown against zero.
    pub fn of(track: &Track, with_zero: bool) -> Option<Self> {
        let buckets = track.extremes();
        let values = buckets.flat_map(|it| [it.lowest.value, it.highest.value, it.last]);
        let Self { low, high } = Self::spanning(values.filter(|value| value.is_finite()))?;
        Self::spanning([low, high].into_iter().chain(with_zero.then_some(0.0)))
    }

    /// `None` if there are no values.
    pub fn spanning(values: impl Iterator<Item = f64>) -> Option<Self> {
        let ends = values.map(|value| (value, value));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some(Self { low, high })
    }

    /// How far up a value is: 0 at the lowest and 1 at the highest, or a half if they are one.
    pub fn fraction(self, value: f64) -> f64 {
        // Halves, since the span of two large values could overflow.
        let [low, high, value] = [self.low, self.high, value].map(|it| it / 2.0);
        if low < high {
            (value - low) / (high - low)
        } else {
            0.5
        }
    }
}

fn y(scale: Option<Scale>, value: f64) -> i32 {
    let above_middle = match scale {
        _ if value.is_infinite() => (HEIGHT / 2.0 - 3.0).copysign(value),
        Some(scale) => (scale.fraction(value) - 0.5) * (HEIGHT - 2.0 * INSET),
        None => 0.0,
    };
    (HEIGHT / 2.0 - above_middle).round() as i32
}

/// What goes into one lane's picture.
pub struct Picture<'a> {
    pub frame: Frame,
    /// For each bucket, whether to mark a row in it.
    pub has_row: &'a [bool],
    pub track: &'a Track,
    pub is_formula: bool,
    /// The track whose verdicts are shaded.
    pub verdicts: Option<&'a Track>,
    pub shades_false: bool,
    pub focus: i64,
}

impl Picture<'_> {
    /// A step line through every bucket's lowest and highest value.
    fn line(&self, f: &mut Formatter<'_>, scale: Option<Scale>) -> fmt::Result {
        f.write_str(r#"<path class="line" d=""#)?;
        let mut pen = None;
        for (x, bucket) in self.track.buckets.iter().enumerate() {
            let Some(values) = bucket.values else {
                if pen.take().is_some() {
                    write!(f, "H{x}")?;
                }
                continue;
            };
            let mut points = [values.lowest, values.highest];
            points.sort_by_key(|point| point.time);
            let ys = [points[0].value, points[1].value, values.last].map(|value| y(scale, value));
            match pen {
                Some(level) if ys == [level; 3] => continue,
                Some(_) => write!(f, "H{x}")?,
                None => write!(f, "M{x} {}", *pen.insert(ys[0]))?,
            }
            for y in ys {
                if pen.replace(y) != Some(y) {
                    write!(f, "V{y}")?;
                }
            }
        }
        if pen.is_some() {
            write!(f, "H{}", self.frame.buckets)?;
        }
        f.write_str(r#""/>"#)
    }

    /// A mark for each row, where they are far enough apart to be told from the time between them.
    fn rows(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let marked = || (0..self.has_row.len()).filter(|&x| self.has_row[x]);
        if !(1..=self.frame.buckets / BUCKETS_PER_MARK).contains(&marked().count()) {
            return Ok(());
        }
        f.write_str(r#"<path class="rows" d=""#)?;
        marked().try_for_each(|x| write!(f, "M{x} {HEIGHT}v-{MARK}"))?;
        f.write_str(r#""/>"#)
    }

    /// Shades each run of buckets that are `marked`.
    fn shade(
        &self,
        f: &mut Formatter<'_>,
        class: &str,
        marked: impl Fn(usize) -> bool,
    ) -> fmt::Result {
        let marked = Vec::from_iter((0..self.frame.buckets).filter(|&x| marked(x)));
        if marked.is_empty() {
            return Ok(());
        }
        write!(f, r#"<path class="{class}" d=""#)?;
        for run in marked.chunk_by(|x, next| x + 1 == *next) {
            let (start, end) = (run[0], run[0] + run.len());
            write!(f, "M{start} 0V{HEIGHT}H{end}V0z")?;
        }
        f.write_str(r#""/>"#)
    }
}

impl fmt::Display for Picture<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = self.frame.buckets;
        write!(
            f,
            r#"<svg viewBox="0 0 {width} {HEIGHT}" preserveAspectRatio="none" aria-hidden="true">"#
        )?;
        if let Some(verdicts) = self.verdicts {
            self.shade(f, "open", |x| verdicts.buckets[x].has_undecided)?;
        }
        let scale = Scale::of(self.track, self.is_formula);
        if self.is_formula {
            let zero = y(scale, 0.0);
            write!(f, r#"<path class="zero" d="M0 {zero}H{width}"/>"#)?;
        }
        if let Some(x) = self.frame.bucket(self.focus) {
            write!(f, r#"<path class="focus" d="M{x} 0V{HEIGHT}"/>"#)?;
        }
        self.line(f, scale)?;
        self.rows(f)?;
        // Above the line, which in a noisy log fills the lane.
        if let Some(verdicts) = self.verdicts.filter(|_| self.shades_false) {
            self.shade(f, "false", |x| verdicts.buckets[x].has_false)?;
        }
        f.write_str("</svg>")
    }
}
