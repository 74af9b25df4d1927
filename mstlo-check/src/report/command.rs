//! The command that draws a result for which a page has no room.

use std::fmt::{self, Formatter};

use mstlo_logs::text::{Markup, printable};
use serde_json::json;

use crate::render::overall::Overall;

/// The words of a command that repeats a check, without its logs, `--only` and `--report`.
pub struct CheckCommand(pub Vec<String>);

impl Default for CheckCommand {
    fn default() -> Self {
        Self(["mstlo", "check", "SPEC.stl"].map(String::from).into())
    }
}

/// A word that a POSIX shell takes as it is.
fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=.,/:@%".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => format!("'{}'", printable(word).replace('\'', r"'\''")),
    }
}

impl CheckCommand {
    /// Writes the command with placeholders, and the parts from which the script makes each cell's.
    pub fn write(&self, f: &mut Formatter<'_>, all: &Overall<'_>) -> fmt::Result {
        let start = Vec::from_iter(self.0.iter().map(|word| shell_word(word))).join(" ");
        let end = |name: &str| format!("--only={} --report one.html", shell_word(name));
        let is_merged = self.0.iter().any(|word| word == "--merge");
        let log = |name: &str| match is_merged {
            true => String::new(),
            false => shell_word(name),
        };
        let pattern = format!("{start} {} {}", log("LOG"), end("PROPERTY"));
        let parts = json!({
            "start": start,
            "logs": Vec::from_iter(all.logs.iter().map(|it| log(&it.name))),
            "properties": Vec::from_iter(all.spec.properties().map(end)),
        });
        let parts = parts.to_string().replace('<', r"\u003c");
        writeln!(f, "<code>{}</code>", Markup(&pattern))?;
        writeln!(
            f,
            r#"<script type="application/json" id="commands">{parts}</script>"#
        )
    }
}
