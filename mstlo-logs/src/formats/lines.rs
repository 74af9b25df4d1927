//! Splits a stream into lines that end in LF, CRLF or CR.

use std::io::ErrorKind;
use std::ops::Range;

use anyhow::{Context, Result, bail};

use super::source::{Bytes, Pause};
use super::table::Next;

/// The longest line that is accepted.
pub const MAX_LINE: usize = 16 << 20;

const CHUNK: usize = 128 << 10;

/// A place to come back to.
#[derive(Clone, Copy, Default)]
pub struct Position {
    offset: usize,
    /// Lines read so far.
    number: u64,
    /// The line before ended in CR, so an LF here belongs to it.
    after_cr: bool,
}

/// A reader of lines. Until [`Lines::start_at`] it keeps all that it has read.
pub struct Lines {
    input: Bytes,
    buffer: Vec<u8>,
    filled: usize,
    ended: bool,
    keeps_all: bool,
    position: Position,
    /// Bytes after `position` known to hold no line end.
    searched: usize,
    line: Range<usize>,
}

impl Lines {
    pub fn new(input: Bytes) -> Self {
        Self {
            input,
            buffer: vec![0; 2 * CHUNK],
            filled: 0,
            ended: false,
            keeps_all: true,
            position: Position::default(),
            searched: 0,
            line: 0..0,
        }
    }

    /// The current line, without its ending.
    #[inline]
    pub fn line(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// Takes the first byte off the current line, which must have one.
    pub fn drop_first_byte(&mut self) {
        self.line.start += 1;
    }

    /// The current line's number, from 1.
    pub fn number(&self) -> u64 {
        self.position.number
    }

    /// The place after the current line.
    pub fn position(&self) -> Position {
        self.position
    }

    /// How many bytes have been passed, before [`Lines::start_at`].
    pub fn kept(&self) -> usize {
        self.position.offset
    }

    /// Goes back to an earlier place.
    pub fn rewind(&mut self, position: Position) {
        debug_assert!(self.keeps_all);
        self.position = position;
        self.searched = 0;
    }

    /// Goes back for the last time: from now on, lines that were passed are dropped.
    pub fn start_at(&mut self, position: Position) {
        self.rewind(position);
        self.keeps_all = false;
    }

    /// Moves to the next line.
    #[inline]
    pub fn next(&mut self) -> Result<Next> {
        loop {
            let at = &mut self.position;
            if at.after_cr && at.offset < self.filled {
                at.offset += usize::from(self.buffer[at.offset] == b'\n');
                at.after_cr = false;
            }
            let rest = &self.buffer[at.offset..self.filled];
            let found = memchr::memchr2(b'\n', b'\r', &rest[self.searched..]);
            let length = found.map_or(rest.len(), |index| self.searched + index);
            if length > MAX_LINE {
                bail!("line {}: the line is longer than 16 MiB", at.number + 1);
            }
            if found.is_some() || (self.ended && length > 0) {
                self.line = at.offset..at.offset + length;
                at.after_cr = rest.get(length) == Some(&b'\r');
                at.offset += length + usize::from(found.is_some());
                at.number += 1;
                self.searched = 0;
                return Ok(Next::Record);
            }
            if self.ended {
                return Ok(Next::End);
            }
            self.searched = length;
            if let Some(pause) = self.fill()? {
                return Ok(Next::Pause(pause));
            }
        }
    }

    #[cold]
    fn fill(&mut self) -> Result<Option<Pause>> {
        self.line = 0..0;
        if !self.keeps_all && self.position.offset > 0 {
            self.buffer
                .copy_within(self.position.offset..self.filled, 0);
            self.filled -= self.position.offset;
            self.position.offset = 0;
        }
        if self.buffer.len() < self.filled + CHUNK {
            self.buffer.resize(self.filled + CHUNK, 0);
        }
        match self.input.read(&mut self.buffer[self.filled..]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => match Pause::of(&error) {
                Some(pause) => return Ok(Some(pause)),
                None => {
                    let line = self.position.number;
                    return Err(error).context(format!(
                        "cannot read past line {line}; the file may be damaged or cut short"
                    ));
                }
            },
        }
        Ok(None)
    }
}
