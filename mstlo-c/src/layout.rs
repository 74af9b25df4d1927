//! The size of a monitor's state on the target, as the built library records it.

use anyhow::{Context, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub size: u32,
    pub align: u32,
    pub pointer_size: u32,
    pub time_align: u32,
    /// The size of a block's opaque part.
    pub block: u32,
}

impl Layout {
    /// The text in the library that the five numbers follow, each as four bytes, lowest first.
    pub fn marker(prefix: &str) -> String {
        format!("\0mstlo layout of {prefix}\0")
    }

    pub fn find(library: &[u8], prefix: &str) -> Result<Self> {
        let marker = Self::marker(prefix);
        let record = (library.windows(marker.len() + 20))
            .find_map(|bytes| bytes.strip_prefix(marker.as_bytes()))
            .with_context(|| {
                format!(
                    "the library does not say how large `{prefix}_monitor` is; \
                     is RUSTFLAGS set to emit something other than machine code?"
                )
            })?;
        let number = |index: usize| u32::from_le_bytes(record.as_chunks().0[index]);
        Ok(Self {
            size: number(0),
            align: number(1),
            pointer_size: number(2),
            time_align: number(3),
            block: number(4),
        })
    }
}
