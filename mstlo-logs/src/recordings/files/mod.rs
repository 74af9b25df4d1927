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
pub mod number;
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

/// Opens a format, or says which feature it needs.
macro_rules! with_feature {
    ($feature:literal, $what:literal, $open:expr) => {{
        #[cfg(feature = $feature)]
        return $open;
        #[cfg(not(feature = $feature))]
        bail!(
            "this is {}, and mstlo-logs was built without its `{}` feature",
            $what,
            $feature
        )
    }};
}

/// Lists the topics of a file, or of a bag's folder.
pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    let storage = if path.is_dir() {
        None
    } else {
        Storage::of_file(path)?
    };
    match storage {
        Some(Storage::Ulog) => ulog::open(path, context),
        Some(Storage::Mcap | Storage::Sqlite) | None => {
            with_feature!("bags", "a ROS 2 bag", bag::open(path, context))
        }
        Some(Storage::Mdf) => with_feature!("mdf", "an MDF file", mdf::open(path, context)),
        Some(Storage::Can) => with_feature!("can", "a CAN log", can::open(path, context)),
        Some(Storage::Modelica) => {
            with_feature!("modelica", "a Modelica result", modelica::open(path))
        }
        Some(Storage::ArduPilot) => with_feature!(
            "ardupilot",
            "an ArduPilot log",
            ardupilot::open(path, context)
        ),
        Some(Storage::Vcd) => with_feature!("vcd", "a VCD file", vcd::open(path, context)),
        Some(Storage::Tdms) => with_feature!("tdms", "a TDMS file", tdms::open(path, context)),
        Some(Storage::Unread(what)) => bail!("this is {what}"),
    }
}

/// Opens a CAN log whose frames arrive as time goes by.
#[cfg_attr(not(feature = "can"), expect(unused_variables))]
pub fn follow(bytes: Box<dyn Read>, context: &Context) -> Result<Recording> {
    with_feature!("can", "a CAN log", can::follow(bytes, context))
}
