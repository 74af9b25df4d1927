//! The file formats: each lists its topics, and then gives their messages in the file's order.

#[cfg(feature = "ardupilot")]
mod ardupilot;
#[cfg(feature = "bags")]
mod bag;
#[cfg(feature = "can")]
pub mod can;
#[cfg(feature = "bags")]
mod catalog;
pub mod channels;
pub mod folder;
#[cfg(feature = "bags")]
mod mcap;
#[cfg(feature = "mdf")]
mod mdf;
#[cfg(feature = "bags")]
mod metadata;
#[cfg(feature = "modelica")]
mod modelica;

pub mod recording;
#[cfg(feature = "bags")]
mod sqlite;
pub mod storage;
#[cfg(feature = "tdms")]
mod tdms;
mod ulog;
#[cfg(feature = "vcd")]
mod vcd;
mod window;

use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail};

use self::recording::Recording;
use self::storage::Storage;
use crate::context::Context;
use crate::input::RandomFile;

/// Opens a format, or says which feature it needs.
macro_rules! with_feature {
    ($feature:literal, $open:expr) => {{
        #[cfg(feature = $feature)]
        return $open;
        #[cfg(not(feature = $feature))]
        bail!(
            "to read this, build mstlo-logs with its `{}` feature",
            $feature
        )
    }};
}

/// Lists the topics of a file, or of a bag's folder.
pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    if path.is_dir() {
        with_feature!("bags", bag::open(path, context))
    }
    let file = RandomFile::open(path)?;
    match Storage::of_file(&file)? {
        Some(Storage::Ulog) => ulog::open(file, context),
        Some(Storage::Mcap | Storage::Sqlite) => with_feature!("bags", bag::open(path, context)),
        Some(Storage::Mdf) => with_feature!("mdf", mdf::open(file, context)),
        Some(Storage::Can) => with_feature!("can", can::open(Some(file.length), file, context)),
        Some(Storage::Modelica) => with_feature!("modelica", modelica::open(file)),
        Some(Storage::ArduPilot) => with_feature!("ardupilot", ardupilot::open(file, context)),
        Some(Storage::Vcd) => with_feature!("vcd", vcd::open(&file, context)),
        Some(Storage::Tdms) => with_feature!("tdms", tdms::open(file, context)),
        None => bail!("the file changed while it was read"),
    }
}

/// Opens a CAN log whose frames arrive as time goes by.
#[cfg_attr(not(feature = "can"), expect(unused_variables))]
pub fn follow(bytes: Box<dyn Read>, context: &Context) -> Result<Recording> {
    with_feature!("can", can::open(None, bytes, context))
}
