//! The columns of a table: those that are stored, the fields within its records, and a frame's range of labels.

use std::sync::Arc;

use arrow_array::{ArrayRef, cast::AsArray};
use arrow_schema::{DataType, Field, FieldRef, Schema};

use super::{
    kinds::{extension, is_spark_vector},
    pandas::RangeIndex,
};

/// Where a column's values are.
pub(super) enum Location {
    /// The position of a stored column, and then of each field within the last.
    Stored {
        root: usize,
        path: Vec<usize>,
    },
    Range(RangeIndex),
}

/// The stored columns come first. A nested field has its whole name, such as `metadata.year`.
pub(super) fn all(schema: &Schema, range: Option<RangeIndex>) -> Vec<(FieldRef, Location)> {
    let stored = schema.fields().iter().cloned().enumerate();
    let mut columns: Vec<_> =
        stored.map(|(root, field)| (field, Location::Stored { root, path: Vec::new() })).collect();
    let mut next = 0;
    while let Some((outer, Location::Stored { root, path })) = columns.get(next) {
        let nested = |(at, field): (usize, &FieldRef)| {
            let field = Field::clone(field).with_name(format!("{}.{}", outer.name(), field.name()));
            (Arc::new(field), Location::Stored { root: *root, path: [&path[..], &[at]].concat() })
        };
        let nested: Vec<_> = match outer.data_type() {
            of @ DataType::Struct(fields) if !is_spark_vector(of) && extension(outer).is_none() => {
                fields.iter().enumerate().map(nested).collect()
            }
            _ => Vec::new(),
        };
        columns.extend(nested);
        next += 1;
    }
    let is_nullable = false;
    columns.extend(range.map(|it| (Arc::new(Field::new(&it.name, DataType::Int64, is_nullable)), Location::Range(it))));
    columns
}

/// The field at `path`, which is null wherever a record above it is.
pub(super) fn nested(column: &ArrayRef, path: &[usize]) -> ArrayRef {
    path.iter().fold(column.clone(), |records, &at| records.as_struct().flatten().1.swap_remove(at))
}
