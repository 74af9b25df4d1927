//! A watch as bytes: one part that its keys share, and one for each key.
//!
//! The order of the fields here is the format. To change it, raise a version and keep reading the
//! old one; `tests/compat` has a file of each. An engine's state fits only the formulas that
//! `formulas.rs` makes of a property, so those are part of the format too.

use std::sync::Arc;

use mstlo_runtime::{
    saved_fields,
    saving::{Field, Format, SpecText, read_exactly, write_all},
};

use super::{Changed, Stats, Watch};
use crate::{
    Error, Options,
    key::Key,
    key_bytes::{read_key, write_key},
    program::Program,
};

const WHOLE: Format = Format {
    magic: *b"mstloWAT",
    version: 1,
    name: "a watch",
};
const SHARED: Format = Format {
    magic: *b"mstloWSH",
    version: 1,
    name: "a watch's spec and options",
};
const KEY: Format = Format {
    magic: *b"mstloWKY",
    version: 1,
    name: "a watch's key",
};

/// What has changed in a watch, for a store that has the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The state that belongs to no key.
    pub shared: Vec<u8>,
    /// Each key that has changed, with its state, or with `None` if it was dropped. Apply them in
    /// this order, since a key may have been dropped and have come back.
    pub keys: Vec<(Option<String>, Option<Vec<u8>>)>,
}

impl Watch {
    /// All that it holds: its spec, options, windows, alarms and waiting samples.
    ///
    /// # Errors
    ///
    /// Its formula was made by combinators, and is too large to be read again as text.
    pub fn save(&self) -> Result<Vec<u8>, Error> {
        WHOLE.seal(|bytes| {
            let keys = self.keys.iter().map(|key| self.save_key(key));
            (self.save_shared()?, keys.collect::<Result<Vec<_>, _>>()?).write(bytes);
            Ok(())
        })
    }

    /// The watch that was [saved](Self::save), by this version of mstlo or an earlier one.
    /// [`reload`](Self::reload) then takes it to a changed spec.
    ///
    /// # Errors
    ///
    /// The bytes are damaged, cut short or from a newer version.
    pub fn restore(saved: &[u8]) -> Result<Self, Error> {
        let (shared, keys): (Vec<u8>, Vec<Vec<u8>>) = WHOLE.open(saved, Field::read)?;
        let mut watch = Self::restore_parts(&shared, keys)?;
        // No store is known to have these keys.
        watch.changed = None;
        Ok(watch)
    }

    /// What has changed since the last call, or since [`restore_parts`](Self::restore_parts). The
    /// first call otherwise gives every key. A store must take all of it at once.
    ///
    /// # Errors
    ///
    /// As for [`save`](Self::save).
    pub fn take_changes(&mut self) -> Result<Changes, Error> {
        let shared = self.save_shared()?;
        let Changed { mut slots, dropped } = self
            .changed
            .replace(Changed::default())
            .unwrap_or_else(|| Changed {
                slots: self.keys.slots(),
                ..Changed::default()
            });
        // In this order a store's writes are near each other.
        slots.sort_unstable();
        slots.dedup();
        let name = |name: &Option<Arc<str>>| name.as_deref().map(String::from);
        let mut keys: Vec<_> = dropped.iter().map(|it| (name(it), None)).collect();
        for slot in slots {
            if self.keys.has(slot) {
                let key = &self.keys[slot];
                keys.push((name(&key.name), Some(self.save_key(key)?)));
                self.keys[slot].is_unsaved = false;
            }
        }
        Ok(Changes { shared, keys })
    }

    /// The watch whose [`Changes`] a store has kept: the newest shared state, and that of each key.
    ///
    /// # Errors
    ///
    /// As for [`restore`](Self::restore), and if a key is missing or belongs to another state.
    pub fn restore_parts(
        shared: &[u8],
        keys: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let mut watch = SHARED.open(shared, Self::read_shared)?;
        for saved in keys {
            let key = KEY.open(saved.as_ref(), |bytes| watch.read_key(bytes))?;
            if watch.keys.find(key.name.as_deref()).is_some() {
                return Err(Error::new("the saved state has one key twice"));
            }
            watch.add(key);
        }
        let (expected, found) = (watch.stats.keys, watch.keys.len());
        if expected != found as u64 {
            return Err(Error::new(format_args!(
                "the saved state should have {expected} keys, but has {found}"
            )));
        }
        watch.changed = Some(Default::default());
        Ok(watch)
    }

    fn save_shared(&self) -> Result<Vec<u8>, Error> {
        let text = SpecText::new(&self.program.spec, &self.program.first_formula);
        text.check()?;
        SHARED.seal(|bytes| {
            text.write(bytes);
            self.program.options.write(bytes);
            for property in &self.program.properties {
                write_all(property.engine.state_names(), bytes);
            }
            self.texts.all.write(bytes);
            ((self.newest, self.advanced), (self.reloads, self.stats())).write(bytes);
            self.was_judged.write(bytes);
            self.was_sampled.write(bytes);
            self.notices.write(bytes);
            Ok(())
        })
    }

    fn read_shared(bytes: &mut &[u8]) -> Result<Self, Error> {
        let (spec, options) = <(SpecText, Options)>::read(bytes)?;
        options.check()?;
        let mut watch = Self::of(Program::new(&spec.parse()?, &options)?);
        for property in &watch.program.properties {
            if Vec::<u64>::read(bytes)? != property.engine.state_names() {
                let name = &property.name;
                return Err(Error::new(format_args!(
                    "the saved state of `{name}` does not fit its formula"
                )));
            }
        }
        for text in Vec::<String>::read(bytes)? {
            watch.texts.code(&text);
        }
        ((watch.newest, watch.advanced), (watch.reloads, watch.stats)) = Field::read(bytes)?;
        watch.was_judged = read_exactly(bytes, watch.was_judged.len())?;
        watch.was_sampled = read_exactly(bytes, watch.was_sampled.len())?;
        watch.notices = Field::read(bytes)?;
        Ok(watch)
    }

    fn save_key(&self, key: &Key) -> Result<Vec<u8>, Error> {
        KEY.seal(|bytes| {
            self.reloads.write(bytes);
            write_key(key, bytes);
            Ok(())
        })
    }

    fn read_key(&mut self, bytes: &mut &[u8]) -> Result<Key, Error> {
        if u64::read(bytes)? != self.reloads {
            return Err(Error::new(
                "a key was saved under another spec than the rest",
            ));
        }
        Ok(read_key(&self.program, &mut self.buffers.spares, bytes)?)
    }
}

saved_fields!(Options: lateness, max_age, max_jump, forget_after, keys, variables, period, until_closed, max_keys, max_waiting);
saved_fields!(Stats: keys, messages, late, repeated, skipped, raised);
