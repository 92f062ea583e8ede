//! The index of a pandas frame, which its metadata describes.

use arrow_array::Int64Array;
use arrow_schema::Schema;
use serde_json::Value;

use crate::table::choice::UNNAMED_INDEX;

/// An index of evenly spaced numbers, for which no column is stored.
pub(super) struct RangeIndex {
    pub name: String,
    start: i64,
    step: i64,
    /// The rows that it was written for.
    pub len: u64,
}

impl RangeIndex {
    pub fn labels(&self, first_row: u64, rows: usize) -> Int64Array {
        let label = |row: u64| self.start.wrapping_add(self.step.wrapping_mul(row as i64));
        (first_row..first_row + rows as u64).map(label).collect()
    }
}

#[derive(Default)]
pub(super) struct Index {
    /// The names of the columns that hold it.
    pub columns: Vec<String>,
    pub range: Option<RangeIndex>,
}

impl Index {
    /// `rows` are those of the whole table, if that is known.
    pub fn of(schema: &Schema, rows: Option<u64>) -> Self {
        let metadata = schema.metadata().get("pandas").and_then(|json| serde_json::from_str::<Value>(json).ok());
        let metadata = metadata.unwrap_or_default();
        let levels = metadata["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
        let columns = levels.iter().filter_map(Value::as_str).map(String::from).collect();
        let range = levels.iter().find_map(|level| range(level, rows));
        Self { columns, range: range.filter(|range| schema.field_with_name(&range.name).is_err()) }
    }
}

/// Gives `None` for the index that every frame starts with, and for one that was written for other rows.
fn range(level: &Value, rows: Option<u64>) -> Option<RangeIndex> {
    let start = level["start"].as_i64()?;
    let stop = level["stop"].as_i64()?;
    let step = level["step"].as_i64().filter(|&step| step != 0)?;
    let name = level["name"].as_str();
    let is_default = name.is_none() && (start, step) == (0, 1);
    let len = stop.abs_diff(start).div_ceil(step.unsigned_abs());
    let fits = rows.is_none_or(|rows| rows == len);
    (fits && !is_default).then(|| RangeIndex { name: name.unwrap_or(UNNAMED_INDEX).to_owned(), start, step, len })
}
