//! The rows of Arrow batches, from any source.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, new_empty_array};
use arrow_schema::{DataType, Field, FieldRef, Schema};

use super::{
    attributes::Attributes,
    ids::Strings,
    kinds::{kind, require_understood, wrong_type},
    pandas::{Index, RangeIndex},
    vectors::{Numbers, Shape},
};
use crate::{
    Flaw, Place, Problem,
    attributes::Cell,
    metadata,
    table::{
        Gatherer, Id, Row, RowKind,
        choice::{Choice, Layout},
        columns::{Column, Columns, Kind},
        geometry::geoarrow,
    },
    values::Values,
};

/// A table whose columns have been chosen.
pub(super) struct Table {
    /// Those that are stored, and then one for any `range`.
    fields: Vec<FieldRef>,
    range: Option<RangeIndex>,
    /// For each stored field, its position in a batch.
    positions: Vec<usize>,
    choice: Choice,
    row_kind: RowKind,
    features: Option<geoarrow::Reader>,
}

/// One row after another, in the same buffers.
#[derive(Default)]
struct Buffers {
    ids: Vec<String>,
    texts: Vec<String>,
    values: Vec<f64>,
}

impl Table {
    /// `rows` are those of the whole table, if that is known.
    pub fn new(schema: &Schema, rows: Option<u64>, gatherer: &mut Gatherer<'_>) -> Result<Self, Problem> {
        if let Some(json) = schema.metadata().get(metadata::KEY) {
            gatherer.learn(json);
        }
        let Index { columns: index_names, range } = Index::of(schema, rows);
        let is_nullable = false;
        let range_field = range.as_ref().map(|range| Arc::new(Field::new(&range.name, DataType::Int64, is_nullable)));
        let fields: Vec<FieldRef> = schema.fields().iter().cloned().chain(range_field).collect();
        let column = |(at, field): (usize, &FieldRef)| Column {
            is_index: at == schema.fields().len() || index_names.contains(field.name()),
            ..Column::new(field.name(), kind(field))
        };
        let mut columns: Vec<_> = fields.iter().enumerate().map(column).collect();
        for at in geoarrow::columns(schema, gatherer.options) {
            // GeoArrow's interleaved points and lines are plain lists as well.
            if !columns[at].kind.is_list() {
                columns[at].kind = Kind::Geometry;
            }
        }
        let choice =
            gatherer.choose(&columns).map_err(|problem| unusable_vectors(&fields, &columns).unwrap_or(problem))?;
        gatherer.require_kept(&columns, &choice)?;
        let id_name = choice.id.map(|at| &*columns[at].name);
        let features = (choice.layout == Layout::Geometry)
            .then(|| geoarrow::Reader::new(schema, &fields[choice.values[0]], id_name, gatherer))
            .transpose()?;
        if features.is_none() {
            choice.values.iter().try_for_each(|&at| require_numbers(&fields[at]))?;
        }
        if let Some(at) = choice.text.filter(|&at| !matches!(columns[at].kind, Kind::Text | Kind::Texts)) {
            return Err(wrong_type(&fields[at], "text"));
        }
        let row_kind = if choice.has_set_rows(&Columns(&columns)) { RowKind::Set } else { RowKind::Piece };
        Ok(Self { positions: (0..schema.fields().len()).collect(), fields, range, choice, row_kind, features })
    }

    /// The stored columns that are read. Batches must then have only those.
    pub fn project(&mut self) -> Vec<usize> {
        let Choice { values, id, text, kept, .. } = &self.choice;
        let mut wanted: Vec<usize> =
            values.iter().chain(id).chain(text).chain(kept.iter().flatten()).copied().collect();
        wanted.retain(|&at| at < self.positions.len());
        wanted.sort_unstable();
        wanted.dedup();
        wanted.iter().enumerate().for_each(|(position, &at)| self.positions[at] = position);
        wanted
    }

    /// Numbers the rows from `first_row`, and gives the number after the last.
    pub fn read(
        mut self,
        batches: impl Iterator<Item = Result<RecordBatch, Problem>>,
        mut first_row: u64,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<u64, Problem> {
        for batch in batches {
            let batch = batch?;
            self.read_batch(&batch, first_row, gatherer)?;
            first_row += batch.num_rows() as u64;
        }
        if let Some(features) = self.features {
            features.finish(gatherer);
        }
        Ok(first_row)
    }

    fn read_batch(&mut self, batch: &RecordBatch, first_row: u64, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        let Self { fields, range, positions, choice, features, row_kind } = self;
        let column = |at: usize| -> ArrayRef {
            match range.as_ref().filter(|_| at == positions.len()) {
                Some(range) => Arc::new(range.labels(first_row, batch.num_rows())),
                None => batch.column(positions[at]).clone(),
            }
        };
        let strings = |at: Option<usize>| at.map(|at| Strings::new(&fields[at], &column(at))).transpose();
        let ids = strings(choice.id)?;
        let texts = strings(choice.text)?;
        let attributes = |at: &Option<usize>| at.map(|at| Attributes::new(&fields[at], &column(at))).transpose();
        let attributes: Vec<_> = choice.kept.iter().map(attributes).collect::<Result<_, _>>()?;
        if attributes.iter().flatten().any(|column| column.has_lost_digits) {
            gatherer.remark_once("its times are kept to the microsecond, and some had further digits");
        }
        let kept_cells = |row: usize| -> Result<Vec<Cell>, Flaw> {
            attributes.iter().map(|column| column.as_ref().map_or(Ok(Cell::default()), |it| it.read(row))).collect()
        };
        let mut buffers = Buffers::default();
        if let Some(features) = features {
            let id = |row| {
                ids.as_ref().filter(|ids| !ids.has_lists())?.read(row, &mut buffers.ids).ok().and(buffers.ids.pop())
            };
            return features.read(&column(choice.values[0]), first_row, id, kept_cells, gatherer);
        }
        let numbers =
            |&at: &usize| Numbers::new(&fields[at], &column(at)).ok_or_else(|| wrong_type(&fields[at], "numbers"));
        let columns: Vec<_> = choice.values.iter().map(numbers).collect::<Result<_, _>>()?;
        let needs_texts = gatherer.options.text_column.is_some();
        for row in 0..batch.num_rows() {
            let parsed = buffers.read(row, ids.as_ref(), texts.as_ref(), needs_texts, &columns);
            let kind = parsed.as_ref().map_or(*row_kind, |row| row.kind);
            let kept = kept_cells(row);
            let parsed = parsed.and_then(|row| Ok(Row { cells: kept.as_ref().map_err(Flaw::clone)?, ..row }));
            gatherer.add(Place::Row(first_row + row as u64), parsed, kind)?;
        }
        Ok(())
    }
}

impl Buffers {
    fn read(
        &mut self,
        row: usize,
        ids: Option<&Strings>,
        texts: Option<&Strings>,
        needs_texts: bool,
        columns: &[Numbers],
    ) -> Result<Row<'_>, Flaw> {
        ids.map(|ids| ids.read(row, &mut self.ids)).transpose()?;
        self.values.clear();
        let (dim, kind) = match columns {
            [] if texts.is_some_and(Strings::has_lists) => (0, RowKind::Set),
            [] => (0, RowKind::Piece),
            [column] => match column.read(row, &mut self.values)? {
                Shape::Number => (1, RowKind::Piece),
                Shape::Vector { dim } => (dim, RowKind::Piece),
                Shape::Set { dim } => (dim, RowKind::Set),
            },
            coordinates => {
                for column in coordinates {
                    if column.read(row, &mut self.values)? != Shape::Number {
                        return Err(Flaw::NotANumber { text: "a list".into() });
                    }
                }
                (coordinates.len(), RowKind::Piece)
            }
        };
        if texts.is_some_and(|texts| texts.read(row, &mut self.texts).is_err()) {
            if needs_texts {
                return Err(Flaw::NoText);
            }
            self.texts.clear();
        }
        let id = if ids.is_some_and(Strings::has_lists) {
            Id::Several(&self.ids)
        } else {
            self.ids.first().map(|id| &**id).into()
        };
        Ok(Row { texts: &self.texts, ..Row::new(id, Values::F64(&self.values), dim, kind) })
    }
}

fn require_numbers(field: &Field) -> Result<(), Problem> {
    require_understood(field)?;
    Numbers::new(field, &new_empty_array(field.data_type())).map(drop).ok_or_else(|| wrong_type(field, "numbers"))
}

/// Why a column that is named like the vectors was not taken for them.
fn unusable_vectors(fields: &[FieldRef], columns: &[Column]) -> Option<Problem> {
    if columns.iter().any(|column| column.kind.is_list()) {
        return None;
    }
    let (field, _) =
        fields.iter().zip(columns).find(|(_, column)| column.has_vector_name() && column.kind == Kind::Other)?;
    require_numbers(field).err()
}
