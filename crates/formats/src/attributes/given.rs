//! A column of values that a program gives beside its sets, read by the rules of a file's.

use flyset_attributes::{AttributeType, Value};

use super::{
    cell::{Cell, Form},
    column::KeptColumn,
    stated::StatedType,
};
use crate::{Place, Problem};

/// One row's values. Unstable: for flyset's own crates.
#[derive(Debug)]
pub struct GivenCell {
    /// One, or the items of a list.
    pub values: Vec<Value>,
    /// Whether they came as a list.
    pub is_list: bool,
    /// The vectors of the row, if that is known.
    pub vectors: Option<usize>,
}

/// A column that has been read. Unstable: for flyset's own crates.
#[derive(Debug)]
pub struct GivenColumn {
    /// Its type.
    pub kind: AttributeType,
    /// For each row one value, or one for each vector.
    pub rows: Vec<Vec<Value>>,
    /// What the user should know.
    pub warning: Option<String>,
}

impl GivenColumn {
    /// Reads the column `name`, as the `stated` type if there is one.
    pub fn read(name: &str, stated: Option<&StatedType>, given: Vec<GivenCell>) -> Result<Self, Problem> {
        let mut column = KeptColumn::new(name);
        stated.into_iter().for_each(|stated| column.state(stated));
        let mut cells = Vec::new();
        for (place, GivenCell { values, is_list, vectors }) in (0..).map(Place::Row).zip(given) {
            let cell = Cell { values, form: Form::Typed, is_list };
            column.observe(&cell, vectors, &|| place.to_string()).map_err(|flaw| Problem::Row { place, flaw })?;
            cells.push(cell);
        }
        let rows = cells.iter().map(|cell| column.values(cell)).collect();
        Ok(Self { kind: column.kind(), rows, warning: column.settle()? })
    }
}
