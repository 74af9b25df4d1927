//! Puts samples in order, in a fixed amount of memory and a temporary file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;

use anyhow::{Context, Result};

use crate::input::RandomFile;
use crate::spool::FAILED;

/// How many samples are sorted in memory: 2 MiB.
const RUN: usize = if cfg!(test) { 1 << 8 } else { 1 << 16 };
const BYTES: usize = 32;

/// A value of a signal, or a row without any.
#[derive(Clone, Copy)]
pub struct Sample {
    pub group: u32,
    /// Says which signal of which log it is.
    pub channel: u32,
    pub time: i64,
    /// That of its record, with its log.
    pub number: u64,
    /// NaN if the last one holds.
    pub value: f64,
}

impl Sample {
    fn key(&self) -> (u32, i64) {
        (self.group, self.time)
    }

    fn to_bytes(self) -> [[u8; 8]; 4] {
        let names = u64::from(self.group) << 32 | u64::from(self.channel);
        [names, self.time as u64, self.number, self.value.to_bits()].map(u64::to_ne_bytes)
    }

    fn from_bytes(bytes: &[u8]) -> Self {
        let word = |index: usize| u64::from_ne_bytes(bytes.as_chunks().0[index]);
        Self {
            group: (word(0) >> 32) as u32,
            channel: word(0) as u32,
            time: word(1) as i64,
            number: word(2),
            value: f64::from_bits(word(3)),
        }
    }
}

/// Samples, which come out by group, then by time, then as they went in.
#[derive(Default)]
pub struct Sorter {
    newest: Vec<Sample>,
    /// Sorted runs of [`RUN`] samples.
    file: Option<BufWriter<File>>,
    written: usize,
}

impl Sorter {
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Result<()> {
        self.newest.push(sample);
        if self.newest.len() == RUN {
            self.spill().context(FAILED)?;
        }
        Ok(())
    }

    fn spill(&mut self) -> std::io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self
                .file
                .insert(BufWriter::with_capacity(1 << 16, tempfile::tempfile()?)),
        };
        self.newest.sort_by_key(Sample::key);
        self.written += self.newest.len();
        self.newest
            .drain(..)
            .try_for_each(|sample| file.write_all(sample.to_bytes().as_flattened()))?;
        file.flush()
    }

    pub fn drain(mut self, mut take: impl FnMut(Sample) -> Result<()>) -> Result<()> {
        if self.file.is_some() {
            self.spill().context(FAILED)?;
        }
        let Some(file) = self.file else {
            self.newest.sort_by_key(Sample::key);
            return self.newest.into_iter().try_for_each(take);
        };
        drop(self.newest);
        let file = &RandomFile::new(file.into_inner().context(FAILED)?)?;
        let starts = (0..self.written).step_by(RUN);
        // Together the buffers are no larger than four runs, up to a billion samples.
        let share = (4 * RUN / starts.len()).clamp(16, 2048);
        let cursor = |start: usize| Cursor {
            unread: start..(start + RUN).min(self.written),
            share,
            bytes: Vec::new(),
            passed: 0,
        };
        let mut cursors: Vec<_> = starts.map(cursor).collect();
        let mut earliest = BinaryHeap::new();
        for (index, cursor) in cursors.iter_mut().enumerate() {
            let first = cursor.peek(file)?;
            earliest.extend(first.map(|sample| Reverse((sample.key(), index))));
        }
        while let Some(mut top) = earliest.peek_mut() {
            let Reverse((key, index)) = *top;
            let cursor = &mut cursors[index];
            let next = loop {
                match cursor.peek(file)? {
                    Some(sample) if sample.key() == key => take(sample)?,
                    next => break next,
                }
                cursor.passed += BYTES;
            };
            match next {
                Some(sample) => *top = Reverse((sample.key(), index)),
                None => drop(PeekMut::pop(top)),
            }
        }
        Ok(())
    }
}

/// Reads one sorted run.
struct Cursor {
    unread: Range<usize>,
    share: usize,
    bytes: Vec<u8>,
    passed: usize,
}

impl Cursor {
    #[inline]
    fn peek(&mut self, file: &RandomFile) -> Result<Option<Sample>> {
        if self.passed == self.bytes.len() {
            let count = self.unread.len().min(self.share);
            let [start, length] = [self.unread.start, count].map(|it| it as u64 * BYTES as u64);
            file.load(start, length, &mut self.bytes).context(FAILED)?;
            (self.unread.start, self.passed) = (self.unread.start + count, 0);
        }
        Ok(self
            .bytes
            .get(self.passed..self.passed + BYTES)
            .map(Sample::from_bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        for count in [0, 5, RUN, RUN + 1, 40 * RUN + 7] {
            let sample = |number: u64| Sample {
                group: (number * 7 % 3) as u32,
                channel: 9,
                time: (number * 7919 % 101) as i64 - 50,
                number,
                value: number as f64,
            };
            let mut samples: Vec<_> = (0..count as u64).map(sample).collect();
            let (mut sorter, mut drained) = (Sorter::default(), Vec::new());
            samples
                .iter()
                .for_each(|&sample| sorter.push(sample).unwrap());
            sorter
                .drain(|sample| {
                    drained.push(sample.to_bytes());
                    Ok(())
                })
                .unwrap();
            samples.sort_by_key(Sample::key);
            assert_eq!(
                drained,
                Vec::from_iter(samples.into_iter().map(Sample::to_bytes))
            );
        }
    }
}
