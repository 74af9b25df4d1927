//! Splits a stream into lines that end in LF, CRLF or CR.

use std::io::ErrorKind;
use std::ops::Range;

use anyhow::{Result, bail};

use super::streams::Bytes;
use crate::error::refuse;
use crate::table::{Next, Pause};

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
    /// Why the input failed. A look ahead may have met it first.
    failure: Option<String>,
    keeps_all: bool,
    /// How many bytes are asked for at a time.
    chunk: usize,
    /// A pause that a look ahead met.
    pause: Option<Pause>,
    position: Position,
    /// Bytes after `position` known to hold no line end.
    searched: usize,
    line: Range<usize>,
    /// The rest of a line that was refused for its length is still to come.
    drops_line: bool,
}

impl Lines {
    pub fn new(input: Bytes) -> Self {
        Self {
            input,
            buffer: vec![0; 2 * CHUNK],
            filled: 0,
            ended: false,
            failure: None,
            keeps_all: true,
            chunk: CHUNK,
            pause: None,
            position: Position::default(),
            searched: 0,
            line: 0..0,
            drops_line: false,
        }
    }

    /// The current line, without its ending.
    #[inline]
    pub fn line(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// Whether the current line is the last, and has no line end.
    pub fn is_unended(&self) -> bool {
        self.ended && self.line.end == self.filled
    }

    /// Whether no more can come.
    pub fn has_ended(&self) -> bool {
        self.ended && self.position.offset == self.filled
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

    /// Moves to the next line while looking ahead; `false` if there is none. A live log is waited
    /// for only while it `must`, and else `next` reports the pause.
    pub fn look(&mut self, must: bool) -> Result<bool> {
        while self.position.offset <= MAX_LINE {
            match self.next() {
                Ok(Next::Record) => return Ok(true),
                Ok(Next::Pause(_)) if must => {}
                Ok(Next::Pause(pause)) => {
                    self.pause = Some(pause);
                    break;
                }
                Err(error) if must => return Err(error),
                Ok(Next::End) | Err(_) => break,
            }
        }
        Ok(false)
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

    /// The whole lines among the next `most` bytes, as far as they have arrived.
    pub fn ahead(&mut self, most: usize) -> &[u8] {
        self.pass_line_feed();
        let rest = &self.buffer[self.position.offset..self.filled];
        if rest.len() < CHUNK
            && memchr::memchr(b'\n', rest).is_none()
            && !self.ended
            && self.pause.is_none()
        {
            self.chunk = self.chunk.max(most);
            // A failure is kept, and `next` meets it again.
            self.pause = self.fill().unwrap_or(None);
            // Unpacked bytes come a few at a time.
            while self.pause.is_none()
                && self.failure.is_none()
                && !self.ended
                && self.filled < most
            {
                self.pause = self.fill().unwrap_or(None);
            }
        }
        self.pass_line_feed();
        let rest = &self.buffer[self.position.offset..self.filled];
        let rest = &rest[..most.min(rest.len())];
        &rest[..memchr::memrchr(b'\n', rest).map_or(0, |last| last + 1)]
    }

    /// Passes some of the lines [`ahead`](Self::ahead).
    pub fn pass(&mut self, bytes: usize, lines: u64) {
        self.position.offset += bytes;
        self.position.number += lines;
        self.searched = 0;
    }

    #[inline]
    fn pass_line_feed(&mut self) {
        let at = &mut self.position;
        if at.after_cr && at.offset < self.filled {
            at.offset += usize::from(self.buffer[at.offset] == b'\n');
            at.after_cr = false;
        }
    }

    /// Moves to the next line.
    #[inline]
    pub fn next(&mut self) -> Result<Next> {
        loop {
            self.pass_line_feed();
            let at = &mut self.position;
            let rest = &self.buffer[at.offset..self.filled];
            let found = memchr::memchr2(b'\n', b'\r', &rest[self.searched..]);
            let length = found.map_or(rest.len(), |index| self.searched + index);
            if length > MAX_LINE {
                // A caller that reads on gets the line after it. A look ahead leaves it to be met again.
                if !self.keeps_all {
                    (at.offset, self.searched) = (at.offset + length, 0);
                    if std::mem::replace(&mut self.drops_line, true) {
                        continue;
                    }
                }
                refuse!(
                    "bad-row",
                    "line {}: the line is longer than 16 MiB",
                    at.number + 1
                );
            }
            if found.is_some() || (self.ended && length > 0) {
                self.line = at.offset..at.offset + length;
                at.after_cr = rest.get(length) == Some(&b'\r');
                at.offset += length + usize::from(found.is_some());
                at.number += 1;
                self.searched = 0;
                if std::mem::take(&mut self.drops_line) {
                    continue;
                }
                return Ok(Next::Record);
            }
            if self.ended {
                return Ok(Next::End);
            }
            self.searched = length;
            if let Some(pause) = self
                .pause
                .take()
                .map_or_else(|| self.fill(), |pause| Ok(Some(pause)))?
            {
                return Ok(Next::Pause(pause));
            }
        }
    }

    #[cold]
    fn fill(&mut self) -> Result<Option<Pause>> {
        self.line = 0..0;
        if let Some(failure) = &self.failure {
            bail!("{failure}");
        }
        if !self.keeps_all && self.position.offset > 0 {
            self.buffer
                .copy_within(self.position.offset..self.filled, 0);
            self.filled -= self.position.offset;
            self.position.offset = 0;
        }
        let size = (self.filled + CHUNK).max(self.chunk);
        if self.buffer.len() < size {
            self.buffer.resize(size, 0);
        }
        match self.input.read(&mut self.buffer[self.filled..]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => match Pause::of(&error) {
                Some(pause) => return Ok(Some(pause)),
                None => {
                    let failure = match error.kind() {
                        ErrorKind::QuotaExceeded => error.to_string(),
                        _ => format!(
                            "cannot read past line {}; the file may be damaged or cut short: {error}",
                            self.position.number
                        ),
                    };
                    bail!("{}", self.failure.insert(failure));
                }
            },
        }
        Ok(None)
    }
}
