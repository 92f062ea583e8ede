//! The columns that are kept beside the sets: which they are, what types they turn out to have, and their values.

mod cell;
mod guess;
mod kept;
mod names;
mod rows;

pub(crate) use cell::{Cell, json_cells};
pub(crate) use guess::{Form, guess};
pub(crate) use kept::Kept;
pub(crate) use names::{PREFIX, column_name};
pub(crate) use rows::{append_row, take_row};
