//! The cells of rows, as bytes, while they wait for their types to be known.

use flyset_attributes::{append_cell, take_cell};

use super::cell::{Cell, Form};

/// Appends a row of so many `vectors`.
pub(crate) fn append_row(vectors: usize, cells: &[Cell], bytes: &mut Vec<u8>) {
    bytes.extend([vectors, cells.len()].map(|count| (count as u32).to_le_bytes()).as_flattened());
    for cell in cells {
        let form = Form::ALL.iter().position(|&form| form == cell.form).unwrap_or_default();
        bytes.extend([form as u8, cell.is_list.into()]);
        append_cell(&cell.values, bytes);
    }
}

/// Takes the first row off `bytes`, if they have one.
pub(crate) fn take_row(bytes: &mut &[u8]) -> Option<(usize, Vec<Cell>)> {
    let mut take_count = || Some(u32::from_le_bytes(bytes.split_off(..size_of::<u32>())?.try_into().ok()?) as usize);
    let vectors = take_count()?;
    let cells = (0..take_count()?).map(|_| {
        let form = *Form::ALL.get(usize::from(*bytes.split_off_first()?))?;
        let is_list = *bytes.split_off_first()? != 0;
        Some(Cell { values: take_cell(bytes)?, form, is_list })
    });
    Some((vectors, cells.collect::<Option<_>>()?))
}
