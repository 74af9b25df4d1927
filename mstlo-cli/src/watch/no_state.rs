//! What stands in for the state file in a build without SQLite.

use std::path::Path;

use anyhow::{Result, bail};
use mstlo_watch::Watch;

use super::source::Place;

pub struct StateFile {
    pub place: Place,
}

const MISSING: &str = "--state needs an mstlo that was built with the feature `state`";

impl StateFile {
    pub fn open(_: &Path) -> Result<(Self, Option<Watch>)> {
        bail!(MISSING)
    }

    pub fn start_saving(&mut self, _: &mut Watch, _: Place) -> Result<()> {
        bail!(MISSING)
    }

    pub fn is_saving(&self) -> bool {
        false
    }

    pub fn wait(&mut self) -> Result<()> {
        Ok(())
    }
}
