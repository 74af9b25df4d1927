//! The columns of a schema, with the fields of structs named by their paths.

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch, new_empty_array};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, Fields};

use super::column::decode;
use crate::table::column::{Column, Leaf, LeafKind};

/// Each column that is no struct, with the index of each field on the way to it.
pub fn leaves(fields: &Fields) -> Vec<(Leaf, Vec<usize>)> {
    let mut found = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let kind = match field.data_type() {
            DataType::Struct(inner) => {
                found.extend(leaves(inner).into_iter().map(|(leaf, path)| {
                    let name = format!("{}.{}", field.name(), leaf.name);
                    (Leaf { name, ..leaf }, [vec![index], path].concat())
                }));
                continue;
            }
            DataType::Duration(_) => LeafKind::Durations,
            DataType::Timestamp(_, Some(zone)) => LeafKind::Instants(zone.to_string()),
            other if other.is_floating() || other.is_nested() => LeafKind::FloatsOrLists,
            _ => LeafKind::Other,
        };
        let name = field.name().clone();
        let kind = decode(&new_empty_array(field.data_type()), None).map(|_| kind);
        found.push((Leaf { name, kind }, vec![index]));
    }
    found
}

/// The cells of the leaf at `path`. One is empty where a struct around it is null.
pub fn decode_leaf(path: &[usize], batch: &RecordBatch) -> Result<Column, String> {
    let changed = || "differs from the table's schema".to_owned();
    let mut array = batch.columns().get(path[0]).ok_or_else(changed)?;
    let mut nulls = None;
    for &index in &path[1..] {
        nulls = NullBuffer::union(nulls.as_ref(), array.nulls());
        array = array
            .as_struct_opt()
            .and_then(|fields| fields.columns().get(index))
            .ok_or_else(changed)?;
    }
    decode(array, nulls)
}
