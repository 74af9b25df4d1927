//! Names as text: quoting them, and finding the one that was meant.

use std::fmt::{self, Write};

use crate::{diagnostic::brief, syntax};

/// The known name that `name` is most likely a misspelling of, if any is close.
///
/// ```
/// assert_eq!(mstlo_spec::nearest_name("sped", ["gear", "speed"]), Some("speed"));
/// assert_eq!(mstlo_spec::nearest_name("oil", ["gear", "speed"]), None);
/// ```
pub fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing costs the product of the lengths, so both sizes are bounded.
    const LONGEST: usize = 80;
    const MOST_COMPARED: usize = 2_000;
    let length = name.chars().count();
    if length > LONGEST {
        return None;
    }
    let allowed = (length + 1) / 3;
    let name = name.to_lowercase();
    let mut shortened = None;
    let similar_length = known.into_iter().take(MOST_COMPARED).filter_map(|known| {
        if known.len() > 4 * LONGEST {
            return None;
        }
        let lower = known.to_lowercase();
        if shortened.is_none() && length >= 3 && lower.starts_with(&name) {
            shortened = Some(known);
        }
        (lower.chars().count().abs_diff(length) <= allowed).then_some((known, lower))
    });
    let nearest = similar_length
        .map(|(known, lower)| (strsim::osa_distance(&name, &lower), known))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance);
    nearest.map(|(_, known)| known).or(shortened)
}

/// A signal's or a `let`'s name as it is written in a formula: in quotes if it needs them.
pub struct Written<'a>(pub &'a str);

/// The same for a variable, with its `$`.
pub(crate) struct WrittenVariable<'a>(pub &'a str);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if syntax::is_word(self.0) && !syntax::is_reserved(self.0) {
            f.write_str(self.0)
        } else {
            write_quoted(f, self.0)
        }
    }
}

impl fmt::Display for WrittenVariable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('$')?;
        if syntax::is_word(self.0) {
            f.write_str(self.0)
        } else {
            write_quoted(f, self.0)
        }
    }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in name.chars() {
        match character {
            '\'' => f.write_char(character)?,
            _ => write!(f, "{}", character.escape_debug())?,
        }
    }
    f.write_char('"')
}

/// A name as it is written, cut to suit a message.
pub(crate) fn shown(name: &str) -> String {
    brief(&Written(name).to_string())
}
