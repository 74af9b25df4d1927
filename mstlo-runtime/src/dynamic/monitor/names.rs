//! Finds a name's position in a list.

use alloc::{boxed::Box, string::String, vec::Vec};

/// Up to this many names, a scan beats a search.
const FEW: usize = 8;

/// Names are short, so this is quicker than the call to `memcmp` behind `==`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn are_equal(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    // Two words, which may overlap, cover each of these lengths.
    a.len() == b.len()
        && match a.len() {
            1 => a[0] == b[0],
            4..8 => have_equal_ends::<4>(a, b),
            8..=16 => have_equal_ends::<8>(a, b),
            _ => a.iter().zip(b).all(|(a, b)| a == b),
        }
}

#[inline]
fn have_equal_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
    a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
}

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
        self.names.iter().position(|known| are_equal(known, name))
    }

    /// Whether there is one name, and it is this.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_only(&self, name: &str) -> bool {
        matches!(&*self.names, [only] if are_equal(only, name))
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

#[cfg(test)]
mod tests {
    use super::are_equal;

    #[test]
    fn every_byte_of_a_name_counts() {
        for len in 0..20 {
            let name = "a".repeat(len);
            assert!(are_equal(&name, &name.clone()) && !are_equal(&name, &"a".repeat(len + 1)));
            for at in 0..len {
                let mut other = name.clone();
                other.replace_range(at..=at, "b");
                assert!(!are_equal(&name, &other), "{other}");
            }
        }
    }
}
