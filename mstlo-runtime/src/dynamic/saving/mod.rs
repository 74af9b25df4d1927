//! What saved state is made of, for `StlMonitor` and for the crates that save engines themselves.

pub(super) mod names;
mod spec_text;

pub use self::spec_text::SpecText;
pub use crate::{
    saved_as, saved_fields,
    values::saving::{
        Field, Format, Restored, StateError, ensure, read_after, read_exactly, write_after,
        write_all,
    },
};
