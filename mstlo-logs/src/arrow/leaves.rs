//! The columns of a schema, with the fields of structs named by their paths.

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, Fields};

use super::column::Column;

/// A column that is no struct.
#[derive(Clone)]
pub struct Leaf {
    pub name: String,
    pub data_type: DataType,
    /// The index of each field on the way to it.
    pub path: Vec<usize>,
}

pub fn leaves(fields: &Fields) -> Vec<Leaf> {
    let mut found = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let DataType::Struct(inner) = field.data_type() else {
            found.push(Leaf {
                name: field.name().clone(),
                data_type: field.data_type().clone(),
                path: vec![index],
            });
            continue;
        };
        found.extend(leaves(inner).into_iter().map(|leaf| Leaf {
            name: format!("{}.{}", field.name(), leaf.name),
            path: [vec![index], leaf.path].concat(),
            ..leaf
        }));
    }
    found
}

impl Leaf {
    /// Its cells. One is empty where a struct around it is null.
    pub fn decode(&self, batch: &RecordBatch) -> Result<Column, String> {
        let changed = || "differs from the table's schema".to_owned();
        let mut array = batch.columns().get(self.path[0]).ok_or_else(changed)?;
        let mut nulls = None;
        for &index in &self.path[1..] {
            nulls = NullBuffer::union(nulls.as_ref(), array.nulls());
            array = array
                .as_struct_opt()
                .and_then(|fields| fields.columns().get(index))
                .ok_or_else(changed)?;
        }
        Column::decode(array, nulls)
    }
}
