//! Message types, and the reading of chosen fields from a message's bytes.

pub mod decode;
#[cfg(feature = "bags")]
pub mod ros;
pub mod types;
