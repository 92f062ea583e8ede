//! Keeping text in CSV from being run as a formula, in a way that can be undone.

use std::borrow::Cow;

use crate::{
    Value,
    attributes::{Cell, Form, Marks, is_plain_text},
};

/// An export's header starts so. No other writer quotes its first name alone, and no CSV reader sees a difference.
pub(crate) const EXPORT_START: &str = "\"id\",";
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
/// Before a cell, it tells a spreadsheet that the cell is text.
const MARK: char = '\'';

pub(crate) fn is_export(start: &[u8]) -> bool {
    start.strip_prefix(EXPORT_START.as_bytes()).is_some_and(|rest| !rest.starts_with(b"\""))
}

/// If this is the start of an export, the number of its columns that come before the attributes, whose names are quoted.
pub(crate) fn exported_columns(start: &[u8]) -> Option<usize> {
    let header = start.split(|&byte| byte == b'\n').next().filter(|_| is_export(start))?;
    Some(1 + header.split(|&byte| byte == b',').skip(1).take_while(|name| !name.starts_with(b"\"")).count())
}

/// The cell for a value. Text is marked if it could be run, or be read as another type or as null.
pub(crate) fn write_attribute(value: &Value) -> String {
    let is_unsafe = |text: &str| text.starts_with(FORMULA_STARTS) || text.starts_with([MARK, '\u{feff}']);
    match value {
        Value::Text(text) if is_unsafe(text) || !is_plain_text(text) => format!("{MARK}{text}"),
        _ => value.to_string(),
    }
}

pub(crate) fn read_attribute(cell: &str) -> Cell {
    cell.strip_prefix(MARK)
        .map_or_else(|| Cell::text(cell, Form::Bare(Marks::Point)), |text| Cell::one(text, Form::Typed))
}

/// With a mark before it, if it could be run or already looks marked.
pub(crate) fn mark(text: &str) -> Cow<'_, str> {
    if needs_mark(text) { format!("{MARK}{text}").into() } else { text.into() }
}

pub(crate) fn unmark(text: &str) -> &str {
    text.strip_prefix(MARK).filter(|rest| needs_mark(rest)).unwrap_or(text)
}

fn needs_mark(text: &str) -> bool {
    text.trim_start_matches(MARK).starts_with(FORMULA_STARTS) && text.parse::<i128>().is_err()
}
