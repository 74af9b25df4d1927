//! What the formats have in common.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

use crate::context::Context;
use crate::recordings::messages::types::MessageType;

/// A kind of file, known by its first bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Ulog,
    Mcap,
    Sqlite,
    Ros1,
    Mdf,
}

/// The most that one message or definition may take. Those that are not used may be longer.
#[cfg(feature = "bags")]
pub const MAX_RECORD: u64 = 256 << 20;

pub const MCAP_MAGIC: &[u8] = b"\x89MCAP0\r\n";

impl Storage {
    pub fn of(head: &[u8]) -> Option<Self> {
        let magics: [(&[u8], Self); 6] = [
            (b"ULog\x01\x12\x35", Self::Ulog),
            (MCAP_MAGIC, Self::Mcap),
            (b"SQLite format 3\0", Self::Sqlite),
            (b"#ROSBAG V2.0\n", Self::Ros1),
            (b"MDF     ", Self::Mdf),
            (b"UnFinMF ", Self::Mdf),
        ];
        let found = magics.iter().find(|(magic, _)| head.starts_with(magic));
        found.map(|&(_, storage)| storage)
    }

    pub fn of_file(path: &Path) -> Result<Option<Self>> {
        Ok(Self::of(&head(path, 16)?))
    }
}

/// Up to `length` bytes from the start of a file.
pub fn head(path: &Path, length: u64) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    File::open(path)?.take(length).read_to_end(&mut head)?;
    Ok(head)
}

/// Messages of one name and type. A name may have several types.
pub struct Topic {
    /// As the recording has it, as in `/robot/odom`.
    pub name: String,
    pub type_name: String,
    /// Or why its messages cannot be decoded.
    pub message: Result<Rc<MessageType>, Rc<str>>,
    /// The definition is not the recording's own, so it may be the wrong one.
    pub is_borrowed: bool,
}

/// Which messages a scan is for.
pub struct Interest {
    /// For each topic, whether the bytes of its messages are needed.
    pub contents: Vec<bool>,
    /// Every other message must be visited too, and not only enough to find the first and last.
    #[cfg_attr(not(feature = "bags"), expect(dead_code))]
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
    pub messages: Box<dyn Messages>,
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
