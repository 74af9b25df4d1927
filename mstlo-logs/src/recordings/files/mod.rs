//! The file formats: each lists its topics, and then gives their messages in the file's order.

#[cfg(feature = "bags")]
mod bag;
#[cfg(feature = "bags")]
mod catalog;
pub mod folder;
#[cfg(feature = "bags")]
mod mcap;
#[cfg(feature = "bags")]
mod metadata;
pub mod recording;
#[cfg(feature = "bags")]
mod sqlite;
mod ulog;
mod window;

use std::path::Path;

use anyhow::{Result, bail};

use self::recording::{Recording, Storage};
use crate::context::Context;

/// Lists the topics of a file, or of a bag's folder.
pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    if path.is_dir() {
        return open_bag(path, context);
    }
    match Storage::of_file(path)? {
        Some(Storage::Ulog) => ulog::open(path, context),
        Some(Storage::Ros1) => bail!(
            "this is a ROS 1 bag, which is not read; `rosbags-convert` makes a ROS 2 bag of it"
        ),
        Some(Storage::Mdf) => bail!(
            "this is an MDF file, which is not read; docs/recordings.md shows how to check it \
             from Python, with asammdf"
        ),
        Some(Storage::Mcap | Storage::Sqlite) | None => open_bag(path, context),
    }
}

#[cfg(feature = "bags")]
use bag::open as open_bag;

#[cfg(not(feature = "bags"))]
fn open_bag(_: &Path, _: &Context) -> Result<Recording> {
    bail!("this is a ROS 2 bag, and mstlo-logs was built without its `bags` feature")
}
