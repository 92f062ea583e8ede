//! Rows of text cells, as CSV and workbooks have them.

use csv::ByteRecord;

use super::{
    Gatherer, Id, Row, RowKind,
    choice::{Choice, Layout},
    columns::Column,
    heading::{self, Heading},
    id_lists,
    numbers::{self, Decimals},
    stream::Decoder,
};
use crate::{
    Attribute, AttributeType, Flaw, Place, Problem,
    attributes::{Cell, Form, PREFIX},
    spreadsheet,
    values::Values,
};

/// What is known of a file's cells from how it is written.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// If flyset wrote it, the columns before its attributes.
    pub exported: Option<usize>,
    pub has_decimal_commas: bool,
}

pub(super) struct Records {
    heading: Heading,
    choice: Choice,
    has_id_lists: bool,
    /// Whether flyset wrote them, and so marked as text the cells that a spreadsheet would run.
    is_export: bool,
    has_decimal_commas: bool,
    decoder: Decoder,
    decimals: Decimals,
    /// The rows that were not blank, and the kind of the last.
    seen: usize,
    last_kind: RowKind,
    /// Of the row that was last parsed.
    ids: Vec<String>,
    texts: Vec<String>,
    values: Vec<f64>,
    cells: Vec<Cell>,
}

impl Records {
    /// Chooses the columns. `sample` is the rows from which `heading` was worked out.
    pub fn new(
        mut heading: Heading,
        sample: &[ByteRecord],
        style: Style,
        gatherer: &mut Gatherer<'_>,
    ) -> Result<Self, Problem> {
        let is_export = style.exported.is_some();
        let mut decoder = Decoder::default();
        for (column, name) in heading.columns.iter_mut().zip(heading.header.iter().flatten()) {
            if let Ok(name) = decoder.decode(name) {
                *column = Column::new(if is_export { spreadsheet::unmark(&name) } else { name.trim() }, column.kind);
            }
        }
        if let Some(own_columns) = style.exported {
            expect_export(&mut heading.columns, own_columns, gatherer);
        }
        let choice = gatherer.choose(&heading.columns)?;
        gatherer.require_kept(&heading.columns, &choice)?;
        let cells = heading.data(sample).iter().filter_map(|row| row.get(choice.id?));
        let cells: Vec<_> = cells.map(String::from_utf8_lossy).collect();
        let has_id_lists = !is_export && id_lists::are_lists(cells.iter().map(|cell| &**cell));
        if has_id_lists {
            gatherer.remark_once("its ids are lists, so each row is in every set that its list names");
        }
        Ok(Self {
            heading,
            choice,
            has_id_lists,
            is_export,
            has_decimal_commas: style.has_decimal_commas,
            decoder,
            decimals: Decimals::default(),
            seen: 0,
            last_kind: RowKind::Piece,
            ids: Vec::new(),
            texts: Vec::new(),
            values: Vec::new(),
            cells: Vec::new(),
        })
    }

    /// Takes every row in turn, from the file's first.
    pub fn add(&mut self, place: Place, record: &ByteRecord, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        if heading::is_empty(record) {
            return Ok(());
        }
        self.seen += 1;
        if self.seen <= self.heading.titles {
            if !record[0].starts_with(b"sep=") {
                gatherer.remark(format_args!("passed over {place}, which is above the table"));
            }
            return Ok(());
        }
        if self.heading.header.as_ref().is_some_and(|header| is_same(header, record)) {
            return Ok(());
        }
        let parsed = self.parse(record).and_then(|shape| self.parse_cells(record).map(|()| shape));
        if let Ok((_, kind)) = parsed {
            self.last_kind = kind;
        }
        let id = if self.has_id_lists { Id::Several(&self.ids) } else { self.ids.first().map(|id| &**id).into() };
        let values = Values::F64(&self.values);
        let row =
            parsed.map(|(dim, kind)| Row { texts: &self.texts, cells: &self.cells, ..Row::new(id, values, dim, kind) });
        gatherer.add(place, row, self.last_kind)
    }

    pub fn finish(self, gatherer: &mut Gatherer<'_>) {
        self.decoder.remark().into_iter().for_each(|remark| gatherer.remark(remark));
    }

    /// Gives the dimension, and what the row holds.
    fn parse(&mut self, record: &ByteRecord) -> Result<(usize, RowKind), Flaw> {
        self.ids.clear();
        if let Some(at) = self.choice.id {
            let cell = self.text(record, at)?;
            if self.has_id_lists {
                self.ids = id_lists::parse(&cell).ok_or(Flaw::NoId)?;
            } else {
                self.ids.push(cell);
            }
        }
        self.texts.clear();
        if let Some(at) = self.choice.text {
            let text = self.text(record, at)?;
            // A set without texts has empty cells there.
            self.texts.extend((!text.is_empty() || !self.is_export).then_some(text));
        }
        let expected = self.heading.columns.len();
        if heading::width(record) > expected || self.choice.values.iter().any(|&at| at >= record.len()) {
            return Err(Flaw::Cells { found: heading::width(record), expected });
        }
        let cell = |at: usize| String::from_utf8_lossy(&record[at]);
        if self.choice.layout == Layout::List {
            return numbers::list(&cell(self.choice.values[0]), &mut self.values);
        }
        self.values.clear();
        for &at in &self.choice.values {
            self.values.push(self.decimals.parse(&cell(at))?);
        }
        Ok((self.values.len(), RowKind::Piece))
    }

    fn parse_cells(&mut self, record: &ByteRecord) -> Result<(), Flaw> {
        let form =
            if self.has_decimal_commas || self.decimals.has_commas() { Form::BareWithCommas } else { Form::Bare };
        self.cells.clear();
        for at in &self.choice.kept {
            let text = at.map(|at| self.decoder.decode(record.get(at).unwrap_or_default())).transpose()?;
            self.cells.push(match text {
                Some(text) if self.is_export => spreadsheet::read_attribute(&text),
                Some(text) => Cell::bare(&text, form),
                None => Cell::default(),
            });
        }
        Ok(())
    }

    fn text(&mut self, record: &ByteRecord, at: usize) -> Result<String, Flaw> {
        let text = self.decoder.decode(record.get(at).unwrap_or_default())?;
        Ok(if self.is_export { spreadsheet::unmark(&text).to_owned() } else { text.into_owned() })
    }
}

/// An export has its ids, its coordinates, any texts and its attributes, in that order, whatever their cells look like.
fn expect_export(columns: &mut [Column], own_columns: usize, gatherer: &mut Gatherer<'_>) {
    let (columns, kept) = columns.split_at_mut(own_columns.min(columns.len()));
    let attribute = |it: &Column| Attribute::new(it.name.strip_prefix(PREFIX).unwrap_or(&it.name), AttributeType::Null);
    gatherer.notes.kept.expect(&kept.iter().map(attribute).collect::<Vec<_>>());
    let is_text = |column: &Column| column.name == "id" || column.name == "texts";
    columns.iter_mut().filter(|it| is_text(it)).for_each(|column| column.kind = super::columns::Kind::Text);
    let known = &mut gatherer.notes.metadata.coordinates;
    if known.is_empty() && gatherer.options.geo.is_none() {
        known.extend(columns.iter().filter(|it| !is_text(it)).map(|it| it.name.clone()));
    }
}

/// Files that were joined repeat their header, perhaps after a byte-order mark.
fn is_same(header: &ByteRecord, record: &ByteRecord) -> bool {
    let first = record[0].strip_prefix("\u{feff}".as_bytes()).unwrap_or(&record[0]);
    header.len() == record.len() && first == &header[0] && header.iter().skip(1).eq(record.iter().skip(1))
}
