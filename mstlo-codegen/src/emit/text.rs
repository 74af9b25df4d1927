//! A spec's text in generated docs, where it must stay text: no link, HTML or doctest.

use proc_macro2::TokenStream;
use quote::quote;

/// Doc attributes for a comment from the spec. Only code spans keep their Markdown meaning.
pub(crate) fn prose(text: &str) -> TokenStream {
    let lines = text.lines().map(|line| {
        let line = printable(line);
        let has_spans = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
        let mut escaped = String::from(" ");
        let mut in_span = false;
        for character in line.chars() {
            if character == '`' && has_spans {
                in_span = !in_span;
            } else if !in_span && "\\`*~[]<>#&".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
        escaped.trim_end().to_owned()
    });
    quote!(#(#[doc = #lines])*)
}

/// A doc attribute for one line: `before`, then `code` as a code span.
pub(super) fn code(before: &str, code: &str) -> TokenStream {
    let line = format!(" {before}`{}`", printable(code).replace('`', "'"));
    quote!(#[doc = #line])
}

/// One line without indentation, which would start a code block, or characters that rustc refuses
/// in a comment.
pub fn printable(text: &str) -> String {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let words: Vec<&str> = text.split_whitespace().collect();
    words.join(" ").replace(is_hidden, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_comment_stays_text() {
        let written = "Keeps `a[0] < b` in [0, 5].\n\n    panic!();\n```\n<script>\u{202e}";
        let expected = [
            r" Keeps `a[0] < b` in \[0, 5\].",
            "",
            " panic!();",
            r" \`\`\`",
            " \\<script\\>\u{fffd}",
        ];
        assert_eq!(
            prose(written).to_string(),
            quote!(#(#[doc = #expected])*).to_string()
        );
    }
}
