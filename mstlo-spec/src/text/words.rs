//! Where a number or a word ends.

use unicode_ident::{is_xid_continue, is_xid_start};

/// The bytes of the unsigned decimal at the start of `text`, without any unit; 0 if there is none.
pub(crate) fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits_from = |start: usize| match bytes.get(start) {
        Some(b'0'..=b'9') => {
            let is_digit = |byte: &&u8| byte.is_ascii_digit() || **byte == b'_';
            start + bytes[start..].iter().take_while(is_digit).count()
        }
        _ => start,
    };
    let whole = digits_from(0);
    let mut end = whole;
    if bytes.get(end) == Some(&b'.') && bytes.get(end + 1) != Some(&b'.') {
        end = digits_from(end + 1);
    }
    if whole == 0 && end <= 1 {
        return 0;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits_from(exponent) > exponent {
            end = digits_from(exponent);
        }
    }
    end
}

/// The bytes of the name at the start of `text`; 0 if there is none.
pub(crate) fn word_length(text: &str) -> usize {
    if text.starts_with(|c| c == '_' || is_xid_start(c)) {
        suffix_length(text)
    } else {
        0
    }
}

/// The bytes of letters, digits and the dots before them.
pub(crate) fn suffix_length(text: &str) -> usize {
    let belongs = |&(index, c): &(usize, char)| {
        is_xid_continue(c) || (c == '.' && text[index + 1..].starts_with(is_xid_continue))
    };
    let end = text.char_indices().find(|item| !belongs(item));
    end.map_or(text.len(), |(index, _)| index)
}

pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && word_length(text) == text.len()
}

/// Whether a signal of this name must be written in quotes, although it is a word.
#[rustfmt::skip]
pub fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "true" | "false" | "inf" | "iff" | "implies" | "or" | "and" | "not" | "until" | "since"
            | "next" | "prev" | "globally" | "always" | "eventually" | "historically" | "once"
    )
}
