//! Rewrites a JSON array so that each element is a line.

use std::io::{self, Read};

use super::streams::Bytes;

/// What JSON holds, where its records are not lines.
#[derive(Clone, Copy, PartialEq)]
pub enum Outline {
    ArrayOfObjects,
    /// These become lines of cells with commas.
    ArrayOfArrays,
    /// One after another, each of several lines.
    Objects,
}

impl Outline {
    /// Whether `start` is enough of a text for [`Self::of`].
    pub fn is_shown_by(start: &[u8]) -> bool {
        match start.trim_ascii_start() {
            [] => false,
            [b'[', rest @ ..] => rest
                .iter()
                .any(|&byte| byte != b'[' && !byte.is_ascii_whitespace()),
            [b'{', rest @ ..] => memchr::memchr2(b'\n', b'\r', rest).is_some(),
            _ => true,
        }
    }

    pub fn of(start: &[u8]) -> Option<Self> {
        let start = start.trim_ascii_start();
        let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
        let line = &start[..memchr::memchr2(b'\n', b'\r', start).unwrap_or(0)];
        match [
            marks.next()?,
            marks.next().unwrap_or(&0),
            marks.next().unwrap_or(&0),
        ] {
            [b'[', b'{' | b']', _] => Some(Self::ArrayOfObjects),
            [b'[', b'[', b'"' | b'-' | b'0'..=b'9'] => Some(Self::ArrayOfArrays),
            [b'{', ..] => {
                matches!(line.trim_ascii_end(), [.., b'{' | b'[']).then_some(Self::Objects)
            }
            _ => None,
        }
    }
}

/// The elements of an array. If it is cut off, the last line is incomplete and has no end.
pub struct Elements {
    input: Bytes,
    outline: Outline,
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    /// An element has started on the current line.
    in_element: bool,
}

impl Elements {
    pub fn new(input: Bytes, outline: Outline) -> Self {
        let depth = usize::from(outline == Outline::Objects);
        Self {
            input,
            outline,
            depth,
            in_string: false,
            is_escaped: false,
            in_element: false,
        }
    }

    /// What stands in the place of `byte`.
    fn rewrite(&mut self, byte: u8) -> u8 {
        if self.in_string {
            self.in_string = byte != b'"' || self.is_escaped;
            self.is_escaped = byte == b'\\' && !self.is_escaped;
            return byte;
        }
        match (byte, self.depth) {
            (b' ' | b'\t' | b'\r' | b'\n', _) | (b',', 1) => return b' ',
            (b'[', 0) | (b']', 1) if self.outline != Outline::Objects => {
                self.depth = 1 - self.depth;
                return b' ';
            }
            (b'{' | b'[', _) => self.depth += 1,
            (b'}' | b']', 2..) => self.depth -= 1,
            _ => self.in_string = byte == b'"',
        }
        self.in_element = true;
        byte
    }
}

impl Read for Elements {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let is_of_rows = self.outline == Outline::ArrayOfArrays;
        if count == 0 && buffer.len() >= 2 {
            let cut: &[u8] = match (self.outline, std::mem::take(&mut self.depth)) {
                (Outline::ArrayOfArrays, 2..) if !self.in_string => b",\"",
                (Outline::ArrayOfArrays, 1) => &b"\n\""[usize::from(!self.in_element)..],
                (Outline::ArrayOfObjects, 1) => &b"\n{"[usize::from(!self.in_element)..],
                _ => b"",
            };
            buffer[..cut.len()].copy_from_slice(cut);
            return Ok(cut.len());
        }
        for byte in &mut buffer[..count] {
            let is_between = self.depth <= 1 && !self.in_string;
            *byte = self.rewrite(*byte);
            if is_between && *byte == b' ' && std::mem::take(&mut self.in_element) {
                *byte = b'\n';
            } else if is_of_rows
                && !self.in_string
                && matches!((*byte, self.depth), (b'[', 2) | (b']', 1))
            {
                *byte = b' ';
            }
        }
        Ok(count)
    }
}
