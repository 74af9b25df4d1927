//! Looks at the next bytes of a stream in place.

use std::io::{self, BufRead, Read};

use crate::input::RandomFile;

const FIRST_SIZE: usize = 4 << 10;
const USUAL_SIZE: usize = 256 << 10;
/// The most bytes of a line or a word.
const MAX_PIECE: usize = 1 << 20;

/// A stream that can go on from any position.
pub trait Jump: Read {
    fn jump(&mut self, position: u64);
}

impl Jump for RandomFile {
    fn jump(&mut self, position: u64) {
        self.position = position;
    }
}

/// A buffer that grows as bytes arrive, and never by what a length claims.
pub struct Window<R> {
    source: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// How many bytes came before `buffer[start]`.
    position: u64,
    /// The last line ended in CR, so an LF that follows belongs to it.
    is_after_cr: bool,
}

impl<R: Read> Window<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            buffer: vec![0; FIRST_SIZE],
            start: 0,
            end: 0,
            position: 0,
            is_after_cr: false,
        }
    }

    #[inline]
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next `length` bytes; `None` if there are fewer.
    #[inline]
    pub fn peek(&mut self, length: usize) -> io::Result<Option<&[u8]>> {
        if self.end - self.start < length && !self.refill(length)? {
            return Ok(None);
        }
        Ok(Some(&self.buffer[self.start..][..length]))
    }

    #[cold]
    fn refill(&mut self, length: usize) -> io::Result<bool> {
        let was_full = self.end > self.buffer.len() / 2;
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        if was_full && self.buffer.len() < USUAL_SIZE {
            self.buffer.resize(self.buffer.len() * 4, 0);
        }
        while self.end < length {
            if self.end == self.buffer.len() {
                self.buffer
                    .resize(length.max(USUAL_SIZE + self.end).min(self.end * 2), 0);
            }
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }

    pub fn source(&self) -> &R {
        &self.source
    }

    /// The next line, and whether its end was there.
    #[inline]
    pub fn line(&mut self) -> io::Result<Option<(&[u8], bool)>> {
        if self.is_after_cr && self.peek(1)? == Some(b"\n") {
            self.consume(1);
        }
        self.is_after_cr = false;
        self.piece(|bytes| memchr::memchr2(b'\n', b'\r', bytes))
    }

    /// The next word, and whether white space follows it.
    #[inline]
    pub fn word(&mut self) -> io::Result<Option<(&[u8], bool)>> {
        while self
            .peek(1)?
            .is_some_and(|next| next[0].is_ascii_whitespace())
        {
            self.consume(1);
        }
        self.piece(|bytes| bytes.iter().position(u8::is_ascii_whitespace))
    }

    /// Takes the bytes before the one that `find` finds, and that one. An error takes nothing.
    #[inline]
    fn piece(
        &mut self,
        find: impl Fn(&[u8]) -> Option<usize>,
    ) -> io::Result<Option<(&[u8], bool)>> {
        let mut seen = 0;
        let (length, is_whole) = loop {
            if let Some(at) = find(&self.buffer[self.start + seen..self.end]) {
                break (seen + at, true);
            }
            seen = self.end - self.start;
            if seen >= MAX_PIECE || !self.refill(seen + 1)? {
                break (seen, false);
            }
        };
        let start = self.start;
        self.is_after_cr = is_whole && self.buffer[start + length] == b'\r';
        self.consume(length + usize::from(is_whole));
        Ok((is_whole || length > 0).then_some((&self.buffer[start..start + length], is_whole)))
    }

    /// Reads on to the end, or to a byte that is not zero.
    pub fn has_only_zeros_left(&mut self) -> io::Result<bool> {
        while self.peek(1)? == Some(&[0]) {
            self.consume(1);
        }
        Ok(self.peek(1)?.is_none())
    }

    /// Passes over `length` bytes; `false` if there are fewer.
    #[inline]
    pub fn skip(&mut self, mut length: u64) -> io::Result<bool> {
        loop {
            let step = length.min((self.end - self.start) as u64);
            self.consume(step as usize);
            length -= step;
            if length == 0 || !self.refill(1)? {
                return Ok(length == 0);
            }
        }
    }
}

impl Window<RandomFile> {
    pub fn at(file: &RandomFile, position: u64) -> Self {
        let mut window = Self::new(file.at(position));
        window.position = position;
        window
    }
}

impl<R: Jump> Window<R> {
    /// Goes on from `position`.
    #[inline]
    pub fn jump(&mut self, position: u64) {
        match position.checked_sub(self.position) {
            Some(ahead) if ahead <= (self.end - self.start) as u64 => self.consume(ahead as usize),
            _ => {
                self.source.jump(position);
                // Little may be read before the next jump.
                self.buffer.truncate(FIRST_SIZE);
                (self.start, self.end, self.position) = (0, 0, position);
            }
        }
    }
}

impl<R: Read> Read for Window<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(out)?;
        self.consume(read);
        Ok(read)
    }
}

impl<R: Read> BufRead for Window<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(&self.buffer[self.start..self.end])
    }

    #[inline]
    fn consume(&mut self, length: usize) {
        self.start += length;
        self.position += length as u64;
    }
}
