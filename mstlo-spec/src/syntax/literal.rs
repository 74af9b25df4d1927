//! The values of number and name tokens.

use crate::{
    Code, Diagnostic,
    ast::Op,
    text::{
        diagnostic::{brief, empty_name, empty_text},
        duration,
        words::number_length,
    },
};

/// A number token, and any word after it. Where a time belongs, any letters are taken for a unit.
pub(super) fn quantity(text: &str, unit: Option<&str>, is_time: bool) -> Result<Op, Diagnostic> {
    let (digits, suffix) = text.split_at(number_length(text));
    let is_unit = is_time
        || duration::is_unit(suffix)
        || (suffix.len() > 2 && duration::meant_unit(suffix).is_some());
    match unit {
        None if matches!(text, "inf" | "∞") => Ok(Op::number(f64::INFINITY)),
        None if suffix.is_empty() || !is_unit => number(text).map(Op::number),
        None => duration::nanos(digits, suffix).map(Op::Time),
        Some(unit) if suffix.is_empty() => duration::nanos(digits, unit).map(Op::Time),
        Some(unit) => Err(Code::Syntax
            .with(format!("unexpected `{}` after a time", brief(unit)))
            .help("a time is one number and one unit, such as `90s`")),
    }
}

fn number(text: &str) -> Result<f64, Diagnostic> {
    let (digits, suffix) = text.split_at(number_length(text));
    match digits.replace('_', "").parse::<f64>() {
        Ok(value) if suffix.is_empty() && value.is_finite() => Ok(value),
        Ok(_) if suffix.is_empty() => Err(Code::BadNumber
            .with(format!("`{}` is too large a number", brief(text)))
            .help("numbers end near `1.8e308`; infinity is written `inf`")),
        _ => {
            let (digits, suffix) = (brief(digits), brief(suffix));
            let help = if matches!(suffix.as_str(), "f32" | "f64") {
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
            Err(Code::BadNumber
                .with(format!("`{}` is not a number", brief(text)))
                .help(help))
        }
    }
}

/// The name in a name or variable token: without `$`, quotes and escapes.
pub(super) fn name(text: &str) -> Result<String, Diagnostic> {
    let text = text.strip_prefix('$').unwrap_or(text);
    match text.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
        Some("") => Err(empty_name()),
        Some(quoted) => unescaped(quoted),
        None => Ok(text.to_owned()),
    }
}

/// What is between single quotes.
pub(super) fn text(token: &str) -> Result<String, Diagnostic> {
    match &token[1..token.len() - 1] {
        "" => Err(empty_text()),
        quoted => unescaped(quoted),
    }
}

fn unescaped(mut rest: &str) -> Result<String, Diagnostic> {
    let mut name = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = escape(escaped).ok_or_else(|| {
            Code::Syntax
                .with("unknown escape between quotes")
                .help("write `\\\\` for a backslash and `\\\"` for a quote")
        })?;
        name.push_str(plain);
        name.push(character);
        rest = after;
    }
    name.push_str(rest);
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
