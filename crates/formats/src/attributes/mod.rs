//! The columns that are kept beside the sets: which they are, what types they turn out to have, and their values.
//!
//! A column takes the one type that holds all of its cells as they are. If there is none, it is text.

mod cell;
mod column;
mod dates;
mod given;
mod json;
mod kept;
mod names;
mod numbers;
mod rows;
mod spelling;
mod stated;

pub(crate) use cell::{Cell, Form, Marks};
pub use given::{GivenCell, GivenColumn};
pub(crate) use json::{is_json_cell, json_cell, json_cells, json_fields, json_items, json_member};
pub(crate) use kept::Kept;
pub(crate) use names::{PREFIX, column_name};
pub(crate) use rows::{append_row, take_row};
pub(crate) use spelling::is_plain_text;
pub use stated::StatedType;
