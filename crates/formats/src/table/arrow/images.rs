//! A column of pictures, as text: a path as it is, and bytes as a `data:` URI.

use std::sync::Arc;

use arrow_array::{ArrayRef, LargeStringArray, cast::AsArray};
use arrow_cast::base64::{BASE64_STANDARD, Engine};
use arrow_schema::{DataType, Field};

use super::kinds::{decoded, item};
use crate::table::columns::Kind;

/// The fields of a picture in a Hugging Face dataset. It has one of them, or both.
const BYTES: &str = "bytes";
const PATH: &str = "path";

/// What the column counts as, if it holds the bytes of pictures.
pub(super) fn kind(field: &Field) -> Option<Kind> {
    let inner = item(field.data_type());
    let has_bytes = match decoded(inner.unwrap_or(field).data_type()) {
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => true,
        DataType::Struct(fields) => fields.find(BYTES).is_some(),
        _ => false,
    };
    has_bytes.then_some(if inner.is_some() { Kind::Texts } else { Kind::Text })
}

/// Gives `None` for pictures that are text already.
pub(super) fn as_text(pictures: &ArrayRef) -> Option<ArrayRef> {
    let records = pictures.as_struct_opt();
    let bytes = records
        .map_or(Some(pictures).filter(|it| !decoded(it.data_type()).is_string()), |it| it.column_by_name(BYTES))?;
    let bytes = arrow_cast::cast(bytes, &DataType::LargeBinary).ok()?;
    let paths = records.and_then(|it| arrow_cast::cast(it.column_by_name(PATH)?, &DataType::LargeUtf8).ok());
    let mut paths = paths.iter().flat_map(|paths| paths.as_string::<i64>());
    let text = |(row, bytes): (usize, Option<&[u8]>)| {
        let path = paths.next().flatten().map(String::from);
        let uri = bytes.map(|bytes| format!("data:;base64,{}", BASE64_STANDARD.encode(bytes)));
        uri.or(path).filter(|_| pictures.is_valid(row))
    };
    Some(Arc::new(bytes.as_binary::<i64>().iter().enumerate().map(text).collect::<LargeStringArray>()))
}
