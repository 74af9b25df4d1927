//! Rewrites a JSON array so that each element is a line.

use std::io::{self, Read};

use super::streams::Bytes;

/// The elements of an array. If it is cut off, the last line is incomplete and has no end.
pub struct Elements {
    input: Bytes,
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    /// An element has started on the current line.
    in_element: bool,
}

impl Elements {
    pub fn new(input: Bytes) -> Self {
        Self {
            input,
            depth: 0,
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
            (b'[', 0) | (b']', 1) => {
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
        if count == 0 && self.depth == 1 && buffer.len() >= 2 {
            self.depth = 0;
            let cut = &b"\n{"[usize::from(!self.in_element)..];
            buffer[..cut.len()].copy_from_slice(cut);
            return Ok(cut.len());
        }
        for byte in &mut buffer[..count] {
            let is_between = self.depth <= 1 && !self.in_string;
            *byte = self.rewrite(*byte);
            if is_between && *byte == b' ' && std::mem::take(&mut self.in_element) {
                *byte = b'\n';
            }
        }
        Ok(count)
    }
}
