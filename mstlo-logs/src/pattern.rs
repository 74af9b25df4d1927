//! Narrows a description to some names.

/// Text that a name must contain, in any letter case. `*` stands for any text.
#[derive(Default)]
pub struct Pattern {
    parts: Vec<String>,
}

/// A topic may be written with its slashes, and an element with brackets.
fn plain(name: &str) -> String {
    name.to_lowercase()
        .replace(['/', '['], ".")
        .replace(']', "")
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        let text = plain(text);
        let parts = text.split('*').filter(|_| !text.is_empty());
        Self {
            parts: parts.map(String::from).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn matches(&self, name: &str) -> bool {
        let name = format!(".{}", plain(name));
        let mut parts = self.parts.iter();
        let rest = parts.try_fold(&name[..], |rest, part| Some(rest.split_once(&part[..])?.1));
        rest.is_some()
    }

    /// The indices that it names.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        let words = self.parts.iter().flat_map(|part| part.split('.'));
        words.filter_map(|word| word.parse().ok())
    }
}
