//! ROS 2 bags and PX4 logs: topics of typed messages, each at its own rate.

// `files` finds the messages and `messages` decodes them. The rest turns their fields into signals.
mod files;
mod messages;
mod names;
mod selection;
mod signals;
mod stamps;
mod survey;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::Result;

pub use self::files::folder::is_recording_folder;
use self::files::recording::Storage;
use crate::context::Context;
use crate::description::Description;
use crate::pattern::Pattern;
use crate::rows::Samples;

/// Whether a file's first 16 bytes are those of a recording.
pub fn is_recording(start: &[u8]) -> bool {
    Storage::of(start).is_some()
}

/// Reads the wanted signals of a file, or of a bag's folder.
pub fn read(path: &Path, context: &Context, samples: &mut Samples) -> Result<()> {
    signals::read(&files::open(path, context)?, context, samples)
}

/// Lists the topics and fields whose names match `pattern`.
pub fn describe(path: &Path, pattern: &Pattern, context: &Context) -> Result<Description> {
    survey::describe(&files::open(path, context)?, pattern, context)
}
