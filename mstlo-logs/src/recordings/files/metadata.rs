//! Reads the list of files in a bag's `metadata.yaml`.

use std::str::Chars;

/// The paths under `relative_file_paths`; `None` if that is no list of texts.
pub fn listed_paths(metadata: &str) -> Option<Vec<String>> {
    let mut rest = metadata.split_once("relative_file_paths:")?.1;
    let mut paths = Vec::new();
    if let Some(inline) = skip_blank(rest).strip_prefix('[') {
        rest = skip_blank(inline);
        while !rest.starts_with(']') {
            let end = rest.find([',', ']'])?;
            let (path, after) = scalar(rest, end)?;
            paths.push(path);
            rest = skip_blank(after);
            rest = skip_blank(rest.strip_prefix(',').unwrap_or(rest));
        }
        return Some(paths);
    }
    loop {
        let next = skip_blank(rest);
        let Some(item) = next.strip_prefix('-') else {
            return Some(paths);
        };
        let indent = rest[..rest.len() - next.len()].rsplit('\n').next()?.len();
        let item = item.trim_start();
        // A long path goes on in lines that are indented further.
        let is_outer = |line: &str| line.len() - line.trim_start_matches(' ').len() <= indent;
        let mut breaks = item.match_indices('\n').map(|(at, _)| at);
        let end = breaks.find(|&at| is_outer(&item[at + 1..]));
        let (path, after) = scalar(item, end.unwrap_or(item.len()))?;
        paths.push(path);
        rest = after;
    }
}

/// Passes over white space and comments.
fn skip_blank(mut text: &str) -> &str {
    while let Some(comment) = text.trim_start().strip_prefix('#') {
        text = comment.split_once('\n').map_or("", |(_, rest)| rest);
    }
    text.trim_start()
}

/// The text at the start of `source`, and what follows it. Without quotes, it ends at `end`.
fn scalar(source: &str, end: usize) -> Option<(String, &str)> {
    let mut chars = source.chars();
    let Some(quote @ ('"' | '\'')) = chars.next() else {
        let lines = source[..end].split(" #").next()?.lines().map(str::trim);
        return Some((Vec::from_iter(lines).join(" "), &source[end..]));
    };
    let mut text = String::new();
    loop {
        match chars.next()? {
            '\'' if quote == '\'' && chars.as_str().starts_with('\'') => text.extend(chars.next()),
            c if c == quote => return Some((text, chars.as_str())),
            '\\' if quote == '"' && chars.as_str().starts_with(['\r', '\n']) => {
                chars = chars.as_str().trim_start().chars();
            }
            '\\' if quote == '"' => text.push(escaped(&mut chars)?),
            '\r' | '\n' => {
                text.push(' ');
                chars = chars.as_str().trim_start().chars();
            }
            c => text.push(c),
        }
    }
}

/// The character that follows a backslash.
fn escaped(chars: &mut Chars) -> Option<char> {
    const LETTERS: &str = "0abtnvfreN_LP";
    const MEANINGS: &str = "\0\x07\x08\t\n\x0b\x0c\r\x1b\u{85}\u{a0}\u{2028}\u{2029}";
    let digits = match chars.next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        c @ (' ' | '\t' | '"' | '/' | '\\') => return Some(c),
        c => return MEANINGS.chars().nth(LETTERS.find(c)?),
    };
    let digits: String = chars.take(digits).collect();
    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_write_a_path_is_read() {
        let block = "relative_file_paths: # parts\r\n  - \"pr\\xEAt \\u03b1\\\"\\\n    \\ b\"\n  \
                     - 'it''s\n    here'\n  - a long\n    one # the last\n  x: 1";
        let inline =
            "relative_file_paths: [\"prêt \\U000003b1\\\" b\",\n 'it''s here', a long one]";
        for text in [block, inline] {
            let paths = listed_paths(text).unwrap();
            assert_eq!(paths, ["prêt α\" b", "it's here", "a long one"]);
        }
        assert_eq!(
            listed_paths("relative_file_paths: ['a,b']").unwrap(),
            ["a,b"]
        );
        assert_eq!(listed_paths("relative_file_paths: [\"\\q\"]"), None);
    }
}
