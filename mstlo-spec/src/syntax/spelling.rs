//! Which word of the language a mistyped one is. A near word is often another operation, as `diff`
//! is beside `iff` and `sinh` beside `sin`, so only plain slips count.

/// The known word that `word` has the letters of, or that has `long` letters and is one edit away.
pub(super) fn mistyped(
    word: &str,
    known: impl IntoIterator<Item = &'static str>,
    long: usize,
) -> Option<&'static str> {
    let letters = |word: &str| {
        let mut letters: Vec<char> = word.chars().collect();
        letters.dedup();
        letters.sort_unstable();
        letters
    };
    let word = word.to_lowercase();
    let mut near = (known.into_iter())
        .filter(|known| known.len().abs_diff(word.len()) <= 1)
        .filter(|known| strsim::osa_distance(&word, known) <= 1);
    near.find(|known| known.len() >= long || letters(&word) == letters(known))
}

/// The operator on one formula that a word may stand for.
pub(super) fn meant_prefix(word: &str) -> Option<&'static str> {
    const WORDS: [&str; 8] = [
        "not",
        "next",
        "prev",
        "always",
        "globally",
        "eventually",
        "historically",
        "once",
    ];
    match word {
        "X" => Some("next"),
        "Y" | "previous" => Some("prev"),
        "g" => Some("G"),
        "f" | "finally" => Some("F"),
        _ => mistyped(word, WORDS, 5),
    }
}

/// Likewise for any operator.
pub(super) fn meant_operator(word: &str) -> Option<&'static str> {
    const WORDS: [&str; 9] = [
        "and", "or", "xor", "implies", "iff", "until", "since", "unless", "release",
    ];
    mistyped(word, WORDS, 5).or_else(|| meant_prefix(word))
}
