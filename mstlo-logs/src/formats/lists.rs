//! Makes columns of the elements of lists, such as `cells.2` of `[3.7, 3.8, 3.6]`, in any table.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::Result;
use serde_json::value::RawValue;

use crate::cells::{Cell, decode, looks_like_value};
use crate::context::Context;
use crate::names::Names;
use crate::table::plain::{Block, PlainColumns};
use crate::table::{Format, Next, Preview, ShortRows, Table};

/// How many elements of a list a description has.
const MAX_DESCRIBED: usize = 256;

/// Stands for an element of a cell that is no list, so that it is refused as any bad cell is.
const NO_LIST: &[u8] = b"(no whole list)";

/// A table with further columns for elements.
pub struct Lists {
    table: Box<dyn Table>,
    preview: Preview,
    /// Those of `table`, as far as they have been seen.
    written: Names,
    columns: Vec<String>,
    origins: Vec<Origin>,
    /// The signals that no column has so far, each with its ways to be an element.
    lacking: Vec<(String, Vec<(String, String)>)>,
    /// The columns of lists, each with where its elements are in the current cell.
    lists: Vec<(usize, Option<Vec<Range<usize>>>)>,
    /// In a description, how many elements of each column have a column of their own.
    described: Option<Vec<usize>>,
}

enum Origin {
    Written(usize),
    /// One of `lists`, the index of an element, and the way on from there.
    Element(usize, usize, String),
}

/// `table` with the elements that are wanted, or that it has if it is being described.
pub fn with_elements(mut table: Box<dyn Table>, cx: &Context) -> Box<dyn Table> {
    let elements = cx
        .wanted
        .iter()
        .filter(|it| it.as_element().next().is_some());
    let names = elements
        .clone()
        .next()
        .map(|_| Names::new(table.columns()))
        .unwrap_or_default();
    let lacking = elements.filter(|it| names.matches(names.spelling(it), |_| true).is_empty());
    let lacking = Vec::from_iter(lacking.map(|wanted| {
        let ways = wanted
            .as_element()
            .map(|(list, path)| (list.into(), path.into()));
        (wanted.column().into(), ways.collect())
    }));
    if lacking.is_empty() && !cx.surveys {
        return table;
    }
    let mut lists = Lists {
        preview: table.preview(true),
        table,
        written: Names::default(),
        columns: Vec::new(),
        origins: Vec::new(),
        lacking,
        lists: Vec::new(),
        described: cx.surveys.then(Vec::new),
    };
    lists.take_new_columns();
    Box::new(lists)
}

impl Lists {
    fn take_new_columns(&mut self) {
        for (column, name) in self
            .table
            .columns()
            .iter()
            .enumerate()
            .skip(self.written.len())
        {
            self.written.push(name);
            self.columns.push(name.clone());
            self.origins.push(Origin::Written(column));
        }
        for (name, ways) in std::mem::take(&mut self.lacking) {
            if !self.written.matches(&name, |_| true).is_empty() {
                continue;
            }
            let has_lists = |&column: &usize| {
                let mut cells = self.preview.filled(column).peekable();
                cells.peek().is_none() || cells.any(|cell| cell.starts_with(['[', '(', '{']))
            };
            let found =
                ways.iter().find_map(
                    |(list, path)| match self.written.matches(list, |_| true)[..] {
                        [column] if has_lists(&column) => Some((column, path)),
                        _ => None,
                    },
                );
            match found {
                Some((column, path)) => self.add_element(name, column, path),
                None => self.lacking.push((name, ways)),
            }
        }
    }

    fn add_element(&mut self, name: String, column: usize, path: &str) {
        let known = self.lists.iter().position(|(known, _)| *known == column);
        let list = known.unwrap_or_else(|| {
            self.lists.push((column, None));
            self.lists.len() - 1
        });
        let (index, rest) = path.split_once('.').unwrap_or((path, ""));
        self.columns.push(name);
        self.origins.push(Origin::Element(
            list,
            index.parse().unwrap_or(usize::MAX),
            rest.into(),
        ));
    }

    /// Adds a column for each element of the current record that has none.
    fn describe_elements(&mut self, described: &mut Vec<usize>) {
        described.resize(self.written.len(), 0);
        for (column, known) in described.iter_mut().enumerate() {
            let Cell::Text(text @ [b'[' | b'(' | b'{', ..]) = self.table.cell(column) else {
                continue;
            };
            // `[ms]` and `[INFO]` are no lists of values.
            let is_value =
                |item: &Range<usize>| looks_like_value(&decode(unquoted(&text[item.clone()])));
            let items = split(text).filter(|items| items.iter().any(is_value));
            let count = items.map_or(0, |items| items.len().min(MAX_DESCRIBED));
            for index in std::mem::replace(known, count.max(*known))..count {
                self.add_element(
                    format!("{}.{index}", self.written[column]),
                    column,
                    &index.to_string(),
                );
            }
        }
    }
}

impl Table for Lists {
    fn format(&self) -> &Format {
        self.table.format()
    }

    fn columns(&self) -> &[String] {
        &self.columns
    }

    fn preview(&mut self, _: bool) -> Preview {
        std::mem::take(&mut self.preview)
    }

    fn select(&mut self, columns: &[usize]) -> Result<()> {
        let written = Vec::from_iter(columns.iter().map(|&it| self.written_column(it)));
        self.table.select(&written)
    }

    fn is_readable(&self, column: usize) -> bool {
        self.table.is_readable(self.written_column(column))
    }

    fn set_short_rows(&mut self, rule: ShortRows) {
        self.table.set_short_rows(rule);
    }

    fn written_column(&self, column: usize) -> usize {
        match self.origins[column] {
            Origin::Written(column) => column,
            Origin::Element(list, ..) => self.lists[list].0,
        }
    }

    fn next(&mut self) -> Result<Next> {
        let next = self.table.next()?;
        if next != Next::Record {
            return Ok(next);
        }
        if self.table.columns().len() > self.written.len() {
            self.take_new_columns();
        }
        if let Some(mut described) = self.described.take() {
            self.describe_elements(&mut described);
            self.described = Some(described);
        }
        for (column, items) in &mut self.lists {
            *items = self.table.cell(*column).with_bytes(split);
        }
        Ok(next)
    }

    fn read_plain(&mut self, plan: &PlainColumns, block: &mut Block) -> Result<()> {
        match self.lists.is_empty() {
            true => self.table.read_plain(plan, block),
            false => Ok(()),
        }
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        let whole = self.table.cell(self.written_column(column));
        let Origin::Element(list, index, path) = &self.origins[column] else {
            return whole;
        };
        match (whole, &self.lists[*list].1) {
            (Cell::Text(text), Some(items)) => {
                let item = items.get(*index).map(|item| &text[item.clone()]);
                let mut steps = path.split('.').filter(|step| !step.is_empty());
                match item.and_then(|item| steps.try_fold(item, part)) {
                    None | Some(b"null" | b"None" | b"NULL") => Cell::Empty,
                    Some(item) => Cell::from_text(unquoted(item)),
                }
            }
            // A word such as `NaN` or `n/a` stands for every element.
            (Cell::Empty | Cell::Text([b'A'..=b'Z' | b'a'..=b'z' | b'#', ..]), None) => whole,
            _ => Cell::Text(NO_LIST),
        }
    }

    fn is_unended(&self) -> bool {
        self.table.is_unended()
    }

    fn number(&self) -> u64 {
        self.table.number()
    }
}

fn unquoted(item: &[u8]) -> &[u8] {
    match item {
        [b'"', text @ .., b'"'] | [b'\'', text @ .., b'\''] => text,
        _ => item,
    }
}

/// An element of a list, or a member of a JSON object; `None` if it has no such part.
fn part<'a>(whole: &'a [u8], step: &str) -> Option<&'a [u8]> {
    if let Ok(members) = serde_json::from_slice::<HashMap<String, &RawValue>>(whole) {
        return members.get(step).map(|member| member.get().as_bytes());
    }
    match (split(whole), step.parse::<usize>()) {
        (Some(items), Ok(index)) => items.get(index).map(|item| &whole[item.clone()]),
        _ if whole == b"null" => None,
        _ => Some(NO_LIST),
    }
}

/// Where the elements of a list are. They are parted by semicolons, or else commas, or else spaces.
/// `None` if it is no list, or their places are in doubt, as in NumPy's `[1 2 ... 9]`.
fn split(text: &[u8]) -> Option<Vec<Range<usize>>> {
    let ([b'[', .., b']'] | [b'(', .., b')'] | [b'{', .., b'}']) = text else {
        return None;
    };
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    let mut marks = Vec::new();
    for (at, &byte) in text.iter().enumerate().take(text.len() - 1).skip(1) {
        match (quote, byte) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = (open != byte).then_some(open),
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'[' | b'(' | b'{') => depth += 1,
            (None, b']' | b')' | b'}') => depth = depth.checked_sub(1)?,
            (None, b';' | b',' | b':' | b' ' | b'\t' | b'\n' | b'\r') if depth == 0 => {
                marks.push(at)
            }
            _ => {}
        }
    }
    let has = |mark| marks.iter().any(|&at| text[at] == mark);
    let separator = [b';', b','].into_iter().find(|&mark| has(mark));
    // `(5)` is a number below zero, and `{"a": 1}` an object.
    let is_other = (text[0] == b'(' && separator.is_none()) || (text[0] == b'{' && has(b':'));
    if is_other || depth > 0 || quote.is_some() {
        return None;
    }
    let is_end =
        |&at: &usize| separator.map_or(text[at].is_ascii_whitespace(), |it| it == text[at]);
    let (mut items, mut start) = (Vec::new(), 1);
    for end in marks.iter().copied().filter(is_end).chain([text.len() - 1]) {
        let item = text[start..end].trim_ascii();
        let first = end - text[start..end].trim_ascii_start().len();
        // In `[3,7 3,8]` the commas are decimal marks.
        let is_two = item.first().is_some_and(u8::is_ascii_digit)
            && item
                .windows(2)
                .any(|it| matches!(it, [b' ', b'0'..=b'9' | b'-']))
            && !item.contains(&b':');
        if item == b"..." || is_two {
            return None;
        }
        if !item.is_empty() || separator.is_some() {
            items.push(first..first + item.len());
        }
        start = end + 1;
    }
    Some(items)
}
