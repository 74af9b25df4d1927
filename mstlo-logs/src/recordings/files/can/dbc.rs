//! DBC files, which say what the frames of a CAN bus hold.

use std::collections::HashMap;
use std::mem::{replace, take};
use std::ops::RangeInclusive;

use anyhow::{Context as _, Result, bail};

use crate::cells::binary::with_line_feeds;
use crate::recordings::number::{BitField, Linear, NumberKind};
use crate::text::quoted;

/// Set in an identifier of 29 bits.
pub const EXTENDED: u32 = 1 << 31;
/// The message that holds the signals which are in none.
const UNPLACED: &str = "VECTOR__INDEPENDENT_SIG_MSG";
/// How many multiplexers may select one another.
const MAX_NESTING: usize = 16;

pub struct Message {
    pub name: String,
    pub id: u32,
    /// In bytes.
    pub size: usize,
    pub signals: Vec<DbcSignal>,
}

/// The values of a multiplexer for which a signal is in the frame.
type MultiplexerValues = Vec<RangeInclusive<i64>>;

pub struct DbcSignal {
    pub name: String,
    start: u32,
    bits: u32,
    kind: NumberKind,
    is_big_endian: bool,
    pub scale: Linear,
    /// The names of raw values.
    pub labels: Vec<(i64, String)>,
    is_multiplexer: bool,
    pages: Option<MultiplexerValues>,
    /// The index of its multiplexer, if the file names one.
    multiplexer: Option<usize>,
}

/// Where a signal is, and the multiplexers that select it, outermost first.
pub struct Placement {
    pub field: BitField,
    pub conditions: Vec<(BitField, MultiplexerValues)>,
}

impl DbcSignal {
    fn field(&self) -> Result<BitField, String> {
        // A big-endian signal is placed by its highest bit.
        let shift = match self.is_big_endian {
            true => (self.start % 8 + 1).wrapping_sub(self.bits) % 8,
            false => self.start % 8,
        };
        let field = BitField::new(self.start as usize / 8, shift, self.bits, self.kind)?;
        Ok(field.big_endian(self.is_big_endian))
    }
}

impl Message {
    pub fn placement(&self, signal: &DbcSignal) -> Result<Placement, String> {
        let (field, mut conditions, mut inner) = (signal.field()?, Vec::new(), signal);
        while let Some(pages) = &inner.pages {
            let mut all = self.signals.iter().filter(|other| other.is_multiplexer);
            inner = match (inner.multiplexer, all.next(), all.next()) {
                _ if conditions.len() == MAX_NESTING => Err("it is its own multiplexer")?,
                (Some(index), ..) => &self.signals[index],
                (None, Some(only), None) => only,
                _ => Err("the DBC does not say which multiplexer selects it")?,
            };
            conditions.insert(0, (inner.field()?, pages.clone()));
        }
        Ok(Placement { field, conditions })
    }

    fn index(&self, signal: &str) -> Option<usize> {
        self.signals.iter().position(|known| known.name == signal)
    }
}

/// The words and quoted texts of each statement, after its line. A statement starts with a
/// keyword that is first on its line or follows a semicolon.
fn statements(text: &str) -> Result<Vec<(usize, Vec<&str>)>> {
    let is_separator = |c: char| c.is_whitespace() || ":|@(),[];\u{feff}".contains(c);
    let (mut statements, mut words, mut rest) = (Vec::new(), Vec::new(), text);
    let (mut line, mut first_line) = (1, 1);
    while let Some(start) = rest.find(|c| !is_separator(c)) {
        let may_start = rest.len() == text.len() || rest[..start].contains(['\n', ';']);
        line += rest[..start].matches('\n').count();
        rest = &rest[start..];
        let (word, length) = if rest.starts_with("//") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            continue;
        } else if let Some(inside) = rest.strip_prefix('"') {
            let mut quotes = inside.match_indices('"').map(|(at, _)| at);
            let end = quotes.find(|&at| !inside[..at].ends_with('\\'));
            let end = end.with_context(|| format!("line {line}: a quoted text has no end"))?;
            (&inside[..end], end + 2)
        } else {
            let end = rest.find(|c| is_separator(c) || c == '"');
            let end = end.unwrap_or(rest.len());
            let is_capital = |c: char| c.is_ascii_uppercase() || c == '_';
            if may_start && rest[..end].ends_with('_') && rest[..end].chars().all(is_capital) {
                statements.push((replace(&mut first_line, line), take(&mut words)));
            }
            (&rest[..end], end)
        };
        line += word.matches('\n').count();
        words.push(word);
        rest = &rest[length..];
    }
    statements.push((first_line, words));
    Ok(statements)
}

/// Some files leave the mark out of an identifier that is too large to lack it.
fn identifier(word: &str) -> Option<u32> {
    let id: u32 = word.parse().ok()?;
    Some(if id > 0x7ff { id | EXTENDED } else { id })
}

/// `Speed m1 : 0|16@1+ (0.25,0) ...`
fn signal(words: &[&str]) -> Option<DbcSignal> {
    let (name, role, rest) = match words {
        [name, role, rest @ ..] if role.starts_with(['m', 'M']) => (name, *role, rest),
        [name, rest @ ..] => (name, "", rest),
        [] => return None,
    };
    let [start, bits, layout, factor, offset] = *rest.first_chunk()?;
    let (is_big_endian, kind) = match layout {
        "0+" | "1+" => (layout == "0+", NumberKind::Unsigned),
        "0-" | "1-" => (layout == "0-", NumberKind::Signed),
        _ => return None,
    };
    let pages = match role.trim_end_matches('M') {
        "" | "m" => None,
        page => Some(page[1..].parse().map(|page| vec![page..=page]).ok()?),
    };
    Some(DbcSignal {
        name: (*name).into(),
        start: start.parse().ok()?,
        bits: bits.parse().ok()?,
        kind,
        is_big_endian,
        scale: Linear::new(factor.parse().ok()?, offset.parse().ok()?),
        labels: Vec::new(),
        is_multiplexer: role.ends_with('M') || role == "m",
        pages,
        multiplexer: None,
    })
}

#[derive(Default)]
struct Database {
    messages: Vec<Message>,
    by_id: HashMap<u32, usize>,
    /// A message, a signal and the name that was too long for its own line.
    long_names: Vec<(usize, usize, String)>,
}

impl Database {
    /// `None` if the statement is malformed. One about an unknown signal is ignored.
    fn take(&mut self, words: &[&str]) -> Option<()> {
        let message = |id: &str| self.by_id.get(&identifier(id)?).copied();
        let find = |id, name| Some((message(id)?, self.messages[message(id)?].index(name)?));
        match *words {
            ["BO_", id, name, size, ..] => {
                self.by_id.insert(identifier(id)?, self.messages.len());
                self.messages.push(Message {
                    name: name.into(),
                    id: identifier(id)?,
                    size: size.parse().ok()?,
                    signals: Vec::new(),
                });
            }
            ["BO_", _, ..] => return None,
            ["SG_", _, ..] => self.messages.last_mut()?.signals.push(signal(&words[1..])?),
            ["BA_", "SystemMessageLongSymbol", "BO_", id, long] => {
                if let Some(message) = message(id) {
                    self.messages[message].name = long.into();
                }
            }
            ["BA_", "SystemSignalLongSymbol", "SG_", id, name, long] => {
                let found = find(id, name);
                self.long_names
                    .extend(found.map(|(message, index)| (message, index, long.into())));
            }
            ["VAL_" | "SIG_VALTYPE_" | "SG_MUL_VAL_", id, name, ..] => {
                if let Some((message, index)) = find(id, name) {
                    describe(&mut self.messages[message], index, words[0], &words[3..])?;
                }
            }
            _ => {}
        }
        Some(())
    }
}

/// Takes a statement about one signal.
fn describe(message: &mut Message, index: usize, keyword: &str, words: &[&str]) -> Option<()> {
    let multiplexer = words.first().and_then(|name| message.index(name));
    let signal = &mut message.signals[index];
    match (keyword, words) {
        ("VAL_", _) => {
            for [value, label] in words.as_chunks().0 {
                // A value that is no `i64` keeps its number.
                let value = value.strip_suffix(".0").unwrap_or(value).parse().ok();
                let label = label.replace("\\\"", "\"");
                signal.labels.extend(value.zip(Some(label)));
            }
            signal.labels.sort();
        }
        ("SIG_VALTYPE_", ["0"]) => {}
        ("SIG_VALTYPE_", ["1" | "2"]) => signal.kind = NumberKind::Float,
        ("SG_MUL_VAL_", [_, ranges @ ..]) => {
            let ends = ranges.iter().flat_map(|range| range.split('-'));
            let ends = ends.filter(|end| !end.is_empty());
            let ends: Vec<i64> = ends.map(|end| end.parse().ok()).collect::<Option<_>>()?;
            let (ranges @ [_, ..], []) = ends.as_chunks() else {
                return None;
            };
            let pages = signal.pages.get_or_insert_default();
            if signal.multiplexer.replace(multiplexer?).is_none() {
                pages.clear();
            }
            pages.extend(ranges.iter().map(|&[low, high]| low..=high));
        }
        _ => return None,
    }
    Some(())
}

pub fn parse(text: &str) -> Result<Vec<Message>> {
    let mut database = Database::default();
    for (line, words) in statements(&with_line_feeds(text))? {
        if database.take(&words).is_none() {
            bail!("line {line}: {} cannot be read", quoted(&words.join(" ")));
        }
    }
    let mut messages = database.messages;
    for (message, signal, name) in database.long_names {
        messages[message].signals[signal].name = name;
    }
    messages.retain(|message| message.name != UNPLACED);
    if messages.is_empty() {
        bail!("it defines no message");
    }
    Ok(messages)
}
