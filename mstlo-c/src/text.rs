//! A spec's text in C source, and paths in a rule for Make, where they must stay text.

use std::path::Path;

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

/// Says that `target` is made from `sources`. Each also gets an empty rule, so that Make goes on
/// when a file that is no longer used has been deleted.
pub(crate) fn make_rule<'a>(target: &Path, sources: impl Iterator<Item = &'a Path>) -> String {
    let escape = |path: &Path| {
        let text = path.display().to_string();
        text.replace(' ', "\\ ")
            .replace('#', "\\#")
            .replace('$', "$$")
    };
    let sources: Vec<String> = sources.map(escape).collect();
    let empty_rules: String = sources.iter().map(|it| format!("{it}:\n")).collect();
    format!("{}: {}\n{empty_rules}", escape(target), sources.join(" "))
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
