//! A column of ids or of texts, with one in each row or a list of them.

use arrow_array::{
    Array, ArrayRef, LargeStringArray,
    cast::AsArray,
    types::{Float32Type, Float64Type},
};
use arrow_schema::{DataType, Field};

use super::{
    images,
    kinds::{UUID, decoded, extension, item, wrong_type},
    lists::Lists,
};
use crate::{Flaw, Problem};

/// The hexadecimal digits before each hyphen of a UUID.
const UUID_HYPHENS: [usize; 4] = [8, 12, 16, 20];

pub(super) struct Strings {
    lists: Option<Lists>,
    strings: LargeStringArray,
    /// What those were made from. A value that is null only among the strings could not be converted.
    source: ArrayRef,
}

impl Strings {
    pub fn new(field: &Field, column: &ArrayRef) -> Result<Self, Problem> {
        let (lists, source) = Lists::of(column).map_or((None, column.clone()), |(lists, items)| (Some(lists), items));
        Self::of_items(field, lists, source)
    }

    /// The paths or the bytes of pictures.
    pub fn of_images(field: &Field, column: &ArrayRef) -> Result<Self, Problem> {
        let (lists, source) = Lists::of(column).map_or((None, column.clone()), |(lists, items)| (Some(lists), items));
        Self::of_items(field, lists, images::as_text(&source).unwrap_or(source))
    }

    fn of_items(field: &Field, lists: Option<Lists>, source: ArrayRef) -> Result<Self, Problem> {
        let is_uuid = extension(item(field.data_type()).unwrap_or(field)) == Some(UUID);
        let strings = match source.as_fixed_size_binary_opt() {
            Some(bytes) => bytes.iter().map(|id| id.map(|id| hexadecimal(id, is_uuid))).collect(),
            None if decoded(source.data_type()).is_nested() => return Err(wrong_type(field, "ids")),
            // One missing value makes pandas turn a column of integers into floats.
            None if source.data_type() == &DataType::Float64 => {
                let digits = |number: f64| (!number.is_nan()).then(|| number.to_string());
                source.as_primitive::<Float64Type>().iter().map(|number| digits(number?)).collect()
            }
            None if source.data_type() == &DataType::Float32 => {
                let digits = |number: f32| (!number.is_nan()).then(|| number.to_string());
                source.as_primitive::<Float32Type>().iter().map(|number| digits(number?)).collect()
            }
            None => {
                let strings = arrow_cast::cast(&source, &DataType::LargeUtf8).map_err(|_| wrong_type(field, "ids"))?;
                strings.as_string::<i64>().clone()
            }
        };
        Ok(Self { lists, strings, source })
    }

    /// Those of all rows.
    pub fn all(&self) -> impl Iterator<Item = Option<&str>> {
        self.strings.iter()
    }

    pub fn has_lists(&self) -> bool {
        self.lists.is_some()
    }

    /// That of a row which must have one.
    pub fn single(&self, row: usize) -> Result<String, Flaw> {
        let mut strings = Vec::new();
        self.read(row, &mut strings)?;
        strings.pop().filter(|_| !self.has_lists()).ok_or(Flaw::NoId)
    }

    /// Replaces `strings` with those of one row.
    pub fn read(&self, row: usize, strings: &mut Vec<String>) -> Result<(), Flaw> {
        strings.clear();
        for at in self.lists.as_ref().map_or(Ok(row..row + 1), |lists| lists.span(row)).map_err(|_| Flaw::NoId)? {
            if self.strings.is_null(at) {
                let is_binary =
                    matches!(self.source.data_type(), DataType::Binary | DataType::LargeBinary | DataType::BinaryView);
                return Err(if is_binary && self.source.is_valid(at) { Flaw::BinaryId } else { Flaw::NoId });
            }
            strings.push(self.strings.value(at).to_owned());
        }
        Ok(())
    }
}

fn hexadecimal(bytes: &[u8], is_uuid: bool) -> String {
    let mut digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    for &at in UUID_HYPHENS.iter().rev().filter(|&&at| is_uuid && at < 2 * bytes.len()) {
        digits.insert(at, '-');
    }
    digits
}
