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

use anyhow::{Result, bail};

pub use self::files::folder::is_recording_folder;
use self::files::recording::{Reader, Recording};
pub use self::files::storage::Storage;
pub use self::files::{follow, open};
pub use self::survey::describe;
use crate::context::Context;
use crate::rows::Samples;

/// Reads the wanted signals.
pub fn read(mut recording: Recording, mut samples: Samples, context: &Context) -> Result<()> {
    let by_stamps = context.options.header_stamps;
    let clock = by_stamps.then_some("header stamp");
    samples.name_clock(clock.unwrap_or(recording.clock));
    let found = names::find_all(&recording, context, &mut samples)?;
    let topics = &recording.topics;
    match &mut recording.reader {
        Reader::Messages(it) => signals::read(&**it, topics, found, context, &mut samples)?,
        Reader::Channels(_) if by_stamps => {
            bail!("only a bag has header stamps; leave out ⟦header-stamps⟧")
        }
        Reader::Channels(it) => {
            channel_signals::read(&mut **it, topics.len(), &found, context, &mut samples)?
        }
    }
    samples.finish(context);
    Ok(())
}
