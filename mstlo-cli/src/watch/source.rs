//! Where a watch gets its messages.

use std::time::Duration;

use anyhow::Result;
use mstlo_logs::{Delivery, Error, ErrorKind, Message, Signal};
use mstlo_watch::Event;

use super::clock::Clock;

/// How long a source waits for messages before the watch looks at the clock and the signals.
pub const POLL: Duration = Duration::from_millis(50);

/// How far a file has been read. The default is the start of any.
#[derive(Clone, Default)]
pub struct Place {
    /// Its first bytes, which tell it from other logs.
    pub head: Vec<u8>,
    /// The number of the last record that was read.
    pub records: u64,
}

/// A file, a pipe or a broker.
pub trait Source {
    /// What it is called in warnings and errors.
    fn name(&self) -> &str;

    /// What comes next, within about [`POLL`].
    fn next(&mut self, clock: &mut Clock) -> Result<Delivery>;

    /// Takes back messages that the watch has had.
    fn give_back(&self, _messages: Vec<Message>) {}

    /// Reads these signals from now on.
    fn set_signals(&mut self, signals: Vec<Signal>);

    /// Whether its messages have keys.
    fn has_keys(&self) -> bool;

    /// Where the messages so far end, if it can be read again from there.
    fn place(&self) -> Option<Place> {
        None
    }

    /// Sends an event back, if that was asked for.
    fn publish(&mut self, _event: &Event) {}

    /// Whether every event that was sent back has arrived. It waits for up to [`POLL`].
    fn has_published(&mut self) -> Result<bool> {
        Ok(true)
    }

    /// Whether it may send no more until its messages are acknowledged.
    fn awaits_acknowledgement(&self) -> bool {
        false
    }

    /// Says that the messages so far need not come again.
    fn acknowledge(&mut self) {}
}

pub fn make_unreadable(message: &mut Message, cause: &str) {
    message.faults = vec![Error::with_code(ErrorKind::Content, "bad-row", cause)];
}
