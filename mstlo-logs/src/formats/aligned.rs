//! Tables whose cells are parted by spaces, in which a name may have spaces and a cell be missing.

use std::ops::Range;

use super::header::Header;
use crate::cells::decode;
use crate::times::date;

/// The most words of a header that are tried as parts of names.
const MAX_WORDS: usize = 1000;

/// Where each word of a line is, in characters.
fn spans(line: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (at, _) in line.chars().enumerate().filter(|&(_, c)| c != ' ') {
        match spans.last_mut() {
            Some(last) if last.end == at => last.end += 1,
            _ => spans.push(at..at + 1),
        }
    }
    spans
}

/// Makes the header's words into a name for each cell of `row`, if they can be, and gives the
/// place of each name in its line.
pub fn fit_names(header: &mut Header, row: &[String]) -> Vec<Range<usize>> {
    let line = decode(&header.line).replacen('#', " ", usize::from(header.line.starts_with(b"#")));
    let mut places = spans(&line);
    if places.len() != header.names.len() {
        return Vec::new();
    }
    let is_split_date =
        |pair: &[String]| date::is_date(&pair[0]) && date::is_clock(pair[1].as_bytes());
    let split_date = row.windows(2).position(is_split_date);
    let words = &header.names;
    let is_unit = |index: usize| {
        let brackets = |marks: [char; 2]| words[..index].concat().matches(marks).count();
        words[index].starts_with(['[', '(']) || brackets(['[', '(']) > brackets([']', ')'])
    };
    let is_close = |index: usize| places[index].start == places[index - 1].end + 1;
    // For each way to read the line, whether a word goes on with the name before it.
    let ways: [&dyn Fn(usize) -> bool; 3] = [&|_| false, &is_unit, &|i| is_unit(i) || is_close(i)];
    let count = if words.len() <= MAX_WORDS {
        words.len()
    } else {
        0
    };
    let starts = ways.map(|goes_on| Vec::from_iter((0..count).filter(|&i| i == 0 || !goes_on(i))));
    let fits = |missing: usize| {
        starts
            .iter()
            .find(|starts| starts.len() + missing == row.len())
    };
    let Some(starts) = fits(0).or_else(|| split_date.and_then(|_| fits(1))) else {
        return places;
    };
    let ends = starts.iter().skip(1).copied().chain([count]);
    let name = |(&start, end): (&usize, usize)| {
        (
            words[start..end].join(" "),
            places[start].start..places[end - 1].end,
        )
    };
    (header.names, places) = starts.iter().zip(ends).map(name).unzip();
    // The date and the clock under one name are two cells.
    if let Some(date) = split_date.filter(|_| header.names.len() < row.len()) {
        header.names.insert(date, String::new());
        places.clear();
    }
    places
}

/// The column of each word of `line`, if each stands under one of the names at `places`.
pub fn columns_of(line: &[u8], places: &[Range<usize>]) -> Option<Vec<usize>> {
    let line = decode(line);
    let column = |word: &Range<usize>| {
        let first = places.partition_point(|place| place.end <= word.start);
        let is_under = |index: usize| {
            places
                .get(index)
                .is_some_and(|place| place.start < word.end)
        };
        (is_under(first) && !is_under(first + 1)).then_some(first)
    };
    let columns: Vec<_> = spans(&line).iter().map(column).collect::<Option<_>>()?;
    columns.is_sorted_by(|a, b| a < b).then_some(columns)
}
