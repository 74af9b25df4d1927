//! What the properties of a TDMS channel say: its name, its scale and its times.

use super::segments::{Object, Property};
use crate::recordings::number::{Linear, Number, NumberColumn};
use crate::text::quoted;

/// The input of a scale that takes the raw values.
const RAW: [f64; 2] = [u32::MAX as f64, -1.0];
const MAX_SCALES: usize = 16;
const MAX_COEFFICIENTS: f64 = 64.0;

/// The steps from a raw value to a physical one.
pub struct Scale(Vec<ScaleStep>);

enum ScaleStep {
    Linear(Linear),
    /// With its highest coefficient first.
    Polynomial(Vec<f64>),
}

impl Scale {
    /// `objects` are a channel, its group and the file. The first to have scales counts.
    pub fn of<'a>(objects: impl IntoIterator<Item = &'a Object>) -> Result<Self, String> {
        let last = |object: &'a Object| Some((object, object.last_scale()?));
        let Some((object, mut scale)) = objects.into_iter().find_map(last) else {
            return Ok(Self(Vec::new()));
        };
        let mut steps = Vec::new();
        while !RAW.contains(&scale) {
            let name = |name: &str| format!("NI_Scale[{scale}]_{name}");
            let lacks = |own: &str| format!("its scale lacks `{}`", name(own));
            let number = |own: &str| object.number(&name(own)).ok_or_else(|| lacks(own));
            let kind = match object.properties.get(&name("Scale_Type")) {
                _ if steps.len() == MAX_SCALES => Err("its scale is its own input")?,
                Some(Property::Text(kind)) => kind.as_str(),
                // DAQmx numbers the raw value as a scale.
                _ if object.is_from_daqmx => break,
                _ => return Err(lacks("Scale_Type")),
            };
            steps.push(match kind {
                "Linear" => ScaleStep::Linear(Linear::new(
                    number("Linear_Slope")?,
                    number("Linear_Y_Intercept")?,
                )),
                "Polynomial" => {
                    let count = number("Polynomial_Coefficients_Size").unwrap_or(4.0);
                    let powers = (0..count.min(MAX_COEFFICIENTS + 1.0) as usize).rev();
                    if !(1.0..=MAX_COEFFICIENTS).contains(&count) {
                        return Err(format!("its scale has {count} coefficients"));
                    }
                    let coefficients =
                        powers.map(|power| number(&format!("Polynomial_Coefficients[{power}]")));
                    ScaleStep::Polynomial(coefficients.collect::<Result<_, _>>()?)
                }
                _ => Err(format!(
                    "its scale is {}, and only linear and polynomial ones are read",
                    quoted(kind)
                ))?,
            });
            scale = number(&format!("{kind}_Input_Source")).unwrap_or(RAW[0]);
        }
        steps.reverse();
        Ok(Self(steps))
    }

    pub fn apply(&self, raw: NumberColumn) -> NumberColumn {
        self.0.iter().fold(raw, |input, step| match step {
            ScaleStep::Linear(linear) => linear.apply_all(input),
            ScaleStep::Polynomial(all) => {
                let input = input.floats();
                let mut sums = vec![all[0]; input.len()];
                for next in &all[1..] {
                    sums.iter_mut()
                        .zip(&input)
                        .for_each(|(sum, x)| *sum = *sum * x + next);
                }
                NumberColumn::Real(sums)
            }
        })
    }
}

/// Evenly spaced times.
#[derive(Clone, Copy, PartialEq)]
pub struct Waveform {
    /// The nanoseconds since 1904 that it counts from, unless it has no date.
    pub date: Option<i64>,
    /// In seconds.
    pub offset: f64,
    pub increment: f64,
}

impl Object {
    /// The names in its path: none for the file, one for a group and two for a channel.
    pub fn names(&self) -> Vec<String> {
        let (mut names, mut chars) = (Vec::new(), self.path.chars().peekable());
        while chars.any(|c| c == '\'') {
            let mut name = String::new();
            // A quote within a name is doubled.
            while let Some(c) = chars
                .next()
                .filter(|&c| c != '\'' || chars.next_if_eq(&c).is_some())
            {
                name.push(c);
            }
            names.push(name);
        }
        names
    }

    fn number(&self, name: &str) -> Option<f64> {
        match self.properties.get(name)? {
            Property::Number(number) => Some(number.float()),
            Property::Text(_) | Property::Other => None,
        }
    }

    /// The number of the scale that gives the result, unless the values are stored as that.
    fn last_scale(&self) -> Option<f64> {
        if self.properties.get("NI_Scaling_Status") == Some(&Property::Text("scaled".into())) {
            return None;
        }
        let numbers = self.properties.keys().filter_map(|name| {
            let number = name.strip_prefix("NI_Scale[")?.strip_suffix("]_Scale_Type");
            number?.parse::<u32>().ok()
        });
        match self.number("NI_Number_Of_Scales") {
            Some(count) => (count >= 1.0).then_some(count - 1.0),
            None => numbers.max().map(f64::from),
        }
    }

    pub fn waveform(&self) -> Result<Option<Waveform>, String> {
        let Some(increment) = self.number("wf_increment") else {
            return Ok(None);
        };
        // LabVIEW stores a spectrum as a waveform too.
        if let Some(Property::Text(unit)) = self.properties.get("wf_xunit_string")
            && !["", "s", "sec", "seconds"].contains(&unit.to_lowercase().as_str())
        {
            return Err(format!(
                "its samples are spaced in {}, and not in seconds",
                quoted(unit)
            ));
        }
        if increment.is_nan() || increment < 1e-9 {
            return Err(format!(
                "its samples are {increment:?} s apart, and a nanosecond is the least"
            ));
        }
        let date = match self.properties.get("wf_start_time") {
            Some(&Property::Number(Number::Whole(date))) => Some(date).filter(|&date| date != 0),
            _ => None,
        };

        Ok(Some(Waveform {
            date,
            offset: self.number("wf_start_offset").unwrap_or(0.0),
            increment,
        }))
    }
}
