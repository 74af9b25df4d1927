//! The Rust identifiers that generated code gives to a spec's names.

use unicode_ident::{is_xid_continue, is_xid_start};

/// Keywords of any edition that `r#` makes into identifiers.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// Words that not even `r#` makes into identifiers.
const NEVER_RAW: &[&str] = &["_", "crate", "self", "Self", "super"];

/// The types that a generated module defines, or uses by these names.
pub const TAKEN_TYPES: [&str; 13] = [
    "Monitor",
    "StampedMonitor",
    "Params",
    "Property",
    "Row",
    "Semantics",
    "StepError",
    "Time",
    "Verdict",
    "Default",
    "FnMut",
    "Option",
    "Result",
];

/// The field for a signal or a param: the name, with `_` for what an identifier cannot hold.
///
/// ```
/// use mstlo_spec::rust_names::field;
/// assert_eq!(field("min_T"), "min_T");
/// assert_eq!(field("engine speed"), "engine_speed");
/// assert_eq!(field("type"), "r#type");
/// ```
pub fn field(name: &str) -> String {
    let keep = |c| if is_xid_continue(c) { c } else { '_' };
    identifier(name.chars().map(keep).collect())
}

/// The enum variant for a property: its words, each starting with a capital.
///
/// ```
/// assert_eq!(mstlo_spec::rust_names::variant("stays_warm"), "StaysWarm");
/// ```
pub fn variant(name: &str) -> String {
    let mut joined = String::new();
    for word in name.split(|c| c == '_' || !is_xid_continue(c)) {
        let mut characters = word.chars();
        joined.extend(characters.next().into_iter().flat_map(char::to_uppercase));
        joined.extend(characters);
    }
    // A variant would hide the constant `Property::ALL`.
    if joined == "ALL" {
        joined = "All".to_owned();
    }
    identifier(joined)
}

/// The enum variant for a state or a text. Words in capitals, as in `LOW_POWER`, lose them.
///
/// ```
/// assert_eq!(mstlo_spec::rust_names::state("LOW_POWER"), "LowPower");
/// assert_eq!(mstlo_spec::rust_names::state("ReadOnly"), "ReadOnly");
/// ```
pub fn state(name: &str) -> String {
    if name.chars().any(char::is_lowercase) {
        variant(name)
    } else {
        variant(&name.to_lowercase())
    }
}

/// The enum for a signal that is compared with texts.
pub fn text_type(signal: &str) -> String {
    variant(&format!("{signal} text"))
}

/// The variants of that enum, by code: `Other`, then one for each text. Where two would be the
/// same, the later one has its code added.
pub fn text_variants(texts: &[String]) -> Vec<String> {
    let mut taken = std::collections::HashSet::new();
    let names = std::iter::once("Other").chain(texts.iter().map(String::as_str));
    let unique = names.enumerate().map(|(code, text)| {
        let mut name = state(text);
        while !taken.insert(name.clone()) {
            name += &code.to_string();
        }
        name
    });
    unique.collect()
}

fn identifier(mut word: String) -> String {
    if !word.starts_with(|c| c == '_' || is_xid_start(c)) {
        word.insert(0, '_');
    }
    if NEVER_RAW.contains(&word.as_str()) {
        word.push('_');
    } else if KEYWORDS.contains(&word.as_str()) {
        word.insert_str(0, "r#");
    }
    word
}
