//! The values of number and name tokens.

use super::lexer::number_length;
use crate::{Diagnostic, diagnostic::brief, duration};

pub(super) fn is_infinity(text: &str) -> bool {
    matches!(text, "inf" | "∞")
}

/// The value of a number token in an expression.
pub(super) fn number(text: &str) -> Result<f64, Diagnostic> {
    if is_infinity(text) {
        return Ok(f64::INFINITY);
    }
    let (digits, suffix) = text.split_at(number_length(text));
    match digits.replace('_', "").parse::<f64>() {
        Ok(value) if suffix.is_empty() && value.is_finite() => Ok(value),
        Ok(_) if suffix.is_empty() => Err(Diagnostic::error(format!(
            "`{}` is too large a number",
            brief(text)
        ))
        .help("numbers end near `1.8e308`; infinity is written `inf`")),
        _ => {
            let (digits, suffix) = (brief(digits), brief(suffix));
            let help = if duration::is_unit(&suffix) {
                format!("only a window's bounds have units; write `{digits}`")
            } else if matches!(suffix.as_str(), "f32" | "f64") {
                format!("write `{digits}`")
            } else if suffix.starts_with('.')
                || (digits == "0" && suffix.starts_with('x') && suffix.len() > 1)
            {
                "numbers are decimal, like `12`, `0.5` or `1e-3`".to_owned()
            } else {
                format!(
                    "write `{digits} * {suffix}` for a product, or `\"{digits}{suffix}\"` for a name"
                )
            };
            Err(Diagnostic::error(format!("`{}` is not a number", brief(text))).help(help))
        }
    }
}

/// The name in a name or variable token: without `$`, quotes and escapes.
pub(super) fn name(text: &str) -> Result<String, Diagnostic> {
    let text = text.strip_prefix('$').unwrap_or(text);
    let Some(quoted) = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    else {
        return Ok(text.to_owned());
    };
    let mut name = String::new();
    let mut rest = quoted;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = escape(escaped).ok_or_else(|| {
            Diagnostic::error("unknown escape in a quoted name")
                .help("write `\\\\` for a backslash and `\\\"` for a quote")
        })?;
        name.push_str(plain);
        name.push(character);
        rest = after;
    }
    name.push_str(rest);
    if name.is_empty() {
        return Err(crate::check::empty_name());
    }
    Ok(name)
}

/// The character that the text after a backslash stands for, and the text after that.
fn escape(text: &str) -> Option<(char, &str)> {
    if let Some(code) = text.strip_prefix("u{") {
        let (digits, rest) = code.split_once('}')?;
        return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
    }
    let character = match text.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        same @ ('\\' | '"' | '\'') => same,
        _ => return None,
    };
    Some((character, &text[1..]))
}
