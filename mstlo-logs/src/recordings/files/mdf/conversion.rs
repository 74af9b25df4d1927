//! The conversions from raw values to physical ones, and to text.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::Result;

use super::blocks::{Blocks, header};
use super::formula::Formula;
use crate::cells::Cell;
use crate::error::{Error, refuse};
use crate::recordings::number::{Linear, Number, NumberColumn};
use crate::text::quoted;

/// How many conversions may refer to one another.
const MAX_NESTING: usize = 8;

pub enum Conversion {
    Linear(Linear),
    /// The coefficients of two quadratics, highest first.
    Rational([f64; 6]),
    Algebraic(Formula),
    /// Raw values in order, each with its result, and whether to interpolate between them.
    Table(Vec<[f64; 2]>, bool),
    /// Results for ranges of raw values, and for all others.
    Cases(Vec<(f64, f64, Outcome)>, Outcome),
}

pub enum Outcome {
    Constant(f64),
    Converted(Rc<Conversion>),
    /// The raw value has this name.
    Label(String),
    /// The result is text, where other raw values give numbers.
    Text(String),
    Raw,
}

impl Conversion {
    /// The physical value, and its name if it has one.
    #[inline]
    pub fn apply(&self, raw: Number) -> (Cell<'_>, Option<&str>) {
        let x = raw.float();
        let value = match self {
            Self::Linear(linear) => return (linear.apply(raw).cell(), None),
            Self::Rational(coefficients) => rational(*coefficients, x),
            Self::Algebraic(formula) => formula.value(x),
            Self::Table(points, interpolates) => look_up(points, x, *interpolates),
            Self::Cases(cases, other) => {
                // A range of real numbers does not include its end.
                let is_closed = |low, high| low == high || matches!(raw, Number::Whole(_));
                let case = cases.iter().find(|&&(low, high, _)| {
                    low <= x && (x < high || (x == high && is_closed(low, high)))
                });
                match case.map_or(other, |case| &case.2) {
                    _ if x.is_nan() => x,
                    Outcome::Constant(value) => *value,
                    Outcome::Converted(inner) => return inner.apply(raw),
                    Outcome::Label(label) => return (raw.cell(), Some(label)),
                    Outcome::Text(text) => return (Cell::Text(text.as_bytes()), None),
                    Outcome::Raw => return (raw.cell(), None),
                }
            }
        };
        (Cell::Float(value), None)
    }

    /// `None` if a value may have a name, or be text.
    pub fn apply_all(&self, raw: NumberColumn) -> Option<NumberColumn> {
        Some(match *self {
            Self::Linear(linear) => linear.apply_all(raw),
            Self::Rational(coefficients) => raw.map(|x| rational(coefficients, x)),
            Self::Algebraic(ref formula) => raw.map(|x| formula.value(x)),
            Self::Table(ref points, interpolates) => raw.map(|x| look_up(points, x, interpolates)),
            Self::Cases(..) => return None,
        })
    }
}

#[inline]
fn rational([a, b, c, d, e, f]: [f64; 6], x: f64) -> f64 {
    (a * (x * x) + b * x + c) / (d * (x * x) + e * x + f)
}

fn look_up(points: &[[f64; 2]], x: f64, interpolates: bool) -> f64 {
    let above = points.partition_point(|point| point[0] <= x);
    let ([x0, y0], [x1, y1]) = (
        points[above.saturating_sub(1)],
        points[above.min(points.len() - 1)],
    );
    match interpolates {
        _ if x.is_nan() => x,
        true if x0 < x1 => (y1 - y0) / (x1 - x0) * (x - x0) + y0,
        false if x1 - x < x - x0 => y1,
        _ => y0,
    }
}

/// A conversion, or why it is not read.
type Loaded = Result<Rc<Conversion>, String>;

/// The conversions that were read so far, by their position. Channels share them.
#[derive(Default)]
pub struct Conversions(HashMap<u64, Loaded>);

impl Conversions {
    /// `depth` is how many others lead to it.
    pub fn get(&mut self, blocks: &mut Blocks, position: u64, depth: usize) -> Result<Loaded> {
        if !self.0.contains_key(&position) {
            let conversion = match self.parse(blocks, position, depth) {
                Ok(conversion) => Ok(Rc::new(conversion)),
                Err(error) => Err(error.downcast::<Error>()?.marked().into()),
            };
            self.0.entry(position).or_insert(conversion);
        }
        Ok(self.0[&position].clone())
    }

    /// A refusal concerns only the channels that have the conversion. Other errors are damage.
    fn parse(&mut self, blocks: &mut Blocks, position: u64, depth: usize) -> Result<Conversion> {
        if position == 0 {
            return Ok(Conversion::Linear(Linear::new(1.0, 0.0)));
        }
        if depth > MAX_NESTING {
            refuse!("bad-log", "its conversion refers to itself");
        }
        let block = blocks.get(position, b"CC")?;
        let (kind, values) = block.parse(|fields| {
            let (kind, count) = (fields.u8()?, fields.skip(5)?.u16()?);
            fields.skip(16)?;
            let values = (0..count).map(|_| fields.u64().map(f64::from_bits));
            Some((kind, values.collect::<Option<Vec<_>>>()?))
        })?;
        let references = block.links.get(4..).unwrap_or_default();
        Ok(match (kind, &values[..]) {
            (0, _) => Conversion::Linear(Linear::new(1.0, 0.0)),
            (1, &[offset, factor]) => Conversion::Linear(Linear::new(factor, offset)),
            (2, &[a, b, c, d, e, f]) => Conversion::Rational([a, b, c, d, e, f]),
            (3, _) => {
                let text = blocks.text(block.link(4))?;
                let Some(formula) = Formula::parse(&text) else {
                    let text = quoted(&text);
                    refuse!(
                        "bad-log",
                        "its conversion is the formula {text}, which is not read"
                    );
                };
                Conversion::Algebraic(formula)
            }
            (4 | 5, [_, _, ..]) => {
                let mut points = values.as_chunks().0.to_vec();
                points.sort_by(|a: &[f64; 2], b| a[0].total_cmp(&b[0]));
                Conversion::Table(points, kind == 4)
            }
            (6, [ranges @ .., other]) if ranges.len() % 3 == 0 => {
                let cases = ranges.as_chunks().0.iter();
                let cases = cases.map(|&[low, high, value]| (low, high, Outcome::Constant(value)));
                Conversion::Cases(cases.collect(), Outcome::Constant(*other))
            }
            (7 | 8, _)
                if values.len() == references.len().saturating_sub(1) * usize::from(kind - 6) =>
            {
                let mut outcomes = self.outcomes(blocks, references, depth)?;
                let other = outcomes.pop().unwrap_or(Outcome::Raw);
                let ranges = values.chunks(usize::from(kind - 6)).zip(outcomes);
                let cases =
                    ranges.map(|(range, outcome)| (range[0], range[range.len() - 1], outcome));
                Conversion::Cases(cases.collect(), other)
            }
            (9 | 10, _) => refuse!("bad-log", "its conversion is from text, which is not read"),
            (11, _) => refuse!(
                "bad-log",
                "its conversion is a table of bit fields, which is not read"
            ),
            _ => refuse!(
                "bad-log",
                "its conversion, of type {kind}, is unknown or malformed"
            ),
        })
    }

    /// What each link of a table of texts gives.
    fn outcomes(&mut self, blocks: &mut Blocks, to: &[u64], depth: usize) -> Result<Vec<Outcome>> {
        let mut outcomes = Vec::new();
        for &link in to {
            outcomes.push(if link != 0 && header(blocks.file, link)?.0 == *b"CC" {
                match self.get(blocks, link, depth + 1)? {
                    Ok(inner) => Outcome::Converted(inner),
                    Err(problem) => refuse!("bad-log", "{problem}"),
                }
            } else {
                Outcome::Label(blocks.text(link)?)
            });
        }
        // Among scaled values, a raw one would be a false reading: its text is such as `Error`.
        let is_scaled = outcomes
            .iter()
            .any(|it| matches!(it, Outcome::Converted(_)));
        let outcomes = outcomes.into_iter().map(|outcome| match outcome {
            Outcome::Label(text) if is_scaled && text.is_empty() => Outcome::Constant(f64::NAN),
            Outcome::Label(text) if is_scaled => Outcome::Text(text),
            Outcome::Label(text) if text.is_empty() => Outcome::Raw,
            other => other,
        });
        Ok(outcomes.collect())
    }
}
