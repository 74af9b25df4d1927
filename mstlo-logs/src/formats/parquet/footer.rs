//! The end of a Parquet file, which says what its columns are and where.

use anyhow::{Context as _, Result, bail, ensure};

use super::arrow_types::time_types;
use super::pages::Chunk;
use super::thrift::Struct;
use super::types::ColumnType;
use crate::cells::binary::Fields;
use crate::cells::decode;
use crate::input::RandomFile;
use crate::table::column::{Leaf, LeafKind, NESTED};

const DAMAGED: &str = "its footer is damaged";
const MAX_NESTING: usize = 64;
/// The most bytes of all the columns' names, in which that of a struct counts for each of its fields.
const MAX_NAMES: usize = 64 << 20;

pub struct Footer {
    pub leaves: Vec<Leaf>,
    /// One for each leaf, unless that cannot be read.
    pub columns: Vec<Option<StoredColumn>>,
    pub rows: u64,
    /// What pandas noted of the table.
    pub pandas: Option<Vec<u8>>,
}

pub struct StoredColumn {
    pub name: String,
    pub column_type: ColumnType,
    pub levels: Levels,
    /// One for each row group.
    pub chunks: Vec<Chunk>,
}

/// What the definition level of a column's entry says.
#[derive(Clone, Default)]
pub struct Levels {
    /// At this one, it has a value.
    pub value: u32,
    /// For each list around it, from the outermost: the level from which that has an element.
    pub lists: Vec<u32>,
}

/// An element of the schema that has values, and no fields.
struct Primitive<'a> {
    element: Struct<'a>,
    /// The name of the outermost list around it, or else its own.
    name: String,
    levels: Levels,
    /// It is in the same list or map as the one before.
    shares_list: bool,
}

/// What the fields of a group have in common.
#[derive(Clone, Default)]
struct Group {
    name: String,
    levels: Levels,
    /// If it is in a list or a map, how many primitives came before that.
    list_start: Option<usize>,
    fields_left: u64,
}

fn primitives<'a>(mut elements: impl Iterator<Item = Struct<'a>>) -> Option<Vec<Primitive<'a>>> {
    let fields_left = elements.next()?.number(5).unwrap_or(0);
    let mut open = vec![Group {
        fields_left,
        ..Group::default()
    }];
    let (mut found, mut allowance) = (Vec::new(), MAX_NAMES);
    loop {
        while open.pop_if(|group| group.fields_left == 0).is_some() {}
        let is_root = open.len() == 1;
        let Some(outer) = open.last_mut() else {
            return elements.next().is_none().then_some(found);
        };
        outer.fields_left -= 1;
        let (element, mut own) = (elements.next()?, outer.clone());
        if own.list_start.is_none() {
            own.name += if is_root { "" } else { "." };
            own.name += &decode(element.bytes(4)?);
        }
        allowance = allowance
            .checked_sub(own.name.len())
            .filter(|_| open.len() < MAX_NESTING)?;
        let repetition: u8 = element.number(3).filter(|&it| it <= 2)?;
        own.levels.value += u32::from(repetition > 0);
        own.levels
            .lists
            .extend((repetition == 2).then_some(own.levels.value));
        let logical = element.part(10).and_then(|logical| logical.variant());
        if repetition == 2
            || matches!(
                (logical, element.number(6)),
                (Some((2 | 3, _)), _) | (_, Some(1..=3))
            )
        {
            own.list_start.get_or_insert(found.len());
        }
        own.fields_left = element.number(5).unwrap_or(0);
        if own.fields_left > 0 || element.number::<u8>(1).is_none() {
            open.push(own);
            continue;
        }
        let shares_list = own.list_start.is_some_and(|start| start < found.len());
        found.push(Primitive {
            element,
            name: own.name,
            levels: own.levels,
            shares_list,
        });
    }
}

impl Footer {
    pub fn read(file: &RandomFile) -> Result<Self> {
        let tail = file.slice(file.length.saturating_sub(8), 8).ok();
        let size = match tail.as_ref().and_then(|tail| tail.strip_suffix(b"PAR1")) {
            Some(size) => u64::from(Fields(size).u32().unwrap_or(0)),
            None => bail!("it has no footer, so it was cut off or never closed"),
        };
        let bytes = file.slice(file.length.checked_sub(size + 8).context(DAMAGED)?, size)?;
        let footer = Struct::take(&mut Fields(&bytes)).context(DAMAGED)?;
        let note = |key: &[u8]| {
            footer
                .parts(5)
                .find(|it| it.bytes(1) == Some(key))?
                .bytes(2)
        };

        let primitives = primitives(footer.parts(2)).context(DAMAGED)?;
        let mut noted = match note(b"ARROW:schema") {
            Some(note) => time_types(note, primitives.len())
                .context("its Arrow schema is damaged, or not that of its columns")?,
            None => Vec::new(),
        }
        .into_iter();
        let mut chunks = vec![Vec::new(); primitives.len()];
        let mut rows = 0_u64;
        for group in footer.parts(4) {
            let (own_rows, mut columns) = (group.number(3).context(DAMAGED)?, group.parts(1));
            rows = rows.checked_add(own_rows).context(DAMAGED)?;
            for (chunks, primitive) in chunks.iter_mut().zip(&primitives) {
                let chunk = columns
                    .next()
                    .and_then(|column| Chunk::of(&column))
                    .context(DAMAGED)?;
                // Otherwise the values of a row would come from different ones.
                ensure!(
                    chunk.entries == own_rows || !primitive.levels.lists.is_empty(),
                    "its columns differ in length"
                );
                chunks.push(chunk);
            }
        }

        let (mut leaves, mut columns) = (Vec::<Leaf>::new(), Vec::new());
        for (primitive, chunks) in primitives.into_iter().zip(chunks) {
            let (name, levels) = (primitive.name, primitive.levels);
            let column_type = ColumnType::of(&primitive.element, noted.next().flatten());
            let kind = match (&column_type, &levels.lists[..]) {
                _ if primitive.shares_list => {
                    leaves.pop();
                    columns.pop();
                    Err(NESTED.into())
                }
                (Err(what), _) => Err(format!("has {what}, which is not read")),
                (Ok(column_type), []) => Ok(column_type.kind.clone()),
                (Ok(_), _) => Ok(LeafKind::FloatsOrLists),
            };
            let column_type = column_type.ok().filter(|_| kind.is_ok());
            leaves.push(Leaf {
                name: name.clone(),
                kind,
            });
            columns.push(column_type.map(|column_type| StoredColumn {
                name,
                column_type,
                levels,
                chunks,
            }));
        }
        let pandas = note(b"pandas").map(Vec::from);
        Ok(Self {
            leaves,
            columns,
            rows,
            pandas,
        })
    }
}
