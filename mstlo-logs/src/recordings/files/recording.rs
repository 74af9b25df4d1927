//! What the formats have in common.

use std::ops::Range;
use std::rc::Rc;

use anyhow::Result;

use super::channels::{Channels, ListedChannel};
use crate::context::Context;
use crate::recordings::messages::types::MessageType;
use crate::text::count;
use crate::times::TimeStyle;

/// The most that one message or definition may take. Those that are not used may be longer.
pub const MAX_RECORD: u64 = 256 << 20;

/// Messages of one name and type. A name may have several types.
#[derive(Default)]
pub struct Topic {
    /// As the recording has it, as in `/robot/odom`.
    pub name: String,
    pub type_name: String,
    /// The type of its messages, or why they cannot be decoded; `None` if they hold channels.
    pub typed: Option<Result<Rc<MessageType>, Rc<str>>>,
    /// The definition is not the recording's own, so it may be the wrong one.
    pub is_borrowed: bool,
    pub channels: Vec<ListedChannel>,
}

impl Topic {
    pub fn of_channels(name: &str, channels: Vec<ListedChannel>) -> Self {
        Self {
            name: name.into(),
            channels,
            ..Self::default()
        }
    }

    pub fn message(&self) -> Option<&Rc<MessageType>> {
        self.typed.as_ref()?.as_ref().ok()
    }

    pub fn problem(&self) -> Option<&str> {
        Some(self.typed.as_ref()?.as_ref().err()?)
    }
}

/// Which messages a scan is for.
pub struct Interest {
    /// For each topic, whether the bytes of its messages are needed.
    pub contents: Vec<bool>,
    /// Every other message must be visited too, and not only enough to find the first and last.
    pub is_census: bool,
}

/// Takes a message: its topic, its time, and its bytes if they are needed.
pub type Visit<'a> = dyn FnMut(usize, i64, &[u8]) -> Result<()> + 'a;

/// Where a recording's messages are.
pub trait Messages {
    fn scan(&self, interest: &Interest, context: &Context, visit: &mut Visit) -> Result<()>;
}

pub struct Recording {
    /// Such as `MCAP`.
    pub format: &'static str,
    /// What its times are.
    pub clock: &'static str,
    pub topics: Vec<Topic>,
    /// What would give it more signals.
    pub advice: Option<&'static str>,
    pub reader: Reader,
}

/// The reader of a recording, by the layout of its topics.
pub enum Reader {
    Messages(Box<dyn Messages>),
    Channels(Box<dyn Channels>),
}

impl Recording {
    pub fn new(
        format: &'static str,
        clock: &'static str,
        topics: Vec<Topic>,
        reader: Reader,
    ) -> Self {
        Self {
            format,
            clock,
            topics,
            advice: None,
            reader,
        }
    }

    pub fn of_channels(
        format: &'static str,
        clock: &'static str,
        topics: Vec<Topic>,
        reader: impl Channels + 'static,
    ) -> Self {
        Self::new(format, clock, topics, Reader::Channels(Box::new(reader)))
    }
}

/// Reports how far a pass over a file is, and ends it when no one listens.
pub struct Pace<'a> {
    context: &'a Context<'a>,
    is_reported: bool,
    reported: u64,
}

impl<'a> Pace<'a> {
    /// Only one pass over each file is reported.
    pub fn new(context: &'a Context<'a>, is_reported: bool) -> Self {
        Self {
            context,
            is_reported,
            reported: 0,
        }
    }

    #[inline]
    pub fn reach(&mut self, position: u64) -> Result<()> {
        if position < self.reported + (1 << 20) {
            return Ok(());
        }
        if self.is_reported {
            self.context.progress(position - self.reported);
        }
        self.reported = position;
        self.context.outbox.check()
    }
}

/// The warning for a file that stops short.
pub fn cut_off(position: u64, length: u64) -> String {
    format!(
        "the recording is cut off, as after a crash: it is read up to byte {position} of {length}, \
         and what happened later is not checked"
    )
}

pub fn warn_cut_off(context: &Context, position: u64, length: u64) {
    context.warn_as("cut-off", cut_off(position, length));
}

/// Says when something happened, by the time of the message before it.
pub fn after(time: Option<i64>) -> String {
    match time {
        Some(time) => format!("after {}", TimeStyle::Seconds.readable(time)),
        None => "before the first message".into(),
    }
}

/// The bytes that a reader passed over to find its place again.
#[derive(Default)]
pub struct Damage {
    places: u64,
    bytes: u64,
    /// The position of the first, and the time before it.
    first: Option<(u64, Option<i64>)>,
}

impl Damage {
    pub fn add(&mut self, bytes: Range<u64>, time: Option<i64>) {
        self.first.get_or_insert((bytes.start, time));
        self.places += 1;
        self.bytes += bytes.end - bytes.start;
    }

    pub fn warn(&self, context: &Context) {
        if let Some((position, time)) = self.first {
            context.warn_as(
                "damaged",
                format!(
                    "the recording is damaged in {}, first at byte {position}, {}; {} could not be \
                 read, and what they held is not checked",
                    count(self.places, "place"),
                    after(time),
                    count(self.bytes, "byte")
                ),
            );
        }
    }
}
