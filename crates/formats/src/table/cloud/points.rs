//! The points of one file, handed to the gatherer as rows.

use std::path::Path;

use crate::{
    Flaw, Place, Problem,
    attributes::{Cell, Form},
    format::stem,
    table::{Gatherer, Id, Row, RowKind, choice::Choice, columns::Column},
    values::Values,
};

pub(super) struct Points {
    id: String,
    choice: Choice,
    values: Vec<f64>,
}

impl Points {
    pub fn begin(path: &Path, columns: &[Column], gatherer: &mut Gatherer<'_>) -> Result<Self, Problem> {
        Ok(Self { id: stem(path), choice: gatherer.begin_cloud(columns)?, values: Vec::new() })
    }

    /// Adds the point for which `value` reads a column.
    pub fn add(
        &mut self,
        place: Place,
        mut value: impl FnMut(usize) -> Result<f64, Flaw>,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        self.values.clear();
        let outcome = self.choice.values.iter().try_for_each(|&at| value(at).map(|value| self.values.push(value)));
        // The formats do not say which numbers are whole, so their digits do.
        let mut cell = |at| Cell::bare(&value(at).map(|number| number.to_string()).unwrap_or_default(), Form::Bare);
        let cells: Vec<Cell> = self.choice.kept.iter().map(|at| at.map(&mut cell).unwrap_or_default()).collect();
        let values = Values::F64(&self.values);
        let dim = self.choice.values.len();
        let row = Row { cells: &cells, ..Row::new(Id::One(&self.id), values, dim, RowKind::Piece) };
        gatherer.add(place, outcome.map(|()| row), RowKind::Piece)
    }
}
