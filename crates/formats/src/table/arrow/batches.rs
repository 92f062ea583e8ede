//! The rows of Arrow batches, from any source.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, new_empty_array};
use arrow_schema::{Field, FieldRef, Schema};

use super::{
    attributes::Attributes,
    fields::{self, Location},
    ids::Strings,
    kinds::{kind, require_understood, wrong_type},
    pandas::Index,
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
    fields: Vec<FieldRef>,
    locations: Vec<Location>,
    /// Whether its rows were counted ahead, so that a range of labels is known to be theirs.
    is_counted: bool,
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
            gatherer.learn(json)?;
        }
        let Index { columns: index_names, range } = Index::of(schema, rows);
        let (fields, locations): (Vec<_>, Vec<_>) = fields::all(schema, range).into_iter().unzip();
        let column = |(field, location): (&FieldRef, &Location)| Column {
            is_index: matches!(location, Location::Range(_)) || index_names.contains(field.name()),
            is_nested: matches!(location, Location::Stored { path, .. } if !path.is_empty()),
            is_keepable: !kind(field).is_list() && Attributes::new(field, &new_empty_array(field.data_type())).is_ok(),
            spells_geometries: geoarrow::may_be_spelled(field, gatherer.options),
            ..Column::new(field.name(), kind(field))
        };
        let mut columns: Vec<_> = fields.iter().zip(&locations).map(column).collect();
        for at in geoarrow::columns(schema, gatherer.options) {
            if !columns[at].kind.is_list() || geoarrow::is_readable(schema, &fields[at]) {
                columns[at].kind = Kind::Geometry;
            }
        }
        if let Some(name) = gatherer.options.text_column.as_ref().filter(|_| gatherer.options.medium.is_some()) {
            let named = columns.iter_mut().zip(&fields).filter(|(_, field)| field.name().eq_ignore_ascii_case(name));
            named.for_each(|(column, field)| column.kind = super::images::kind(field).unwrap_or(column.kind));
        }
        gatherer.promote_spelled(&mut columns);
        let choice =
            gatherer.choose(&columns).map_err(|problem| unusable_vectors(&fields, &columns).unwrap_or(problem))?;
        gatherer.require_kept(&columns, &choice)?;
        let features = (choice.layout == Layout::Geometry)
            .then(|| geoarrow::Reader::new(schema, &fields[choice.values[0]], gatherer))
            .transpose()?;
        if features.is_none() {
            choice.values.iter().try_for_each(|&at| require_numbers(&fields[at]))?;
        }
        if let Some(at) = choice.text.filter(|&at| !matches!(columns[at].kind, Kind::Text | Kind::Texts)) {
            return Err(wrong_type(&fields[at], "text"));
        }
        let row_kind = if choice.has_set_rows(&Columns(&columns)) { RowKind::Set } else { RowKind::Piece };
        let positions = (0..schema.fields().len()).collect();
        Ok(Self { fields, locations, is_counted: rows.is_some(), positions, choice, row_kind, features })
    }

    /// The stored columns that are read. Batches must then have only those.
    pub fn project(&mut self) -> Vec<usize> {
        let root = |at: usize| if let Location::Stored { root, .. } = self.locations[at] { Some(root) } else { None };
        let read = self.choice.used().chain(self.choice.kept.iter().flatten().copied());
        let mut wanted: Vec<usize> = read.filter_map(root).collect();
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
        // A slice of a table keeps the range that the whole had.
        if let Some(Location::Range(range)) = self.choice.id.map(|at| &self.locations[at])
            && !self.is_counted
            && range.len != first_row
        {
            gatherer.remark(format_args!(
                "its index is for {} rows and not {first_row}, so the sets are numbered",
                range.len
            ));
            gatherer.forget_ids();
        }
        self.features.map_or(Ok(()), |features| features.finish(gatherer))?;
        Ok(first_row)
    }

    fn read_batch(&mut self, batch: &RecordBatch, first_row: u64, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        let Self { fields, locations, positions, choice, features, row_kind, .. } = self;
        let column = |at: usize| -> ArrayRef {
            match &locations[at] {
                Location::Range(range) => Arc::new(range.labels(first_row, batch.num_rows())),
                Location::Stored { root, path } => fields::nested(batch.column(positions[*root]), path),
            }
        };
        let strings = |at: usize| Strings::new(&fields[at], &column(at));
        let ids: Vec<_> = choice.id_columns().into_iter().map(strings).collect::<Result<_, _>>()?;
        let texts = if gatherer.options.medium.is_some() { Strings::of_images } else { Strings::new };
        let texts = choice.text.map(|at| texts(&fields[at], &column(at))).transpose()?;
        let attributes = |at: &Option<usize>| at.map(|at| Attributes::new(&fields[at], &column(at))).transpose();
        let attributes: Vec<_> = choice.kept.iter().map(attributes).collect::<Result<_, _>>()?;
        attributes.iter().flatten().flat_map(|column| &column.remark).for_each(|remark| gatherer.remark_once(remark));
        let kept_cells = |row: usize| -> Vec<Cell> {
            attributes.iter().map(|column| column.as_ref().map(|it| it.read(row)).unwrap_or_default()).collect()
        };
        let mut buffers = Buffers::default();
        if let Some(features) = features {
            let ids_of = |row| ids.iter().map(|ids| ids.single(row).ok()).collect();
            return features.read(&column(choice.values[0]), first_row, choice, ids_of, kept_cells, gatherer);
        }
        let numbers =
            |&at: &usize| Numbers::new(&fields[at], &column(at)).ok_or_else(|| wrong_type(&fields[at], "numbers"));
        let columns: Vec<_> = choice.values.iter().map(numbers).collect::<Result<_, _>>()?;
        let needs_texts = gatherer.options.text_column.is_some();
        for row in 0..batch.num_rows() {
            let parsed = buffers.read(row, &ids, texts.as_ref(), needs_texts, &columns);
            let kind = parsed.as_ref().map_or(*row_kind, |row| row.kind);
            let kept = kept_cells(row);
            let parsed = parsed.map(|row| Row { cells: &kept, ..row });
            gatherer.add(Place::Row(first_row + row as u64), parsed, kind)?;
        }
        Ok(())
    }
}

impl Buffers {
    fn read(
        &mut self,
        row: usize,
        ids: &[Strings],
        texts: Option<&Strings>,
        needs_texts: bool,
        columns: &[Numbers],
    ) -> Result<Row<'_>, Flaw> {
        match ids {
            [only] => only.read(row, &mut self.ids)?,
            _ => self.ids = ids.iter().map(|ids| ids.single(row)).collect::<Result<_, _>>()?,
        }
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
        let id = match ids {
            [] => Id::None,
            [only] if only.has_lists() => Id::Several(&self.ids),
            [_] => Id::One(&self.ids[0]),
            _ => Id::Key(&self.ids),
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
