//! Finds a name's position in a list.

use alloc::{boxed::Box, string::String, vec::Vec};

/// Up to this many names, a scan beats a search.
const FEW: usize = 8;

/// Names in a fixed order.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    names: Box<[String]>,
    /// Positions in the order of their names; empty if there are few.
    sorted: Box<[usize]>,
}

impl Names {
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names: Box<[String]> = names.into_iter().map(|n| n.as_ref().into()).collect();
        let mut sorted = Vec::new();
        if names.len() > FEW {
            sorted.extend(0..names.len());
            sorted.sort_by_key(|&position| &names[position]);
        }
        let sorted = sorted.into();
        Self { names, sorted }
    }

    #[inline]
    pub fn all(&self) -> &[String] {
        &self.names
    }

    #[inline]
    pub fn position(&self, name: &str) -> Option<usize> {
        if self.names.len() > FEW {
            return self.search(name);
        }
        // Names are short, so this is quicker than the call to `memcmp` behind `==`.
        self.names.iter().position(|known| {
            known.len() == name.len() && known.bytes().zip(name.bytes()).all(|(a, b)| a == b)
        })
    }

    fn search(&self, name: &str) -> Option<usize> {
        let by_name = |&position: &usize| self.names[position].as_str().cmp(name);
        let index = self.sorted.binary_search_by(by_name).ok()?;
        Some(self.sorted[index])
    }

    /// The name that `name` is most likely a misspelling of.
    pub fn nearest(&self, name: &str) -> Option<String> {
        mstlo_spec::nearest_name(name, self.names.iter().map(String::as_str)).map(String::from)
    }

    pub fn heap_bytes(&self) -> usize {
        let text: usize = self.names.iter().map(String::capacity).sum();
        text + size_of_val(&*self.names) + size_of_val(&*self.sorted)
    }
}
