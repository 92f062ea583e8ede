//! Checking records, and streaming them into the columns of a segment.

use std::collections::BTreeMap;

use flyset_store::Transaction;

use super::{attributes_writer::AttributesWriter, byte_column, ids, sets_writer::SetsWriter, texts, whole::Content};
use crate::{
    Attribute, Error, Record, Value,
    format::{ContentFiles, PARTS_FIELD, Schema, encode_parts},
    settings::Settings,
};

/// Larger numbers are taken for names, as counting on from them could overflow.
const LARGEST_NUMBER: u64 = 9_000_000_000_000_000_000;

pub(crate) struct ContentWriter {
    sets: SetsWriter,
    ids: ids::Writer,
    texts: Option<byte_column::Writer>,
    attributes: AttributesWriter,
    fields: BTreeMap<String, byte_column::Writer>,
    next_id: u64,
    /// Set while some columns have a row that others lack, and for good if a write fails then.
    is_uneven: bool,
}

impl ContentWriter {
    pub fn new(transaction: &Transaction, schema: &Schema) -> Result<Self, Error> {
        Self::with_settings(transaction, schema, &schema.settings)
    }

    /// For records whose vectors have been stored before, and so must not be normalised again.
    pub fn verbatim(transaction: &Transaction, schema: &Schema) -> Result<Self, Error> {
        Self::with_settings(transaction, schema, &Settings { normalize: false, ..schema.settings })
    }

    fn with_settings(transaction: &Transaction, schema: &Schema, settings: &Settings) -> Result<Self, Error> {
        Ok(Self {
            sets: SetsWriter::new(transaction, settings, schema.known_dimension())?,
            ids: ids::Writer::new(),
            texts: None,
            attributes: AttributesWriter::new(&schema.attributes),
            fields: BTreeMap::new(),
            next_id: 0,
            is_uneven: false,
        })
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// The coordinates in all its vectors together.
    pub fn value_count(&self) -> usize {
        self.sets.value_count()
    }

    /// Above every id here that is a number.
    pub fn next_id(&self) -> u64 {
        self.next_id
    }

    /// Fails unless `id` may be added.
    pub fn check(&self, id: &str) -> Result<(), Error> {
        self.ids.check(id)
    }

    /// Adds `record` under `id`, whatever its own is. One that is refused changes nothing.
    pub fn add(&mut self, transaction: &Transaction, id: &str, record: &Record<'_>) -> Result<(), Error> {
        self.add_partly_stored(transaction, id, record, 0)
    }

    /// The same for one whose first vectors have been `stored` before, and so must not be normalised again.
    pub fn add_partly_stored(
        &mut self,
        transaction: &Transaction,
        id: &str,
        record: &Record<'_>,
        stored: usize,
    ) -> Result<(), Error> {
        let row = self.len();
        let vectors = record.set.len();
        self.ids.check(id)?;
        check_shape(record)?;
        let cells = self.attributes.check(row, vectors, &record.attributes)?;
        self.require_even()?;
        self.sets.add(transaction, record.set, id, stored)?;

        self.is_uneven = true;
        self.ids.add(id);
        let number = id.parse::<u64>().ok().filter(|&number| number <= LARGEST_NUMBER);
        self.next_id = self.next_id.max(number.map_or(0, |number| number + 1));
        self.attributes.keep(transaction, row, cells)?;
        self.write_texts(transaction, row, &texts::encode(&record.texts))?;
        self.write_field(transaction, row, PARTS_FIELD, &encode_parts(&record.parts))?;
        record.unknown_fields.iter().try_for_each(|(name, bytes)| self.write_field(transaction, row, name, bytes))?;
        self.is_uneven = false;
        Ok(())
    }

    /// Adds a stored record, bit for bit.
    pub fn copy(&mut self, transaction: &Transaction, from: &Content, row: u32) -> Result<(), Error> {
        self.copy_changed(transaction, from, row, &[])
    }

    /// The same, with other values of some attributes.
    pub fn copy_changed(
        &mut self,
        transaction: &Transaction,
        from: &Content,
        from_row: u32,
        changed: &[(&str, Vec<Value>)],
    ) -> Result<(), Error> {
        let row = self.len();
        let id = from.ids.text(from_row);
        self.ids.check(&id)?;
        let mut attributes = changed.to_vec();
        for name in from.attributes.names().filter(|name| changed.iter().all(|(other, _)| other != name)) {
            attributes.push((name, from.attributes.values(name, &from.sets, from_row)?));
        }
        let cells = self.attributes.check(row, from.sets.span(from_row).len(), &attributes)?;
        self.sets.copy(transaction, &from.sets, from_row)?;

        self.ids.add(&id);
        self.attributes.keep(transaction, row, cells)?;
        let texts = from.texts.as_ref().and_then(|column| column.get(from_row));
        self.write_texts(transaction, row, texts.unwrap_or_default())?;
        for (name, column) in &from.fields {
            self.write_field(transaction, row, name, column.get(from_row).unwrap_or_default())?;
        }
        Ok(())
    }

    pub fn declare_attribute(&mut self, attribute: &Attribute) -> Result<(), Error> {
        self.attributes.declare(attribute)
    }

    /// Keeps an attribute from widening if `others` have an integer there that a float would round.
    pub fn note_large_integers<'a>(&mut self, others: impl Iterator<Item = &'a Content> + Clone) {
        let has_any = |name: &str| others.clone().any(|other| other.attributes.has_large_integer(name, &other.sets));
        self.attributes.note_large_integers(has_any);
    }

    /// Notes in `schema` the dimension and the attributes that these records bring.
    pub fn update(&self, schema: &mut Schema) {
        schema.attributes = self.attributes.declared();
        if let Some(dimension) = self.sets.dim().filter(|_| self.len() > 0) {
            schema.fix_dimension(dimension);
            schema.is_new = false;
        }
    }

    /// Gives `None` if it has no sets.
    pub fn finish(self, transaction: &Transaction) -> Result<Option<Content>, Error> {
        self.require_even()?;
        if self.len() == 0 {
            return Ok(None);
        }
        let (set_files, sets) = self.sets.finish(transaction)?;
        let (id_files, ids) = self.ids.finish(transaction)?;
        let (text_files, texts) = self.texts.map(|texts| texts.finish(transaction, sets.len())).transpose()?.unzip();
        let (attribute_files, attributes) = self.attributes.finish(transaction, &sets)?;
        let mut files = ContentFiles {
            sets: set_files,
            ids: id_files,
            texts: text_files,
            attributes: attribute_files,
            fields: BTreeMap::new(),
        };
        let mut fields = BTreeMap::new();
        for (name, writer) in self.fields {
            let (field_files, column) = writer.finish(transaction, sets.len())?;
            files.fields.insert(name.clone(), field_files);
            fields.insert(name, column);
        }
        Ok(Some(Content { sets, ids, texts, attributes, fields, files }))
    }

    /// Makes all later calls fail, for a change that has lost some records.
    pub fn note_failure(&mut self) {
        self.is_uneven = true;
    }

    fn require_even(&self) -> Result<(), Error> {
        if self.is_uneven { Err(Error::EarlierFailure) } else { Ok(()) }
    }

    fn write_texts(&mut self, transaction: &Transaction, row: usize, bytes: &[u8]) -> Result<(), Error> {
        match &mut self.texts {
            _ if bytes.is_empty() => Ok(()),
            Some(writer) => writer.add(row, bytes),
            none => none.insert(byte_column::Writer::new(transaction, "texts", "text-offsets")?).add(row, bytes),
        }
    }

    fn write_field(&mut self, transaction: &Transaction, row: usize, name: &str, bytes: &[u8]) -> Result<(), Error> {
        if bytes.is_empty() {
            return Ok(());
        }
        if let Some(writer) = self.fields.get_mut(name) {
            return writer.add(row, bytes);
        }
        let writer = byte_column::Writer::new(transaction, "field", "field-offsets")?;
        self.fields.entry(name.to_owned()).or_insert(writer).add(row, bytes)
    }
}

/// What the deprecated `keep_texts` and `keep_attribute` do to the set that was added last.
impl ContentWriter {
    pub fn keep_texts(&mut self, transaction: &Transaction, texts: &[impl AsRef<str>]) -> Result<(), Error> {
        let rows = self.len();
        let has_texts = self.texts.as_ref().map_or(0, byte_column::Writer::len) == rows;
        if has_texts || texts.len() != self.sets.last_len() {
            return Err(wrong_text_count(texts.len()));
        }
        self.write_texts(transaction, rows - 1, &texts::encode(texts))
    }

    pub fn keep_attribute(&mut self, transaction: &Transaction, name: &str, values: Vec<Value>) -> Result<(), Error> {
        let no_set = || Error::parameter("the number of sets", 0, "at least 1 before an attribute is kept");
        let row = self.len().checked_sub(1).ok_or_else(no_set)?;
        let given = [(name, values)];
        let cells = self.attributes.check(row, self.sets.last_len(), &given)?;
        self.attributes.keep(transaction, row, cells)
    }
}

fn wrong_text_count(count: usize) -> Error {
    Error::parameter("the number of texts", count, "that of the vectors in the set, and given once")
}

/// Fails unless its texts and its parts fit its vectors.
pub(super) fn check_shape(record: &Record<'_>) -> Result<(), Error> {
    let vectors = record.set.len();
    if ![0, vectors].contains(&record.texts.len()) {
        return Err(wrong_text_count(record.texts.len()));
    }
    record.set.with_parts(&record.parts)?;
    Ok(())
}
