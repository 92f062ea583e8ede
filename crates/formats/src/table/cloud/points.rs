//! The points of one file, handed to the gatherer as rows.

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
    /// For each column, whether the file has it as float32.
    is_single: Vec<bool>,
}

impl Points {
    pub fn begin(columns: &[Column], gatherer: &mut Gatherer<'_>) -> Result<Self, Problem> {
        let file = gatherer.file();
        let id = file.set_name.clone().filter(|_| file.has_namesakes).unwrap_or_else(|| stem(&file.name));
        Ok(Self {
            id,
            choice: gatherer.begin_cloud(columns)?,
            values: Vec::new(),
            is_single: vec![false; columns.len()],
        })
    }

    /// Keeps the attributes in these columns with the few digits of a float32, so that 0.1 stays 0.1.
    pub fn with_singles(self, is_single: Vec<bool>) -> Self {
        Self { is_single, ..self }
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
        let digits =
            |at: usize, number: f64| if self.is_single[at] { (number as f32).to_string() } else { number.to_string() };
        let mut cell = |at| Cell::text(&value(at).map(|number| digits(at, number)).unwrap_or_default(), Form::Plain);
        let cells: Vec<Cell> = self.choice.kept.iter().map(|at| at.map(&mut cell).unwrap_or_default()).collect();
        let values = Values::F64(&self.values);
        let dim = self.choice.values.len();
        let row = Row { cells: &cells, ..Row::new(Id::One(&self.id), values, dim, RowKind::Piece) };
        gatherer.add(place, outcome.map(|()| row), RowKind::Piece)
    }
}
