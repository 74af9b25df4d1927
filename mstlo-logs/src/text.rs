//! Writes numbers, and users' text so that it stays text.

use std::borrow::Cow;
use std::fmt::{self, Write};

const MAX_QUOTED_CHARS: usize = 60;
const MAX_LISTED: usize = 20;

/// Whether a terminal, a page or [`worded`] would obey `c`, as an escape or a mark.
fn is_obeyed(c: char) -> bool {
    c.is_control()
        || matches!(c, '⟦' | '⟧')
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with the characters that a terminal would obey escaped.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if is_obeyed(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// An option that a message names. It displays as the command's flag, such as `--invalid hold`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hint<'a> {
    /// The name that [`LogOptions::set`](crate::LogOptions::set) takes, such as `time-unit`.
    pub option: &'a str,
    /// The value to give it, if the message says.
    pub value: Option<&'a str>,
    written: &'a str,
}

impl<'a> Hint<'a> {
    /// `written` is what stands between the marks.
    pub(crate) fn new(written: &'a str) -> Self {
        let (option, value) = written
            .split_once(' ')
            .map_or((written, None), |(option, value)| {
                let unquoted = value
                    .strip_prefix('\'')
                    .and_then(|it| it.strip_suffix('\''));
                (option, Some(unquoted.unwrap_or(value)))
            });
        Self {
            option,
            value,
            written,
        }
    }
}

impl fmt::Display for Hint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.written)
    }
}

/// A message with each option that is marked in it, as in `⟦by 'truck'⟧`, in a front end's words.
pub fn worded(marked: &str, word: &dyn Fn(Hint) -> String) -> String {
    let (mut text, mut rest) = (String::new(), marked);
    while let Some((before, after)) = rest.split_once('⟦')
        && let Some((written, after)) = after.split_once('⟧')
    {
        text.extend([before, &word(Hint::new(written))]);
        rest = after;
    }
    text + rest
}

/// A message with each marked option as the command's flag.
pub fn with_flags(marked: &str) -> String {
    worded(marked, &|hint| hint.to_string())
}

/// The start of `text`, with an ellipsis if there is more than `max` characters of it.
pub fn shortened(text: &str, max: usize) -> Cow<'_, str> {
    match text.char_indices().nth(max) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// A name or a cell, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", printable(&shortened(text, MAX_QUOTED_CHARS)))
}

/// Names, for a message.
pub fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown = names
        .by_ref()
        .take(MAX_LISTED)
        .map(|name| quoted(name.as_ref()));
    let shown = shown.collect::<Vec<_>>().join(", ");
    match names.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// `1 row` or `2 rows`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A number in the fewest digits that read back exactly.
pub struct Exact(pub f64);

impl Exact {
    pub fn format<'a>(&self, buffer: &'a mut zmij::Buffer) -> &'a str {
        // Adding zero turns -0 into 0.
        let text = buffer.format(self.0 + 0.0);
        text.strip_suffix(".0").unwrap_or(text)
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.format(&mut zmij::Buffer::new()))
    }
}

/// A number to some significant digits.
pub fn rounded(value: f64, digits: usize) -> Exact {
    Exact(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

/// A CSV cell that a spreadsheet will not take for a formula.
pub fn csv_cell(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']);
    let text = format!("{}{text}", if is_formula { "'" } else { "" });
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// Text for an element or a quoted attribute of HTML or XML.
pub struct Markup<'a>(pub &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\n' | '\t' => f.write_char(c),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ if is_obeyed(c) => c.escape_default().fmt(f),
            _ => f.write_char(c),
        })
    }
}
