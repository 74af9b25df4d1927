//! Finds the rows of a log that is a single JSON object, and writes them as JSON Lines.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::names::time_names::usual_rank;
use crate::text::quoted;

/// How many objects deep the rows are looked for.
const MAX_DEPTH: usize = 4;

/// With this many lists of rows, the object is not taken for a log.
const MAX_PLACES: usize = 16;

/// Keys are written for every row, so long ones could make a small log into a huge one.
const MAX_BYTES: usize = 256 << 20;

/// Takes each key and value of an object.
struct Members<F>(F);

impl<'a, F: FnMut(&str, &'a RawValue) -> serde_json::Result<()>> Visitor<'a> for Members<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry::<&RawValue, _>()? {
            self.0(&unquote(key.get()), value).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

/// Takes each key and value of the object `json`, in their order.
pub fn for_each_member<'a>(
    json: &'a str,
    take: impl FnMut(&str, &'a RawValue) -> serde_json::Result<()>,
) -> serde_json::Result<()> {
    let mut deserializer = serde_json::Deserializer::from_str(json);
    deserializer.deserialize_map(Members(take))?;
    deserializer.end()
}

/// The text of a JSON string. One with half a surrogate pair is left as written.
pub fn unquote(json: &str) -> Cow<'_, str> {
    let inner = &json[1..json.len() - 1];
    if !inner.contains('\\') {
        return inner.into();
    }
    serde_json::from_str::<String>(json).map_or(inner.into(), Cow::Owned)
}

fn members(json: &str) -> Option<Vec<(String, &RawValue)>> {
    let mut members = Vec::new();
    let read = for_each_member(json, |key, value| {
        members.push((key.into(), value));
        Ok(())
    });
    read.ok().map(|()| members)
}

fn list(json: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(json.get())
        .ok()
        .filter(|list: &Vec<_>| !list.is_empty())
}

/// Where the object `json` has rows, for people, and those rows. Of several such places, only one
/// may have a time, or a key that `is_signal`.
pub fn rows(json: &str, is_signal: impl Fn(&str) -> bool) -> Option<(String, String)> {
    let mut found = Vec::new();
    search(json, "", 0, &mut found);
    if found.len() > 1 && has_room(&found) {
        found.retain(|(_, rows)| {
            let first = rows.lines().next().and_then(members).unwrap_or_default();
            first.iter().any(|(key, _)| is_time(key) || is_signal(key))
        });
    }
    let [only] = found.try_into().ok()?;
    Some(only)
}

fn has_room(found: &[(String, String)]) -> bool {
    found.len() < MAX_PLACES && found.iter().map(|(_, rows)| rows.len()).sum::<usize>() <= MAX_BYTES
}

fn search(json: &str, path: &str, depth: usize, found: &mut Vec<(String, String)>) {
    let Some(members) = members(json).filter(|_| depth < MAX_DEPTH && has_room(found)) else {
        return;
    };
    let lists = lists(&members);
    if let Some(rows) = named_rows(&lists, &[])
        .or_else(|| columns(&lists))
        .or_else(|| indexed_columns(&members))
    {
        let place = match path.strip_suffix('.') {
            Some(path) => format!("the columns in {}", quoted(path)),
            None => "columns".into(),
        };
        return found.push((place, rows));
    }
    if let Some(rows) = keyed_rows(&members) {
        return found.push(("a row under each key".into(), rows));
    }
    for (key, items) in &lists {
        let place = quoted(&format!("{path}{key}"));
        if let Some(rows) = series(items) {
            found.push((format!("the series in {place}"), rows));
        } else if let ([only], "results") = (&items[..], *key)
            && only.get().contains("\"series\"")
        {
            search(only.get(), &format!("{path}{key}."), depth + 1, found);
        } else if items.iter().all(|item| item.get().starts_with('{')) {
            let rows = items.iter().flat_map(|item| [item.get(), "\n"]);
            found.push((format!("the rows in {place}"), rows.collect()));
        }
    }
    for (key, value) in &members {
        search(value.get(), &format!("{path}{key}."), depth + 1, found);
    }
}

type Lists<'a> = [(&'a str, Vec<&'a RawValue>)];

fn lists<'a>(members: &'a [(String, &'a RawValue)]) -> Vec<(&'a str, Vec<&'a RawValue>)> {
    members
        .iter()
        .filter_map(|(key, value)| Some((&**key, list(value)?)))
        .collect()
}

/// Series with labels: Prometheus's `{"metric": {…}, "values": [[0, "1"]]}`, or InfluxDB's
/// `{"tags": {…}, "columns": […], "values": […]}`.
fn series(items: &[&RawValue]) -> Option<String> {
    let mut lines = String::new();
    for item in items {
        let parts = members(item.get())?;
        let get = |wanted: &str| Some(parts.iter().find(|(key, _)| key == wanted)?.1);
        let Some(metric) = get("metric") else {
            let tags = get("tags").and_then(|tags| members(tags.get()));
            lines += &named_rows(&lists(&parts), &tags.unwrap_or_default())?;
            (lines.len() <= MAX_BYTES).then_some(())?;
            continue;
        };
        let mut labels = members(metric.get())?;
        for (key, _) in labels
            .iter_mut()
            .filter(|(key, _)| key == "time" || key == "value")
        {
            key.insert_str(0, "metric.");
        }
        for sample in get("values")
            .and_then(list)
            .or_else(|| Some(vec![get("value")?]))?
        {
            let [time, value] = list(sample)?[..] else {
                return None;
            };
            let labels = labels.iter().map(|(key, label)| (&**key, label.get()));
            write_row(
                &mut lines,
                [("time", time.get()), ("value", value.get())]
                    .into_iter()
                    .chain(labels),
            )?;
        }
    }
    Some(lines)
}

/// `{"columns": ["time", "x"], "data": [[0, 1], [1, 2]]}`, perhaps with an `index`. Each row
/// also gets the `labels`.
fn named_rows(lists: &Lists, labels: &[(String, &RawValue)]) -> Option<String> {
    let get = |wanted| {
        lists
            .iter()
            .find(|(key, _)| *key == wanted)
            .map(|(_, items)| items)
    };
    let name = |name: &&RawValue| serde_json::from_str::<String>(name.get()).ok();
    let names: Vec<_> = get("columns")?.iter().map(name).collect::<Option<_>>()?;
    let rows = get("data").or(get("values")).or(get("rows"))?;
    let index = get("index").filter(|index| index.len() == rows.len());
    let mut lines = String::new();
    for (number, row) in rows.iter().enumerate() {
        let cells = list(row).filter(|cells| cells.len() == names.len())?;
        let label = index.map(|index| ("index", index[number].get()));
        let cells = names
            .iter()
            .zip(cells)
            .map(|(name, cell)| (&**name, cell.get()));
        let labels = labels.iter().filter(|(key, _)| !names.contains(key));
        let labels = labels.map(|(key, label)| (&**key, label.get()));
        write_row(&mut lines, label.into_iter().chain(cells).chain(labels))?;
    }
    Some(lines)
}

/// `{"time": [0, 1], "x": [1, 2]}`.
fn columns(lists: &Lists) -> Option<String> {
    let [(_, first), _, ..] = lists else {
        return None;
    };
    let is_column =
        |items: &[&RawValue]| items.len() == first.len() && items.iter().all(|item| is_cell(item));
    lists
        .iter()
        .all(|(_, items)| is_column(items))
        .then_some(())?;
    let mut lines = String::new();
    for row in 0..first.len() {
        write_row(
            &mut lines,
            lists.iter().map(|(key, items)| (*key, items[row].get())),
        )?;
    }
    Some(lines)
}

/// `{"time": {"0": 0, "1": 1}, "x": {"0": 1, "1": 2}}`, as pandas writes a table.
fn indexed_columns(outer: &[(String, &RawValue)]) -> Option<String> {
    let columns: Vec<_> = outer
        .iter()
        .map(|(_, column)| members(column.get()))
        .collect::<Option<_>>()?;
    let index = || columns[0].iter().map(|(label, _)| label);
    let is_column = |column: &Vec<(String, &RawValue)>| {
        column.iter().map(|(label, _)| label).eq(index())
            && column.iter().all(|(_, cell)| is_cell(cell))
    };
    let is_label = |label: &String| label.starts_with(|c: char| c.is_ascii_digit());
    (columns.first()?.len() > 1 && index().all(is_label) && columns.iter().all(is_column))
        .then_some(())?;
    let mut lines = String::new();
    for (row, label) in index().enumerate() {
        let label = serde_json::to_string(label).ok()?;
        let cells = outer
            .iter()
            .zip(&columns)
            .map(|((key, _), column)| (&**key, column[row].1.get()));
        write_row(&mut lines, [("index", &*label)].into_iter().chain(cells))?;
    }
    Some(lines)
}

/// `{"a1": {"time": 0, "x": 1}, "a2": {"time": 1, "x": 2}}`.
fn keyed_rows(outer: &[(String, &RawValue)]) -> Option<String> {
    let keys = |row: &RawValue| {
        Some(Vec::from_iter(
            members(row.get())?.into_iter().map(|(key, _)| key),
        ))
    };
    let first = keys(outer.first()?.1)
        .filter(|keys| outer.len() > 1 && keys.iter().any(|key| is_time(key)))?;
    let is_alike = outer
        .iter()
        .all(|(_, row)| keys(row).as_ref() == Some(&first) && !row.get().contains('['));
    is_alike.then(|| {
        outer
            .iter()
            .flat_map(|(_, row)| [row.get(), "\n"])
            .collect()
    })
}

fn is_time(key: &str) -> bool {
    usual_rank(key).is_some()
}

fn is_cell(value: &RawValue) -> bool {
    !value.get().starts_with(['{', '['])
}

fn write_row<'a>(
    lines: &mut String,
    cells: impl Iterator<Item = (&'a str, &'a str)>,
) -> Option<()> {
    for (place, (key, value)) in cells.enumerate() {
        let before = if place == 0 { "{" } else { "," };
        lines.extend([before, &serde_json::to_string(key).ok()?, ":", value]);
    }
    lines.push_str("}\n");
    (lines.len() <= MAX_BYTES).then_some(())
}
