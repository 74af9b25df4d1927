//! Reads one column, any number of rows at a time.

use std::collections::VecDeque;

use anyhow::{Context as _, Result, ensure};

use super::encodings::{self, BIT_PACKED, PLAIN, PLAIN_DICTIONARY, RLE, RLE_DICTIONARY, Runs};
use super::footer::{Levels, StoredColumn};
use super::pages::{Chunk, DAMAGED, PageHeader, PageKind, Pages};
use super::types::{Storage, StoredValues};
use crate::cells::binary::Fields;
use crate::table::column::{Column, Data};

const TOO_FEW: &str = "it has fewer rows than the footer says";
/// How many entries of lists are decoded at a time.
const LIST_ENTRIES: usize = 1024;
/// The most bytes of one row's list, as text.
const MAX_LIST: usize = 64 << 20;
/// The most bytes of the texts of one batch, in which a long entry of a dictionary may be repeated.
const MAX_TEXTS: usize = 1 << 30;

/// Where the next value of a page is.
enum Cursor {
    Plain(usize),
    Bits(Runs),
    Indices(Runs),
}

/// Consecutive entries of a column.
#[derive(Default)]
struct Entries {
    count: usize,
    /// Empty unless the column has lists.
    repetitions: Vec<u32>,
    /// Those that are left off its end are of values.
    definitions: Vec<u32>,
    values: StoredValues,
}

pub struct ColumnReader<'a> {
    pub column: &'a StoredColumn,
    later_chunks: &'a [Chunk],
    chunk: Chunk,
    dictionary: StoredValues,
    page: Vec<u8>,
    /// How many of the page's entries are still to be read.
    left: usize,
    repetitions: Runs,
    definitions: Runs,
    cursor: Cursor,
    lists: ListTexts,
}

impl<'a> ColumnReader<'a> {
    pub fn new(column: &'a StoredColumn) -> Self {
        Self {
            column,
            later_chunks: &column.chunks,
            chunk: Chunk::default(),
            dictionary: StoredValues::default(),
            page: Vec::new(),
            left: 0,
            repetitions: Runs::default(),
            definitions: Runs::default(),
            cursor: Cursor::Plain(0),
            lists: ListTexts::default(),
        }
    }

    /// Whether it is known to have more rows.
    pub fn has_rows(&self) -> bool {
        !self.lists.rows.is_empty()
    }

    pub fn next(&mut self, rows: usize, pages: &mut Pages) -> Result<Column> {
        let levels = &self.column.levels;
        if levels.lists.is_empty() {
            let entries = self.entries(rows, pages)?;
            ensure!(entries.count == rows, TOO_FEW);
            return Ok(self.cells(entries.values, &entries.definitions, rows));
        }
        // A row is whole once the next has started.
        while self.lists.rows.len() <= rows {
            let Entries {
                count: count @ 1..,
                repetitions,
                definitions,
                values,
            } = self.entries(LIST_ENTRIES, pages)?
            else {
                break;
            };
            let cells = self.cells(values, &definitions, count);
            for (entry, &repetition) in repetitions.iter().enumerate() {
                let definition = definitions.get(entry).copied().unwrap_or(levels.value);
                self.lists.add(
                    repetition as usize,
                    definition,
                    &cells.element(entry),
                    levels,
                )?;
            }
        }
        ensure!(self.lists.rows.len() >= rows, TOO_FEW);
        Ok(Data::of_texts(self.lists.rows.drain(..rows)).into())
    }

    /// A cell for each of so many entries.
    fn cells(&self, mut values: StoredValues, definitions: &[u32], count: usize) -> Column {
        let (level, mut nulls) = (self.column.levels.value, Vec::new());
        if values.words.len() + values.texts.ends.len() < count {
            nulls.extend(definitions.iter().map(|&it| it != level));
            nulls.resize(count, false);
            match self.column.column_type.storage {
                Storage::Bit | Storage::Word(_) => values.words = spread(&values.words, &nulls),
                _ => values.texts.ends = spread(&values.texts.ends, &nulls),
            }
        }
        Column {
            nulls,
            data: self.column.column_type.interpret(values),
        }
    }

    /// The next `count` entries, or as many as are left.
    fn entries(&mut self, count: usize, pages: &mut Pages) -> Result<Entries> {
        let mut entries = Entries::default();
        while entries.count < count {
            if self.left > 0 {
                let more = self.left.min(count - entries.count);
                self.decode(more, &mut entries).context(DAMAGED)?;
            } else if self.chunk.entries == 0 {
                let Some(&chunk) = self.later_chunks.split_off_first() else {
                    break;
                };
                (self.chunk, self.dictionary) = (chunk, StoredValues::default());
            } else if let Some(header) = pages.next(&mut self.chunk, &mut self.page)? {
                let encoding = header.encoding;
                ensure!(
                    encoding <= encodings::ALP,
                    "it has the unknown encoding {encoding}"
                );
                // Programs disagree on the order of its bits. Writers also name it for no levels.
                let levels = &self.column.levels;
                if let PageKind::Version1([repetitions, definitions]) = header.kind {
                    ensure!(
                        (repetitions != BIT_PACKED || levels.lists.is_empty())
                            && (definitions != BIT_PACKED || levels.value == 0),
                        "its levels have the retired encoding BIT_PACKED; write the file again"
                    );
                }
                self.start_page(&header).context(DAMAGED)?;
            }
        }
        Ok(entries)
    }

    fn start_page(&mut self, header: &PageHeader) -> Option<()> {
        let (levels, storage) = (&self.column.levels, self.column.column_type.storage);
        let (mut rest, end) = (Fields(&self.page), self.page.len());
        let highest = [levels.lists.len() as u32, levels.value];
        for (which, runs) in [&mut self.repetitions, &mut self.definitions]
            .into_iter()
            .enumerate()
        {
            let width = (u32::BITS - highest[which].leading_zeros()) as usize;
            let bytes = match header.kind {
                PageKind::Dictionary => {
                    self.dictionary = StoredValues::default();
                    matches!(header.encoding, PLAIN | PLAIN_DICTIONARY).then_some(())?;
                    return encodings::read_plain(
                        &mut rest,
                        storage,
                        header.entries,
                        &mut self.dictionary,
                    );
                }
                PageKind::Version2(sizes) => rest.bytes(sizes[which])?,
                PageKind::Version1(_) if width == 0 => continue,
                PageKind::Version1(encodings) if encodings[which] == RLE => rest.counted()?,
                PageKind::Version1(_) => return None,
            };
            let stop = end - rest.0.len();
            *runs = Runs::new(stop - bytes.len()..stop, width)?;
        }
        let start = end - rest.0.len();
        self.cursor = match (header.encoding, storage) {
            (PLAIN, Storage::Bit) => Cursor::Bits(Runs::packed(start..end, 1)),
            (PLAIN, _) => Cursor::Plain(start),
            (RLE, Storage::Bit) => Cursor::Bits(Runs::new(start + 4..end, 1)?),
            (PLAIN_DICTIONARY | RLE_DICTIONARY, _) => {
                Cursor::Indices(Runs::new(start + 1..end, rest.u8().unwrap_or(0).into())?)
            }
            (encoding, _) => {
                let plain = encodings::to_plain(rest.0, encoding, storage, header.allowance)?;
                self.page.truncate(start);
                self.page.extend(plain);
                Cursor::Plain(start)
            }
        };
        self.chunk.entries = self.chunk.entries.checked_sub(header.entries as u64)?;
        self.left = header.entries;
        Some(())
    }

    /// Appends the next `count` entries, which the page has.
    fn decode(&mut self, count: usize, out: &mut Entries) -> Option<()> {
        let (page, levels, mut present) = (&self.page, &self.column.levels, count);
        if !levels.lists.is_empty() {
            self.repetitions.read(page, count, &mut out.repetitions)?;
        }
        if levels.value > 0 && !self.definitions.skip_all(page, levels.value, count) {
            out.definitions.resize(out.count, levels.value);
            self.definitions.read(page, count, &mut out.definitions)?;
            let definitions = out.definitions[out.count..].iter();
            (definitions.clone().fold(0, |most, &it| it.max(most)) <= levels.value).then_some(())?;
            present = definitions.filter(|&&it| it == levels.value).count();
        }
        (self.left, out.count) = (self.left - count, out.count + count);
        let (values, mut numbers) = (&mut out.values, Vec::new());
        match &mut self.cursor {
            Cursor::Plain(start) => {
                let mut rest = Fields(&page[*start..]);
                encodings::read_plain(&mut rest, self.column.column_type.storage, present, values)?;
                *start = page.len() - rest.0.len();
            }
            Cursor::Bits(runs) => {
                runs.read(page, present, &mut numbers)?;
                values.words.extend(numbers.into_iter().map(u64::from));
            }
            Cursor::Indices(runs) => {
                runs.read(page, present, &mut numbers)?;
                let StoredValues { words, texts } = &self.dictionary;
                let indices = numbers.iter().map(|&index| index as usize);
                if (numbers.iter().fold(0, |most, &it| it.max(most)) as usize) < words.len() {
                    values.words.extend(indices.map(|index| words[index]));
                } else {
                    for index in indices {
                        values.texts.push(texts.get(index)?);
                        (values.texts.ends.last() < Some(&MAX_TEXTS)).then_some(())?;
                    }
                }
            }
        }
        Some(())
    }
}

/// `values`, with the last one again for each null.
fn spread<T: Copy + Default>(values: &[T], nulls: &[bool]) -> Vec<T> {
    let mut passed = 0_usize;
    let value = |&is_null: &bool| {
        passed += usize::from(!is_null);
        values
            .get(passed.wrapping_sub(1))
            .copied()
            .unwrap_or_default()
    };
    nulls.iter().map(value).collect()
}

/// Rows of lists as JSON, of which the last may get more elements.
#[derive(Default)]
struct ListTexts {
    rows: VecDeque<String>,
    /// How many lists around the last entry have elements.
    depth: usize,
}

impl ListTexts {
    /// Adds an entry, which continues as many lists as its `repetition` says.
    fn add(
        &mut self,
        repetition: usize,
        definition: u32,
        element: &str,
        levels: &Levels,
    ) -> Result<()> {
        let depth = levels.lists.partition_point(|&level| level <= definition);
        ensure!(repetition <= depth.min(self.depth), DAMAGED);
        if repetition == 0 {
            self.rows.push_back(String::new());
        }
        let row = self.rows.back_mut().context(DAMAGED)?;
        ensure!(
            row.len() <= MAX_LIST,
            "a list takes over {} MiB",
            MAX_LIST >> 20
        );
        if repetition > 0 {
            row.truncate(row.len() - repetition);
            row.push(',');
        }
        row.extend((repetition..depth).map(|_| '['));
        *row += match levels.lists.get(depth) {
            None => element,
            Some(&level) if definition + 1 == level => "[]",
            Some(_) if depth == 0 => "",
            Some(_) => "null",
        };
        row.extend((0..depth).map(|_| ']'));
        self.depth = depth;
        Ok(())
    }
}
