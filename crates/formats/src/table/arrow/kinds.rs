//! What an Arrow column holds, by its type and by any extension type.

use arrow_schema::{DataType, Field};

use super::tensor::Tensor;
use crate::{Problem, table::columns::Kind};

pub(super) const EXTENSION_NAME: &str = "ARROW:extension:name";
pub(super) const UUID: &str = "arrow.uuid";
/// Extension types whose storage means what it would without them, by the starts of their names.
pub(super) const PLAIN_EXTENSIONS: &[&str] = &["datasets.", "geoarrow.", "arrow.json"];
/// The fields of Spark's vector, which is dense or sparse.
const SPARK_FIELDS: [&str; 4] = ["type", "size", "indices", "values"];
/// Where a front end says what a column held, if it could not be converted.
const UNCONVERTED: &str = "flyset:holds";

pub(super) fn extension(field: &Field) -> Option<&str> {
    field.metadata().get(EXTENSION_NAME).map(String::as_str)
}

pub(super) fn item(list: &DataType) -> Option<&Field> {
    match list {
        DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _) => Some(item),
        DataType::ListView(item) | DataType::LargeListView(item) => Some(item),
        _ => None,
    }
}

pub(super) fn is_spark_vector(of: &DataType) -> bool {
    let DataType::Struct(fields) = of else { return false };
    fields.iter().map(|field| field.name()).eq(SPARK_FIELDS)
}

/// The type of the values, however they are encoded.
pub(super) fn decoded(of: &DataType) -> &DataType {
    match of {
        DataType::Dictionary(_, values) => values,
        DataType::RunEndEncoded(_, values) => values.data_type(),
        _ => of,
    }
}

/// As warehouses export integers.
fn is_whole_decimal(of: &DataType) -> bool {
    matches!(
        of,
        DataType::Decimal32(_, 0) | DataType::Decimal64(_, 0) | DataType::Decimal128(_, 0) | DataType::Decimal256(_, 0)
    )
}

pub(super) fn kind(field: &Field) -> Kind {
    let of = decoded(field.data_type());
    if let Some(tensor) = Tensor::of(field) {
        return if tensor.is_ok_and(|tensor| tensor.is_vector()) { Kind::Vector } else { Kind::Set };
    }
    match item(of).map(kind) {
        Some(Kind::Integer | Kind::Real) => Kind::Vector,
        Some(Kind::Vector) => Kind::Set,
        Some(Kind::Text) => Kind::Texts,
        Some(_) => Kind::Other,
        None if is_spark_vector(of) => Kind::Vector,
        None if of.is_string() || extension(field) == Some(UUID) => Kind::Text,
        None if of.is_integer() || is_whole_decimal(of) => Kind::Integer,
        None if of.is_numeric() => Kind::Real,
        None => Kind::Other,
    }
}

/// Fails if the values of `column`, at any depth, have a meaning that is not known here.
pub(super) fn require_understood(column: &Field) -> Result<(), Problem> {
    for field in std::iter::successors(Some(column), |field| item(field.data_type())) {
        let Some(extension) = extension(field) else { continue };
        let reason = match Tensor::of(field) {
            Some(Ok(_)) => continue,
            Some(Err(reason)) => reason,
            None if PLAIN_EXTENSIONS.iter().any(|start| extension.starts_with(start)) => continue,
            None => "which is not known; convert it to lists of numbers",
        };
        return Err(Problem::Extension { name: column.name().clone(), extension: extension.to_owned(), reason });
    }
    Ok(())
}

/// Whether a front end could not convert it, and has left nulls.
pub(super) fn holds_objects(field: &Field) -> bool {
    field.metadata().contains_key(UNCONVERTED)
}

/// The error for a column that does not hold what is `needed`.
pub(super) fn wrong_type(field: &Field, needed: &'static str) -> Problem {
    let found = field.metadata().get(UNCONVERTED).cloned().unwrap_or_else(|| describe(field.data_type()));
    Problem::ColumnType { name: field.name().clone(), found, needed }
}

fn describe(of: &DataType) -> String {
    let of = decoded(of);
    if let Some(item) = item(of) {
        return format!("lists of {}", describe(item.data_type()));
    }
    let words = match of {
        _ if of.is_string() => "text",
        _ if of.is_numeric() => "numbers",
        DataType::Duration(_) | DataType::Interval(_) => "durations",
        _ if of.is_temporal() => "dates or times",
        DataType::Null => "nulls",
        DataType::Boolean => "booleans",
        DataType::Struct(_) => "records",
        DataType::Map(..) => "maps",
        DataType::Union(..) => "values of mixed types",
        _ => "bytes",
    };
    words.to_owned()
}
