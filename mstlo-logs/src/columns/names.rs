//! Matches the spec's names to the log's.

use anyhow::{Result, bail};

use crate::text::{list, quoted};

/// Units that may follow a name without brackets, as in `speed_kmh`. Any other last word may
/// well name another quantity, as in `speed_max`.
const BARE_UNITS: &str = "% pct percent ppm °c °f ° c f k degc degf celsius deg rad dps \
    v mv kv a ma ah mah w mw kw wh kwh j kj ohm hz khz mhz rpm db dbm lux \
    pa hpa kpa mpa bar mbar psi n kn nm g kg mg l ml lpm \
    m um mm cm km ft mps m/s m/s2 m/s² mps2 km/h kmh kph mph kt rad/s \
    ns us µs ms s sec min h";

/// Lower case, with one space for each run of spaces and underscores.
pub fn fold(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| c.is_whitespace() || c == '_');
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Splits `Speed [km/h]` or `Speed (km/h)`. The index of `x[0]` is no unit.
pub fn split_bracketed(name: &str) -> Option<(&str, &str)> {
    let name = name.trim();
    let opening = match name.chars().last()? {
        ']' => '[',
        ')' => '(',
        _ => return None,
    };
    let (stem, unit) = name[..name.len() - 1].split_once(opening)?;
    let is_index = !unit.is_empty() && unit.bytes().all(|byte| byte.is_ascii_digit());
    (!is_index).then_some((stem, unit.trim()))
}

/// The ways to read a name as a stem and a unit without brackets: `time_ms`, `t/s`, `Time in s`.
pub fn bare_splits(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.match_indices(['_', ' ', '/', ',']).map(|(index, _)| {
        let stem = name[..index].trim_end_matches([' ', ',']);
        let stem = stem.strip_suffix(" in").unwrap_or(stem);
        (stem, name[index + 1..].trim())
    })
}

/// Whether `column` is `signal` but for case, padding and a unit.
pub fn resembles(column: &str, signal: &str) -> bool {
    let signal = fold(signal);
    let is_unit = |unit: &str| {
        BARE_UNITS
            .split(' ')
            .any(|known| known == unit.to_lowercase())
    };
    fold(column) == signal
        || split_bracketed(column).is_some_and(|(stem, _)| fold(stem) == signal)
        || bare_splits(column).any(|(stem, unit)| is_unit(unit) && fold(stem) == signal)
}

/// Another name that extends `signal` as its match does: `phase_b`, if it matched `phase_a`.
pub fn sibling<'a>(names: &'a [String], matched: usize, signal: &str) -> Option<&'a String> {
    let stem = fold(signal) + " ";
    let extends = |name: &String| {
        fold(name)
            .strip_prefix(&stem)
            .is_some_and(|rest| rest.len() == 1)
    };
    let mut others = names.iter().filter(|&name| *name != names[matched]);
    others.find(|name| extends(&names[matched]) && extends(name))
}

/// The indices of the names that equal `wanted`, or else of the `eligible` ones that resemble it.
pub fn matches(names: &[String], wanted: &str, eligible: impl Fn(usize) -> bool) -> Vec<usize> {
    let exact: Vec<_> = (0..names.len()).filter(|&i| names[i] == wanted).collect();
    if !exact.is_empty() {
        return exact;
    }
    (0..names.len())
        .filter(|&i| eligible(i) && resembles(&names[i], wanted))
        .collect()
}

/// The one name that [`matches`], if any. `kind` says what the names are, in the plural.
pub fn find(
    names: &[String],
    kind: &str,
    wanted: &str,
    eligible: impl Fn(usize) -> bool,
) -> Result<Option<usize>> {
    match matches(names, wanted, eligible)[..] {
        [] => Ok(None),
        [index] => Ok(Some(index)),
        [first, ..] if names[first] == wanted => {
            bail!(
                "several {kind} are named {}; rename all but one",
                quoted(wanted)
            )
        }
        ref several => bail!(
            "{} matches several {kind}: {}; write one of these names exactly, in double quotes \
             if it has spaces or brackets",
            quoted(wanted),
            list(several.iter().map(|&index| &names[index]))
        ),
    }
}

/// What the log has in place of a name that it lacks.
pub fn alternatives(names: &[String], kind: &str, wanted: &str) -> String {
    let named = || names.iter().filter(|name| !name.is_empty());
    let mut text = format!("its {kind} are {}", list(named()));
    if let Some(nearest) = mstlo_spec::nearest_name(wanted, named().map(String::as_str)) {
        text += &format!("; did you mean {}?", quoted(nearest));
    } else if !wanted.is_ascii() {
        text += "; if these look garbled, pass --encoding";
    }
    text
}
