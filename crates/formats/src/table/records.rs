//! Rows of text cells, as CSV and workbooks have them.

use csv::ByteRecord;

use super::{
    Gatherer, Id, Row, RowKind,
    choice::{Choice, Layout},
    columns::Column,
    geometry::Features,
    heading::{self, Heading},
    numbers::{self, Decimals},
    stream::Decoder,
};
use crate::{
    Attribute, AttributeType, Flaw, Place, Problem,
    attributes::{Cell, Form, Marks, PREFIX},
    printed_lists, spreadsheet,
    values::Values,
};

/// What a spreadsheet calls the row under a table.
const TOTALS: &[&str] = &["total", "totals", "grand total", "total:"];

/// What is known of a file's cells from how it is written.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// If flyset wrote it, the columns before its attributes.
    pub exported: Option<usize>,
    /// Its decimal mark, if no coordinate shows that.
    pub marks: Marks,
}

pub(super) struct Records {
    heading: Heading,
    choice: Choice,
    /// If a column spells geometries.
    features: Option<Features>,
    has_id_lists: bool,
    has_text_lists: bool,
    /// Whether a space follows each delimiter, as it does in the header.
    has_spaced_cells: bool,
    /// Whether flyset wrote them, and so marked as text the cells that a spreadsheet would run.
    is_export: bool,
    marks: Marks,
    decoder: Decoder,
    decimals: Decimals,
    /// The rows that were not blank, and the kind of the last.
    seen: usize,
    last_kind: RowKind,
    /// A row that may sum up the table, until another shows that it is not the last.
    held_back: Option<(Place, ByteRecord, Vec<Form>)>,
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
                let name = if is_export { spreadsheet::unmark(&name) } else { name.trim() };
                *column = Column { spells_geometries: column.spells_geometries, ..Column::new(name, column.kind) };
            }
        }
        if let Some(own_columns) = style.exported {
            expect_export(&mut heading.columns, own_columns, gatherer);
        }
        gatherer.promote_spelled(&mut heading.columns);
        let choice = gatherer.choose(&heading.columns)?;
        gatherer.require_kept(&heading.columns, &choice)?;
        let sampled = |at: Option<usize>| -> Vec<_> {
            heading.data(sample).iter().filter_map(|row| row.get(at?)).map(String::from_utf8_lossy).collect()
        };
        let ids = sampled(choice.id.filter(|_| choice.key.is_empty()));
        let has_id_lists = !is_export && printed_lists::are_lists(ids.iter().map(|cell| &**cell));
        if has_id_lists {
            gatherer.remark_once("its ids are lists, so each row is in every set that its list names");
        }
        let texts = sampled(choice.text);
        let has_text_lists =
            !is_export && !texts.is_empty() && texts.iter().all(|it| printed_lists::of_texts(it).is_some());
        let names = || heading.header.iter().flatten().skip(1);
        let has_spaced_cells = names().next().is_some() && names().all(|name| name.starts_with(b" "));
        let mut this = Self {
            heading,
            features: (choice.layout == Layout::Geometry).then(|| Features::in_cells(gatherer)),
            choice,
            has_id_lists,
            has_text_lists,
            has_spaced_cells,
            is_export,
            marks: style.marks,
            decoder,
            decimals: Decimals::default(),
            seen: 0,
            last_kind: RowKind::Piece,
            held_back: None,
            ids: Vec::new(),
            texts: Vec::new(),
            values: Vec::new(),
            cells: Vec::new(),
        };
        let mut decimals = Decimals::default();
        this.coordinates(sample).for_each(|cell| _ = decimals.parse(&String::from_utf8_lossy(cell)));
        this.marks = decimals.marks().unwrap_or(style.marks);
        Ok(this)
    }

    /// The cells of `sample` that hold one coordinate each.
    pub fn coordinates<'a>(&'a self, sample: &'a [ByteRecord]) -> impl Iterator<Item = &'a [u8]> {
        let columns = if self.choice.layout == Layout::Coordinates { &self.choice.values[..] } else { &[] };
        self.heading.data(sample).iter().flat_map(move |row| columns.iter().filter_map(|&at| row.get(at)))
    }

    /// Takes every row in turn, from the file's first. `forms` are those of its cells, if the format has types.
    pub fn add(
        &mut self,
        place: Place,
        record: &ByteRecord,
        forms: &[Form],
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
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
        if let Some((place, record, forms)) = self.held_back.take() {
            self.add_row(place, &record, &forms, gatherer)?;
        }
        if self.may_be_total(record) {
            self.held_back = Some((place, record.clone(), forms.to_vec()));
            return Ok(());
        }
        self.add_row(place, record, forms, gatherer)
    }

    /// A row that goes on with a set of that name is none, and nor is one that has a vector or a text of its own.
    fn may_be_total(&self, record: &ByteRecord) -> bool {
        let is_total = |cell: &[u8]| TOTALS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell.trim_ascii()));
        let is_labelled = [Some(0), self.choice.id].into_iter().flatten().filter_map(|at| record.get(at)).any(is_total);
        let is_filled = |at: &usize| record.get(*at).is_some_and(|cell| !cell.trim_ascii().is_empty());
        let list = self.choice.values.first().filter(|_| self.choice.layout != Layout::Coordinates);
        let has_content = list.or(self.choice.text.as_ref()).is_some_and(is_filled);
        is_labelled && !has_content && !self.is_export && !self.ids.iter().any(|id| is_total(id.as_bytes()))
    }

    fn add_row(
        &mut self,
        place: Place,
        record: &ByteRecord,
        forms: &[Form],
        gatherer: &mut Gatherer<'_>,
    ) -> Result<(), Problem> {
        let parsed = self.parse(record).and_then(|shape| self.parse_cells(record, forms).map(|()| shape));
        if let Ok((_, kind)) = parsed {
            self.last_kind = kind;
        }
        let id = if self.has_id_lists { Id::Several(&self.ids) } else { self.choice.id_of(&self.ids) };
        if let Some(features) = &mut self.features {
            let text = String::from_utf8_lossy(record.get(self.choice.values[0]).unwrap_or_default());
            return features.add_spelled(place, id, parsed.map(|_| self.cells.clone()), &text, gatherer);
        }
        let values = Values::F64(&self.values);
        let row =
            parsed.map(|(dim, kind)| Row { texts: &self.texts, cells: &self.cells, ..Row::new(id, values, dim, kind) });
        gatherer.add(place, row, self.last_kind)
    }

    pub fn finish(self, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
        if let Some((place, ..)) = self.held_back {
            gatherer.remark(format_args!("passed over {place}, which is the table's total"));
        }
        self.decoder.remark().into_iter().for_each(|remark| gatherer.remark(remark));
        self.features.map_or(Ok(()), |features| features.finish(gatherer))
    }

    /// Gives the dimension, and what the row holds.
    fn parse(&mut self, record: &ByteRecord) -> Result<(usize, RowKind), Flaw> {
        self.ids.clear();
        for at in self.choice.id_columns() {
            let cell = self.text(record, at)?;
            if self.has_id_lists {
                self.ids = printed_lists::parse(&cell).ok_or(Flaw::NoId)?;
            } else {
                self.ids.push(cell);
            }
        }
        self.texts.clear();
        if let Some(at) = self.choice.text {
            let text = self.text(record, at)?;
            if self.has_text_lists {
                self.texts = printed_lists::of_texts(&text).ok_or(Flaw::NoText)?;
            } else if !text.is_empty() || !self.is_export {
                // A set without texts has empty cells in an export.
                self.texts.push(text);
            }
        }
        let expected = self.heading.columns.len();
        if heading::width(record) > expected || self.choice.values.iter().any(|&at| at >= record.len()) {
            return Err(Flaw::Cells { found: heading::width(record), expected });
        }
        let cell = |at: usize| String::from_utf8_lossy(&record[at]);
        if self.choice.layout == Layout::Geometry {
            return Ok((0, RowKind::Feature));
        }
        if self.choice.layout == Layout::List {
            return numbers::list(&cell(self.choice.values[0]), &mut self.values);
        }
        self.values.clear();
        for &at in &self.choice.values {
            self.values.push(self.decimals.parse(&cell(at))?);
        }
        let is_set_of_texts = self.has_text_lists && self.values.is_empty() && self.choice.id.is_none();
        Ok((self.values.len(), if is_set_of_texts { RowKind::Set } else { RowKind::Piece }))
    }

    fn parse_cells(&mut self, record: &ByteRecord, forms: &[Form]) -> Result<(), Flaw> {
        self.cells.clear();
        for &at in &self.choice.kept {
            let Some(at) = at else {
                self.cells.push(Cell::default());
                continue;
            };
            let text = self.decoder.decode(record.get(at).unwrap_or_default())?;
            let text = if self.has_spaced_cells { text.trim_start() } else { &text };
            let form = forms.get(at).copied().unwrap_or(Form::Bare(self.marks));
            self.cells.push(if self.is_export { spreadsheet::read_attribute(text) } else { Cell::text(text, form) });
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
