//! A spec's text in C source, where it must stay text.

/// A doc comment with `text`'s lines, each of its own lines starting with `indent`.
pub(crate) fn comment(indent: &str, text: &str) -> String {
    let lines: Vec<String> = text.trim().lines().map(comment_line).collect();
    match lines.as_slice() {
        [] => String::new(),
        [line] => format!("{indent}/** {line} */\n"),
        _ => {
            let each = |line| format!("{indent} * {line}").trim_end().to_owned() + "\n";
            let body: String = lines.iter().map(each).collect();
            format!("{indent}/**\n{body}{indent} */\n")
        }
    }
}

/// Breaks up what would end or nest a comment, be a trigraph, or join the line to the next.
fn comment_line(line: &str) -> String {
    let mut safe = String::new();
    for character in mstlo_codegen::emit::printable(line).chars() {
        let last = safe.chars().next_back().unwrap_or(' ');
        if matches!((last, character), ('*', '/') | ('/', '*') | ('?', '?')) {
            safe.push(' ');
        }
        safe.push(character);
    }
    if safe.ends_with('\\') {
        safe.push_str(" .");
    }
    safe
}

/// A string literal with the UTF-8 of `text`, in ASCII.
pub(crate) fn literal(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", byte as char),
        b' '..=b'~' => (byte as char).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_cannot_end_early_or_run_on() {
        assert_eq!(comment("", "a */ b /*/ ??/"), "/** a * / b / * / ? ?/ */\n");
        assert_eq!(
            comment("  ", "C:\\\n\n\u{202e}"),
            "  /**\n   * C:\\ .\n   *\n   * \u{fffd}\n   */\n"
        );
    }

    #[test]
    fn a_literal_is_ascii() {
        assert_eq!(literal("é1 \"\\??/\n"), r#""\303\2511 \"\\\?\?/\012""#);
    }
}
