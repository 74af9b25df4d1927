//! Names as text: quoting them, and finding the one that was meant.

use std::fmt::{self, Write};

use crate::text::{
    diagnostic::brief,
    words::{is_reserved, is_word},
};

/// The known name that `name` is most likely a misspelling of, if any is close.
///
/// ```
/// assert_eq!(mstlo_spec::nearest_name("sped", ["gear", "speed"]), Some("speed"));
/// assert_eq!(mstlo_spec::nearest_name("oil", ["gear", "speed"]), None);
/// ```
pub fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing costs the product of the lengths; this bounds the total for a huge spec.
    let mut budget = 200_000_usize;
    let affordable = known.into_iter().take_while(|known| {
        budget = budget.saturating_sub((name.len() + 1).saturating_mul(known.len() + 1));
        budget > 0
    });
    let length = name.chars().count();
    let lower_name = name.to_lowercase();
    let scored = affordable.filter_map(|known| {
        let lower = known.to_lowercase();
        match strsim::osa_distance(&lower_name, &lower) {
            edits if edits <= (length + 1) / 3 => Some((edits, known)),
            _ if length >= 3 && lower.starts_with(&lower_name) => Some((usize::MAX, known)),
            _ => None,
        }
    });
    scored
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, known)| known)
}

/// The help that offers the [`nearest_name`], as it is written.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    nearest_name(name, known).map(|meant| format!("did you mean `{}`?", shown(meant)))
}

/// A signal's or a `let`'s name as it is written in a formula: in quotes if it needs them.
pub struct Written<'a>(pub &'a str);

/// The same for a variable, with its `$`.
pub(crate) struct WrittenVariable<'a>(pub &'a str);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if is_word(self.0) && !is_reserved(self.0) {
            f.write_str(self.0)
        } else {
            write_quoted(f, self.0, '"')
        }
    }
}

impl fmt::Display for WrittenVariable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('$')?;
        if is_word(self.0) {
            f.write_str(self.0)
        } else {
            write_quoted(f, self.0, '"')
        }
    }
}

/// A text, in its single quotes.
pub(crate) struct WrittenText<'a>(pub &'a str);

impl fmt::Display for WrittenText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_quoted(f, self.0, '\'')
    }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, name: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    for character in name.chars() {
        match character {
            '\'' | '"' if character != quote => f.write_char(character)?,
            _ => write!(f, "{}", character.escape_debug())?,
        }
    }
    f.write_char(quote)
}

/// A name as it is written, cut to suit a message.
pub(crate) fn shown(name: &str) -> String {
    brief(&Written(name).to_string())
}
