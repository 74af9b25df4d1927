//! Finds the messages in a SQLite file that was cut off. See <https://sqlite.org/fileformat.html>.
//!
//! SQLite reaches a table's rows through pages that may be written long after them, and so be
//! lost. Here each page of rows is read by itself.

use std::fs::File;
use std::io::{BufRead, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context as _, Result, ensure};

use crate::cells::binary::Fields;
use crate::recordings::files::recording::{MAX_RECORD, Pace};
use crate::recordings::files::window::Window;

const TABLE_LEAF: u8 = 0x0d;

/// How a file is divided.
#[derive(Clone, Copy)]
pub struct Pages {
    pub size: usize,
    /// How many bytes of each hold content.
    pub usable: usize,
    /// How many are whole.
    pub count: u64,
}

/// A row of the table `messages`.
struct Row<'a> {
    topic: i64,
    time: i64,
    length: u64,
    /// The start of the message, and the page with the next part if there is more.
    start: &'a [u8],
    next_page: u64,
}

fn varint(fields: &mut Fields) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = fields.u8()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(fields.u8()?))
}

fn unsigned(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn integer(fields: &mut Fields, serial_type: u64) -> Option<i64> {
    let size = match serial_type {
        1..=4 => serial_type as usize,
        5 => 6,
        6 => 8,
        8 | 9 => return Some(serial_type as i64 - 8),
        _ => return None,
    };
    let unused = 64 - 8 * size;
    Some((unsigned(fields.bytes(size)?) as i64) << unused >> unused)
}

impl Pages {
    pub fn length(self) -> u64 {
        self.count * self.size as u64
    }

    /// How much of a row of `size` bytes lies in its own page.
    fn local_size(self, size: u64) -> usize {
        let usable = self.usable as u64;
        let (least, most) = ((usable - 12) * 32 / 255 - 23, usable - 35);
        if size <= most {
            return size as usize;
        }
        let filling = least + (size - least) % (usable - 4);
        (if filling <= most { filling } else { least }) as usize
    }

    /// No other table of a bag has a key, two whole numbers and then bytes.
    fn row(self, page: &[u8], index: usize) -> Option<Row<'_>> {
        let position = unsigned(page.get(8 + 2 * index..)?.get(..2)?);
        let mut cell = Fields(page.get(position as usize..)?);
        let (size, _key) = (varint(&mut cell)?, varint(&mut cell)?);
        let mut row = Fields(cell.bytes(self.local_size(size))?);
        let header_size = usize::from(row.u8()?.checked_sub(1)?);
        let mut header = Fields(row.bytes(header_size)?);
        let mut next = || varint(&mut header);
        let (key, topic, time, data) = (next()?, next()?, next()?, next()?);
        let length = data.checked_sub(12).filter(|_| key == 0 && data % 2 == 0)? / 2;
        let (topic, time) = (integer(&mut row, topic)?, integer(&mut row, time)?);
        let start = row.0.get(..length as usize).unwrap_or(row.0);
        let is_continued = (start.len() as u64) < length;
        let next_page = if is_continued {
            unsigned(cell.bytes(4)?)
        } else {
            0
        };
        Some(Row {
            topic,
            time,
            length,
            start,
            next_page,
        })
    }

    /// Puts a row's message together; `false` if its end is lost.
    fn gather(self, row: &Row, file: &mut File, message: &mut Vec<u8>) -> Result<bool> {
        message.extend(row.start);
        let mut page = row.next_page;
        while let rest @ 1.. = row.length - message.len() as u64 {
            // The second test ends a chain that goes in a circle.
            if !(1..=self.count).contains(&page) || row.length > self.length() {
                return Ok(false);
            }
            let limit = MAX_RECORD >> 20;
            ensure!(
                row.length <= MAX_RECORD,
                "a message is above the limit of {limit} MiB"
            );
            let (mut link, known) = ([0; 4], message.len());
            message.resize(known + rest.min(self.usable as u64 - 4) as usize, 0);
            file.seek(SeekFrom::Start((page - 1) * self.size as u64))?;
            file.read_exact(&mut link)?;
            file.read_exact(&mut message[known..])?;
            page = unsigned(&link);
        }
        Ok(true)
    }

    /// Takes the topic and time of each message, and the bytes of those that are wanted.
    pub fn messages(
        self,
        path: &Path,
        wanted: &[i64],
        pace: &mut Pace,
        mut take: impl FnMut(i64, i64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut window, mut file) = (Window::new(File::open(path)?), File::open(path)?);
        let mut message = Vec::new();
        while window.position() < self.length() {
            let position = window.position();
            pace.reach(position)?;
            let page = window.peek(self.size)?.context("the file shrank")?;
            let is_of_messages = page[0] == TABLE_LEAF && self.row(page, 0).is_some();
            for index in (0..unsigned(&page[3..5])).take_while(|_| is_of_messages) {
                let damaged = || format!("the file is damaged in the page at byte {position}");
                let row = self.row(page, index as usize).with_context(damaged)?;
                message.clear();
                if !wanted.contains(&row.topic) || self.gather(&row, &mut file, &mut message)? {
                    take(row.topic, row.time, &message)?;
                }
            }
            window.consume(self.size);
        }
        Ok(())
    }
}
