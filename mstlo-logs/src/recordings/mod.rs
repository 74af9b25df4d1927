//! Recordings: topics that each have their own times. Those of bags and PX4 logs hold typed
//! messages, and those of the other formats hold named channels.

// The formats share code that a build with only some of them does not use.
#![cfg_attr(not(feature = "formats"), allow(dead_code))]

// `files` finds the messages and `messages` decodes typed ones. The rest turns them into signals.
mod channel_signals;
mod files;
mod messages;
mod names;
mod number;
mod selection;
mod signals;
mod stamps;
mod survey;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};

pub use self::files::folder::is_recording_folder;
use self::files::recording::{Reader, Recording};
pub use self::files::storage::Storage;
use crate::context::Context;
use crate::description::Description;
use crate::pattern::Pattern;
use crate::rows::Samples;

/// Reads the wanted signals of a file, or of a bag's folder.
pub fn read(path: &Path, context: &Context, samples: &mut Samples) -> Result<()> {
    read_opened(files::open(path, context)?, context, samples)
}

/// Reads the wanted signals of a live recording.
pub fn follow(bytes: Box<dyn Read>, context: &Context, samples: &mut Samples) -> Result<()> {
    read_opened(files::follow(bytes, context)?, context, samples)
}

fn read_opened(mut recording: Recording, context: &Context, samples: &mut Samples) -> Result<()> {
    let by_stamps = context.options.header_stamps;
    let clock = by_stamps.then_some("header stamp");
    samples.name_clock(clock.unwrap_or(recording.clock));
    let found = names::find_all(&recording, context, samples)?;
    match &mut recording.reader {
        Reader::Messages(messages) => {
            signals::read(&**messages, &recording.topics, found, context, samples)
        }
        Reader::Channels(channels) => {
            let advice = "only a bag has header stamps; leave out ⟦header-stamps⟧";
            ensure!(!by_stamps, advice);
            let topics = recording.topics.len();
            channel_signals::read(&mut **channels, topics, &found, context, samples)
        }
    }
}

/// Lists the topics and fields whose names match `pattern`.
pub fn describe(path: &Path, pattern: &Pattern, context: &Context) -> Result<Description> {
    survey::describe(files::open(path, context)?, pattern, context)
}
