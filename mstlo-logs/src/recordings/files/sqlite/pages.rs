//! Reads the messages of a SQLite file from its pages, which is several times as fast as a query.
//! See <https://sqlite.org/fileformat.html>.

use std::collections::HashSet;
use std::io::Read;

use anyhow::{Context as _, Result, bail, ensure};

use crate::cells::binary::Fields;
use crate::input::RandomFile;
use crate::recordings::files::recording::{MAX_RECORD, Pace};
use crate::recordings::files::window::Window;
use crate::recordings::number::Number;
use crate::text::count;

const TABLE_INTERIOR: u8 = 0x05;
const TABLE_LEAF: u8 = 0x0d;

/// A file's whole pages.
pub struct Pages {
    file: RandomFile,
    size: u64,
    /// How many bytes of each hold content.
    usable: u64,
    count: u64,
    /// The first page of the list of those that are free.
    free_list: u64,
    /// The file has fewer or more than it says, or its last are unwritten.
    pub is_cut: bool,
}

/// A row of the table `messages`.
struct Row<'a> {
    key: i64,
    topic: i64,
    time: i64,
    length: u64,
    /// The start of the message, and the page with the next part if there is more.
    start: &'a [u8],
    next_page: u64,
    /// It has a key, two whole numbers and then bytes, as the rows of no other table have.
    is_usual: bool,
}

#[inline]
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
    let append = |value, &byte| value << 8 | u64::from(byte);
    bytes.iter().fold(0, append)
}

#[inline]
fn integer(fields: &mut Fields, serial_type: u64) -> Option<i64> {
    let size = match serial_type {
        1..=4 => serial_type as usize,
        5 => 6,
        6 => 8,
        8 | 9 => return Some(serial_type as i64 - 8),
        _ => return None,
    };
    Number::signed(unsigned(fields.bytes(size)?), 8 * size as u32).whole()
}

/// Each cell of a page whose header has so many bytes; `None` for one that is out of place.
fn cells(page: &[u8], header: usize) -> impl DoubleEndedIterator<Item = Option<Fields<'_>>> {
    (0..unsigned(&page[3..5]) as usize).map(move |index| {
        let position = unsigned(page.get(header + 2 * index..)?.get(..2)?);
        page.get(position as usize..).map(Fields)
    })
}

impl Pages {
    pub fn new(file: RandomFile) -> Result<Self> {
        let (header, length, written) = (file.head(100)?, file.length, file.written_length()?);
        ensure!(
            header.len() == 100,
            "the recording is cut off in its header"
        );
        let size = match unsigned(&header[16..18]) {
            1 => 1 << 16,
            size @ 512.. => size,
            size => bail!("the file is damaged: its pages are said to have {size} bytes"),
        };
        let [stated, free_list, free] = [28, 32, 36].map(|at| unsigned(&header[at..at + 4]));
        let is_short = length < stated * size || !length.is_multiple_of(size);
        // The header is written last, so more pages are of a transaction that never ended. Old
        // versions of SQLite keep no count, and then two counters of changes differ.
        let is_long = length > stated * size && header[24..28] == header[92..96];
        // A large message may end in zeros, but a page of them has at least a pointer at its start,
        // unless it is the message's last. Free pages may have been wiped.
        let is_unwritten = length - written > (2 + free) * size;
        Ok(Self {
            file,
            size,
            usable: size - u64::from(header[20]),
            count: if is_unwritten { written } else { length } / size,
            free_list,
            is_cut: is_short || is_long || is_unwritten,
        })
    }

    pub fn length(&self) -> u64 {
        self.count * self.size
    }

    /// The pages that are not known to be free. Those that are may still hold deleted rows.
    fn in_use(&self) -> Result<Vec<u64>> {
        let (mut free, mut trunk) = (HashSet::new(), self.free_list);
        while (1..=self.count).contains(&trunk) && free.insert(trunk) {
            let page = self.file.slice((trunk - 1) * self.size, self.size)?;
            let listed = page[8..].chunks(4).take(unsigned(&page[4..8]) as usize);
            free.extend(listed.map(unsigned).filter(|&it| it <= self.count));
            trunk = unsigned(&page[..4]);
        }
        Ok((1..=self.count).filter(|it| !free.contains(it)).collect())
    }

    /// How much of a row of `size` bytes lies in its own page.
    fn local_size(&self, size: u64) -> usize {
        let (least, most) = ((self.usable - 12) * 32 / 255 - 23, self.usable - 35);
        if size <= most {
            return size as usize;
        }
        let filling = least + (size - least) % (self.usable - 4);
        (if filling <= most { filling } else { least }) as usize
    }

    #[inline]
    fn row<'a>(&self, mut cell: Fields<'a>) -> Option<Row<'a>> {
        let (size, key) = (varint(&mut cell)?, varint(&mut cell)?);
        let local_size = self.local_size(size);
        let mut row = Fields(cell.bytes(local_size)?);
        let header_size = usize::from(row.u8()?.checked_sub(1)?);
        let mut header = Fields(row.bytes(header_size)?);
        let mut next = || varint(&mut header);
        let (id, topic, time, data) = (next()?, next()?, next()?, next()?);
        if id != 0 {
            integer(&mut row, id)?;
        }
        let (topic, time) = (integer(&mut row, topic)?, integer(&mut row, time)?);
        let is_bytes = data >= 12 && data % 2 == 0;
        let length = if is_bytes { (data - 12) / 2 } else { 0 };
        // A damaged type would move the fields after it, and shows only in the sum of their sizes.
        let rest = size.checked_sub((local_size - row.0.len()) as u64 + length)?;
        if rest > 0 && is_bytes && header.0.is_empty() {
            return None;
        }
        let start = row.0.get(..length as usize).unwrap_or(row.0);
        let is_continued = (start.len() as u64) < length;
        Some(Row {
            key: key as i64,
            topic,
            time,
            length,
            start,
            next_page: unsigned(cell.bytes(if is_continued { 4 } else { 0 })?),
            is_usual: id == 0 && is_bytes,
        })
    }

    /// A row's message, which is put together in `buffer` if need be; `None` if its end is lost.
    fn message<'a>(&self, row: &Row<'a>, buffer: &'a mut Vec<u8>) -> Result<Option<&'a [u8]>> {
        if row.start.len() as u64 == row.length {
            return Ok(Some(row.start));
        }
        row.start.clone_into(buffer);
        let (mut page, limit) = (row.next_page, MAX_RECORD >> 20);
        while let rest @ 1.. = row.length - buffer.len() as u64 {
            // The second test ends a chain that goes in a circle.
            if !(1..=self.count).contains(&page) || row.length > self.length() {
                return Ok(None);
            }
            ensure!(
                row.length <= MAX_RECORD,
                "a message is above the limit of {limit} MiB"
            );
            let (mut file, known) = (self.file.at((page - 1) * self.size), buffer.len());
            buffer.resize(known + 4 + rest.min(self.usable - 4) as usize, 0);
            file.read_exact(&mut buffer[known..])?;
            page = unsigned(buffer.drain(known..known + 4).as_slice());
        }
        Ok(Some(buffer))
    }

    /// Takes the topic and time of each message of the table that starts at page `root`, and the
    /// bytes of those that are wanted.
    ///
    /// The pages that lead to rows may be written long after them. So in a file that is cut off,
    /// each page is tried by itself.
    pub fn messages(
        &self,
        root: u64,
        wanted: &[i64],
        pace: &mut Pace,
        mut take: impl FnMut(i64, i64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut window, mut buffer) = (Window::at(&self.file, 0), Vec::new());
        let (mut pending, mut visits, mut read) = (vec![root], 0, 0);
        if self.is_cut {
            pending = self.in_use()?.into_iter().rev().collect();
        }
        let mut last_key = None;
        let damaged = |read| format!("the file is damaged after {}", count(read, "message"));
        while let Some(number) = pending.pop() {
            visits += 1;
            let is_page = (1..=self.count).contains(&number);
            ensure!(
                is_page && visits + pending.len() as u64 <= self.count,
                damaged(read)
            );
            window.jump((number - 1) * self.size);
            pace.reach(window.position())?;
            let page = window
                .peek(self.size as usize)?
                .context("the file shrank")?;
            let mut rows = cells(page, 8).map(|cell| self.row(cell?)).peekable();
            let is_usual = matches!(rows.peek(), Some(Some(row)) if row.is_usual);
            match (page[0], self.is_cut) {
                (TABLE_LEAF, true) if is_usual => {}
                (TABLE_LEAF, false) if rows.peek().is_some() || number == root => {}
                (_, true) => continue,
                (TABLE_INTERIOR, false) => {
                    let child = |cell: Option<Fields>| Some(unsigned(cell?.bytes(4)?));
                    pending.push(unsigned(&page[8..12]));
                    pending.extend(cells(page, 12).rev().map(|it| child(it).unwrap_or(0)));
                    continue;
                }
                (_, false) => bail!(damaged(read)),
            }
            for row in rows {
                let row = row.with_context(|| damaged(read))?;
                let is_in_order = last_key.replace(row.key) < Some(row.key);
                ensure!(is_in_order || self.is_cut, damaged(read));
                let bytes = match wanted.contains(&row.topic) {
                    true => self.message(&row, &mut buffer)?,
                    false => Some(&[][..]),
                };
                ensure!(bytes.is_some() || self.is_cut, damaged(read));
                bytes.map_or(Ok(()), |bytes| take(row.topic, row.time, bytes))?;
                read += 1;
            }
        }
        Ok(())
    }
}
