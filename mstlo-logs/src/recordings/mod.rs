//! Recordings, whose topics each have a rate of their own.

use std::path::Path;

use anyhow::{Result, bail};

use crate::context::Context;
use crate::description::Description;
use crate::rows::Samples;

const UNREAD: &str = "this is a recording; export it as CSV";

/// Whether a file that starts with these bytes is a recording.
pub fn is_recording(start: &[u8]) -> bool {
    [&b"ULog\x01"[..], b"\x89MCAP", b"SQLite format 3"]
        .iter()
        .any(|magic| start.starts_with(magic))
}

/// Whether a folder is one recording, and not a folder of logs.
pub fn is_recording_folder(path: &Path) -> bool {
    path.join("metadata.yaml").is_file()
}

pub fn read(_: &Path, _: &Context, _: &mut Samples) -> Result<()> {
    bail!(UNREAD)
}

pub fn describe(_: &Path, _: &Context) -> Result<Description> {
    bail!(UNREAD)
}
